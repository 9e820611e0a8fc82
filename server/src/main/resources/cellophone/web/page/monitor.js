import { Cells } from "./cells.js";
import { make } from "./dom.js";
import { plotOf } from "./plots.js";

/**
 * @typedef {import("./link.js").Link} Link
 * @typedef {import("./outline.js").Feed} Feed
 */

/** The live view of one output. It costs the server nothing while it is out of sight. */
export class Monitor {
  #visible = false;
  #view;
  #watcher;

  /**
   * @param {Link} link
   * @param {Feed} feed
   * @param {number[]} palette
   */
  constructor(link, feed, palette) {
    const grid = feed.kind === "grid";
    const size = grid
      ? [feed.width, feed.depth > 1 || feed.height === 1 ? feed.width : feed.height]
      : [600, feed.width === 3 ? 300 : 130];
    this.canvas = make("canvas", {
      class: grid ? "cells" : "",
      width: String(Math.min(2048, size[0])),
      height: String(Math.min(2048, size[1])),
      role: "img",
      "aria-label": feed.address,
    });
    const view = grid ? new Cells(this.canvas, link, feed, palette) : plotOf(this.canvas, feed);
    if (!(view instanceof Cells))
      link.handlers.set(feed.address, ({ values }) => view.take(/** @type {number[]} */ (values)));
    this.#view = view;
    this.#watcher = new IntersectionObserver((changes) => {
      this.#visible = changes[changes.length - 1].isIntersecting;
      if (!this.#visible) link.send("/server/unsubscribe", feed.address);
      else if (view instanceof Cells) view.subscribe("size", 256);
      else link.send("/server/subscribe", feed.address, "fps", feed.width > 4096 ? 4 : 20);
    });
    this.#watcher.observe(this.canvas);
  }

  draw() {
    if (this.#visible) this.#view.draw();
  }

  close() {
    this.#watcher.disconnect();
  }
}
