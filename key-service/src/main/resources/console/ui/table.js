/** @import { Content } from "./dom.js" */
import { h } from "./dom.js";

/**
 * @template T
 * @typedef {{label: string, class: string, cell: (item: T) => Content}} Column
 */

/**
 * A table whose rows become cards on a narrow screen, where each cell shows its own label.
 * @template T
 * @param {string} label
 * @param {Column<T>[]} columns
 * @param {T[]} items
 */
export function table(label, columns, items) {
  const heads = columns.map((column) =>
    h("th", { scope: "col", class: column.class }, h("span", {}, column.label)),
  );
  const rows = items.map((item) =>
    h(
      "tr",
      {},
      columns.map((column) =>
        h("td", { class: column.class, "data-label": column.label }, column.cell(item)),
      ),
    ),
  );
  return h(
    "table",
    { "aria-label": label },
    h("thead", {}, h("tr", {}, heads)),
    h("tbody", {}, rows),
  );
}
