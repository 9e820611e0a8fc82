import { html } from "./dom.js";
import { draggable, fill, isDragged } from "./drag.js";
import { field } from "./field.js";
import { scaleBeats } from "./tempo.js";
import { rounded, withDecimalPoint } from "./values.js";

/**
 * @typedef {import("./model.js").Fader} Fader
 * @typedef {import("./values.js").Values} Values
 */

/** Replies lag behind a move by up to this, and must not pull the slider back. */
const LAG_MILLIS = 300;

/** Key presses that are closer together than this are undone as one. */
const PAUSE_MILLIS = 1000;

/** @type {Record<string, string>} */
const SHORT_UNITS = { semitones: "st", samples: "smp", frames: "fr" };

/**
 * Where a value lies on a fader, from 0 to 1.
 * @param {Fader} fader
 * @param {number} value
 */
function position({ low, high, curve }, value) {
  const clamped = Math.max(low, Math.min(high, value));
  const linear = (clamped - low) / (high - low) || 0;
  return curve === "log"
    ? Math.log(clamped / low) / Math.log(high / low)
    : curve === "fader"
      ? linear ** 2
      : linear;
}

/**
 * The inverse of {@link position}.
 * @param {Fader} fader
 * @param {number} share
 */
function valueAt({ low, high, curve }, share) {
  return curve === "log"
    ? low * (high / low) ** share
    : low + (high - low) * (curve === "fader" ? Math.sqrt(share) : share);
}

/**
 * With no more digits than tell it from the next step, since a save writes them all.
 * @param {Fader} fader
 * @param {number} share
 * @param {number} step
 */
function tidyValueAt(fader, share, step) {
  if (share === 0 || share === 1) return share === 0 ? fader.low : fader.high;
  const value = valueAt(fader, share);
  const digits = Math.ceil(-Math.log10(Math.abs(valueAt(fader, share + step) - value) / 1.01));
  return Number(value.toFixed(fader.whole ? 0 : Math.max(0, Math.min(20, digits))));
}

/**
 * A slider, and its number, which can be typed over.
 * @type {import("./controls.js").WidgetFactory}
 */
export function fader(edits, control) {
  const { address, innerModule, name } = control;
  const range = /** @type {Fader} */ (control.fader);
  const steps = range.whole ? Math.min(1000, Math.max(1, range.high - range.low)) : 1000;
  const slider = html("input", { type: "range", id: address, max: String(steps) });
  const track = draggable(slider);
  // Screen readers do not see the heading of the control's section.
  const label = `${innerModule} ${name} as a number`.trim();
  const number = field(
    { class: "number", id: "number" + address, "aria-label": label },
    (typed) => (typed && edits.set(control, [withDecimalPoint(typed)])) || number.restore(),
  );
  /** @type {Values} The number, and its beats if it has been given in those. */
  let current = [];
  let movedAt = -Infinity;
  let gesture = {};
  let deferredShow = 0;
  track.addEventListener("pointerdown", () => (gesture = {}), true);

  /** @param {string | number} value */
  const move = (value) => {
    if (!isDragged(slider) && performance.now() - movedAt > PAUSE_MILLIS) gesture = {};
    movedAt = performance.now();
    if (!edits.set(control, [value], gesture)) show(current);
  };
  /** @param {number} factor by which the number is to grow, while it stays on the grid */
  const moveInBeats = (factor) =>
    move(scaleBeats(String(current[1]), range.unit === "s" ? factor : 1 / factor));
  slider.oninput = () => {
    const share = slider.valueAsNumber / steps;
    const factor = valueAt(range, share) / Number(current[0]);
    if (current.length > 1 && factor > 0 && factor < Infinity) moveInBeats(factor);
    else move(tidyValueAt(range, share, 1 / steps));
  };
  // A key's small step would fall back to the same note value.
  slider.onkeydown = (event) => {
    const step = { ArrowRight: 2, ArrowUp: 2, ArrowLeft: 0.5, ArrowDown: 0.5 }[event.key];
    if (!step || current.length < 2) return;
    event.preventDefault();
    moveInBeats(step);
  };

  /** @param {Values} values */
  const show = (values) => {
    if (values.length === 0) return;
    current = values;
    const inBeats = values.length > 1;
    const text = rounded(values[values.length - 1]);
    number.show(text);
    number.input.classList.toggle("beats", inBeats);
    number.input.classList.toggle("long", !inBeats && text.length > 6);
    slider.ariaValueText = inBeats ? text : `${text} ${range.unit}`;
    clearTimeout(deferredShow);
    if (performance.now() - movedAt < LAG_MILLIS) {
      deferredShow = setTimeout(() => show(values), LAG_MILLIS);
    } else {
      slider.valueAsNumber = Math.round(steps * position(range, Number(values[0])));
      fill(slider);
    }
  };
  const unit = html(
    "span",
    { class: "unit", title: range.unit },
    SHORT_UNITS[range.unit] ?? range.unit,
  );
  return { elements: [track, number.input, unit], show };
}
