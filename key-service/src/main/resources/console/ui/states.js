/** What stands in for content that is loading, empty or failed, and notes beside it. */
/** @import { Content } from "./dom.js" */
/** @import { IconName } from "./icons.js" */
import { button, emblem } from "./controls.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";

const TOAST_MILLIS = 5000;

export const loading = (rows = 5) =>
  h(
    "div",
    { class: "skeleton", role: "status" },
    h("span", { class: "visually-hidden" }, "Loading"),
    Array.from({ length: rows }, () => h("div", {}, h("span"), h("span"), h("span"))),
  );

/** @type {(name: IconName, title: string, text: string, action?: Content) => HTMLElement} */
export const empty = (name, title, text, action) =>
  h(
    "div",
    { class: "state" },
    emblem("neutral", name),
    h("h2", {}, title),
    h("p", {}, text),
    action,
  );

/** @type {(error: unknown, retry: () => unknown) => HTMLElement} */
export const failure = (error, retry) =>
  h(
    "div",
    { class: "state", role: "alert" },
    emblem("danger", "alert"),
    h("h2", {}, "This could not be loaded"),
    h("p", {}, messageOf(error)),
    button("Try again", { onclick: retry }, "refresh"),
  );

/** @type {(tone: "accent" | "warning" | "danger", ...content: Content[]) => HTMLElement} */
export const notice = (tone, ...content) =>
  h(
    "div",
    { class: `notice tone-${tone}`, role: tone === "danger" && "alert" },
    icon(tone === "accent" ? "info" : "alert"),
    h("p", {}, ...content),
  );

/** @param {string} text */
export function toast(text) {
  const element = h("div", { class: "toast" }, text);
  document.getElementById("toasts")?.replaceChildren(element);
  setTimeout(() => element.remove(), TOAST_MILLIS);
}

/** @param {unknown} error */
export function messageOf(error) {
  const text = error instanceof Error ? error.message : String(error);
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.?]$/.test(text) ? "" : ".");
}
