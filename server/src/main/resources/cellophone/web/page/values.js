/** @typedef {(number | string)[]} Values A parameter's value, as the arguments of a message. */

/**
 * For a number that is only read, or replaced whole.
 * @param {number | string} value
 */
export function rounded(value) {
  return typeof value === "string" || Number.isInteger(value)
    ? String(value)
    : String(Math.abs(value) < 1000 ? Number(value.toPrecision(4)) : Math.round(value));
}

/**
 * The shortest decimal that is the same 32-bit float, for a value that will be sent back.
 * @param {number | string} value
 */
export function exact(value) {
  if (typeof value === "string" || Number.isInteger(value)) return value;
  for (let digits = 1; digits < 10; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

/**
 * The items of a typed list, with spaces or commas between them. A word may have commas of its own,
 * as the rule R5,C0,M1 has.
 * @param {string} typed
 */
export function splitList(typed) {
  if (/^[[{]/.test(typed)) return [typed];
  const isNumbers = /^([-+]?[\d.][^\s,]*,)+[-+]?[\d.][^\s,]*$/.test(typed);
  return typed.split(isNumbers ? "," : /\s*,\s+|\s+,?|,$/).filter((item) => item !== "");
}

/**
 * Many phones offer only a decimal comma. 1,000 could be either, and is left for the server to refuse.
 * @param {string} typed
 */
export function withDecimalPoint(typed) {
  return /^[-+]?[1-9]\d{0,2},\d{3}(?!\d)/.test(typed)
    ? typed
    : typed.replace(/^([-+]?\d*),(?=\d+[^,]*$)/, "$1.");
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
