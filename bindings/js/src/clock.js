/** Long enough to hold a report that nothing delayed, and short enough to follow a glitch. */
const WINDOW_MS = 1000;
/** A longer gap between reports is a stall. It counts for no more, or its backlog would pass for the present. */
const LONGEST_GAP_MS = 50;

/**
 * Relates seconds of input to performance.now(). Audio is rendered in bursts, so a reading of its
 * progress is late by a varying amount and never early. The least late of the recent ones gives the relation.
 */
export class InputClock {
  /** @type {{seen: number, origin: number}[]} Those that can yet be the least, in rising order. */
  #candidates = [];
  #lastArrival = 0;
  #watchedMs = 0;

  /** @param {number} heard Seconds of input. @param {number} arrival When that was reported. */
  observe(heard, arrival) {
    const origin = arrival - 1000 * heard;
    const seen = (this.#watchedMs += Math.min(arrival - this.#lastArrival, LONGEST_GAP_MS));
    const kept = this.#candidates.filter((earlier) => earlier.origin < origin && seen - earlier.seen < WINDOW_MS);
    this.#candidates = [...kept, { seen, origin }];
    this.#lastArrival = arrival;
  }

  /** Forgets the past, as when the input has paused. */
  reset() {
    this.#candidates = [];
  }

  /** @returns {number | undefined} When the input's second 0 was, once that is known. */
  get origin() {
    return this.#candidates[0]?.origin;
  }
}
