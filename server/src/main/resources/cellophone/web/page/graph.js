import { modulesIn } from "./cards.js";
import { svg } from "./dom.js";

const WIDTH = 84;
const HEIGHT = 24;
const COLUMN_STEP = 112;
const ROW_STEP = 32;

/**
 * One box for each card, with the wires that lead into it from other cards.
 * @param {import("./cards.js").Card[]} cards
 */
function boxes(cards) {
  const cardOf = new Map(
    cards.flatMap((card) => modulesIn(card.members).map((module) => [module.name, card.name])),
  );
  return cards.map(({ name, members, isCopies }) => {
    const modules = modulesIn(members);
    /** @param {string[]} sources */
    const others = (sources) =>
      [...new Set(sources.map((source) => cardOf.get(source) ?? name))].filter(
        (source) => source !== name,
      );
    const count = isCopies ? ` ×${members.length}` : "";
    const room = 12 - count.length;
    return {
      name,
      label: (name.length > room ? name.slice(0, room - 1) + "…" : name) + count,
      isFolded: isCopies || modules.length > 1,
      sources: others(modules.flatMap((module) => module.sources)),
      follows: others(modules.flatMap((module) => module.follows)),
    };
  });
}

/**
 * Draws the wiring from left to right. A dashed line leads to a parameter that follows a module.
 * @param {import("./cards.js").Card[]} cards each after its sources
 */
export function graph(cards) {
  const modules = boxes(cards);
  /** @type {Map<string, {column: number, x: number, y: number}>} */
  const positions = new Map();
  /** @type {number[]} */
  const columnSizes = [];
  for (const module of modules) {
    const column = Math.max(
      0,
      ...[...module.sources, ...module.follows].map(
        (source) => (positions.get(source)?.column ?? -1) + 1,
      ),
    );
    columnSizes[column] = (columnSizes[column] ?? 0) + 1;
    positions.set(module.name, {
      column,
      x: 1 + column * COLUMN_STEP,
      y: 1 + (columnSizes[column] - 1) * ROW_STEP,
    });
  }
  const positionOf = (/** @type {string} */ name) => positions.get(name) ?? { x: 0, y: 0 };
  /** @type {(from: string, to: string, kind: string) => Element} */
  const wire = (from, to, kind) => {
    const [a, b] = [positionOf(from), positionOf(to)];
    // A wire that passes other modules dips beneath them.
    const dip = b.x - a.x === COLUMN_STEP ? 0 : HEIGHT;
    const [left, right] = [a.y + HEIGHT / 2, b.y + HEIGHT / 2];
    return svg("path", {
      class: kind,
      d: `M${a.x + WIDTH} ${left}C${a.x + WIDTH + 20} ${left + dip} ${b.x - 20} ${right + dip} ${b.x} ${right}`,
    });
  };
  return svg(
    "svg",
    {
      width: (columnSizes.length - 1) * COLUMN_STEP + WIDTH + 2,
      height: Math.max(...columnSizes) * ROW_STEP + 2,
    },
    ...modules.flatMap((module) => [
      ...module.sources.map((source) => wire(source, module.name, "")),
      ...module.follows.map((source) => wire(source, module.name, "follows")),
    ]),
    ...modules.map(({ name, label, isFolded }) =>
      svg(
        "a",
        { href: "#module-" + name, class: isFolded ? "folded" : "" },
        svg("title", {}, name),
        svg("rect", { ...positionOf(name), width: WIDTH, height: HEIGHT, rx: 5 }),
        svg("text", { x: positionOf(name).x + WIDTH / 2, y: positionOf(name).y + 16 }, label),
      ),
    ),
  );
}
