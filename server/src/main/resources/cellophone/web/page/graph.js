import { svg } from "./dom.js";

const WIDTH = 84;
const HEIGHT = 24;
const COLUMN_STEP = 112;
const ROW_STEP = 32;

/**
 * Draws the wiring from left to right. A dashed line leads to a parameter that follows a module.
 * @param {import("./model.js").Module[]} modules each after its sources
 */
export function graph(modules) {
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
    ...modules.map(({ name }) =>
      svg(
        "a",
        { href: "#module-" + name },
        svg("rect", { ...positionOf(name), width: WIDTH, height: HEIGHT, rx: 5 }),
        svg(
          "text",
          { x: positionOf(name).x + WIDTH / 2, y: positionOf(name).y + 16 },
          name.length > 12 ? name.slice(0, 11) + "…" : name,
        ),
      ),
    ),
  );
}
