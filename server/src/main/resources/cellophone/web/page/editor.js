import { isolateHistory, redo, undo } from "/.page/lib/commands.js";
import { setDiagnostics } from "/.page/lib/lint.js";
import { Transaction } from "/.page/lib/state.js";
import { EditorView } from "/.page/lib/view.js";
import { choice, choose } from "./choices.js";
import { html, setText } from "./dom.js";
import { addModule } from "./editor-add.js";
import { complete, explain } from "./editor-help.js";
import { differences, merge } from "./editor-merge.js";
import {
  check,
  fetchPlaying,
  fetchReference,
  fetchVersion,
  Refusal,
  write,
} from "./editor-server.js";
import { createView } from "./editor-view.js";

/**
 * @typedef {import("./editor-server.js").Mistake} Mistake
 * @typedef {import("./editor-server.js").Reference} Reference
 * @typedef {import("./editor-server.js").Version} Version
 */

const CHECK_MILLIS = 350;
const POLL_MILLIS = 1000;
const DRAFT = "editor/draft";

/** @type {Promise<Editor | undefined> | undefined} */
let opened;

/**
 * Fills the panel, the first time that it is shown.
 * @param {HTMLElement} panel
 * @param {() => void} close
 */
export async function open(panel, close) {
  opened ??= Promise.all([fetchReference(), fetchVersion()]).then(
    ([reference, version]) => new Editor(panel, close, reference, version),
    (refusal) => {
      opened = undefined;
      panel.replaceChildren(html("p", { role: "alert" }, refusal.message), button("close", close));
      return undefined;
    },
  );
  await opened;
}

/**
 * @param {string} label
 * @param {() => unknown} action
 */
function button(label, action) {
  const element = html("button", { id: "editor-" + label.replaceAll(" ", "-") }, label);
  element.onclick = action;
  return element;
}

