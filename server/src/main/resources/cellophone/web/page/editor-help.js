import { get, locate, parse } from "./editor-syntax.js";
import { canonical } from "./model.js";

/**
 * @typedef {import("./editor-server.js").Reference} Reference
 * @typedef {import("./editor-server.js").Schema} Schema
 * @typedef {import("./editor-server.js").Type} Type
 * @typedef {import("./editor-syntax.js").Step} Step
 * @typedef {import("./editor-syntax.js").Value} Value
 *
 * A key or a value that may be written, with what to say of it. A key has the words for its value.
 * @typedef {{label: string, detail?: string, info?: string, boost?: number,
 *   values?: () => Word[]}} Word
 *
 * A module or a group's input that can be named as a source. Its kind is empty if it is not known.
 * @typedef {{name: string, kind: string}} Source
 */

/** Stands in for the word that is being typed, so that the text has a place for it. */
const MARKER = "x0marker";
const PORTS = ["grid", "values", "partials", "notes", "audio"];

/** @param {Reference} reference */
export function allTypes({ declarations, outline }) {
  const own = new Set(outline.groups.map((group) => canonical(group.name)));
  return [...outline.groups, ...declarations.types.filter((type) => !own.has(type.name))];
}

/**
 * @param {Reference} reference
 * @param {Value | undefined} module
 */
export function typeOf(reference, module) {
  const name = canonical(get(module, "type")?.text ?? "");
  return allTypes(reference).find((type) => canonical(type.name) === name);
}

/**
 * The index of the step whose key is the name of the innermost module; -1 if there is none.
 * @param {Step[]} steps
 */
export function moduleIndex(steps) {
  const isModules = (/** @type {number} */ index) =>
    canonical(steps[index]?.pair.key ?? "") === "modules";
  let found = -1;
  const first = canonical(steps[0]?.pair.key ?? "") === "groups" ? 2 : 0;
  for (let index = first; isModules(index) && index + 1 < steps.length; index += 2)
    found = index + 1;
  return found;
}

/**
 * The sources in one mapping of modules.
 * @param {Reference} reference
 * @param {Value | undefined} holder the patch, the group or the module that has that mapping
 * @param {boolean} isPatch
 * @returns {Source[]}
 */
export function sourcesIn(reference, holder, isPatch) {
  const inputs = (get(holder, "takes")?.pairs ?? [])
    .map((pair) => ({ name: pair.key, kind: pair.value?.text ?? "" }))
    .map((take) => (PORTS.includes(take.kind) ? take : { ...take, kind: "values" }));
  const checked = new Map(isPatch ? Object.entries(reference.outline.gives) : []);
  const modules = (get(holder, "modules")?.pairs ?? []).map((pair) => ({
    name: pair.key,
    kind: checked.get(canonical(pair.key)) ?? typeOf(reference, pair.value)?.gives ?? "",
  }));
  return [...inputs, ...modules];
}

/** What the declarations say of one place in a text. */
class Place {
  /**
   * @param {Reference} reference
   * @param {Step[]} steps
   */
  constructor(reference, steps) {
    this.reference = reference;
    this.steps = steps;
    this.module = moduleIndex(steps);
  }

