/**
 * A run of whole lines, and what takes their place.
 * @typedef {{from: number, to: number, insert: string}} Change
 */

/** Past this many pairs of lines, all that lies between the first and last difference is one. */
const MAX_PAIRS = 4_000_000;

/**
 * The changes that make one text of another, by their longest common sequence of lines.
 * @param {string} before
 * @param {string} after
 * @returns {Change[]}
 */
export function differences(before, after) {
  const [old, next] = [before, after].map(linesOf);
  let position = 0;
  let first = 0;
  for (; first < old.length && old[first] === next[first]; first++) position += old[first].length;
  let last = 0;
  const most = Math.min(old.length, next.length) - first;
  while (last < most && old.at(-1 - last) === next.at(-1 - last)) last++;
  const [a, b] = [old, next].map((lines) => lines.slice(first, lines.length - last));
  if (a.length * b.length > MAX_PAIRS)
    return [{ from: position, to: position + a.join("").length, insert: b.join("") }];

  const common = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--)
    for (let j = b.length - 1; j >= 0; j--)
      common[i][j] =
        a[i] === b[j] ? common[i + 1][j + 1] + 1 : Math.max(common[i + 1][j], common[i][j + 1]);

  /** @type {Change[]} */
  const changes = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    if (a[i] === b[j]) {
      position += a[i++].length;
      j++;
      continue;
    }
    if (changes.at(-1)?.to !== position) changes.push({ from: position, to: position, insert: "" });
    const change = changes[changes.length - 1];
    if (j < b.length && (i === a.length || common[i][j + 1] >= common[i + 1][j]))
      change.insert += b[j++];
    else change.to = position += a[i++].length;
  }
  return changes.flatMap((change) => byLine(before, change));
}

/**
 * Neighbouring lines that have each been changed count one by one, since a line is often a module.
 * @param {string} before
 * @param {Change} change
 */
function byLine(before, change) {
  const [old, next] = [before.slice(change.from, change.to), change.insert].map(linesOf);
  if (old.length !== next.length || change.from === change.to || !change.insert) return [change];
  let to = change.from;
  return old.map((line, index) => ({ from: to, to: (to += line.length), insert: next[index] }));
}

/** @param {string} text */
function linesOf(text) {
  return text.split(/(?<=\n)/);
}

/**
 * The text with the changes of both, and whether any of the second's had to give way to the first's.
 * @param {string} base what both were made from
 * @param {string} first
 * @param {string} second
 */
export function merge(base, first, second) {
  const [winning, other] = [differences(base, first), differences(base, second)];
  /** @type {(a: Change, b: Change) => boolean} */
  const sameLines = (a, b) => a.from === b.from && a.to === b.to;
  const wanted = other.filter(
    (b) => !winning.some((a) => sameLines(a, b) && a.insert === b.insert),
  );
  const apart = wanted.filter((b) =>
    winning.every((a) => (a.to <= b.from || b.to <= a.from) && !sameLines(a, b)),
  );
  let text = "";
  let position = 0;
  for (const change of [...winning, ...apart].sort((a, b) => a.from - b.from || a.to - b.to)) {
    text += base.slice(position, change.from) + change.insert;
    position = change.to;
  }
  return { text: text + base.slice(position), hasConflict: apart.length < wanted.length };
}
