import { make } from "./dom.js";

/**
 * @typedef {import("./link.js").Link} Link
 * @typedef {import("./outline.js").Control} Control
 * @typedef {import("./outline.js").Fader} Fader
 * @typedef {{parts: HTMLElement[], show(values: (number | string)[]): void}} Widget
 * @typedef {(link: Link, address: string, control: Control) => Widget} Maker
 */

/** @param {number | string} value */
function short(value) {
  return typeof value === "string"
    ? value
    : String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
}

/**
 * @param {Fader} fader
 * @param {number} value
 */
function position({ low, high, curve }, value) {
  const within = Math.max(low, Math.min(high, value));
  const straight = (within - low) / (high - low) || 0;
  return curve === "log"
    ? Math.log(within / low) / Math.log(high / low)
    : curve === "fader"
      ? straight ** 2
      : straight;
}

/**
 * A field that sends on Enter or on leaving it, and is left alone while it is being typed in.
 * @param {Link} link
 * @param {string} address
 * @param {Record<string, string>} attributes
 * @param {(text: string) => string[]} split
 * @returns {Widget}
 */
function field(link, address, attributes, split) {
  const input = make("input", {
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
    link.send(address, ...split(input.value.trim()));
    if (!attributes.placeholder) link.send(address);
  };
  return {
    parts: [input],
    show: (values) => typing || (input.value = values.map(short).join(" ")),
  };
}

/** @type {Maker} */
function fader(link, address, control) {
  const range = /** @type {Fader} */ (control.fader);
  const steps = range.whole ? Math.min(1000, Math.max(1, range.high - range.low)) : 1000;
  const slider = make("input", { type: "range", id: address, max: String(steps) });
  const number = field(
    link,
    address,
    { class: "number", "aria-label": control.name + " as a number" },
    (text) => [text],
  );
  const unit = control.follows
    ? make(
        "button",
        {
          class: "unit",
          title: "Follow its source again",
          "aria-label": "Let " + control.name + " follow again",
        },
        "↺",
      )
    : make("span", { class: "unit" }, range.unit);
  let movedAt = -Infinity;
  const fill = () => slider.style.setProperty("--at", `${(100 * slider.valueAsNumber) / steps}%`);
  slider.oninput = () => {
    movedAt = performance.now();
    link.send(address + "/norm", slider.valueAsNumber / steps);
    fill();
  };
  unit.onclick = () => control.follows && link.send(address + "/follow");
  let catchUp = 0;
  /** @param {(number | string)[]} values */
  const show = (values) => {
    number.show(values);
    slider.setAttribute("aria-valuetext", `${short(values[0])} ${range.unit}`);
    clearTimeout(catchUp);
    // Answers lag behind a moving hand, and must not pull the slider back.
    if (performance.now() - movedAt < 300) {
      catchUp = setTimeout(() => show(values), 300);
    } else {
      slider.valueAsNumber = Math.round(steps * position(range, Number(values[0])));
      fill();
    }
  };
  return { parts: [slider, ...number.parts, unit], show };
}

/** @type {Maker} */
function toggle(link, address) {
  const box = make("input", { type: "checkbox", role: "switch", id: address });
  box.onchange = () => link.send(address, Number(box.checked));
  return { parts: [box], show: ([on]) => (box.checked = on === 1) };
}

/** @type {Maker} */
function menu(link, address, control) {
  const select = make(
    "select",
    { class: "wide", id: address },
    ...(control.options ?? []).map((option) => make("option", {}, option)),
  );
  select.onchange = () => {
    link.send(address, select.value);
    link.send(address);
  };
  return { parts: [select], show: ([word]) => (select.value = String(word)) };
}

/** @type {Maker} */
function text(link, address, control) {
  const attributes = { class: "wide", id: address, placeholder: control.usage ?? "" };
  return field(link, address, attributes, (typed) =>
    /^[[{]/.test(typed) ? [typed] : typed === "" && !control.usage ? ["[]"] : typed.split(/\s+/),
  );
}

/**
 * A labelled control that follows changes made elsewhere.
 * @param {Link} link
 * @param {string} address
 * @param {Control} control
 */
export function row(link, address, control) {
  const widget = ({ fader, switch: toggle, menu }[control.widget] ?? text)(link, address, control);
  link.handlers.set(address, ({ values }) =>
    widget.show(/** @type {(number | string)[]} */ (values)),
  );
  return make(
    "div",
    { class: control.follows ? "row follows" : "row", title: `${address}: ${control.help}` },
    make("label", { for: address }, lastPart(control)),
    ...widget.parts,
  );
}

/**
 * @param {Link} link
 * @param {string} address
 * @param {Control} control
 */
export function button(link, address, control) {
  const made = make(
    "button",
    { id: address, title: `${address}: ${control.help}` },
    lastPart(control),
  );
  made.onclick = () => link.send(address);
  return made;
}

/** @param {Control} control */
function lastPart(control) {
  return control.name.replace(/.*\//, "");
}
