// The parts of the work are in sessionStorage, which belongs to one tab. A file is too large for that, so it
// is in IndexedDB, under a random key that only this tab knows. templates/logout.html clears both.
const NAME = "kernelcore";
const KEPT_MS = KEPT_HOURS * 3600_000;
const VISITOR = `${NAME}-visitor`;
const SWEEP_MS = 5 * 60_000;
const TOUCH_MS = 60_000;
const timeKey = (key) => `${NAME}-used-${key}`; // in localStorage, so that any tab can drop an old file
// A duplicated tab starts with the same key, so each open page notes the one that it needs.
const NEEDS = `${NAME}-needed-by-`;
const OWN_NEED = NEEDS + crypto.getRandomValues(new Uint32Array(2)).join("-");
const needsOf = (key) => Object.keys(localStorage).filter((name) => name.startsWith(NEEDS) && localStorage[name] === key);
const isRecent = (time) => Date.now() - Number(time) < KEPT_MS;

function inStore(mode, action) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(NAME, 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      try {
        const transaction = opening.result.transaction("files", mode);
        const request = action(transaction.objectStore("files"));
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = () => reject(transaction.error);
      } catch (error) {
        reject(error);
      }
      opening.result.close(); // this waits for the transaction
    };
  });
}

async function dropFile(key) {
  for (const name of [timeKey(key), ...needsOf(key)]) localStorage.removeItem(name);
  await inStore("readwrite", (store) => store.delete(key));
}

async function noteNeed(key) {
  if (key) localStorage.setItem(OWN_NEED, key);
  else localStorage.removeItem(OWN_NEED);
}

// A file that is replaced stays for any other tab that has it. One that is to be forgotten never does.
async function changeFile(before, key) {
  await noteNeed(key).catch(() => {});
  if (before && !(key && needsOf(before).length)) await dropFile(before);
}

async function dropOldWork() {
  if (!isRecent(JSON.parse(sessionStorage.getItem(NAME))?.time)) sessionStorage.removeItem(NAME);
  for (const key of await inStore("readonly", (store) => store.getAllKeys())) {
    if (!isRecent(localStorage.getItem(timeKey(key)))) await dropFile(key);
  }
}

// All of a browser's tabs are one student, who gets one sample and one answer. Logging out forgets this too.
function visitorSecret() {
  try {
    const kept = JSON.parse(localStorage.getItem(VISITOR));
    const random = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0"));
    const secret = isRecent(kept?.time) ? kept.secret : random.join("");
    localStorage.setItem(VISITOR, JSON.stringify({ secret, time: Date.now() }));
    return secret;
  } catch {
    return null;
  }
}

function keptParts() {
  try {
    const kept = JSON.parse(sessionStorage.getItem(NAME));
    return isRecent(kept?.time) ? kept.parts : {};
  } catch {
    return {};
  }
}

const keyOfFile = (parts) => JSON.parse(parts.sources ?? "{}").files?.own?.key || undefined;

export function render({ model }) {
  const progress = Object.assign(document.createElement("progress"), { hidden: true });
  progress.setAttribute("aria-label", "Sending your file again");
  const send = fileSender(model, progress);
  const uploads = (window.kernelcoreUploads ??= new Map()); // by key; uploader.js adds to it
  const parts = keptParts();
  let isLoggedOut = false;
  const ignore = () => {};

  // The server hears of a failure, and says so on the page. Leaving the page then needs a confirmation.
  function notKept(key) {
    window.kernelcoreWouldLoseFile = true;
    window.onbeforeunload = (event) => event.preventDefault();
    model.send_msg({ not_kept: key });
  }

  // A file that was dropped as too old is stored again if its page comes back into use.
  async function keepFile(key) {
    const time = localStorage.getItem(timeKey(key));
    if (Date.now() - Number(time) < TOUCH_MS) return;
    localStorage.setItem(timeKey(key), Date.now());
    if (time === null) await inStore("readwrite", (store) => store.put(uploads.get(key), key));
  }

  function keep(part, text) {
    const before = keyOfFile(parts);
    parts[part] = text;
    const key = keyOfFile(parts);
    if (before !== key) {
      uploads.delete(before);
      changeFile(before, key).catch(ignore);
    }
    if (part === "lessons") visitorSecret(); // which is thus kept for as long as the answers are
    if (part === "sources" && (key || !JSON.parse(text).files.own)) {
      window.kernelcoreWouldLoseFile = false;
      window.onbeforeunload = null;
    }
    try {
      sessionStorage.setItem(NAME, JSON.stringify({ time: Date.now(), parts }));
      if (key) keepFile(key).catch(() => notKept(key));
    } catch {
      if (key) notKept(key);
    }
  }

  async function sendBack(key) {
    const file = await inStore("readonly", (store) => store.get(key)).catch(ignore);
    if (!file) return model.send_msg({ gone: key });
    uploads.set(key, file);
    send(file, key);
  }

  model.on("msg:custom", (message) => {
    if (message.part && !isLoggedOut) keep(message.part, message.text);
    else if (message.fetch) sendBack(message.fetch);
  });
  new BroadcastChannel(NAME).onmessage = () => {
    isLoggedOut = true;
    sessionStorage.removeItem(NAME);
  };
  addEventListener("pagehide", () => noteNeed(undefined).catch(ignore));
  noteNeed(keyOfFile(parts)).catch(ignore);
  setInterval(() => dropOldWork().catch(ignore), SWEEP_MS);
  dropOldWork().catch(ignore);
  const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
  model.send_msg({ parts, reloaded, visitor: visitorSecret() });
  return progress;
}
