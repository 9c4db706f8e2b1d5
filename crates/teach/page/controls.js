// Buttons, keys, the scrubber and the address: all the ways to choose a step.

import { find, reveal } from "./dom.js";
import { saveDrawing } from "./shapes.js";

/** Browsers refuse to change the address many times a second. */
const ADDRESS_DELAY = 120;

export class Controls {
  #scrubber = find("#scrubber", HTMLInputElement);
  #number = find("#step", HTMLInputElement);
  #speed = find("#speed", HTMLSelectElement);
  /** The animation frame that is awaited while playing; 0 when paused. */
  #frame = 0;
  #addressTimer = 0;
  /** @type {Element | null} The line that the arrow keys have chosen. */
  #chosen = null;

  /**
   * @param {import("./replay.js").Replay} replay
   * @param {import("./picture.js").Picture} picture
   * @param {import("./listing.js").Listing} listing
   * @param {() => void} redraw
   */
  constructor(replay, picture, listing, redraw) {
    this.replay = replay;
    this.picture = picture;
    this.listing = listing;
    this.redraw = redraw;
    this.#scrubber.max = String(replay.last);
    this.#listenToCommands();
    this.#listenToPointer();
    this.#scrubber.addEventListener("input", () => this.go(this.#scrubber.valueAsNumber));
    this.#number.addEventListener("change", () => this.go(replay.stepAt(this.#number.valueAsNumber)));
    find("#whole", HTMLInputElement).addEventListener("change", redraw);
    window.addEventListener("hashchange", () => this.followAddress());
  }

  followAddress() {
    const { replay } = this;
    const address = new URLSearchParams(location.hash.slice(1));
    const position = address.get("step") ?? address.get("proof");
    replay.level = address.has("step") ? "statement" : "proof";
    this.go(position === "end" ? replay.last : replay.stepAt(Number(position)));
  }

