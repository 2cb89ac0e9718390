import { compileModule } from "./module.js";
import { resolveOptions } from "./options.js";
import { startTracker } from "./tracker.js";

export { listen } from "./listen.js";
export { presets } from "./options.js";

/** @type {typeof import("../entrain.js").createTracker} */
export async function createTracker(options) {
  const resolved = resolveOptions(options);
  return startTracker(await compileModule(), resolved);
}
