import { byId, setText } from "./dom.js";

const SHOWN_MILLIS = 20_000;

/**
 * What is wrong with a wall, for the installer and not for visitors. It is shown for a while if the
 * page has just been opened, and whenever someone uses its mouse or keyboard.
 */
export class WallNotice {
  /** Is no mistake, so it is shown only to someone who asks. */
  remark = "";
  #isAsked = false;
  /** @type {string[]} */
  #lines = [];
  #until = performance.now() + SHOWN_MILLIS;

  constructor() {
    for (const event of ["pointermove", "pointerdown", "keydown"])
      addEventListener(event, (used) => {
        // Visitors use a touch screen. A browser also reports a pointer that has not moved.
        if (used instanceof PointerEvent && used.pointerType === "touch") return;
        if (used.type === "pointermove" && used instanceof PointerEvent)
          if (!used.movementX && !used.movementY) return;
        this.#until = performance.now() + SHOWN_MILLIS;
        this.#isAsked = true;
        this.#update();
      });
    setInterval(() => this.#update(), 1000);
  }

  /** @param {string[]} lines none if all is well */
  set(lines) {
    if (lines.join() !== this.#lines.join()) lines.forEach((line) => console.warn(line));
    this.#lines = lines;
    document.title = lines[0] ?? "Cellophone";
    this.#update();
  }

  /** Keeps what comes next off the wall until somebody asks, since it is no mistake in the address. */
  hush() {
    this.#until = 0;
  }

  #update() {
    const lines = this.#isAsked ? [...this.#lines, this.remark] : this.#lines;
    const text = performance.now() < this.#until ? lines.join("\n").trim() : "";
    setText(byId("message"), text);
  }
}
