import { byId, html } from "./dom.js";
import { keepingFocus } from "./field.js";
import { canonical } from "./model.js";
import { notify } from "./notices.js";
import { withDecimalPoint } from "./values.js";

/** A button for each scene, and a field that stores the current values as a new one. */
export class SceneBar {
  /** @type {string[]} */
  #scenes = [];
  #current = "";
  #shown = "";
  #buttons = html("span", { class: "scenes" });
  #seconds = html("input", {
    type: "text",
    id: "scene-seconds",
    placeholder: "morph time",
    "aria-label": "Seconds to morph over",
  });
  #name = html("input", {
    type: "text",
    id: "scene-name",
    placeholder: "new scene",
    autocomplete: "off",
    "aria-label": "Name of a new scene",
    "aria-describedby": "scene-hint",
  });
  #hint = html("small", { id: "scene-hint" });

  /** @param {import("./edits.js").Edits} edits */
  constructor(edits) {
    this.edits = edits;
    const form = html("form", {}, this.#name, html("button", { id: "scene-store" }, "store"));
    form.onsubmit = (event) => {
      event.preventDefault();
      this.#store(this.#name.value.trim());
    };
    byId("scenes").append(
      html("span", {}, "scenes"),
      this.#buttons,
      this.#seconds,
      form,
      this.#hint,
    );
    edits.unsaved.watch(form, () => {
      const { hasState, maySave } = edits.unsaved.now;
      this.#hint.textContent =
        "A stored scene has the live values, but no shapes such as sizes. " +
        (hasState
          ? "It is kept with the state."
          : maySave
            ? "It is lost at a restart unless you press Save."
            : "It is lost at a restart, since this run has no --state.");
      this.show(this.#scenes, this.#current);
    });
  }

  /**
   * @param {string[]} scenes
   * @param {string} current
   */
  show(scenes, current) {
    [this.#scenes, this.#current] = [scenes, current];
    const stored = this.edits.unsaved.now.scenes.map(canonical);
    if (this.#shown !== JSON.stringify([scenes, stored])) {
      this.#shown = JSON.stringify([scenes, stored]);
      const buttons = scenes.map((each) => this.#button(each, stored.includes(canonical(each))));
      keepingFocus(() => this.#buttons.replaceChildren(...buttons));
    }
    this.#seconds.hidden = scenes.length === 0;
    for (const button of this.#buttons.querySelectorAll("[data-scene]"))
      button.ariaPressed = String(canonical(button.textContent) === canonical(current));
  }

  /**
   * @param {string} scene
   * @param {boolean} isStored
   */
  #button(scene, isStored) {
    const recall = html("button", { id: "scene/" + scene, "data-scene": scene }, scene);
    recall.onclick = () =>
      this.edits.recall(scene, withDecimalPoint(this.#seconds.value.trim()) || 0);
    if (!isStored) return recall;
    const forget = html("button", { id: "forget/" + scene, "aria-label": "Remove " + scene }, "×");
    forget.onclick = () =>
      confirm(`Remove the stored scene “${scene}”?`) && this.#request("/server/forget", scene);
    return html("span", { class: "stored" }, recall, forget);
  }

  /** @param {string} name */
  async #store(name) {
    if (!name) return this.#name.focus();
    const taken = this.#scenes.find((each) => canonical(each) === canonical(name));
    if (taken && !confirm(`Replace the scene “${taken}” by the present values?`)) return;
    if (!(await this.#request("/server/store", name))) return;
    if (this.#name.value.trim() === name) this.#name.value = "";
    notify(`Stored “${name}”. ${this.#hint.textContent}`);
  }

  /**
   * Whether the server has taken it.
   * @param {string} address
   * @param {string} name
   */
  async #request(address, name) {
    if (!this.edits.send(address, name)) return false;
    const answers = await this.edits.connection.answers();
    if (!answers) notify("The connection was lost before the server had answered.", true);
    this.edits.connection.send("/server/status");
    this.edits.unsaved.refresh();
    return answers?.every(({ values }) => values[0] !== address) ?? false;
  }
}
