/** Follows a change until the fleet enforces it. */
/** @import { ChangedKey, Propagation } from "../api/types.js" */
import { pause } from "../ui/pause.js";
import { messageOf } from "../ui/states.js";
import { propagationPanel } from "./panel.js";

const LEAST_MILLIS_BETWEEN_REPORTS = 1000;
const RETRY_MILLIS = 3000;

/** @typedef {{answer: ChangedKey, startedAt: number}} Change */

/**
 * @typedef {object} Reported
 * @property {Propagation} report
 * @property {number} [startedAt] when the change was sent; unknown if it was made elsewhere
 */

/**
 * Sends a change and notes when, on the browser's monotonic clock.
 * @template T
 * @param {() => Promise<T>} send
 */
export async function timed(send) {
  const startedAt = performance.now();
  return { answer: await send(), startedAt };
}

/**
 * Returns a panel that keeps itself up to date until the change is enforced or the signal aborts.
 * @param {object} change
 * @param {string} change.subject
 * @param {string} change.promise what holds once it is enforced
 * @param {Reported} change.first
 * @param {() => Promise<Propagation>} change.next
 * @param {AbortSignal} change.signal
 */
export function track({ subject, promise, first, next, signal }) {
  const panel = propagationPanel(subject, promise);
  const { startedAt } = first;

  async function follow() {
    let report = first.report;
    panel.show(report, startedAt === undefined ? undefined : report.elapsedMillis);
    while (report.state !== "enforced" && !signal.aborted) {
      const askedAt = performance.now();
      try {
        report = await next();
        const now = performance.now();
        panel.show(report, startedAt === undefined ? undefined : now - startedAt);
        if (report.state !== "enforced")
          await pause(askedAt + LEAST_MILLIS_BETWEEN_REPORTS - now, signal);
      } catch (error) {
        panel.showTrouble(messageOf(error));
        await pause(RETRY_MILLIS, signal);
      }
    }
  }

  follow();
  return panel.element;
}
