// An editor for either language. All that it knows of the language comes from the engine.

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { type Extension, Prec, type Text } from "@codemirror/state";
import { activateHover, EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import { announce, button, element, find, onClick, sentence } from "./dom";
import type { Engine } from "./engine";
import type { Analysis, Fix, Pane, Problem, Work } from "./protocol";
import { CodeView } from "./view";

const NAME = /[\p{L}\p{N}_'.]*/u;

/** With no list of names open, it leaves Tab to move the focus. */
function acceptChosenOrFirst(view: EditorView): boolean {
  if (selectedCompletion(view.state) === null) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

export interface Surroundings {
  engine: Engine;
  work(): Work;
  onEdit(pane: Pane, text: string): void;
}

export class Editor {
  readonly code: CodeView;

  constructor(
    private readonly pane: Pane,
    private readonly page: Surroundings,
    extensions: Extension = [],
  ) {
    const describe = (view: EditorView) => (activateHover(view, view.state.selection.main.head, 1), true);
    this.code = new CodeView(pane, pane === "program" ? "Your program" : "Definitions", [
      extensions,
      history(),
      bracketMatching(),
      // Enter ends an equation far more often than it accepts a name, so no name starts out chosen.
      autocompletion({ override: [(context) => this.#complete(context)], selectOnOpen: false, interactionDelay: 0, icons: false }),
      hoverTooltip((_, offset) => this.#hover(offset), { hideOnChange: true }),
      Prec.high(
        keymap.of([
          { key: "Shift-Alt-f", run: () => (void this.#format(), true) },
          { key: "Tab", run: acceptChosenOrFirst },
          { key: "Mod-i", run: describe },
        ]),
      ),
      keymap.of([...historyKeymap, ...lintKeymap]),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) page.onEdit(pane, state.doc.toString());
      }),
    ]);
    onClick(`${pane}-format`, () => this.#format());
  }

  /** The analysis must be of the present text. */
  show({ problems, colours }: Analysis): void {
    const { view } = this.code;
    const { doc } = view.state;
    const underlines = problems.map(({ range: [from, to], severity, message, hints, fixes }) => ({
      from,
      to,
      severity,
      message: [message, ...hints].join("\n"),
      actions: fixes.map((fix) => ({ name: fix.title, apply: () => this.#apply(fix, doc) })),
    }));
    view.dispatch(setDiagnostics(view.state, underlines));
    this.code.colour(colours);
    const items = problems.map((problem) => this.#listItem(problem, doc));
    find(`${this.pane}-problems`, HTMLElement).replaceChildren(...items);
  }

  /** For a text that the engine could not analyse. */
  showFailure(failure: string): void {
    this.show({ problems: [], colours: [], choices: null });
    find(`${this.pane}-problems`, HTMLElement).append(element("li", "error", element("pre", "", failure)));
  }

  #listItem({ range: [from], severity, message, hints, fixes }: Problem, doc: Text): HTMLElement {
    const place = button(`line ${doc.lineAt(from).number}`, () => this.code.goTo(from));
    return element(
      "li",
      severity,
      element("p", "", place, ...sentence(message)),
      ...hints.map((hint) => element("p", "hint", ...sentence(hint))),
      ...fixes.map((fix) => button(fix.title, () => this.#apply(fix, doc))),
    );
  }

  /** A fix fits only the text that it was found in. */
  #apply({ range: [from, to], text }: Fix, doc: Text): void {
    if (!this.code.view.state.doc.eq(doc)) return;
    this.code.view.dispatch({ changes: { from, to, insert: text } });
    // The first result that is left open is selected, so that typing fills it in.
    const open = text.search(/(?<=(=|->) )_/);
    if (open < 0) this.code.goTo(from + text.length);
    else this.code.goTo(from + open, 1);
  }

  #request(): { work: Work; pane: Pane } {
    return { work: this.page.work(), pane: this.pane };
  }

  async #format(): Promise<void> {
    const before = this.code.text;
    const reply = await this.page.engine.ask("format", this.#request());
    if ("failure" in reply) announce(reply.failure);
    else if (this.code.text === before) this.code.replace(reply.answer);
  }

  async #hover(offset: number): Promise<Tooltip | null> {
    const reply = await this.page.engine.ask("hover", { ...this.#request(), offset });
    if ("failure" in reply || reply.answer === null) return null;
    const { range, signature, notes } = reply.answer;
    const paragraphs = notes.map((note) => element("p", "", ...sentence(note)));
    const dom = element("div", "description", element("code", "", signature), ...paragraphs);
    return { pos: range[0], end: range[1], create: () => ({ dom }) };
  }

  async #complete(context: CompletionContext): Promise<CompletionResult | null> {
    const begun = context.matchBefore(NAME) ?? { from: context.pos, text: "" };
    if (!context.explicit && !/^\p{L}./u.test(begun.text)) return null;
    const reply = await this.page.engine.ask("complete", { ...this.#request(), offset: context.pos });
    if ("failure" in reply) return null;
    const options = reply.answer
      .filter(({ label }) => label !== begun.text)
      .map(({ label, detail }) => ({ label, detail: detail === label ? "" : detail }));
    return { from: begun.from, options };
  }
}
