import { choice, choose } from "./choices.js";
import { html } from "./dom.js";
import { draggable } from "./drag.js";
import { field } from "./field.js";
import { cellAt } from "./grid-view.js";

/** @typedef {{x: number, y: number}} Cell */

/**
 * Lets the user paint on a grid, by pointer or with the arrow keys and the space bar. A finger
 * scrolls, unless painting is switched on. Returns the brush's controls.
 * @param {HTMLCanvasElement} canvas
 * @param {import("./edits.js").Edits} edits
 * @param {import("./model.js").Stream} stream
 */
export function brush(canvas, edits, stream) {
  const id = "brush" + stream.base;
  const defaultState = String(stream.states > 2 ? stream.states >> 1 : 1);
  const chosenState = () => choice("state/" + id) || defaultState;
  const state = field(
    {
      class: "number",
      id: "state/" + id,
      inputmode: "numeric",
      "aria-label": "The state to paint",
    },
    (typed) => {
      choose("state/" + id, typed);
      state.show(chosenState());
    },
  );
  state.show(chosenState());
  const radius = html("input", {
    type: "range",
    id,
    min: "0",
    max: String(Math.max(2, stream.width >> 3)),
    value: choice(id) || String(stream.width >> 5),
  });
  radius.oninput = () => choose(id, radius.value);
  const byFinger = html("button", { class: "by-finger", id: "finger/" + id }, "paint by finger");
  const showByFinger = () => {
    byFinger.ariaPressed = String(choice(byFinger.id) !== "");
    canvas.classList.toggle("by-finger", choice(byFinger.id) !== "");
  };
  byFinger.onclick = () => {
    choose(byFinger.id, choice(byFinger.id) ? "" : "on");
    showByFinger();
  };
  showByFinger();

  const rows = stream.height * stream.depth;
  let cursor = { x: stream.width >> 1, y: stream.height >> 1 };
  /** @type {(cell: Cell, erase: boolean) => void} */
  const paint = (cell, erase) => {
    cursor = cell;
    const painted = erase ? 0 : state.input.value;
    edits.send(stream.base + "/paint", cell.x, cell.y, painted, radius.valueAsNumber);
  };

  /** @type {Map<number, Cell | undefined>} By pointer id: where each stroke has got to. */
  const strokes = new Map();
  /** @param {PointerEvent} event */
  const stroke = (event) => {
    if (!strokes.has(event.pointerId)) return;
    const [from, to] = [strokes.get(event.pointerId), cellAt(canvas, stream, event)];
    strokes.set(event.pointerId, to);
    if (!to) return;
    const joins = from && Math.floor(from.y / stream.height) === Math.floor(to.y / stream.height);
    for (const cell of joins ? line(from, to, radius.valueAsNumber) : [to])
      paint(cell, event.shiftKey || event.buttons === 2);
  };
  canvas.onpointerdown = (event) => {
    if (event.pointerType !== "mouse" && !choice(byFinger.id)) return;
    canvas.setPointerCapture(event.pointerId);
    strokes.set(event.pointerId, undefined);
    stroke(event);
  };
  canvas.onpointermove = stroke;
  canvas.onpointerup = canvas.onpointercancel = ({ pointerId }) => strokes.delete(pointerId);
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
    const x = (cursor.x + step[0] + stream.width) % stream.width;
    paint({ x, y: (cursor.y + step[1] + rows) % rows }, event.shiftKey);
  };
  canvas.id = "canvas/" + id;
  canvas.tabIndex = 0;
  canvas.title = "Drag to paint, or use the arrow keys. Shift erases.";
  canvas.classList.add("paintable");
  return html(
    "div",
    { class: "row" },
    html("label", { for: id }, "brush"),
    draggable(radius),
    state.input,
    html("span", { class: "unit" }, "state"),
    byFinger,
  );
}

/**
 * The cells after one and up to another, so close together that discs of that radius make a line.
 * @param {Cell} from
 * @param {Cell} to
 * @param {number} radius
 */
function line(from, to, radius) {
  const length = Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y));
  const count = Math.max(1, Math.ceil(length / Math.max(1, radius / 2)));
  return Array.from({ length: count }, (_, i) => ({
    x: Math.round(from.x + ((to.x - from.x) * (i + 1)) / count),
    y: Math.round(from.y + ((to.y - from.y) * (i + 1)) / count),
  }));
}
