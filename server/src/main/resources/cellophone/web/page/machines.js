import { make, part } from "./dom.js";

/**
 * @typedef {{name: string, here: boolean, state: string, problems: string[], offset?: number,
 *   drift?: number, ping?: number, load?: number, mends?: number}} Machine
 */

/** @param {Machine[]} machines of a cluster; none on one machine */
export function showMachines(machines) {
  part("machines").hidden = machines.length === 0;
  part("machines").replaceChildren(...machines.map(card));
}

/** @param {Machine} machine */
function card(machine) {
  const { offset, drift, ping, load, mends } = machine;
  const well =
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
  return make(
    "li",
    { class: well ? "" : "bad" },
    make("strong", {}, machine.name + (machine.here ? " (this one)" : "")),
    ` ${machine.state}`,
    ...[figures.join(" · "), ...machine.problems].map((line) => make("small", {}, line)),
  );
}
