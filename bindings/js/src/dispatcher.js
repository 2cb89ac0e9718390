import { describe, oneOf } from "./checks.js";
import { EVENT_TYPES, PERISHABLE, PREDICTED } from "./events.js";

/** @import { TrackerEvent } from "../entrain.js" */

/** A flash that comes later than this lands nearer to the next beat than to its own. */
const STALE_MS = 250;

/** Holds each event until it is due, then calls its handlers. */
export class Dispatcher {
  #handlers = new EventTarget(); // one that throws is reported, and the others still run
  /** @type {TrackerEvent[]} */
  #predicted = [];
  /** @type {TrackerEvent[]} */
  #observed = [];
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #timeOf;
  #leadMs;

  /** @param {(t: number) => number} timeOf When a second of input sounds, by performance.now(). @param {number} lead */
  constructor(timeOf, lead) {
    this.#timeOf = timeOf;
    this.#leadMs = 1000 * lead;
  }

  /** @param {string} type @param {(event: any) => void} handler @returns {() => void} */
  on(type, handler) {
    oneOf("event type", type, EVENT_TYPES);
    if (typeof handler !== "function") throw new TypeError(`the handler must be a function, and is ${describe(handler)}`);
    const call = (/** @type {Event} */ event) => handler(/** @type {CustomEvent} */ (event).detail);
    this.#handlers.addEventListener(type, call);
    return () => this.#handlers.removeEventListener(type, call);
  }

  /**
   * Call it for every block, even with no events: a hidden page's timers are slowed, but not its messages.
   * @param {TrackerEvent[]} events
   */
  add(events) {
    for (const event of events) (PREDICTED.includes(event.type) ? this.#predicted : this.#observed).push(event);
    clearTimeout(this.#timer);
    const wait = Math.min(this.#fireDue(this.#predicted, this.#leadMs), this.#fireDue(this.#observed, 0));
    if (wait < Infinity) this.#timer = setTimeout(() => this.add([]), Math.round(wait));
  }

  close() {
    clearTimeout(this.#timer);
    this.#predicted.length = this.#observed.length = 0;
  }

  /** @param {TrackerEvent[]} queue @param {number} leadMs @returns {number} The milliseconds until the next is due. */
  #fireDue(queue, leadMs) {
    while (queue.length) {
      const event = queue[0];
      const time = this.#timeOf(event.t);
      const wait = time - leadMs - performance.now();
      if (wait >= 1) return wait; // no timer is finer
      queue.shift();
      if (wait > -STALE_MS - leadMs || !PERISHABLE.includes(event.type)) {
        this.#handlers.dispatchEvent(Object.assign(new Event(event.type), { detail: { ...event, time } }));
      }
    }
    return Infinity;
  }
}
