/** Audit entries as sentences, with the reason and what changed. */
/** @import { AuditEntry } from "../api/types.js" */
/** @import { Tone } from "../ui/controls.js" */
/** @import { IconName } from "../ui/icons.js" */
import { href, keyHref } from "../app/router.js";
import { emblem } from "../ui/controls.js";
import { h, userText } from "../ui/dom.js";
import { duration, exactTime, relativeTime } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { muted } from "../ui/page.js";

/** @type {Map<string, [verb: string, Tone, IconName]>} */
const ACTIONS = new Map([
  ["created", ["created", "good", "plus"]],
  ["imported", ["imported", "good", "download"]],
  ["updated", ["edited", "neutral", "edit"]],
  ["rotated", ["rotated", "accent", "rotate"]],
  ["disabled", ["disabled", "warning", "pause"]],
  ["enabled", ["enabled", "good", "play"]],
  ["revoked", ["revoked", "danger", "ban"]],
  ["recovered", ["recovered", "accent", "history"]],
  ["exported", ["exported all keys", "neutral", "download"]],
  ["node-forgotten", ["forgot a node", "neutral", "server"]],
  ["republished", ["republished all keys", "accent", "refresh"]],
]);

const FIELD_LABELS = new Map([
  ["expiresAt", "expires"],
  ["tokenTtlSeconds", "token lifetime"],
  ["allowedCidrs", "networks"],
  ["graceEndsAt", "grace ends"],
]);

/** @type {(entries: AuditEntry[], options: {namingKeys: boolean}) => HTMLElement} */
export const timeline = (entries, { namingKeys }) =>
  h(
    "ol",
    { class: "timeline" },
    entries.map((entry) => item(entry, namingKeys)),
  );

/** @type {(entry: AuditEntry, namingKeys: boolean) => HTMLElement} */
function item(entry, namingKeys) {
  const [verb, tone, iconName] = ACTIONS.get(entry.action) ?? [entry.action, "neutral", "info"];
  const actor = h(
    "a",
    {
      href: href("audit", { actor: entry.actor }),
      title: `Show the changes made by ${entry.actorName}`,
    },
    userText(entry.actorName),
  );
  const key =
    entry.keyId &&
    (namingKeys
      ? h("a", { href: keyHref(entry.keyId) }, userText(entry.keyName ?? entry.keyId))
      : "this key");
  // The sentence has already given the status, and the name of a new key.
  const changes = Object.entries(entry.changes).filter(
    ([name, { from }]) => name !== "status" && !(name === "name" && from === null),
  );
  return h(
    "li",
    {},
    emblem(tone, iconName),
    h(
      "div",
      { class: "entry" },
      h("p", {}, actor, ` ${verb} `, key),
      entry.reason && h("p", { class: "reason" }, userText(entry.reason)),
      changes.length > 0 && h("dl", { class: "changes" }, changes.map(change)),
    ),
    h(
      "span",
      { class: "muted small entry-time" },
      relativeTime(entry.at),
      entry.version !== null && ` · v${entry.version}`,
    ),
  );
}

/** @param {[string, {from: unknown, to: unknown}]} change */
const change = ([name, { from, to }]) =>
  h(
    "div",
    {},
    h(
      "dt",
      {},
      FIELD_LABELS.get(name) ?? name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
    ),
    h(
      "dd",
      {},
      from !== null && [
        muted(value(name, from)),
        icon("arrow"),
        h("span", { class: "visually-hidden" }, " became "),
      ],
      value(name, to),
    ),
  );

/** @type {(name: string, value: unknown) => HTMLElement | string} */
function value(name, value) {
  const json = JSON.stringify(value);
  if (["null", "[]", "{}"].includes(json)) return "none";
  if (typeof value === "number" && name.endsWith("Seconds")) return duration(value);
  if (typeof value === "string")
    return name.endsWith("At") && Date.parse(value) ? exactTime(value) : userText(value);
  return userText(Array.isArray(value) ? value.join(" ") : json);
}
