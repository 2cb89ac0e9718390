// Connects a listener to the web monitor's face.
/* global showStatus */

/** @import { Grid, Listener } from "../entrain.js" */
/** @import { Input } from "./inputs.js" */

const STATUS_EVERY_MS = 100;
const LEVEL_FALL_DB = 30; // dB a second: slow enough for the eye to catch a peak
const CLIP_LEVEL = 0.999;
const CLIP_HOLD_MS = 2000;
const NO_SOUND_MS = 3000;
const BEHIND_SECONDS = 0.5; // by then, every beat is too late to show
const PEAK_FRAMES = 8192; // more than pass between two readings

/** @param {AudioNode} node @returns {() => {level: number, clipping: boolean, heardAt: number}} To be called for each status. */
function peakMeter(node) {
  const channels = node.connect(new ChannelSplitterNode(node.context, { numberOfOutputs: 2 }));
  const analysers = [0, 1].map((channel) => {
    const analyser = new AnalyserNode(node.context, { fftSize: PEAK_FRAMES });
    channels.connect(analyser, channel);
    return analyser;
  });
  const samples = new Float32Array(PEAK_FRAMES);
  let level = 0;
  let clippedAt = -Infinity;
  let heardAt = 0; // when a sample was last other than zero
  return () => {
    let peak = 0;
    for (const analyser of analysers) {
      analyser.getFloatTimeDomainData(samples);
      for (const sample of samples) peak = Math.max(peak, Math.abs(sample));
    }
    if (peak > 0) heardAt = performance.now();
    if (peak >= CLIP_LEVEL) clippedAt = performance.now();
    level = Math.max(Math.min(peak, 1), level * 10 ** (-LEVEL_FALL_DB / 20 * STATUS_EVERY_MS / 1000));
    return { level, clipping: performance.now() - clippedAt < CLIP_HOLD_MS, heardAt };
  };
}

/** A file may pause or fall silent, but not hold nothing at all. @param {Input} input @param {number} heardAt @param {number} startedAt */
function silenceProblem({ playback }, heardAt, startedAt) {
  const player = playback?.player;
  if (player) return !heardAt && (player.ended || 1000 * player.currentTime > NO_SOUND_MS) && "no sound so far; the file may hold no audio";
  return performance.now() - Math.max(heardAt, startedAt) > NO_SOUND_MS && "no sound at all; it may be muted";
}

/**
 * @param {{input: Input, listener?: Listener, grid?: Grid, hideTaps?: boolean}} session All but its input may change.
 * @returns {() => void} The way to stop.
 */
export function showSession(session) {
  const { input } = session;
  const readMeter = peakMeter(input.node);
  const startedAt = performance.now();
  const timer = setInterval(() => {
    const { listener, grid, hideTaps } = session;
    if (!listener) return;
    const { now, confidence, overrides, section, levels } = listener.timeline();
    const { level, clipping, heardAt } = readMeter();
    const problems = {
      input: silenceProblem(input, heardAt, startedAt) || listener.warnings[0],
      tracker: listener.now() - now > BEHIND_SECONDS && "this device is too busy to keep up",
    };
    const sinks = Object.entries(problems).flatMap(([name, problem]) => (problem ? [{ name, problem, detail: "", dropped: 0 }] : []));
    showStatus({
      input: input.name, recordingBpm: grid?.bpm, confidence, held: overrides.held, offset: overrides.nudge,
      overrides: overrides.names.filter((name) => !hideTaps || name !== "tapped"), section,
      bands: [levels.bass, levels.mid, levels.high], level, clipping, sinks,
    });
  }, STATUS_EVERY_MS);
  return () => clearInterval(timer);
}
