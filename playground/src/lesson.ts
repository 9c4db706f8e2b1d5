// Shows a lesson, which is the very page that `prstv explain` writes, in a frame of its own.

import { find, onClick } from "./dom";
import { save } from "./files";

export class LessonFrame {
  #open: { page: string; frame: HTMLIFrameElement } | null = null;

  /** `onEnter` must add an entry to the browser's history, which `dismiss` goes back from. */
  constructor(private readonly onEnter: () => void) {
    onClick("lesson-close", () => this.dismiss());
    addEventListener("keydown", ({ key }) => {
      if (key === "Escape" && document.querySelector("dialog[open]") === null) this.dismiss();
    });
    addEventListener("message", ({ source, data }) => {
      if (data === "escape" && source === this.#open?.frame.contentWindow) this.dismiss();
    });
    onClick("lesson-save", () => this.#open && save({ name: "lesson.html", text: this.#open.page }));
  }

  get isOpen(): boolean {
    return this.#open !== null;
  }

  /** With no step, it opens at the start of the proof. */
  show(page: string, step: number | null): void {
    if (!this.isOpen) this.onEnter();
    this.close();
    const frame = document.createElement("iframe");
    frame.title = "Lesson";
    frame.sandbox.add("allow-scripts", "allow-downloads");
    frame.src = URL.createObjectURL(new Blob([page], { type: "text/html" })) + (step === null ? "" : `#step=${step}`);
    frame.addEventListener("load", () => frame.focus());
    this.#open = { page, frame };
    this.#switchPanes();
    find("lesson", HTMLElement).append(frame);
  }

  dismiss(): void {
    if (!this.isOpen) return;
    this.close();
    history.back();
  }

  /** Leaves the history as it is. */
  close(): void {
    if (this.#open === null) return;
    const hasFocus = find("lesson", HTMLElement).contains(document.activeElement);
    URL.revokeObjectURL(this.#open.frame.src);
    this.#open.frame.remove();
    this.#open = null;
    this.#switchPanes();
    if (hasFocus) find("explain", HTMLElement).focus();
  }

  #switchPanes(): void {
    find("lesson", HTMLElement).hidden = this.#open === null;
    find("desk", HTMLElement).hidden = this.#open !== null;
  }
}
