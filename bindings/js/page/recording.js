// A file's grid: its tempo as a whole, and its exports as downloads.
/* global capitalised, select, showText */
import { gridFormats } from "generated:settings";
import workerScript from "script:page/grid-worker.js";
import { blobURL } from "../src/listen.js";
import { compileModule } from "../src/module.js";
import { resolveSettings } from "../src/options.js";

/** @import { Grid, Settings } from "../entrain.js" */
/** @import { Playback } from "./inputs.js" */

// A browser decodes a file whole, into about 25 MB a minute, and a tab that runs out of memory is lost.
const LONGEST_MINUTES = 30;
const LARGEST_UNTIMED_BYTES = 30e6; // of a file that does not tell its length
const RATE = 44100;

const dialog = /** @type {HTMLDialogElement} */ (select("#exports"));
const saveButton = /** @type {HTMLButtonElement} */ (select("#save"));
const folderField = /** @type {HTMLInputElement} */ (select("#folder"));

/** @param {Playback} playback @returns {Promise<Float32Array[]>} Its channels. */
async function decode({ file, player }) {
  if (Number.isFinite(player.duration) ? player.duration > 60 * LONGEST_MINUTES : file.size > LARGEST_UNTIMED_BYTES) {
    throw new Error(`no grid: a browser can hold ${LONGEST_MINUTES} minutes; for more, use "entrain grid"`);
  }
  const audio = await new OfflineAudioContext(1, 1, RATE).decodeAudioData(await file.arrayBuffer()).catch((cause) => {
    throw new Error("no grid: the browser could not decode the whole file", { cause });
  });
  return Array.from({ length: audio.numberOfChannels }, (_, channel) => audio.getChannelData(channel));
}

/** @param {Grid} grid */
function describe({ bpm, constant, stretches }) {
  const tempi = stretches.map((stretch) => stretch.bpm);
  const [lowest, highest] = [Math.min(...tempi), Math.max(...tempi)].map(Math.round);
  if (constant) return `Whole recording: ${bpm.toFixed(2)} BPM, constant`;
  return `Whole recording: ${bpm.toFixed(1)} BPM, ${lowest < highest ? `from ${lowest} to ${highest}` : "varying"}`;
}

/** @param {string} name @param {Uint8Array<ArrayBuffer>} content */
function download(name, content) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(new Blob([content])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @param {Worker} worker @param {File} file */
function offerExports(worker, file) {
  worker.onmessage = ({ data }) => download(file.name.replace(/\.[^.]*$/, "") + gridFormats[data.format], data.content);
  for (const button of select("#formats").querySelectorAll("button")) {
    button.onclick = () => {
      const { format } = button.dataset;
      // A page is not told where a file is, and rekordbox finds a song by its whole path.
      const folder = folderField.value.trim().replace(/^"|"$/g, "").replaceAll("\\", "/").replace(/\/?$/, "/");
      const lacksFolder = format === "rekordbox" && !/^(\/.|[a-z]:\/)/i.test(folder);
      showText("#export-problem", lacksFolder ? "Type the whole path of the song's folder first, so that rekordbox can find the song." : "");
      if (lacksFolder) folderField.focus();
      else worker.postMessage({ format, path: format === "rekordbox" ? folder + file.name : file.name });
    };
  }
  saveButton.disabled = false;
}

/**
 * @param {Playback} playback
 * @param {Settings} settings
 * @param {(grid: Grid) => void} found
 * @returns {() => void} The way to stop.
 */
export function showRecording(playback, settings, found) {
  const worker = new Worker(blobURL(workerScript));
  let stopped = false;
  /** @param {string} problem */
  const fail = (problem) => stopped || showText("#whole", capitalised(problem));
  showText("#whole", "Finding the whole recording's tempo…");
  worker.onerror = () => fail("no grid: the browser ran out of memory");
  worker.onmessage = ({ data }) => {
    if (!data.grid) return fail(data.problem);
    showText("#whole", describe(data.grid));
    offerExports(worker, playback.file);
    found(data.grid);
  };
  Promise.all([compileModule(), decode(playback)]).then(([module, channels]) => {
    // The classic tracker has no grid of its own.
    const options = { ...resolveSettings({ ...settings, classic: false }, []), rate: RATE, channels: channels.length };
    worker.postMessage({ module, options, channels }, channels.map((channel) => channel.buffer));
  }).catch((error) => fail(error.message));
  return () => {
    stopped = true;
    worker.terminate();
    saveButton.disabled = true;
    dialog.close();
  };
}

saveButton.onclick = () => dialog.showModal();
select("#exported").onclick = () => dialog.close();
