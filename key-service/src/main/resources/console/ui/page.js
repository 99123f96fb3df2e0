/** The layout that screens share. */
/** @import { Content } from "./dom.js" */
import { h } from "./dom.js";

/**
 * @param {{title: string, lead?: string, actions?: Content}} heading
 * @param {...Content} content
 */
export function page({ title, lead, actions }, ...content) {
  document.title = `${title} · Keyward`;
  return h(
    "div",
    { class: "page" },
    h(
      "div",
      { class: "page-head" },
      h("div", {}, h("h1", { tabindex: -1 }, title), lead && h("p", { class: "muted" }, lead)),
      actions && h("div", { class: "actions" }, actions),
    ),
    ...content,
  );
}

/** @param {...Content} content */
export const card = (...content) => h("div", { class: "card" }, ...content);

/** @type {(title: string, ...content: Content[]) => HTMLElement} */
export const titledCard = (title, ...content) =>
  h("section", { class: "card" }, h("h2", { class: "card-title" }, title), ...content);

/** @param {[string, Content][]} rows */
export const facts = (rows) =>
  h(
    "dl",
    { class: "facts" },
    rows.map(([term, value]) => h("div", {}, h("dt", {}, term), h("dd", {}, value))),
  );

/** @param {{label: Content, value: Content, note: Content}[]} items */
export const tiles = (items) =>
  h(
    "dl",
    { class: "tiles" },
    items.map(({ label, value, note }) =>
      h(
        "div",
        { class: "card" },
        h("dt", {}, label),
        h("dd", { class: "tile-value" }, value),
        h("dd", { class: "muted small" }, note),
      ),
    ),
  );

/** @param {Content} text */
export const muted = (text) => h("span", { class: "muted" }, text);
