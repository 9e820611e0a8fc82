import { cardsOf, modulesIn } from "./cards.js";
import { choice, choose } from "./choices.js";
import { html, svg } from "./dom.js";

/**
 * @typedef {import("./cards.js").Card} Card
 * @typedef {{x: number, y: number}} Point
 *
 * A card in the picture. An open group has a box of its own, and a frame round that and the boxes
 * inside it. `within` is the index of that box, or -1. `top` names the card that shows it all.
 * @typedef {{name: string, label: string, type: string, top: string, within: number,
 *   isCopies: boolean, isGroup: boolean, isOpen: boolean}} Box
 * @typedef {{from: number, to: number, follows: boolean}} Wire
 */

const HEIGHT = 26;
const TOGGLE = 26;
const LETTER = 7.2;
const MAX_LABEL = 24;

/** A larger graph takes a good part of a second to lay out, so it is drawn only on demand. */
const MANY_BOXES = 60;
const SHOWN = "graph";

/** dagre's time grows steeply with the columns that all its wires cross. */
const MAX_CROSSED = 1000;

/** It is a classic script, which index.html loads first. */
const dagre = /** @type {typeof import("dagre")} */ (Reflect.get(window, "dagre"));

/** A large layout takes a while, and most changes of a patch leave the wiring as it is. */
let drawn = { key: "", element: svg("svg", {}) };

/**
 * Draws the wiring from left to right. A dashed line leads to a parameter that follows a module.
 * @param {Card[]} cards each after its sources
 * @returns {Element}
 */
