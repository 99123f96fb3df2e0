/** Wires the session and the address to what is on screen. */
import { whoAmI } from "./api/routes.js";
import { session } from "./api/session.js";
import { currentRoute } from "./app/router.js";
import { createShell } from "./app/shell.js";
import { signInScreen } from "./app/sign-in.js";
import { closeDialogs } from "./ui/dialog.js";
import { h } from "./ui/dom.js";
import { failure } from "./ui/states.js";

const root = /** @type {HTMLElement} */ (document.getElementById("app"));
/** @type {ReturnType<typeof createShell> | undefined} */
let shell;

/** @param {string} [notice] why the last session ended */
function render(notice) {
  closeDialogs();
  shell?.dispose();
  shell = session.me && createShell(session.me);
  root.replaceChildren(shell?.element ?? signInScreen(notice));
  if (shell) shell.show(currentRoute());
  else root.querySelector("input")?.focus();
}

/** Picks up the session that this tab had before a reload. */
async function resume() {
  const credential = session.credential;
  if (!credential) return render();
  try {
    session.begin(credential, await whoAmI());
  } catch (error) {
    // A refusal has ended the session already. Any other failure says nothing of the credential.
    if (session.credential) {
      const heading = h("h1", { class: "visually-hidden" }, "Keyward");
      root.replaceChildren(h("main", { class: "centered" }, heading, failure(error, resume)));
    }
  }
}

session.onChange(render);
addEventListener("hashchange", () => {
  closeDialogs();
  shell?.show(currentRoute());
});
resume();
