import { byId, html } from "./dom.js";
import { field } from "./field.js";
import { withDecimalPoint } from "./values.js";

const BEAT = "/server/beat";
const TEMPO = "/server/tempo";
const PLAYING = "/server/playing";

/** A hidden page draws nothing, and must not gather beats meanwhile. */
const MAX_QUEUED_BEATS = 16;

/** More beats in a bar would not fit on a phone. */
const MAX_LIGHTS = 8;

/** The bar and the beat as they are heard, with the tempo, a tap button and a stop. */
export class TempoBar {
  /** @type {import("./osc.js").Message[]} */
  #queue = [];
  #beat = 0;
  #position = html("output", { id: "tempo-position", "aria-live": "off", title: "Bar and beat" });
  #lights = html("span", { class: "lights", "aria-hidden": "true" });
  #bpm;
  #stop = html("button", { id: "tempo-stop", title: "Holds the beat" }, "stop");

  /** @param {import("./edits.js").Edits} edits */
  constructor(edits) {
    const { connection } = edits;
    this.connection = connection;
    connection.handlers.set(BEAT, (message) => {
      this.#queue = [...this.#queue, message].slice(-MAX_QUEUED_BEATS);
    });
    this.#bpm = field(
      { id: "tempo-bpm", class: "number", inputmode: "decimal" },
      (typed) => typed && edits.set({ address: TEMPO }, [withDecimalPoint(typed)]),
    );
    this.#stop.onclick = () =>
      edits.set({ address: PLAYING }, [this.#value(PLAYING) === 0 ? 1 : 0]);
    const tap = html("button", { id: "tempo-tap", title: "Tap the beat to set the tempo" }, "tap");
    // The press is on the beat, and the release is not. A click from the keyboard has no press.
    tap.onpointerdown = () => edits.send("/server/tap");
    tap.onclick = ({ detail }) => detail === 0 && edits.send("/server/tap");
    byId("tempo").append(
      this.#position,
      this.#lights,
      html("label", {}, this.#bpm.input, " bpm"),
      tap,
      this.#stop,
    );
  }

  /**
   * Call it for each patch, once the old subscriptions have ended.
   * @param {boolean} usesTempo
   */
  open(usesTempo) {
    byId("tempo").hidden = !usesTempo;
    if (usesTempo) this.connection.send("/server/subscribe", BEAT, "sync", "timetag");
  }

  /** Call it once per animation frame. */
  draw() {
    if (byId("tempo").hidden) return;
    while (this.#queue.length > 0 && this.connection.isDue(this.#queue[0].time)) {
      const [bar, beat] = /** @type {number[]} */ (this.#queue.shift()?.values);
      this.#position.value = `${bar}.${beat}`;
      this.#beat = beat;
    }
    const beats = this.#value("/server/beats") ?? 0;
    const count = beats > MAX_LIGHTS ? 0 : beats;
    if (this.#lights.children.length !== count)
      this.#lights.replaceChildren(...Array.from({ length: count }, () => html("i", {})));
    [...this.#lights.children].forEach((light, i) =>
      light.classList.toggle("on", i + 1 === this.#beat),
    );
    const bpm = this.#value(TEMPO);
    const text = bpm === undefined ? "" : String(Number(bpm.toFixed(1)));
    this.#bpm.show(text);
    const stopped = String(this.#value(PLAYING) === 0);
    if (this.#stop.ariaPressed !== stopped) this.#stop.ariaPressed = stopped;
  }

  /** @param {string} address */
  #value(address) {
    return /** @type {number | undefined} */ (this.connection.latest.get(address)?.values[0]);
  }
}

/**
 * The note value, plain, dotted or a triplet, that is nearest to a multiple of the given one.
 * @param {string} beats as the server writes it: "1/4 beat", "8 bars" or "2/beat"
 * @param {number} factor by which its length is to grow
 */
export function scaleBeats(beats, factor) {
  const unit = beats.includes("bar") ? "bar" : "beat";
  const isRate = beats.endsWith("/" + unit);
  const [over, under = 1] = beats.split(/[ /]b/)[0].split("/").map(Number);
  const length = factor * (isRate ? under / over : over / under);
  const octave = 2 ** Math.floor(Math.log2(length));
  const distance = (/** @type {number[]} */ [a, b]) =>
    Math.abs(Math.log((octave * a) / b / length));
  const [a, b] = [
    [1, 1],
    [4, 3],
    [3, 2],
    [2, 1],
  ].reduce((best, each) => (distance(each) < distance(best) ? each : best));
  const [top, bottom] = octave < 1 ? [a, b / octave] : [a * octave, b];
  return isRate && bottom % top === 0 ? `${bottom / top}/${unit}` : `${top}/${bottom} ${unit}s`;
}
