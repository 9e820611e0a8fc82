import { html } from "./dom.js";
import { allTypes, moduleIndex, signature, sourcesIn, typeOf } from "./editor-help.js";
import { get, locate, parse } from "./editor-syntax.js";
import { canonical } from "./model.js";

/**
 * @typedef {import("./editor-help.js").Source} Source
 * @typedef {import("./editor-server.js").Reference} Reference
 * @typedef {import("./editor-server.js").Type} Type
 * @typedef {import("./editor-syntax.js").Value} Value
 * @typedef {import("/.page/lib/view.js").EditorView} EditorView
 */

/** The mapping of modules that the cursor is in: the patch's, a group's or a voice's. */
class ModuleMapping {
  /**
   * @param {Reference} reference
   * @param {EditorView} view
   */
  constructor(reference, view) {
    this.reference = reference;
    this.view = view;
    const root = parse(view.state.doc.toString());
    const { head } = view.state.selection.main;
    const line = view.state.doc.lineAt(head);
    const { steps } = [head, line.from + line.text.search(/\S|$/)]
      .map((position) => locate(root, position))
      .reduce((first, second) => (moduleIndex(first.steps) < 0 ? second : first));
    const index = moduleIndex(steps);
    const holder = index < 0 ? root : steps[index - 1].mapping;
    this.modules = get(holder, "modules");
    this.names = sourcesIn(reference, holder, holder === root);
    this.sources = this.names.filter((source) => source.kind !== "");
    this.atCursor = steps[index]?.pair.key;
  }

  /**
   * The sources for a type's inputs, by key. Undefined if it cannot read that source, or needs
   * another that the patch lacks.
   * @param {Type} type
   * @param {Source | undefined} source
   */
  wire(type, source) {
    const inputs = type.keys.filter((key) => key.role === "input");
    const main = [...inputs.filter((key) => key.required), ...inputs].find(
      (key) => source && key.kinds.includes(source.kind),
    );
    if (source ? !main : inputs.some((key) => key.required)) return undefined;
    /** @type {Map<string, string>} */
    const wires = new Map();
    for (const key of inputs.filter((each) => each.required || each === main)) {
      const fitting = this.sources.filter((each) => key.kinds.includes(each.kind));
      const from = key === main ? source : (fitting.find((each) => each !== source) ?? fitting[0]);
      if (!from) return undefined;
      wires.set(key.name, from.name);
    }
    return wires;
  }

  /**
   * Where other modules name that one in an input.
   * @param {Source} source
   */
  readers(source) {
    return (this.modules?.pairs ?? [])
      .flatMap(({ value }) =>
        (typeOf(this.reference, value)?.keys ?? [])
          .filter((key) => key.role === "input")
          .flatMap((key) => get(value, key.name)?.items ?? get(value, key.name) ?? []),
      )
      .filter((value) => canonical(value.text) === canonical(source.name));
  }

  /**
   * Writes the module after its source, with the cursor where more keys would go.
   * @param {Type} type
   * @param {Source | undefined} source
   * @param {boolean} between whether the source's readers are to read the new module
   */
  add(type, source, between) {
    const { doc } = this.view.state;
    const pairs = this.modules?.pairs ?? [];
    const taken = new Set(this.names.map((each) => canonical(each.name)));
    let name = type.name === "view" ? "wall" : type.name;
    for (let n = 2; taken.has(canonical(name)); n++) name = `${type.name}-${n}`;
    const keys = [["type", type.name], ...(this.wire(type, source) ?? [])];
    const entry = `${name}: {${keys.map((key) => key.join(": ")).join(", ")}}`;

    const after =
      pairs.find((pair) => pair.key === (source?.name ?? this.atCursor)) ?? pairs.at(-1);
    let [from, lead] = [doc.length, "\n  "];
    if (after && this.modules?.isFlow) [from, lead] = [after.to, ", "];
    else if (after) {
      from = doc.lineAt(after.to).to;
      lead = "\n" + " ".repeat(after.from - doc.lineAt(after.from).from);
    } else if (this.modules?.pairs) [from, lead] = [this.modules.from + 1, ""];
    else {
      const key = /^modules:.*/m.exec(doc.toString());
      [from, lead] = key ? [key.index + key[0].length, lead] : [from, "\nmodules:" + lead];
    }
    const readers = source && between ? this.readers(source) : [];
    const changes = this.view.state.changes([
      { from, insert: lead + entry },
      ...readers.map((reader) => ({ from: reader.from, to: reader.to, insert: name })),
    ]);
    const anchor = changes.mapPos(from, -1) + lead.length + entry.length - 1;
    this.view.dispatch({
      changes,
      selection: { anchor },
      scrollIntoView: true,
      userEvent: "input",
    });
  }
}

/**
 * Asks which module to add, offering the types that fit the chosen source.
 * @param {HTMLElement} parent
 * @param {Reference} reference
 * @param {EditorView} view
 */
export function addModule(parent, reference, view) {
  const mapping = new ModuleMapping(reference, view);
  const after = html(
    "select",
    { id: "add-source" },
    html("option", { value: "" }, "nothing: a new source"),
    ...mapping.sources.map(({ name, kind }) =>
      html("option", { value: name }, `${name} (${kind})`),
    ),
  );
  after.value = mapping.sources.find((source) => source.name === mapping.atCursor)?.name ?? "";
  const between = html("input", { id: "add-between", type: "checkbox" });
  const betweenLabel = html("label", {}, between, " between it and the modules that read it");
  const search = html("input", {
    id: "add-search",
    type: "text",
    placeholder: "search",
    "aria-label": "Search",
    autocapitalize: "off",
  });
  const list = html("div", { id: "add-types" });
  const cancel = html("button", {}, "cancel");
  const dialog = html(
    "dialog",
    { "aria-label": "Add a module" },
    html("label", {}, "Add a module that reads", after),
    betweenLabel,
    search,
    list,
    cancel,
  );

  const fill = () => {
    const source = mapping.sources.find((each) => each.name === after.value);
    betweenLabel.hidden = !source || mapping.readers(source).length === 0;
    const isBetween = between.checked && !betweenLabel.hidden;
    const wanted = search.value.trim().toLowerCase();
    const buttons = allTypes(reference)
      .filter((type) => mapping.wire(type, source) && (!isBetween || type.gives === source?.kind))
      .filter((type) => `${type.name} ${type.help}`.toLowerCase().includes(wanted))
      .sort((a, b) => Number(b.name.startsWith(wanted)) - Number(a.name.startsWith(wanted)))
      .map((type) => {
        const button = html(
          "button",
          { value: type.name },
          html("b", {}, type.name),
          html("i", {}, signature(type)),
          html("span", {}, type.help),
        );
        button.onclick = () => {
          dialog.close();
          mapping.add(type, source, isBetween);
          view.focus();
        };
        return button;
      });
    list.replaceChildren(...(buttons.length > 0 ? buttons : ["No type fits."]));
  };
  after.onchange = between.onchange = search.oninput = fill;
  search.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    list.querySelector("button")?.click();
  };
  cancel.onclick = () => dialog.close();
  dialog.onclose = () => dialog.remove();
  fill();
  parent.append(dialog);
  dialog.showModal();
}
