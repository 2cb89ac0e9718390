import { maxLead, presetSettings } from "generated:settings";
import { camelCase, describe, finite, flag, oneOf, seconds, typeName, whole } from "./checks.js";
import { EVENT_TYPES } from "./events.js";

/** @import { Settings, TrackerEvent, TrackerOptions } from "../entrain.js" */
/** @typedef {{tracker: Record<string, number | boolean | string>, lead: number}} ResolvedSettings The keys are a settings file's. */
/** @typedef {ResolvedSettings & {rate: number, channels: number, events: readonly TrackerEvent["type"][]}} ResolvedOptions */

const DEFAULT_PRESET = "default";

export const presets = Object.freeze([...new Set([DEFAULT_PRESET, ...Object.keys(presetSettings)])]);

/**
 * Lays settings over their preset, which has every key. Their types are checked here, and most ranges by the tracker.
 * @param {Settings & Record<string, any>} given
 * @param {string[]} otherNames The options besides the preset and the tracker's keys.
 * @returns {ResolvedSettings}
 */
export function resolveSettings(given, otherNames) {
  if (typeName(given) !== "Object") throw new TypeError(`the options must be an object, and are ${describe(given)}`);
  const presetName = given.preset ?? DEFAULT_PRESET;
  const preset = presetSettings[oneOf("preset", typeof presetName === "string" ? presetName.trim().toLowerCase() : presetName, presets)];
  for (const name of Object.keys(given)) oneOf("option", name, [...otherNames, "preset", ...Object.keys(preset.tracker).map(camelCase)]);
  const entries = Object.entries(preset.tracker).map(([key, usual]) => {
    const name = camelCase(key);
    const value = given[name] ?? usual;
    return [key, typeof usual === "number" ? finite(name, value) : typeof usual === "boolean" ? flag(name, value) : String(value)];
  });
  return { tracker: Object.fromEntries(entries), lead: seconds("lead", given.lead ?? preset.lead, 0, maxLead) };
}

/** @param {TrackerOptions} given @returns {ResolvedOptions} */
export function resolveOptions(given) {
  const settings = resolveSettings(given, ["rate", "channels", "events", "lead"]);
  const events = given.events ?? ["beat", "tempo", "state"];
  if (!Array.isArray(events)) throw new TypeError(`events must be an array such as ["beat", "onset"], and is ${describe(events)}`);
  return {
    ...settings,
    rate: whole("rate", given.rate),
    channels: whole("channels", given.channels ?? 1),
    events: events.map((type) => oneOf("event type", type, EVENT_TYPES)),
  };
}
