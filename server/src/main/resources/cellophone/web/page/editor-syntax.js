import { yamlLanguage } from "/.page/lib/lang-yaml.js";
import { canonical } from "./model.js";

/**
 * A patch's text as values with their places. The parser goes on past mistakes, so a text that is
 * half typed still has most of them. A mapping has pairs, a list items, and a word its text.
 *
 * @typedef {{from: number, to: number, isFlow: boolean, text: string, pairs?: Pair[],
 *   items?: Value[]}} Value
 * @typedef {{key: string, from: number, keyEnd: number, to: number, value?: Value}} Pair
 * @typedef {{mapping: Value, pair: Pair}} Step
 * @typedef {import("@lezer/common").SyntaxNode} SyntaxNode
 */

const VALUE = /Literal$|Mapping$|Sequence$|^Alias$|^Anchored$|^Tagged$/;

/**
 * @param {string} text
 * @returns {Value | undefined}
 */
export function parse(text) {
  /** @type {(parent: SyntaxNode | null) => Value | undefined} */
  const valueIn = (parent) => {
    for (let node = parent?.firstChild; node; node = node.nextSibling)
      if (VALUE.test(node.name)) return read(node);
  };
  /** @type {(node: SyntaxNode) => Pair} */
  const readPair = (node) => {
    const key = node.getChild("Key") ?? node;
    const value = valueIn(node);
    const name = valueIn(key)?.text ?? "";
    return { key: name, from: key.from, keyEnd: key.to, to: value?.to ?? node.to, value };
  };
  /** @type {(node: SyntaxNode) => Value | undefined} */
  const read = (node) => {
    if (node.name === "Anchored" || node.name === "Tagged") return valueIn(node);
    const isFlow = !node.name.startsWith("Block");
    /** @type {Value} */
    const value = { from: node.from, to: node.to, isFlow, text: "" };
    if (node.name.endsWith("Mapping")) value.pairs = node.getChildren("Pair").map(readPair);
    else if (node.name.endsWith("Sequence"))
      value.items = node.getChildren("Item").flatMap((item) => valueIn(item) ?? []);
    else value.text = text.slice(node.from, node.to).replace(/^(["'])(.*)\1$/s, "$2");
    // A block runs over the comments after it.
    if (!isFlow) value.to = (value.pairs ?? value.items)?.at(-1)?.to ?? value.to;
    return value;
  };
  return yamlLanguage.parser
    .parse(text)
    .topNode.getChildren("Document")
    .map(valueIn)
    .find((value) => value?.pairs);
}

/**
 * @param {Value | undefined} mapping
 * @param {string} key
 */
export function get(mapping, key) {
  return mapping?.pairs?.find((pair) => canonical(pair.key) === canonical(key))?.value;
}

/**
 * The keys that lead to a position, outermost first, and the innermost list that it lies in.
 * @param {Value | undefined} root
 * @param {number} position
 */
export function locate(root, position) {
  /** @type {Step[]} */
  const steps = [];
  let isInList = false;
  /** @param {{from: number, to: number}} span */
  const holds = (span) => span.from <= position && position <= span.to;
  for (let value = root; value && holds(value);) {
    const pair = value.pairs?.find(holds);
    if (pair) steps.push({ mapping: value, pair });
    if (value.pairs || value.items) isInList = value.items !== undefined && value.isFlow;
    value = pair ? pair.value : value.items?.find(holds);
  }
  return { steps, isInList };
}
