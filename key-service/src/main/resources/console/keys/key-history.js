import { listAudit } from "../api/routes.js";
import { timeline } from "../audit/timeline.js";
import { titledCard } from "../ui/page.js";
import { pagedList } from "../ui/paged-list.js";
import { pause } from "../ui/pause.js";
import { empty } from "../ui/states.js";

const PAGE_SIZE = 10;
const CATCH_UP_TRIES = 4;
const CATCH_UP_PAUSE_MILLIS = 300;

/** @type {(keyId: string, signal: AbortSignal) => {element: HTMLElement, reach: (version: number) => void}} */
export function keyHistory(keyId, signal) {
  let expected = 0;
  const list = pagedList(
    {
      noun: "change",
      // An entry is written just after its change is published, so it can trail the answer.
      async fetch(cursor, signal) {
        for (let tries = 1; ; tries++) {
          const page = await listAudit({ keyId, cursor, limit: PAGE_SIZE }, signal);
          const newest = Math.max(0, ...page.items.map((entry) => entry.version ?? 0));
          if (cursor || newest >= expected || tries === CATCH_UP_TRIES) return page;
          await pause(CATCH_UP_PAUSE_MILLIS, signal);
        }
      },
      render: (entries) => timeline(entries, { namingKeys: false }),
      empty: () =>
        empty("history", "No history yet", "A change appears here once it is published."),
    },
    signal,
  );
  return {
    element: titledCard("History", list.element),
    reach(version) {
      expected = version;
      list.restart();
    },
  };
}