  /**
   * The keys that the innermost mapping may have.
   * @returns {Word[]}
   */
  keys() {
    const { declarations, outline } = this.reference;
    const path = this.steps.slice(0, -1).map((step) => canonical(step.pair.key));
    const depth = path.length - this.module;
    if (this.module >= 0) {
      if (depth === 1) return this.#moduleKeys(this.steps[path.length].mapping);
      return depth === 2 && path.at(-1) !== "takes" ? this.#schemaKeys([declarations.follow]) : [];
    } else if (path[0] === "scenes") {
      if (path.length === 2) return outline.addresses.map((label) => ({ label }));
      return path.length === 3 ? this.#schemaKeys([declarations.follow]) : [];
    } else if (path[0] === "form" && path[2] === "next") {
      return this.#schemaValues("next", {});
    }
    const inGroup = path[0] === "groups" && path.length >= 2;
    const ownRules = inGroup && path[2] === "when";
    let schemas = [inGroup && !ownRules ? declarations.group : declarations.patch];
    for (const key of path.slice(inGroup ? 2 : 0))
      schemas = this.#forms(schemas).flatMap(({ properties, additionalProperties: other }) =>
        properties?.[key] ? [properties[key]] : typeof other === "object" ? [other] : [],
      );
    return this.#schemaKeys(schemas);
  }

  /**
   * All the forms that a value may take, also as an item of a list.
   * @param {Schema[]} schemas
   * @returns {Schema[]}
   */
  #forms(schemas) {
    return schemas.flatMap((schema) =>
      schema.$ref?.endsWith("/follow")
        ? [this.reference.declarations.follow]
        : [
            schema,
            ...this.#forms([...(schema.anyOf ?? []), ...(schema.items ? [schema.items] : [])]),
          ],
    );
  }

  /**
   * @param {Schema[]} schemas
   * @returns {Word[]}
   */
  #schemaKeys(schemas) {
    const all = new Map(
      this.#forms(schemas).flatMap((form) => Object.entries(form.properties ?? {})),
    );
    return [...all].map(([label, schema]) => ({
      label,
      info: schema.description,
      values: () => this.#schemaValues(label, schema),
    }));
  }

  /**
   * @param {string} key
   * @param {Schema} schema
   * @returns {Word[]}
   */
  #schemaValues(key, schema) {
    if (key === "from")
      return this.#sources(this.steps[0].pair.key === "streams" ? PORTS : ["values", "value"]);
    if (key === "node") return this.#machines();
    const named = { scene: "scenes", scenes: "scenes", next: "form" }[key];
    const forms = this.#forms([schema]);
    const words =
      key === "send"
        ? this.reference.outline.addresses
        : named && this.steps.length > 1
          ? (get(this.steps[0].mapping, named)?.pairs ?? []).map((pair) => pair.key)
          : forms.some((form) => form.type === "boolean")
            ? ["on", "off"]
            : forms.flatMap((form) => form.enum ?? []).map(String);
    return [...new Set(words)].map((label) => ({ label }));
  }

  /**
   * @param {Value} module
   * @returns {Word[]}
   */
  #moduleKeys(module) {
    const type = typeOf(this.reference, module);
    const types = () =>
      allTypes(this.reference).map((each) => ({
        label: each.name,
        detail: signature(each),
        info: each.help,
      }));
    return [
      {
        label: "type",
        detail: type && signature(type),
        info: type?.help ?? "What kind of module it is.",
        boost: 2,
        values: types,
      },
      ...(type?.keys ?? []).map((key) => ({
        label: key.name,
        detail: key.role === "input" ? key.takes : key.fallback.slice(0, 24),
        info: [
          key.help,
          key.takes && `Takes ${key.takes}.`,
          key.fallback && `By default ${key.fallback}.`,
          key.role === "shape" && "A change rebuilds the module.",
        ]
          .filter(Boolean)
          .join(" "),
        boost: key.required ? 1 : 0,
        values: () =>
          key.role === "input"
            ? this.#sources(key.kinds)
            : key.name === "node"
              ? this.#machines()
              : key.options.map((label) => ({
                  label,
                  detail: label === key.fallback ? "default" : "",
                })),
      })),
      ...(type ? [{ label: "copies", info: this.reference.declarations.copies, boost: -1 }] : []),
    ];
  }

  /**
   * The sources of those kinds that can be seen from here.
   * @param {string[]} kinds
   * @returns {Word[]}
   */
  #sources(kinds) {
    const isInput = this.module === this.steps.length - 2;
    const holders = this.steps
      .slice(0, Math.max(1, this.module))
      .filter((step, index) => index === 0 || canonical(step.pair.key) === "modules")
      .map((step) => step.mapping);
    const inVoice = holders.some((holder) => get(holder, "type")?.text === "voices");
    const own = this.steps[this.module]?.pair.key;
    const parts = Object.entries(holders.length > 1 && isInput ? {} : this.reference.outline.parts);
    return (isInput && inVoice ? holders.slice(-1) : holders)
      .flatMap((holder) => sourcesIn(this.reference, holder, holder === this.steps[0].mapping))
      .concat(
        parts.map(([name, kind]) => ({ name, kind })),
        inVoice && !isInput
          ? ["frequency", "pitch", "velocity", "channel"].map((name) => ({
              name: "note." + name,
              kind: "values",
            }))
          : [],
      )
      .filter(({ name, kind }) => !(isInput && name.split(".")[0] === own) && kinds.includes(kind))
      .map(({ name, kind }) => ({ label: name, detail: kind, boost: name.includes(".") ? -1 : 0 }));
  }

  #machines() {
    const nodes = get(get(this.steps[0].mapping, "cluster"), "nodes");
    return (nodes?.pairs ?? []).map((pair) => ({ label: pair.key }));
  }

  /** The innermost key, if it is declared. */
  key() {
    const name = canonical(this.steps.at(-1)?.pair.key ?? "");
    return this.keys().find((word) => canonical(word.label) === name);
  }
}

