// Holds the user's work, and keeps every pane and the address in step with it.

import { Address, BLANK } from "./address";
import { announce } from "./dom";
import { Editor } from "./editor";
import { Engine, STOPPED } from "./engine";
import { FIRST_EXAMPLE } from "./examples";
import { Fields } from "./fields";
import { JobsPane } from "./jobs";
import { LessonFrame } from "./lesson";
import { ListingPane } from "./listing";
import type { Pane, Work } from "./protocol";
import { addSignButtons, signsFromBackslash } from "./signs";

/** An analysis that has taken this long is given up when the text changes. */
const PATIENCE_MILLISECONDS = 1500;

export class Desk {
  /** Replaced at each change, and never altered. */
  work: Work = BLANK;
  readonly engine: Engine;
  readonly listing: ListingPane;
  readonly #editors: Record<Pane, Editor>;
  readonly #jobs: JobsPane;
  readonly #fields = new Fields((change) => this.#change(change));
  readonly #address = new Address(() => announce("This work is too long to survive a reload. Save it to a file."));
  readonly #lesson = new LessonFrame(() => this.#address.enterLesson(this.work));
  /** The last sample call of the chosen function; null if there has been none for this work. */
  #sample: string | null = null;
  /** When the analysis that is under way began; null if there is none. */
  #busySince: number | null = null;
  #isOutOfDate = false;

  constructor(module: WebAssembly.Module) {
    this.engine = new Engine(module);
    const page = {
      engine: this.engine,
      work: () => this.work,
      onEdit: (pane: Pane, text: string) => this.#change({ [pane]: { ...this.work[pane], text } }),
    };
    this.#editors = {
      definitions: new Editor("definitions", page),
      program: new Editor("program", page, signsFromBackslash),
    };
    addSignButtons(this.#editors.program.code.view);
    this.listing = new ListingPane(this.#editors.definitions.code);
    this.#jobs = new JobsPane(module, this.#lesson, page.work, (line) => this.#editors.program.code.goToLine(line));
    addEventListener("popstate", () => this.#followAddress());
    this.#followAddress();
  }

  /** Replaces the work. The browser's Back returns to the old one. */
  open(work: Work): void {
    this.#address.leave(this.work, this.#lesson.isOpen);
    this.#load(work);
    this.#address.keep(this.work);
  }

  /** Leaves only the declarations that the chosen function needs. The browser's Back returns to the old program. */
  async restartProgram(): Promise<void> {
    const { work } = this;
    const reply = await this.engine.ask("starter", { work });
    if ("failure" in reply) return announce(reply.failure);
    if (work.program !== this.work.program) return;
    const isLoss = ![reply.answer, ""].includes(work.program.text);
    if (isLoss) this.#address.leave(this.work);
    this.#editors.program.code.replace(reply.answer);
    this.#change({ starter: reply.answer });
    if (isLoss) announce("Only the declarations are left. The browser's Back restores your program.");
  }

  #followAddress(): void {
    this.#lesson.close();
    if (this.#address.isSameWork) return this.#address.keep(this.work);
    const found = this.#address.read();
    this.#load(typeof found === "string" ? FIRST_EXAMPLE : found);
    if (found === "damaged") announce("This link is damaged or cut short, so the first example is shown. Ask for the whole link.");
  }

  #load(work: Work): void {
    // An editor has its own kind of line end.
    const loaded = (pane: Pane) => {
      const editor = this.#editors[pane];
      editor.code.load(work[pane].text);
      editor.show({ problems: [], colours: [], choices: null });
      return { ...work[pane], text: editor.code.text };
    };
    this.work = { ...work, definitions: loaded("definitions"), program: loaded("program") };
    announce("");
    this.#sample = null;
    this.#lesson.close();
    this.#fields.load(this.work);
    this.listing.clear();
    this.#jobs.clear();
    this.#prepareMode();
  }

  #change(change: Partial<Work>): void {
    this.work = { ...this.work, ...change };
    announce("");
    this.#address.keep(this.work);
    if ("task" in change) return;
    if ("mode" in change) {
      this.#lesson.dismiss();
      this.#jobs.clear();
      this.#prepareMode();
      return;
    }
    this.#jobs.fade();
    if (!("term" in change || "arguments" in change)) void this.#refresh();
  }

  #prepareMode(): void {
    const { mode, program } = this.work;
    this.#fields.showMode(this.work);
    if (mode === "exercise" && program.text === "") this.work = { ...this.work, starter: "" };
    void this.#refresh();
  }

  /** Analyses the newest work. Changes that come meanwhile share the next analysis. */
  async #refresh(): Promise<void> {
    this.#isOutOfDate = true;
    if (this.#busySince !== null) {
      if (performance.now() - this.#busySince > PATIENCE_MILLISECONDS) this.engine.stop();
      return;
    }
    document.body.ariaBusy = "true";
    while (this.#isOutOfDate) {
      this.#isOutOfDate = false;
      this.#busySince = performance.now();
      await this.#analyse("definitions");
      if (this.work.mode === "exercise") {
        await this.#renewStarter();
        await this.#analyse("program");
      } else {
        await this.#renewTerm();
        await this.#translate();
      }
    }
    this.#busySince = null;
    document.body.ariaBusy = null;
  }

  async #analyse(pane: Pane): Promise<void> {
    const { work } = this;
    const reply = await this.engine.ask("analyse", { work, pane });
    if (reply === STOPPED || work[pane] !== this.work[pane]) return;
    if ("failure" in reply) return this.#editors[pane].showFailure(reply.failure);
    this.#editors[pane].show(reply.answer);
    const { choices } = reply.answer;
    if (choices === null) return;
    if (pane === "definitions") this.#fields.offerFunctions(choices, this.work);
    else this.#fields.offerInputs(choices, this.work);
  }

  /** An untouched program follows the chosen function. */
  async #renewStarter(): Promise<void> {
    const { program, starter } = this.work;
    if (this.#isOutOfDate || program.text !== starter) return;
    const reply = await this.engine.ask("starter", { work: this.work });
    if (this.#isOutOfDate || "failure" in reply || reply.answer === starter) return;
    this.#editors.program.code.load(reply.answer);
    this.work = { ...this.work, program: { ...program, text: reply.answer }, starter: reply.answer };
    this.#address.keep(this.work);
  }

  /** So does a term that the user did not type. */
  async #renewTerm(): Promise<void> {
    if (this.#isOutOfDate) return;
    const reply = await this.engine.ask("sample", { work: this.work });
    if (this.#isOutOfDate || "failure" in reply || reply.answer === this.#sample) return;
    const callee = (call: string) => call.split("(")[0];
    // An example comes with a better call than the sample.
    const isGiven = this.#sample === null && callee(this.work.term) === callee(reply.answer);
    this.#sample = reply.answer;
    if (!this.work.isTermTyped && !isGiven) {
      this.work = { ...this.work, term: reply.answer };
      this.#address.keep(this.work);
    }
    this.#fields.showTerm(this.work, reply.answer);
  }

  async #translate(): Promise<void> {
    if (this.#isOutOfDate) return;
    const reply = await this.engine.ask("translate", { work: this.work });
    if (!this.#isOutOfDate) this.listing.show(reply);
  }
}
