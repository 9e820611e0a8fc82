import { canonical } from "./model.js";

const STORAGE_KEY = "cellophone-folding";

/** @type {Map<string, string>} What the user has opened, picked or drafted. It lasts as long as the tab. */
const choices = new Map(load());

function load() {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[]");
  } catch {
    return [];
  }
}

/** @param {string} key */
export function choice(key) {
  return choices.get(canonical(key)) ?? "";
}

/**
 * @param {string} key
 * @param {string} value
 */
export function choose(key, value) {
  choices.set(canonical(key), value);
  try {
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify([...choices]));
  } catch {
    // A browser that refuses storage keeps the choices until the page is loaded again.
  }
}
