// Nothing here depends on how promptly the machine runs: bench.js measures the timing.
import assert from "node:assert/strict";
import { mkdirSync } from "node:fs";
import path from "node:path";
import { after, before, describe, it } from "node:test";
import * as vite from "vite";
import { findChromium, PATIENCE_MS, serve, startChromium, withPage } from "./browser.js";
import { BPM, music, RATE, wav } from "./music.js";
import { assertSameEvents, beatsOf, folder, install, programEvents, write } from "./project.js";

const SECONDS = 6;
const LEAD = 1;
const song = write("song.wav", wav(music(12)));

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
    mkdirSync(path.join(folder, "app"));
    write("app/index.html", '<script type="module" src="./main.js"></script>');
    write("app/main.js", 'import * as entrain from "entrain"; window.entrain = entrain;');
    write("plain.html", '<script type="module">import * as entrain from "./node_modules/entrain/entrain.js"; window.entrain = entrain;</script>');
    [browser, origin] = await Promise.all([startChromium(song), serve(folder)]);
  });
  after(() => browser?.close());

  const withPackage = (url, use) => withPage(browser, url, { permissions: ["microphone"] }, async (page) => {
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
      const early = await listener.halve();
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
      return [...messages, early, await listener.halve()];
    }, BPM);
    [/^RangeError: minBpm 1 is outside/, /unknown option "rate"/, /no audio track/, /of type HTMLAudioElement/, /not live/, /unknown event type/, /no beat/, /is closed/]
      .forEach((wanted, i) => assert.match(problems[i], wanted));
    while (page.workers().length) await page.waitForTimeout(50);
  }));

  it("a browser's speech processing is reported", () => withPackage(`${origin}/plain.html`, async (page) => {
    const [message, [processed, plain]] = await Promise.all([page.waitForEvent("console", (line) => line.type() === "warning"), page.evaluate(async () => {
      const warnings = [];
      for (const audio of [true, { echoCancellation: false, noiseSuppression: false, autoGainControl: false }]) {
        const stream = await navigator.mediaDevices.getUserMedia({ audio });
        const listener = await window.entrain.listen(stream);
        warnings.push(listener.warnings);
        listener.close();
        stream.getTracks()[0].stop();
      }
      return warnings;
    })]);
    assert.match(processed[0], /echoCancellation: false, noiseSuppression: false/);
    assert.deepEqual([message.text(), plain], [`entrain: ${processed[0]}`, []]);
  }));
});
