import { describe, typeName } from "./checks.js";

/**
 * What a listener hears.
 * @typedef {object} Source
 * @property {AudioNode} node
 * @property {AudioContext} context
 * @property {boolean} live The sound goes on while the context is suspended.
 * @property {() => number} delay Seconds from when a sample is rendered until it sounds: negative for a live input.
 * @property {string[]} warnings
 * @property {() => boolean} ended
 * @property {() => void} close
 */

const NEEDS_HTTPS = "listen needs a browser with AudioWorklet, and a page on HTTPS or localhost; elsewhere, use createTracker";
/** These are made for speech, and take the drums for noise. They are left on, since the caller's track may also feed a call. */
const PROCESSING = /** @type {const} */ (["echoCancellation", "noiseSuppression", "autoGainControl"]);

/** @param {AudioContext} context */
function outputLatency(context) {
  // Firefox asks PulseAudio while it holds a lock that its audio thread needs, which now and then freezes the tab for good.
  return /X11.*Firefox/.test(navigator.userAgent) ? 0 : context.outputLatency ?? 0;
}

/** @param {MediaStream | AudioNode} given @returns {Source} */
export function openSource(given) {
  if (typeof AudioWorkletNode === "undefined") throw new Error(NEEDS_HTTPS);
  if (given instanceof AudioNode) return fromNode(given);
  if (typeName(given) !== "MediaStream") throw new TypeError(`the source must be a MediaStream or an AudioNode, and is ${describe(given)}`);
  if (!given.getAudioTracks().length) throw new TypeError("the MediaStream has no audio track");

  const context = new AudioContext();
  context.resume().catch(() => {}); // it fails only if the listener is closed first
  return { ...fromNode(context.createMediaStreamSource(given)), close: () => void context.close() };
}

/** @param {AudioNode} node @returns {Source} */
function fromNode(node) {
  const { context } = node;
  if (!(context instanceof AudioContext)) throw new TypeError("an OfflineAudioContext is not live; give its samples to createTracker");
  if (context.state === "closed") throw new TypeError("the node's AudioContext is closed");
  if (!node.numberOfOutputs) throw new TypeError("the node has no output to listen to; choose one that feeds it");
  if (node instanceof AudioDestinationNode) throw new TypeError("a destination cannot be listened to; choose a node that feeds it");

  const track = node instanceof MediaStreamAudioSourceNode ? node.mediaStream.getAudioTracks()[0] : undefined;
  /** @type {MediaTrackSettings & {latency?: number}} */
  const settings = track?.getSettings() ?? {};
  const { latency = 0 } = settings;
  const processing = PROCESSING.filter((name) => settings[name]);
  const cure = `ask getUserMedia for {audio: {${processing.map((name) => `${name}: false`).join(", ")}}}`;
  return {
    node,
    context,
    live: Boolean(track),
    delay: () => (track ? -latency : context.baseLatency + outputLatency(context)),
    warnings: processing.length ? [`the browser is processing this input as speech, which hides the beat; ${cure}`] : [],
    ended: () => track?.readyState === "ended",
    close() {},
  };
}
