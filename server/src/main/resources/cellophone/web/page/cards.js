import { canonical } from "./model.js";

/**
 * @typedef {import("./model.js").Module} Module
 *
 * A module with the modules inside it, if it is the use of a group. Its label is the last part of
 * its name.
 * @typedef {{module: Module, label: string, inside: Member[]}} Member
 *
 * What the page shows in one place: a module, or all its copies. In a group that has copies, a card
 * holds the module of each. Its name is the one that addresses all its members.
 * @typedef {{name: string, members: Member[], isCopies: boolean}} Card
 */

/**
 * The cards of the patch, each after those that feed it.
 * @param {Module[]} modules each after its sources
 */
export function topCards(modules) {
  /** @type {Map<string, Member>} */
  const members = new Map(
    modules.map((module) => [
      canonical(module.name),
      { module, label: module.name.replace(/.*\//, ""), inside: [] },
    ]),
  );
  // A group comes where its last module does, since any of them may have a source outside.
  /** @type {Set<string>} */
  const ordered = new Set();
  for (const key of members.keys()) {
    for (let path = key; path; path = parentOf(path)) {
      ordered.delete(path);
      ordered.add(path);
    }
  }
  /** @type {Member[]} */
  const top = [];
  for (const key of ordered) {
    const member = members.get(key);
    if (member) (members.get(parentOf(key))?.inside ?? top).push(member);
  }
  return cardsOf("", top);
}

/** @param {string} path */
function parentOf(path) {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

/**
 * Gathers members by the name that they share.
 * @param {string} prefix what the cards' names start with
 * @param {Member[]} members
 */
export function cardsOf(prefix, members) {
  /** @type {Map<string, Card>} */
  const cards = new Map();
  for (const member of members) {
    const name = prefix + (member.module.copyOf || member.label);
    const card = cards.get(name) ?? { name, members: [], isCopies: member.module.copyOf !== "" };
    card.members.push(member);
    cards.delete(name);
    cards.set(name, card);
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  cards.forEach((card) => card.members.sort((a, b) => compare(a.module.name, b.module.name)));
  return [...cards.values()];
}

/**
 * The members' modules, and all those inside them.
 * @param {Member[]} members
 * @returns {Module[]}
 */
export function modulesIn(members) {
  return members.flatMap((member) => [member.module, ...modulesIn(member.inside)]);
}
