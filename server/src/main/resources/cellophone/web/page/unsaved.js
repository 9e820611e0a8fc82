import { fetchWithToken } from "./token.js";

/**
 * How the piece differs from its file. `values` has the file's value for each address that differs,
 * and `takenOver` the numbers that were following a source until they were set.
 * @typedef {{values: Record<string, unknown>, takenOver: string[], scenes: string[],
 *   hasState: boolean, maySave: boolean}} Differences
 */

const SOON_MILLIS = 120;

/** Keeps the server's list of differences, and the elements that show them, up to date. */
export class Unsaved {
  /** @type {Differences} */
  now = { values: {}, takenOver: [], scenes: [], hasState: false, maySave: false };

  /** @type {Map<Element, () => void>} */
  #watchers = new Map();
  #text = "";
  #isFetching = false;
  #isStale = false;

  /**
   * Calls the function now and after each change, for as long as the element is on the page.
   * @param {Element} element
   * @param {() => void} update
   */
  watch(element, update) {
    this.#watchers.set(element, update);
    update();
  }

  /** @param {string} address */
  differs(address) {
    return address in this.now.values;
  }

  /** @param {string} address */
  isTakenOver(address) {
    return this.now.takenOver.includes(address);
  }

  /**
   * Notes a change that has been sent, for an undo step that begins before the server has told of it.
   * @param {string[]} addresses
   * @param {boolean} isTakenOver
   */
  expectTakenOver(addresses, isTakenOver) {
    const others = this.now.takenOver.filter((each) => !addresses.includes(each));
    this.now.takenOver = isTakenOver ? [...others, ...addresses] : others;
    this.#text = "";
  }

  /** Asks the server shortly. Calls that come meanwhile share one request. */
  refresh() {
    this.#isStale = true;
    if (this.#isFetching) return;
    this.#isFetching = true;
    setTimeout(async () => {
      this.#isStale = false;
      // The connection reports a server that does not answer.
      await this.#fetch().catch(() => {});
      this.#isFetching = false;
      if (this.#isStale) this.refresh();
    }, SOON_MILLIS);
  }

  async #fetch() {
    const response = await fetchWithToken("/.page/unsaved", {
      signal: AbortSignal.timeout(20_000),
    });
    const text = await response.text();
    for (const element of this.#watchers.keys())
      if (!element.isConnected) this.#watchers.delete(element);
    if (!response.ok || text === this.#text) return;
    this.#text = text;
    this.now = JSON.parse(text);
    this.#watchers.forEach((update) => update());
  }
}

/**
 * One of the file's values, for reading.
 * @param {unknown} value
 * @returns {string}
 */
export function describeWritten(value) {
  if (Array.isArray(value)) return value.map(describeWritten).join(" ");
  if (typeof value === "boolean") return value ? "on" : "off";
  if (typeof value === "number") return String(Number(value.toPrecision(7)));
  if (value && typeof value === "object" && "from" in value) return `{from: ${value.from}}`;
  return typeof value === "string" ? value || "nothing" : JSON.stringify(value);
}
