import { camelCase } from "./checks.js";
import { instantiate } from "./wasi.js";

/** @import { ResolvedSettings } from "./options.js" */

/**
 * An instance of cmd/entrain-wasm.
 * @typedef {object} Core
 * @property {Record<string, (...args: (number | boolean)[]) => number>} go Its exports.
 * @property {(text: string) => void} write Gives the next call its text.
 * @property {(length: number) => Uint8Array} bytes What a call has left. It holds until the next call.
 * @property {(length: number) => string} read The same, as text.
 * @property {(length: number) => void} check Throws the problem with the settings that a call has left, if any.
 * @property {(samples: Float32Array, use: (length: number) => void) => void} feed Copies samples in, a block at a time.
 */

/** @param {WebAssembly.Module} module @param {ResolvedSettings} settings @returns {Promise<Core>} */
export async function startCore(module, settings) {
  const exports = await instantiate(module);
  const memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  const go = /** @type {Core["go"]} */ (exports);
  const [samplesAddress, samplesLength] = [go.samples(), go.samplesLength()];
  const decoder = new TextDecoder();

  /** @type {Core} */
  const core = {
    go,
    write(text) {
      const encoded = new TextEncoder().encode(text);
      go.resizeText(encoded.length);
      core.bytes(encoded.length).set(encoded);
    },
    bytes(length) {
      const address = go.text(); // first, because any call can grow the memory and so replace its buffer
      return new Uint8Array(memory.buffer, address, length);
    },
    read: (length) => (length ? decoder.decode(core.bytes(length)) : ""),
    check(length) { // a problem begins with the key of a settings file
      if (length) throw new RangeError(core.read(length).replace(/^\w+/, camelCase));
    },
    feed(samples, use) {
      for (let start = 0; start < samples.length; start += samplesLength) {
        const block = samples.subarray(start, start + samplesLength);
        new Float32Array(memory.buffer, samplesAddress, block.length).set(block);
        use(block.length);
      }
    },
  };
  for (const [key, value] of Object.entries(settings.tracker)) {
    core.write(`${key}=${value}`);
    core.check(go.set());
  }
  return core;
}
