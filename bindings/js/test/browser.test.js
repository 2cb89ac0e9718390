// Nothing here depends on how promptly the machine runs: bench.js measures the timing.
import assert from "node:assert/strict";
import { mkdirSync } from "node:fs";
import path from "node:path";
import { after, before, describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import * as vite from "vite";
import { findChromium, INSECURE_HOST, openPage, PATIENCE_MS, serve, shows, startChromium } from "./browser.js";
import { BPM, music, RATE, wav } from "./music.js";
import { assertSameEvents, beatsOf, copyPage, folder, install, programEvents, write } from "./project.js";

const SECONDS = 6;
const LEAD = 1;
const song = write("song.wav", wav(music(12)));
const shownTempo = new RegExp(`^(${BPM - 1}|${BPM}|${BPM + 1})\\.\\d$`);

/** Runs in the page. It plays the song through an AudioNode, from the listener's first sample. */
async function hearNode({ rate, seconds, lead }) {
  const context = new AudioContext({ sampleRate: rate });
  await context.resume();
  await context.suspend();
  const node = new AudioBufferSourceNode(context, { buffer: await context.decodeAudioData(await (await fetch("/song.wav")).arrayBuffer()) });
  const listener = await window.entrain.listen(node, { preset: "dj", lead });
  const [beats, aheadMs] = [[], []];
  listener.on("beat", (beat) => {
    aheadMs.push(beat.time - performance.now());
    beats.push(beat);
  });
  const others = new Set();
  for (const type of ["tempo", "state", "onset", "levels"]) listener.on(type, (event) => others.add(event.type));
  const until = async (done) => { while (!done()) await new Promise((resolve) => setTimeout(resolve, 50)); };
  node.start();
  await context.resume();
  await until(() => listener.now() > seconds + 0.5);
  await context.suspend(); // on a busy machine, the worker now catches up, and nothing more is late
  await until(() => listener.timeline().now > seconds);
  listener.close();
  await context.close();
  return { beats, aheadMs, others: others.size };
}

describe("in Chromium", { concurrency: 3, skip: !findChromium() && "needs Chromium", timeout: 5 * PATIENCE_MS }, () => {
  let browser, origin;
  before(async () => {
    await install();
    copyPage("page");
    mkdirSync(path.join(folder, "app"));
    write("app/index.html", '<script type="module" src="./main.js"></script>');
    write("app/main.js", 'import * as entrain from "entrain"; window.entrain = entrain;');
    write("plain.html", '<script type="module">import * as entrain from "./node_modules/entrain/entrain.js"; window.entrain = entrain;</script>');
    [browser, origin] = await Promise.all([startChromium(song), serve(folder)]);
  });
  after(() => browser?.close());

  async function withPage(url, options, use) {
    const page = await openPage(browser, url, options);
    await use(page);
    assert.deepEqual(page.errors, []);
    await page.close();
  }

  const withPackage = (url, use) => withPage(url, { permissions: ["microphone"] }, async (page) => {
    await page.waitForFunction(() => window.entrain);
    await use(page);
  });

  const checkBeats = (url) => withPackage(url, async (page) => {
    await page.route("**/song.wav", (route) => route.fulfill({ path: song }));
    const { beats, aheadMs, others } = await page.evaluate(hearNode, { rate: RATE, seconds: SECONDS, lead: LEAD });
    const printed = beatsOf(programEvents(song, "--preset", "dj", "--lead", `${LEAD}s`));
    assertSameEvents(beats, beats.map((beat) => printed[beat.n - 1])); // a busy machine may drop a late one
    assert.ok(Math.max(...aheadMs) < 1000 * LEAD + 2, `beats fired ${aheadMs} ms ahead`);
    assert.ok(Math.max(...aheadMs) > 0, "no beat fired ahead of its sound");
    assert.equal(others, 4);
  });

  it("a plain module script gets the program's beats", () => checkBeats(`${origin}/plain.html`));

  it("Vite's build gets them", async () => {
    await vite.build({ root: path.join(folder, "app"), base: "./", logLevel: "error" });
    await checkBeats(`${origin}/app/dist/`);
  });

  it("Vite's development server gets them", async (t) => {
    const server = await vite.createServer({ root: path.join(folder, "app"), logLevel: "error", server: { host: "127.0.0.1", port: 0, watch: null } });
    t.after(() => server.close());
    await checkBeats((await server.listen()).resolvedUrls.local[0]);
  });

  it("a MediaStream is tracked until it ends, and mistakes are named", () => withPackage(`${origin}/plain.html`, async (page) => {
    const problems = await page.evaluate(async (tempo) => {
      const { listen } = window.entrain;
      const stream = await navigator.mediaDevices.getUserMedia({ audio: { echoCancellation: false, noiseSuppression: false, autoGainControl: false } });
      const listener = await listen(stream);
      const until = (type, test) => new Promise((resolve) => listener.on(type, (event) => test(event) && resolve(event)));
      await until("tempo", ({ bpm }) => Math.abs(bpm - tempo) < 2);
      const mistakes = [
        listen(stream, { minBpm: 1 }), listen(stream, { rate: 8000 }), listen(new MediaStream()), listen(new Audio()),
        listen(new OfflineAudioContext(1, 1, 8000).createGain()), (async () => listener.on("beats", () => {}))(),
      ];
      const messages = await Promise.all(mistakes.map((mistake) => mistake.catch((error) => `${error.name}: ${error.message}`)));
      stream.getTracks()[0].stop();
      await until("state", ({ state }) => state === "disconnected");
      listener.close();
      listener.close();
      return messages;
    }, BPM);
    [/^RangeError: minBpm 1 is outside/, /unknown option "rate"/, /no audio track/, /of type HTMLAudioElement/, /not live/, /unknown event type/]
      .forEach((wanted, i) => assert.match(problems[i], wanted));
    while (page.workers().length) await page.waitForTimeout(50);
  }));

  it("the page tracks a chosen input unprocessed, and says when it is gone", () =>
    withPage(`${origin}/page/`, { permissions: ["microphone"] }, async (page) => {
      await page.evaluate(() => {
        const getUserMedia = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
        navigator.mediaDevices.getUserMedia = async (constraints) => (window.stream = await getUserMedia(constraints));
      });
      await page.selectOption("#device", { label: "Fake Audio Input 2" });
      await page.click("#listen");
      await shows(page, "#bpm", shownTempo);
      await shows(page, "#input", "Fake Audio Input 2");
      await shows(page, "#level", /-\d+ dB/);
      const settings = await page.evaluate(() => window.stream.getTracks()[0].getSettings());
      assert.deepEqual([settings.echoCancellation, settings.noiseSuppression, settings.autoGainControl], [false, false, false]);

      await page.evaluate(() => window.stream.getTracks()[0].dispatchEvent(new Event("ended"))); // a fake device cannot be unplugged
      await shows(page, "#problem", "Fake Audio Input 2 was unplugged");
      const fetched = page.asked.filter((url) => !/^(blob|data):/.test(url));
      assert.deepEqual(fetched.sort(), ["", "monitor.js", "page.js"].map((name) => `${origin}/page/${name}`));
    }));

  it("the page, opened as a file, refuses what is not audio, tracks a dropped song and obeys its buttons", () =>
    withPage(pathToFileURL(path.join(folder, "page/index.html")).href, {}, async (page) => {
      await page.setInputFiles("#file", write("<b>notes.mp3", "These are words."));
      await shows(page, "#problem", "<b>notes.mp3 is not audio");
      await page.setInputFiles("#file", write("nothing.wav", wav(new Int16Array(RATE))));
      await shows(page, "#sinks", "the file may hold no audio");
      const devtools = await page.context().newCDPSession(page);
      for (const type of ["dragEnter", "dragOver", "drop"]) {
        await devtools.send("Input.dispatchDragEvent", { type, x: 100, y: 100, data: { items: [], files: [song], dragOperationsMask: 1 } });
      }
      await page.locator("audio").evaluate((player) => { player.loop = true; });
      await shows(page, "#bpm", shownTempo);
      await shows(page, "#input", "song.wav");
      for (const [command, selector, text] of [
        ["hold", "#overrides", "tempo held"], ["halve", "#bpm", /^6[123]\.\d$/], ["double", "#bpm", shownTempo],
        ["earlier", "#offset", "-10 ms"], ["later", "#offset", " 0 ms"], ["one", "#overrides", "bar marked"],
        ["phrase", "#overrides", "phrase marked"], ["reset", "[data-command=hold][aria-pressed=false]", "Hold"],
      ]) {
        await page.click(`[data-command=${command}]`);
        await shows(page, selector, text);
      }
    }));

  it("the page says when permission is refused, and when it needs HTTPS", async () => {
    await withPage(`${origin}/page/`, {}, async (page) => {
      await page.click("#listen");
      await shows(page, "#problem", "Permission to use the microphone was refused");
    });
    await withPage(`${origin.replace("127.0.0.1", INSECURE_HOST)}/page/`, {}, async (page) => {
      await page.click("#listen");
      await shows(page, "#problem", "only over HTTPS");
    });
  });

  it("Link's button comes with Link, and its warning with peers at another tempo", () => withPage(`${origin}/page/`, {}, async (page) => {
    const show = (link, detail) => page.evaluate((status) => {
      window.showStatus({ input: "", confidence: 0, held: false, offset: 0, section: "none", bands: [], level: 0, ...status });
      const button = document.querySelector("[data-command=link]");
      return [button.hidden ? "hidden" : button.ariaPressed, document.querySelector("#overrides").textContent];
    }, { link, sinks: [{ name: "link", detail, problem: "", dropped: 0 }] });
    assert.deepEqual(await show(null, ""), ["hidden", ""]);
    assert.deepEqual(await show(false, "0 peers, not leading"), ["false", ""]);
    assert.deepEqual(await show(true, "1 peer, taken over from 90.0 BPM"), ["true", "Link: 1 peer, taken over from 90.0 BPM"]);
  }));

  it("bars of 2 to 12 beats fit a phone, upright and on its side", () => withPage(`${origin}/page/`, {}, async (page) => {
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
