// What the three threads of a listener agree on. Samples go from the worklet straight to the worker,
// so a busy page delays events but loses no audio.

export const PROCESSOR_NAME = "entrain-capture";
export const CHANNELS = 2;
export const BLOCK_FRAMES = 512;
/** What Web Audio renders at a time, unless a context asks for another size. */
export const QUANTUM_FRAMES = 128;

/**
 * The worklet's message to the worker. Its time is the AudioContext's, at the block's end.
 * @typedef {{samples: Float32Array, contextTime: number}} Block
 */

/**
 * The page's first message to the worker.
 * @typedef {{module: WebAssembly.Module, options: import("./options.js").ResolvedOptions}} Start
 */

/**
 * Each later one. "capture" brings the worklet's port.
 * @typedef {{name: "command" | "expectSong" | "skip" | "disconnect" | "capture" | "close", args: any[]}} Call
 */

/**
 * The worker's message once it has started, and after each block and each call of the tracker.
 * @typedef {object} Report
 * @property {import("../entrain.js").TrackerEvent[]} events
 * @property {import("./timeline.js").TimelineFields} timeline
 * @property {number} [contextTime] That of the block, if it follows one.
 * @property {string} [answer] Why a command had no effect.
 */
