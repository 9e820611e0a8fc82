import { GridView, sampledSize } from "./grid-view.js";
import { html } from "./dom.js";
import { plotOf } from "./plots.js";

/**
 * @typedef {import("./connection.js").Connection} Connection
 * @typedef {import("./model.js").Stream} Stream
 */

/** The live view of one output. It is subscribed only while it is on screen. */
export class StreamView {
  #visible = false;
  #waitsForNews;
  #hasNews = false;
  #view;
  #observer;
  #subscribe;
  #unsubscribe;

  /**
   * @param {Connection} connection
   * @param {Stream} stream
   * @param {number[]} palette
   * @param {boolean} isTile one of many small views, which must cost little
   */
  constructor(connection, stream, palette, isTile) {
    // Grids and notes move between frames.
    this.#waitsForNews = stream.kind !== "grid" && stream.kind !== "notes";
    const grid = stream.kind === "grid";
    const size = grid
      ? [stream.width, stream.depth > 1 || stream.height === 1 ? stream.width : stream.height]
      : isTile
        ? [160, 60]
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
      connection.handlers.set(stream.address, ({ values }) => {
        view.receive(/** @type {number[]} */ (values));
        this.#hasNews = true;
      });
    this.#view = view;
    this.#subscribe = () => {
      const fps = stream.width > 4096 ? 4 : isTile ? 10 : 20;
      if (view instanceof GridView) view.subscribe("size", sampledSize(stream, isTile ? 64 : 256));
      else connection.send("/server/subscribe", stream.address, "fps", fps);
    };
    this.#unsubscribe = () => {
      if (this.#visible) connection.send("/server/unsubscribe", stream.address);
      this.#visible = false;
      this.interrupt();
    };
    this.#observer = new IntersectionObserver((changes) => {
      if (!changes[changes.length - 1].isIntersecting) return this.#unsubscribe();
      this.#visible = true;
      this.#subscribe();
    });
    this.#observer.observe(this.canvas);
  }

  /** Call it when the stream has stopped coming. */
  interrupt() {
    if (!(this.#view instanceof GridView)) this.#view.interrupt?.();
  }

  /** Call it once the connection's subscriptions have ended. */
  resume() {
    this.interrupt();
    if (this.#visible) this.#subscribe();
  }

  draw() {
    if (!this.#visible) return;
    if (this.#hasNews || !this.#waitsForNews) this.#view.draw();
    this.#hasNews = false;
  }

  close() {
    this.#observer.disconnect();
    this.#unsubscribe();
  }
}
