// Where the run stands: the outline, the running loops, the size over time, and the result.

import { count, find, html, reveal, svg } from "./dom.js";

const PLOT_COLUMNS = 600;

export class Panes {
  /**
   * @param {import("./replay.js").Replay} replay
   * @param {(step: number) => void} go
   */
  constructor(replay, go) {
    this.replay = replay;
    this.recording = replay.recording;
    const { outline, phases } = this.recording;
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
    this.#listLoops();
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
