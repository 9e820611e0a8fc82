import { byId } from "./dom.js";

/**
 * @typedef {{loudness: number, brightness: number, change: number[], silent: number,
 *   unchanged: number}} Sound
 */

/**
 * @typedef {{load: number, xruns: number, late: number, dropped: number, device: string,
 *   faults: string[], problems: string[], open: boolean, scenes: string[], scene: string,
 *   sync: string, sections: string[], sound: Sound,
 *   machines: import("./machines.js").Machine[]}} Status
 */

/** @param {Sound} sound */
function describe({ loudness, silent, unchanged }) {
  if (silent > 0 || loudness <= -120) return ["silent"];
  const minutes = Math.floor(unchanged / 60);
  return [`${Math.round(loudness)} LUFS`, ...(minutes > 0 ? [`unchanged for ${minutes} min`] : [])];
}

/** @param {Status} status */
export function showHealth(status) {
  const counts = Object.entries({ dropouts: status.xruns, late: status.late }).filter(
    ([, count]) => count > 0,
  );
  byId("health").textContent = [
    ...(status.open ? describe(status.sound) : ["closed"]),
    status.device === "none" ? "no sound card" : status.device,
    ...(status.sync ? [status.sync] : []),
    `load ${Math.round(100 * status.load)} %`,
    ...counts.map(([name, count]) => `${count} ${name}`),
  ].join(" · ");
  const { brightness, change } = status.sound;
  byId("health").title =
    `Brightness ${brightness} Hz; change ${change[0]} dB over seconds, ${change[1]} dB over minutes`;
  byId("health").classList.toggle("error", status.problems.length > 0);
  const problems = status.problems.join("\n");
  if (byId("problems").textContent !== problems) byId("problems").textContent = problems;
  byId("problems").hidden = problems === "";
  for (const panel of document.querySelectorAll(".module")) {
    const names = panel.getAttribute("data-modules")?.split(" ") ?? [];
    panel.classList.toggle(
      "faulty",
      status.faults.some((fault) => names.some((name) => `${fault}/`.startsWith(`${name}/`))),
    );
  }
}

export function showOffline() {
  byId("health").textContent = "no answer from the server; trying again";
  byId("health").classList.add("error");
}
