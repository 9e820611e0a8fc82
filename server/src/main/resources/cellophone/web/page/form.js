import { html, byId } from "./dom.js";

const SECTION = "/server/section";
const REMAINING = "/server/remaining";

/** @type {string | undefined} */
let shownSections;
let current = "";

const remaining = html("span", { id: "form-remaining", role: "timer" });

/**
 * Follows the form by the subscription, which tells of a change sooner than the status.
 * @param {import("./connection.js").Connection} connection
 */
export function watchForm(connection) {
  connection.handlers.set(SECTION, ({ values }) => {
    current = String(values[0]);
    markCurrent();
  });
  connection.handlers.set(REMAINING, ({ values }) => {
    const seconds = Number(values[0]);
    remaining.textContent = seconds < 0 ? "stays" : `${clock(seconds)} left`;
  });
}

/**
 * A button for each section, which jumps there, and the time that is left of the current one.
 * @param {import("./edits.js").Edits} edits
 * @param {string[]} sections empty for a patch without a form
 */
export function showForm(edits, sections) {
  if (shownSections === sections.join()) return;
  shownSections = sections.join();
  const buttons = sections.map((section) => {
    const button = html("button", { "data-section": section }, section);
    button.onclick = () => edits.send(SECTION, section);
    return button;
  });
  const next = html("button", { id: "form-next", title: "Ends this section now" }, "next");
  next.onclick = () => edits.send(REMAINING, 0);
  byId("form").hidden = sections.length === 0;
  byId("form").replaceChildren(
    html("span", {}, "form"),
    ...buttons,
    html("span", { class: "end" }, remaining, next),
  );
  markCurrent();
}

function markCurrent() {
  for (const button of byId("form").querySelectorAll("[data-section]")) {
    button.ariaPressed = String(button.textContent === current);
  }
}

/** @param {number} seconds */
function clock(seconds) {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts
    .slice(parts[0] > 0 ? 0 : 1)
    .map((part, index) => String(part).padStart(index > 0 ? 2 : 1, "0"))
    .join(":");
}
