import { fetchWithToken } from "./token.js";

/**
 * What the server's EditorRoutes and EditorReference give. A mistake's column counts code points
 * from 1, and its line is 0 if it has none in this text.
 *
 * @typedef {{name: string, role: string, takes: string, fallback: string, help: string,
 *   options: string[], kinds: string[], required: boolean}} Key
 * @typedef {{name: string, help: string, gives: string, keys: Key[]}} Type
 * @typedef {{properties?: Record<string, Schema>, additionalProperties?: Schema | boolean,
 *   anyOf?: Schema[], items?: Schema, enum?: unknown[], type?: unknown, description?: string,
 *   $ref?: string}} Schema
 * @typedef {{patch: Schema, group: Schema, follow: Schema, copies: string, types: Type[]}} Declarations
 * @typedef {{gives: Record<string, string>, parts: Record<string, string>,
 *   addresses: string[], groups: Type[]}} Outline
 * @typedef {{declarations: Declarations, outline: Outline}} Reference
 * @typedef {{line: number, column: number, why: string}} Mistake
 * @typedef {{mistakes: Mistake[], warnings: Mistake[], outline?: Outline}} Verdict
 * @typedef {{text: string, revision: string, isPlaying: boolean}} Version
 */

/** An answer other than the one that was asked for. Its status is 0 if there was none. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} why
   */
  constructor(status, why) {
    super(why);
    this.status = status;
  }
}

/**
 * @param {string} name
 * @param {RequestInit} request
 */
async function ask(name, request = {}) {
  const response = await fetchWithToken("/.page/editor/" + name, request).catch(() => {
    throw new Refusal(0, "The server does not answer. Your text stays here.");
  });
  if (response.status === 422) throw new Refusal(422, "Nothing was applied: mend the mistakes.");
  if (!response.ok) throw new Refusal(response.status, (await response.text()).trim());
  return response.json();
}

/** @returns {Promise<Reference>} */
export function fetchReference() {
  return ask("reference");
}

/** @returns {Promise<Version>} */
export function fetchVersion() {
  return ask("text");
}

/** @returns {Promise<Version>} */
export function fetchPlaying() {
  return ask("playing");
}

/**
 * @param {string} text
 * @returns {Promise<Verdict>}
 */
export function check(text) {
  return ask("check", { method: "POST", body: text });
}

/**
 * Refused with 412 if the file is no longer at that revision.
 * @param {string} text
 * @param {string} revision
 * @returns {Promise<Version>}
 */
export function write(text, revision) {
  return ask("text", { method: "PUT", body: text, headers: { "If-Match": revision } });
}
