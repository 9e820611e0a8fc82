import { pen } from "./dom.js";

/**
 * @typedef {import("./outline.js").Feed} Feed
 * @typedef {{take(values: number[]): void, draw(): void}} Plot
 */

const LIT = "#fba83c";
const COOL = "#5fd0c0";
const BANDS = 64;

/**
 * Hands the painter a clean canvas of 1 by 1, with y upwards.
 * @param {HTMLCanvasElement} canvas
 * @param {(context: CanvasRenderingContext2D) => void} painter
 */
function drawing(canvas, painter) {
  return () => {
    const context = pen(canvas);
    context.setTransform(canvas.width, 0, 0, -canvas.height, 0, canvas.height);
    context.clearRect(0, 0, 1, 1);
    context.fillStyle = LIT;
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
  context.strokeStyle = COOL;
  context.lineWidth = 2.5;
  context.stroke();
}

/**
 * A histogram, scaled to its usable bins.
 * @param {HTMLCanvasElement} canvas
 * @param {Feed} feed
 * @returns {Plot}
 */
function bars(canvas, feed) {
  const all = new Float32Array(feed.width);
  const shown = all.subarray(feed.usable[0], feed.usable[1] + 1);
  let top = 1e-9;
  return {
    take: ([offset, ...values]) =>
      all.set(values.slice(0, all.length - offset), Math.min(offset, all.length)),
    draw: drawing(canvas, (context) => {
      top = shown.reduce((most, value) => Math.max(most, value), top * 0.998);
      shown.forEach((value, i) =>
        context.fillRect(i / shown.length, 0, Math.max(0.004, 0.85 / shown.length), value / top),
      );
    }),
  };
}

/**
 * One value against time, or the orbit of two or three.
 * @param {HTMLCanvasElement} canvas
 * @param {Feed} feed
 * @returns {Plot}
 */
function trail(canvas, feed) {
  const length = 400;
  /** @type {number[][]} */
  let points = [];
  return {
    take: ([, ...values]) => (points = [...points.slice(1 - length), values]),
    draw: drawing(canvas, (context) => {
      const low = Math.min(0, ...points.flat());
      const span = Math.max(1, ...points.flat()) - low;
      const scaled = points.map((point) => point.map((value) => (value - low) / span));
      if (feed.width === 1)
        line(
          context,
          scaled.map(([y], i) => [(i + length - points.length) / length, y]),
        );
      else if (feed.width === 3)
        line(
          context,
          scaled.map(([x, , z]) => [x, z]),
        );
      else
        scaled.forEach(([x, y], i) => {
          context.fillStyle = i === scaled.length - 1 ? LIT : COOL;
          context.fillRect(0.99 * x, 0.96 * y, 0.01, 0.04);
        });
    }),
  };
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Feed} feed
 * @returns {Plot}
 */
function partials(canvas, feed) {
  const pairs = new Float32Array(2 * feed.width);
  return {
    take: ([offset, ...values]) => values.forEach((value, i) => (pairs[2 * offset + i] = value)),
    draw: drawing(canvas, (context) => {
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
 * A spectrum, and each channel's peak beside it.
 * @param {HTMLCanvasElement} canvas
 * @returns {Plot}
 */
function meter(canvas) {
  /** @type {number[]} */
  let decibels = [];
  return {
    take: ([, ...values]) => (decibels = values),
    draw: drawing(canvas, (context) => {
      decibels
        .slice(0, BANDS)
        .forEach((level, i) =>
          context.fillRect((0.9 * i) / BANDS, 0, 0.75 / BANDS, Math.max(0, 1 + level / 90)),
        );
      decibels.slice(BANDS).forEach((level, i, peaks) => {
        context.fillStyle = level > -1 ? "#ff7a6b" : COOL;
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
function roll(canvas) {
  const span = 8000;
  /** @type {{pitch: number, channel: number, on: number, off: number}[]} */
  let notes = [];
  return {
    take([pitch, velocity, channel]) {
      const now = performance.now();
      const held = notes.find(
        (note) => note.pitch === pitch && note.channel === channel && note.off === Infinity,
      );
      notes = notes.filter((note) => note.off > now - span).slice(-500);
      if (velocity > 0) notes.push({ pitch, channel, on: now, off: Infinity });
      else if (held) held.off = now;
    },
    draw: drawing(canvas, (context) => {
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
 * The plot that suits anything but a grid.
 * @param {HTMLCanvasElement} canvas
 * @param {Feed} feed
 */
export function plotOf(canvas, feed) {
  const ofValues = feed.width <= 3 ? trail : bars;
  return ({ audio: meter, notes: roll, partials }[feed.kind] ?? ofValues)(canvas, feed);
}
