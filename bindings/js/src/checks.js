// Checks on callers' values. WebAssembly would take any of them for some number.

/** @param {unknown} value @returns {string} Such as "Float32Array", also for one from another realm. */
export function typeName(value) {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/** @param {unknown} value @returns {string} */
export function describe(value) {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 60));
  return value === null || ["undefined", "number", "boolean"].includes(typeof value) ? String(value) : `of type ${typeName(value)}`;
}

/** @param {string} name @param {unknown} value @returns {number} */
export function finite(name, value) {
  if (!Number.isFinite(value)) throw new TypeError(`${name} must be a finite number, and is ${describe(value)}`);
  return Number(value);
}

/** @param {string} name @param {unknown} value @returns {number} */
export function whole(name, value) {
  if (!Number.isSafeInteger(value)) throw new TypeError(`${name} must be a whole number, and is ${describe(value)}`);
  return Number(value);
}

/** @param {string} name @param {unknown} value @returns {boolean} */
export function flag(name, value) {
  if (typeof value !== "boolean") throw new TypeError(`${name} must be true or false, and is ${describe(value)}`);
  return value;
}

/** @param {string} name @param {unknown} value @param {number} low @param {number} high @returns {number} */
export function seconds(name, value, low, high) {
  const time = finite(name, value);
  if (time < low || time > high) throw new RangeError(`${name} ${time} is outside ${low} to ${high}; give it in seconds`);
  return time;
}

/** @template {string} T @param {string} what @param {unknown} value @param {readonly T[]} choices @returns {T} */
export function oneOf(what, value, choices) {
  const choice = choices.find((candidate) => candidate === value);
  if (!choice) throw new RangeError(`unknown ${what} ${describe(value)}; choose from ${choices.join(", ")}`);
  return choice;
}

/** @param {string} key As in a settings file. @returns {string} The option's name. */
export function camelCase(key) {
  return key.replace(/_(\w)/g, (_, letter) => letter.toUpperCase());
}
