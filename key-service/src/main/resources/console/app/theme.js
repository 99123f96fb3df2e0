/** Light, dark, or as the system says. This choice is all that the console keeps in localStorage. */

const ITEM = "keyward.theme";
const root = document.documentElement;

export const currentTheme = () => root.dataset.theme ?? "system";

/** @param {string} theme "system", "light" or "dark" */
export function chooseTheme(theme) {
  root.dataset.theme = theme;
  try {
    localStorage.setItem(ITEM, theme);
  } catch {
    // Storage is blocked: the choice lasts until the next reload.
  }
}

try {
  root.dataset.theme = localStorage.getItem(ITEM) ?? "system";
} catch {
  // As above.
}
