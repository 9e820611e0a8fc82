import { BORDER, STYLES } from "./wall-model.js";

/**
 * @typedef {import("./wall-model.js").Layout} Layout
 * @typedef {import("./wall-model.js").Look} Look
 * @typedef {ReturnType<WallPicture["at"]>} Moment
 */

/**
 * The cells that a wall shows, with what is left of earlier generations. It changes only when a
 * generation comes, so it does not depend on the screen's rate. The server's CellPicture is its twin.
 */
export class WallPicture {
  /** Of the newest frame; -1 before the first. */
  generation = -1;
  /** Counts the changes to the cells. */
  version = 0;
  #time = 0;
  #trail;

  /** @param {Layout} layout */
  constructor(layout) {
    this.layout = layout;
    this.scrolls = layout.grid[1] === 1;
    this.#trail = new Float32Array(layout.width * layout.height);
    /**
     * Four bytes a cell: the level that it leaves, its new level, its trail, and how many quarters it
     * dissolves, or else BORDER.
     */
    this.cells = new Uint8Array(4 * this.#trail.length);
    if (this.scrolls) return;
    for (let at = 3; at < this.cells.length; at += 4) this.cells[at] = BORDER;
    for (const start of layout.rowStarts)
      this.cells.fill(0, 4 * start, 4 * (start + layout.columns));
  }

  /**
   * @param {import("./grid-view.js").Frame} frame of the layout's size
   * @param {number} time in seconds
   * @param {Look} look as it was until then
   */
  add(frame, time, look) {
    const { cells, layout } = this;
    const trail = this.#trail;
    const { progress, decay } = this.at(time, look);
    const share = look.style === STYLES.regions ? Math.round(progress) : progress;
    const levels = Uint8Array.from({ length: frame.states }, (_, state) =>
      Math.round((255 * state) / (frame.states - 1)),
    );
    const jumps = this.scrolls || this.generation < 0;
    // The same generation comes again when it is painted on, and after a new subscription.
    const repeats = this.scrolls && frame.generation === this.generation;
    if (this.scrolls && !repeats) cells.copyWithin(0, 4 * layout.width);
    layout.rowStarts.forEach((start, row) => {
      for (let x = 0, i = start, at = 4 * start; x < layout.columns; x++, i++, at += 4) {
        const level = levels[frame.cells[row * layout.columns + x]];
        const from = cells[at];
        const change = cells[at + 1] - from;
        trail[i] = jumps ? 0 : Math.max(from + change * progress, trail[i] * decay);
        cells[at] = jumps ? level : from + change * share + 0.5;
        cells[at + 1] = level;
        cells[at + 2] = trail[i] + 0.5;
      }
    });
    if (!repeats) this.#time = time;
    this.generation = frame.generation;
    this.version++;
  }

  /**
   * Finds the cells that dissolve to their new state. A thin change just moves an outline. A cell amid
   * others that change alike has none to move, and would switch at once.
   */
  findDissolving() {
    const { cells } = this;
    const { width, height } = this.layout;
    for (let y = 0, at = 0; y < height; y++)
      for (let x = 0; x < width; x++, at += 4) {
        let alike = 0;
        for (let i = 0; i < 9 && cells[at] !== cells[at + 1]; i++) {
          const row = Math.max(0, Math.min(height - 1, y + Math.floor(i / 3) - 1));
          const other = 4 * (row * width + Math.max(0, Math.min(width - 1, x + (i % 3) - 1)));
          if (cells[other] === cells[at] && cells[other + 1] === cells[at + 1]) alike++;
        }
        if (cells[at + 3] !== BORDER) cells[at + 3] = Math.max(0, alike - 5);
      }
  }

  /**
   * How far the newest generation has come in, what is left of the trails, and how brightly those
   * are drawn.
   * @param {number} time in seconds
   * @param {Look} look
   */
  at(time, look) {
    const age = Math.max(0, time - this.#time);
    const decay = look.trails > 0 ? Math.exp((-4 * age) / look.trails) : 0;
    return {
      progress: look.blend > 0 ? Math.min(1, age / look.blend) : 1,
      decay: decay < 0.001 ? 0 : decay,
      glow: this.scrolls ? 0 : 0.6 * Math.min(1, 4 * look.trails),
    };
  }

  /**
   * The marks that lie in the picture, each at the centre of its cell.
   * @param {Look} look
   */
  marks(look) {
    const { grid, region, columns, rowStarts, width } = this.layout;
    return look.marks.flatMap(({ x, y, strength }) => {
      const column = Math.floor(((x * grid[0] - region[0]) * columns) / region[2]);
      const row = Math.floor(((y * grid[1] - region[1]) * rowStarts.length) / region[3]);
      if (column < 0 || column >= columns || row < 0 || row >= rowStarts.length) return [];
      const index = rowStarts[row] + column;
      return [{ x: (index % width) + 0.5, y: Math.floor(index / width) + 0.5, strength }];
    });
  }
}
