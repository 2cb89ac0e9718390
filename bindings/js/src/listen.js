import { maxLead } from "generated:settings";
import captureScript from "script:src/capture.js";
import workerScript from "script:src/worker.js";
import { InputClock } from "./clock.js";
import { makeControls } from "./controls.js";
import { Dispatcher } from "./dispatcher.js";
import { EVENT_TYPES } from "./events.js";
import { compileModule } from "./module.js";
import { resolveSettings } from "./options.js";
import { CHANNELS, PROCESSOR_NAME } from "./protocol.js";
import { openSource } from "./source.js";
import { makeTimeline } from "./timeline.js";

/** @import { Listener } from "../entrain.js" */
/** @import { Call, Report, Start } from "./protocol.js" */
/** @import { Source } from "./source.js" */

const CLOSED = "the listener is closed";

/** @type {typeof import("../entrain.js").listen} */
export async function listen(given, settings = {}) {
  const resolved = resolveSettings(settings, ["lead"]);
  const source = openSource(given);
  for (const warning of source.warnings) console.warn(`entrain: ${warning}`);
  /** @type {Worker | undefined} */
  let worker;
  try {
    const [module] = await Promise.all([compileModule(), loadWorklet(source.context)]);
    const lead = Math.min(maxLead, resolved.lead + Math.max(0, -source.delay())); // a slow input needs earlier predictions
    const options = { ...resolved, lead, rate: Math.round(source.context.sampleRate), channels: CHANNELS, events: EVENT_TYPES };
    worker = new Worker(blobURL(workerScript));
    const first = await startWorker(worker, { module, options });
    return connect(source, worker, first, resolved.lead);
  } catch (error) {
    worker?.terminate();
    source.close();
    throw error;
  }
}

/** @type {Map<string, string>} */
const blobURLs = new Map();

/** A script from a blob needs no help from a bundler, and runs even if this module is from another origin. @param {string} script */
export function blobURL(script) {
  const url = blobURLs.get(script) ?? URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  blobURLs.set(script, url);
  return url;
}

/** @param {AudioContext} context */
async function loadWorklet(context) {
  // A page that was opened from a file may load no worklet from a blob.
  const url = location.protocol === "file:" ? `data:text/javascript,${encodeURIComponent(captureScript)}` : blobURL(captureScript);
  await context.audioWorklet.addModule(url).catch((cause) => {
    throw new Error("the worklet did not load; a Content-Security-Policy must allow blob: scripts", { cause });
  });
}

/** @param {Worker} worker @param {Start} start @returns {Promise<Report>} */
function startWorker(worker, start) {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => (data instanceof Error ? reject(data) : resolve(data));
    worker.onerror = () => reject(new Error("the worker did not load; a Content-Security-Policy must allow blob: workers"));
    worker.postMessage(start);
  });
}

/**
 * @param {Source} source
 * @param {Worker} worker
 * @param {Report} first
 * @param {number} lead
 * @returns {Listener}
 */
function connect(source, worker, first, lead) {
  const { context } = source;
  // It is made last, because it posts blocks from the moment that it exists.
  const capture = new AudioWorkletNode(context, PROCESSOR_NAME, { channelCount: CHANNELS, channelCountMode: "clamped-max", outputChannelCount: [1] });
  const clock = new InputClock();
  let timeline = first.timeline;
  let closed = false;
  /** @type {number | undefined} */
  let pausedAt;

  // While no audio flows, the input's time stands at what was last heard.
  const origin = () => (clock.origin === undefined ? performance.now() - 1000 * timeline.now : clock.origin + 1000 * source.delay());
  const now = () => (performance.now() - origin()) / 1000;
  const dispatcher = new Dispatcher((t) => origin() + 1000 * t, lead);
  /** The worker answers calls in order. @type {((answer: string | undefined) => void)[]} */
  const unanswered = [];
  /** @param {Call["name"]} name @param {...unknown} args @returns {Promise<string | undefined>} */
  const send = (name, ...args) => new Promise((resolve) => {
    if (closed) return resolve(CLOSED);
    unanswered.push(resolve);
    worker.postMessage({ name, args });
  });

  function followContext() {
    if (context.state !== "running") {
      pausedAt ??= performance.now();
      clock.reset();
    } else if (pausedAt !== undefined) {
      if (source.live) send("skip", Math.round(context.sampleRate * (performance.now() - pausedAt) / 1000));
      pausedAt = undefined;
    }
  }

  context.addEventListener("statechange", followContext);
  worker.onmessage = (/** @type {MessageEvent<Report>} */ { data }) => {
    timeline = data.timeline;
    if (data.contextTime !== undefined) {
      const backlog = context.currentTime - data.contextTime;
      if (context.state === "running") clock.observe(timeline.now + backlog, performance.now());
      if (source.ended()) send("disconnect"); // a track that is stopped fires no event
    } else {
      unanswered.shift()?.(data.answer);
    }
    dispatcher.add(data.events);
  };
  worker.postMessage({ name: "capture", args: [capture.port] }, [capture.port]);
  source.node.connect(capture).connect(context.destination); // its output is silent, and keeps it running

  return {
    on: (type, handler) => dispatcher.on(type, handler),
    now,
    timeline: () => makeTimeline(timeline),
    warnings: source.warnings,
    ...makeControls({ command: (...args) => send("command", ...args), expectSong: (...args) => send("expectSong", ...args) }, now),
    close() {
      if (closed) return;
      send("close");
      closed = true;
      worker.onmessage = null;
      for (const answer of unanswered) answer(CLOSED);
      dispatcher.close();
      context.removeEventListener("statechange", followContext);
      capture.disconnect();
      try {
        source.node.disconnect(capture);
      } catch {
        // The caller has disconnected the node already.
      }
      source.close();
    },
  };
}
