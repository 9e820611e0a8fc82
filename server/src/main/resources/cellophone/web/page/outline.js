/**
 * What the server says of its patch.
 *
 * @typedef {{low: number, high: number, curve: string, whole: boolean, unit: string}} Fader
 * @typedef {{name: string, help: string, widget: string, follows: boolean, shapes: boolean,
 *   options?: string[], fader?: Fader, usage?: string}} Control
 * @typedef {{address: string, base: string, port: string, kind: string, width: number,
 *   height: number, depth: number, states: number, names: string[], usable: number[]}} Feed
 * @typedef {{name: string, type: string, help: string, sources: string[], follows: string[],
 *   feeds: Feed[], controls: Control[]}} Module
 * @typedef {{title: string, rate: number, palettes: Record<string, number[]>,
 *   modules: Module[]}} Outline
 */

/** @returns {Promise<Outline>} */
export async function fetchOutline() {
  return (await fetch("/.page/patch")).json();
}

/**
 * The one spelling by which the server compares names.
 * @param {string} name
 */
export function canonical(name) {
  return name.normalize().toLowerCase().replaceAll("_", "-");
}