/** The patch's text beside the panels. It follows the file for as long as that loses nothing typed. */
class Editor {
  #apply = button("apply", () => this.#inTurn(() => this.#write()));
  #discard = button("discard", () => {
    const version = this.#newer ?? this.#base;
    this.#replace(version.text);
    this.#setBase(version);
  });
  #state = html("p", { id: "editor-state", role: "status" });
  #conflict = html(
    "p",
    { id: "editor-conflict", role: "alert", hidden: "" },
    "The file has changed in lines that you have changed too. ",
    html(
      "span",
      {},
      button("take those", () => this.#resolve(false)),
      button("keep mine", () => this.#resolve(true)),
    ),
  );
  #notPlaying = html(
    "p",
    { id: "editor-not-playing", role: "status", hidden: "" },
    "The file is not the text that is playing. ",
    button("fetch that text", () =>
      this.#inTurn(async () => this.#replace((await fetchPlaying()).text)),
    ),
  );
  #mistakes = html("div", { id: "editor-mistakes" });
  #help = html("p", { id: "editor-help" });
  #reference;
  #view;

  /** The version of the file that the text was made from. */
  #base;
  /** @type {Version | undefined} A later one that could not be merged. */
  #newer;
  /** Why the last apply failed, until the text changes; and why the file cannot be read. */
  #refusal = "";
  #outage = "";
  /** How many polls in a row have found another text playing. A reload takes a moment. */
  #pollsApart = 0;
  #checkTimer = 0;
  #helpTimer = 0;
  /** Requests go one by one, so that an old answer never follows a newer. */
  #queue = Promise.resolve();

  /**
   * @param {HTMLElement} panel
   * @param {() => void} close
   * @param {Reference} reference
   * @param {Version} version
   */
  constructor(panel, close, reference, version) {
    /** @type {{base: Version, text: string} | null} */
    const stored = JSON.parse(choice(DRAFT) || "null");
    this.#reference = reference;
    this.#base = stored?.base ?? version;
    const host = html("div", { id: "editor-text" });
    panel.replaceChildren(
      html(
        "div",
        { role: "toolbar" },
        this.#apply,
        button("add", () => addModule(panel, reference, this.#view)),
        button("undo", () => undo(this.#view)),
        button("redo", () => redo(this.#view)),
        this.#discard,
        button("close", close),
      ),
      this.#state,
      this.#conflict,
      this.#notPlaying,
      host,
      this.#mistakes,
      this.#help,
    );
    this.#view = createView(
      host,
      stored?.text ?? version.text,
      (context) => complete(reference, context),
      [EditorView.updateListener.of((update) => this.#updated(update))],
    );
    panel.addEventListener("keydown", (event) => this.#pressed(event), { capture: true });
    addEventListener("beforeunload", (event) => this.#isEdited() && event.preventDefault());
    this.#follow(version);
    this.#inTurn(() => this.#check());
    this.#poll(panel);
  }

  get #text() {
    return this.#view.state.doc.toString();
  }

  #isEdited() {
    return this.#text !== this.#base.text;
  }

  /** @param {KeyboardEvent} event */
  #pressed(event) {
    if ((event.ctrlKey || event.metaKey) && ["s", "Enter"].includes(event.key)) {
      event.preventDefault();
      event.stopPropagation();
      this.#apply.click();
    }
  }

  /** @param {import("/.page/lib/view.js").ViewUpdate} update */
  #updated({ docChanged, selectionSet }) {
    if (docChanged) {
      this.#refusal = "";
      this.#show();
      clearTimeout(this.#checkTimer);
      this.#checkTimer = setTimeout(() => this.#inTurn(() => this.#check()), CHECK_MILLIS);
    }
    if (docChanged || selectionSet) {
      clearTimeout(this.#helpTimer);
      this.#helpTimer = setTimeout(() => {
        const { head } = this.#view.state.selection.main;
        this.#help.textContent = explain(this.#reference, this.#text, head);
      }, CHECK_MILLIS / 2);
    }
  }

  #show() {
    const isEdited = this.#isEdited();
    choose(DRAFT, isEdited ? JSON.stringify({ base: this.#base, text: this.#text }) : "");
    this.#apply.disabled = !isEdited || this.#newer !== undefined;
    this.#discard.disabled = !isEdited;
    this.#conflict.hidden = this.#newer === undefined;
    this.#notPlaying.hidden = this.#pollsApart < 2 || isEdited;
    const trouble = this.#outage || this.#refusal;
    const state = trouble || (isEdited ? "Not applied yet." : "This is the file's text.");
    setText(this.#state, state);
    this.#state.className = trouble ? "error" : isEdited ? "edited" : "";
  }

  /** @param {() => Promise<unknown>} request */
  #inTurn(request) {
    return (this.#queue = this.#queue.then(async () => {
      try {
        await request();
        this.#outage = "";
      } catch (error) {
        this.#outage = error instanceof Error ? error.message : String(error);
      }
      this.#show();
    }));
  }

  /** @param {HTMLElement} panel */
  async #poll(panel) {
    if (!panel.hidden && !document.hidden)
      await this.#inTurn(async () => {
        const version = await fetchVersion();
        this.#pollsApart = version.isPlaying ? 0 : this.#pollsApart + 1;
        this.#follow(version);
        if (this.#outage) await this.#check();
      });
    setTimeout(() => this.#poll(panel), POLL_MILLIS);
  }

  /**
   * Brings in what a save, another page or another editor has written.
   * @param {Version} version
   */
  #follow(version) {
    if (version.revision === this.#base.revision || version.text === this.#text)
      return this.#setBase(version);
    const { text, hasConflict } = merge(this.#base.text, this.#text, version.text);
    if (hasConflict) {
      this.#newer = version;
      return;
    }
    this.#view.dispatch({
      changes: differences(this.#text, text),
      annotations: Transaction.addToHistory.of(false),
    });
    this.#setBase(version);
  }

  /**
   * Settles the lines that both have changed. The other changes of both stay.
   * @param {boolean} forMine
   */
  #resolve(forMine) {
    const newer = this.#newer ?? this.#base;
    const [first, second] = forMine ? [this.#text, newer.text] : [newer.text, this.#text];
    this.#replace(merge(this.#base.text, first, second).text);
    this.#setBase(newer);
  }

  /** @param {Version} version */
  #setBase(version) {
    this.#base = version;
    this.#newer = undefined;
    this.#show();
  }

  /**
   * Replaces what has been typed. Undo brings it back.
   * @param {string} text
   */
  #replace(text) {
    this.#view.dispatch({
      changes: differences(this.#text, text),
      annotations: isolateHistory.of("full"),
    });
  }

  /** @returns {Promise<void>} */
  async #write(attempts = 3) {
    try {
      this.#follow(await fetchVersion());
      if (!this.#newer) this.#setBase(await write(this.#text, this.#base.revision));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // Another page has written between our reading and our writing.
      if (error.status === 412 && attempts > 1) return this.#write(attempts - 1);
      this.#refusal = error.message;
    }
    await this.#check();
  }

  async #check() {
    const { doc } = this.#view.state;
    const { mistakes, warnings, outline } = await check(doc.toString());
    if (doc !== this.#view.state.doc) return;
    this.#reference.outline = outline ?? this.#reference.outline;
    const marks = [
      ...mistakes.map((mistake) => mark(doc, mistake, "error")),
      ...warnings.map((warning) => mark(doc, warning, "warning")),
    ];
    this.#view.dispatch(
      setDiagnostics(
        this.#view.state,
        marks.filter(({ line }) => line > 0),
      ),
    );
    this.#mistakes.replaceChildren(
      ...marks.map(({ line, from, severity, message }) => {
        const item = html(
          "button",
          { class: severity },
          line > 0 ? `${line}: ${message}` : message,
        );
        item.onclick = () => {
          const anchor = Math.min(from, this.#view.state.doc.length);
          this.#view.dispatch({ selection: { anchor }, scrollIntoView: true });
          this.#view.focus();
        };
        return item;
      }),
    );
  }
}

/**
 * Underlines the word at which the server points.
 * @param {import("/.page/lib/state.js").Text} doc
 * @param {Mistake} mistake
 * @param {"error" | "warning"} severity
 */
function mark(doc, { line, column, why }, severity) {
  const { from: start, text } = doc.line(Math.max(1, Math.min(line, doc.lines)));
  const offset = [...text].slice(0, Math.max(0, column - 1)).join("").length;
  const word = text.slice(offset).match(/^([^\s,:{}[\]"']+|.?)/u)?.[0] ?? "";
  return { line, from: start + offset, to: start + offset + word.length, severity, message: why };
}
