import { whole } from "./checks.js";
import { findGrid } from "./grid.js";
import { compileModule } from "./module.js";
import { resolveOptions, resolveSettings } from "./options.js";
import { toFloat32 } from "./samples.js";
import { startTracker } from "./tracker.js";

export { listen } from "./listen.js";
export { presets } from "./options.js";

/** @type {typeof import("../entrain.js").createTracker} */
export async function createTracker(options) {
  const resolved = resolveOptions(options);
  return startTracker(await compileModule(), resolved);
}

/** @type {typeof import("../entrain.js").grid} */
export async function grid(samples, rate, options = {}) {
  const resolved = { ...resolveSettings(options, ["channels"]), rate: whole("rate", rate), channels: whole("channels", options.channels ?? 1) };
  return findGrid(await compileModule(), resolved, [toFloat32(samples)]);
}
