import { createKey } from "../api/routes.js";
import { keyHref } from "../app/router.js";
import { ask } from "../ui/dialog.js";
import { showSecret } from "./secret-dialog.js";
import { settingsFields } from "./settings-fields.js";

/** Asks for the settings, makes the key, shows it once, and opens its page. */
export async function createKeyFlow() {
  const fields = settingsFields();
  // The same settings are sent under the same Idempotency-Key, so a retry makes no second key.
  /** @type {Map<string, string>} */
  const idempotencyKeys = new Map();

  const created = await ask(
    { title: "Create a key", confirm: "Create key", wide: true },
    fields.elements,
    async () => {
      const settings = fields.read();
      const request = JSON.stringify(settings);
      const idempotencyKey = idempotencyKeys.get(request) ?? randomText();
      idempotencyKeys.set(request, idempotencyKey);
      return createKey(settings, idempotencyKey);
    },
  );
  if (!created) return;
  await showSecret("Key created", created);
  location.hash = keyHref(created.id);
}

// crypto.randomUUID is missing over plain HTTP.
const randomText = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
