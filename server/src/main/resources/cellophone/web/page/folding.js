import { choice, choose } from "./choices.js";
import { html } from "./dom.js";

/**
 * A part that opens on demand. Its contents are made when it is first open.
 * @param {string} id
 * @param {string} key under which it is remembered as open; all copies share it
 * @param {string} summary
 * @param {() => HTMLElement[]} contents
 */
export function fold(id, key, summary, contents) {
  const details = html("details", { id }, html("summary", {}, summary));
  const fill = () => {
    if (details.open && details.childElementCount === 1) details.append(...contents());
  };
  details.open = choice(key) !== "";
  fill();
  details.ontoggle = () => {
    if (!details.isConnected) return;
    if (details.open !== (choice(key) !== "")) choose(key, details.open ? "open" : "");
    fill();
  };
  return details;
}
