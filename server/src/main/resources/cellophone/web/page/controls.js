import { html } from "./dom.js";
import { scaleBeats } from "./tempo.js";

/**
 * @typedef {import("./connection.js").Connection} Connection
 * @typedef {import("./model.js").Control} Control
 * @typedef {import("./model.js").Fader} Fader
 * @typedef {{elements: HTMLElement[], show(values: (number | string)[]): void}} Widget
 * @typedef {(connection: Connection, address: string, control: Control) => Widget} WidgetFactory
 */

/**
 * For screen readers, which do not see the heading of the control's section.
 * @param {Control} control
 */
function fullName({ innerModule, name }) {
  return `${innerModule} ${name}`.trim();
}

/** @param {number | string} value */
function formatValue(value) {
  return typeof value === "string"
    ? value
    : String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
}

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
 * A text field that sends on Enter or on blur. Incoming values do not overwrite what is being typed.
 * @param {Connection} connection
 * @param {string} address
 * @param {Record<string, string>} attributes
 * @param {(text: string) => string[]} split
 * @param {string} separator what stands between the items of a list
 * @returns {Widget}
 */
function field(connection, address, attributes, split, separator = " ") {
  const input = html("input", {
    type: "text",
    autocomplete: "off",
    spellcheck: "false",
    ...attributes,
  });
  let typing = false;
  input.oninput = () => (typing = true);
  input.onblur = () => (typing = false);
  input.onchange = () => {
    typing = false;
    connection.send(address, ...split(input.value.trim()));
    if (!attributes.placeholder) connection.send(address);
  };
  return {
    elements: [input],
    show: (values) => typing || (input.value = values.map(formatValue).join(separator)),
  };
}

/** @type {WidgetFactory} */
function fader(connection, address, control) {
  const range = /** @type {Fader} */ (control.fader);
  const steps = range.whole ? Math.min(1000, Math.max(1, range.high - range.low)) : 1000;
  const slider = html("input", { type: "range", id: address, max: String(steps) });
  const number = field(
    connection,
    address,
    { class: "number", "aria-label": fullName(control) + " as a number" },
    (text) => [text],
  );
  const unit = control.follows
    ? html(
        "button",
        {
          class: "unit",
          title: "Follow its source again",
          "aria-label": "Let " + fullName(control) + " follow again",
        },
        "↺",
      )
    : html("span", { class: "unit" }, range.unit);
  let movedAt = -Infinity;
  const fill = () =>
    slider.style.setProperty("--position", `${(100 * slider.valueAsNumber) / steps}%`);
  /** @type {(number | string)[]} The number, and its beats if it has been given in those. */
  let current = [];
  slider.oninput = () => {
    movedAt = performance.now();
    const share = slider.valueAsNumber / steps;
    const factor = valueAt(range, share) / Number(current[0]);
    if (current.length > 1 && factor > 0 && factor < Infinity) {
      // A value in beats stays on the grid.
      const beats = scaleBeats(String(current[1]), range.unit === "s" ? factor : 1 / factor);
      connection.send(address, beats);
      connection.send(address);
    } else {
      connection.send(address + "/norm", share);
    }
    fill();
  };
  // A key's small step would fall back to the same note value.
  slider.onkeydown = (event) => {
    const step = { ArrowRight: 2, ArrowUp: 2, ArrowLeft: 0.5, ArrowDown: 0.5 }[event.key];
    if (!step || current.length < 2) return;
    event.preventDefault();
    connection.send(address, scaleBeats(String(current[1]), range.unit === "s" ? step : 1 / step));
    connection.send(address);
  };
  unit.onclick = () => control.follows && connection.send(address + "/follow");
  let deferredShow = 0;
  /** @param {(number | string)[]} values */
  const show = (values) => {
    current = values;
    const inBeats = values.length > 1;
    number.show(values.slice(-1));
    number.elements[0].classList.toggle("beats", inBeats);
    slider.setAttribute(
      "aria-valuetext",
      inBeats ? String(values[1]) : `${formatValue(values[0])} ${range.unit}`,
    );
    clearTimeout(deferredShow);
    // Replies lag behind a drag, and must not pull the slider back.
    if (performance.now() - movedAt < 300) {
      deferredShow = setTimeout(() => show(values), 300);
    } else {
      slider.valueAsNumber = Math.round(steps * position(range, Number(values[0])));
      fill();
    }
  };
  return { elements: [slider, ...number.elements, unit], show };
}

