// Holds the user's work, and keeps every pane and the address in step with it.

import { Address, BLANK } from "./address";
import { announce } from "./dom";
import { Editor } from "./editor";
import { Engine, STOPPED } from "./engine";
import { FIRST_EXAMPLE } from "./examples";
import { Fields } from "./fields";
import { JobsPane } from "./jobs";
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
    this.#jobs = new JobsPane(module, page.work, (line) => this.#editors.program.code.goToLine(line));
    addEventListener("popstate", () => this.#followAddress());
    this.#followAddress();
  }

  /** Replaces the work. The browser's Back returns to the old one. */
  open(work: Work): void {
    this.#address.leave(this.work);
    this.#load(work);
    this.#address.keep(this.work);
  }

  /** Leaves only the declarations that the chosen function needs. It can be undone. */
  async restartProgram(): Promise<void> {
    const { work } = this;
    const reply = await this.engine.ask("starter", { work });
    if ("failure" in reply) announce(reply.failure);
    else if (work.program === this.work.program) this.#editors.program.code.replace(reply.answer);
  }

  #followAddress(): void {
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
      this.#jobs.clear();
      this.#prepareMode();
      return;
    }
    this.#jobs.fade();
    if (!("term" in change || "arguments" in change)) void this.#refresh();
  }

  #prepareMode(): void {
    const { mode, definitions, program } = this.work;
    this.#fields.showMode(this.work);
    if (mode === "exercise" && program.text === "" && definitions.text !== "") void this.restartProgram();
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
      if (this.work.mode === "exercise") await this.#analyse("program");
      else await this.#translate();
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

  async #translate(): Promise<void> {
    if (this.#isOutOfDate) return;
    const reply = await this.engine.ask("translate", { work: this.work });
    if (!this.#isOutOfDate) this.listing.show(reply);
  }
}
