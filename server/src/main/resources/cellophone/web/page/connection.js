import { decode, encode, seconds } from "./osc.js";
import { openSocket } from "./token.js";

/** @typedef {import("./osc.js").Message} Message */

const PROBE_MILLIS = 500;
const PROBES_KEPT = 20;
const TIMEOUT_MILLIS = 5000;
/** The usual delay between drawing a frame and its appearing on the screen. */
const DISPLAY_LATENCY_MILLIS = 8;
/** A time tag that is this far ahead was made before the server's clock was stepped. */
const STALE_TAG_MILLIS = 12_000;

/** When that which is drawn now will be on the screen, by the page's clock. */
export function secondsShown() {
  return (performance.now() + DISPLAY_LATENCY_MILLIS) / 1000;
}

/** The OSC WebSocket to the server. It reconnects by itself, and estimates the server's clock. */
export class Connection {
  /** @type {Map<string, (message: Message) => void>} By address. */
  handlers = new Map();
  /** @type {Map<string, Message>} The last message to each address, for controls that are made later. */
  latest = new Map();
  /** Called on connecting, and when the patch has changed. */
  onPatch = async () => {};
  onDisconnect = () => {};

  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {{offset: number, roundTrip: number}[]} */
  #probes = [];
  #offset = 0;
  #receivedAt = 0;
  #lastProbe = { token: 0, at: 0 };

  /** @type {{heard: Message[], resolve(answers: Message[] | undefined): void}[]} One for each ping. */
  #waiting = [];

  get isOpen() {
    return this.#socket?.readyState === WebSocket.OPEN;
  }

  start() {
    this.#connect();
    setInterval(() => this.#probe(), PROBE_MILLIS);
  }

  /**
   * @param {string} address
   * @param {(number | string)[]} values
   */
  send(address, ...values) {
    if (this.isOpen) this.#socket?.send(encode(address, values));
  }

  /**
   * Waits until the server has handled all that has been sent, and gives its errors and its answer
   * to a save. Undefined if the connection is lost first.
   * @returns {Promise<Message[] | undefined>}
   */
  answers() {
    if (!this.isOpen) return Promise.resolve(undefined);
    this.send("/server/ping");
    return new Promise((resolve) => this.#waiting.push({ heard: [], resolve }));
  }

  /** Ends all subscriptions, and drops what they have brought. */
  forget() {
    this.send("/server/unsubscribe");
    this.latest.clear();
  }

  /**
   * Milliseconds from now until a server time tag. Tags wrap in 2036, so the nearest era is taken.
   * @param {number} time
   */
  millisUntil(time) {
    const ahead = time - this.#offset - performance.now() / 1000;
    return 1000 * (ahead - Math.round(ahead / 2 ** 32) * 2 ** 32);
  }

  /**
   * Whether what has that time tag is to be drawn now.
   * @param {number} time
   */
  isDue(time) {
    const wait = this.millisUntil(time);
    return wait <= DISPLAY_LATENCY_MILLIS || wait >= STALE_TAG_MILLIS;
  }

  #connect() {
    const socket = openSocket("/");
    this.#socket = socket;
    this.#receivedAt = performance.now();
    this.#probes = [];
    socket.onopen = () => {
      this.#probe();
      this.#refresh();
    };
    socket.onclose = () => this.#reconnect();
    socket.onmessage = ({ data }) => {
      this.#receivedAt = performance.now();
      if (typeof data === "string") {
        if (JSON.parse(data).COMMAND === "PATH_CHANGED") this.#refresh();
        return;
      }
      const message = decode(data);
      if (message.address === "/server/clock")
        this.#updateClock(/** @type {number[]} */ (message.values));
      else if (message.address === "/server/pong") {
        const first = this.#waiting.shift();
        first?.resolve(first.heard);
      } else {
        if (/^\/server\/(error|saved)$/.test(message.address))
          this.#waiting[0]?.heard.push(message);
        this.latest.set(message.address, message);
        this.handlers.get(message.address)?.(message);
      }
    };
  }

  #refresh() {
    this.onPatch().catch(() => this.#reconnect());
  }

  #reconnect() {
    if (!this.#socket) return;
    this.#socket.onclose = this.#socket.onmessage = null;
    this.#socket.close();
    this.#socket = undefined;
    this.#waiting.splice(0).forEach((each) => each.resolve(undefined));
    this.onDisconnect();
    setTimeout(() => this.#connect(), 1000);
  }

  #probe() {
    // A server that has lost its power never closes the socket.
    const unanswered = this.#lastProbe.at > this.#receivedAt;
    if (unanswered && performance.now() - this.#receivedAt > TIMEOUT_MILLIS)
      return this.#reconnect();
    this.#lastProbe = { token: this.#lastProbe.token + 1, at: performance.now() };
    this.send("/server/clock", this.#lastProbe.token);
  }

  /**
   * Takes the clock offset from the shortest recent round trip. Probes that disagree with the newest
   * one are dropped, since the server's clock has been stepped.
   * @param {number[]} answer
   */
  #updateClock([token, high, low]) {
    if (token !== this.#lastProbe.token) return;
    const roundTrip = (performance.now() - this.#lastProbe.at) / 1000;
    const offset = seconds(high, low) - this.#lastProbe.at / 1000 - roundTrip / 2;
    const agreeing = this.#probes.filter(
      (old) => Math.abs(old.offset - offset) <= old.roundTrip + roundTrip + 0.005,
    );
    this.#probes = [...agreeing, { offset, roundTrip }].slice(-PROBES_KEPT);
    this.#offset = this.#probes.reduce((best, each) =>
      each.roundTrip < best.roundTrip ? each : best,
    ).offset;
  }
}
