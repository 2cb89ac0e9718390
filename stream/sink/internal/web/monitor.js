"use strict";
// The monitor's face. The page that bindings/js builds has it too, and feeds it from a tracker of its own.
/* exported showEvent, showObstacle, showStatus, NO_STATUS */

/**
 * @typedef {{n: number, bpm: number, beat_in_bar?: number, beats_per_bar?: number, bar_in_phrase?: number}} Beat
 * @typedef {({type: "beat"} & Beat) | {type: "tempo", bpm: number} | {type: "state", state: string}} ShownEvent
 * @typedef {{name: string, detail: string, problem: string, warning?: boolean, dropped: number}} Health
 */

/**
 * What is shown besides the events.
 * @typedef {object} Status
 * @property {string} input
 * @property {string} [song] The set list's.
 * @property {number} [recordingBpm] The tempo of a whole file, which is shown while there is no beat.
 * @property {number} confidence
 * @property {boolean} held
 * @property {number} offset Seconds by which the beats are moved later.
 * @property {?boolean} [link] Whether a Link session is being led.
 * @property {string[]} [commands] Those that have a meaning in this run. It is left out while unknown.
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
const SIGNAL_HOLD_MS = 2000; // outlasts a pause in speech
// Two thresholds keep a confidence near one half from making the page flicker.
const UNSURE_BELOW = 0.45;
const SURE_ABOVE = 0.55;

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

/** @param {string} selector @param {string} text Empty hides it. */
function showText(selector, text) {
  if (select(selector).textContent !== text) select(selector).textContent = text; // a screen reader repeats each change
  select(selector).hidden = !text;
}

/** @param {string} text What the user must put right, or nothing. */
function showObstacle(text) {
  showText("#obstacle", text);
}

/** What the state's word and the tempo are drawn from. */
const headline = { state: "offline", bpm: 0, recordingBpm: 0, unsure: false, signalAt: -Infinity };

function stateWord() {
  if (headline.state === "silent") return performance.now() - headline.signalAt < SIGNAL_HOLD_MS ? "no beat" : "no signal";
  return headline.state === "locked" && headline.unsure ? "unsure" : headline.state;
}

function showHeadline() {
  const { state, bpm, recordingBpm } = headline;
  document.body.dataset.state = state;
  document.body.classList.toggle("unsure", stateWord() === "unsure");
  showText("#state", stateWord());
  showText("#bpm", bpm || recordingBpm ? (bpm || recordingBpm).toFixed(1) : "–");
  showText("#unit", recordingBpm && !bpm ? "BPM, whole recording" : "BPM");
}

/** @param {string} state */
function showState(state) {
  headline.state = state;
  if (state !== "locked" && state !== "coasting") {
    headline.bpm = 0;
    showBar(0, 0);
    showPhrase(0);
  }
  showHeadline();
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
  if (event.type === "state") showState(event.state);
  if (event.type === "beat") showBeat(event);
  if (event.type === "beat" || event.type === "tempo") {
    headline.bpm = event.bpm;
    showHeadline();
  }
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
  return element("li", text, sink.problem ? "down" : sink.warning ? "warning" : "");
}

/** The rows can be out of sight, so the header names those that are down. @param {Health[]} sinks */
function showHealth(sinks) {
  const down = sinks.filter((sink) => sink.problem);
  const kinds = new Set(down.map((sink) => sink.name.split(" ")[0]));
  showText("#trouble", down.length > 1 ? `${down.length} down: ${[...kinds].join(", ")}` : down.length ? `${[...kinds]}: ${down[0].problem}` : "");
  select("#sinks").replaceChildren(...sinks.map(sinkItem));
}

/** A path's folder is kept apart, so that it is cut short before the file's name is. @param {string} name */
function showInput(name) {
  const folder = name.match(name.includes("/") ? /^.*\// : /^.*\\/)?.[0] ?? "";
  showText("#input :first-child", folder);
  showText("#input :last-child", name.slice(folder.length));
  select("#input").title = name;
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
  select("[data-command=link]").setAttribute("aria-pressed", String(status.link === true));
  select("[data-command=link] small").textContent = status.link ? "on" : "off";
  if (!status.commands) return; // the buttons stay where they are while the page is offline
  for (const button of select("#controls").querySelectorAll("button")) {
    button.hidden = "optional" in button.dataset && !status.commands.includes(button.dataset.command ?? "");
  }
}

/** @param {Status} status */
function showStatus(status) {
  const dB = 20 * Math.log10(status.level);
  if (dB > -METER_RANGE_DB) headline.signalAt = performance.now();
  headline.unsure = status.confidence < (headline.unsure ? SURE_ABOVE : UNSURE_BELOW);
  headline.recordingBpm = status.recordingBpm ?? 0;
  showHeadline();
  showInput(status.input);
  showText("#song", status.song ?? "");
  select("#section").textContent = select("#section").dataset.section = status.section;
  select("#section").hidden = status.section === "none";
  select("#overrides").replaceChildren(...linkWarnings(status), ...(status.overrides ?? []).map((name) => element("li", name, "")));
  status.bands.forEach((level, i) => { select(`.band:nth-child(${i + 1}) .meter div`).style.width = `${100 * level}%`; });
  select("#level").classList.toggle("clipping", status.clipping);
  showGauge("#confidence", status.confidence, status.confidence.toFixed(2));
  showGauge("#level", 1 + dB / METER_RANGE_DB, status.clipping ? "CLIP" : dB > -METER_RANGE_DB ? `${Math.round(dB)} dB` : "–");
  showHealth(status.sinks ?? []);
  showButtons(status);
}

showPhrase(0);
