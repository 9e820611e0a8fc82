import { choice, choose } from "./choices.js";
import { html } from "./dom.js";

/** Key codes that are laid out like piano keys. Codes name positions, so any layout works. */
const KEY_CODES = [..."AWSEDFTGYHUJKOLP"].map((letter) => "Key" + letter);
const NOTE_NAMES = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];
const LOWEST_PITCH = 48;

/** A finger that comes to the keys may be about to scroll, so its note waits for this long. */
const SCROLL_WAIT_MILLIS = 100;

/** For this long after a note, a finger is taken to be playing. */
const PLAYING_MILLIS = 3000;

/** @type {Map<HTMLElement, () => void>} For each keyboard that holds a note, what ends them all. */
const sounding = new Map();

/** Ends the notes of keyboards that have left the page, which will never see their keys go up. */
export function releaseRemovedKeyboards() {
  sounding.forEach((release, board) => board.isConnected || release());
}

for (const event of ["blur", "pagehide", "visibilitychange"])
  addEventListener(event, () => sounding.forEach((release) => release()));

/**
 * A two-octave keyboard. While it has the focus, the letters A to P play, and Z and X change octave.
 * @param {import("./connection.js").Connection} connection
 * @param {string} address
 */
export function keyboard(connection, address) {
  let transpose = Number(choice("transpose" + address));
  let playedAt = -Infinity;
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
      keys[previous.key].ariaPressed = "false";
      held.delete(input);
    }
    if (key >= 0) {
      held.set(input, { key, pitch: LOWEST_PITCH + transpose + key });
      connection.send(address, LOWEST_PITCH + transpose + key, 100);
      keys[key].ariaPressed = "true";
      playedAt = performance.now();
    }
    if (held.size === 0) sounding.delete(board);
    else sounding.set(board, () => [...held.keys()].forEach((each) => press(each, -1)));
  };

  /** @param {PointerEvent} event */
  const keyAt = ({ clientX, clientY }) => {
    const under = document.elementFromPoint(clientX, clientY);
    return keys.findIndex((key) => key === under);
  };
  /** @type {Map<number, number>} By pointer id: the timer of a note that waits. */
  const waiting = new Map();
  /** @param {number} id */
  const stopWaiting = (id) => {
    clearTimeout(waiting.get(id));
    return waiting.delete(id);
  };
  board.onpointerdown = (event) => {
    const [id, key] = [event.pointerId, keyAt(event)];
    if (event.pointerType === "mouse" || performance.now() - playedAt < PLAYING_MILLIS)
      return press(id, key);
    const play = () => stopWaiting(id) && board.isConnected && press(id, key);
    waiting.set(id, setTimeout(play, SCROLL_WAIT_MILLIS));
  };
  board.onpointermove = (event) => {
    if (event.pointerType === "mouse" || held.has(event.pointerId))
      press(event.pointerId, event.buttons === 0 ? -1 : keyAt(event));
  };
  board.onpointerup = (event) => {
    if (!stopWaiting(event.pointerId)) return press(event.pointerId, -1);
    const tap = "tap" + event.pointerId;
    press(tap, keyAt(event));
    setTimeout(() => press(tap, -1), SCROLL_WAIT_MILLIS);
  };
  board.onpointercancel = board.onpointerleave = ({ pointerId }) => {
    stopWaiting(pointerId);
    press(pointerId, -1);
  };
  board.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.repeat) return;
    transpose = Math.max(-36, Math.min(48, transpose + ({ KeyZ: -12, KeyX: 12 }[event.code] ?? 0)));
    choose("transpose" + address, String(transpose));
    press(event.code, KEY_CODES.indexOf(event.code));
  };
  board.onkeyup = (event) => press(event.code, -1);
  board.addEventListener("focusout", () =>
    [...held.keys()]
      .filter((input) => String(input).startsWith("Key"))
      .forEach((input) => press(input, -1)),
  );
  return board;
}
