// The page that needs no installing.
import assert from "node:assert/strict";
import path from "node:path";
import { after, before, describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import {
  downloaded, findChromium, findFirefox, INSECURE_HOST, isInView, nextBeat, PATIENCE_MS, SCREENS, serve, shows, startChromium, startFirefox,
  until, withPage, workControls,
} from "./browser.js";
import { BPM, music, PERIOD, RATE, wav } from "./music.js";
import { copyPage, folder, write } from "./project.js";

const song = write("song.wav", wav(music(12)));
const shownTempo = new RegExp(`^(${BPM - 1}|${BPM}|${BPM + 1})\\.\\d$`);
copyPage("page");
const pageFile = pathToFileURL(path.join(folder, "page/index.html")).href;

/** On a phone, the header's trouble can take the name's room. */
const hears = (page, name) => page.locator("#input", { hasText: name }).waitFor({ state: "attached" });

async function playsOn(page, seconds) {
  for (let second = 0; second < seconds; second++) await page.locator("#position", { hasNotText: await page.textContent("#position") }).waitFor();
}

async function drop(page, file) {
  const devtools = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await devtools.send("Input.dispatchDragEvent", { type, x: 100, y: 100, data: { items: [], files: [file], dragOperationsMask: 1 } });
  }
}

/** The page is opened as a file, and has locked to the song, which plays in a loop. */
const withSong = (browser, use) => withPage(browser, pageFile, {}, async (page) => {
  await page.setInputFiles("#file", song);
  await page.locator("audio").evaluate((player) => { player.loop = true; });
  await shows(page, "#whole", `${BPM}.00 BPM, constant`);
  await shows(page, "#state", "locked");
  await use(page);
});

const mainTest = (browser) => withSong(browser, async (page) => {
  await hears(page, "song.wav");
  await workControls(page);

  const save = (format, name) => page.click(`[data-format=${format}]`).then(() => downloaded(name));
  await page.click("#save");
  const beats = (await save("times", "song.txt")).trim().split("\n").map(Number);
  assert.equal(beats.length, 48);
  beats.forEach((time, i) => assert.ok(Math.abs(time - i * PERIOD) < 0.01, `beat ${i} is at ${time}`));
  assert.match(await save("midi", "song.mid"), /^MThd/);
  await page.click("[data-format=rekordbox]");
  await shows(page, "#export-problem", "the song's folder");
  await page.keyboard.type("C:\\My Music");
  assert.match(await save("rekordbox", "song.xml"), /Location="file:\/\/localhost\/C:\/My%20Music\/song\.wav"/);
});

describe("the page in Firefox", { skip: !findFirefox() && "needs Firefox and PulseAudio", timeout: 5 * PATIENCE_MS }, () => {
  let browser;
  before(async () => { browser = await startFirefox(); });
  after(() => browser?.close());

  it("opened as a file, tracks a song, obeys its controls and exports the grid", () => mainTest(browser));

  it("never asks for the output's latency, which can freeze the tab", { skip: process.platform !== "linux" }, () =>
    withPage(browser, pageFile, {}, async (page) => {
      await page.evaluate(() => void Object.defineProperty(AudioContext.prototype, "outputLatency", { get: () => Number(window.asked = true) }));
      await page.setInputFiles("#file", song);
      await playsOn(page, 1);
      assert.equal(await page.evaluate(() => window.asked), undefined);
    }));
});

