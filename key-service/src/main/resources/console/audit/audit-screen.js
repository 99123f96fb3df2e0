/** @import { Screen } from "../app/router.js" */
import { listAudit } from "../api/routes.js";
import { href } from "../app/router.js";
import { iconButton, linkButton } from "../ui/controls.js";
import { h, userText } from "../ui/dom.js";
import { card, page } from "../ui/page.js";
import { pagedList } from "../ui/paged-list.js";
import { empty } from "../ui/states.js";
import { timeline } from "./timeline.js";

const PAGE_SIZE = 25;

/** @type {Screen} */
export function auditScreen({ params }, signal) {
  const actor = params.get("actor");
  const actorName = userText(actor ?? "");
  const list = pagedList(
    {
      noun: "change",
      fetch: (cursor, signal) => listAudit({ actor, cursor, limit: PAGE_SIZE }, signal),
      render(entries) {
        if (entries.length > 0) actorName.textContent = entries[0].actorName;
        return timeline(entries, { namingKeys: true });
      },
      empty: () =>
        empty(
          "history",
          "Nothing recorded yet",
          "Each change to a key is kept here, with who made it and why.",
        ),
    },
    signal,
  );
  return page(
    {
      title: "Audit trail",
      lead: "Who changed what, when and why.",
      actions: iconButton("refresh", "Refresh", list.restart),
    },
    card(
      actor &&
        h(
          "div",
          { class: "list-bar" },
          h("span", { class: "one-line" }, "Changes made by ", h("strong", {}, actorName)),
          linkButton("Show all", href("audit")),
        ),
      list.element,
    ),
  );
}
