// The page that needs no installing: the web monitor, with a dialog to choose what it hears.
/* global NO_STATUS, select, showState, showStatus, startControls */
import { maxBeatsPerBar, minBeatsPerBar } from "generated:settings";
import { listen, presets } from "../src/index.js";
import { COMMANDS, showListener } from "./face.js";
import { listDevices, openDevice, openFile } from "./inputs.js";

/** @import { Listener } from "../entrain.js" */
/** @import { Input } from "./inputs.js" */

/**
 * One input, from when it is asked for. What an earlier session is still waiting for is closed when it arrives.
 * @typedef {{context: AudioContext, input?: Input, listener?: Listener, stopShowing?: () => void}} Session
 */

const dialog = /** @type {HTMLDialogElement} */ (select("#sources"));
const fileChoice = /** @type {HTMLInputElement} */ (select("#file"));
const [deviceChoice, presetChoice, beatsChoice] = /** @type {HTMLSelectElement[]} */ (["#device", "#preset", "#beats"].map(select));

/** @type {Session | undefined} */
let session;

/** @param {string} problem Empty if all is well. */
function showDialog(problem) {
  select("#problem").textContent = problem;
  select("#problem").hidden = !problem;
  if (!dialog.open) dialog.showModal();
}

/** @returns {string} Why the page cannot work here, or nothing. */
function obstacle() {
  if (!isSecureContext) {
    return "Browsers let a page track audio only over HTTPS. Open this one at an https:// address, on localhost, or as a file.";
  }
  const needed = ["WebAssembly", "AudioWorkletNode", "DecompressionStream"];
  return needed.every((name) => name in window) ? "" : "This browser is too old, or has WebAssembly turned off. Update it, or try another.";
}

/** @param {Session} current */
function stopListener(current) {
  current.listener?.close();
  current.stopShowing?.();
}

/** @param {string} state */
function stop(state) {
  if (session) {
    stopListener(session);
    session.input?.close();
    session.context.close();
  }
  session = undefined;
  select("#player").replaceChildren();
  select("#running").hidden = true;
  showState(state);
  showStatus(NO_STATUS);
}

/** Starts a tracker with the chosen settings, in place of the last. @param {Session} current */
async function track(current) {
  const { input } = current;
  if (!input) return;
  const listener = await listen(input.node, { preset: presetChoice.value, beatsPerBar: Number(beatsChoice.value) });
  if (session !== current) return listener.close();
  stopListener(current);
  Object.assign(current, { listener, stopShowing: showListener(listener, input) });
}

/** @param {Session} current @param {unknown} problem @param {string} state */
function fail(current, problem, state = "stopped") {
  if (session !== current) return;
  stop(state);
  showDialog(problem instanceof Error ? problem.message : String(problem));
}

/** @param {(context: AudioContext) => Promise<Input>} open */
async function start(open) {
  if (obstacle()) return showDialog(obstacle());
  stop("starting");
  showDialog("");
  /** @type {Session} */
  const current = (session = { context: new AudioContext() }); // made here, while the user's gesture lasts
  try {
    const input = await open(current.context);
    if (session !== current) return input.close();
    current.input = input;
    input.lost.then((why) => fail(current, why, "disconnected"));
    await Promise.all([track(current), showDevices()]);
    if (session === current) await run(current.context, input);
  } catch (error) {
    fail(current, error);
  }
}

/** @param {AudioContext} context @param {Input} input */
async function run(context, { player }) {
  select("#player").replaceChildren(...(player ? [player] : []));
  select("#running").hidden = false;
  dialog.close();
  // A phone suspends the audio for a call, and may wait for a touch before it goes on.
  context.onstatechange = () => {
    if (context.state === "running") select("#problem").hidden = true;
    else if (context.state !== "closed") showDialog("The browser has paused the audio. Press Back to go on.");
  };
  context.resume().catch(() => {}); // it fails only if the session has ended
  if (!player) return;
  player.onplay = () => context.resume();
  player.onended = () => showDialog("");
  // To some browsers, a drop is not the gesture that allows sound.
  await player.play().catch((error) => error.name === "NotAllowedError" && showDialog("Press the play button below to start."));
}

async function showDevices() {
  const chosen = deviceChoice.value;
  const devices = obstacle() ? [] : await listDevices();
  deviceChoice.replaceChildren(deviceChoice.options[0], ...devices.map((device) => new Option(device.label, device.deviceId)));
  if (devices.some((device) => device.deviceId === chosen)) deviceChoice.value = chosen;
}

const startDevice = () => start((context) => openDevice(context, deviceChoice.value));

/** @param {File | undefined} file */
function startFile(file) {
  if (file) start((context) => openFile(context, file));
  else showDialog("That is not a file. Drop an audio file from this device.");
}

select("#listen").onclick = startDevice;
select("#open").onclick = () => fileChoice.click();
select("#stop").onclick = () => stop("stopped");
select("#back").onclick = () => dialog.close();
dialog.onclose = () => session?.context.resume().catch(() => {});
select("#choose").onclick = () => showDialog(obstacle());
fileChoice.onchange = () => {
  if (fileChoice.files?.length) startFile(fileChoice.files[0]);
  fileChoice.value = ""; // so that the same file can be chosen again
};
deviceChoice.onchange = () => session && !session.input?.player && startDevice();
presetChoice.onchange = beatsChoice.onchange = () => {
  const current = session;
  if (current) track(current).catch((error) => fail(current, error));
};
ondragover = (event) => event.preventDefault();
ondrop = (event) => {
  event.preventDefault();
  startFile(event.dataTransfer?.files[0]);
};
navigator.mediaDevices?.addEventListener("devicechange", showDevices);

presetChoice.append(...presets.map((name) => new Option(name)));
for (let beats = minBeatsPerBar; beats <= maxBeatsPerBar; beats++) beatsChoice.append(new Option(String(beats)));
select("header").append(select("#choose"));
startControls((command, on = false) => session?.listener && COMMANDS[command](session.listener, on));
stop("stopped");
showDevices();
showDialog(obstacle());
