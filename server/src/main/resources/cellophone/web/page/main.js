import { part } from "./dom.js";
import { graph } from "./graph.js";
import { showHealth, showLost } from "./health.js";
import { Link } from "./link.js";
import { listen } from "./listen.js";
import { showMachines } from "./machines.js";
import { fetchOutline } from "./outline.js";
import { Rack } from "./rack.js";
import { showScenes } from "./scenes.js";

const link = new Link();
/** @type {Rack | undefined} */
let rack;
let sampleRate = 48000;
/** @type {(() => void) | undefined} */
let stopListening;
let toastTimer = 0;

link.onPatch = async () => {
  const outline = await fetchOutline();
  const unfolded = [...document.querySelectorAll("details[open]")].map((details) => details.id);
  const focused = document.activeElement?.id;
  sampleRate = outline.rate;
  document.title = `${outline.title} · Cellophone`;
  part("title").textContent = outline.title;
  link.send("/server/unsubscribe");
  rack?.close();
  rack = new Rack(link, outline);
  part("graph").replaceChildren(graph(outline.modules));
  part("rack").replaceChildren(...rack.panels);
  unfolded.forEach((id) => document.getElementById(id)?.setAttribute("open", ""));
  if (focused) document.getElementById(focused)?.focus();
  document.body.classList.remove("offline");
  link.send("/server/subscribe", "/", "fps", 0);
  link.send("/server/status");
};

link.onLost = () => {
  document.body.classList.add("offline");
  showLost();
};

link.handlers.set("/server/status", ({ values }) => {
  /** @type {import("./health.js").Status} */
  const status = JSON.parse(String(values[0]));
  showHealth(status);
  showMachines(status.machines);
  showScenes(link, status.scenes, status.scene);
});

link.handlers.set("/server/error", ({ values }) => {
  part("toast").textContent = values.join(": ");
  part("toast").hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (part("toast").hidden = true), 8000);
});

part("listen").onclick = () => {
  if (stopListening) return stopListening();
  part("listen").setAttribute("aria-pressed", "true");
  stopListening = listen(sampleRate, () => {
    stopListening = undefined;
    part("listen").setAttribute("aria-pressed", "false");
  });
};

(function draw() {
  rack?.monitors.forEach((monitor) => monitor.draw());
  requestAnimationFrame(draw);
})();
setInterval(() => link.send("/server/status"), 1000);
link.start();
