// Run, Lesson, Verify and Derive. They have a worker to themselves, so that editing goes on beside them.

import { element, find, onClick } from "./dom";
import { Engine } from "./engine";
import type { LessonFrame } from "./lesson";
import type { Jobs, Progress, Work } from "./protocol";
import { count, failureView, markingView, type Remedies, runView } from "./results";

/** A shorter job shows no progress, which would only flicker. */
const QUIET_MILLISECONDS = 150;

export class JobsPane {
  readonly #engine: Engine;
  readonly #result = find("result", HTMLElement);
  /** Counts the jobs, so that one that was replaced knows to show nothing. */
  #newest = 0;

  constructor(
    module: WebAssembly.Module,
    private readonly lesson: LessonFrame,
    private readonly work: () => Work,
    private readonly goToLine: (line: number) => void,
  ) {
    this.#engine = new Engine(module, (progress) => this.#showProgress(progress));
    onClick("run", () => this.#run());
    onClick("explain", () => this.#explain(work(), null));
    onClick("verify", () => this.#verify());
    onClick("derive", () => this.#derive());
    onClick("stop", () => this.#engine.stop());
    addEventListener("keydown", (event) => this.#onKey(event));
  }

  /** The result is of texts that have changed since. */
  fade(): void {
    this.#result.classList.toggle("stale", this.#result.hasChildNodes());
  }

  clear(): void {
    this.#newest++;
    this.#engine.stop();
    this.#show([]);
  }

  #onKey({ key, ctrlKey, metaKey, shiftKey, target, defaultPrevented }: KeyboardEvent): void {
    if (key === "Escape" && !defaultPrevented) this.#engine.stop();
    const isInField = target instanceof HTMLInputElement && target.closest(".field") !== null;
    if (key === "Enter" && (ctrlKey || metaKey || isInField)) void (shiftKey ? this.#verify() : this.#run());
  }

  async #run(): Promise<void> {
    const run = await this.#perform("run", this.work(), "Running…");
    if (run !== null) this.#show(runView(run));
  }

  async #verify(): Promise<void> {
    const work = this.work();
    const remedies: Remedies = {
      goToLine: this.goToLine,
      stepThrough: (given, step) => void this.#explain({ ...work, arguments: given }, step),
    };
    const marking = await this.#perform("verify", work, "Comparing with direct evaluation…");
    if (marking !== null) this.#show(markingView(marking, work.mode === "exercise" ? remedies : null));
  }

  async #derive(): Promise<void> {
    const derived = await this.#perform("derive", this.work(), "Deriving…");
    if (derived !== null) this.#show([element("pre", "", derived)]);
  }

  async #explain(work: Work, step: number | null): Promise<void> {
    const page = await this.#perform("lesson", work, "Recording the run…");
    if (page !== null) this.lesson.show(page, step);
  }

  /** Null if the job failed, which is then shown, or if another took its place. */
  async #perform<Job extends "run" | "verify" | "lesson" | "derive">(job: Job, work: Work, activity: string): Promise<Jobs[Job][1] | null> {
    const own = ++this.#newest;
    const busy = find("busy", HTMLElement);
    this.#engine.stop();
    if (job !== "lesson") this.#show([]);
    this.#result.ariaBusy = "true";
    find("progress", HTMLElement).removeAttribute("value");
    find("progress-text", HTMLElement).textContent = activity;
    const timer = setTimeout(() => (busy.hidden = false), QUIET_MILLISECONDS);
    const reply = await this.#engine.ask(job, { work });
    clearTimeout(timer);
    if (own !== this.#newest) return null;
    this.#settle();
    if ("answer" in reply) return reply.answer;
    this.#show(failureView(reply.failure));
    return null;
  }

  #settle(): void {
    if (document.activeElement === find("stop", HTMLElement)) find("run", HTMLElement).focus();
    find("busy", HTMLElement).hidden = true;
    this.#result.ariaBusy = null;
  }

  #show(parts: Node[]): void {
    this.#settle();
    this.#result.classList.remove("stale");
    this.#result.replaceChildren(...parts);
  }

  #showProgress(progress: Progress): void {
    if ("share" in progress) find("progress", HTMLProgressElement).value = progress.share;
    else find("progress-text", HTMLElement).textContent = `Running… ${count(progress.steps, "step")}`;
  }
}
