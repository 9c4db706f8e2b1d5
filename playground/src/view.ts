// What the two editors and the listing share: colours, and lines that can be lit.

import { defaultKeymap } from "@codemirror/commands";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers, MatchDecorator, tooltips } from "@codemirror/view";
import { find } from "./dom";
import type { Colour } from "./protocol";

/** Decorations that move with the text until they are replaced. */
function decorationLayer() {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) => effects.find((effect) => effect.is(replace))?.value ?? old.map(changes),
    provide: (own) => EditorView.decorations.from(own),
  });
  return { replace, field };
}

const COLOURS = decorationLayer();
const LIGHTS = decorationLayer();
const LIT = Decoration.line({ class: "lit" });

/** Tells the style sheet each line's indentation, so that the rest of a wrapped line can hang below it. */
const INDENTS = new MatchDecorator({
  regexp: /^ +/g,
  decorate: (add, from, to) => add(from, from, Decoration.line({ attributes: { style: `--indent: ${to - from}ch` } })),
});

/** In small type a double arrow looks like a single one, so it stands on a badge, as in a lesson. */
const BADGES = new MatchDecorator({ regexp: /[⇓⇑]/g, decoration: Decoration.mark({ class: "badge" }) });

export class CodeView {
  readonly view: EditorView;
  /** Told the line under the pointer, or that of the cursor when it moves. */
  onPoint: (line: number) => void = () => undefined;
  readonly #extensions: Extension;

  constructor(id: string, label: string, extensions: Extension) {
    const lineAt = (offset: number) => this.view.state.doc.lineAt(offset).number;
    this.#extensions = [
      extensions,
      lineNumbers(),
      EditorView.lineWrapping,
      [INDENTS, BADGES].map((marks) => EditorView.decorations.of((view) => marks.createDeco(view))),
      COLOURS.field,
      LIGHTS.field,
      keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...searchKeymap]),
      tooltips({ parent: find("tooltips", HTMLElement) }),
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.domEventHandlers({
        mousemove: (event, view) => this.onPoint(lineAt(view.posAtCoords(event, false))),
      }),
      EditorView.updateListener.of(({ selectionSet, docChanged, state }) => {
        if (selectionSet && !docChanged) this.onPoint(lineAt(state.selection.main.head));
      }),
    ];
    this.view = new EditorView({ parent: find(id, HTMLElement), extensions: this.#extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts afresh, with nothing to undo. */
  load(text: string): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  /** Changes only what lies between the first and the last difference, so that the view stays put. */
  replace(text: string): void {
    const old = this.text;
    const shorter = Math.min(old.length, text.length);
    let [start, end] = [0, 0];
    while (start < shorter && old[start] === text[start]) start++;
    while (start + end < shorter && old.at(-1 - end) === text.at(-1 - end)) end++;
    this.view.dispatch({ changes: { from: start, to: old.length - end, insert: text.slice(start, text.length - end) } });
  }

  colour(colours: Colour[]): void {
    const marks = colours
      .filter(([[from, to]]) => from < to)
      .map(([[from, to], kind]) => Decoration.mark({ class: `colour-${kind}` }).range(from, to));
    this.view.dispatch({ effects: COLOURS.replace.of(Decoration.set(marks, true)) });
  }

  light(lines: number[]): void {
    const { doc } = this.view.state;
    const lit = lines.filter((line) => line <= doc.lines).map((line) => LIT.range(doc.line(line).from));
    this.view.dispatch({ effects: LIGHTS.replace.of(Decoration.set(lit, true)) });
  }

  /** Scrolls this view, but never the page, unless the line can be seen already. */
  reveal(line: number): void {
    const { scrollDOM, state } = this.view;
    const { top, bottom } = this.view.lineBlockAt(state.doc.line(Math.min(line, state.doc.lines)).from);
    if (top < scrollDOM.scrollTop || bottom > scrollDOM.scrollTop + scrollDOM.clientHeight) {
      scrollDOM.scrollTop = top - scrollDOM.clientHeight / 3;
    }
  }

  goTo(offset: number, selected = 0): void {
    const anchor = Math.min(offset, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor, head: anchor + selected }, scrollIntoView: true });
    this.view.focus();
  }

  goToLine(line: number): void {
    const { doc } = this.view.state;
    this.goTo(doc.line(Math.min(line, doc.lines)).from);
    this.light([line]);
  }
}
