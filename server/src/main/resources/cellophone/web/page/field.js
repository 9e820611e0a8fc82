import { html } from "./dom.js";

/**
 * @typedef {{text: string, isHeld: boolean, isTyped: boolean}} Draft
 * @type {WeakMap<Element, {draft(): Draft, resume(draft: Draft): void}>}
 */
const fields = new WeakMap();
let isRebuilding = false;

/**
 * A text field for a value that may be moving. It stands still while it has the user's attention.
 * Enter or leaving it commits what was typed, and Escape drops that.
 * @param {Record<string, string>} attributes
 * @param {(text: string) => void} commit
 */
export function field(attributes, commit) {
  const input = html("input", {
    type: "text",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    enterkeyhint: "done",
    ...attributes,
  });
  let value = "";
  let isHeld = false;
  let isTyped = false;
  /** @param {boolean} keep */
  const finish = (keep) => {
    const typed = input.value.trim();
    const commits = keep && isTyped;
    isHeld = isTyped = false;
    if (commits) commit(typed);
    else input.value = value;
  };
  // A number is replaced whole. The click that brings the focus would put a caret in it.
  let selectsAll = false;
  input.onpointerdown = () => {
    selectsAll = !isHeld && input.classList.contains("number");
    isHeld ||= document.activeElement === input;
  };
  input.onclick = () => selectsAll && input.select();
  input.onfocus = () => {
    isHeld = true;
    if (input.classList.contains("number") && !isTyped) input.select();
  };
  input.oninput = () => (isHeld = isTyped = true);
  input.onkeydown = ({ key, isComposing }) => {
    if (isComposing) return;
    if (key === "Enter" || key === "Escape") finish(key === "Enter");
    else isHeld = true;
  };
  // A field whose window has lost the focus is still the active one.
  input.onblur = () => isRebuilding || document.activeElement === input || finish(true);
  fields.set(input, {
    draft: () => ({ text: input.value, isHeld, isTyped }),
    resume(draft) {
      ({ isHeld, isTyped } = draft);
      if (isHeld) input.value = draft.text;
    },
  });
  return {
    input,
    /** @param {string} text */
    show(text) {
      value = text;
      if (!isHeld && input.value !== text) input.value = text;
    },
    /** Puts the newest value back, after a commit that went nowhere. */
    restore: () => isHeld || (input.value = value),
  };
}

/** Lets the focused field show new values again. False if it is being typed in, or is no field. */
export function releaseField() {
  const own = document.activeElement && fields.get(document.activeElement);
  const draft = own?.draft();
  if (draft && !draft.isTyped) own?.resume({ ...draft, isHeld: false });
  return draft?.isTyped === false;
}

/**
 * Runs what replaces elements. The focus, and what is half typed, go on in the element of the same id.
 * @param {() => void} rebuild
 */
export function keepingFocus(rebuild) {
  const old = document.activeElement;
  isRebuilding = true;
  try {
    rebuild();
    const next = old && document.getElementById(old.id);
    if (!old || !next || next === document.activeElement) return;
    next.focus({ preventScroll: true });
    const draft = fields.get(old)?.draft();
    if (draft && old instanceof HTMLInputElement && next instanceof HTMLInputElement) {
      fields.get(next)?.resume(draft);
      next.setSelectionRange(old.selectionStart, old.selectionEnd);
    }
  } finally {
    isRebuilding = false;
  }
}
