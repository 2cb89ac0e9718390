"use strict";
const FLASH_MS = 160;
const METER_RANGE_DB = 60;
const BARS_PER_PHRASE = 8;
const GIVE_UP_MS = 3000; // a status comes ten times a second, so this much quiet is a dead link

const byId = (id) => document.getElementById(id);
const calm = matchMedia("(prefers-reduced-motion: reduce)");
const query = new URLSearchParams(location.search);
document.documentElement.classList.toggle("overlay", query.has("overlay"));

/** @param {string} tag @param {string} text @param {string} className */
function element(tag, text, className) {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** @param {string} state */
function showState(state) {
  document.body.dataset.state = byId("state").textContent = state;
  if (state !== "locked" && state !== "coasting") {
    byId("bpm").textContent = "–";
    byId("bar").replaceChildren(element("div", "", ""));
    showPhrase(0);
  }
}

/** @param {number} bar The place in the phrase, or 0 while unknown. */
function showPhrase(bar) {
  const cell = (place) => element("div", bar ? String(place) : "\u00a0", place === bar ? "now" : place < bar ? "past" : "");
  byId("phrase").replaceChildren(...Array.from({ length: BARS_PER_PHRASE }, (_, i) => cell(i + 1)));
  byId("phrase").title = bar ? `Bar ${bar} of the phrase` : "No phrase yet";
}

/** @param {{bpm: number}} event */
function showTempo(event) {
  byId("bpm").textContent = event.bpm.toFixed(1);
}

/** @param {{n: number, bpm: number, beat_in_bar?: number, beats_per_bar?: number, bar_in_phrase?: number}} beat */
function showBeat(beat) {
  showTempo(beat);
  showPhrase(beat.bar_in_phrase || 0);
  const lamps = beat.beats_per_bar
    ? Array.from({ length: beat.beats_per_bar }, (_, i) => element("div", String(i + 1), i + 1 === beat.beat_in_bar ? "now" : ""))
    : [element("div", "", "")];
  byId("bar").replaceChildren(...lamps);
  byId("bar").dataset.n = beat.n;
  if (!calm.matches) {
    lamps[(beat.beat_in_bar || 1) - 1].animate([{ backgroundColor: "#fff", offset: 0 }], { duration: FLASH_MS, easing: "ease-in" });
  }
}

/** @param {string} id @param {number} share @param {string} text */
function showGauge(id, share, text) {
  byId(id).querySelector(".meter div").style.width = `${100 * Math.max(0, share)}%`;
  byId(id).lastElementChild.textContent = text;
}

/** @param {{name: string, detail: string, problem: string, dropped: number}} sink */
function sinkItem(sink) {
  const notes = [sink.detail, sink.dropped && `${sink.dropped} dropped`].filter(Boolean);
  const text = sink.name + (sink.problem && `: ${sink.problem}`) + (notes.length ? ` (${notes.join(", ")})` : "");
  return element("li", text, sink.problem && "down");
}

/**
 * @param {{input: string, confidence: number, held: boolean, overrides: ?string[], section: string, bands: number[],
 *   level: number, clipping: boolean, sinks: ?Array}} status
 */
function showStatus(status) {
  const dB = 20 * Math.log10(status.level);
  byId("input").textContent = status.input;
  byId("section").textContent = byId("section").dataset.section = status.section;
  byId("section").hidden = status.section === "none";
  byId("overrides").replaceChildren(...(status.overrides || []).map((name) => element("li", name, "")));
  document.querySelector("[data-command=hold]").setAttribute("aria-pressed", status.held);
  byId("bands").querySelectorAll(".meter div").forEach((meter, i) => { meter.style.width = `${100 * status.bands[i]}%`; });
  byId("level").classList.toggle("clipping", status.clipping);
  showGauge("confidence", status.confidence, status.confidence.toFixed(2));
  showGauge("level", 1 + dB / METER_RANGE_DB, status.clipping ? "CLIP" : dB > -METER_RANGE_DB ? `${Math.round(dB)} dB` : "–");
  byId("sinks").replaceChildren(...(status.sinks || []).map(sinkItem));
}

function showOffline() {
  showState("offline");
  showStatus({ input: "waiting for entrain", confidence: 0, held: false, section: "none", bands: [0, 0, 0], level: 0, clipping: false, sinks: [] });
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
  source.onmessage = (message) => {
    const event = JSON.parse(message.data);
    if (event.type === "beat") showBeat(event);
    if (event.type === "tempo") showTempo(event);
    if (event.type === "state") showState(event.state);
  };
}
showPhrase(0);
connect();
