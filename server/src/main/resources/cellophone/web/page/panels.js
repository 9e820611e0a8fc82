import { brush } from "./brush.js";
import { button, row } from "./controls.js";
import { html } from "./dom.js";
import { keyboard } from "./keyboard.js";
import { StreamView } from "./stream-view.js";

/**
 * @typedef {import("./connection.js").Connection} Connection
 * @typedef {import("./model.js").Control} Control
 * @typedef {import("./model.js").Module} Module
 * @typedef {import("./model.js").Stream} Stream
 */

/** One panel for each module, with its live view and its controls. */
export class ModulePanels {
  /** @type {StreamView[]} */
  views = [];

  /**
   * @param {Connection} connection
   * @param {import("./model.js").PageModel} model
   */
  constructor(connection, model) {
    this.connection = connection;
    this.palette = model.palettes.heat;
    this.elements = model.modules.map((module) => this.#panel(module));
  }

  /** @param {Module} module */
  #panel(module) {
    const grid = module.streams.find((stream) => stream.kind === "grid");
    const project = grid
      ? [html("a", { href: "/view" + encodeURI(grid.base), target: "_blank" }, "project")]
      : [];
    const panel = html(
      "section",
      { class: "module", id: "module-" + module.name },
      html("h2", { title: module.help }, module.name, html("small", {}, module.type), ...project),
    );
    // The module's own controls come first, then those of each module inside its voices.
    for (const innerModule of new Set([
      "",
      ...module.controls.map((control) => control.innerModule),
    ])) {
      if (innerModule) panel.append(html("h3", {}, innerModule));
      const stream = innerModule
        ? module.streams.find((each) => each.port === innerModule)
        : module.streams[0];
      panel.append(
        ...this.#section(
          module,
          module.controls.filter((control) => control.innerModule === innerModule),
          stream,
          innerModule,
        ),
      );
    }
    return panel;
  }

  /**
   * @param {Module} module
   * @param {Control[]} controls
   * @param {Stream | undefined} stream
   * @param {string} innerModule
   */
  #section(module, controls, stream, innerModule) {
    /** @type {HTMLElement[]} */
    const elements = [];
    if (stream) {
      const view = new StreamView(this.connection, stream, this.palette);
      this.views.push(view);
      elements.push(view.canvas);
      if (controls.some((control) => control.name === "paint"))
        elements.push(brush(view.canvas, this.connection, stream));
    }
    const notes = controls.find((control) => !innerModule && control.name === "note");
    if (notes) elements.push(keyboard(this.connection, notes.address));
    const buttons = controls.filter((control) => control.widget === "button");
    // A voice has many modules, so their controls start collapsed.
    const collapsed = controls.filter(
      (control) =>
        !buttons.includes(control) &&
        (innerModule ||
          (control.isShape && control.widget !== "formula") ||
          control.widget === "action"),
    );
    const rows = (/** @type {Control[]} */ some) =>
      some.map((control) => row(this.connection, control));
    elements.push(
      ...rows(
        controls.filter((control) => !buttons.includes(control) && !collapsed.includes(control)),
      ),
    );
    if (buttons.length > 0)
      elements.push(
        html(
          "div",
          { class: "buttons" },
          ...buttons.map((control) => button(this.connection, control)),
        ),
      );
    if (collapsed.length > 0)
      elements.push(
        html(
          "details",
          { id: `more/${module.name}/${innerModule}` },
          html("summary", {}, innerModule ? "controls" : "shape and more"),
          ...rows(collapsed),
        ),
      );
    return elements;
  }

  close() {
    this.views.forEach((view) => view.close());
  }
}
