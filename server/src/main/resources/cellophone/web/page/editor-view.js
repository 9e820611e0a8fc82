import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
} from "/.page/lib/autocomplete.js";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "/.page/lib/commands.js";
import { tags } from "/.page/lib/highlight.js";
import { yaml } from "/.page/lib/lang-yaml.js";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "/.page/lib/language.js";
import { lintGutter, lintKeymap } from "/.page/lib/lint.js";
import { searchKeymap } from "/.page/lib/search.js";
import {
  Decoration,
  EditorView,
  highlightActiveLine,
  keymap,
  lineNumbers,
} from "/.page/lib/view.js";

const theme = EditorView.theme(
  {
    "&": { height: "100%", background: "var(--inset)" },
    ".cm-scroller": { fontFamily: "ui-monospace, monospace", lineHeight: "1.5" },
    ".cm-content": { caretColor: "var(--accent)" },
    ".cm-gutters": { background: "var(--inset)", color: "#77758a", border: "none" },
    ".cm-activeLine": { background: "#ffffff0c" },
    ".cm-tooltip": { background: "#262632", border: "1px solid var(--border)" },
    ".cm-tooltip-autocomplete > ul > li": { padding: "3px 8px !important" },
    ".cm-completionInfo": { fontFamily: "system-ui, sans-serif" },
  },
  { dark: true },
);

const colours = HighlightStyle.define([
  { tag: tags.definition(tags.propertyName), color: "var(--accent)" },
  { tag: [tags.string, tags.labelName], color: "var(--secondary)" },
  { tag: [tags.comment, tags.punctuation, tags.separator], color: "var(--text-muted)" },
]);

const MAX_HANG = 12;
const HANGS = Array.from({ length: MAX_HANG + 1 }, (_, depth) =>
  Decoration.line({
    attributes: { style: `padding-left: calc(6px + ${depth}ch); text-indent: -${depth}ch` },
  }),
);

/** The rest of a wrapped line stands further in than its start, or it would pass for a key. */
const hangingIndent = EditorView.decorations.compute(["doc"], ({ doc }) => {
  const lines = [];
  let from = 0;
  for (const text of doc.iterLines()) {
    const depth = Math.min(MAX_HANG, text.search(/[^ ]|$/) + 2);
    lines.push(HANGS[depth].range(from));
    from += text.length + 1;
  }
  return Decoration.set(lines);
});

/**
 * CodeMirror for a patch. It lies in a shadow root, since the page's policy lets its styles in only
 * there.
 * @param {HTMLElement} host
 * @param {string} doc
 * @param {import("/.page/lib/autocomplete.js").CompletionSource} complete
 * @param {import("/.page/lib/state.js").Extension[]} more
 */
export function createView(host, doc, complete, more) {
  const root = host.attachShadow({ mode: "open" });
  return new EditorView({
    doc,
    root,
    parent: root,
    extensions: [
      ...more,
      theme,
      yaml(),
      syntaxHighlighting(colours),
      lineNumbers(),
      lintGutter(),
      highlightActiveLine(),
      history(),
      bracketMatching(),
      closeBrackets(),
      autocompletion({
        override: [complete],
        icons: false,
        activateOnCompletion: (chosen) => chosen.type === "key",
      }),
      EditorView.lineWrapping,
      hangingIndent,
      EditorView.contentAttributes.of({ "aria-label": "The patch's text" }),
      keymap.of([
        { key: "Tab", run: acceptCompletion },
        indentWithTab,
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
      ]),
    ],
  });
}
