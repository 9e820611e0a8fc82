import { releaseField } from "./field.js";
import { canonical } from "./model.js";
import { notify } from "./notices.js";
import { fetchWithToken } from "./token.js";
import { exact } from "./values.js";

/**
 * @typedef {import("./model.js").Control} Control
 * @typedef {import("./values.js").Values} Values
 *
 * What a parameter was: a value, or null while it followed its source.
 * @typedef {Map<string, Values | null>} Snapshot
 *
 * `shared` is the address that reaches all in `before` at once, if there is one.
 * @typedef {{label: string, before: Snapshot, shared?: string, apply(): void,
 *   gesture?: object}} Step
 */

const MAX_STEPS = 200;

/** By then the server has reported what a step did. */
const SETTLED_MILLIS = 2000;

/** These are no part of the piece, and an undo that unmuted or closed it would be a surprise. */
const NOT_UNDONE = /^\/server\/(?!(gain|tempo|swing|beats)$)/;

/** Sends this page's changes of parameters, and can undo and redo them. */
export class Edits {
  /** @type {Set<string>} The addresses to which the patch gives a source. */
  followers = new Set();
  /** @type {string[]} The addresses that have a value. */
  addresses = [];
  onHistory = () => {};

  /** @type {Step[]} */
  #done = [];
  /** @type {Step[]} */
  #undone = [];
  #sentAt = -Infinity;

  /**
   * @param {import("./connection.js").Connection} connection
   * @param {import("./unsaved.js").Unsaved} unsaved
   */
  constructor(connection, unsaved) {
    this.connection = connection;
    this.unsaved = unsaved;
  }

  /** @param {import("./model.js").Module[]} modules */
  open(modules) {
    const controls = modules.flatMap((module) => module.controls).filter(hasValue);
    this.addresses = controls.map((control) => control.address);
    this.followers = new Set(controls.filter((each) => each.follows).map((each) => each.address));
  }

  /** What an undo would take back; undefined for nothing. */
  get undoLabel() {
    return this.#done.at(-1)?.label;
  }

  get redoLabel() {
    return this.#undone.at(-1)?.label;
  }

  /** Whether the server can be reached. If not, the user is told. */
  isOnline() {
    if (!this.connection.isOpen) notify("There is no connection, so nothing was changed.", true);
    return this.connection.isOpen;
  }

  /**
   * Sends a message that is not undone, such as a trigger. Returns whether it could.
   * @param {string} address
   * @param {Values} values
   */
  send(address, ...values) {
    if (!this.isOnline()) return false;
    this.connection.send(address, ...values);
    return true;
  }

  /**
   * Returns whether it could be sent.
   * @param {{address: string, reportedAt?: string[]}} control
   * @param {Values} values
   * @param {object} [gesture] changes of one gesture are undone together
   */
  set({ address, reportedAt = [address] }, values, gesture) {
    const apply = () => {
      this.connection.send(address, ...values);
      // The server does not echo a value to its sender.
      this.connection.send(address);
      const followers = reportedAt.filter((each) => this.followers.has(each));
      if (followers.length > 0) this.unsaved.expectTakenOver(followers, true);
    };
    if (!this.isOnline()) return false;
    const last = this.#done.at(-1);
    if (NOT_UNDONE.test(address)) {
      apply();
    } else if (gesture && last?.gesture === gesture && this.#undone.length === 0) {
      last.apply = apply;
      this.#run(apply);
    } else {
      const before = this.#snapshot(reportedAt);
      this.#record({ label: address, before, shared: address, apply, gesture }, address);
    }
    return true;
  }

  /**
   * Gives parameters their file's value, or their source again.
   * @param {{address: string, reportedAt?: string[]}} control
   */
  putBack({ address, reportedAt = [address] }) {
    if (!this.isOnline()) return;
    const apply = () => this.connection.send("/server/revert", address);
    const before = this.#snapshot(reportedAt);
    this.#record({ label: "putting back " + address, before, shared: address, apply });
  }

