import { byId, html, setText } from "./dom.js";
import { draggable, fill, isDragged } from "./drag.js";
import { describeHours } from "./hours.js";
import { fetchWithToken } from "./token.js";

/**
 * `level` and `volume`, which is the artist's range or empty, are in decibels.
 * @typedef {{title: string, hours: import("./hours.js").Hours, muted: boolean, level: number,
 *   volume: number[], scenes: string[], scene: string, problems: string[], kinds?: string[]}} State
 */

const POLL_MILLIS = 1000;
const TIMEOUT_MILLIS = 5000;
const STEP_PERCENT = 5;
const NO_ANSWER = "Is this device on the gallery's network, and is the computer on?";

/** @type {Record<string, string>} What the staff can do about a problem of each kind. */
const ADVICE = {
  card: "The sound card does not answer. Check its cable and its power.",
  silence: "It is open, but makes no sound.",
  cluster: "Another computer of the piece is in trouble. Check its power and its cable.",
};

const slider = /** @type {HTMLInputElement} */ (byId("level"));
/** @type {State | undefined} */
let state;
/** Counts the changes from here, so that an answer from before one is not shown after it. */
let changes = 0;
let isSendingVolume = false;

/**
 * Gives the new state, or the reason why there is none.
 * @param {string} part
 * @param {string} method
 * @returns {Promise<State | {why: string, status: number}>}
 */
async function ask(part, method) {
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MILLIS);
    const response = await fetchWithToken("/server/staff/" + part, { method, signal });
    return response.ok
      ? await response.json()
      : { why: await response.text(), status: response.status };
  } catch {
    return { why: NO_ANSWER, status: 0 };
  }
}

async function poll() {
  const before = changes;
  const answer = await ask("state", "GET");
  if ("why" in answer) showLost(answer.status, answer.why);
  else if (before === changes) show(answer);
  setTimeout(poll, POLL_MILLIS);
}

/** @param {string} action */
async function act(action) {
  changes++;
  const answer = await ask(action, "POST");
  changes++;
  byId("refusal").hidden = !("why" in answer);
  if ("why" in answer) setText(byId("refusal"), "That did not work. " + answer.why);
  else show(answer);
}

/** One request is under way at a time, so that the last position is also the last to arrive. */
async function sendVolume() {
  setText(byId("percent"), slider.value + " %");
  if (isSendingVolume) return;
  isSendingVolume = true;
  for (let sent; state && sent !== slider.value;) {
    sent = slider.value;
    const [low, high] = state.volume;
    await act("volume?to=" + (low + ((high - low) * Number(sent)) / 100).toFixed(2));
  }
  isSendingVolume = false;
}

/**
 * @param {string} id
 * @param {string[]} texts
 * @param {(text: string) => HTMLElement} make
 */
function setItems(id, texts, make) {
  const shown = [...byId(id).children].map((each) => each.textContent);
  if (shown.join() !== texts.join()) byId(id).replaceChildren(...texts.map(make));
}

/** @param {State} now */
function show(now) {
  state = now;
  const { hours, muted, problems, volume } = now;
  document.title = now.title;
  document.body.className = !hours.open ? "closed" : muted ? "muted" : "playing";
  setText(byId("title"), now.title);
  setText(byId("state"), !hours.open ? "Closed" : muted ? "Muted" : "Playing");
  const next = describeHours(hours, "long");
  const sentences = [
    muted && "It has been muted from the artist's controls.",
    hours.held && `${hours.open ? "Opened" : "Closed"} by hand.`,
    next && `It ${next}.`,
  ];
  setText(byId("next"), sentences.filter(Boolean).join(" "));
  const advice = now.kinds?.map((kind) => ADVICE[kind]).find(Boolean);
  setText(
    byId("health"),
    problems.length === 0 ? "✓ All is well" : (advice ?? "Something needs attention."),
  );
  byId("details").hidden = problems.length === 0;
  byId("health").className = problems.length === 0 ? "" : "trouble";
  setItems("problems", problems, (problem) => html("li", {}, problem));
  byId("controls").hidden = false;
  setText(byId("switch"), hours.open ? "Close now" : "Open now");
  byId("volume").hidden = volume.length === 0;
  if (volume.length > 0 && !isSendingVolume && !isDragged(slider)) {
    slider.value = String((100 * (now.level - volume[0])) / (volume[1] - volume[0]));
    fill(slider);
    setText(byId("percent"), slider.value + " %");
  }
  byId("scenes").hidden = now.scenes.length === 0;
  setItems("scene-buttons", now.scenes, (scene) => {
    const button = html("button", {}, scene);
    button.onclick = () => act("scene?to=" + encodeURIComponent(scene));
    return button;
  });
  for (const button of byId("scene-buttons").children)
    button.ariaPressed = String(button.textContent === now.scene);
}

/**
 * @param {number} status 0 without an answer
 * @param {string} why
 */
function showLost(status, why) {
  document.body.className = "lost";
  setText(byId("state"), status === 0 ? "No answer" : "Refused");
  setText(byId("next"), status === 401 ? "This link is no longer valid. Ask for a new one." : why);
  setText(byId("health"), "");
  byId("details").hidden = byId("controls").hidden = byId("refusal").hidden = true;
}

/** @param {number} percent */
function nudge(percent) {
  const before = slider.value;
  slider.valueAsNumber += percent;
  // The artist may have set it below the staff's range, and then "quieter" must not raise it.
  if (slider.value !== before) slider.dispatchEvent(new Event("input"));
}

byId("quieter").after(draggable(slider));
slider.oninput = sendVolume;
byId("quieter").onclick = () => nudge(-STEP_PERCENT);
byId("louder").onclick = () => nudge(STEP_PERCENT);
byId("switch").onclick = ({ detail }) => {
  // The second tap of a double one would undo the first.
  if (detail < 2) act(state?.hours.open ? "close" : "open");
};
poll();
