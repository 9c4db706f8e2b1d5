// Shows a lesson, which is the very page that `prstv explain` writes, in a frame of its own.

import { find, onClick } from "./dom";
import { save } from "./files";

export class LessonFrame {
  #open: { page: string; frame: HTMLIFrameElement } | null = null;

  constructor() {
    onClick("lesson-close", () => {
      this.close();
      find("explain", HTMLElement).focus();
    });
    onClick("lesson-save", () => this.#open && save({ name: "lesson.html", text: this.#open.page }));
  }

  /** With no step, it opens at the start of the proof. */
  show(page: string, step: number | null): void {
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

  close(): void {
    if (this.#open === null) return;
    URL.revokeObjectURL(this.#open.frame.src);
    this.#open.frame.remove();
    this.#open = null;
    this.#switchPanes();
  }

  #switchPanes(): void {
    find("lesson", HTMLElement).hidden = this.#open === null;
    find("desk", HTMLElement).hidden = this.#open !== null;
  }
}
