/** Revoking every key of one owner. */
/** @import { Propagation } from "../api/types.js" */
import { ApiError } from "../api/client.js";
import { getPropagation, listKeys, revokeOwner } from "../api/routes.js";
import { timed, track } from "../propagation/tracker.js";
import { button } from "../ui/controls.js";
import { ask, dialogBody, dialogFoot, openDialog } from "../ui/dialog.js";
import { h, userText } from "../ui/dom.js";
import { field, input, reasonField } from "../ui/fields.js";
import { plural } from "../ui/format.js";
import { notice } from "../ui/states.js";

const PAGE_SIZE = 100;
const CONFIRMATION = "revoke all";

/** @type {(owner: string, onDone: () => void) => Promise<void>} */
export async function revokeOwnerFlow(owner, onDone) {
  const reason = reasonField();
  const typed = input("confirmation");
  const change = await ask(
    {
      title: "Revoke all keys of this owner?",
      lead: "Each of its keys, whatever the filters show, and every token made from them stop working for good. This cannot be undone.",
      confirm: "Revoke all keys",
      danger: true,
    },
    [
      h("div", { class: "subject" }, h("strong", {}, userText(owner))),
      reason.element,
      field(`Type “${CONFIRMATION}” to confirm`, typed),
    ],
    async () => {
      if (typed.value.trim().toLowerCase() !== CONFIRMATION) {
        throw new ApiError(400, `Type “${CONFIRMATION}” to go on.`, "confirmation");
      }
      return timed(() => revokeOwner(owner, reason.value()));
    },
  );
  if (!change) return;
  onDone();
  const { keys, revoked } = change.answer;
  if (keys === 0) return warnOfNoKeys(owner);

  const watching = new AbortController();
  const panel = track({
    subject: "Revocation",
    promise: "No verifier accepts these keys or their tokens.",
    first: { report: change.answer.propagation, startedAt: change.startedAt },
    next: ownerReports(owner, watching.signal),
    signal: watching.signal,
  });
  const title = `${plural(revoked, "key")} revoked`;
  await openDialog({ title, lead: userText(owner), wide: true }, (close) => [
    dialogBody(
      keys > revoked &&
        notice("accent", `Already revoked: ${plural(keys - revoked, "key")}.`),
      panel,
    ),
    dialogFoot(button("Close", { class: "primary", onclick: close })),
  ]);
  watching.abort();
}

/**
 * An owner without keys must not pass for one whose keys are all gone.
 * @param {string} owner
 */
function warnOfNoKeys(owner) {
  const text = "No key has this owner. Its keys may have been given to another owner meanwhile.";
  return openDialog({ title: "Nothing was revoked", lead: userText(owner) }, (close) => [
    dialogBody(notice("warning", text)),
    dialogFoot(button("Close", { class: "primary", onclick: close })),
  ]);
}

/**
 * Reports on the first of the owner's revoked keys that is not yet enforced. Repeating the
 * revocation would report too, but would also end any key that the owner has been given since.
 * @type {(owner: string, signal: AbortSignal) => () => Promise<Propagation>}
 */
function ownerReports(owner, signal) {
  /** @type {string[]} */
  let unconfirmed = [];
  /** @type {string | null | undefined} null after the last page */
  let cursor;
  /** @type {Propagation | undefined} */
  let report;
  return async () => {
    while (unconfirmed.length > 0 || cursor !== null) {
      if (unconfirmed.length === 0) {
        const page = await listKeys({ owner, status: "revoked", limit: PAGE_SIZE, cursor }, signal);
        unconfirmed = page.items.map((key) => key.id);
        cursor = page.nextCursor;
        continue;
      }
      report = await getPropagation(unconfirmed[0], signal);
      if (report.state !== "enforced") return report;
      unconfirmed.shift();
    }
    if (!report) throw new ApiError(404, "This owner has no revoked key to report on.");
    return report;
  };
}
