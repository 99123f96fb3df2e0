/** Modal dialogs. The browser keeps focus inside them; on closing it returns to where it was. */
/** @import { Content } from "./dom.js" */
import { button, submitButton } from "./controls.js";
import { h, restoreFocus, uniqueId } from "./dom.js";
import { form, isBusy } from "./form.js";

/**
 * @typedef {object} Look
 * @property {string} title
 * @property {Content} [lead]
 * @property {boolean} [wide]
 * @property {boolean} [sticky] only its own button closes it: not Escape, Back or a lost session
 */

/** @type {Set<() => void>} */
const dismissable = new Set();

/**
 * @param {Look} look
 * @param {(close: () => void) => Content} build
 * @returns {Promise<void>} settles when it has closed
 */
export function openDialog({ title, lead, wide, sticky }, build) {
  return new Promise((resolve) => {
    const opener = document.activeElement;
    const id = uniqueId();
    /** @type {HTMLDialogElement} */
    const dialog = h(
      "dialog",
      {
        class: wide && "wide",
        closedby: sticky && "none",
        "aria-labelledby": id,
        "aria-describedby": `${id}-lead`,
        oncancel: (event) =>
          (sticky || dialog.querySelector("[aria-busy]")) && event.preventDefault(),
        // Some browsers let a second Escape through whatever the cancel listener says.
        onclose: () => (sticky && dialog.isConnected ? dialog.showModal() : close()),
      },
      h(
        "div",
        { class: "dialog-head" },
        h("h2", { id }, title),
        h("p", { id: `${id}-lead` }, lead),
      ),
      build(close),
    );

    function close() {
      if (!dialog.isConnected) return;
      dismissable.delete(close);
      dialog.close();
      dialog.remove();
      restoreFocus(opener);
      resolve();
    }

    if (!sticky) dismissable.add(close);
    document.body.append(dialog);
    dialog.showModal();
  });
}

export function closeDialogs() {
  for (const close of dismissable) close();
}

/** @param {...Content} content */
export const dialogBody = (...content) => h("div", { class: "dialog-body" }, ...content);

/** @param {...Content} buttons */
export const dialogFoot = (...buttons) => h("div", { class: "dialog-foot" }, ...buttons);

/**
 * A dialog that asks, then acts. It stays open while the action fails.
 * @template T
 * @param {Look & {confirm: string, danger?: boolean}} look
 * @param {Content} content
 * @param {() => Promise<T>} action
 * @returns {Promise<T | undefined>} undefined when cancelled. An action under way is always
 *     awaited, even if the dialog is closed: its answer may hold the only copy of a key.
 */
export async function ask(look, content, action) {
  /** @type {Promise<T> | undefined} */
  let attempt;
  await openDialog(look, (close) => {
    /** @type {HTMLFormElement} */
    const element = form(
      () => (attempt = action()).then(close),
      dialogBody(content),
      dialogFoot(
        button("Cancel", { onclick: () => isBusy(element) || close() }),
        submitButton(look.confirm, look.danger ? "danger" : "primary"),
      ),
    );
    return element;
  });
  return attempt?.catch(() => undefined);
}
