import { describe, typeName } from "./checks.js";

/** @import { Samples } from "../entrain.js" */

/** @type {Record<string, number | undefined>} */
const FULL_SCALES = { Float32Array: 1, Float64Array: 1, Array: 1, Int16Array: 2 ** 15, Int32Array: 2 ** 31 };

/** No mix that is merely too loud stays above this. */
const UNSCALED_ABOVE = 4;
/** So many samples are judged together, so that a glitch in a short block is not. */
const SCALE_WINDOW = 1000;
/** One sample in so many is looked at. It is prime, to visit every channel. */
const SCALE_STRIDE = 13;

/** @param {Samples} samples @returns {Float32Array} The same array, if it is one already. */
export function toFloat32(samples) {
  if (samples instanceof Float32Array) return samples;
  const type = typeName(samples);
  const fullScale = FULL_SCALES[type];
  if (type === "Uint8Array" || type === "ArrayBuffer") {
    throw new TypeError("bytes do not say how they encode samples; view them as an Int16Array or a Float32Array");
  }
  if (type === "AudioBuffer" || type === "Array" && typeof samples[0] === "object") {
    throw new TypeError("samples must be in one flat array; interleave the channels, or track one of them");
  }
  if (!fullScale) throw new TypeError(`samples must be one of ${Object.keys(FULL_SCALES).join(", ")}, and are ${describe(samples)}`);

  const floats = new Float32Array(samples.length);
  for (let i = 0; i < floats.length; i++) {
    if (typeof samples[i] !== "number") throw new TypeError(`sample ${i} must be a number, and is ${describe(samples[i])}`);
    floats[i] = samples[i] / fullScale;
  }
  return floats;
}

/**
 * Spots integers that were cast to float and not divided, however much silence comes first.
 * @param {(problem: string) => void} report It is called once at most.
 * @returns {(samples: Float32Array) => void} To be called with each block.
 */
export function watchScale(report) {
  let [sounding, over, reported] = [0, 0, false];
  return (samples) => {
    for (let i = 0; i < samples.length && !reported; i += SCALE_STRIDE) {
      if (Math.abs(samples[i]) > UNSCALED_ABOVE) over++;
      if (samples[i] === 0 || ++sounding < SCALE_WINDOW) continue;
      reported = 2 * over > sounding;
      sounding = over = 0;
      if (reported) report("float samples are far outside -1 to 1 and are clipped; divide them by full scale, or pass the Int16Array or Int32Array");
    }
  };
}
