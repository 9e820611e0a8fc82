import { html } from "./dom.js";
import { canonical } from "./model.js";

const STORAGE_KEY = "cellophone-folding";

/** @type {Map<string, string>} What is open, and which copy is shown. It lasts as long as the tab. */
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

/**
 * A part that opens on demand. Its contents are made when it is first open.
 * @param {string} id
 * @param {string} key under which it is remembered as open; all copies share it
 * @param {string} summary
 * @param {() => HTMLElement[]} contents
 */
export function fold(id, key, summary, contents) {
  const details = html("details", { id }, html("summary", {}, summary));
  const fill = () => {
    if (details.open && details.childElementCount === 1) details.append(...contents());
  };
  details.open = choice(key) !== "";
  fill();
  details.ontoggle = () => {
    if (!details.isConnected) return;
    if (details.open !== (choice(key) !== "")) choose(key, details.open ? "open" : "");
    fill();
  };
  return details;
}
