import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { BPM, music, PERIOD, RATE, wav } from "./music.js";
import { assertSameEvents, beatsOf, checkout, folder, install, program, programEvents, write } from "./project.js";

const entrain = await install();
const { createTracker, grid, listen, presets } = entrain;
const stereo = { rate: RATE, channels: 2 };
const song = music(20, (bar) => bar >= 10 && bar < 16);
const part = (from, to) => song.subarray(2 * RATE * from, 2 * RATE * to);
const opening = part(0, 8);
const openingFile = write("opening.wav", wav(opening));
const near = (found, wanted, margin) => assert.ok(Math.abs(found - wanted) <= margin, `${found} is not within ${margin} of ${wanted}`);

async function lockedTracker() {
  const tracker = await createTracker(stereo);
  tracker.process(opening);
  assert.equal(tracker.timeline().state, "locked");
  return tracker;
}

test("what is exported is what is declared", () => {
  const declared = readFileSync(path.join(folder, "node_modules/entrain/entrain.d.ts"), "utf8").match(/(?<=^export (function|const) )\w+/gm);
  assert.deepEqual(Object.keys(entrain).sort(), declared.sort());
});

test("every type of event is the program's", async () => {
  const events = ["beat", "tempo", "state", "onset", "section", "levels"];
  const found = (await createTracker({ ...stereo, events })).process(song);
  assertSameEvents(found, programEvents(write("song.wav", wav(song)), "--events", events.join()));
  assert.deepEqual(new Set(found.map((event) => event.type)), new Set(events));
});

test("the presets and the settings are the program's", async () => {
  assert.deepEqual([...presets].sort(), readdirSync(path.join(checkout, "configs/presets")).map((name) => path.parse(name).name));
  const cases = [
    ...presets.map((preset) => [{ preset }, `preset = "${preset}"`]),
    [{ preset: "dj", minBpm: 40, maxBpm: 90, beatsPerBar: 5, lead: 0.1 }, 'preset = "dj"\nmin_bpm = 40\nmax_bpm = 90\nbeats_per_bar = 5\nlead = "100ms"'],
    [{ startBpm: 125, novelty: "hfc", agility: 2, sensitivity: -1 }, 'start_bpm = 125\nnovelty = "hfc"\nagility = 2\nsensitivity = -1'],
  ];
  for (const [settings, toml] of cases) {
    const found = (await createTracker({ ...stereo, ...settings })).process(opening);
    assertSameEvents(found, programEvents(openingFile, "--config", write("settings.toml", toml)));
    assert.ok(beatsOf(found).length > 0, toml);
  }
});

test("neither the type of the samples nor the size of the blocks changes anything", async () => {
  const samples = part(0, 5);
  const floats = Float32Array.from(samples, (sample) => sample / 2 ** 15);
  const whole = (await createTracker(stereo)).process(floats);
  assert.ok(beatsOf(whole).length > 0);
  const forms = [floats, samples, Float64Array.from(floats), Array.from(floats), Int32Array.from(samples, (sample) => sample << 16)];
  const tracker = await createTracker(stereo);
  const pieces = [];
  for (let start = 0, i = 0; start < samples.length; i++) {
    const end = start + (i * 7919) % 20001; // from none to more than the module's buffer holds, and odd too
    pieces.push(...tracker.process(forms[i % forms.length].slice(start, end)));
    start = end;
  }
  assert.deepEqual(pieces, whole);
});

test("the timeline predicts the next beat, and can be posted", async () => {
  const tracker = await lockedTracker();
  const line = tracker.timeline();
  const [next] = beatsOf(tracker.process(part(8, 9)));
  assert.deepEqual([line.now, line.beating, line.nextN], [8, true, next.n]);
  near(line.bpm, BPM, 1);
  near(line.timeOf(next.n), next.t, 0.01);
  near(line.beatAt(next.t + PERIOD / 2), next.n + 0.5, 0.03);
  assert.deepEqual(structuredClone(line), line);
  assert.equal((await createTracker(stereo)).timeline().beatAt(1), 0);
});

