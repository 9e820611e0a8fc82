import { fetchWithToken } from "./token.js";

/**
 * A wall as the server's Wall and Layout describe it. It has no source if it shows nothing.
 *
 * @typedef {{grid: number[], region: number[], columns: number, width: number, height: number,
 *   rowStarts: number[], window: number[], ground: number}} Layout
 * @typedef {{cells: {address: string, base: string}, lookAddress: string, plainLook: number[],
 *   size: number, fps: number, delay: number, fit: string, webgl: "auto" | "on" | "off",
 *   layout: Layout}} Source
 * @typedef {{mistakes: string[], source?: Source}} Wall
 * @typedef {ReturnType<typeof readLook>} Look
 */

export const STYLES = { cells: 0, regions: 1, gradient: 2 };
export const MOST_MARKS = 64;
export const LEVELS = 256;
/** Where the colours and the marks start among the values of a look. */
const COLOURS = 5;
const MARKS = COLOURS + LEVELS;
export const LOOK_SIZE = MARKS + 3 * MOST_MARKS;
export const BORDER = 255;
export const BORDER_GREY = 48;

/**
 * Asks the server what this page's address means.
 * @returns {Promise<Wall>}
 */
export async function fetchWall() {
  return (await fetchWithToken("/.page" + location.pathname + location.search)).json();
}

/**
 * Names the values of a look, which the server's Look lays out.
 * @param {number[]} values
 */
export function readLook(values) {
  const [brightness, trails, blend, style, markColour] = values;
  const marks = Array.from({ length: MOST_MARKS }, (_, i) => {
    const [x, y, strength] = values.slice(MARKS + 3 * i);
    return { x, y, strength };
  }).filter((mark) => mark.strength > 0);
  const colours = values.slice(COLOURS, MARKS);
  return { brightness, trails, blend, style, markColour, colours, marks };
}

/** @param {number} rgb */
export function channels(rgb) {
  return [rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff];
}
