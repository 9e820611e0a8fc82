import { brush } from "./brush.js";
import { cardsOf } from "./cards.js";
import { button, row } from "./controls.js";
import { html } from "./dom.js";
import { choice, choose, fold } from "./folding.js";
import { keyboard } from "./keyboard.js";
import { StreamView } from "./stream-view.js";

/**
 * @typedef {import("./cards.js").Card} Card
 * @typedef {import("./cards.js").Member} Member
 * @typedef {import("./connection.js").Connection} Connection
 * @typedef {import("./model.js").Control} Control
 * @typedef {import("./model.js").Stream} Stream
 *
 * The members that a panel shows at present. `name` addresses just those, and `key` all copies.
 * @typedef {{name: string, key: string, members: Member[]}} Shown
 */

/** Each view is a stream for the server to make, so many copies show only their first. */
const MAX_VIEWS = 16;

/** One panel for each card, with its live view and its controls. */
export class ModulePanels {
  /** @type {StreamView[]} */
  views = [];

  /**
   * @param {Connection} connection
   * @param {Card[]} cards
   * @param {number[]} palette
   */
  constructor(connection, cards, palette) {
    this.connection = connection;
    this.palette = palette;
    this.elements = cards.map((card) => this.#panel(card, card.name));
  }

  /**
   * @param {Card} card
   * @param {string} key its name in all copies of the groups around it
   */
  #panel(card, key) {
    const panel = html("section", {
      class: "module",
      id: "module-" + card.name,
      "data-modules": card.members.map((member) => member.module.name).join(" "),
    });
    const labels = [...new Set(card.members.map((member) => member.label))];
    const picker = html(
      "select",
      { id: "copy/" + card.name, "aria-label": `Which copy of ${card.name}` },
      html("option", { value: "" }, `all ${labels.length}`),
      ...(card.isCopies ? labels : []).map((label) => html("option", {}, label)),
    );
    picker.value = labels.includes(choice("copy/" + key)) ? choice("copy/" + key) : "";
    const heading = html("h2", { title: card.members[0].module.help });
    const contents = html("div", {});
    const link = html("a", { target: "_blank" }, "project");
    heading.append(
      card.name.replace(/.*\//, ""),
      html("small", {}, card.members[0].module.type),
      link,
      ...(card.isCopies ? [picker] : []),
    );
    const show = () => {
      const label = picker.value;
      const members = card.members.filter((member) => !label || member.label === label);
      const name = label ? card.name.replace(/[^/]*$/, () => label) : card.name;
      const grid = members[0].module.streams.find((stream) => stream.kind === "grid");
      link.hidden = !grid || members.length > 1;
      if (grid) link.href = "/view" + encodeURI(grid.base);
      this.#closeViewsIn(contents);
      contents.replaceChildren(...this.#contents({ name, key, members }));
    };
    picker.onchange = () => {
      choose("copy/" + key, picker.value);
      show();
    };
    show();
    panel.append(heading, contents);
    return panel;
  }

  /**
   * The module's own controls come first, then those of each module in its voices or its group.
   * @param {Shown} shown
   */
  #contents(shown) {
    const { name, key, members } = shown;
    const controls = sharedControls(shown);
    const elements = [...new Set(["", ...controls.map((control) => control.innerModule)])].flatMap(
      (innerModule) =>
        this.#section(
          shown,
          controls.filter((control) => control.innerModule === innerModule),
          innerModule,
        ),
    );
    const inside = cardsOf(
      name + "/",
      members.flatMap((member) => member.inside),
    );
    if (inside.length > 0) {
      const labels = inside.map((card) => card.name.slice(name.length + 1));
      elements.push(
        fold("inside/" + name, "inside/" + key, "inside: " + labels.join(", "), () =>
          inside.map((card, i) => this.#panel(card, `${key}/${labels[i]}`)),
        ),
      );
    }
    return elements;
  }

  /**
   * @param {Shown} shown
   * @param {Control[]} controls
   * @param {string} innerModule
   */
  #section({ name, key, members }, controls, innerModule) {
    /** @type {HTMLElement[]} */
    const elements = innerModule ? [html("h3", {}, innerModule)] : [];
    const streams = members.flatMap(
      ({ module }) =>
        module.streams.find((each) => !innerModule || each.port === innerModule) ?? [],
    );
    if (streams.length > 1) {
      elements.push(this.#tiles(streams, members));
    } else if (streams.length === 1) {
      const canvas = this.#view(streams[0], false);
      elements.push(canvas);
      if (controls.some((control) => control.name === "paint"))
        elements.push(brush(canvas, this.connection, streams[0]));
    }
    const notes = controls.find((control) => !innerModule && control.name === "note");
    if (notes) elements.push(keyboard(this.connection, notes.address));
    const buttons = controls.filter((control) => control.widget === "button");
    // A voice has many modules, so their controls start collapsed. A group has few of its own.
    const isGroup = members[0].inside.length > 0;
    const collapsed = controls.filter(
      (control) =>
        !buttons.includes(control) &&
        (innerModule ||
          (control.isShape && !isGroup && control.widget !== "formula") ||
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
        fold(
          `more/${name}/${innerModule}`,
          `more/${key}/${innerModule}`,
          innerModule ? "controls" : "shape and more",
          () => rows(collapsed),
        ),
      );
    return elements;
  }

  /**
   * A small view of each copy.
   * @param {Stream[]} streams
   * @param {Member[]} members
   */
  #tiles(streams, members) {
    const tiles = html("div", { class: "tiles" });
    streams.slice(0, MAX_VIEWS).forEach((stream, i) => {
      const canvas = this.#view(stream, true);
      canvas.title = members[i].module.name;
      tiles.append(canvas);
    });
    if (streams.length > MAX_VIEWS)
      tiles.append(html("small", {}, `and ${streams.length - MAX_VIEWS} more`));
    return tiles;
  }

  /**
   * @param {Stream} stream
   * @param {boolean} isTile
   */
  #view(stream, isTile) {
    const view = new StreamView(this.connection, stream, this.palette, isTile);
    this.views.push(view);
    return view.canvas;
  }

  /** @param {HTMLElement} element */
  #closeViewsIn(element) {
    if (!element.hasChildNodes()) return;
    const closing = new Set(this.views.filter((view) => element.contains(view.canvas)));
    closing.forEach((view) => view.close());
    this.views = this.views.filter((view) => !closing.has(view));
  }

  close() {
    this.views.forEach((view) => view.close());
  }
}

/**
 * The members' controls, each under the one address that sets it in them all.
 * @param {Shown} shown
 */
function sharedControls({ name, members }) {
  /** @type {Map<string, Control>} */
  const shared = new Map();
  for (const { module } of members) {
    for (const control of module.controls) {
      const address = `/${name}${control.address.slice(module.name.length + 1)}`;
      const all = shared.get(address) ?? { ...control, address, reportedAt: [] };
      all.reportedAt?.push(control.address);
      all.follows ||= control.follows;
      shared.set(address, all);
    }
  }
  return [...shared.values()];
}