/** @type {WidgetFactory} */
function toggle(connection, address) {
  const box = html("input", { type: "checkbox", role: "switch", id: address });
  box.onchange = () => connection.send(address, Number(box.checked));
  return { elements: [box], show: ([on]) => (box.checked = on === 1) };
}

/** @type {WidgetFactory} */
function menu(connection, address, control) {
  const select = html(
    "select",
    { class: "wide", id: address },
    ...(control.options ?? []).map((option) => html("option", {}, option)),
  );
  select.onchange = () => {
    connection.send(address, select.value);
    connection.send(address);
  };
  return { elements: [select], show: ([word]) => (select.value = String(word)) };
}

/** @type {WidgetFactory} */
function text(connection, address, control) {
  const attributes = { class: "wide", id: address, placeholder: control.usage ?? "" };
  return field(connection, address, attributes, (typed) =>
    /^[[{]/.test(typed) ? [typed] : typed === "" && !control.usage ? ["[]"] : typed.split(/\s+/),
  );
}

/**
 * Formulas hold spaces and commas, so semicolons separate those of a list.
 * @type {WidgetFactory}
 */
function formula(connection, address) {
  /** @param {string} typed */
  const split = (typed) => typed.split(";").map((each) => each.trim());
  const attributes = { class: "wide formula", id: address, autocapitalize: "off" };
  return field(connection, address, attributes, split, "; ");
}

/**
 * A labelled control that also shows changes made by other clients. One for several copies shows
 * the first one's value.
 * @param {Connection} connection
 * @param {Control} control
 */
export function row(connection, control) {
  const { address } = control;
  const widget = ({ fader, switch: toggle, menu, formula }[control.widget] ?? text)(
    connection,
    address,
    control,
  );
  const spread = html("small", { class: "spread", hidden: "" });
  const reportedAt = control.reportedAt ?? [address];
  const update = () => {
    const all = reportedAt.flatMap((each) => {
      const message = connection.latest.get(each);
      return message ? [/** @type {(number | string)[]} */ (message.values)] : [];
    });
    if (all.length > 0) widget.show(all[0]);
    if (reportedAt.length === 1) return;
    spread.textContent = describeSpread(all);
    spread.hidden = spread.textContent === "";
  };
  // One change is reported by every copy, so those are shown together.
  let pending = 0;
  const updateSoon = () => {
    pending ||= setTimeout(() => {
      pending = 0;
      update();
    }, 30);
  };
  reportedAt.forEach((each) =>
    connection.handlers.set(each, reportedAt.length === 1 ? update : updateSoon),
  );
  update();
  return html(
    "div",
    { class: control.follows ? "row follows" : "row", title: `${address}: ${control.help}` },
    html("label", { for: address }, control.name),
    ...widget.elements,
    ...(control.from ? [html("span", { class: "wide from" }, "from " + control.from)] : []),
    ...(reportedAt.length > 1 ? [spread] : []),
  );
}

/**
 * Says how the copies' values differ; empty if they do not.
 * @param {(number | string)[][]} all
 */
function describeSpread(all) {
  if (new Set(all.map(String)).size < 2) return "";
  const numbers = all.flatMap((values) =>
    values.length === 1 && typeof values[0] === "number" ? values[0] : [],
  );
  return numbers.length === all.length
    ? `${formatValue(Math.min(...numbers))} to ${formatValue(Math.max(...numbers))} in the copies`
    : "differs between the copies";
}

/**
 * @param {Connection} connection
 * @param {Control} control
 */
export function button(connection, control) {
  const { address } = control;
  const element = html(
    "button",
    { id: address, title: `${address}: ${control.help}` },
    control.name,
  );
  element.onclick = () => connection.send(address);
  return element;
}
