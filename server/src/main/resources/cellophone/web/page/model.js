import { fetchWithToken } from "./token.js";

/**
 * The patch as the server's PageModel describes it. A control's innerModule is the path of the
 * module inside a voice that it belongs to, or empty for the module's own controls. One that
 * the page has made for several copies has their addresses in reportedAt. A module inside a group
 * has a name with slashes. copyOf is the last part of the name that its copies share, or empty.
 *
 * @typedef {{low: number, high: number, curve: string, whole: boolean, unit: string}} Fader
 * @typedef {{address: string, innerModule: string, name: string, help: string,
 *   widget: string, follows: boolean, isShape: boolean, options?: string[], fader?: Fader,
 *   usage?: string, examples?: string[], from?: string, reportedAt?: string[]}} Control
 * @typedef {{address: string, base: string, port: string, kind: string, width: number,
 *   height: number, depth: number, states: number, names: string[], usable: number[]}} Stream
 * @typedef {{name: string, copyOf: string, type: string, help: string, sources: string[],
 *   follows: string[], streams: Stream[], controls: Control[]}} Module
 * @typedef {{title: string, rate: number, usesTempo: boolean, palette: number[],
 *   modules: Module[]}} PageModel
 */

/** @returns {Promise<PageModel>} */
export async function fetchModel() {
  return (await fetchWithToken("/.page/patch")).json();
}

/**
 * The canonical spelling, by which the server compares names.
 * @param {string} name
 */
export function canonical(name) {
  return name.normalize().toLowerCase().replaceAll("_", "-");
}
