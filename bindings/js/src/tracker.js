import { whole } from "./checks.js";
import { makeControls } from "./controls.js";
import { toFloat32 } from "./samples.js";
import { makeTimeline } from "./timeline.js";
import { instantiate } from "./wasi.js";

/** @import { Tracker, TrackerEvent } from "../entrain.js" */
/** @import { ResolvedOptions } from "./options.js" */

/**
 * Wraps a new instance of cmd/entrain-wasm.
 * @param {WebAssembly.Module} module
 * @param {ResolvedOptions} options
 * @returns {Promise<Tracker>}
 */
export async function startTracker(module, options) {
  const exports = await instantiate(module);
  const memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  const go = /** @type {Record<string, (...args: (number | boolean | undefined)[]) => number>} */ (exports);
  const [samplesAddress, samplesLength] = [go.samples(), go.samplesLength()];
  const decoder = new TextDecoder();

  /** @param {number} length @returns {Uint8Array} */
  function textBytes(length) {
    const address = go.text(); // first, because any call can grow the memory and so replace its buffer
    return new Uint8Array(memory.buffer, address, length);
  }

  /** @param {number} length @returns {TrackerEvent[]} */
  function readEvents(length) {
    if (!length) return [];
    /** @type {TrackerEvent[]} */
    const events = JSON.parse(decoder.decode(textBytes(length)));
    return events.filter((event) => options.events.includes(event.type));
  }

  const novelty = new TextEncoder().encode(options.novelty);
  go.resizeText(novelty.length);
  textBytes(novelty.length).set(novelty);
  const problemLength = go.start(
    options.rate, options.channels, options.minBpm, options.maxBpm, options.startBpm, options.agility, options.sensitivity,
    options.beatsPerBar, options.lead, options.classic, options.events.includes("section"), options.events.includes("levels"),
  );
  if (problemLength) { // it begins with the key of a settings file
    const problem = decoder.decode(textBytes(problemLength));
    throw new RangeError(problem.replace(/^\w+/, (key) => key.replace(/_(\w)/g, (_, letter) => letter.toUpperCase())));
  }

  const timeline = () => makeTimeline(JSON.parse(decoder.decode(textBytes(go.timeline()))));
  return {
    process(interleaved) {
      const samples = toFloat32(interleaved);
      const events = [];
      for (let start = 0; start < samples.length; start += samplesLength) {
        const block = samples.subarray(start, start + samplesLength);
        new Float32Array(memory.buffer, samplesAddress, block.length).set(block);
        events.push(...readEvents(go.process(block.length)));
      }
      return events;
    },
    skip(frames) {
      if (whole("the count of lost frames", frames) < 0) throw new RangeError(`the count of lost frames, ${frames}, is negative`);
      return readEvents(go.skip(frames));
    },
    disconnect: () => readEvents(go.disconnect()),
    timeline,
    ...makeControls((name, value) => void go[name](value), () => timeline().now),
  };
}
