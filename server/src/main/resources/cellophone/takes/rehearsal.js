// A square of the calendar shows what was played in its hour, in a panel that stays in view.
const hourPanel = document.getElementById("hour");

/** @param {string | undefined} hour undefined closes the panel */
function showHour(hour) {
  for (const square of document.querySelectorAll(".chosen")) {
    square.classList.remove("chosen");
  }
  for (const square of document.querySelectorAll(`[data-hour="${hour}"]`)) {
    square.classList.add("chosen");
  }
  hourPanel?.querySelector("div:not([hidden])")?.setAttribute("hidden", "");
  document.getElementById(`hour-${hour}`)?.removeAttribute("hidden");
  hourPanel?.toggleAttribute("hidden", hour === undefined);
}

document.addEventListener("click", (event) => {
  if (event.target instanceof HTMLButtonElement) {
    showHour(event.target.dataset.hour);
  }
});
