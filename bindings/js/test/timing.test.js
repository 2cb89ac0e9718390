// A listener's clock and dispatcher, in simulated time, with delays that a real browser does not give on demand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { InputClock } from "../src/clock.js";
import { Dispatcher } from "../src/dispatcher.js";

const BLOCK_MS = 10;
const BEAT_MS = 500;
const NOTICE_MS = 60;

/** Returns when each beat fired, by its t. The input's millisecond `heard` is reported at arrivalOf(heard). */
function simulate(t, seconds, arrivalOf, leadMs = 0) {
  let [now, timer] = [0, undefined];
  t.mock.method(performance, "now", () => now);
  t.mock.method(globalThis, "setTimeout", (run, wait) => { timer = { run, due: now + wait }; });
  t.mock.method(globalThis, "clearTimeout", () => { timer = undefined; });
  const clock = new InputClock();
  const dispatcher = new Dispatcher((second) => clock.origin + 1000 * second, leadMs / 1000);
  const fired = new Map();
  dispatcher.on("beat", (beat) => fired.set(beat.t, now));
  for (let heard = BLOCK_MS; heard <= 1000 * seconds; heard += BLOCK_MS) {
    const arrival = Math.max(now, arrivalOf(heard));
    while (timer?.due <= arrival) {
      now = timer.due;
      timer.run();
    }
    now = arrival;
    clock.observe(heard / 1000, now);
    const announced = heard + NOTICE_MS + leadMs;
    dispatcher.add(announced % BEAT_MS ? [] : [{ type: "beat", t: announced / 1000 }]);
  }
  t.mock.restoreAll();
  return fired;
}

function assertOnTime(fired, count, dueAt) {
  assert.equal(fired.length, count);
  for (const [second, time] of fired) assert.ok(Math.abs(time - dueAt(1000 * second)) <= 2, `the beat at ${second} s fired at ${time} ms`);
}

test("beats fire a lead before they sound, whatever the reports' jitter and the sound card's drift", (t) => {
  const soundsAt = (ms) => 7000 + 1.0005 * ms;
  const fired = simulate(t, 60.1, (heard) => soundsAt(heard) + Math.max(0, heard % 170 / 4 - 10), 40);
  assertOnTime([...fired], 120, (ms) => soundsAt(ms) - 40);
});

test("the beats that a stall has made late are dropped", (t) => {
  const fired = simulate(t, 10.1, (heard) => (heard > 2100 && heard < 7400 ? 7400 : heard));
  assertOnTime([...fired], 4 + 6, (ms) => ms);
});

test("the beats are on time again soon after the audio has slipped", (t) => {
  const soundsAt = (ms) => (ms > 3200 ? ms + 80 : ms);
  assertOnTime([...simulate(t, 10.1, soundsAt)].filter(([second]) => second >= 4.5), 12, soundsAt);
});
