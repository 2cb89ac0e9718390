// The page that needs no installing: the web monitor, with a dialog to choose what it hears.
/* global NO_STATUS, disableControls, select, showState, showStatus, showText, startControls */
import { commands, maxBeatsPerBar, minBeatsPerBar, presetDescriptions, presetSettings } from "generated:settings";
import { presets } from "../src/index.js";
import { listDevices, openDevice, openFile } from "./inputs.js";
import { showPlayer } from "./player.js";
import { Session } from "./session.js";

/** @import { Input } from "./inputs.js" */

const dialog = /** @type {HTMLDialogElement} */ (select("#sources"));
const fileChoice = /** @type {HTMLInputElement} */ (select("#file"));
const [deviceChoice, presetChoice, beatsChoice] = /** @type {HTMLSelectElement[]} */ (["#device", "#preset", "#beats"].map(select));

/** @type {Session | undefined} */
let session;
/** Counts the choices of a source, so that a slow one does not replace a later one. */
let choices = 0;

/** @param {unknown} problem Empty if all is well. */
function showDialog(problem) {
  showText("#problem", problem instanceof Error ? problem.message : String(problem));
  if (!dialog.open) dialog.showModal();
}

const chosenSettings = () => ({ preset: presetChoice.value, beatsPerBar: beatsChoice.disabled ? 0 : Number(beatsChoice.value) });

/** @returns {string} Why the page cannot work here, or nothing. */
function obstacle() {
  if (!isSecureContext) {
    return "Browsers let a page track audio only over HTTPS. Open this one at an https:// address, on localhost, or as a file.";
  }
  const needed = ["WebAssembly", "AudioWorkletNode", "DecompressionStream"];
  return needed.every((name) => name in window) ? "" : "This browser is too old, or has WebAssembly turned off. Update it, or try another.";
}

/** @param {string} state */
function stop(state) {
  session?.close();
  session = undefined;
  showPlayer(undefined);
  select("#running").hidden = true;
  disableControls("Choose a source first.");
  showState(state);
  showStatus(NO_STATUS);
}

/** Whatever is playing goes on until the new input has opened. @param {(context: AudioContext) => Promise<Input>} open */
async function start(open) {
  if (obstacle()) return showDialog(obstacle());
  const choice = ++choices;
  const context = new AudioContext(); // made here, while the user's gesture lasts
  const input = await open(context).catch((error) => void (choice === choices && showDialog(error)));
  if (!input || choice !== choices) {
    input?.close();
    return void context.close();
  }
  stop("starting");
  const current = (session = new Session(context, input));
  /** @param {string} state @param {unknown} problem */
  function fail(state, problem) {
    if (session !== current) return;
    stop(state);
    showDialog(problem);
  }
  input.lost.then((why) => fail("disconnected", why));
  try {
    await Promise.all([current.track(chosenSettings()), showDevices()]);
    if (session === current) await run(context, input);
  } catch (error) {
    fail("stopped", error);
  }
}

/** @param {AudioContext} context @param {Input} input */
async function run(context, { playback }) {
  showPlayer(playback);
  select("#running").hidden = false;
  disableControls("");
  dialog.close();
  // A phone suspends the audio for a call, and may wait for a touch before it goes on.
  context.onstatechange = () => {
    if (context.state === "running") select("#problem").hidden = true;
    else if (context.state !== "closed") showDialog("The browser has paused the audio. Press Back to go on.");
  };
  context.resume().catch(() => {}); // it fails only if the session has ended
  if (!playback) return;
  playback.player.onplay = () => context.resume();
  await playback.player.play().catch(() => {}); // to some browsers a drop is not the gesture that allows sound, so Play is shown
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
select("#stop").onclick = () => {
  choices++;
  stop("stopped");
};
select("#back").onclick = () => dialog.close();
dialog.onclose = () => session?.context.resume().catch(() => {});
select("#choose").onclick = () => showDialog(obstacle());
fileChoice.onchange = () => {
  if (fileChoice.files?.length) startFile(fileChoice.files[0]);
  fileChoice.value = ""; // so that the same file can be chosen again
};
deviceChoice.onchange = () => session && !session.input.playback && startDevice();
presetChoice.onchange = beatsChoice.onchange = () => {
  beatsChoice.disabled = Boolean(presetSettings[presetChoice.value].tracker.classic); // it counts no bars
  showText("#about-preset", presetDescriptions[presetChoice.value]);
  session?.track(chosenSettings()).catch(showDialog);
};
ondragover = (event) => event.preventDefault();
ondrop = (event) => {
  event.preventDefault();
  startFile(event.dataTransfer?.files[0]);
};
navigator.mediaDevices?.addEventListener("devicechange", showDevices);

presetChoice.append(...presets.map((name) => new Option(`${name}: ${presetDescriptions[name].split(/[.,:]/)[0]}`, name)));
showText("#about-preset", presetDescriptions[presetChoice.value]);
for (let beats = minBeatsPerBar; beats <= maxBeatsPerBar; beats++) beatsChoice.append(new Option(String(beats)));
select("header").append(select("#choose"), select("#player"));
startControls(commands, async (name, value, pressedAt) => await session?.command(name, value, pressedAt) ?? "");
stop("stopped");
showDevices();
showDialog(obstacle());
