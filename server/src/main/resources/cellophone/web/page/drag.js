import { html } from "./dom.js";

/** In pixels: how far a finger goes before it is clear whether it drags or scrolls. */
const SLOP = 10;

/**
 * Wraps a range input, and moves it for the pointer. A browser would put it where a finger lands,
 * even one that only scrolls. Here a finger must go sideways, and moves it from where it is.
 * @param {HTMLInputElement} input
 */
export function draggable(input) {
  const track = html("span", { class: "track" }, input);
  /** @type {{id: number, x: number, y: number, share: number, isDragging: boolean} | undefined} */
  let grip;
  /** @param {PointerEvent} event */
  const move = (event) => {
    if (grip?.id !== event.pointerId) return;
    if (!grip.isDragging) {
      const [across, down] = [Math.abs(event.clientX - grip.x), Math.abs(event.clientY - grip.y)];
      if (Math.hypot(across, down) < SLOP) return;
      if (across < 2 * down) return void (grip = undefined);
      grip.isDragging = true;
      grip.x += Math.sign(event.clientX - grip.x) * SLOP;
      track.classList.add("dragged");
    }
    const before = input.value;
    const share = grip.share + (event.clientX - grip.x) / input.getBoundingClientRect().width;
    input.value = String(Number(input.min) + share * (Number(input.max) - Number(input.min)));
    if (input.value !== before) input.dispatchEvent(new Event("input"));
  };
  track.onpointerdown = (event) => {
    if (event.button !== 0 || input.disabled) return;
    const id = event.pointerId;
    track.setPointerCapture(id);
    if (event.pointerType === "mouse") {
      grip = { id, x: input.getBoundingClientRect().left, y: 0, share: 0, isDragging: true };
      track.classList.add("dragged");
      event.preventDefault();
      input.focus({ preventScroll: true });
      move(event);
    } else {
      grip = { id, x: event.clientX, y: event.clientY, share: shareOf(input), isDragging: false };
    }
  };
  track.onpointermove = move;
  track.onpointerup = track.onpointercancel = () => {
    track.classList.remove("dragged");
    grip = undefined;
  };
  input.addEventListener("input", () => fill(input));
  fill(input);
  return track;
}

/** @param {HTMLInputElement} input */
export function isDragged(input) {
  return input.parentElement?.classList.contains("dragged") ?? false;
}

/** @param {HTMLInputElement} input */
function shareOf(input) {
  return (input.valueAsNumber - Number(input.min)) / (Number(input.max) - Number(input.min));
}

/**
 * Colours the track up to the value.
 * @param {HTMLInputElement} input
 */
export function fill(input) {
  input.style.setProperty("--position", `${100 * shareOf(input)}%`);
}
