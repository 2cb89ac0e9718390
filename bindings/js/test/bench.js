// Usage: node bench.js [SECONDS]
// Measures the package's size and speed, and how evenly the page's beats fire, with a WAV as Chromium's microphone.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { openPage, serve, startChromium } from "./browser.js";
import { music, PERIOD, RATE, wav } from "./music.js";
import { beatsOf, copyPage, folder, install, programEvents, write } from "./project.js";

const BLOCK = 2 * 512;
const SETTLING_BEATS = 8;
const listenSeconds = Number(process.argv[2] ?? 120);

const { createTracker, grid } = await install();
const samples = music(96);
const song = write("song.wav", wav(samples));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

function reportSize() {
  const installed = path.join(folder, "node_modules/entrain");
  const sizes = readdirSync(installed).filter((name) => name.endsWith(".js")).map((name) => gzipSync(readFileSync(path.join(installed, name))).length);
  console.log(`size: ${(sizes.reduce((sum, size) => sum + size) / 1e6).toFixed(3)} MB of scripts, gzipped`);
}

async function reportSpeed() {
  const floats = Float32Array.from(samples, (sample) => sample / 2 ** 15);
  const cpuSeconds = (since) => Object.values(process.cpuUsage(since)).reduce((sum, microseconds) => sum + microseconds) / 1e6;
  const tracker = await createTracker({ rate: RATE, channels: 2 });
  const started = process.cpuUsage();
  const events = [];
  for (let start = 0; start < floats.length; start += BLOCK) events.push(...tracker.process(floats.subarray(start, start + BLOCK)));
  console.log(`speed: ${(floats.length / 2 / RATE / cpuSeconds(started)).toFixed(0)} times real time in Node ${process.version}, by CPU time`);
  const gridStarted = process.cpuUsage();
  const { seconds } = await grid(floats, RATE, { channels: 2 });
  console.log(`grid: ${(seconds / cpuSeconds(gridStarted)).toFixed(0)} times real time`);
  const [found, printed] = [beatsOf(events), beatsOf(programEvents(song))];
  const furthest = Math.max(...found.map((beat, i) => Math.abs(beat.t - printed[i].t)));
  console.log(`beats: ${found.length} against the program's ${printed.length}, at most ${(1000 * furthest).toFixed(2)} ms apart`);
}

/** The music is steady, so each beat should light its lamp on an even grid. Only that grid's phase is fitted. */
async function reportTiming() {
  copyPage("page");
  const browser = await startChromium(song);
  const page = await openPage(browser, `${await serve(folder)}/page/`, { permissions: ["microphone"] });
  await page.click("#listen");
  const [lit, timersLate] = await page.evaluate(async (seconds) => {
    const [times, late] = [[], []];
    new MutationObserver(() => times.push(performance.now())).observe(document.querySelector("#bar"), { attributeFilter: ["data-n"] });
    for (const end = performance.now() + 1000 * seconds; performance.now() < end;) {
      const due = performance.now() + 250;
      await new Promise((resolve) => setTimeout(resolve, 250));
      late.push(performance.now() - due);
    }
    return [times, late];
  }, listenSeconds);
  const version = browser.version();
  await browser.close();

  const [times, periodMs] = [lit.slice(SETTLING_BEATS), 1000 * PERIOD];
  const wrap = (ms) => ms - periodMs * Math.round(ms / periodMs);
  const phases = times.map((time) => wrap(time - times[0]));
  const describe = (what, errors) => {
    const sorted = errors.map(Math.abs).sort((a, b) => a - b);
    const share = 100 * mean(sorted.map((error) => Number(error <= 10)));
    console.log(`${what}: ${share.toFixed(1)}% of ${sorted.length} within 10 ms, and 95% within ${sorted[Math.ceil(0.95 * sorted.length) - 1].toFixed(1)} ms`);
  };
  const median = [...phases].sort((a, b) => a - b)[phases.length >> 1];
  console.log(`in Chromium ${version}:`);
  describe("  beats, against an even grid", phases.map((phase) => wrap(phase - median)));
  describe("  intervals, against the period", times.slice(1).map((time, i) => time - times[i] - periodMs));
  describe("  bare timers, which show how busy the machine was", timersLate);
}

reportSize();
await reportSpeed();
await reportTiming();
