import { GridView } from "./grid-view.js";
import { byId } from "./dom.js";
import { Connection } from "./connection.js";
import { canonical, fetchModel } from "./model.js";

const options = new URLSearchParams(location.search);
const wanted = canonical(
  decodeURIComponent(location.pathname.slice("/view".length)).replace(/\/$/, "").replace(".", "/"),
);
const canvas = /** @type {HTMLCanvasElement} */ (byId("cells"));
const connection = new Connection();
/** @type {GridView | undefined} */
let view;

connection.handlers.set(
  "/server/error",
  ({ values }) => (byId("message").textContent = String(values[1])),
);

connection.onPatch = async () => {
  const model = await fetchModel();
  const grids = model.modules
    .flatMap((module) => module.streams)
    .filter((stream) => stream.kind === "grid");
  const stream = grids.find((each) => canonical(each.base) === wanted);
  const palette = model.palettes[options.get("palette") ?? "heat"];
  byId("message").textContent = !stream
    ? `There is no grid ${wanted}. Choose from: ${grids.map((each) => "/view" + each.base).join(" ")}`
    : palette
      ? ""
      : `Choose a palette from: ${Object.keys(model.palettes).join(", ")}`;
  connection.send("/server/unsubscribe");
  view = stream && new GridView(canvas, connection, stream, palette ?? model.palettes.heat);
  const streamDefaults = { size: "2048", fps: "60", delay: "0", crop: "" };
  view?.subscribe(
    ...Object.entries(streamDefaults).flatMap(([key, fallback]) => {
      const value = options.get(key) ?? fallback;
      return [key, key === "crop" ? `[${value}]` : value];
    }),
  );
};

canvas.style.objectFit = options.get("fit") ?? "contain";
canvas.style.imageRendering = options.has("smooth") ? "auto" : "pixelated";
addEventListener("click", () => document.documentElement.requestFullscreen().catch(() => {}));

(function draw() {
  view?.draw();
  requestAnimationFrame(draw);
})();
connection.start();
