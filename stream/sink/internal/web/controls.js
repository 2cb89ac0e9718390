// The buttons and the keys. This follows monitor.js in both pages.
/* global select, showText */
/* exported disableControls, startControls */

/**
 * Gives a command, and says why it had no effect, or nothing.
 * @callback Obey
 * @param {string} command
 * @param {number | undefined} value
 * @param {number} pressedAt On the clock of performance.now().
 * @returns {Promise<string>}
 */

const NOTICE_MS = 5000;
const NEXT_DIGIT_MS = 1200; // the key 1 waits so long to see whether it begins a tempo
/** The terminal's names for keys. @type {Record<string, string | undefined>} */
const KEY_NAMES = { " ": "space", ArrowLeft: "left", ArrowRight: "right", Enter: "enter" };

const tempoField = /** @type {HTMLInputElement} */ (select("#tempo input"));
let whyDisabled = "";
/** @type {ReturnType<typeof setTimeout> | undefined} */
let noticeTimer;
/** @type {?WakeLockSentinel} */
let wakeLock = null;

/** @param {string} text */
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {string} text Empty clears it. */
function showNotice(text) {
  showText("#notice", capitalised(text));
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => showText("#notice", ""), NOTICE_MS);
}

/** @param {string} why What a key press is then told. Empty enables them. */
function disableControls(why) {
  if (why === whyDisabled) return;
  whyDisabled = why;
  for (const control of [tempoField, ...select("#controls").querySelectorAll("button")]) control.disabled = Boolean(why);
  if (!why) showNotice("");
}

function leaveField() {
  tempoField.value = "";
  tempoField.blur();
}

// Browsers allow this on localhost and HTTPS only, and let go of it whenever the page is hidden.
async function keepAwake() {
  if (document.hidden || (wakeLock && !wakeLock.released)) return;
  wakeLock = await navigator.wakeLock?.request("screen").catch(() => null);
}

/**
 * A press is timed by when it lands. A finger may yet turn out to be scrolling, so its press is sent when it lifts.
 * @param {HTMLElement} button
 * @param {(pressedAt: number) => void} press
 */
function watchButton(button, press) {
  /** @type {Map<number, number>} */
  const fingers = new Map();
  button.onpointerdown = (event) => {
    if (event.pointerType !== "mouse") fingers.set(event.pointerId, event.timeStamp);
    else if (event.button === 0) press(event.timeStamp);
  };
  button.onpointerup = (event) => {
    const landedAt = fingers.get(event.pointerId);
    if (landedAt !== undefined) press(landedAt);
  };
  button.onpointerleave = (event) => fingers.delete(event.pointerId); // this also follows a lift, and the start of a scroll
  button.onclick = (event) => { if (event.detail === 0 && !event.pointerType) press(event.timeStamp); }; // Enter, or a screen reader
}

/**
 * Space never presses the button that has the focus, since it is the key for taps.
 * @param {Record<string, string | undefined>} keys Each one's command.
 * @param {(command: string, pressedAt: number) => void} press
 */
function watchKeys(keys, press) {
  /** A command's digit, which may yet begin a tempo. @type {{command: string, pressedAt: number} | undefined} */
  let waiting;

  function pressWaiting() {
    if (!waiting) return;
    tempoField.value = "";
    press(waiting.command, waiting.pressedAt);
    waiting = undefined;
  }

  /** @param {string} digit @param {number} pressedAt */
  function typeDigit(digit, pressedAt) {
    const command = keys[digit];
    tempoField.value = waiting ? tempoField.value + digit : digit;
    waiting = command && !waiting ? { command, pressedAt } : undefined;
    if (waiting) setTimeout(() => waiting?.pressedAt === pressedAt && pressWaiting(), NEXT_DIGIT_MS);
    else tempoField.focus();
  }

  /** @param {KeyboardEvent} event */
  function handle(event) {
    const key = KEY_NAMES[event.key] ?? event.key.toLowerCase();
    const target = /** @type {HTMLElement} */ (event.target);
    const isBusy = document.querySelector("dialog[open]") || target.matches(key === "enter" ? "a, button, input" : "input");
    if (target.matches("select, dialog input") || (isBusy && key !== "space") || event.ctrlKey || event.metaKey || event.altKey) return;
    const command = keys[key];
    const isDigit = /^\d$/.test(key);
    if (!command && !isDigit) return;
    event.preventDefault();
    if (event.type === "keyup" || (event.repeat && command !== "earlier" && command !== "later")) return;
    if (isDigit && !whyDisabled) return typeDigit(key, event.timeStamp);
    pressWaiting();
    if (command) press(command, event.timeStamp);
  }
  document.addEventListener("keydown", handle);
  document.addEventListener("keyup", handle);
  // Or Enter would press the clicked button again, and the arrows would move the slider.
  document.addEventListener("click", (event) => {
    const focused = /** @type {?HTMLElement} */ (document.activeElement);
    if (event.detail && focused?.matches("a, button, [type=range]")) focused.blur();
  });
}

/** @param {CommandDefinition[]} commands @param {Obey} obey */
function startControls(commands, obey) {
  /** @param {string} command @param {number | undefined} value @param {number} pressedAt */
  const give = async (command, value, pressedAt) => showNotice(whyDisabled || await obey(command, value, pressedAt));

  /** A switch is sent the state that is wanted, so that two operators do not undo each other. @param {string} command @param {number} pressedAt */
  function press(command, pressedAt) {
    const pressed = document.querySelector(`[data-command=${command}]`)?.getAttribute("aria-pressed");
    give(command, pressed ? Number(pressed === "false") : undefined, pressedAt);
  }

  for (const { Name, Help, Keys } of commands) {
    const button = select(`[data-command=${Name}]`);
    if (!button) continue;
    watchButton(button, (pressedAt) => press(Name, pressedAt));
    button.title = `${capitalised(Help)}. Key: ${Keys?.join(" or ")}`;
  }
  watchKeys(Object.fromEntries(commands.flatMap(({ Name, Keys }) => (Keys ?? []).map((key) => [key, Name]))), press);
  select("#tempo").onsubmit = (event) => {
    event.preventDefault();
    const bpm = Number(tempoField.value.replace(",", "."));
    if (!(bpm > 0 && bpm < Infinity)) return showNotice("Type the tempo as a number, such as 128.");
    give("bpm", bpm, event.timeStamp);
    leaveField();
  };
  tempoField.onkeydown = (event) => { if (event.key === "Escape") leaveField(); };

  document.documentElement.classList.add("remote");
  select("#controls").hidden = false;
  for (const type of ["visibilitychange", "click"]) document.addEventListener(type, keepAwake);
  keepAwake();
}
