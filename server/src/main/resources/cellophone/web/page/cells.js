import { pen } from "./dom.js";

/**
 * @typedef {import("./link.js").Link} Link
 * @typedef {import("./outline.js").Feed} Feed
 * @typedef {{time: number, generation: number, width: number, rows: number, states: number,
 *   cells: Uint8Array}} Frame
 */

/** A frame that is drawn now is seen about so much later. */
const SCREEN_MILLIS = 8;
const MOST_WAITING = 600;

/** Gathers a grid's frames, and draws each at the moment that it is heard. */
export class Cells {
  /** @type {Frame[]} */
  #waiting = [];
  #arriving = new Uint8Array();

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Link} link
   * @param {Feed} feed
   * @param {number[]} palette 256 colours
   */
  constructor(canvas, link, feed, palette) {
    this.canvas = canvas;
    this.link = link;
    this.feed = feed;
    this.palette = palette.map(
      (rgb) => 0xff000000 | ((rgb & 0xff) << 16) | (rgb & 0xff00) | (rgb >> 16),
    );
    link.handlers.set(feed.address, ({ values }) => {
      const [, width, rows, offset] = /** @type {number[]} */ (values);
      if (offset === 0 || this.#arriving.length !== width * rows)
        this.#arriving = new Uint8Array(width * rows);
      this.#arriving.set(/** @type {Uint8Array} */ (values[4]), offset);
    });
    link.handlers.set(feed.base + "/show", ({ values, time }) => {
      const [generation, width, rows, states] = /** @type {number[]} */ (values);
      this.#waiting.push({ time, generation, width, rows, states, cells: this.#arriving });
      if (this.#waiting.length > MOST_WAITING) this.#waiting.shift();
    });
  }

  /** @param {(number | string)[]} options */
  subscribe(...options) {
    this.link.send(
      "/server/subscribe",
      this.feed.address,
      "sync",
      "timetag",
      "format",
      "blob",
      ...options,
    );
  }

  /** For each of the screen's frames. */
  draw() {
    let due = 0;
    // A time further off than any delay is from before a clock was set.
    for (; due < this.#waiting.length; due++) {
      const wait = this.link.until(this.#waiting[due].time);
      if (wait > SCREEN_MILLIS && wait < 12_000) break;
    }
    const frames = this.#waiting.splice(0, due);
    (this.feed.height === 1 ? frames : frames.slice(-1)).forEach((frame) => this.#show(frame));
  }

  /**
   * One row scrolls up, and the planes of a 3-D grid lie side by side.
   * @param {Frame} frame
   */
  #show({ generation, width, rows, states, cells }) {
    const scrolls = this.feed.height === 1;
    const planes = rows === this.feed.height * this.feed.depth ? this.feed.depth : 1;
    const across = Math.ceil(Math.sqrt(planes));
    const height = rows / planes;
    const gap = planes > 1 ? 1 : 0;
    const image = new ImageData(
      across * (width + gap) - gap,
      Math.ceil(planes / across) * (height + gap) - gap,
    );
    const pixels = new Uint32Array(image.data.buffer);
    const colours = Uint32Array.from(
      { length: states },
      (_, state) => this.palette[Math.round((255 * state) / (states - 1))],
    );
    for (let row = 0; row < rows; row++) {
      const plane = Math.floor(row / height);
      const at =
        (Math.floor(plane / across) * (height + gap) + (row % height)) * image.width +
        (plane % across) * (width + gap);
      for (let x = 0; x < width; x++) pixels[at + x] = colours[cells[row * width + x]];
    }
    const tall = scrolls ? Math.ceil((width * 9) / 16) : image.height;
    if (this.canvas.width !== image.width || this.canvas.height !== tall) {
      this.canvas.width = image.width;
      this.canvas.height = tall;
    }
    if (scrolls) pen(this.canvas).drawImage(this.canvas, 0, -1);
    pen(this.canvas).putImageData(image, 0, tall - image.height);
    this.canvas.dataset.generation = String(generation);
  }
}
