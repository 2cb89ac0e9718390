
// The controls. This follows monitor.js in the page, and uses its helpers.
const COMMAND_LIMIT_MS = 5000; // a command is then given up, so that it does not land in another passage

/** @param {string} text Empty if all is well. */
function showRefusal(text) {
  byId("refusal").textContent = text;
  byId("refusal").hidden = !text;
}

/** @param {HTMLButtonElement} button @param {string} key */
async function sendCommand(button, key) {
  const form = new URLSearchParams({ key });
  if (button.dataset.value) form.set("value", button.dataset.value);
  if (button.hasAttribute("aria-pressed")) form.set("value", button.getAttribute("aria-pressed") === "true" ? "0" : "1");
  const request = new AbortController();
  setTimeout(() => request.abort(), COMMAND_LIMIT_MS);
  try {
    const response = await fetch(`control/${button.dataset.command}`, { method: "POST", body: form, signal: request.signal });
    showRefusal(response.ok ? "" : `Refused: ${await response.text()}`);
  } catch {
    showRefusal("Entrain did not answer.");
  }
}

// Browsers allow this on localhost and HTTPS only, and let go of it whenever the page is hidden.
let wakeLock = null;
async function keepAwake() {
  if (document.hidden || (wakeLock && !wakeLock.released)) return;
  wakeLock = await navigator.wakeLock?.request("screen").catch(() => null);
}

/** @param {string} key */
function startControls(key) {
  document.documentElement.classList.add("remote");
  byId("controls").hidden = false;
  for (const button of byId("controls").querySelectorAll("button")) {
    // A tap counts when the finger lands. The click that follows is passed over, unless a key made it.
    button.addEventListener("pointerdown", (event) => { if (event.button === 0) sendCommand(button, key); });
    button.addEventListener("click", (event) => { if (event.detail === 0 && !event.pointerType) sendCommand(button, key); keepAwake(); });
  }
  document.addEventListener("visibilitychange", keepAwake);
  keepAwake();
}

if (query.get("key") && !query.has("overlay")) startControls(query.get("key"));