test("each override acts, and is undone", async () => {
  const tracker = await lockedTracker();
  const plain = tracker.timeline().overrides;
  let heard = 8;
  const hear = (seconds) => beatsOf(tracker.process(part(heard, (heard += seconds))));

  tracker.halve();
  near(hear(1).at(-1).bpm, BPM / 2, 1);
  tracker.double();
  tracker.double();
  near(hear(1).at(-1).bpm, BPM * 2, 2);
  tracker.resetOverrides();
  const before = hear(1).at(-1).t;
  tracker.nudge(0.05);
  near((hear(1).at(-1).t - before) % PERIOD, 0.05, 0.01);

  for (const [mark, field] of [["markBarStart", "barMarked"], ["markPhraseStart", "phraseMarked"]]) {
    const marked = hear(1).at(-1);
    tracker[mark](marked.t);
    const [next] = hear(1);
    assert.deepEqual([next.beat_in_bar, tracker.timeline().overrides[field]], [2, true]);
  }
  assert.equal(tracker.timeline().barInPhrase, 1);
  tracker.hold(true);
  assert.ok(beatsOf(tracker.process(new Float32Array(2 * RATE * 6))).length >= 12, "a held beat goes on through silence");
  tracker.resetOverrides();
  assert.deepEqual(tracker.timeline().overrides, plain);

  const tapped = await createTracker(stereo);
  for (let tap = 0; tap < 4; tap++) {
    tapped.tap();
    tapped.process(new Float32Array(2 * RATE * 0.6));
  }
  near(tapped.timeline().bpm, 100, 0.5);
});

test("a command says why it had no effect, and a tempo can be typed or expected", async () => {
  const tracker = await createTracker(stereo);
  for (const method of ["halve", "double", "markBarStart", "markPhraseStart"]) assert.match(tracker[method](), /no beat/);
  assert.match(tracker.setBpm(1000), /from 30 to 400/);
  assert.equal(typeof tracker.expectSong(1000), "string");
  assert.deepEqual([tracker.expectSong(96, 3), tracker.setBpm(100), tracker.command("later")], [undefined, undefined, undefined]);
  near(beatsOf(tracker.process(new Float32Array(2 * RATE * 2))).at(-1).bpm, 100, 0.01);
  assert.ok(tracker.timeline().overrides.names.includes("nudged +10 ms"));
  assert.throws(() => tracker.command("link"), /unknown command "link"; choose from tap, /);
});

test("unscaled floats are named once, even after silence, and a glitch is not", async (t) => {
  const warn = t.mock.method(console, "warn", () => {});
  const tracker = await createTracker(stereo);
  tracker.process(Float32Array.from(part(0, 1), (sample, i) => (i < 512 ? 1e4 : sample / 2 ** 15)));
  assert.equal(warn.mock.callCount(), 0);
  const unscaled = new Float32Array(2 * RATE * 4);
  unscaled.set(part(0, 1), 2 * RATE * 3);
  for (let start = 0; start < unscaled.length; start += 256) tracker.process(unscaled.subarray(start, start + 256));
  assert.deepEqual(warn.mock.calls.map((call) => /divide them by full scale/.test(call.arguments[0])), [true]);
  await assert.rejects(grid(unscaled, RATE, { channels: 2 }), /divide them by full scale/);
});

test("the grid and its exports are the program's, and silence has none", async () => {
  const found = await grid(opening, RATE, { channels: 2 });
  const printed = (format) => execFileSync(program, ["grid", openingFile, "--format", format], { encoding: "utf8", stdio: "pipe" });
  const { beats, bpm } = JSON.parse(printed("json"));
  assert.deepEqual([found.bpm, found.beats.length], [bpm, beats.length]);
  near(found.bpm, BPM, 0.05);
  assertSameEvents(found.beats, beats);
  assert.equal(new TextDecoder().decode(found.export("rekordbox", openingFile)), printed("rekordbox"));
  assert.deepEqual(structuredClone(found), found);
  assert.throws(() => found.export("csv"), /unknown format "csv"; choose from /);
  assert.equal((await grid(opening, RATE, { channels: 2, beatsPerBar: 5 })).beats[0].beats_per_bar, 5);
  await assert.rejects(grid(new Float32Array(RATE * 5), RATE), /no grid: /);
  await assert.rejects(grid(opening, RATE, { lead: 0.1 }), /unknown option "lead"/);
});

