import { shape } from "./dom.js";

const WIDTH = 84;
const HEIGHT = 24;
const ACROSS = 112;
const DOWN = 32;

/**
 * The wiring, from left to right. A dashed line is a parameter that follows.
 * @param {import("./outline.js").Module[]} modules each after its sources
 */
export function graph(modules) {
  /** @type {Map<string, {column: number, x: number, y: number}>} */
  const places = new Map();
  /** @type {number[]} */
  const filled = [];
  for (const module of modules) {
    const column = Math.max(
      0,
      ...[...module.sources, ...module.follows].map(
        (source) => (places.get(source)?.column ?? -1) + 1,
      ),
    );
    filled[column] = (filled[column] ?? 0) + 1;
    places.set(module.name, { column, x: 1 + column * ACROSS, y: 1 + (filled[column] - 1) * DOWN });
  }
  const at = (/** @type {string} */ name) => places.get(name) ?? { x: 0, y: 0 };
  /** @type {(from: string, to: string, kind: string) => Element} */
  const wire = (from, to, kind) => {
    const [a, b] = [at(from), at(to)];
    // One that passes other modules dips beneath them.
    const dip = b.x - a.x === ACROSS ? 0 : HEIGHT;
    const [left, right] = [a.y + HEIGHT / 2, b.y + HEIGHT / 2];
    return shape("path", {
      class: kind,
      d: `M${a.x + WIDTH} ${left}C${a.x + WIDTH + 20} ${left + dip} ${b.x - 20} ${right + dip} ${b.x} ${right}`,
    });
  };
  return shape(
    "svg",
    { width: (filled.length - 1) * ACROSS + WIDTH + 2, height: Math.max(...filled) * DOWN + 2 },
    ...modules.flatMap((module) => [
      ...module.sources.map((source) => wire(source, module.name, "")),
      ...module.follows.map((source) => wire(source, module.name, "follows")),
    ]),
    ...modules.map(({ name }) =>
      shape(
        "a",
        { href: "#module-" + name },
        shape("rect", { ...at(name), width: WIDTH, height: HEIGHT, rx: 5 }),
        shape(
          "text",
          { x: at(name).x + WIDTH / 2, y: at(name).y + 16 },
          name.length > 12 ? name.slice(0, 11) + "…" : name,
        ),
      ),
    ),
  );
}
