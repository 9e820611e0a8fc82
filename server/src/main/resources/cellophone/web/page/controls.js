import { html } from "./dom.js";
import { hasValue } from "./edits.js";
import { fader } from "./fader.js";
import { field } from "./field.js";
import { describeWritten } from "./unsaved.js";
import { exact, rounded, splitList } from "./values.js";

/**
 * @typedef {import("./edits.js").Edits} Edits
 * @typedef {import("./model.js").Control} Control
 * @typedef {import("./values.js").Values} Values
 * @typedef {{elements: HTMLElement[], show(values: Values): void}} Widget
 * @typedef {(edits: Edits, control: Control) => Widget} WidgetFactory
 */

/**
 * A field that is edited in place, so it shows every digit.
 * @param {Edits} edits
 * @param {Control} control
 * @param {Record<string, string>} attributes
 * @param {(text: string) => string[]} split
 * @param {string} separator what stands between the items of a list
 * @returns {Widget}
 */
function textField(edits, control, attributes, split, separator) {
  const { input, show, restore } = field({ id: control.address, ...attributes }, (typed) => {
    if (!hasValue(control)) {
      edits.send(control.address, ...split(typed));
      show(typed);
    } else if (!edits.set(control, split(typed))) restore();
  });
  return { elements: [input], show: (values) => show(values.map(exact).join(separator)) };
}

/** @type {WidgetFactory} */
function toggle(edits, control) {
  const box = html("input", { type: "checkbox", role: "switch", id: control.address });
  box.onclick = () => edits.set(control, [Number(box.checked)]);
  return { elements: [box], show: ([on]) => (box.checked = on === 1) };
}

/** @type {WidgetFactory} */
function menu(edits, control) {
  const options = (control.options ?? []).map((option) => html("option", {}, option));
  const select = html("select", { class: "wide", id: control.address }, ...options);
  let current = "";
  select.onchange = () => edits.set(control, [select.value]) || (select.value = current);
  return { elements: [select], show: ([word]) => (select.value = current = String(word)) };
}

/** @type {WidgetFactory} */
function text(edits, control) {
  /** @param {string} typed */
  const split = (typed) => (typed === "" && hasValue(control) ? ["[]"] : splitList(typed));
  const attributes = { class: "wide", placeholder: control.usage ?? "" };
  const widget = textField(edits, control, attributes, split, " ");
  if (!control.examples) return widget;
  // A datalist would offer only the words that match what the field has.
  const choices = html(
    "select",
    { id: "choices" + control.address, "aria-label": "Choices for " + control.name },
    ...control.examples.map((word) => html("option", {}, word)),
  );
  choices.onchange = () => edits.set(control, [choices.value]);
  return {
    elements: [html("span", { class: "wide with-choices" }, ...widget.elements, choices)],
    show(values) {
      widget.show(values);
      choices.value = String(values);
    },
  };
}

/**
 * Formulas hold spaces and commas, so semicolons separate those of a list.
 * @type {WidgetFactory}
 */
function formula(edits, control) {
  /** @param {string} typed */
  const split = (typed) => typed.split(";").map((each) => each.trim());
  return textField(edits, control, { class: "wide formula" }, split, "; ");
}

/**
 * A labelled control that also shows changes made by other clients. One for several copies shows
 * the first one's value.
 * @param {Edits} edits
 * @param {Control} control
 */
export function row(edits, control) {
  const { address, reportedAt = [address] } = control;
  const widget = ({ fader, switch: toggle, menu, formula }[control.widget] ?? text)(edits, control);
  const element = html(
    "div",
    { class: "row", title: `${address}: ${control.help}` },
    html("label", { for: address }, control.name),
    ...widget.elements,
  );
  // An action's address may also be a stream's, as that of a canvas is.
  if (!hasValue(control)) return element;
  const spread = html("small", { class: "spread", hidden: "" });
  element.append(
    putBackButton(edits, control, element),
    ...(control.from ? [html("span", { class: "wide from" }, "from " + control.from)] : []),
    ...(reportedAt.length > 1 ? [spread] : []),
  );
  const { connection } = edits;
  const update = () => {
    const all = reportedAt.flatMap((each) => {
      const message = connection.latest.get(each);
      return message ? [/** @type {Values} */ (message.values)] : [];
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
  return element;
}

/**
 * It shows, and the row is marked, while the value differs from the file's.
 * @param {Edits} edits
 * @param {Control} control
 * @param {HTMLElement} row
 */
function putBackButton(edits, control, row) {
  const { address, reportedAt = [address] } = control;
  const { unsaved } = edits;
  const back = html(
    "button",
    { class: "back", id: "back" + address, "aria-label": "Put back " + address },
    "↺",
  );
  back.onclick = () => edits.putBack(control);
  unsaved.watch(back, () => {
    const changed = reportedAt.find((each) => unsaved.differs(each));
    row.classList.toggle("changed", changed !== undefined);
    row.classList.toggle(
      "follows",
      control.follows && !reportedAt.some((each) => unsaved.isTakenOver(each)),
    );
    if (changed) back.title = "Put back to " + describeWritten(unsaved.now.values[changed]);
  });
  return back;
}

/**
 * Says how the copies' values differ; empty if they do not.
 * @param {Values[]} all
 */
function describeSpread(all) {
  if (new Set(all.map(String)).size < 2) return "";
  const numbers = all.flatMap((values) =>
    values.length === 1 && typeof values[0] === "number" ? values[0] : [],
  );
  return numbers.length === all.length
    ? `${rounded(Math.min(...numbers))} to ${rounded(Math.max(...numbers))} in the copies`
    : "differs between the copies";
}

/**
 * @param {Edits} edits
 * @param {Control} control
 */
export function button(edits, { address, name, help }) {
  const element = html("button", { id: address, title: `${address}: ${help}` }, name);
  element.onclick = () => edits.send(address);
  return element;
}
