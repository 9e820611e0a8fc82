import { GridView } from "./grid-view.js";
import { html } from "./dom.js";
import { plotOf } from "./plots.js";

/**
 * @typedef {import("./connection.js").Connection} Connection
 * @typedef {import("./model.js").Stream} Stream
 */

/** The live view of one output. It is subscribed only while it is on screen. */
export class StreamView {
  #visible = false;
  #view;
  #observer;

  /**
   * @param {Connection} connection
   * @param {Stream} stream
   * @param {number[]} palette
   */
  constructor(connection, stream, palette) {
    const grid = stream.kind === "grid";
    const size = grid
      ? [stream.width, stream.depth > 1 || stream.height === 1 ? stream.width : stream.height]
      : [600, stream.width === 3 ? 300 : 130];
    this.canvas = html("canvas", {
      class: grid ? "cells" : "",
      width: String(Math.min(2048, size[0])),
      height: String(Math.min(2048, size[1])),
      role: "img",
      "aria-label": stream.address,
    });
    const view = grid
      ? new GridView(this.canvas, connection, stream, palette)
      : plotOf(this.canvas, stream);
    if (!(view instanceof GridView))
      connection.handlers.set(stream.address, ({ values }) =>
        view.receive(/** @type {number[]} */ (values)),
      );
    this.#view = view;
    this.#observer = new IntersectionObserver((changes) => {
      this.#visible = changes[changes.length - 1].isIntersecting;
      if (!this.#visible) connection.send("/server/unsubscribe", stream.address);
      else if (view instanceof GridView) view.subscribe("size", 256);
      else
        connection.send("/server/subscribe", stream.address, "fps", stream.width > 4096 ? 4 : 20);
    });
    this.#observer.observe(this.canvas);
  }

  draw() {
    if (this.#visible) this.#view.draw();
  }

  close() {
    this.#observer.disconnect();
  }
}
