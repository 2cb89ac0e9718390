// Carries a user's corrections over to a tracker with new settings.
/* global BARS_PER_PHRASE */

/** @import { Listener, Overrides } from "../entrain.js" */

const TAPS = 3; // the fewest that set a tempo
const MARK_REACH = 14; // seconds from now within which the tracker takes a mark
const POLL_MS = 20;
const POLLS = 100; // taps give a beat at the next block, unless the audio is paused

/** @param {Overrides} overrides @returns {boolean} The user has corrected more than the offset. */
export function correctsTheBeat({ held, tempoFactor, tapped, barMarked }) {
  return held || tempoFactor !== 1 || tapped || barMarked;
}

/** @param {() => boolean} done */
async function until(done) {
  for (let i = 0; i < POLLS && !done(); i++) await new Promise((resolve) => setTimeout(resolve, POLL_MS));
}

/** If the phrase began too long ago to be marked, the next one is. @param {Listener} listener @param {number} start @param {number} length */
function markPhrase(listener, start, length) {
  const at = listener.now() - start < MARK_REACH ? start : start + length;
  setTimeout(() => listener.timeline().overrides.barMarked && listener.markPhraseStart(at), 1000 * (at - listener.now() - MARK_REACH));
}

/** @param {Listener} from @param {Listener} to It hears the same input, and has just started. */
export async function carryCorrections(from, to) {
  await until(() => to.timeline().now > 0);
  const { beating, nextT, period, beatInBar = 1, beatsPerBar = 0, barInPhrase = 1, overrides } = from.timeline();
  const { held, tempoFactor, nudge, barMarked, phraseMarked } = overrides;
  // These corrections act on a beat, so the new tracker is tapped into step with the old one.
  if (beating && correctsTheBeat(overrides)) {
    const nextBeat = nextT - nudge + to.now() - from.now();
    for (let tap = TAPS; tap > 0; tap--) to.tap(nextBeat - tap * period * tempoFactor);
    await until(() => to.timeline().beating);
    for (let factor = tempoFactor; factor < 1; factor *= 2) await to.halve();
    for (let factor = tempoFactor; factor > 1; factor /= 2) await to.double();
    const barStart = nextBeat - (beatInBar - 1) * period;
    if (barMarked) await to.markBarStart(barStart);
    if (phraseMarked) markPhrase(to, barStart - (barInPhrase - 1) * beatsPerBar * period, BARS_PER_PHRASE * beatsPerBar * period);
    await to.hold(held);
  }
  await to.nudge(nudge);
}
