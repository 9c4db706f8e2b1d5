// The translation, whose lines light up together with their equation.

import { EditorState } from "@codemirror/state";
import { find } from "./dom";
import type { Link, Listing, Reply } from "./protocol";
import { CodeView } from "./view";

export class ListingPane {
  readonly #code = new CodeView("listing", "The translation", EditorState.readOnly.of(true));
  /** Null while the text that is shown is not the translation of the definitions. */
  current: Listing | null = null;
  #lit: Link | undefined;

  constructor(private readonly definitions: CodeView) {
    definitions.onPoint = (line) => this.#light("equation", line);
    this.#code.onPoint = (line) => this.#light("code", line);
  }

  /** A failure leaves the last listing, faded, so that the page does not flash at each key. */
  show(reply: Reply<Listing>): void {
    this.forgetLinks();
    const notice = find("listing-notice", HTMLElement);
    find("listing", HTMLElement).classList.toggle("stale", "failure" in reply);
    if ("failure" in reply) {
      notice.textContent = reply.failure;
      return;
    }
    const { text, colours, notices, style } = reply.answer;
    notice.textContent = notices;
    this.#code.replace(text);
    this.#code.colour(colours);
    this.current = reply.answer;
    const choices = find("style", HTMLSelectElement);
    if (choices.options[0]) choices.options[0].text = choices.value === "" ? `default: ${style}` : "default style";
  }

  clear(): void {
    this.forgetLinks();
    this.#code.load("");
  }

  forgetLinks(): void {
    this.current = null;
    this.#lit = undefined;
    this.definitions.light([]);
    this.#code.light([]);
  }

  #light(side: keyof Link, line: number): void {
    const link = this.current?.links.find((candidate) => candidate[side].includes(line));
    if (link === this.#lit) return;
    this.#lit = link;
    this.definitions.light(link?.equation ?? []);
    this.#code.light(link?.code ?? []);
    if (link === undefined) return;
    if (side === "equation") this.#code.reveal(link.code[0] ?? 1);
    else this.definitions.reveal(link.equation[0] ?? 1);
  }
}
