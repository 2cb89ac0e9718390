import { maxLead } from "generated:settings";
import { finite, flag, seconds } from "./checks.js";

/** @import { Controls } from "../entrain.js" */

/**
 * Makes the manual overrides, which check their values on the caller's own thread.
 * @param {(name: keyof Controls, value?: number | boolean) => void} send
 * @param {() => number} now
 * @returns {Controls}
 */
export function makeControls(send, now) {
  return {
    tap: (at = now()) => send("tap", finite("the time of a tap", at)),
    halve: () => send("halve"),
    double: () => send("double"),
    hold: (on) => send("hold", flag("hold", on)),
    nudge: (by) => send("nudge", seconds("nudge", by, -maxLead, maxLead)),
    markBarStart: (at = now()) => send("markBarStart", finite("the time of a mark", at)),
    markPhraseStart: (at = now()) => send("markPhraseStart", finite("the time of a mark", at)),
    resetOverrides: () => send("resetOverrides"),
  };
}
