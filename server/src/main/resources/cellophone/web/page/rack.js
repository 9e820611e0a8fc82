import { brush } from "./brush.js";
import { button, row } from "./controls.js";
import { make } from "./dom.js";
import { keyboard } from "./keyboard.js";
import { Monitor } from "./monitor.js";

/**
 * @typedef {import("./link.js").Link} Link
 * @typedef {import("./outline.js").Control} Control
 * @typedef {import("./outline.js").Module} Module
 * @typedef {import("./outline.js").Feed} Feed
 */

/** A panel for each module. */
export class Rack {
  /** @type {Monitor[]} */
  monitors = [];

  /**
   * @param {Link} link
   * @param {import("./outline.js").Outline} outline
   */
  constructor(link, outline) {
    this.link = link;
    this.palette = outline.palettes.heat;
    this.panels = outline.modules.map((module) => this.#panel(module));
  }

  /** @param {Module} module */
  #panel(module) {
    const grid = module.feeds.find((feed) => feed.kind === "grid");
    const project = grid
      ? [make("a", { href: "/view" + encodeURI(grid.base), target: "_blank" }, "project")]
      : [];
    const panel = make(
      "section",
      { class: "module", id: "module-" + module.name },
      make("h2", { title: module.help }, module.name, make("small", {}, module.type), ...project),
    );
    // The modules within voices follow the voices' own controls.
    const groupOf = (/** @type {Control} */ control) =>
      control.name.slice(0, Math.max(0, control.name.indexOf("/")));
    for (const group of new Set(["", ...module.controls.map(groupOf)])) {
      if (group) panel.append(make("h3", {}, group));
      const feed = group ? module.feeds.find((each) => each.port === group) : module.feeds[0];
      panel.append(
        ...this.#group(
          module,
          module.controls.filter((control) => groupOf(control) === group),
          feed,
          group,
        ),
      );
    }
    return panel;
  }

  /**
   * @param {Module} module
   * @param {Control[]} controls
   * @param {Feed | undefined} feed
   * @param {string} group
   */
  #group(module, controls, feed, group) {
    /** @type {HTMLElement[]} */
    const parts = [];
    const address = (/** @type {Control} */ control) => `/${module.name}/${control.name}`;
    if (feed) {
      const monitor = new Monitor(this.link, feed, this.palette);
      this.monitors.push(monitor);
      parts.push(monitor.canvas);
      if (controls.some((control) => control.name.endsWith("paint")))
        parts.push(brush(monitor.canvas, this.link, feed));
    }
    const notes = controls.find((control) => control.name === "note");
    if (notes) parts.push(keyboard(this.link, address(notes)));
    const buttons = controls.filter((control) => control.widget === "button");
    // The modules of a voice are many, so their controls start folded away.
    const folded = controls.filter(
      (control) =>
        !buttons.includes(control) && (group || control.shapes || control.widget === "action"),
    );
    const rows = (/** @type {Control[]} */ some) =>
      some.map((control) => row(this.link, address(control), control));
    parts.push(
      ...rows(
        controls.filter((control) => !buttons.includes(control) && !folded.includes(control)),
      ),
    );
    if (buttons.length > 0)
      parts.push(
        make(
          "div",
          { class: "buttons" },
          ...buttons.map((control) => button(this.link, address(control), control)),
        ),
      );
    if (folded.length > 0)
      parts.push(
        make(
          "details",
          { id: `more/${module.name}/${group}` },
          make("summary", {}, group ? "controls" : "shape and more"),
          ...rows(folded),
        ),
      );
    return parts;
  }

  close() {
    this.monitors.forEach((monitor) => monitor.close());
  }
}
