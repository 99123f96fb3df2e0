/** Revoking, disabling and enabling one key. */
/** @import { Key } from "../api/types.js" */
/** @import { Change } from "../propagation/tracker.js" */
import { actOnKey } from "../api/routes.js";
import { session } from "../api/session.js";
import { timed } from "../propagation/tracker.js";
import { ask } from "../ui/dialog.js";
import { reasonField } from "../ui/fields.js";
import { notice } from "../ui/states.js";
import { keySummary } from "./key-parts.js";

const LOOKS = {
  revoke: {
    title: "Revoke this key?",
    lead: "The key and every token made from it stop working for good. This cannot be undone.",
    confirm: "Revoke key",
    danger: true,
  },
  disable: {
    title: "Disable this key?",
    lead: "The key is refused until someone enables it. Its tokens end now.",
    confirm: "Disable key",
  },
  enable: {
    title: "Enable this key?",
    lead: "The key works again. Tokens from before it was disabled stay dead.",
    confirm: "Enable key",
  },
};

/** @type {(key: Key, action: keyof typeof LOOKS) => Promise<Change | undefined>} */
export async function changeStatus(key, action) {
  const own = session.isSignedInWith(key) && action !== "enable";
  const reason = reasonField();
  const change = await ask(
    LOOKS[action],
    [
      keySummary(key),
      own && notice("warning", "You are signed in with this key, so this signs you out."),
      reason.element,
    ],
    () => timed(() => actOnKey(key.id, action, { reason: reason.value() })),
  );
  if (!change || !own) return change;
  session.end(`You ${action}d the key that you were signed in with.`);
  return undefined;
}
