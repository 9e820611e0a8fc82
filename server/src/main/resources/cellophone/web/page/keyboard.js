import { html } from "./dom.js";

/** Key codes that are laid out like piano keys. Codes name positions, so any layout works. */
const KEY_CODES = [..."AWSEDFTGYHUJKOLP"].map((letter) => "Key" + letter);
const NOTE_NAMES = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];
const LOWEST_PITCH = 48;

/**
 * A two-octave keyboard. While it has the focus, the letters A to P play, and Z and X change octave.
 * @param {import("./connection.js").Connection} connection
 * @param {string} address
 */
export function keyboard(connection, address) {
  let transpose = 0;
  /** @type {Map<number | string, {key: number, pitch: number}>} By pointer id or key code. */
  const held = new Map();
  const keys = Array.from({ length: 25 }, (_, i) =>
    html("button", {
      class: NOTE_NAMES[i % 12].length > 1 ? "black" : "",
      "aria-label": NOTE_NAMES[i % 12] + (3 + Math.floor(i / 12)),
      tabindex: i === 0 ? "0" : "-1",
    }),
  );
  const board = html(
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
   * @param {number | string} input
   * @param {number} key -1 to release
   */
  const press = (input, key) => {
    const previous = held.get(input);
    if (previous?.key === key) return;
    if (previous) {
      connection.send(address, previous.pitch, 0);
      keys[previous.key].setAttribute("aria-pressed", "false");
      held.delete(input);
    }
    if (key >= 0) {
      held.set(input, { key, pitch: LOWEST_PITCH + transpose + key });
      connection.send(address, LOWEST_PITCH + transpose + key, 100);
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
    transpose = Math.max(-36, Math.min(48, transpose + ({ KeyZ: -12, KeyX: 12 }[event.code] ?? 0)));
    press(event.code, KEY_CODES.indexOf(event.code));
  };
  board.onkeyup = (event) => press(event.code, -1);
  board.addEventListener("focusout", () =>
    [...held.keys()]
      .filter((input) => typeof input === "string")
      .forEach((input) => press(input, -1)),
  );
  return board;
}