  putAllBack() {
    if (!this.isOnline()) return;
    const before = this.#snapshot(Object.keys(this.unsaved.now.values));
    const apply = () => this.connection.send("/server/revert");
    this.#record({ label: "putting all back", before, apply });
  }

  /**
   * @param {string} scene
   * @param {string | number} seconds
   */
  async recall(scene, seconds) {
    if (!this.isOnline()) return;
    const apply = () => this.connection.send("/server/scene", scene, seconds);
    const before = this.#snapshot(this.addresses);
    this.#record({ label: "the scene " + scene, before, apply });
    // An undo is to keep what others do meanwhile to the parameters that the scene leaves alone.
    const response = await fetchWithToken("/.page/scene?name=" + encodeURIComponent(scene));
    const reached = new Set(await response.json());
    for (const address of before.keys())
      if (!reached.has(canonical(address))) before.delete(address);
  }

  undo() {
    const step = this.#done.at(-1);
    if (!step || !this.isOnline()) return;
    this.#done.pop();
    this.#undone.push(step);
    const isSettled = performance.now() - this.#sentAt > SETTLED_MILLIS;
    this.#run(() => {
      const all = [...step.before];
      // A shape of copies is rebuilt once, not for each.
      if (step.shared && new Set(all.map(([, values]) => String(values))).size === 1)
        return this.#restore(step.shared, all[0][1], [...step.before.keys()]);
      all
        .filter(([address, values]) => !isSettled || !this.#has(address, values))
        .forEach(([address, values]) => this.#restore(address, values, [address]));
    });
  }

  redo() {
    const step = this.#undone.at(-1);
    if (!step || !this.isOnline()) return;
    this.#undone.pop();
    this.#done.push({ ...step, gesture: undefined });
    this.#run(step.apply);
  }

  /** @param {() => void} send */
  #run(send) {
    send();
    // A finger on a fader or a button leaves the focus in its field.
    releaseField();
    this.#sentAt = performance.now();
    this.unsaved.refresh();
    this.onHistory();
  }

  /**
   * @param {Step} step
   * @param {string} address whose refusal means that the step did nothing
   */
  #record(step, address = "/server/revert") {
    const undone = this.#undone;
    this.#undone = [];
    this.#done = [...this.#done.slice(1 - MAX_STEPS), step];
    this.#run(step.apply);
    this.connection.answers().then((answers) => {
      this.unsaved.refresh();
      const refused = answers?.some(({ values }) => values[0] === address);
      if (!refused || !step.shared || this.#done.at(-1) !== step) return;
      this.#done.pop();
      this.#undone = undone;
      this.onHistory();
    });
  }

  /** @param {string[]} addresses */
  #snapshot(addresses) {
    /** @type {Snapshot} */
    const snapshot = new Map();
    for (const address of addresses) {
      const values = this.#current(address);
      if (values !== undefined && !NOT_UNDONE.test(address)) snapshot.set(address, values);
    }
    return snapshot;
  }

  /** @param {string} address */
  #current(address) {
    return this.followers.has(address) && !this.unsaved.isTakenOver(address)
      ? null
      : /** @type {Values | undefined} */ (this.connection.latest.get(address)?.values);
  }

  /**
   * @param {string} address
   * @param {Values | null | undefined} values
   */
  #has(address, values) {
    return JSON.stringify(this.#current(address)) === JSON.stringify(values);
  }

  /**
   * @param {string} address
   * @param {Values | null} values
   * @param {string[]} reached the address itself, or its copies
   */
  #restore(address, values, reached) {
    const word = values?.length === 1 && typeof values[0] === "string" ? values[0] : undefined;
    // No message can name a file, or take a setting away.
    if (word !== undefined && (word === "" || word === this.unsaved.now.values[reached[0]])) {
      this.connection.send("/server/revert", address);
    } else if (values) {
      this.connection.send(address, ...values.map(exact));
    } else {
      this.connection.send(address + "/follow");
    }
    this.connection.send(address);
    if (this.followers.has(reached[0])) this.unsaved.expectTakenOver(reached, values !== null);
  }
}

/** @param {Control} control */
export function hasValue(control) {
  return control.widget !== "button" && control.widget !== "action";
}
