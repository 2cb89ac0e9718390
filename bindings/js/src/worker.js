// Runs the tracker, off the main thread and the audio thread.
import { startTracker } from "./tracker.js";

/** @import { Tracker } from "../entrain.js" */
/** @import { Block, Call, Report, Start } from "./protocol.js" */

/** @param {Tracker} tracker */
function serve(tracker) {
  /** @type {MessagePort | undefined} */
  let capture;

  /** @param {Omit<Report, "timeline">} news */
  const report = (news) => postMessage(/** @satisfies {Report} */ ({ ...news, timeline: tracker.timeline() }));

  onmessage = (/** @type {MessageEvent<Call>} */ { data: { name, args } }) => {
    if (name === "capture") {
      capture = /** @type {MessagePort} */ (args[0]);
      capture.onmessage = (/** @type {MessageEvent<Block>} */ { data }) => report({ events: tracker.process(data.samples), contextTime: data.contextTime });
    } else if (name === "close") {
      capture?.postMessage("stop");
      close();
    } else {
      if (name === "disconnect" && capture) capture.onmessage = () => {}; // the worklet goes on, with silence
      const result = Reflect.apply(tracker[name], tracker, args);
      report(Array.isArray(result) ? { events: result } : { events: [], answer: result });
    }
  };
  report({ events: [] });
}

onmessage = (/** @type {MessageEvent<Start>} */ { data }) => {
  startTracker(data.module, data.options).then(serve, (error) => postMessage(error));
};
