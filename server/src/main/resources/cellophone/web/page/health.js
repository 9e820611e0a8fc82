import { byId } from "./dom.js";

/**
 * @typedef {{load: number, xruns: number, late: number, dropped: number, device: string,
 *   faults: string[], problems: string[], open: boolean, scenes: string[], scene: string,
 *   sync: string, sections: string[], machines: import("./machines.js").Machine[]}} Status
 */

/** @param {Status} status */
export function showHealth(status) {
  const counts = Object.entries({ dropouts: status.xruns, late: status.late }).filter(
    ([, count]) => count > 0,
  );
  byId("health").textContent = [
    ...(status.open ? [] : ["closed"]),
    status.device === "none" ? "no sound card" : status.device,
    ...(status.sync ? [status.sync] : []),
    `load ${Math.round(100 * status.load)} %`,
    ...counts.map(([name, count]) => `${count} ${name}`),
  ].join(" · ");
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
