import { html, byId } from "./dom.js";

/**
 * @typedef {{name: string, here: boolean, state: string, problems: string[], offset?: number,
 *   drift?: number, ping?: number, load?: number, mends?: number}} Machine
 */

/** @type {Machine[]} */
let shown = [];

/** @param {Machine[]} machines empty unless the piece is a cluster */
export function showMachines(machines) {
  shown = machines;
  byId("machines").hidden = machines.length === 0;
  byId("machines").replaceChildren(...machines.map(card));
}

/** Without a connection nothing is known of any machine. */
export function showMachinesUnknown() {
  showMachines(
    shown.map(({ name, here }) => ({
      name,
      here,
      state: here ? "no answer" : "unknown",
      problems: [],
    })),
  );
}

/** @param {Machine} machine */
function card(machine) {
  const { offset, drift, ping, load, mends } = machine;
  const healthy =
    ["leading", "in step", "checking"].includes(machine.state) && machine.problems.length === 0;
  const figures =
    offset === undefined
      ? []
      : [
          `offset ${offset.toFixed(1)} ms`,
          `card ${drift} ppm`,
          `ping ${ping?.toFixed(1)} ms`,
          `load ${Math.round(100 * (load ?? 0))} %`,
          ...(mends ? [`mended ${mends} times`] : []),
        ];
  return html(
    "li",
    { class: healthy ? "" : "error" },
    html("strong", {}, machine.name + (machine.here ? " (this one)" : "")),
    ` ${machine.state}`,
    ...[figures.join(" · "), ...machine.problems].map((line) => html("small", {}, line)),
  );
}
