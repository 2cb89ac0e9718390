// Runs the tracker, off the main thread and the audio thread.
import { startTracker } from "./tracker.js";

/** @import { Tracker, TrackerEvent } from "../entrain.js" */
/** @import { Block, Command, Report, Start } from "./protocol.js" */

/** @param {Tracker} tracker */
function serve(tracker) {
  /** @type {MessagePort | undefined} */
  let capture;

  /** @param {TrackerEvent[]} events @param {number} [contextTime] */
  const report = (events, contextTime) => postMessage(/** @satisfies {Report} */ ({ events, timeline: tracker.timeline(), contextTime }));

  onmessage = (/** @type {MessageEvent<Command>} */ { data: { name, value } }) => {
    if (name === "capture") {
      capture = /** @type {MessagePort} */ (value);
      capture.onmessage = (/** @type {MessageEvent<Block>} */ { data }) => report(tracker.process(data.samples), data.contextTime);
    } else if (name === "close") {
      capture?.postMessage("stop");
      close();
    } else {
      if (name === "disconnect" && capture) capture.onmessage = () => {}; // the worklet goes on, with silence
      report(tracker[name](/** @type {never} */ (value)) ?? []);
    }
  };
  report([]);
}

onmessage = (/** @type {MessageEvent<Start>} */ { data }) => {
  startTracker(data.module, data.options).then(serve, (error) => postMessage(error));
};
