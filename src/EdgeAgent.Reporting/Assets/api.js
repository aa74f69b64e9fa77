/* global byId, couldBeToken */
/* exported request, addressOf, fromStore, post, reasonOf */
// The live page's requests, and the token that actions need.

const PATIENCE_MS = 4000, STORE_PATIENCE_MS = 120000, BUSY_RETRY_MS = 1500, BUSY_TRIES = 40;

/** Sentences come in the units that are chosen. @param {string} path @param {Record<string, string>} query */
function addressOf(path, query) {
  const units = /** @type {HTMLSelectElement} */ (byId("units")).value;
  return `api/${path}?${new URLSearchParams({ ...query, ...(units === "us" && { units }) })}`;
}

/** @param {string} path @param {Record<string, string>} query @param {RequestInit} options */
function request(path, query, options = {}) {
  return fetch(addressOf(path, query), { signal: AbortSignal.timeout(PATIENCE_MS), ...options });
}

/**
 * The store is read for one page at a time, so this waits its turn.
 * @param {string} path @param {Record<string, string>} query @param {() => void} onBusy @param {number} patience
 */
async function fromStore(path, query, onBusy = () => {}, patience = STORE_PATIENCE_MS) {
  for (let tries = 1; ; tries++) {
    const response = await request(path, query, { signal: AbortSignal.timeout(patience) });
    if (response.ok) return response;
    if (response.status !== 429 || tries === BUSY_TRIES) throw new Error((await response.json().catch(() => ({}))).error ?? `The agent answered ${response.status}.`);
    onBusy();
    await new Promise((resolve) => setTimeout(resolve, BUSY_RETRY_MS));
  }
}

/** A browser's own errors mean nothing to an operator. @param {unknown} error */
const reasonOf = (error) => (error instanceof Error && error.name === "Error" ? error.message : "The agent did not answer.");

/** @param {string} complaint @returns {Promise<boolean>} Whether there is a token to try. */
function askForToken(complaint) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("token-dialog")), field = /** @type {HTMLInputElement} */ (byId("token"));
  byId("token-error").textContent = complaint;
  [dialog.returnValue, field.value] = ["", ""];
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    const typed = field.value.trim();
    if (dialog.returnValue !== "use") return resolve(dialog.returnValue === "linked");
    if (!couldBeToken(typed)) return resolve(askForToken(typed ? "A token has no curly quotes, accents or other special characters. Copy it without them." : "Enter the token."));
    sessionStorage.setItem("token", typed);
    resolve(true);
  }, { once: true }));
}

/** @param {string} action @param {Record<string, string>} query @returns {Promise<{text: string, failed: boolean}>} What came of it. */
async function post(action, query) {
  try {
    for (;;) {
      const token = sessionStorage.getItem("token") ?? "";
      const response = await request(action, query, { method: "POST", headers: couldBeToken(token) ? { Authorization: `Bearer ${token}` } : {} });
      const answer = await response.json();
      if (response.status !== 401) {
        const unstored = answer.stored === false ? ", but it could not be stored, and a restart would undo it" : "";
        return { text: answer.error ?? `${answer.done}${unstored}.`, failed: !response.ok || answer.stored === false };
      }
      sessionStorage.removeItem("token");
      if (!await askForToken(token ? "That is not this agent's token." : "")) return { text: "Nothing was done, as that needs the token.", failed: true };
    }
  } catch {
    return { text: "The agent did not answer, so this may not have been done.", failed: true };
  }
}
