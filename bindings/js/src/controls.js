import { commands, maxLead } from "generated:settings";
import { finite, flag, oneOf, seconds, whole } from "./checks.js";

/** @import { Controls } from "../entrain.js" */

const COMMAND_NAMES = commands.map((command) => command.Name);

/**
 * Makes the manual overrides, which check their values on the caller's own thread.
 * @template Answer
 * @param {{
 *   command: (name: string, value: number | undefined, at: number) => Answer,
 *   expectSong: (bpm: number, beatsPerBar: number) => Answer,
 * }} tracker
 * @param {() => number} now
 * @returns {Controls<Answer>}
 */
export function makeControls(tracker, now) {
  /** @type {Controls<Answer>["command"]} */
  const command = (name, value, at = now()) => tracker.command(
    oneOf("command", name, COMMAND_NAMES), value === undefined ? value : finite(`the value of ${name}`, value), finite(`the time of ${name}`, at),
  );
  return {
    command,
    tap: (at) => command("tap", undefined, at),
    halve: () => command("halve"),
    double: () => command("double"),
    hold: (on) => command("hold", Number(flag("hold", on))),
    nudge: (by) => command("nudge", seconds("nudge", by, -maxLead, maxLead)),
    markBarStart: (at) => command("one", undefined, at),
    markPhraseStart: (at) => command("phrase", undefined, at),
    resetOverrides: () => command("reset"),
    setBpm: (bpm) => command("bpm", finite("bpm", bpm)),
    expectSong: (bpm, beatsPerBar = 0) => tracker.expectSong(finite("bpm", bpm), whole("beatsPerBar", beatsPerBar)),
  };
}
