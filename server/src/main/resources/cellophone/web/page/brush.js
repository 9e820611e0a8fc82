import { make } from "./dom.js";

/**
 * Lets a grid be painted: by pointer, or with the arrow keys and the space bar. Returns its settings.
 * @param {HTMLCanvasElement} canvas
 * @param {import("./link.js").Link} link
 * @param {import("./outline.js").Feed} feed
 */
export function brush(canvas, link, feed) {
  const id = "brush" + feed.base;
  const usual = feed.states > 2 ? feed.states >> 1 : 1;
  const state = make("input", {
    type: "text",
    class: "number",
    inputmode: "numeric",
    value: String(usual),
    "aria-label": "The state to paint",
    title: "The state to paint",
  });
  const radius = make("input", {
    type: "range",
    id,
    min: "0",
    max: String(Math.max(2, feed.width >> 3)),
    value: String(feed.width >> 5),
  });
  const across = Math.ceil(Math.sqrt(feed.depth));
  const cursor = { x: feed.width >> 1, y: feed.height >> 1 };
  /** @param {boolean} erase */
  const paint = (erase) =>
    link.send(
      feed.base + "/paint",
      cursor.x,
      cursor.y,
      erase ? 0 : state.value,
      radius.valueAsNumber,
    );

  /** @param {PointerEvent} event */
  const stroke = (event) => {
    const box = canvas.getBoundingClientRect();
    const x = ((event.clientX - box.left) / box.width) * across;
    const y = ((event.clientY - box.top) / box.height) * Math.ceil(feed.depth / across);
    if (event.buttons === 0 || x < 0 || y < 0 || x >= across || event.clientY >= box.bottom) return;
    cursor.x = Math.floor((x % 1) * feed.width);
    cursor.y = Math.floor((Math.floor(y) * across + Math.floor(x) + (y % 1)) * feed.height);
    paint(event.shiftKey || event.buttons === 2);
  };
  canvas.onpointerdown = canvas.onpointermove = stroke;
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onkeydown = (event) => {
    const step = {
      ArrowLeft: [-1, 0],
      ArrowRight: [1, 0],
      ArrowUp: [0, -1],
      ArrowDown: [0, 1],
      " ": [0, 0],
    }[event.key];
    if (!step) return;
    event.preventDefault();
    cursor.x = (cursor.x + step[0] + feed.width) % feed.width;
    cursor.y = (cursor.y + step[1] + feed.height) % feed.height;
    paint(event.shiftKey);
  };
  canvas.tabIndex = 0;
  canvas.title = "Drag to paint, or use the arrow keys. Shift erases.";
  canvas.classList.add("paintable");
  return make(
    "div",
    { class: "row" },
    make("label", { for: id }, "brush"),
    radius,
    state,
    make("span", { class: "unit" }, "state"),
  );
}
