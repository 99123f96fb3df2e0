/** JSON as metadata needs it: whole numbers kept exact, and differences as merge patches. */

// Source access is newer than the rest of JSON. A browser without it rounds large numbers.
const json = /** @type {any} */ (JSON);

/**
 * Parses JSON. An integer beyond 2^53 keeps its digits through JSON.stringify.
 * @param {string} text
 * @returns {any}
 */
export function parseJson(text) {
  /** @type {(name: string, value: unknown, context?: {source?: string}) => unknown} */
  const keepDigits = (_name, value, context) =>
    /^-?\d+$/.test(context?.source ?? "") && !Number.isSafeInteger(value)
      ? json.rawJSON(context?.source)
      : value;
  return JSON.parse(text, keepDigits);
}

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
export function isObject(value) {
  return (
    typeof value === "object" && value !== null && !Array.isArray(value) && !json.isRawJSON?.(value)
  );
}

/**
 * The RFC 7396 patch that turns one object into another. It names only what differs.
 * @param {Record<string, unknown>} before
 * @param {Record<string, unknown>} after
 * @returns {Record<string, unknown>}
 */
export function mergePatch(before, after) {
  const old = new Map(Object.entries(before));
  /** @type {Map<string, unknown>} */
  const patch = new Map();
  for (const name of old.keys()) {
    if (!Object.hasOwn(after, name)) patch.set(name, null);
  }
  for (const [name, value] of Object.entries(after)) {
    const was = old.get(name);
    if (isObject(was) && isObject(value)) {
      const inner = mergePatch(was, value);
      if (Object.keys(inner).length > 0) patch.set(name, inner);
    } else if (JSON.stringify(was) !== JSON.stringify(value)) {
      patch.set(name, value);
    }
  }
  return Object.fromEntries(patch);
}
