/** @import { Timeline } from "../entrain.js" */
/** @typedef {Omit<Timeline, "beatAt" | "timeOf">} TimelineFields */

/**
 * The methods are not enumerable, so a timeline can still be posted to another thread.
 * @param {TimelineFields} fields
 * @returns {Timeline}
 */
export function makeTimeline(fields) {
  const { nextN, nextT, period } = fields;
  return /** @type {Timeline} */ (Object.defineProperties({ ...fields }, {
    beatAt: { value: (/** @type {number} */ t) => (period > 0 ? nextN + (t - nextT) / period : 0) },
    timeOf: { value: (/** @type {number} */ beat) => nextT + (beat - nextN) * period },
  }));
}
