import { row } from "./controls.js";
import { byId } from "./dom.js";
import { keepingFocus } from "./field.js";

const GAIN = "/server/gain";
const MUTE = "/server/mute";

/** The master's volume and mute, in the bar that is always in sight. */
export class MasterBar {
  isMuted = false;
  #shown = "";

  /** @param {import("./edits.js").Edits} edits */
  constructor(edits) {
    this.edits = edits;
    byId(MUTE).onclick = () => edits.set({ address: MUTE }, [Number(!this.isMuted)]);
    edits.connection.handlers.set(MUTE, ({ values }) => {
      this.isMuted = values[0] === 1;
      byId(MUTE).ariaPressed = String(this.isMuted);
      edits.connection.send("/server/status");
    });
    // On a phone only the lower part of the top stays in sight.
    const observer = new ResizeObserver(() => {
      const height = byId("top").offsetHeight || byId("master").offsetHeight;
      document.documentElement.style.setProperty("--top-height", height + "px");
    });
    observer.observe(byId("top"));
    observer.observe(byId("master"));
  }

  /** @param {import("./model.js").Module[]} modules */
  show(modules) {
    const gain = modules.flatMap((each) => each.controls).find((each) => each.address === GAIN);
    if (!gain || this.#shown === JSON.stringify(gain)) return;
    this.#shown = JSON.stringify(gain);
    keepingFocus(() =>
      byId("volume").replaceChildren(row(this.edits, { ...gain, name: "master" })),
    );
  }
}