export function graph(cards) {
  if (cards.length > MANY_BOXES && !choice(SHOWN)) {
    const button = html(
      "button",
      { id: "graph-show" },
      `draw the graph of ${cards.length} modules`,
    );
    button.onclick = () => {
      choose(SHOWN, "open");
      button.replaceWith(graph(cards));
    };
    return button;
  }
  const { boxes, wires } = wiring(cards);
  const key = JSON.stringify([boxes, wires]);
  if (key !== drawn.key) drawn = { key, element: draw(boxes, wires) };
  drawn.element.onclick = drawn.element.onkeydown = (/** @type {Event} */ event) => {
    const button = /** @type {Element} */ (event.target).closest("[role=button]");
    if (!button || (event instanceof KeyboardEvent && !["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    choose(button.id, choice(button.id) ? "" : "open");
    drawn.element.replaceWith(graph(cards));
    document.getElementById(button.id)?.focus();
  };
  return drawn.element;
}

/** @param {Card[]} cards */
function wiring(cards) {
  /** @type {Box[]} */
  const boxes = [];
  /** @type {Map<string, number>} By the name of each module. */
  const boxOf = new Map();
  /** @type {(card: Card, within: number, top: string) => void} */
  const add = ({ name, members, isCopies }, within, top) => {
    const inside = members.flatMap((member) => member.inside);
    const isOpen = inside.length > 0 && choice("graph/" + name) !== "";
    const own = name.replace(/.*\//, "");
    const count = new Set(members.map((member) => member.label)).size;
    const label =
      (own.length > MAX_LABEL ? own.slice(0, MAX_LABEL - 1) + "…" : own) +
      (isCopies ? ` ×${count}` : "");
    const type = members[0].module.type;
    const index = boxes.length;
    boxes.push({ name, label, type, top, within, isCopies, isGroup: inside.length > 0, isOpen });
    modulesIn(members).forEach((module) => boxOf.set(module.name, index));
    if (isOpen) cardsOf(name + "/", inside).forEach((card) => add(card, index, top));
  };
  cards.forEach((card) => add(card, -1, card.name));

  /** @type {Map<string, Wire>} */
  const wires = new Map();
  for (const module of cards.flatMap((card) => modulesIn(card.members))) {
    const to = boxOf.get(module.name) ?? -1;
    for (const source of [...module.follows, ...module.sources]) {
      const from = boxOf.get(source) ?? to;
      const follows = !module.sources.includes(source);
      if (from !== to && (!follows || !wires.has(`${from} ${to}`)))
        wires.set(`${from} ${to}`, { from, to, follows });
    }
  }
  return { boxes, wires: [...wires.values()] };
}

/**
 * The wires that dagre is to lead round the boxes: the shortest, as far as there is time for them.
 * @param {Wire[]} wires
 */
function routed(wires) {
  /** @type {number[][]} */
  const sources = [];
  wires.forEach(({ from, to }) => (sources[to] ??= []).push(from));
  /** @type {number[]} */
  const columns = [];
  /** @type {(box: number) => number} */
  const column = (box) => {
    if (columns[box] === undefined) {
      // A loop of followers comes back here.
      columns[box] = 0;
      columns[box] = 1 + Math.max(-1, ...(sources[box] ?? []).map(column));
    }
    return columns[box];
  };
  const span = (/** @type {Wire} */ wire) => Math.abs(column(wire.to) - column(wire.from)) || 1;
  let crossed = 0;
  const shortest = new Set(
    [...wires]
      .sort((a, b) => span(a) - span(b))
      .filter((wire) => (crossed += span(wire)) <= MAX_CROSSED),
  );
  return wires.filter((wire) => shortest.has(wire));
}

/**
 * Boxes go by their index, since dagre would trip over a name such as "constructor".
 * @param {Box[]} boxes
 * @param {Wire[]} wires
 */
function layOut(boxes, wires) {
  const layout = new dagre.graphlib.Graph({ compound: boxes.some((box) => box.isOpen) });
  const ranker = boxes.length > MANY_BOXES ? "tight-tree" : "network-simplex";
  layout.setGraph({
    ranker,
    rankdir: "LR",
    nodesep: 12,
    edgesep: 8,
    ranksep: 30,
    marginx: 2,
    marginy: 2,
  });
  boxes.forEach((box, index) => {
    const width = Math.max(56, 18 + LETTER * box.label.length) + (box.isGroup ? TOGGLE : 0);
    layout.setNode(`${index}`, { width, height: HEIGHT });
    if (box.isOpen) layout.setNode(`frame${index}`, {}).setParent(`${index}`, `frame${index}`);
    if (box.within >= 0)
      layout.setParent(box.isOpen ? `frame${index}` : `${index}`, `frame${box.within}`);
  });
  // This keeps a group's own box just ahead of its first module.
  boxes.forEach((box, index) => box.isOpen && layout.setEdge(`${index}`, `${index + 1}`, {}));
  for (const { from, to, follows } of routed(wires))
    layout.setEdge(`${from}`, `${to}`, { weight: follows ? 1 : 3 });
  dagre.layout(layout);
  return layout;
}

/**
 * @param {Box[]} boxes
 * @param {Wire[]} wires
 */
function draw(boxes, wires) {
  const layout = layOut(boxes, wires);
  /** @param {string} id */
  const bounds = (id) => {
    const { x, y, width, height } = layout.node(id);
    return { x: x - width / 2, y: y - height / 2, width, height };
  };
  const { width = 0, height = 0 } = layout.graph();
  // The layout's own size counts only the boxes, and a wire may pass above or below them all.
  const bendsAt = layout.edges().flatMap((edge) => layout.edge(edge).points.map(({ y }) => y));
  const top = bendsAt.reduce((least, y) => Math.min(least, y - 2), 0);
  const tall = bendsAt.reduce((most, y) => Math.max(most, y), height) + 2 - top;
  return svg(
    "svg",
    { width: width + 2, height: tall, viewBox: `0 ${top} ${width + 2} ${tall}` },
    ...boxes.flatMap((box, index) =>
      box.isOpen ? [svg("rect", { class: "group", ...bounds(`frame${index}`), rx: 9 })] : [],
    ),
    ...wires.flatMap(({ from, to, follows }) => {
      const [a, b] = [bounds(`${from}`), bounds(`${to}`)];
      // Only a follower that closes a loop leads from right to left.
      const [out, into] = a.x < b.x ? [a.x + a.width, b.x] : [a.x, b.x + b.width];
      const bends = layout.edge(`${from}`, `${to}`)?.points.slice(2, -2) ?? [];
      const points = [{ x: out, y: a.y + HEIGHT / 2 }, ...bends, { x: into, y: b.y + HEIGHT / 2 }];
      return drawWire(points, follows ? "follows" : "");
    }),
    ...boxes.flatMap((box, index) => drawBox(box, bounds(`${index}`))),
  );
}

/**
 * @param {Point[]} points
 * @param {string} kind
 */
function drawWire(points, kind) {
  const curves = points.slice(1).map((to, index) => {
    const middle = (points[index].x + to.x) / 2;
    return `C${middle} ${points[index].y} ${middle} ${to.y} ${to.x} ${to.y}`;
  });
  const { x, y } = points[points.length - 1];
  const back = x - 6 * Math.sign(x - points[0].x);
  return [
    svg("path", { class: kind, d: `M${points[0].x} ${points[0].y}${curves.join("")}` }),
    svg("polygon", { class: kind, points: `${x},${y} ${back},${y - 3.5} ${back},${y + 3.5}` }),
  ];
}

/**
 * @param {Box} box
 * @param {Point & {width: number, height: number}} bounds
 */
function drawBox({ name, label, type, top, isCopies, isGroup, isOpen }, bounds) {
  const room = bounds.width - (isGroup ? TOGGLE : 0);
  const link = svg(
    "a",
    { href: "#module-" + top, class: isCopies || isGroup ? "folded" : "" },
    svg("title", {}, `${name}: ${type}`),
    svg("rect", { ...bounds, rx: 5 }),
    svg("text", { x: bounds.x + room / 2, y: bounds.y + 17 }, label),
  );
  if (!isGroup) return [link];
  const [x, y] = [bounds.x + room + TOGGLE / 2 - 2, bounds.y + HEIGHT / 2];
  const toggle = svg(
    "g",
    { id: "graph/" + name, role: "button", tabindex: 0, "aria-expanded": String(isOpen) },
    svg("title", {}, `The modules inside ${name}`),
    svg("rect", { x: x - 16, y: y - 18, width: 36, height: 36 }),
    svg("polyline", { points: `${x - 5},${y} ${x + 5},${y}` }),
    ...(isOpen ? [] : [svg("polyline", { points: `${x},${y - 5} ${x},${y + 5}` })]),
  );
  return [link, toggle];
}
