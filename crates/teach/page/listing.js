// The program and the equations: what is lit, what is folded, and which notation is shown.

import { find, html, reveal } from "./dom.js";

/** A longer listing is folded to its phases. */
const MOST_UNFOLDED_LINES = 80;
/** @type {Record<string, string>} */
const SIGNS = { "↓": "extends", "↑": "contracts", "⇓": "incepts", "⇑": "deletes" };

/**
 * @param {Element} piece
 * @param {string} text
 */
function setWithSigns(piece, text) {
  const parts = text.split(/([↓↑⇓⇑])/).map((part, at) => (at % 2 ? html("b", { class: `sign ${SIGNS[part]}` }, part) : part));
  piece.replaceChildren(...parts);
}

export class Listing {
  /** @type {Map<number, HTMLElement[]>} The pieces of each statement. */
  #pieces = new Map();
  /** @type {Map<HTMLElement, string>} The text, in the paper's notation, of those with another in ASCII. */
  #paper = new Map();
  #sections = [...document.querySelectorAll("details")];
  /** @type {HTMLDetailsElement[]} Those that are open because the step is in them. */
  #following = [];
  #isFolded = document.querySelectorAll(".line").length > MOST_UNFOLDED_LINES;

  /** @param {import("./replay.js").Replay} replay */
  constructor(replay) {
    this.replay = replay;
    for (const piece of document.querySelectorAll("[data-statement]")) {
      if (!(piece instanceof HTMLElement)) continue;
      const number = Number(piece.dataset.statement);
      piece.classList.toggle("reached", number in replay.recording.statements);
      this.#pieces.set(number, [...(this.#pieces.get(number) ?? []), piece]);
      if (piece.dataset.ascii) this.#paper.set(piece, piece.textContent);
    }
    this.#paper.forEach((text, piece) => setWithSigns(piece, text));
    find("#listing", HTMLElement).classList.toggle("folds", this.#isFolded);
    this.#sections.forEach((section) => (section.open = !this.#isFolded));
  }

  switchNotation() {
    const button = find("#ascii", HTMLElement);
    const isAscii = button.ariaPressed !== "true";
    button.ariaPressed = String(isAscii);
    for (const [piece, paper] of this.#paper) {
      const pieces = this.#pieces.get(Number(piece.dataset.statement)) ?? [];
      // A keyword is a piece of its own, and the same in both notations.
      const keyword = pieces[0].matches(".keyword") ? (this.#paper.get(pieces[0]) ?? "") : "";
      if (!isAscii || (keyword && piece === pieces[0])) setWithSigns(piece, paper);
      else if (piece !== pieces.at(-1)) piece.textContent = "";
      else piece.textContent = (piece.dataset.ascii ?? "").slice(keyword.length) + (paper.endsWith(";") ? ";" : "");
    }
  }

  switchFolding() {
    if (!find("#listing", HTMLElement).matches(".folds")) return;
    this.#isFolded = !this.#isFolded;
    find("#unfold", HTMLElement).textContent = this.#isFolded ? "Unfold" : "Fold";
    this.#sections.forEach((section) => (section.open = !this.#isFolded));
    this.#following = [];
    this.update();
  }

  /** Lights the statements of the step, and their equation. */
  update() {
    const { level, stretch, statement, proofStep, recording } = this.replay;
    document.querySelectorAll(".current").forEach((lit) => lit.classList.remove("current"));
    const line = level === "proof" ? proofStep.equation : statement?.equation;
    const equation = document.querySelector(`[data-equation="${line}"]`);
    equation?.classList.add("current");
    if (equation) reveal(equation);

    const run = stretch.flatMap(({ form }) => (form ? [form.statement] : []));
    // The loop's own bookkeeping before an equation is not what its step is about.
    const own = run.filter((number) => recording.statements[number].equation === line);
    const lit = [...new Set(own.length > 0 ? own : run)].flatMap((number) => this.#pieces.get(number) ?? []);
    lit.forEach((piece) => piece.classList.add("current"));
    const shown = lit.at(-1);
    if (this.#isFolded) {
      const section = shown?.closest("details");
      this.#following.filter((other) => other !== section).forEach((other) => (other.open = false));
      this.#following = section ? [section] : [];
      if (section) section.open = true;
    }
    if (shown) reveal(shown);
    else find("#listing .scroll", HTMLElement).scrollTop = 0;
  }
}
