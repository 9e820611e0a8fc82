import { make } from "./dom.js";

/** The letters of a computer's keyboard that lie as a piano's keys do, by their place. */
const LETTERS = [..."AWSEDFTGYHUJKOLP"].map((letter) => "Key" + letter);
const NAMES = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];
const LOWEST = 48;

/**
 * Two octaves. While one of its keys has the focus, the letters A to P play, and Z and X change octave.
 * @param {import("./link.js").Link} link
 * @param {string} address
 */
export function keyboard(link, address) {
  let shift = 0;
  /** @type {Map<number | string, {key: number, pitch: number}>} By pointer, or by letter. */
  const held = new Map();
  const keys = Array.from({ length: 25 }, (_, i) =>
    make("button", {
      class: NAMES[i % 12].length > 1 ? "black" : "",
      "aria-label": NAMES[i % 12] + (3 + Math.floor(i / 12)),
      tabindex: i === 0 ? "0" : "-1",
    }),
  );
  const board = make(
    "div",
    {
      class: "keys",
      id: address,
      role: "group",
      title: "The letters A to P play too; Z and X change octave.",
    },
    ...keys,
  );

  /**
   * @param {number | string} finger
   * @param {number} key -1 to let go
   */
  const press = (finger, key) => {
    const before = held.get(finger);
    if (before?.key === key) return;
    if (before) {
      link.send(address, before.pitch, 0);
      keys[before.key].setAttribute("aria-pressed", "false");
      held.delete(finger);
    }
    if (key >= 0) {
      held.set(finger, { key, pitch: LOWEST + shift + key });
      link.send(address, LOWEST + shift + key, 100);
      keys[key].setAttribute("aria-pressed", "true");
    }
  };

  board.onpointerdown = board.onpointermove = (event) => {
    const under = document.elementFromPoint(event.clientX, event.clientY);
    press(event.pointerId, event.buttons === 0 ? -1 : keys.findIndex((key) => key === under));
  };
  board.onpointerup =
    board.onpointercancel =
    board.onpointerleave =
      (event) => press(event.pointerId, -1);
  board.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.repeat) return;
    shift = Math.max(-36, Math.min(48, shift + ({ KeyZ: -12, KeyX: 12 }[event.code] ?? 0)));
    press(event.code, LETTERS.indexOf(event.code));
  };
  board.onkeyup = (event) => press(event.code, -1);
  board.addEventListener("focusout", () =>
    [...held.keys()]
      .filter((finger) => typeof finger === "string")
      .forEach((finger) => press(finger, -1)),
  );
  return board;
}
