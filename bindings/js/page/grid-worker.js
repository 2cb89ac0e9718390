// Finds a file's grid off the main thread, then answers each request for an export.
import { findGrid } from "../src/grid.js";

const BLOCK_FRAMES = 1 << 13;

/** @param {Float32Array[]} channels */
function* interleave(channels) {
  for (let start = 0; start < channels[0].length; start += BLOCK_FRAMES) {
    const block = new Float32Array(channels.length * Math.min(BLOCK_FRAMES, channels[0].length - start));
    for (let i = 0; i < block.length; i++) block[i] = channels[i % channels.length][start + Math.floor(i / channels.length)];
    yield block;
  }
}

onmessage = async ({ data: { module, options, channels } }) => {
  try {
    const grid = await findGrid(module, options, interleave(channels));
    onmessage = ({ data: { format, path } }) => postMessage({ format, content: grid.export(format, path) });
    postMessage({ grid });
  } catch (error) {
    postMessage({ problem: /** @type {Error} */ (error).message });
  }
};