test("lost samples keep the clock, and a lost input has its state", async () => {
  const tracker = await lockedTracker();
  const { nextT } = tracker.timeline();
  assert.deepEqual(beatsOf(tracker.skip(RATE)).filter((beat) => beat.t < 9), []);
  const beats = (beatsOf(tracker.process(part(9, 12))).at(-1).t - nextT) / PERIOD;
  near(beats, Math.round(beats), 0.04);
  assert.equal(tracker.timeline().now, 12);
  assert.deepEqual(tracker.disconnect().map((event) => event.state), ["disconnected"]);
});

test("a mistake is named, and does no harm", async () => {
  for (const [options, message] of [
    [undefined, /options must be an object/],
    [{}, /rate must be a whole number, and is undefined/],
    [{ rate: "48000" }, /rate must be a whole number, and is "48000"/],
    [{ rate: 48 }, /48 Hz is outside/],
    [{ rate: 2 ** 32 + RATE }, /Hz is outside/],
    [{ ...stereo, channels: 0 }, /0 channels are outside/],
    [{ ...stereo, preset: "constructor" }, /unknown preset "constructor"; choose from default, /],
    [{ ...stereo, min_bpm: 90 }, /unknown option "min_bpm".*minBpm/],
    [{ ...stereo, minBpm: 200, maxBpm: 100 }, /^minBpm 200 is not below/],
    [{ ...stereo, agility: NaN }, /agility must be a finite number/],
    [{ ...stereo, beatsPerBar: 3.5 }, /^beatsPerBar must be a whole number/],
    [{ ...stereo, beatsPerBar: 13 }, /^beatsPerBar 13 is outside 2 to 12/],
    [{ ...stereo, novelty: "é".repeat(1e5) }, /^novelty .* is none of .*flux/],
    [{ ...stereo, classic: "no" }, /classic must be true or false/],
    [{ ...stereo, lead: 40 }, /lead 40 is outside 0 to 2; give it in seconds/],
    [{ ...stereo, events: "beat" }, /events must be an array/],
    [{ ...stereo, events: ["beats"] }, /unknown event type "beats"/],
  ]) await assert.rejects(createTracker(options), { message });
  await assert.rejects(listen({}), /needs a browser/);

  const tracker = await createTracker(stereo);
  for (const [method, value, message] of [
    ["process", undefined, /samples must be one of Float32Array/],
    ["process", Buffer.alloc(8), /bytes do not say/],
    ["process", [new Float32Array(8), new Float32Array(8)], /interleave/],
    ["process", [0, "1"], /sample 1 must be a number/],
    ["skip", -1, /negative/],
    ["skip", 0.5, /whole number/],
    ["nudge", 10, /give it in seconds/],
    ["hold", undefined, /true or false/],
    ["tap", {}, /finite number/],
  ]) assert.throws(() => tracker[method](value), { message });
  assertSameEvents(tracker.process(opening), programEvents(openingFile));
});

test("the package is under 2 MB", () => assert.ok(statSync(path.join(checkout, "build/js/entrain.tgz")).size < 2e6));

test("the package depends on nothing, and a TypeScript project finds its types", () => {
  const manifest = JSON.parse(readFileSync(path.join(folder, "node_modules/entrain/package.json")));
  assert.deepEqual(Object.keys(manifest).filter((key) => /dependencies|scripts/i.test(key)), []);
  write("user.ts", `
    import { createTracker, listen } from "entrain";
    for (const event of (await createTracker({ rate: 48000 })).process([0])) {
      if (event.type === "beat") event.bpm.toFixed();
      // @ts-expect-error Not every event has a tempo.
      event.bpm;
    }
    (await listen(new MediaStream())).on("levels", (levels) => levels.bass + levels.time);`);
  const tsc = path.join(checkout, "bindings/js/node_modules/.bin/tsc");
  const flags = ["--strict", "--noEmit", "--skipDefaultLibCheck", "--module", "nodenext", "--target", "es2022", "user.ts"];
  const { status, stdout } = spawnSync(tsc, flags, { cwd: folder, encoding: "utf8" });
  assert.equal(status, 0, stdout);
});
