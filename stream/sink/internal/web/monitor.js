"use strict";
// The monitor's face. The page that bindings/js builds has it too, and feeds it from a tracker of its own.
/* exported connect */

/**
 * @typedef {{n: number, bpm: number, beat_in_bar?: number, beats_per_bar?: number, bar_in_phrase?: number}} Beat
 * @typedef {({type: "beat"} & Beat) | {type: "tempo", bpm: number} | {type: "state", state: string}} ShownEvent
 * @typedef {{name: string, detail: string, problem: string, dropped: number}} Health
 */

/**
 * What is shown besides the events.
 * @typedef {object} Status
 * @property {string} input
 * @property {number} confidence
 * @property {boolean} held
 * @property {number} offset Seconds by which the beats are moved later.
 * @property {?boolean} [link] Whether a Link session is being led: null without one, and left out while unknown.
 * @property {?string[]} overrides
 * @property {string} section
 * @property {number[]} bands
 * @property {number} level
 * @property {boolean} clipping
 * @property {?Health[]} sinks
 */

const FLASH_MS = 160;
const METER_RANGE_DB = 60;
const BARS_PER_PHRASE = 8;
const GIVE_UP_MS = 3000; // a status comes ten times a second, so this much quiet is a dead link

/** @type {Status} */
const NO_STATUS = {
  input: "", confidence: 0, held: false, offset: 0, overrides: [], section: "none", bands: [0, 0, 0], level: 0, clipping: false, sinks: [],
};

const calm = matchMedia("(prefers-reduced-motion: reduce)");
const query = new URLSearchParams(location.search);
document.documentElement.classList.toggle("overlay", query.has("overlay"));

/** @param {string} selector Of something that the page has. @returns {HTMLElement} */
function select(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/** @param {string} tag @param {string} text @param {string} className */
function element(tag, text, className) {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** @param {string} state */
function showState(state) {
  document.body.dataset.state = select("#state").textContent = state;
  if (state !== "locked" && state !== "coasting") {
    select("#bpm").textContent = "–";
    showBar(0, 0);
    showPhrase(0);
  }
}

/** @param {number} beat The place in the bar, or 0 while unknown. @param {number} beats @returns {HTMLElement} Its lamp. */
function showBar(beat, beats) {
  const lamps = beat ? Array.from({ length: beats }, (_, i) => element("div", String(i + 1), i + 1 === beat ? "now" : "")) : [element("div", "", "")];
  select("#bar").replaceChildren(...lamps);
  select("#bar").style.setProperty("--beats", String(lamps.length));
  return lamps[Math.max(0, beat - 1)];
}

/** @param {number} bar The place in the phrase, or 0 while unknown. */
function showPhrase(bar) {
  /** @param {number} place */
  const cell = (place) => element("div", bar ? String(place) : "\u00a0", place === bar ? "now" : place < bar ? "past" : "");
  select("#phrase").replaceChildren(...Array.from({ length: BARS_PER_PHRASE }, (_, i) => cell(i + 1)));
  select("#phrase").title = bar ? `Bar ${bar} of the phrase` : "No phrase yet";
}

/** @param {Beat} beat */
function showBeat(beat) {
  showPhrase(beat.bar_in_phrase ?? 0);
  const lamp = showBar(beat.beat_in_bar ?? 0, beat.beats_per_bar ?? 0);
  select("#bar").dataset.n = String(beat.n);
  if (!calm.matches) lamp.animate([{ backgroundColor: "#fff", offset: 0 }], { duration: FLASH_MS, easing: "ease-in" });
}

/** @param {ShownEvent} event */
function showEvent(event) {
  if (event.type === "beat" || event.type === "tempo") select("#bpm").textContent = event.bpm.toFixed(1);
  if (event.type === "beat") showBeat(event);
  if (event.type === "state") showState(event.state);
}

/** @param {string} id @param {number} share @param {string} text */
function showGauge(id, share, text) {
  select(`${id} .meter div`).style.width = `${100 * Math.max(0, share)}%`;
  select(`${id} > :last-child`).textContent = text;
}

/** @param {Health} sink */
function sinkItem(sink) {
  const notes = [sink.detail, sink.dropped && `${sink.dropped} dropped`].filter(Boolean);
  const text = sink.name + (sink.problem && `: ${sink.problem}`) + (notes.length ? ` (${notes.join(", ")})` : "");
  return element("li", text, sink.problem && "down");
}

/** Link's row names a tempo only when that is the peers' own, and on a phone the row can be out of sight. @param {Status} status */
function linkWarnings(status) {
  const rows = (status.sinks ?? []).filter((sink) => sink.name === "link" && sink.detail.includes("BPM"));
  return rows.map((row) => element("li", `Link: ${row.detail}`, status.link ? "warning" : ""));
}

/** @param {Status} status */
function showButtons(status) {
  const offsetMs = Math.round(1000 * status.offset);
  select("#offset").textContent = `offset ${offsetMs > 0 ? "+" : ""}${offsetMs} ms`;
  select("[data-command=hold]").setAttribute("aria-pressed", String(status.held));
  if (status.link === undefined) return; // the buttons stay where they are while the page is offline
  select("#controls").classList.toggle("linked", status.link !== null);
  select("[data-command=link]").hidden = status.link === null;
  select("[data-command=link]").setAttribute("aria-pressed", String(status.link === true));
  select("[data-command=link] small").textContent = status.link ? "on" : "off";
}

/** @param {Status} status */
function showStatus(status) {
  const dB = 20 * Math.log10(status.level);
  select("#input").textContent = status.input;
  select("#section").textContent = select("#section").dataset.section = status.section;
  select("#section").hidden = status.section === "none";
  select("#overrides").replaceChildren(...linkWarnings(status), ...(status.overrides ?? []).map((name) => element("li", name, "")));
  status.bands.forEach((level, i) => { select(`.band:nth-child(${i + 1}) .meter div`).style.width = `${100 * level}%`; });
  select("#level").classList.toggle("clipping", status.clipping);
  showGauge("#confidence", status.confidence, status.confidence.toFixed(2));
  showGauge("#level", 1 + dB / METER_RANGE_DB, status.clipping ? "CLIP" : dB > -METER_RANGE_DB ? `${Math.round(dB)} dB` : "–");
  select("#sinks").replaceChildren(...(status.sinks ?? []).map(sinkItem));
  showButtons(status);
}

function showOffline() {
  showState("offline");
  showStatus({ ...NO_STATUS, input: "waiting for entrain" });
}

// An EventSource neither retries after a refusal nor notices a network that has gone quiet.
function connect() {
  const source = new EventSource("events?status");
  const startAgain = () => { source.close(); showOffline(); connect(); };
  let watchdog = setTimeout(startAgain, GIVE_UP_MS);
  source.onerror = showOffline;
  source.addEventListener("status", (message) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(startAgain, GIVE_UP_MS);
    showStatus(JSON.parse(message.data));
  });
  source.onmessage = (message) => showEvent(JSON.parse(message.data));
}

showPhrase(0);
