import { topCards } from "./cards.js";
import { Connection } from "./connection.js";
import { byId } from "./dom.js";
import { Edits } from "./edits.js";
import { showForm, watchForm } from "./form.js";
import { graph } from "./graph.js";
import { showHealth, showOffline } from "./health.js";
import { listen } from "./listen.js";
import { showMachines, showMachinesUnknown } from "./machines.js";
import { MasterBar } from "./master.js";
import { fetchModel } from "./model.js";
import { notify } from "./notices.js";
import { ModulePanels } from "./panels.js";
import { startSaveBar } from "./save-bar.js";
import { SceneBar } from "./scenes.js";
import { TempoBar } from "./tempo.js";
import { Unsaved } from "./unsaved.js";

const connection = new Connection();
const unsaved = new Unsaved();
const edits = new Edits(connection, unsaved);
const tempo = new TempoBar(edits);
const master = new MasterBar(edits);
const scenes = new SceneBar(edits);
const panels = new ModulePanels(edits, byId("modules"));
let sampleRate = 48000;
/** @type {(() => void) | undefined} */
let stopListening;
let requests = 0;

connection.onPatch = async () => {
  const request = ++requests;
  const model = await fetchModel();
  if (request !== requests || !connection.isOpen) return;
  const cards = topCards(model.modules);
  if (model.rate !== sampleRate && stopListening) toggleListening();
  sampleRate = model.rate;
  document.title = `${model.title} · Cellophone`;
  byId("title").textContent = model.title;
  // The values stay until new ones come, so that a rebuilt card is never blank.
  connection.send("/server/unsubscribe");
  edits.open(model.modules);
  master.show(model.modules);
  panels.palette = model.palette;
  panels.show(cards);
  byId("graph").replaceChildren(graph(cards));
  document.body.classList.remove("offline");
  connection.send("/server/subscribe", "/", "fps", 0);
  tempo.open(model.usesTempo);
  poll();
};

connection.onDisconnect = () => {
  document.body.classList.add("offline");
  showOffline(() => !connection.isOpen);
  showMachinesUnknown();
  panels.views.forEach((view) => view.interrupt());
};

connection.handlers.set("/server/status", ({ values }) => {
  /** @type {import("./health.js").Status} */
  const status = JSON.parse(String(values[0]));
  showHealth(status, master.isMuted);
  showMachines(status.machines);
  showForm(edits, status.sections);
  scenes.show(status.scenes, status.scene);
});

connection.handlers.set("/server/error", ({ values }) => notify(values.join(": "), true));

function poll() {
  if (!connection.isOpen || document.hidden) return;
  connection.send("/server/status");
  unsaved.refresh();
}

function toggleListening() {
  /** @param {"true" | "false" | "mixed"} state */
  const show = (state) => {
    byId("listen").ariaPressed = state;
    byId("listen").textContent = state === "mixed" ? "waiting…" : "listen";
  };
  show(stopListening ? "false" : "mixed");
  stopListening = stopListening
    ? void stopListening()
    : listen(sampleRate, (isPlaying) => show(isPlaying ? "true" : "mixed"));
}

(function draw() {
  requestAnimationFrame(draw);
  panels.views.forEach((view) => view.draw());
  tempo.draw();
})();
byId("listen").onclick = toggleListening;
setInterval(poll, 1000);
addEventListener("visibilitychange", poll);
startSaveBar(edits);
watchForm(connection);
connection.start();
