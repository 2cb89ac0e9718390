import { maxLead, presetSettings } from "generated:settings";
import { describe, finite, flag, oneOf, seconds, typeName, whole } from "./checks.js";
import { EVENT_TYPES } from "./events.js";

/** @import { Settings, TrackerOptions } from "../entrain.js" */
/** @typedef {Required<Omit<Settings, "preset">>} ResolvedSettings */
/** @typedef {Required<Omit<TrackerOptions, "preset">>} ResolvedOptions */

const DEFAULT_PRESET = "default";

export const presets = Object.freeze([...new Set([DEFAULT_PRESET, ...Object.keys(presetSettings)])]);

/**
 * Lays settings over their preset. Their types are checked here, and most ranges by the tracker.
 * @param {Settings} given
 * @param {string[]} otherNames The options that the caller reads itself.
 * @returns {ResolvedSettings}
 */
export function resolveSettings(given, otherNames = []) {
  if (typeName(given) !== "Object") throw new TypeError(`the options must be an object, and are ${describe(given)}`);
  const name = given.preset ?? DEFAULT_PRESET;
  const preset = presetSettings[oneOf("preset", typeof name === "string" ? name.trim().toLowerCase() : name, presets)];
  for (const key of Object.keys(given)) oneOf("option", key, [...otherNames, "preset", ...Object.keys(preset)]);
  return {
    minBpm: finite("minBpm", given.minBpm ?? preset.minBpm),
    maxBpm: finite("maxBpm", given.maxBpm ?? preset.maxBpm),
    startBpm: finite("startBpm", given.startBpm ?? preset.startBpm),
    novelty: String(given.novelty ?? preset.novelty),
    agility: finite("agility", given.agility ?? preset.agility),
    sensitivity: finite("sensitivity", given.sensitivity ?? preset.sensitivity),
    beatsPerBar: whole("beatsPerBar", given.beatsPerBar ?? preset.beatsPerBar),
    classic: flag("classic", given.classic ?? preset.classic),
    lead: seconds("lead", given.lead ?? preset.lead, 0, maxLead),
  };
}

/** @param {TrackerOptions} given @returns {ResolvedOptions} */
export function resolveOptions(given) {
  const settings = resolveSettings(given, ["rate", "channels", "events"]);
  const events = given.events ?? ["beat", "tempo", "state"];
  if (!Array.isArray(events)) throw new TypeError(`events must be an array such as ["beat", "onset"], and is ${describe(events)}`);
  return {
    ...settings,
    rate: whole("rate", given.rate),
    channels: whole("channels", given.channels ?? 1),
    events: events.map((type) => oneOf("event type", type, EVENT_TYPES)),
  };
}
