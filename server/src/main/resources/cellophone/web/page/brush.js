import { html } from "./dom.js";

/**
 * Lets the user paint on a grid, by pointer or with the arrow keys and the space bar.
 * Returns the row with the brush's radius and state.
 * @param {HTMLCanvasElement} canvas
 * @param {import("./connection.js").Connection} connection
 * @param {import("./model.js").Stream} stream
 */
export function brush(canvas, connection, stream) {
  const id = "brush" + stream.base;
  const defaultState = stream.states > 2 ? stream.states >> 1 : 1;
  const state = html("input", {
    type: "text",
    class: "number",
    inputmode: "numeric",
    value: String(defaultState),
    "aria-label": "The state to paint",
    title: "The state to paint",
  });
  const radius = html("input", {
    type: "range",
    id,
    min: "0",
    max: String(Math.max(2, stream.width >> 3)),
    value: String(stream.width >> 5),
  });
  const planeColumns = Math.ceil(Math.sqrt(stream.depth));
  const cursor = { x: stream.width >> 1, y: stream.height >> 1 };
  /** @param {boolean} erase */
  const paint = (erase) =>
    connection.send(
      stream.base + "/paint",
      cursor.x,
      cursor.y,
      erase ? 0 : state.value,
      radius.valueAsNumber,
    );

  /** @param {PointerEvent} event */
  const stroke = (event) => {
    const box = canvas.getBoundingClientRect();
    const x = ((event.clientX - box.left) / box.width) * planeColumns;
    const y = ((event.clientY - box.top) / box.height) * Math.ceil(stream.depth / planeColumns);
    if (event.buttons === 0 || x < 0 || y < 0 || x >= planeColumns || event.clientY >= box.bottom)
      return;
    cursor.x = Math.floor((x % 1) * stream.width);
    cursor.y = Math.floor((Math.floor(y) * planeColumns + Math.floor(x) + (y % 1)) * stream.height);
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
    cursor.x = (cursor.x + step[0] + stream.width) % stream.width;
    cursor.y = (cursor.y + step[1] + stream.height) % stream.height;
    paint(event.shiftKey);
  };
  canvas.tabIndex = 0;
  canvas.title = "Drag to paint, or use the arrow keys. Shift erases.";
  canvas.classList.add("paintable");
  return html(
    "div",
    { class: "row" },
    html("label", { for: id }, "brush"),
    radius,
    state,
    html("span", { class: "unit" }, "state"),
  );
}
