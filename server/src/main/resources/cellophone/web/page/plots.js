import { context2d } from "./dom.js";

/**
 * @typedef {import("./model.js").Stream} Stream
 * @typedef {{receive(values: number[]): void, draw(): void, interrupt?(): void}} Plot
 */

const ACCENT = "#fba83c";
const SECONDARY = "#5fd0c0";
const ERROR = "#ff7a6b";
const BANDS = 64;

/**
 * Returns a function that clears the canvas and calls the painter, in a unit square with y upwards.
 * @param {HTMLCanvasElement} canvas
 * @param {(context: CanvasRenderingContext2D) => void} painter
 */
function redraw(canvas, painter) {
  return () => {
    const context = context2d(canvas);
    context.setTransform(canvas.width, 0, 0, -canvas.height, 0, canvas.height);
    context.clearRect(0, 0, 1, 1);
    context.fillStyle = ACCENT;
    painter(context);
  };
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number[][]} points
 */
function line(context, points) {
  context.beginPath();
  points.forEach(([x, y]) => context.lineTo(x, 0.04 + 0.92 * y));
  context.resetTransform();
  context.strokeStyle = SECONDARY;
  context.lineWidth = 2.5;
  context.stroke();
}

/**
 * A histogram, scaled to its usable bins.
 * @param {HTMLCanvasElement} canvas
 * @param {Stream} stream
 * @returns {Plot}
 */
function bars(canvas, stream) {
  const all = new Float32Array(stream.width);
  const shown = all.subarray(stream.usable[0], stream.usable[1] + 1);
  let top = 1e-9;
  return {
    receive: ([offset, ...values]) =>
      all.set(values.slice(0, all.length - offset), Math.min(offset, all.length)),
    draw: redraw(canvas, (context) => {
      top = shown.reduce((max, value) => Math.max(max, value), top * 0.998);
      shown.forEach((value, i) =>
        context.fillRect(i / shown.length, 0, Math.max(0.004, 0.85 / shown.length), value / top),
      );
    }),
  };
}

/**
 * One value against time, or the orbit of two or three.
 * @param {HTMLCanvasElement} canvas
 * @param {Stream} stream
 * @returns {Plot}
 */
function trail(canvas, stream) {
  const length = 400;
  /** @type {number[][]} */
  let points = [];
  return {
    receive: ([, ...values]) => (points = [...points.slice(1 - length), values]),
    draw: redraw(canvas, (context) => {
      const low = Math.min(0, ...points.flat());
      const span = Math.max(1, ...points.flat()) - low;
      const scaled = points.map((point) => point.map((value) => (value - low) / span));
      // The frames fill the width however few they are, so that a slow value shows too.
      if (stream.width === 1)
        line(
          context,
          [...scaled, ...scaled.slice(-1)].map(([y], i) => [i / scaled.length, y]),
        );
      else if (stream.width === 3)
        line(
          context,
          scaled.map(([x, , z]) => [x, z]),
        );
      else
        scaled.forEach(([x, y], i) => {
          context.fillStyle = i === scaled.length - 1 ? ACCENT : SECONDARY;
          context.fillRect(0.99 * x, 0.96 * y, 0.01, 0.04);
        });
    }),
  };
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Stream} stream
 * @returns {Plot}
 */
function partials(canvas, stream) {
  const pairs = new Float32Array(2 * stream.width);
  return {
    receive: ([offset, ...values]) => values.forEach((value, i) => (pairs[2 * offset + i] = value)),
    draw: redraw(canvas, (context) => {
      for (let i = 0; i < pairs.length; i += 2) {
        context.fillRect(
          Math.log10(pairs[i] / 20) / 3,
          0,
          0.005,
          Math.max(0, 1 + Math.log10(Math.abs(pairs[i + 1])) / 3),
        );
      }
    }),
  };
}

/**
 * The spectrum, with each channel's peak level beside it.
 * @param {HTMLCanvasElement} canvas
 * @returns {Plot}
 */
function meter(canvas) {
  /** @type {number[]} */
  let decibels = [];
  return {
    receive: ([, ...values]) => (decibels = values),
    draw: redraw(canvas, (context) => {
      decibels
        .slice(0, BANDS)
        .forEach((level, i) =>
          context.fillRect((0.9 * i) / BANDS, 0, 0.75 / BANDS, Math.max(0, 1 + level / 90)),
        );
      decibels.slice(BANDS).forEach((level, i, peaks) => {
        context.fillStyle = level > -1 ? ERROR : SECONDARY;
        context.fillRect(
          0.92 + (0.08 * i) / peaks.length,
          0,
          0.065 / peaks.length,
          Math.max(0, 1 + level / 60),
        );
      });
    }),
  };
}

/**
 * The last few seconds, as a piano roll.
 * @param {HTMLCanvasElement} canvas
 * @returns {Plot}
 */
function pianoRoll(canvas) {
  const span = 8000;
  /** @type {{pitch: number, channel: number, on: number, off: number}[]} */
  let notes = [];
  return {
    receive([pitch, velocity, channel]) {
      const now = performance.now();
      const held = notes.find(
        (note) => note.pitch === pitch && note.channel === channel && note.off === Infinity,
      );
      notes = notes.filter((note) => note.off > now - span).slice(-500);
      if (velocity > 0) notes.push({ pitch, channel, on: now, off: Infinity });
      else if (held) held.off = now;
    },
    // Ends that come while it is not subscribed are never told.
    interrupt: () => notes.forEach((note) => (note.off = Math.min(note.off, performance.now()))),
    draw: redraw(canvas, (context) => {
      const now = performance.now();
      for (const note of notes) {
        context.fillStyle = `hsl(${34 + 67 * Math.max(0, note.channel - 1)} 85% 62%)`;
        context.fillRect(
          1 + (note.on - now) / span,
          (note.pitch - 30) / 70,
          (Math.min(now, note.off) - note.on) / span,
          0.03,
        );
      }
    }),
  };
}

/**
 * Chooses the plot for any stream but a grid.
 * @param {HTMLCanvasElement} canvas
 * @param {Stream} stream
 */
export function plotOf(canvas, stream) {
  const ofValues = stream.width <= 3 ? trail : bars;
  return ({ audio: meter, notes: pianoRoll, partials }[stream.kind] ?? ofValues)(canvas, stream);
}
