/** Buttons, badges and small choices. */
/** @import { Content, Props } from "./dom.js" */
/** @import { IconName } from "./icons.js" */
import { h, uniqueId } from "./dom.js";
import { icon } from "./icons.js";

/** @typedef {"neutral" | "accent" | "good" | "warning" | "danger"} Tone */

/**
 * @param {string} label
 * @param {Props} props `class` picks a look: "primary", "danger" or "risky"
 * @param {IconName} [iconName]
 */
export const button = (label, props, iconName) =>
  h(
    "button",
    { type: "button", "data-focus": label, ...props, class: `button ${props.class ?? ""}` },
    iconName && icon(iconName),
    label,
  );

/** @param {string} label */
export const submitButton = (label, look = "primary") =>
  button(label, { type: "submit", class: look }, "spinner");

/** @type {(label: string, href: string) => HTMLElement} */
export const linkButton = (label, href) => h("a", { class: "button", href }, label);

/** @type {(name: IconName, label: string, onclick: () => unknown) => HTMLButtonElement} */
export const iconButton = (name, label, onclick) =>
  h(
    "button",
    {
      type: "button",
      class: "icon-button",
      "aria-label": label,
      title: label,
      "data-focus": label,
      onclick,
    },
    icon(name),
  );

/** @type {(tone: Tone, label: Content) => HTMLElement} */
export const badge = (tone, label) => h("span", { class: `badge tone-${tone}` }, label);

/** @type {(tone: Tone, name: IconName) => HTMLElement} */
export const emblem = (tone, name) => h("span", { class: `emblem tone-${tone}` }, icon(name));

/**
 * A row of radio buttons, so the arrow keys move through it.
 * @param {string} label
 * @param {string} chosen
 * @param {(value: string) => void} onChoice
 * @param {{value: string, label: string, icon?: IconName}[]} options one with an icon shows only that
 */
export function segmented(label, chosen, onChoice, options) {
  const name = uniqueId();
  return h(
    "div",
    { class: "segmented", role: "radiogroup", "aria-label": label },
    options.map(({ value, label, icon: iconName }) =>
      h(
        "label",
        { title: iconName && label },
        h("input", {
          type: "radio",
          name,
          value,
          checked: value === chosen,
          onchange: () => onChoice(value),
        }),
        iconName && icon(iconName),
        h("span", { class: iconName && "visually-hidden" }, label),
      ),
    ),
  );
}
