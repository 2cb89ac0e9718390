// One input, with the tracker that hears it.
/* global showEvent, showState */
import { listen } from "../src/index.js";
import { carryCorrections, correctsTheBeat } from "./corrections.js";
import { showSession } from "./face.js";
import { showRecording } from "./recording.js";

/** @import { Grid, GridStretch, Listener, Settings } from "../entrain.js" */
/** @import { Input } from "./inputs.js" */

export class Session {
  /** @type {Listener | undefined} */
  listener;
  /** @type {Grid | undefined} */
  grid;
  /** The taps that carried the corrections over were not the user's. */
  hideTaps = false;
  /** What was asked for last. A tracker that starts for anything else is too late. @type {Settings | undefined} */
  #settings;
  /** @type {GridStretch | undefined} */
  #expected;
  #stopShowing;
  #stopRecording = () => {};

  /** @param {AudioContext} context @param {Input} input */
  constructor(context, input) {
    this.context = context;
    this.input = input;
    this.#stopShowing = showSession(this);
    input.playback?.player.addEventListener("timeupdate", () => this.#followGrid());
  }

  /** Starts a tracker in place of the last, with its corrections. @param {Settings} settings */
  async track(settings) {
    this.#settings = settings;
    const listener = await listen(this.input.node, settings);
    const old = this.listener;
    if (old && this.#settings === settings) await carryCorrections(old, listener);
    if (this.#settings !== settings) return listener.close();
    this.hideTaps ||= Boolean(old && !old.timeline().overrides.tapped);
    old?.close();
    this.listener = listener;
    this.#expected = undefined;
    showState(listener.timeline().state);
    for (const type of /** @type {const} */ (["beat", "tempo", "state"])) listener.on(type, showEvent);

    if (!this.input.playback) return;
    this.#stopRecording();
    this.grid = undefined;
    this.#stopRecording = showRecording(this.input.playback, settings, (grid) => { this.grid = grid; });
  }

  /** Tells the tracker what hindsight has found for the part that is playing, unless the user has told it otherwise. */
  #followGrid() {
    const now = this.input.playback?.player.currentTime ?? 0;
    const stretch = this.grid?.stretches.find(({ end }) => end >= now);
    if (!this.listener || !stretch || stretch === this.#expected || correctsTheBeat(this.listener.timeline().overrides)) return;
    this.#expected = stretch;
    this.listener.expectSong(stretch.bpm, this.grid?.beats[stretch.first_beat].beats_per_bar);
  }

  /** @param {string} name @param {number | undefined} value @param {number} pressedAt On the clock of performance.now(). */
  command(name, value, pressedAt) {
    if (name === "tap" || name === "bpm") this.hideTaps = false;
    return this.listener?.command(name, value, this.listener.now() - (performance.now() - pressedAt) / 1000);
  }

  close() {
    this.#settings = undefined;
    this.listener?.close();
    this.#stopShowing();
    this.#stopRecording();
    this.input.close();
    this.context.close();
  }
}
