import { choice, choose } from "./choices.js";
import { byId } from "./dom.js";
import { fetchWithToken, token } from "./token.js";

const button = byId("edit");

/** @param {boolean} open */
async function show(open) {
  choose("editor", open ? "open" : "");
  button.ariaPressed = String(open);
  document.body.classList.toggle("editing", open);
  byId("editor").hidden = !open;
  // CodeMirror is large, and most visits never need it.
  if (open) await (await import("./editor.js")).open(byId("editor"), () => show(false));
}

button.onclick = () => show(byId("editor").hidden);
if (token && (await fetchWithToken("/.page/editor/allowed")).ok) {
  button.hidden = false;
  if (choice("editor")) await show(true);
}
