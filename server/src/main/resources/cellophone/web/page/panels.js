import { brush } from "./brush.js";
import { cardsOf, modulesIn } from "./cards.js";
import { choice, choose } from "./choices.js";
import { button, row } from "./controls.js";
import { html } from "./dom.js";
import { keepingFocus } from "./field.js";
import { fold } from "./folding.js";
import { keyboard, releaseRemovedKeyboards } from "./keyboard.js";
import { StreamView } from "./stream-view.js";

/**
 * @typedef {import("./cards.js").Card} Card
 * @typedef {import("./cards.js").Member} Member
 * @typedef {import("./model.js").Control} Control
 * @typedef {import("./model.js").Stream} Stream
 *
 * The members that a panel shows at present. `name` addresses just those, and `key` all copies.
 * @typedef {{name: string, key: string, members: Member[]}} Shown
 */

/** Each view is a stream for the server to make, so many copies show only their first. */
const MAX_VIEWS = 16;

/** With more cards than this, only those that have come near the screen have their contents. */
const MANY_CARDS = 40;

const MASTER = "server";
const IN_TOP_BAR = ["/server/gain", "/server/mute"];

/** One panel for each card, with its live view and its controls. */
export class ModulePanels {
  /** @type {StreamView[]} */
  views = [];
  /** @type {number[]} */
  palette = [];

  /** @type {Map<string, {json: string, panel: HTMLElement}>} By the card's name. */
  #shown = new Map();
  /** @type {WeakMap<Element, () => void>} What makes a panel's contents, until it has them. */
  #unbuilt = new WeakMap();
  #observer = new IntersectionObserver(
    (changes) =>
      changes
        .filter((change) => change.isIntersecting)
        .forEach(({ target }) => {
          this.#observer.unobserve(target);
          this.#unbuilt.get(target)?.();
          this.#unbuilt.delete(target);
        }),
    { rootMargin: "50% 0px" },
  );

  /**
   * @param {import("./edits.js").Edits} edits
   * @param {HTMLElement} container
   */
  constructor(edits, container) {
    this.edits = edits;
    this.connection = edits.connection;
    this.container = container;
  }

  /**
   * Call it for each patch, once the old subscriptions have ended. A panel whose card is as before
   * is left alone, with whatever the user is doing in it.
   * @param {Card[]} cards
   */
  show(cards) {
    const before = this.#shown;
    const isMany = cards.length > MANY_CARDS;
    const texts = new Map(cards.map((card) => [card.name, JSON.stringify(card)]));
    const gone = [...before].filter(([name, { json }]) => texts.get(name) !== json);
    gone.forEach(([, { panel }]) => {
      this.#closeViewsIn(panel);
      this.#observer.unobserve(panel);
    });
    this.views.forEach((view) => view.resume());
    this.#shown = new Map(
      cards.map((card) => {
        const [old, json] = [before.get(card.name), texts.get(card.name) ?? ""];
        if (old?.json === json) return [card.name, old];
        const isLazy = isMany && (!old || this.#unbuilt.has(old.panel));
        return [card.name, { json, panel: this.#panel(card, card.name, isLazy) }];
      }),
    );
    keepingFocus(() => {
      gone.forEach(([, { panel }]) => panel.remove());
      let next = this.container.firstElementChild;
      for (const { panel } of this.#shown.values()) {
        if (panel === next) next = panel.nextElementSibling;
        else this.container.insertBefore(panel, next);
      }
    });
    this.container.classList.toggle("many", isMany);
    releaseRemovedKeyboards();
  }

  /**
   * @param {Card} card
   * @param {string} key its name in all copies of the groups around it
   * @param {boolean} isLazy whether its contents wait until it comes near the screen
   */
  #panel(card, key, isLazy = false) {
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
    const contents = html("div", { class: "contents" });
    const isMaster = card.name === MASTER;
    const link = html("a", { target: "_blank" }, "project");
    heading.append(
      isMaster ? "master" : card.name.replace(/.*\//, ""),
      html("small", {}, isMaster ? "/server" : card.members[0].module.type),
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
      releaseRemovedKeyboards();
    };
    picker.onchange = () => {
      choose("copy/" + key, picker.value);
      show();
    };
    panel.append(heading, contents);
    if (isLazy) {
      link.hidden = true;
      this.#unbuilt.set(panel, show);
      this.#observer.observe(panel);
    } else show();
    const { unsaved } = this.edits;
    const addresses = modulesIn(card.members).flatMap((module) =>
      module.controls.map((control) => control.address),
    );
    unsaved.watch(heading, () =>
      heading.classList.toggle(
        "changed",
        addresses.some((each) => unsaved.differs(each)),
      ),
    );
    return panel;
  }

  /**
   * The module's own controls come first, then those of each module in its voices or its group.
   * @param {Shown} shown
   */
  #contents(shown) {
    const { name, key, members } = shown;
    const controls = sharedControls(shown).filter((each) => !IN_TOP_BAR.includes(each.address));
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
    } else if (members[0].module.type === "view") {
      elements.push(wallPreview(streams[0]));
    } else if (streams.length === 1) {
      const canvas = this.#view(streams[0], false);
      elements.push(canvas);
      if (controls.some((control) => control.name === "paint"))
        elements.push(brush(canvas, this.edits, streams[0]));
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
    const rows = (/** @type {Control[]} */ some) => some.map((control) => row(this.edits, control));
    elements.push(
      ...rows(
        controls.filter((control) => !buttons.includes(control) && !collapsed.includes(control)),
      ),
    );
    if (buttons.length > 0)
      elements.push(
        html("div", { class: "buttons" }, ...buttons.map((control) => button(this.edits, control))),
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
}

/**
 * A view's own wall, so that its settings can be tuned by eye.
 * @param {Stream} stream
 */
function wallPreview({ base }) {
  const src = `/view${encodeURI(base)}?size=480&fps=30`;
  return html("iframe", { src, title: "The wall of " + base, loading: "lazy", inert: "" });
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
