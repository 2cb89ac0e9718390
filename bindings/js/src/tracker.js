import { whole } from "./checks.js";
import { makeControls } from "./controls.js";
import { startCore } from "./core.js";
import { toFloat32, watchScale } from "./samples.js";
import { makeTimeline } from "./timeline.js";

/** @import { Tracker, TrackerEvent } from "../entrain.js" */
/** @import { ResolvedOptions } from "./options.js" */

/** @param {WebAssembly.Module} module @param {ResolvedOptions} options @returns {Promise<Tracker>} */
export async function startTracker(module, options) {
  const { go, write, read, check, feed } = await startCore(module, options);
  check(go.startTracker(options.rate, options.channels, options.lead, options.events.includes("section"), options.events.includes("levels")));
  const checkScale = watchScale((problem) => console.warn(`entrain: ${problem}`));

  /** @param {number} length @returns {TrackerEvent[]} */
  function readEvents(length) {
    /** @type {TrackerEvent[]} */
    const events = length ? JSON.parse(read(length)) : [];
    return events.filter((event) => options.events.includes(event.type));
  }

  const timeline = () => makeTimeline(JSON.parse(read(go.timeline())));
  return {
    process(interleaved) {
      const samples = toFloat32(interleaved);
      checkScale(samples);
      /** @type {TrackerEvent[]} */
      const events = [];
      feed(samples, (length) => events.push(...readEvents(go.process(length))));
      return events;
    },
    skip(frames) {
      if (whole("the count of lost frames", frames) < 0) throw new RangeError(`the count of lost frames, ${frames}, is negative`);
      return readEvents(go.skip(frames));
    },
    disconnect: () => readEvents(go.disconnect()),
    timeline,
    ...makeControls({
      command(name, value, at) {
        write(name);
        return read(go.command(value !== undefined, value ?? 0, at)) || undefined;
      },
      expectSong: (bpm, beatsPerBar) => read(go.expectSong(bpm, beatsPerBar)) || undefined,
    }, () => timeline().now),
  };
}
