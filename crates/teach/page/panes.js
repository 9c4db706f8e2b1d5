// Everything on the page that follows the step, but for the picture.

import { count, find, html, reveal, svg } from "./dom.js";

const PLOT_COLUMNS = 600;

export class Panes {
  /** @type {Map<number, HTMLElement[]>} The pieces of each statement in the listing. */
  #pieces = new Map();

  /**
   * @param {import("./replay.js").Replay} replay
   * @param {(step: number) => void} go
   */
  constructor(replay, go) {
    this.replay = replay;
    this.recording = replay.recording;
    const { outline, phases, statements } = this.recording;
    for (const piece of document.querySelectorAll("[data-statement]")) {
      const number = Number(piece.getAttribute("data-statement"));
      if (!(number in statements && piece instanceof HTMLElement)) continue;
      piece.classList.add("reached");
      this.#pieces.set(number, [...(this.#pieces.get(number) ?? []), piece]);
    }
    const parts = outline.map(({ phase, first }) => ({ ...phases[phase], first }));
    const input = { name: "input", description: "", first: 0 };
    const result = { name: "result", description: "", first: replay.last };
    this.stops = [input, ...parts, result].map(({ name, description, first }) => {
      const button = html("button", { title: `${description} Step ${first}.`.trim() }, name);
      button.addEventListener("click", () => go(first));
      find("#outline", HTMLElement).append(button);
      return button;
    });
    this.peak = replay.sizes.reduce((a, b) => Math.max(a, b));
    this.#drawPlot();
  }

  update() {
    const { replay } = this;
    const isAtEnd = replay.step === replay.last;
    find("#result", HTMLElement).hidden = !isAtEnd;
    const stop = this.stops[isAtEnd ? this.stops.length - 1 : replay.part + 1];
    if (!stop.hasAttribute("aria-current")) {
      document.querySelector("[aria-current]")?.removeAttribute("aria-current");
      stop.setAttribute("aria-current", "step");
      reveal(stop);
    }
    find("#plot-label", HTMLElement).textContent = `size ${replay.size}, peak ${this.peak}`;
    this.#tell();
    this.#listLoops();
    this.#light();
  }

  /** Lights the statement and its equation together. */
  #light() {
    const { now, statement } = this.replay;
    document.querySelectorAll(".current").forEach((lit) => lit.classList.remove("current"));
    const pieces = (now.form && this.#pieces.get(now.form.statement)) ?? [];
    const equation = document.querySelector(`[data-equation="${statement?.equation}"]`);
    for (const element of equation ? [...pieces, equation] : pieces) element.classList.add("current");
    if (equation) reveal(equation);
    if (pieces.length > 0) reveal(pieces[0]);
    else find("#listing .scroll", HTMLElement).scrollTop = 0;
  }

  #tell() {
    const { replay } = this;
    const { form, values } = replay.now;
    const phase = replay.statement && this.recording.phases[replay.statement.phase];
    const opening = "Before the first step. Press Step or → to go on, and ? for all the keys.";
    find("#phase", HTMLElement).textContent = phase ? phase.description || phase.name : opening;
    const sentence = find("#sentence", HTMLElement);
    if (!form) {
      const nodes = count(replay.nodes.size, "node", "nodes");
      const entries = count(replay.size, "entry", "entries");
      sentence.textContent = `The input is a structure with ${nodes} and ${entries}, tokens aside.`;
      return;
    }
    let next = 0;
    const parts = form.words.map((word) => {
      if ("text" in word) return word.is === "code" ? html("code", {}, word.text) : word.text;
      const value = values[next++];
      return word.is === "node" ? this.#chip(value) : String(value);
    });
    sentence.replaceChildren(...parts);
  }

  /**
   * A node within a sentence. Two nodes may show the same term, so pointing at it tells which.
   * @param {number} node
   */
  #chip(node) {
    const { short, title } = this.replay.label(node);
    const chip = html("span", { class: "chip", title }, short);
    /** @param {boolean} on */
    const point = (on) => document.querySelector(`[data-node="${node}"]`)?.classList.toggle("pointed", on);
    chip.addEventListener("pointerenter", () => point(true));
    chip.addEventListener("pointerleave", () => point(false));
    return chip;
  }

  #listLoops() {
    const { identifiers, statements } = this.recording;
    const rows = this.replay.loops().flatMap(({ loop, passes, full, continues }) => {
      const { line, variant } = statements[loop];
      const progress = continues ? `pass ${passes + 1}` : `stops after ${count(passes, "pass", "passes")}`;
      const start = [html("span", {}, `line ${line}`), html("span", {}, progress)];
      if (!variant) return [...start, html("span", { class: "wide" }, "no variant: this loop is only ST")];
      const left = this.replay.variantLeft(loop);
      const names = variant.map((id) => identifiers[id].name).join(", ");
      return [
        ...start,
        html("code", { title: names }, names),
        html("div", { class: "bar", style: `--left:${(100 * left) / Math.max(full, 1)}%` }),
        html("span", { class: "left" }, `${left} of ${full} left`),
      ];
    });
    const pane = find("#loops .scroll", HTMLElement);
    pane.replaceChildren(...(rows.length > 0 ? rows : [html("span", { class: "none" }, "None.")]));
    pane.scrollTop = pane.scrollHeight;
  }

  /** The size over time, behind the scrubber, with a line where each phase begins. */
  #drawPlot() {
    const { sizes, last } = this.replay;
    const [width, height] = [Math.max(last, 1), Math.max(this.peak, 1)];
    const stride = Math.ceil(sizes.length / PLOT_COLUMNS);
    let d = `M0 ${height}`;
    for (let step = 0; step <= last; step += stride) {
      d += `H${step}V${height - Math.max(...sizes.slice(step, step + stride))}`;
    }
    const plot = find("#plot", SVGSVGElement);
    plot.setAttribute("viewBox", `0 ${-height / 20} ${width} ${height * 1.05}`);
    plot.append(svg("path", { d: `${d}H${width}V${height}` }));
    for (const { first } of this.recording.outline.slice(1)) {
      plot.append(svg("line", { x1: first, x2: first, y1: 0, y2: height }));
    }
  }
}
