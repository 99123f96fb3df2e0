/** Shows how far a change has come: its stage, its nodes and the time so far. */
/** @import { Propagation } from "../api/types.js" */
import { emblem } from "../ui/controls.js";
import { fill, h, userText } from "../ui/dom.js";
import { elapsed, number, plural } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { notice } from "../ui/states.js";

const STAGES = ["pending", "published", "enforced"];
const STAGE_LABELS = ["Stored", "Published", "Enforced"];
const MOST_NODES_NAMED = 24;
/** Stands for the nodes whose announcements the key service may have missed. */
const UNANNOUNCED = "(unannounced)";

/**
 * @param {string} subject
 * @param {string} promise what holds once the change is enforced
 */
export function propagationPanel(subject, promise) {
  const mark = h("div");
  const headline = h("div", { role: "status" });
  const clock = h("div", { class: "propagation-clock" });
  const detail = h("div", { class: "propagation-detail" });
  const trouble = h("div");
  const element = h(
    "div",
    { class: "propagation" },
    h("div", { class: "propagation-head" }, mark, headline, clock),
    detail,
    trouble,
  );
  let shown = "";

  return {
    element,

    /** @type {(report: Propagation, millis: number | undefined) => void} */
    show(report, millis) {
      const { state, confirmed, waitingFor } = report;
      const enforced = state === "enforced";
      fill(trouble);
      fill(
        clock,
        millis !== undefined && [
          h("strong", {}, elapsed(millis)),
          h("span", {}, enforced ? "to enforce" : "so far"),
        ],
      );
      // Screen readers announce the headline, so it is redrawn only when it has news.
      const news = JSON.stringify([state, confirmed, waitingFor]);
      if (news === shown) return;
      shown = news;
      element.dataset.state = state;
      const [title, text] = describe(report, subject, promise);
      fill(mark, enforced ? emblem("good", "shield") : emblem("warning", "spinner"));
      fill(headline, h("h2", {}, title), h("p", { class: "muted" }, text));
      fill(
        detail,
        stages(state),
        nodes("Waiting for", waitingFor, "awaited"),
        nodes("Confirmed by", confirmed, "confirmed"),
      );
    },

    /** @param {string} message */
    showTrouble: (message) =>
      fill(trouble, notice("warning", `${message} This report may be out of date. Trying again.`)),
  };
}

/** @type {(report: Propagation, subject: string, promise: string) => [string, string]} */
function describe({ state, waitingFor }, subject, promise) {
  if (state === "enforced") return [`${subject} enforced`, promise];
  if (state === "pending") {
    return [
      `${subject} stored, not yet published`,
      "Kafka has not been reached. The change is safe, and goes out as soon as it can.",
    ];
  }
  const awaited = waitingFor.length > 0 ? plural(waitingFor.length, "node") : "the fleet";
  return [
    `${subject} is waiting for ${awaited}`,
    "A node may answer without this change until it confirms or has certainly gone stale.",
  ];
}

/** @param {Propagation["state"]} state */
const stages = (state) =>
  h(
    "ol",
    { class: "stages" },
    STAGE_LABELS.map((label, index) => {
      const done = index <= STAGES.indexOf(state);
      return h(
        "li",
        { class: done && "done" },
        icon(done ? "check" : "clock"),
        label,
        !done && h("span", { class: "visually-hidden" }, ": not yet"),
      );
    }),
  );

/** @type {(label: string, ids: string[], kind: "awaited" | "confirmed") => HTMLElement | false} */
const nodes = (label, ids, kind) =>
  ids.length > 0 &&
  h(
    "div",
    { class: `nodes ${kind}` },
    h("h3", {}, label),
    h(
      "ul",
      {},
      ids
        .slice(0, MOST_NODES_NAMED)
        .map((id) =>
          h(
            "li",
            {},
            icon(kind === "awaited" ? "clock" : "check"),
            userText(id === UNANNOUNCED ? "any node not yet heard from" : id),
          ),
        ),
      ids.length > MOST_NODES_NAMED &&
        h("li", {}, `and ${number(ids.length - MOST_NODES_NAMED)} more`),
    ),
  );
