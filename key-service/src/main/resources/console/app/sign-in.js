import { ApiError, hasStatus } from "../api/client.js";
import { whoAmI } from "../api/routes.js";
import { session } from "../api/session.js";
import { submitButton } from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { field, input } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { notice } from "../ui/states.js";
import { brand } from "./brand.js";

const REFUSED = "This token or key was not accepted.";
const NO_SCOPE = "This key has neither the keyward:admin nor the keyward:read scope.";

/** @param {string} [why] why the last session ended */
export function signInScreen(why) {
  document.title = "Sign in · Keyward";
  const credential = input("credential", { type: "password", required: true });
  const hint = [
    "A key needs the scope ",
    h("code", {}, "keyward:admin"),
    " or ",
    h("code", {}, "keyward:read"),
    ".",
  ];
  return h(
    "main",
    { class: "centered sign-in" },
    brand(),
    h(
      "div",
      { class: "card" },
      h("h1", {}, "Sign in"),
      h("p", { class: "muted" }, "Manage your API keys and fleet."),
      why && notice("warning", why),
      form(
        () => signIn(credential.value.trim()),
        field("Admin token or key", credential, hint),
        submitButton("Sign in"),
      ),
    ),
    h(
      "p",
      { class: "muted small" },
      "Running ",
      h("code", {}, "keyward up"),
      "? The token is in ",
      h("code", {}, ".keyward/admin-token"),
      ".",
    ),
  );
}

/** @param {string} credential */
async function signIn(credential) {
  // Anything else cannot travel in a header, so it cannot be a credential.
  if (!/^[\x20-\x7e]{1,4096}$/.test(credential)) throw new ApiError(401, REFUSED, "credential");
  try {
    session.begin(credential, await whoAmI(credential));
  } catch (error) {
    if (hasStatus(error, 401)) throw new ApiError(401, REFUSED, "credential");
    if (hasStatus(error, 403)) throw new ApiError(403, NO_SCOPE, "credential");
    throw error;
  }
}
