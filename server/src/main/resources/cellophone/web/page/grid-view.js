import { context2d } from "./dom.js";

/**
 * @typedef {import("./connection.js").Connection} Connection
 * @typedef {import("./model.js").Stream} Stream
 * @typedef {{time: number, generation: number, width: number, rows: number, states: number,
 *   cells: Uint8Array}} Frame
 */

const MAX_QUEUED_FRAMES = 600;

/** The largest `size` that a subscription takes. */
const MAX_SIZE = 2048;

/**
 * Assembles a grid's frames from their chunks.
 * @param {Connection} connection
 * @param {{address: string, base: string}} stream
 * @param {(frame: Frame) => void} onFrame
 */
export function receiveGrids(connection, stream, onFrame) {
  let cells = new Uint8Array();
  connection.handlers.set(stream.address, ({ values }) => {
    const [, width, rows, offset] = /** @type {number[]} */ (values);
    if (offset === 0 || cells.length !== width * rows) cells = new Uint8Array(width * rows);
    cells.set(/** @type {Uint8Array} */ (values[4]), offset);
  });
  connection.handlers.set(stream.base + "/show", ({ values, time }) => {
    const [generation, width, rows, states] = /** @type {number[]} */ (values);
    onFrame({ time, generation, width, rows, states, cells });
  });
}

/**
 * The stream's `size` for a picture of about that side. It gives each plane of a 3-D grid a whole
 * number of rows, so that they can be tiled.
 * @param {Stream} stream
 * @param {number} side
 */
export function sampledSize({ width, height, depth }, side) {
  if (depth === 1 || depth > MAX_SIZE || width > height * depth) return side;
  const scale = side / Math.ceil(Math.sqrt(depth)) / Math.max(width, height);
  return depth * Math.max(1, Math.floor(Math.min(height, height * scale, MAX_SIZE / depth)));
}

/**
 * The cell that a {@link GridView} has drawn at a point of the screen, with y counted through all
 * planes. Undefined beside the cells.
 * @param {HTMLCanvasElement} canvas
 * @param {Stream} stream
 * @param {{clientX: number, clientY: number}} point
 */
export function cellAt(canvas, stream, { clientX, clientY }) {
  const box = canvas.getBoundingClientRect();
  const planes = Number(canvas.dataset.planes ?? 1);
  const columns = Math.ceil(Math.sqrt(planes));
  const gap = planes > 1 ? 1 : 0;
  /**
   * The tile at a share of the canvas's side, and the share of that tile.
   * @type {(share: number, pixels: number, tiles: number) => number[]}
   */
  const locate = (share, pixels, tiles) => {
    const pitch = (pixels + gap) / tiles;
    const at = share * pixels;
    return [Math.floor(at / pitch), share >= 0 && share < 1 ? (at % pitch) / (pitch - gap) : 1];
  };
  const [column, x] = locate((clientX - box.left) / box.width, canvas.width, columns);
  const [row, y] = locate(
    (clientY - box.top) / box.height,
    canvas.height,
    Math.ceil(planes / columns),
  );
  const plane = row * columns + column;
  if (x >= 1 || y >= 1 || plane >= planes) return undefined;
  const rows = (stream.height * stream.depth) / planes;
  return { x: Math.floor(x * stream.width), y: plane * rows + Math.floor(y * rows) };
}

/** Draws each frame of a grid when its sound is heard. */
export class GridView {
  /** @type {Frame[]} */
  #queue = [];

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Connection} connection
   * @param {Stream} stream
   * @param {number[]} palette 256 colours
   */
  constructor(canvas, connection, stream, palette) {
    this.canvas = canvas;
    this.connection = connection;
    this.stream = stream;
    this.palette = palette.map(
      (rgb) => 0xff000000 | ((rgb & 0xff) << 16) | (rgb & 0xff00) | (rgb >> 16),
    );
    receiveGrids(connection, stream, (frame) => {
      this.#queue.push(frame);
      if (this.#queue.length > MAX_QUEUED_FRAMES) this.#queue.shift();
    });
  }

  /** @param {(number | string)[]} options */
  subscribe(...options) {
    this.connection.send(
      "/server/subscribe",
      this.stream.address,
      "sync",
      "timetag",
      "format",
      "blob",
      ...options,
    );
  }

  /** Draws the frames that are due. Call it once per animation frame. */
  draw() {
    let due = 0;
    while (due < this.#queue.length && this.connection.isDue(this.#queue[due].time)) due++;
    const frames = this.#queue.splice(0, due);
    (this.stream.height === 1 ? frames : frames.slice(-1)).forEach((frame) => this.#render(frame));
  }

  /**
   * A 1-D grid scrolls upwards, one row per generation. The planes of a 3-D grid are tiled.
   * @param {Frame} frame
   */
  #render({ generation, width, rows, states, cells }) {
    const scrolls = this.stream.height === 1;
    const planes = rows % this.stream.depth === 0 ? this.stream.depth : 1;
    const planeColumns = Math.ceil(Math.sqrt(planes));
    const height = rows / planes;
    const gap = planes > 1 ? 1 : 0;
    const image = new ImageData(
      planeColumns * (width + gap) - gap,
      Math.ceil(planes / planeColumns) * (height + gap) - gap,
    );
    const pixels = new Uint32Array(image.data.buffer);
    const colours = Uint32Array.from(
      { length: states },
      (_, state) => this.palette[Math.round((255 * state) / (states - 1))],
    );
    for (let row = 0; row < rows; row++) {
      const plane = Math.floor(row / height);
      const rowStart =
        (Math.floor(plane / planeColumns) * (height + gap) + (row % height)) * image.width +
        (plane % planeColumns) * (width + gap);
      for (let x = 0; x < width; x++) pixels[rowStart + x] = colours[cells[row * width + x]];
    }
    const canvasHeight = scrolls ? Math.ceil((width * 9) / 16) : image.height;
    if (this.canvas.width !== image.width || this.canvas.height !== canvasHeight) {
      this.canvas.width = image.width;
      this.canvas.height = canvasHeight;
    }
    if (scrolls) context2d(this.canvas).drawImage(this.canvas, 0, -1);
    context2d(this.canvas).putImageData(image, 0, canvasHeight - image.height);
    this.canvas.dataset.planes = String(planes);
    this.canvas.dataset.generation = String(generation);
  }
}
