/** The one showing of a new key. Closing the dialog removes the key from the page. */
/** @import { ChangedKey } from "../api/types.js" */
import { session } from "../api/session.js";
import { button, segmented } from "../ui/controls.js";
import { copyButton } from "../ui/copy.js";
import { dialogBody, dialogFoot, openDialog } from "../ui/dialog.js";
import { h, userText } from "../ui/dom.js";
import { notice } from "../ui/states.js";

/** @type {(title: string, changed: ChangedKey) => Promise<void>} */
export function showSecret(title, { id, name, key, propagation }) {
  const lead = userText(name);
  if (!key) {
    const text =
      "An earlier try made this key, but its answer was lost, and a key is shown only once. Rotate it to get one that you can use.";
    return openDialog({ title, lead }, (close) => [
      dialogBody(notice("warning", text)),
      dialogFoot(button("Open the key", { class: "primary", onclick: close })),
    ]);
  }
  const secret = h("code", { class: "secret" }, key);
  return openDialog({ title, lead, wide: true, sticky: true }, (close) => [
    dialogBody(
      notice(
        "warning",
        h("strong", {}, "Copy this key now. "),
        "It will not be shown again: Keyward keeps only a hash of it.",
      ),
      h("div", { class: "code-box" }, secret, copyButton(secret, "Copy key", "text")),
      propagation.state === "pending" &&
        notice(
          "accent",
          "The key is stored, but Kafka has not been reached yet. It will work as soon as it is published.",
        ),
      commands(id, key),
    ),
    dialogFoot(
      button("I have saved the key", {
        class: "primary",
        // It may appear under the pointer between the two clicks of a double click.
        onclick: (event) => event.detail > 1 || close(),
      }),
    ),
  ]);
}

/** @type {(id: string, key: string) => HTMLElement} */
function commands(id, key) {
  const issuer = session.me?.issuer.replace(/\/$/, "") ?? "";
  /** @type {(path: string, ...options: string[]) => string} */
  const curl = (path, ...options) => [`curl ${quoted(issuer + path)}`, ...options].join(" \\\n  ");
  const options = [
    { label: "Get a token", value: curl("/api/v0/auth", `-d ${quoted(`secret=${key}`)}`) },
    {
      label: "OAuth 2.0",
      value: curl(
        "/oauth2/token",
        "-d grant_type=client_credentials",
        `-u ${quoted(`${id}:${key}`)}`,
      ),
    },
    { label: "Check the key", value: curl("/check", `-i -H ${quoted(`X-API-Key: ${key}`)}`) },
  ];
  const command = h("code", { class: "command" }, options[0].value);
  /** @param {string} index */
  const choose = (index) => (command.textContent = options[Number(index)].value);
  return h(
    "div",
    { class: "commands" },
    h("h3", {}, "Try it"),
    segmented(
      "Command",
      "0",
      choose,
      options.map(({ label }, index) => ({ label, value: String(index) })),
    ),
    h("div", { class: "code-box" }, command, copyButton(command, "Copy command")),
  );
}

/**
 * One word for a POSIX shell.
 * @param {string} text
 */
const quoted = (text) => (/^[\w:/.=-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