/**
 * What a type takes and gives, such as "grid → values".
 * @param {Type} type
 */
export function signature(type) {
  const takes = type.keys.filter((key) => key.required).map((key) => key.kinds.join(" or "));
  return [takes.join(", "), "→", type.gives].join(" ").trim().replace(/^→$/, "");
}

/**
 * The keys or values that may stand at the cursor.
 * @param {Reference} reference
 * @param {import("/.page/lib/autocomplete.js").CompletionContext} context
 * @returns {import("/.page/lib/autocomplete.js").CompletionResult | null}
 */
export function complete(reference, { state, pos, explicit }) {
  const line = state.doc.lineAt(pos);
  const before = line.text.slice(0, pos - line.from);
  const from = pos - (before.match(/[\p{L}\p{N}_./-]*$/u)?.[0].length ?? 0);
  const lead = state.sliceDoc(line.from, from);
  if (/(^|\s)#/.test(lead) || (from === pos && !explicit && !/[:,] $|\{$/.test(lead))) return null;
  const rest = state.sliceDoc(pos).replace(/^[\p{L}\p{N}_./-]*/u, "");
  /** @param {string} word */
  const withWord = (word) => locate(parse(state.sliceDoc(0, from) + word + rest), from + 1);

  const asValue = withWord(MARKER);
  if (asValue.isInList || !/(^\s*(- +)?|[{,]\s*)$/.test(lead)) {
    const options = new Place(reference, asValue.steps).key()?.values?.() ?? [];
    return { from, options };
  }
  const colon = rest.startsWith(":") ? "" : ": ";
  const { steps } = withWord(MARKER + (colon && ": 0 "));
  if (steps.at(-1)?.pair.key !== MARKER) return null;
  const taken = new Set(steps.at(-1)?.mapping.pairs?.map((pair) => canonical(pair.key)));
  return {
    from,
    options: new Place(reference, steps)
      .keys()
      .filter((word) => !taken.has(canonical(word.label)))
      .map((word) => ({ ...word, apply: word.label + colon, type: "key" })),
  };
}

/**
 * A sentence or two on what is written at a position.
 * @param {Reference} reference
 * @param {string} text
 * @param {number} position
 */
export function explain(reference, text, position) {
  const { steps } = locate(parse(text), position);
  for (; steps.length > 0; steps.pop()) {
    const place = new Place(reference, steps);
    const type =
      place.module === steps.length - 1 && typeOf(reference, steps[place.module].pair.value);
    if (type) return `${type.name}: ${type.help}`;
    const key = place.key();
    if (key?.info) return `${key.label}: ${key.info}`;
  }
  return "";
}