  /** @param {number} stride */
  #move(stride) {
    this.go(this.replay.stepAt(this.replay.position + stride));
  }

  /** Opens the proof step at its first statement, or closes the one that is open. */
  #switchLevel() {
    const { replay } = this;
    const opens = replay.level === "proof";
    replay.level = opens ? "statement" : "proof";
    this.go(opens ? replay.proofStart : replay.step);
  }

  /** @param {number} step */
  #goToStatement(step) {
    this.replay.level = "statement";
    this.go(step);
  }

  /** @param {number} step */
  go(step) {
    this.#setPlaying(false);
    this.#show(step);
  }

  /** @param {number} step */
  #show(step) {
    const { replay } = this;
    replay.seek(step);
    this.#choose(null);
    const isProof = replay.level === "proof";
    document.body.dataset.level = replay.level;
    this.#scrubber.value = String(replay.step);
    this.#number.max = find("#steps", HTMLElement).textContent = String(replay.lastPosition);
    this.#number.value = String(replay.position);
    find("#unit", HTMLElement).textContent = isProof ? "proof step" : "step";
    find("#level", HTMLElement).textContent = isProof ? "Open into statements" : "Close to the proof";
    for (const id of ["first", "back"]) find(`#${id}`, HTMLButtonElement).disabled = replay.step === 0;
    for (const id of ["forward", "over", "last"]) {
      find(`#${id}`, HTMLButtonElement).disabled = replay.step === replay.last;
    }
    this.redraw();
    window.clearTimeout(this.#addressTimer);
    const keepStep = () => history.replaceState(null, "", `#${isProof ? "proof" : "step"}=${replay.position}`);
    this.#addressTimer = window.setTimeout(keepStep, ADDRESS_DELAY);
  }

  /** @param {boolean} plays */
  #setPlaying(plays) {
    const { replay } = this;
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    find("#play", HTMLElement).textContent = plays ? "Pause" : "Play";
    // A screen reader cannot keep up with playing.
    find("#sentence", HTMLElement).ariaLive = plays ? "off" : "polite";
    if (!plays) return;
    if (replay.step === replay.last) this.#show(0);
    let [before, owed] = [performance.now(), 1];
    const advance = () => {
      const now = performance.now();
      // Time spent in a hidden tab does not count.
      owed += (Math.min(now - before, 250) / 1000) * Number(this.#speed.value);
      before = now;
      if (owed >= 1) this.#show(replay.stepAt(replay.position + Math.floor(owed)));
      owed %= 1;
      if (replay.step === replay.last) this.#setPlaying(false);
      else this.#frame = requestAnimationFrame(advance);
    };
    this.#frame = requestAnimationFrame(advance);
  }

  /** @param {1 | -1} direction */
  #goToPhase(direction) {
    const { step, last, recording } = this.replay;
    const starts = [0, ...recording.outline.map(({ first }) => first), last];
    const first = this.replay.level === "proof" ? this.replay.proofStart : step;
    const goal = direction > 0 ? starts.find((s) => s > step) : starts.findLast((s) => s < first);
    this.go(goal ?? step);
  }

  /** @param {1 | -1} direction */
  #changeSpeed(direction) {
    const wanted = this.#speed.selectedIndex + direction;
    this.#speed.selectedIndex = Math.max(0, Math.min(this.#speed.length - 1, wanted));
  }

  /** @param {Element | null} line */
  #choose(line) {
    this.#chosen?.classList.remove("chosen");
    this.#chosen = line;
    line?.classList.add("chosen");
    line?.closest("details")?.setAttribute("open", "");
    if (line) reveal(line);
  }

  /** @param {1 | -1} direction */
  #moveChoice(direction) {
    const lines = [...document.querySelectorAll(".line:has(.reached)")];
    const from = this.#chosen ?? document.querySelector(".line:has(.current)");
    this.#choose(lines[from ? lines.indexOf(from) + direction : 0] ?? from);
  }

  /**
   * Runs to a statement, to the first one of a line, or to the code of an equation.
   * @param {Element | null} target
   */
  #runTo(target) {
    const piece = target?.closest(".reached") ?? target?.closest(".line")?.querySelector(".reached");
    const equation = target?.closest("[data-equation]")?.getAttribute("data-equation");
    const { statements } = this.replay.recording;
    if (piece) {
      const wanted = Number(piece.getAttribute("data-statement"));
      this.#goToStatement(this.replay.nextStepAt((number) => number === wanted));
    } else if (equation) {
      const { level, proofNumber, recording } = this.replay;
      const inTurn = [...recording.proof.steps.slice(proofNumber + 1), ...recording.proof.steps];
      const applied = level === "proof" && inTurn.find((step) => step.equation === Number(equation));
      if (applied) this.go(applied.last);
      else this.#goToStatement(this.replay.nextStepAt((number) => statements[number].equation === Number(equation)));
    }
  }

  /** @param {number | null} factor `null` fits the view again. */
  #zoom(factor) {
    if (factor === null) this.picture.camera.isManual = false;
    else this.picture.camera.zoom(factor);
    this.redraw();
  }

  #switchTheme() {
    const { dataset } = document.documentElement;
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    dataset.theme = (dataset.theme ?? system) === "dark" ? "light" : "dark";
  }

  #listenToCommands() {
    const { replay } = this;
    const dialog = find("#keys", HTMLDialogElement);
    /** @type {[button: string | null, keys: string[], act: (stride: number) => void][]} */
    const commands = [
      ["first", ["home"], () => this.go(0)],
      ["back", ["arrowleft", "pageup"], (stride) => this.#move(-stride)],
      ["play", [" "], () => this.#setPlaying(this.#frame === 0)],
      ["forward", ["arrowright", "pagedown"], (stride) => this.#move(stride)],
      ["over", ["o"], () => this.#goToStatement(replay.endOfLoop())],
      ["level", ["d"], () => this.#switchLevel()],
      ["ascii", ["a"], () => this.listing.switchNotation()],
      ["unfold", ["u"], () => this.listing.switchFolding()],
      [null, ["w"], () => find("#whole", HTMLElement).click()],
      ["last", ["end"], () => this.go(replay.last)],
      [null, ["p"], () => this.#goToPhase(-1)],
      [null, ["n"], () => this.#goToPhase(1)],
      [null, ["<", ","], () => this.#changeSpeed(-1)],
      [null, [">", "."], () => this.#changeSpeed(1)],
      [null, ["g"], () => (this.#number.focus(), this.#number.select())],
      [null, ["arrowup"], () => this.#moveChoice(-1)],
      [null, ["arrowdown"], () => this.#moveChoice(1)],
      [null, ["enter"], () => this.#runTo(this.#chosen)],
      ["zoom-out", ["-"], () => this.#zoom(0.8)],
      ["zoom-in", ["+", "="], () => this.#zoom(1.25)],
      ["fit", ["f"], () => this.#zoom(null)],
      ["save", ["s"], () => saveDrawing(find("#stage > svg:not([hidden])", SVGSVGElement), `step-${replay.step}.svg`)],
      ["theme", ["t"], () => this.#switchTheme()],
      ["help", ["?"], () => dialog.showModal()],
    ];
    for (const [button, , act] of commands) {
      if (button) find(`#${button}`, HTMLElement).addEventListener("click", () => act(1));
    }
    document.addEventListener("keydown", (event) => {
      const key = event.key.toLowerCase();
      if (event.target === this.#number && ["enter", "escape"].includes(key)) return this.#number.blur();
      // A page that shows the lesson in a frame gets none of its keys.
      if (key === "escape" && !dialog.open && window.parent !== window) window.parent.postMessage("escape", "*");
      const command = commands.find(([, keys]) => keys.includes(key));
      const isModified = event.ctrlKey || event.metaKey || event.altKey;
      if (!command || isModified || dialog.open || this.#belongsToFocus(key)) return;
      event.preventDefault();
      command[2](event.shiftKey ? 10 : 1);
    });
    // Focus that a click left on a control would take the space bar from playing.
    document.addEventListener("click", ({ target, detail }) => {
      const control = target instanceof Element && target.closest("button, label:has([type=checkbox])");
      const focused = document.activeElement;
      if (control && detail > 0 && !dialog.open && focused instanceof HTMLElement) {
        window.setTimeout(() => focused.blur());
      }
    });
  }

  /**
   * Whether the focused control has its own use for a key.
   * @param {string} key
   */
  #belongsToFocus(key) {
    const focused = document.activeElement;
    const isVertical = key === "arrowup" || key === "arrowdown";
    if (focused === this.#number) return true;
    if (focused === this.#speed || focused?.matches("#result .scroll")) return isVertical;
    const presses = key === " " || (key === "enter" && !this.#chosen);
    return presses && (focused?.matches("button, summary, [type=checkbox]") ?? false);
  }

  #listenToPointer() {
    const { element, camera } = this.picture;
    find("main", HTMLElement).addEventListener("click", ({ target }) => {
      const isSelecting = getSelection()?.type === "Range";
      if (target instanceof Element && !isSelecting) this.#runTo(target);
    });
    element.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#zoom(Math.exp(-event.deltaY / 500));
    }, { passive: false });
    element.addEventListener("pointerdown", ({ pointerId }) => element.setPointerCapture(pointerId));
    element.addEventListener("pointermove", ({ pointerId, movementX, movementY }) => {
      if (!element.hasPointerCapture(pointerId)) return;
      camera.drag(movementX, movementY);
      this.picture.draw();
    });
  }
}
