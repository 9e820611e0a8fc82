import { topCards } from "./cards.js";
import { byId } from "./dom.js";
import { showForm, watchForm } from "./form.js";
import { graph } from "./graph.js";
import { showHealth, showOffline } from "./health.js";
import { Connection } from "./connection.js";
import { listen } from "./listen.js";
import { showMachines } from "./machines.js";
import { fetchModel } from "./model.js";
import { ModulePanels } from "./panels.js";
import { showScenes } from "./scenes.js";
import { TempoBar } from "./tempo.js";

const connection = new Connection();
const tempo = new TempoBar(connection);
/** @type {ModulePanels | undefined} */
let panels;
let sampleRate = 48000;
/** @type {(() => void) | undefined} */
let stopListening;
let toastTimer = 0;

connection.onPatch = async () => {
  const model = await fetchModel();
  const cards = topCards(model.modules);
  const focused = document.activeElement?.id;
  sampleRate = model.rate;
  document.title = `${model.title} · Cellophone`;
  byId("title").textContent = model.title;
  panels?.close();
  connection.forget();
  panels = new ModulePanels(connection, cards, model.palettes.heat);
  byId("graph").replaceChildren(graph(cards));
  byId("modules").classList.toggle("many", cards.length > 40);
  byId("modules").replaceChildren(...panels.elements);

  if (focused) document.getElementById(focused)?.focus();
  document.body.classList.remove("offline");
  connection.send("/server/subscribe", "/", "fps", 0);
  tempo.open(model.usesTempo);
  connection.send("/server/status");
};

connection.onDisconnect = () => {
  document.body.classList.add("offline");
  showOffline();
};

connection.handlers.set("/server/status", ({ values }) => {
  /** @type {import("./health.js").Status} */
  const status = JSON.parse(String(values[0]));
  showHealth(status);
  showMachines(status.machines);
  showForm(connection, status.sections);
  showScenes(connection, status.scenes, status.scene);
});

connection.handlers.set("/server/error", ({ values }) => {
  byId("toast").textContent = values.join(": ");
  byId("toast").hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (byId("toast").hidden = true), 8000);
});

byId("listen").onclick = () => {
  if (stopListening) return stopListening();
  byId("listen").setAttribute("aria-pressed", "true");
  stopListening = listen(sampleRate, () => {
    stopListening = undefined;
    byId("listen").setAttribute("aria-pressed", "false");
  });
};

(function draw() {
  panels?.views.forEach((view) => view.draw());
  tempo.draw();
  requestAnimationFrame(draw);
})();
setInterval(() => connection.send("/server/status"), 1000);
watchForm(connection);
connection.start();
