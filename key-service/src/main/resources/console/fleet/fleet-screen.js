/** Each verifier and how current it is, kept up to date while the screen is open. */
/** @import { FleetNode } from "../api/types.js" */
/** @import { Screen } from "../app/router.js" */
import { listNodes } from "../api/routes.js";
import { fill, h } from "../ui/dom.js";
import { number } from "../ui/format.js";
import { card, page, tiles } from "../ui/page.js";
import { pause } from "../ui/pause.js";
import { empty, failure, loading, messageOf, notice } from "../ui/states.js";
import { NODE_STATES, nodeTable, stateBadge } from "./node-table.js";

const REFRESH_MILLIS = 2000;

/** @type {Screen} */
export function fleetScreen(_route, signal) {
  const trouble = h("div");
  const summary = h("div");
  const list = card(loading(3));
  let loaded = false;
  let failing = false;

  async function refresh() {
    try {
      const { items } = await listNodes(signal);
      loaded = true;
      failing = false;
      fill(trouble);
      update(summary, counts(items));
      update(list, items.length > 0 ? nodeTable(items, refresh) : noNodes());
    } catch (error) {
      if (failing) return;
      failing = true;
      if (loaded)
        fill(trouble, notice("danger", `${messageOf(error)} What is shown is out of date.`));
      else fill(list, failure(error, refresh));
    }
  }

  async function keepFresh() {
    while (!signal.aborted) {
      if (!document.hidden || !loaded) await refresh();
      await pause(REFRESH_MILLIS, signal);
    }
  }

  keepFresh();
  const lead = "Every token service and verifier that a revocation has to reach.";
  return page({ title: "Fleet", lead }, trouble, summary, list);
}

/**
 * Replaces only the cells that differ, so that a refresh disturbs neither focus nor selection.
 * @type {(parent: HTMLElement, fresh: HTMLElement) => void}
 */
function update(parent, fresh) {
  const [old, cells] = [parent, fresh].map((root) => [...root.querySelectorAll("td, dd")]);
  if (cells.length === 0 || old.length !== cells.length) return fill(parent, fresh);
  old.forEach(
    (cell, index) => cell.isEqualNode(cells[index]) || fill(cell, [...cells[index].childNodes]),
  );
}

/** @param {FleetNode[]} nodes */
const counts = (nodes) =>
  tiles(
    NODE_STATES.map(({ state, meaning }) => ({
      label: stateBadge(state),
      value: number(nodes.filter((node) => node.state === state).length),
      note: meaning,
    })),
  );

const noNodes = () =>
  empty(
    "server",
    "No node has reported",
    "A token service, or a service with the verifier library, appears here as soon as it starts.",
  );
