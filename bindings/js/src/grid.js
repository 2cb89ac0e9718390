import { gridFormats } from "generated:settings";
import { oneOf } from "./checks.js";
import { startCore } from "./core.js";
import { watchScale } from "./samples.js";

/** @import { Grid } from "../entrain.js" */
/** @import { ResolvedSettings } from "./options.js" */

/**
 * @param {WebAssembly.Module} module
 * @param {ResolvedSettings & {rate: number, channels: number}} options
 * @param {Iterable<Float32Array>} blocks
 * @returns {Promise<Grid>}
 */
export async function findGrid(module, options, blocks) {
  const { go, write, bytes, read, check, feed } = await startCore(module, options);
  check(go.startGrid(options.rate, options.channels));
  const checkScale = watchScale((problem) => { throw new RangeError(problem); });
  for (const block of blocks) {
    checkScale(block);
    feed(block, go.analyze);
  }
  const reason = read(go.finishGrid());
  if (reason) throw new Error(reason);

  /** @type {Grid["export"]} */
  function exportAs(format, path = "") {
    write(`${oneOf("format", format, Object.keys(gridFormats))}=${path}`);
    const length = go.exportGrid();
    if (length < 0) throw new Error(read(-length));
    return bytes(length).slice();
  }
  const fields = JSON.parse(new TextDecoder().decode(exportAs("json")));
  delete fields.file;
  return Object.defineProperty(fields, "export", { value: exportAs }); // not enumerable, so a grid can be stored or posted
}
