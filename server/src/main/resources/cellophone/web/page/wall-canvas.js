import { context2d } from "./dom.js";
import { BORDER, BORDER_GREY, channels, STYLES } from "./wall-model.js";

/**
 * @typedef {import("./wall-feed.js").WallFeed} WallFeed
 * @typedef {import("./wall-picture.js").Moment} Moment
 */

/**
 * Draws a wall without WebGL, a pixel a cell, and leaves it to the browser to enlarge that. So regions
 * are squares, and a mark is its cell with a glow on the eight round it.
 */
export class CanvasPainter {
  isLost = false;
  #image = new ImageData(1, 1);

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
  }

  /**
   * @param {WallFeed} feed
   * @param {Moment} moment
   */
  paint({ picture, look, source }, { progress, decay, glow }) {
    const { canvas } = this;
    const { cells, layout } = picture;
    const [left, top, width, height] = layout.window;
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    if (this.#image.width !== layout.width || this.#image.height !== layout.height)
      this.#image = new ImageData(layout.width, layout.height);
    canvas.style.objectFit = source.fit;
    canvas.style.imageRendering = look.style === STYLES.gradient ? "auto" : "pixelated";

    const pixels = this.#image.data;
    const colours = Float32Array.from(
      look.colours.flatMap(channels),
      (each) => each * look.brightness,
    );
    for (let at = 0; at < cells.length; at += 4) {
      const level = cells[at] + (cells[at + 1] - cells[at]) * progress;
      const trail = (glow * Math.max(level, cells[at + 2] * decay) + 0.5) | 0;
      const from = 3 * Math.max(cells[at], trail);
      const to = 3 * Math.max(cells[at + 1], trail);
      for (let c = 0; c < 3; c++)
        pixels[at + c] =
          cells[at + 3] === BORDER
            ? BORDER_GREY * look.brightness
            : colours[from + c] + (colours[to + c] - colours[from + c]) * progress;
      pixels[at + 3] = 255;
    }
    for (const { x, y, strength } of picture.marks(look))
      for (let i = 0; i < 9; i++) {
        const [column, row] = [Math.floor(x + (i % 3) - 1), Math.floor(y) + Math.floor(i / 3) - 1];
        if (column < 0 || column >= layout.width || row < 0 || row >= layout.height) continue;
        const at = 4 * (row * layout.width + column);
        const cover = strength * (i === 4 ? 1 : 0.35);
        channels(look.markColour).forEach(
          (each, c) => (pixels[at + c] += (each * look.brightness - pixels[at + c]) * cover),
        );
      }
    context2d(canvas).putImageData(this.#image, -left, -top - (picture.scrolls ? 1 : 0));
  }
}
