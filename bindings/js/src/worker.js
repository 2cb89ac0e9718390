// Runs the tracker, off the main thread and the audio thread.
import { startTracker } from "./tracker.js";

/** @import { Tracker, TrackerEvent } from "../entrain.js" */
/** @import { Command, Report, Start } from "./protocol.js" */

/** @param {Tracker} tracker */
function serve(tracker) {
  /** @type {MessagePort | undefined} */
  let capture;

  /** @param {TrackerEvent[]} events @param {boolean} heard */
  const report = (events, heard) => postMessage(/** @satisfies {Report} */ ({ events, timeline: tracker.timeline(), heard }));

  onmessage = (/** @type {MessageEvent<Command>} */ { data: { name, value } }) => {
    if (name === "capture") {
      capture = /** @type {MessagePort} */ (value);
      capture.onmessage = (block) => report(tracker.process(block.data), true);
    } else if (name === "close") {
      capture?.postMessage("stop");
      close();
    } else {
      if (name === "disconnect" && capture) capture.onmessage = () => {}; // the worklet goes on, with silence
      report(tracker[name](/** @type {never} */ (value)) ?? [], false);
    }
  };
  report([], false);
}

onmessage = (/** @type {MessageEvent<Start>} */ { data }) => {
  startTracker(data.module, data.options).then(serve, (error) => postMessage(error));
};
