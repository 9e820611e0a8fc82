import { html, byId } from "./dom.js";

/** @type {string | undefined} */
let shownScenes;

const seconds = html("input", {
  type: "text",
  placeholder: "seconds to morph",
  "aria-label": "Seconds to morph over",
});
const name = html("input", {
  type: "text",
  id: "scene-name",
  placeholder: "new scene",
  "aria-label": "Name of a new scene",
});

/**
 * A button for each scene, and a field that stores the current values as a new one.
 * @param {import("./connection.js").Connection} connection
 * @param {string[]} scenes
 * @param {string} current
 */
export function showScenes(connection, scenes, current) {
  if (shownScenes !== scenes.join()) {
    shownScenes = scenes.join();
    const store = html("button", { id: "scene-store" }, "store");
    store.onclick = name.onchange = () => {
      if (name.value.trim()) connection.send("/server/store", name.value);
      name.value = "";
    };
    const buttons = scenes.map((scene) => {
      const button = html("button", { "data-scene": scene }, scene);
      button.onclick = () => connection.send("/server/scene", scene, seconds.value.trim() || 0);
      return button;
    });
    byId("scenes").replaceChildren(
      ...buttons,
      ...(scenes.length > 0 ? [seconds] : []),
      name,
      store,
    );
  }
  for (const button of byId("scenes").querySelectorAll("[data-scene]")) {
    button.setAttribute("aria-pressed", String(button.textContent === current));
  }
}
