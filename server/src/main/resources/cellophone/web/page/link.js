import { socketAt } from "./dom.js";
import { decode, encode, seconds } from "./osc.js";

/** @typedef {import("./osc.js").Message} Message */

const PROBE_MILLIS = 500;
const PROBES_KEPT = 20;
const SILENT_MILLIS = 5000;

/** The conversation with the server. It reconnects by itself, and keeps track of the server's clock. */
export class Link {
  /** @type {Map<string, (message: Message) => void>} By address. */
  handlers = new Map();
  /** Called on connecting, and when the patch has changed. */
  onPatch = async () => {};
  onLost = () => {};

  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {{offset: number, trip: number}[]} */
  #probes = [];
  #offset = 0;
  #heardAt = 0;
  #asked = { token: 0, at: 0 };

  start() {
    this.#connect();
    setInterval(() => this.#probe(), PROBE_MILLIS);
  }

  /**
   * @param {string} address
   * @param {(number | string)[]} values
   */
  send(address, ...values) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(encode(address, values));
  }

  /**
   * The milliseconds from now until a time of the server's. Its seconds wrap in 2036.
   * @param {number} time
   */
  until(time) {
    const ahead = time - this.#offset - performance.now() / 1000;
    return 1000 * (ahead - Math.round(ahead / 2 ** 32) * 2 ** 32);
  }

  #connect() {
    const socket = socketAt("/");
    this.#socket = socket;
    this.#heardAt = performance.now();
    this.#probes = [];
    socket.onopen = () => {
      this.#probe();
      this.#refresh();
    };
    socket.onclose = () => this.#drop();
    socket.onmessage = ({ data }) => {
      this.#heardAt = performance.now();
      if (typeof data === "string") return this.#refresh();
      const message = decode(data);
      if (message.address === "/server/clock")
        this.#learn(/** @type {number[]} */ (message.values));
      else this.handlers.get(message.address)?.(message);
    };
  }

  #refresh() {
    this.onPatch().catch(() => this.#drop());
  }

  #drop() {
    if (!this.#socket) return;
    this.#socket.onclose = this.#socket.onmessage = null;
    this.#socket.close();
    this.#socket = undefined;
    this.onLost();
    setTimeout(() => this.#connect(), 1000);
  }

  #probe() {
    // A server that has lost its power never closes the socket.
    const unanswered = this.#asked.at > this.#heardAt;
    if (unanswered && performance.now() - this.#heardAt > SILENT_MILLIS) return this.#drop();
    this.#asked = { token: this.#asked.token + 1, at: performance.now() };
    this.send("/server/clock", this.#asked.token);
  }

  /**
   * The quickest round trip lately says the most about the clock, unless the clock has been set.
   * @param {number[]} answer
   */
  #learn([token, high, low]) {
    if (token !== this.#asked.token) return;
    const trip = (performance.now() - this.#asked.at) / 1000;
    const offset = seconds(high, low) - this.#asked.at / 1000 - trip / 2;
    const agreeing = this.#probes.filter(
      (old) => Math.abs(old.offset - offset) <= old.trip + trip + 0.005,
    );
    this.#probes = [...agreeing, { offset, trip }].slice(-PROBES_KEPT);
    this.#offset = this.#probes.reduce((best, each) =>
      each.trip < best.trip ? each : best,
    ).offset;
  }
}
