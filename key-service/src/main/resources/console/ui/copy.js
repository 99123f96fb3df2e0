import { button, iconButton } from "./controls.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";

const FEEDBACK_MILLIS = 2000;

/**
 * A button that copies an element's text and says whether it did.
 * @param {HTMLElement} source
 * @param {string} label
 * @param {"icon" | "text"} [look]
 */
export function copyButton(source, label, look = "icon") {
  const status = h("span", { class: "copy-status", role: "status" });
  const control =
    look === "icon" ? iconButton("copy", label, copy) : button(label, { onclick: copy }, "copy");
  let timer = 0;

  async function copy() {
    const copied = await copyText(source);
    show(copied ? "check" : "copy", copied ? "Copied" : "Selected: copy it by hand");
    clearTimeout(timer);
    timer = setTimeout(() => show("copy", ""), FEEDBACK_MILLIS);
  }

  /** @type {(name: "check" | "copy", text: string) => void} */
  function show(name, text) {
    control.querySelector("svg")?.replaceWith(icon(name));
    status.textContent = text;
  }

  return h("span", { class: "copy" }, control, status);
}

/** @param {HTMLElement} source */
async function copyText(source) {
  try {
    await navigator.clipboard.writeText(source.textContent ?? "");
    return true;
  } catch {
    // The clipboard API is missing over plain HTTP, except on localhost.
    getSelection()?.selectAllChildren(source);
    return document.execCommand("copy");
  }
}
