/** @type {readonly import("../entrain.js").TrackerEvent["type"][]} */
export const EVENT_TYPES = ["beat", "tempo", "state", "onset", "section", "levels"];

/** These mark a moment, and so are worthless when late. */
export const PERISHABLE = ["beat", "onset", "levels"];

/** These are predicted, come in order of time, and take the lead. */
export const PREDICTED = ["beat", "tempo", "state"];
