import { listAudit } from "../api/routes.js";
import { timeline } from "../audit/timeline.js";
import { titledCard } from "../ui/page.js";
import { pagedList } from "../ui/paged-list.js";
import { empty } from "../ui/states.js";

const PAGE_SIZE = 10;

/** @type {(keyId: string, signal: AbortSignal) => {element: HTMLElement, restart: () => unknown}} */
export function keyHistory(keyId, signal) {
  const list = pagedList(
    {
      noun: "change",
      fetch: (cursor, signal) => listAudit({ keyId, cursor, limit: PAGE_SIZE }, signal),
      render: (entries) => timeline(entries, { namingKeys: false }),
      empty: () => empty("history", "No history yet", "Each change to this key is kept here."),
    },
    signal,
  );
  return { element: titledCard("History", list.element), restart: list.restart };
}
