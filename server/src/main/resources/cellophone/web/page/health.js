import { byId, html, setText } from "./dom.js";
import { describeHours } from "./hours.js";
import { fetchWithToken } from "./token.js";
import { counted } from "./values.js";

/**
 * @typedef {{loudness: number, brightness: number, change: number[], silent: number,
 *   unchanged: number}} Sound
 */

/**
 * @typedef {{load: number, xruns: number, late: number, dropped: number, device: string,
 *   faults: string[], problems: string[], open: boolean, scenes: string[], scene: string,
 *   sync: string, sections: string[], sound: Sound, hours: import("./hours.js").Hours,
 *   machines: import("./machines.js").Machine[]}} Status
 */

const NO_ANSWER = "no answer from the server; trying again";

/** @param {Sound} sound */
function describe({ loudness, silent, unchanged }) {
  if (silent > 0 || loudness <= -120) return ["silent"];
  const minutes = Math.floor(unchanged / 60);
  return [`${Math.round(loudness)} LUFS`, ...(minutes > 0 ? [`unchanged for ${minutes} min`] : [])];
}

/**
 * @param {string} text
 * @param {string} kind
 */
function showState(text, kind) {
  setText(byId("state"), text);
  byId("health").className = kind;
}

let shownProblems = "";

/** @param {string[]} problems */
function showProblems(problems) {
  if (shownProblems === problems.join()) return;
  shownProblems = problems.join();
  // A patch's mistakes come as one problem, with bars between them.
  const lines = problems.flatMap((problem) => problem.split(/ \| (?=\S+:\d+)/));
  byId("problems").replaceChildren(...lines.map((line) => html("li", {}, line)));
  byId("problem-count").textContent = counted(lines.length, "problem");
  byId("problem-count").title = lines.join("\n");
  byId("problems").hidden = byId("problem-count").hidden = lines.length === 0;
}

/**
 * @param {Status} status
 * @param {boolean} isMuted
 */
export function showHealth(status, isMuted) {
  const { hours } = status;
  const state = hours.held
    ? hours.open
      ? "held open"
      : "held closed"
    : hours.open
      ? ""
      : "closed";
  showState(
    [isMuted && "muted", state].filter(Boolean).join(", ") || "playing",
    status.problems.length > 0 ? "error" : isMuted || state ? "unusual" : "",
  );
  byId("level").textContent = [
    ...(status.open && !isMuted ? describe(status.sound) : []),
    describeHours(hours, "short"),
  ]
    .filter(Boolean)
    .map((part) => " · " + part)
    .join("");
  byId("system").textContent = [
    status.device === "none" ? "no sound card" : status.device,
    ...(status.sync ? [status.sync] : []),
    `load ${Math.round(100 * status.load)} %`,
    ...(status.xruns > 0 ? [counted(status.xruns, "dropout")] : []),
    ...(status.late > 0 ? [`${status.late} late`] : []),
  ].join(" · ");
  const { brightness, change } = status.sound;
  byId("health").title =
    `Brightness ${brightness} Hz; change ${change[0]} dB over seconds, ${change[1]} dB over minutes`;
  showProblems(status.problems);
  for (const panel of document.querySelectorAll(".module")) {
    const names = panel.getAttribute("data-modules")?.split(" ") ?? [];
    panel.classList.toggle(
      "faulty",
      status.faults.some((fault) => names.some((name) => `${fault}/`.startsWith(`${name}/`))),
    );
  }
}

/**
 * A browser does not say why a socket failed, so the server is asked.
 * @param {() => boolean} isStillOffline
 */
export async function showOffline(isStillOffline) {
  byId("level").textContent = byId("system").textContent = "";
  showProblems([]);
  if (byId("health").className !== "error refused") showState(NO_ANSWER, "error");
  const response = await fetchWithToken("/.page/status", {
    signal: AbortSignal.timeout(5000),
  }).catch(() => {});
  const isRefused = response?.status === 401 || response?.status === 403;
  const why = isRefused ? await response.text() : "";
  if (!isStillOffline()) return;
  showState(why ? "refused: " + why.trim() : NO_ANSWER, why ? "error refused" : "error");
}
