// The fields and menus that hold the small parts of the work.

import { element, find, onClick } from "./dom";
import type { Work } from "./protocol";

export class Fields {
  readonly #task = find("task", HTMLTextAreaElement);
  readonly #term = find("term", HTMLInputElement);
  readonly #function = find("function", HTMLSelectElement);
  readonly #style = find("style", HTMLSelectElement);
  readonly #inverses = find("inverses", HTMLInputElement);
  readonly #arguments = find("arguments", HTMLElement);
  /** The labels of the program's inputs that have fields now. */
  #inputs: string[] = [];

  constructor(onChange: (change: Partial<Work>) => void) {
    onClick("mode-translate", () => onChange({ mode: "translate" }));
    onClick("mode-exercise", () => onChange({ mode: "exercise" }));
    this.#task.addEventListener("input", () => onChange({ task: this.#task.value }));
    this.#term.addEventListener("input", () => onChange({ term: this.#term.value, isTermTyped: this.#term.value !== "" }));
    this.#function.addEventListener("change", () => onChange({ function: this.#function.value }));
    this.#style.addEventListener("change", () => onChange({ style: this.#style.value }));
    this.#inverses.addEventListener("change", () => onChange({ inverses: this.#inverses.checked }));
    this.#arguments.addEventListener("input", () => {
      onChange({ arguments: [...this.#arguments.querySelectorAll("input")].map((field) => field.value) });
    });
  }

  load(work: Work): void {
    this.showMode(work);
    this.#task.value = work.task;
    this.showTerm(work, "");
    this.#style.value = work.style;
    this.#inverses.checked = work.inverses;
    this.offerFunctions([], work);
    this.offerInputs([], work);
  }

  showTerm({ term }: Work, sample: string): void {
    if (this.#term.value !== term) this.#term.value = term;
    this.#term.placeholder = sample === "" ? "function(argument, …)" : sample;
  }

  showMode({ mode }: Work): void {
    document.body.dataset.mode = mode;
    find("mode-translate", HTMLElement).ariaPressed = String(mode === "translate");
    find("mode-exercise", HTMLElement).ariaPressed = String(mode === "exercise");
  }

  /** As in the engine, the last function stands in for one that is gone. */
  offerFunctions(names: string[], work: Work): void {
    if ([...this.#function.options].map(({ value }) => value).join("\n") !== names.join("\n")) {
      this.#function.replaceChildren(...names.map((name) => new Option(name, name)));
    }
    this.#function.value = names.includes(work.function) ? work.function : (names.at(-1) ?? "");
  }

  offerInputs(labels: string[], work: Work): void {
    if (labels.join("\n") === this.#inputs.join("\n")) return;
    this.#inputs = labels;
    const fieldFor = (label: string, at: number) => {
      const field = document.createElement("input");
      field.value = work.arguments[at] ?? "";
      field.spellcheck = false;
      field.autocapitalize = "off";
      return element("label", "field", label, field);
    };
    this.#arguments.replaceChildren(...labels.map(fieldFor));
  }
}