describe("the page in Chromium", { skip: !findChromium() && "needs Chromium", timeout: 10 * PATIENCE_MS }, () => {
  let browser, origin;
  before(async () => { [browser, origin] = await Promise.all([startChromium(song), serve(folder)]); });
  after(() => browser?.close());

  it("tracks a chosen input unprocessed, and says when it is gone", () =>
    withPage(browser, `${origin}/page/`, { permissions: ["microphone"] }, async (page) => {
      await page.evaluate(() => {
        const getUserMedia = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
        navigator.mediaDevices.getUserMedia = async (constraints) => (window.stream = await getUserMedia(constraints));
      });
      await page.selectOption("#device", { label: "Fake Audio Input 2" });
      await page.click("#listen");
      await shows(page, "#bpm", shownTempo);
      await hears(page, "Fake Audio Input 2");
      await shows(page, "#level", /-\d+ dB/);
      const settings = await page.evaluate(() => window.stream.getTracks()[0].getSettings());
      assert.deepEqual([settings.echoCancellation, settings.noiseSuppression, settings.autoGainControl], [false, false, false]);

      await page.evaluate(() => window.stream.getTracks()[0].dispatchEvent(new Event("ended"))); // a fake device cannot be unplugged
      await shows(page, "#problem", "Fake Audio Input 2 was unplugged");
      const fetched = page.asked.filter((url) => !/^(blob|data):/.test(url));
      assert.deepEqual(fetched.sort(), ["", "monitor.js", "page.js"].map((name) => `${origin}/page/${name}`));
    }));

  it("opened as a file, tracks a song, obeys its controls and exports the grid", () => mainTest(browser));

  it("names what is wrong with a file, and the song plays on through each mistake", () => withSong(browser, async (page) => {
    for (const [name, content, problem] of [
      ["<b>notes.mp3", "These are words.", "<b>notes.mp3 is not audio"],
      ["empty.mp3", "", "empty.mp3 is empty"],
      ["bare.wav", wav(new Int16Array()), "bare.wav has a header but no samples"],
    ]) {
      await drop(page, write(name, content));
      await shows(page, "#problem", problem);
    }
    await page.click("#listen");
    await shows(page, "#problem", "Permission to use the microphone was refused");
    await page.click("#back");
    await hears(page, "song.wav");
    await playsOn(page, 1);

    await drop(page, write("nothing.wav", wav(new Int16Array(RATE))));
    await shows(page, "#sinks", "the file may hold no audio");
    await shows(page, "#whole", "No grid");
  }));

  it("keeps the corrections through new settings, and ends on the last choice", () => withSong(browser, async (page) => {
    for (const command of ["halve", "later", "hold", "phrase"]) await page.click(`[data-command=${command}]`);
    await shows(page, "#overrides", "phrase marked");
    const corrections = await page.textContent("#overrides");
    assert.match(corrections, /halved.*nudged \+10 ms.*tempo held/);
    await page.click("#choose");
    await page.selectOption("#preset", "dj");
    for (const beats of ["7", "3", "6", "5"]) await page.selectOption("#beats", beats);
    await page.click("#back");
    await shows(page, "#bar div:last-child", "5");
    await shows(page, "#whole", "Whole recording");
    await shows(page, "#overrides", "phrase marked");
    for (let beat = 0; beat < 3; beat++) await nextBeat(page);
    assert.deepEqual([await page.textContent("#overrides"), await page.locator("#bar div").count()], [corrections, 5]);
    assert.match(await page.textContent("#bpm"), /^6[123]\.\d$/);
  }));

  it("keeps the player in view, its volume from the tracker, and the tempo after the end", () => withSong(browser, async (page) => {
    for (const screen of SCREENS) {
      await page.setViewportSize(screen);
      for (const part of ["#play", "#seek", "#whole", "#save", "#bpm"]) assert.ok(await isInView(page, part), `${part} at ${screen.width} px`);
      await page.click("#choose");
      for (const part of ["#listen", "#stop", "#back"]) assert.ok(await isInView(page, part), `${part} at ${screen.width} px`);
      await page.click("#back");
    }
    assert.match(await page.textContent("#preset [value=mic]"), /microphone/);
    await page.fill("#volume", "0");
    await playsOn(page, 3);
    assert.match(await page.textContent("#level"), /-[12]?\d dB/);

    await page.locator("audio").evaluate((player) => { player.loop = false; });
    await page.fill("#seek", "22");
    await shows(page, "#play", "Play");
    await shows(page, "#unit", "whole recording");
    assert.equal(await page.textContent("#bpm"), `${BPM}.0`);
  }));

  it("Space taps as it goes down, and presses no button", () => withPage(browser, `${origin}/page/`, { permissions: ["microphone"] }, async (page) => {
    await page.focus("#listen");
    await page.keyboard.press("Space");
    await shows(page, "#notice", "Choose a source");
    assert.equal(await page.textContent("#state"), "stopped");
    await page.setInputFiles("#file", write("quiet.wav", wav(new Int16Array(2 * RATE * 60))));
    await shows(page, "#state", "no signal");
    await page.focus("#choose");
    await until(async () => {
      await page.keyboard.down("Space");
      await page.waitForTimeout(400);
      const overrides = await page.textContent("#overrides");
      await page.keyboard.up("Space");
      return overrides.includes("tapped");
    });
    assert.ok(await page.isHidden("#sources"));
  }));

  it("says when it needs HTTPS", () => withPage(browser, `${origin.replace("127.0.0.1", INSECURE_HOST)}/page/`, {}, async (page) => {
    await page.click("#listen");
    await shows(page, "#problem", "only over HTTPS");
  }));

  it("Link's button comes with Link, and its warning with peers at another tempo", () => withPage(browser, `${origin}/page/`, {}, async (page) => {
    const show = (link, detail) => page.evaluate((status) => {
      window.showStatus({ input: "", confidence: 0, held: false, offset: 0, section: "none", bands: [], level: 0, ...status });
      const button = document.querySelector("[data-command=link]");
      return [button.hidden ? "hidden" : button.ariaPressed, document.querySelector("#overrides").textContent];
    }, { link, commands: link === null ? [] : ["link"], sinks: [{ name: "link", detail, problem: "", dropped: 0 }] });
    assert.deepEqual(await show(null, ""), ["hidden", ""]);
    assert.deepEqual(await show(false, "0 peers, not leading"), ["false", ""]);
    assert.deepEqual(await show(true, "1 peer, taken over from 90.0 BPM"), ["true", "Link: 1 peer, taken over from 90.0 BPM"]);
  }));

  it("bars of 2 to 12 beats fit a phone, upright and on its side", () => withPage(browser, `${origin}/page/`, {}, async (page) => {
    for (const [width, height] of [[320, 568], [568, 320]]) {
      await page.setViewportSize({ width, height });
      for (let beats = 2; beats <= 12; beats++) {
        const spare = await page.evaluate((length) => {
          window.showEvent({ type: "beat", n: 1, bpm: 120, beat_in_bar: length, beats_per_bar: length });
          const lamp = document.querySelector("#bar .now");
          const figures = new Range();
          figures.selectNodeContents(lamp);
          return Math.min(lamp.offsetWidth - figures.getBoundingClientRect().width, innerWidth - lamp.getBoundingClientRect().right);
        }, beats);
        assert.ok(spare >= 2, `${beats} beats at ${width} px leave ${spare} px`);
      }
    }
  }));
});
