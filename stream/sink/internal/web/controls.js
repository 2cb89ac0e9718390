
// The controls. This follows monitor.js in the page.
/* global connect, query, select */
const COMMAND_LIMIT_MS = 5000; // a command is then given up, so that it does not land in another passage

/** @param {string} text Empty if all is well. */
function showRefusal(text) {
  select("#refusal").textContent = text;
  select("#refusal").hidden = !text;
}

/** @param {string} key @param {string} command @param {boolean} [on] For a command that switches. */
async function postCommand(key, command, on) {
  const form = new URLSearchParams({ key });
  if (on !== undefined) form.set("value", on ? "1" : "0");
  const request = new AbortController();
  setTimeout(() => request.abort(), COMMAND_LIMIT_MS);
  try {
    const response = await fetch(`control/${command}`, { method: "POST", body: form, signal: request.signal });
    showRefusal(response.ok ? "" : `Refused: ${await response.text()}`);
  } catch {
    showRefusal("Entrain did not answer.");
  }
}

/** @type {?WakeLockSentinel} */
let wakeLock = null;

// Browsers allow this on localhost and HTTPS only, and let go of it whenever the page is hidden.
async function keepAwake() {
  if (document.hidden || (wakeLock && !wakeLock.released)) return;
  wakeLock = await navigator.wakeLock?.request("screen").catch(() => null);
}

/** @param {(command: string, on?: boolean) => void} obey */
function startControls(obey) {
  document.documentElement.classList.add("remote");
  select("#controls").hidden = false;
  for (const button of select("#controls").querySelectorAll("button")) {
    const press = () => {
      const pressed = button.getAttribute("aria-pressed");
      obey(button.dataset.command ?? "", pressed === null ? undefined : pressed === "false");
    };
    // A tap counts when the finger lands. The click that follows is passed over, unless a key made it.
    button.addEventListener("pointerdown", (event) => { if (event.button === 0) press(); });
    button.addEventListener("click", (event) => { if (event.detail === 0 && !event.pointerType) press(); keepAwake(); });
  }
  document.addEventListener("visibilitychange", keepAwake);
  keepAwake();
}

// A page that chooses its own source has no server.
if (!document.querySelector("#sources")) {
  const key = query.get("key");
  connect();
  if (key && !query.has("overlay")) startControls((command, on) => postCommand(key, command, on));
}
