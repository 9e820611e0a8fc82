import { secondsShown } from "./connection.js";
import { receiveGrids } from "./grid-view.js";
import { LOOK_SIZE, readLook } from "./wall-model.js";
import { WallPicture } from "./wall-picture.js";

/**
 * @typedef {import("./connection.js").Connection} Connection
 * @typedef {import("./wall-model.js").Source} Source
 */

const MOST_QUEUED = 2000;
/** A look that belongs to a generation's own sample comes after it, though their tags jitter. */
const LOOK_LAG_SECONDS = 0.0005;

/** Subscribes to a wall's cells and look, and applies each frame when its sound is heard. */
export class WallFeed {
  /** @type {{time: number, apply: (time: number) => void}[]} In the order of their times. */
  #queue = [];
  #hasLook;

  /**
   * @param {Connection} connection
   * @param {Source} source
   */
  constructor(connection, source) {
    this.connection = connection;
    this.source = source;
    this.picture = new WallPicture(source.layout);
    this.look = readLook(source.plainLook);
    this.#hasLook = !source.lookAddress;
    receiveGrids(connection, source.cells, (frame) => {
      // After a change of shape, frames that do not fit come before the news of it.
      if (frame.width !== source.layout.columns || frame.rows !== source.layout.rowStarts.length)
        return;
      this.#enqueue(frame.time, (time) => this.picture.add(frame, time, this.look));
    });
    /** @type {number[]} */
    let parts = [];
    connection.handlers.set(source.lookAddress, ({ values, time }) => {
      const [offset, ...part] = /** @type {number[]} */ (values);
      const all = (parts = offset === 0 ? part : parts.concat(part));
      if (all.length !== LOOK_SIZE) return;
      this.#enqueue(time + LOOK_LAG_SECONDS, () => {
        this.look = readLook(all);
        this.#hasLook = true;
      });
    });
  }

  /** Subscribes, or renews that, which leaves a running stream as it is. */
  subscribe() {
    const { cells, lookAddress, size, fps, delay, layout } = this.source;
    const timing = ["sync", "timetag", "delay", delay];
    const part = ["format", "blob", "size", size, "crop", `[${layout.region}]`];
    this.connection.send("/server/subscribe", cells.address, ...timing, "fps", fps, ...part);
    if (lookAddress) this.connection.send("/server/subscribe", lookAddress, ...timing, "fps", 240);
  }

  /** Whether there is something to draw. */
  get isReady() {
    return this.#hasLook && this.picture.generation >= 0;
  }

  /** Applies the frames that are due. */
  advance() {
    while (this.#queue.length > 0 && this.connection.isDue(this.#queue[0].time)) this.#applyNext();
  }

  #applyNext() {
    const [next] = this.#queue.splice(0, 1);
    // The page's own clock is kept, since the server's may be stepped or replaced.
    const at = (performance.now() + this.connection.millisUntil(next.time)) / 1000;
    next.apply(Math.min(at, secondsShown()));
  }

  /**
   * @param {number} time
   * @param {(time: number) => void} apply
   */
  #enqueue(time, apply) {
    let at = this.#queue.length;
    // Only a step of the server's clock puts frames out of order by seconds.
    while (at > 0 && this.#queue[at - 1].time > time && this.#queue[at - 1].time < time + 1) at--;
    this.#queue.splice(at, 0, { time, apply });
    if (this.#queue.length > MOST_QUEUED) this.#applyNext();
    // A hidden page gets no animation frames.
    if (document.hidden) this.advance();
  }
}
