import { make, part } from "./dom.js";

/** @type {string | undefined} */
let shown;

const seconds = make("input", {
  type: "text",
  placeholder: "seconds to morph",
  "aria-label": "Seconds to morph over",
});
const name = make("input", {
  type: "text",
  id: "scene-name",
  placeholder: "new scene",
  "aria-label": "Name of a new scene",
});

/**
 * A button for each scene, and a field that stores the present values as another.
 * @param {import("./link.js").Link} link
 * @param {string[]} scenes
 * @param {string} current
 */
export function showScenes(link, scenes, current) {
  if (shown !== scenes.join()) {
    shown = scenes.join();
    const store = make("button", { id: "scene-store" }, "store");
    store.onclick = name.onchange = () => {
      if (name.value.trim()) link.send("/server/store", name.value);
      name.value = "";
    };
    const buttons = scenes.map((scene) => {
      const button = make("button", { "data-scene": scene }, scene);
      button.onclick = () => link.send("/server/scene", scene, seconds.value.trim() || 0);
      return button;
    });
    part("scenes").replaceChildren(
      ...buttons,
      ...(scenes.length > 0 ? [seconds] : []),
      name,
      store,
    );
  }
  for (const button of part("scenes").querySelectorAll("[data-scene]")) {
    button.setAttribute("aria-pressed", String(button.textContent === current));
  }
}
