/** @import { Key } from "../api/types.js" */
/** @import { Change } from "../propagation/tracker.js" */
import { hasStatus } from "../api/client.js";
import { actOnKey } from "../api/routes.js";
import { session } from "../api/session.js";
import { timed } from "../propagation/tracker.js";
import { ask } from "../ui/dialog.js";
import { fill, h } from "../ui/dom.js";
import { field, reasonField, select } from "../ui/fields.js";
import { duration, exactTime } from "../ui/format.js";
import { notice } from "../ui/states.js";
import { keySummary } from "./key-parts.js";

const GRACE_SECONDS = [300, 3600, 86_400, 7 * 86_400, 30 * 86_400];
const DEFAULT_GRACE_SECONDS = 86_400;

/** A replacement never lengthens a grace period, so asking for the longest keeps it as it is. */
const KEEP_GRACE = [String(Math.max(...GRACE_SECONDS)), "Keep it: the new secret was lost"];

/** @type {(key: Key) => Promise<Change | undefined>} */
export function rotateKey(key) {
  const inGrace = key.previousSecret !== null;
  const grace = select("graceSeconds", String(inGrace ? 0 : DEFAULT_GRACE_SECONDS), [
    ["0", "None: end the old secret now"],
    ...(inGrace ? [KEEP_GRACE] : GRACE_SECONDS.map((s) => [String(s), duration(s)])),
  ]);
  const reason = reasonField();
  const caveat = h("div", { role: "status" });
  const showCaveat = () => {
    const warning = expiryNotice(key, inGrace ? 0 : Number(grace.value));
    caveat.hidden = !warning;
    fill(caveat, warning);
  };
  grace.addEventListener("change", showCaveat);
  showCaveat();

  let replaceLost = inGrace;

  async function rotate() {
    const body = { graceSeconds: Number(grace.value), reason: reason.value(), replaceLost };
    const change = await timed(() => actOnKey(key.id, "rotate", body)).catch((error) => {
      // It may have been stored. The next try must then not end the secret in use.
      replaceLost ||= hasStatus(error, 0, 500, 502, 503, 504);
      throw error;
    });
    if (change.answer.key && session.isSignedInWith(key)) session.renew(change.answer.key);
    return change;
  }

  return ask(
    {
      title: "Rotate this key?",
      lead: "It gets a new secret and keeps its id and settings. This cannot be undone.",
      confirm: "Rotate key",
    },
    [
      keySummary(key),
      inGrace &&
        notice(
          "warning",
          "The last rotation's grace period is still running. Rotating with none ends both earlier secrets at once. If nobody has the new secret, keep the grace period: only that secret is replaced.",
        ),
      field("Grace period", grace, "How long the old secret and its tokens go on working."),
      caveat,
      reason.element,
    ],
    rotate,
  );
}

/** @type {(key: Key, graceSeconds: number) => HTMLElement | undefined} */
function expiryNotice({ expiresAt, status }, graceSeconds) {
  if (!expiresAt || Date.parse(expiresAt) > Date.now() + graceSeconds * 1000) return undefined;
  return notice(
    "warning",
    status === "expired"
      ? "The key has expired, so the new secret will not work. "
      : ["The key expires on ", exactTime(expiresAt), ". Both secrets stop working then. "],
    "Edit the key to give it a later date.",
  );
}
