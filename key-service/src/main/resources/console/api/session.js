/**
 * Who is signed in. The credential lives in sessionStorage: it outlasts a reload, ends with the
 * tab, and is never sent by the browser on its own, so there is no request to forge.
 */
/** @import { Me } from "./types.js" */

const ITEM = "keyward.credential";

/** @type {string | undefined} */
let credential;
/** @type {Me | undefined} */
let me;
/** @type {(notice?: string) => void} */
let listener = () => {};

try {
  credential = sessionStorage.getItem(ITEM) ?? undefined;
} catch {
  // Storage is blocked: the session lasts until the next reload.
}

/** @param {string | undefined} value */
function hold(value) {
  credential = value;
  try {
    if (value) sessionStorage.setItem(ITEM, value);
    else sessionStorage.removeItem(ITEM);
  } catch {
    // As above.
  }
}

export const session = {
  get credential() {
    return credential;
  },
  get me() {
    return me;
  },
  get mayChange() {
    return me?.role === "admin";
  },

  /** @param {{id: string}} key */
  isSignedInWith: (key) => me?.actor === key.id,

  /**
   * @param {string} value
   * @param {Me} caller
   */
  begin(value, caller) {
    hold(value);
    me = caller;
    listener();
  },

  /**
   * Carries on with the new secret of the admin's own key.
   * @param {string} value
   */
  renew(value) {
    if (me) hold(value);
  },

  /** @param {string} [notice] shown on the sign-in screen */
  end(notice) {
    hold(undefined);
    me = undefined;
    listener(notice);
  },

  /** @param {typeof listener} callback */
  onChange(callback) {
    listener = callback;
  },
};
