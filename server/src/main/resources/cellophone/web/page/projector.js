import { Connection, secondsShown } from "./connection.js";
import { byId, html } from "./dom.js";
import { CanvasPainter } from "./wall-canvas.js";
import { WallFade } from "./wall-fade.js";
import { WallFeed } from "./wall-feed.js";
import { fetchWall } from "./wall-model.js";
import { WallNotice } from "./wall-notice.js";
import { WebGlPainter } from "./wall-webgl.js";

/** How long the plain canvas stands in after the graphics driver has failed. */
const WEBGL_RETRY_MILLIS = 10_000;
const RENEW_MILLIS = 5000;

const connection = new Connection();
const fade = new WallFade(connection);
const notice = new WallNotice();
/** @type {WallFeed | undefined} What the address means now. */
let feed;
/** @type {WallFeed | undefined} What is on the wall. It stays until its successor has a picture. */
let shown;
/** @type {CanvasPainter | WebGlPainter | undefined} */
let painter;
/** When WebGL may next be tried. */
let webGlAt = 0;
/** @type {unknown[]} All that the picture on the canvas was made of. */
let painted = [];
let requests = 0;
/** @type {string[] | undefined} */
let mistakes;

connection.handlers.set("/server/error", ({ values }) => {
  notice.set([...(mistakes ?? []), String(values[1])]);
});

connection.onDisconnect = () => {
  notice.hush();
  notice.set(["The server does not answer."]);
};

connection.onPatch = async () => {
  const request = ++requests;
  const wall = await fetchWall();
  if (request !== requests) return;
  if (mistakes && mistakes.join() !== wall.mistakes.join()) notice.hush();
  notice.set((mistakes = wall.mistakes));
  if (JSON.stringify(wall.source) !== JSON.stringify(feed?.source)) {
    connection.forget();
    feed = wall.source && new WallFeed(connection, wall.source);
  }
  feed?.subscribe();
};

/**
 * A canvas keeps its first kind of context, so each painter gets a new one.
 * @param {import("./wall-model.js").Source["webgl"]} webgl
 */
function choosePainter(webgl) {
  if (painter?.isLost) webGlAt = performance.now() + WEBGL_RETRY_MILLIS;
  const triesWebGl = webgl !== "off" && performance.now() >= webGlAt;
  if (painter && painter instanceof WebGlPainter === triesWebGl) return painter;
  const canvas = () => html("canvas", { id: "cells" });
  let next;
  try {
    next = triesWebGl ? WebGlPainter.on(canvas(), webgl === "on") : undefined;
  } catch (failure) {
    console.warn(failure);
  }
  if (triesWebGl && !next) webGlAt = performance.now() + 30 * WEBGL_RETRY_MILLIS;
  next ??= painter instanceof CanvasPainter ? painter : new CanvasPainter(canvas());
  next.canvas.dataset.painter = next instanceof WebGlPainter ? "webgl" : "canvas";
  const isPlain = webgl !== "off" && next instanceof CanvasPainter;
  notice.remark = isPlain ? "This browser has no fast WebGL 2, so it draws plain squares." : "";
  byId("cells").replaceWith(next.canvas);
  return next;
}

function draw() {
  requestAnimationFrame(draw);
  feed?.advance();
  if (feed?.isReady) shown = feed;
  fade.step(feed !== undefined && shown !== undefined);
  if (!shown) return;
  const { picture, look, source } = shown;
  painter = choosePainter(source.webgl);
  painter.canvas.style.opacity = String(fade.level);
  const moment = picture.at(secondsShown(), look);
  const screen = [innerWidth, innerHeight, devicePixelRatio];
  const parts = [painter, picture, picture.version, look, ...Object.values(moment), ...screen];
  if (parts.every((part, i) => part === painted[i])) return;
  painted = parts;
  painter.paint(shown, moment);
  painter.canvas.dataset.generation = String(picture.generation);
}

addEventListener("click", () => document.documentElement.requestFullscreen().catch(() => {}));
// A crowded server may refuse a subscription, or drop it for another.
setInterval(() => feed?.subscribe(), RENEW_MILLIS);
// A screen that nobody touches would go to sleep. The lock ends whenever the page is hidden.
const stayAwake = () => top === window && navigator.wakeLock?.request().catch(() => {});
addEventListener("visibilitychange", stayAwake);
stayAwake();
draw();
connection.start();
