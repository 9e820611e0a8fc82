import { Cells } from "./cells.js";
import { part } from "./dom.js";
import { Link } from "./link.js";
import { canonical, fetchOutline } from "./outline.js";

const options = new URLSearchParams(location.search);
const wanted = canonical(
  decodeURIComponent(location.pathname.slice("/view".length)).replace(/\/$/, "").replace(".", "/"),
);
const canvas = /** @type {HTMLCanvasElement} */ (part("cells"));
const link = new Link();
/** @type {Cells | undefined} */
let cells;

link.handlers.set("/server/error", ({ values }) => (part("why").textContent = String(values[1])));

link.onPatch = async () => {
  const outline = await fetchOutline();
  const grids = outline.modules
    .flatMap((module) => module.feeds)
    .filter((feed) => feed.kind === "grid");
  const feed = grids.find((each) => canonical(each.base) === wanted);
  const palette = outline.palettes[options.get("palette") ?? "heat"];
  part("why").textContent = !feed
    ? `There is no grid ${wanted}. Choose from: ${grids.map((each) => "/view" + each.base).join(" ")}`
    : palette
      ? ""
      : `Choose a palette from: ${Object.keys(outline.palettes).join(", ")}`;
  link.send("/server/unsubscribe");
  cells = feed && new Cells(canvas, link, feed, palette ?? outline.palettes.heat);
  const passed = { size: "2048", fps: "60", delay: "0", crop: "" };
  cells?.subscribe(
    ...Object.entries(passed).flatMap(([key, usual]) => {
      const value = options.get(key) ?? usual;
      return [key, key === "crop" ? `[${value}]` : value];
    }),
  );
};

canvas.style.objectFit = options.get("fit") ?? "contain";
canvas.style.imageRendering = options.has("smooth") ? "auto" : "pixelated";
addEventListener("click", () => document.documentElement.requestFullscreen().catch(() => {}));

(function draw() {
  cells?.draw();
  requestAnimationFrame(draw);
})();
link.start();
