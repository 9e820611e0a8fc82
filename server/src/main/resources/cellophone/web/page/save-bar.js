import { byId, html } from "./dom.js";
import { keepingFocus, releaseField } from "./field.js";
import { notify } from "./notices.js";
import { describeWritten } from "./unsaved.js";
import { counted, rounded } from "./values.js";

/** @typedef {import("./edits.js").Edits} Edits */

const MAX_LISTED = 200;

/**
 * Undo, redo, Save, and the list of what differs from the file.
 * @param {Edits} edits
 */
export function startSaveBar(edits) {
  const { unsaved } = edits;
  const dialog = /** @type {HTMLDialogElement} */ (byId("differences"));
  edits.onHistory = () => {
    offer("undo", edits.undoLabel && "Undo " + edits.undoLabel);
    offer("redo", edits.redoLabel && "Redo " + edits.redoLabel);
  };
  edits.onHistory();
  byId("undo").onclick = () => edits.undo();
  byId("redo").onclick = () => edits.redo();
  byId("save").onclick = () => save(edits);
  byId("changed").onclick = () => {
    list(edits);
    dialog.showModal();
  };
  byId("revert-all").onclick = () => {
    edits.putAllBack();
    dialog.close();
  };
  dialog.onclick = ({ target }) => target === dialog && dialog.close();
  unsaved.watch(dialog, () => {
    const { values, scenes, maySave } = unsaved.now;
    const count = Object.keys(values).length + scenes.length;
    byId("changed").textContent = `${count} unsaved`;
    offer("changed", count > 0 ? "What differs from the file" : undefined);
    byId("save").classList.toggle("ready", maySave && count > 0);
    byId("save").classList.toggle("locked", !maySave);
    byId("save").title = maySave
      ? "Writes what differs into the patch"
      : "Saving takes a run with --edit, and the address in its ready line";
    if (dialog.open) keepingFocus(() => list(edits));
  });
  addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey || event.defaultPrevented) return;
    // The editor has a save and an undo of its own.
    if (event.target instanceof Element && event.target.closest("#editor")) return;
    const key = event.key.toLowerCase();
    if (key === "s") {
      event.preventDefault();
      // Leaving a field commits it.
      if (event.target instanceof HTMLInputElement) event.target.blur();
      save(edits);
    } else if ((key === "z" || key === "y") && !hasOwnUndo(event.target)) {
      event.preventDefault();
      if (key === "y" || event.shiftKey) edits.redo();
      else edits.undo();
    }
  });
}

/** @param {EventTarget | null} target */
function hasOwnUndo(target) {
  return target instanceof HTMLInputElement && target.type === "text" && !releaseField();
}

/**
 * @param {string} id
 * @param {string | undefined} title undefined while the button has nothing to do
 */
function offer(id, title) {
  byId(id).toggleAttribute("disabled", !title);
  byId(id).title = title ?? "";
}

/** @param {Edits} edits */
async function save(edits) {
  if (!edits.send("/server/save")) return;
  byId("save").ariaBusy = "true";
  const answers = await edits.connection.answers();
  byId("save").ariaBusy = "false";
  edits.unsaved.refresh();
  if (!answers) return notify("The connection was lost. The patch may not be saved.", true);
  const saved = answers.find(({ address }) => address === "/server/saved");
  if (!saved) return;
  const [values, scenes, refused] = saved.values.map(Number);
  const parts = [values && counted(values, "value"), scenes && counted(scenes, "scene")];
  const written = parts.filter(Boolean).join(" and ");
  notify(
    (written
      ? `Saved ${written}.`
      : refused
        ? "Nothing was saved."
        : "The file has it all already.") + (refused ? ` ${refused} could not be.` : ""),
    refused > 0,
  );
}

/** @param {Edits} edits */
function list(edits) {
  const { values, scenes } = edits.unsaved.now;
  const addresses = Object.keys(values);
  const lines = addresses.slice(0, MAX_LISTED).map((address) => {
    const back = html("button", { id: "revert" + address }, "put back");
    back.onclick = () => edits.putBack({ address });
    const now = /** @type {import("./values.js").Values} */ (
      edits.connection.latest.get(address)?.values ?? []
    );
    const shown =
      typeof values[address] === "boolean"
        ? describeWritten(!values[address])
        : now.map(rounded).join(" ");
    const text = `${shown}; the file has ${describeWritten(values[address])}`;
    return html("li", {}, html("span", {}, address, html("small", {}, text)), back);
  });
  if (addresses.length > MAX_LISTED)
    lines.push(html("li", {}, `and ${addresses.length - MAX_LISTED} more`));
  lines.push(...scenes.map((scene) => html("li", {}, `the stored scene ${scene}`)));
  if (lines.length === 0) lines.push(html("li", {}, "Nothing differs."));
  byId("differences")
    .querySelector("ul")
    ?.replaceChildren(...lines);
  byId("revert-all").toggleAttribute("disabled", addresses.length === 0);
}
