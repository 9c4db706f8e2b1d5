// The open calls: as a stack, with a table of r for each scan, or with a machine's frames and clock.

import { find, html, reveal } from "./dom.js";

/** @typedef {import("./recording.js").Call} Call */

/** Of more calls or rows than this, those near the current one are shown. */
const MOST_SHOWN = 40;

export class CallsPane {
  /** @param {import("./replay.js").Replay} replay */
  constructor(replay) {
    this.replay = replay;
    const { identifiers, proof } = replay.recording;
    this.fuels = [...identifiers.keys()].filter((id) => identifiers[id].purpose === "fuel");
    this.fuels.sort((a, b) => identifiers[a].name.localeCompare(identifiers[b].name, "en", { numeric: true }));
    find("#calls", HTMLElement).hidden = proof.calls.length === 0;
  }

  update() {
    const pane = find("#calls .scroll", HTMLElement);
    const open = this.replay.openCalls();
    // The innermost scan comes first, since it is the one at work.
    const tables = this.replay.scans().reverse().map(({ call, passes }) => this.#table(call, passes));
    const clock = this.fuels.length > 0 && open.length > 0 ? [this.#clock()] : [];
    pane.replaceChildren(this.#stack(open), ...tables, ...clock);
    pane.scrollTop = 0;
    const running = pane.querySelector("tr.running") ?? pane.querySelector(".running");
    if (running && running.getBoundingClientRect().bottom > pane.getBoundingClientRect().bottom) reveal(running);
  }

  /** @param {Call[]} open */
  #stack(open) {
    // The last pass of a scan is the call itself.
    const calls = open.filter(({ text }, at) => text !== open[at + 1]?.text).reverse();
    const items = calls.slice(0, MOST_SHOWN).map((call, at) =>
      html("li", { class: at === 0 ? "running" : "" }, html("span", {}, call.text), ...this.#frame(call)),
    );
    if (calls.length > MOST_SHOWN) items.push(html("li", { class: "none" }, `and ${calls.length - MOST_SHOWN} more`));
    if (calls.length === 0) items.push(html("li", { class: "none" }, "none"));
    const heading = this.fuels.length > 0 ? "Stack of calls, newest on top" : "Open calls, newest on top";
    return html("div", { id: "stack" }, html("h3", {}, heading), html("ol", {}, ...items));
  }

  /**
   * What a machine's call has saved in its frame. A frame is used again, so it may hold more.
   * @param {Call} call
   */
  #frame({ saved = [] }) {
    const { replay } = this;
    const slots = new Map(saved.filter(([step]) => step <= replay.step).map(([, id, node]) => [id, node]));
    const texts = [...slots].map(([id, node]) => `${replay.recording.identifiers[id].name} = ${replay.label(node).short}`);
    return texts.length > 0 ? [html("small", { title: "What its frame holds" }, texts.join(", "))] : [];
  }

  /**
   * @param {Call} call
   * @param {Call[]} passes
   */
  #table(call, passes) {
    const { replay } = this;
    const rows = [...Map.groupBy(passes, ({ row }) => row?.[1] ?? 0)];
    const pointers = [...new Set(passes.map(({ row }) => row?.[0] ?? 0))];
    /** @param {Call | undefined} pass */
    const cell = (pass) => {
      const value = pass?.row?.[2] ?? null;
      if (!pass || pass.last > replay.step) return html("td", {}, pass && pass.first <= replay.step ? "?" : "");
      return html("td", {}, value === null ? "undefined" : replay.label(value).full);
    };
    const current = rows.findLastIndex(([, [{ first }]]) => first <= replay.step);
    const from = Math.max(0, current - MOST_SHOWN / 2);
    const lines = rows.slice(from, from + MOST_SHOWN).map(([subterm, own], at) => {
      const look = from + at === current ? "running" : from + at > current ? "waiting" : "";
      const cells = pointers.map((id) => cell(own.find(({ row }) => row?.[0] === id)));
      return html("tr", { class: look }, html("td", {}, replay.label(subterm).full), ...cells);
    });
    const gap = () => html("tr", { class: "none" }, html("td", {}, "⋮"));
    const names = ["ν", ...pointers.map((id) => `${replay.recording.identifiers[id].name}(ν)`)];
    const heading = html("tr", {}, ...names.map((name) => html("th", {}, name)));
    const [before, after] = [from > 0 ? [gap()] : [], from + MOST_SHOWN < rows.length ? [gap()] : []];
    return html("table", { class: "results", title: `The scan for ${call.text}` }, heading, ...before, ...lines, ...after);
  }

  #clock() {
    const levels = this.fuels.map((_, level) => html("th", {}, String(level)));
    const left = this.fuels.map((id) => html("td", {}, String(this.replay.counts[id])));
    return html(
      "table",
      { id: "clock", title: "How many passes each loop of the clock has left. Level 0 is the innermost." },
      html("caption", {}, "Clock"),
      html("tr", {}, html("th", {}, "level"), ...levels),
      html("tr", {}, html("td", {}, "fuel"), ...left),
    );
  }
}
