// Draws the structure. Every node and every curve has its place from the recording.

import { count, find, html, svg } from "./dom.js";
import { EDIT, NO_LABEL } from "./recording.js";

/** @typedef {import("./recording.js").Point} Point */

/** As in `src/picture`. */
const NODE_HEIGHT = 26;
const TAG = { lift: 7, height: 16, gap: 2, leastRow: 72 };
/** More edges than this would be unreadable, and slow to draw. */
const MOST_EDGES = 600;

/** @param {string} text */
function labelWidth(text) {
  const columns = [...text].reduce((sum, letter) => sum + (letter >= "\u2e80" ? 2 : 1), 0);
  return Math.round(columns * 6.7 + 6);
}

/**
 * A box with a text in its middle.
 * @param {Point} at
 * @param {string} text
 * @param {{width: number, height: number, rx: number}} size
 */
function boxed({ x, y }, text, size) {
  const corner = { x: x - size.width / 2, y: y - size.height / 2 };
  return [svg("rect", { ...corner, ...size }), svg("text", { x, y, dy: "0.35em" }, text)];
}

/** @param {import("./recording.js").Stroke} stroke */
function curve([from, control, to]) {
  return svg("path", { d: `M${from.x} ${from.y}Q${control.x} ${control.y} ${to.x} ${to.y}` });
}

/** @param {import("./recording.js").Stroke} stroke */
function arrowHead([, control, to]) {
  const degrees = (Math.atan2(to.y - control.y, to.x - control.x) * 180) / Math.PI;
  const transform = `translate(${to.x} ${to.y}) rotate(${degrees.toFixed(1)})`;
  return svg("path", { class: "head", d: "M1 0L-7 -3.5V3.5z", transform });
}

export class Picture {
  element = find("#picture", SVGSVGElement);
  /** @type {Set<number>} The identifiers that the reader has asked for. */
  shown = new Set();
  /** Whether other identifiers appear while the step uses them. */
  showsInUse = true;

  /**
   * @param {import("./replay.js").Replay} replay
   * @param {import("./camera.js").Camera} camera
   */
  constructor(replay, camera) {
    this.replay = replay;
    this.camera = camera;
    this.recording = replay.recording;
    this.#offerGroups();
  }

  /** A checkbox for each group of helpers; in a written program, for each helper. */
  #offerGroups() {
    const { identifiers } = this.recording;
    const isGenerated = identifiers.some(({ group }) => group !== "");
    /** @type {Map<string, number[]>} */
    const groups = new Map();
    identifiers.forEach(({ name, group, isConstructor }, id) => {
      if (group === "") this.shown.add(id);
      const title = isGenerated || isConstructor ? group : name;
      if (title !== "") groups.set(title, [...(groups.get(title) ?? []), id]);
    });
    const pane = find("#groups", HTMLElement);
    /** @type {(text: string, title: string, checked: boolean, set: (on: boolean) => void) => void} */
    const offer = (text, title, checked, set) => {
      const box = html("input", { type: "checkbox" });
      box.checked = checked;
      box.addEventListener("change", () => {
        set(box.checked);
        this.draw();
      });
      pane.append(html("label", { title }, box, text));
    };
    pane.append("Show:");
    pane.hidden = groups.size === 0;
    if (isGenerated) {
      const title = "The helpers that this phase builds, the loop's variant, and the step's tokens";
      offer("helpers in use", title, true, (on) => (this.showsInUse = on));
    }
    for (const [text, ids] of groups) {
      const title = ids.map((id) => identifiers[id].name).join(", ");
      offer(text, title, !isGenerated, (on) => ids.forEach((id) => this.shown[on ? "add" : "delete"](id)));
    }
  }

  draw() {
    const { replay, recording } = this;
    this.camera.aim();
    const { left, top, right, bottom } = this.camera.view;
    this.element.setAttribute("viewBox", `${left} ${top} ${right - left} ${bottom - top}`);
    /** @param {number} node */
    const isInView = (node) => {
      const { x, y, width } = recording.nodes[node];
      return x + width > left && x - width < right && y + NODE_HEIGHT > top && y - NODE_HEIGHT < bottom;
    };
    const nodes = this.#withNews(replay.nodes, EDIT.addNode, EDIT.removeNode, isInView);
    const drawn = new Set(nodes.map(([node]) => node));

    const isOver = replay.step === replay.last && !document.querySelector("#left-out");
    const inUse = new Set(this.showsInUse && !isOver ? replay.statement?.inUse : []);
    // A deletion takes many entries with it, and they are not its point.
    const showsNews = this.showsInUse && replay.edited(EDIT.removeNode).size === 0;
    const entries = this.#withNews(replay.entries, EDIT.addEntry, EDIT.removeEntry, (entry, news) => {
      const { id, nodes } = recording.entries[entry];
      const isWanted = this.shown.has(id) || inUse.has(id) || (showsNews && news !== "");
      return isWanted && nodes.some((node) => drawn.has(node));
    });
    // The order must not depend on the way that led to this step.
    entries.sort(([a], [b]) => recording.entries[a].id - recording.entries[b].id || a - b);
    const edges = entries.filter(([entry]) => recording.entries[entry].route);
    const kept = edges.filter(([, news], at) => at < MOST_EDGES || news !== "");
    const parts = kept.map(([entry, news]) => this.#edge(entry, news));
    const named = new Set(isOver ? [] : replay.named());
    this.element.replaceChildren(
      ...parts.map(({ lines }) => lines),
      ...parts.map(({ name }) => name),
      ...nodes.map(([node, news]) => this.#node(node, named.has(node) ? `${news} named` : news)),
      ...this.#tags(entries.filter(([entry]) => !recording.entries[entry].route)),
    );

    const unseen = replay.nodes.size - nodes.filter(([, news]) => news !== "removed").length;
    find("#census", HTMLElement).textContent =
      count(replay.nodes.size, "node", "nodes") +
      (unseen > 0 ? `, ${unseen} of them out of view` : "") +
      (kept.length < edges.length ? `; ${edges.length - kept.length} edges not drawn` : "");
  }

  /**
   * The wanted ones among the present items and those just removed, each with what befell it.
   * @param {Set<number>} present
   * @param {number} addition
   * @param {number} removal
   * @param {(item: number, news: string) => boolean} isWanted
   */
  #withNews(present, addition, removal, isWanted) {
    const added = this.replay.step === 0 ? new Set() : this.replay.edited(addition);
    /** @type {[item: number, news: string][]} */
    const found = [];
    for (const item of present) {
      const news = added.has(item) ? "added" : "";
      if (isWanted(item, news)) found.push([item, news]);
    }
    for (const item of this.replay.edited(removal)) {
      if (!present.has(item) && isWanted(item, "removed")) found.push([item, "removed"]);
    }
    return found;
  }

  /**
   * @param {number} node
   * @param {string} news
   */
  #node(node, news) {
    const place = this.recording.nodes[node];
    const { short, title } = this.replay.label(node);
    const look = `node ${news} ${this.replay.labels[node] === NO_LABEL ? "nameless" : ""}`;
    const size = { width: place.width, height: NODE_HEIGHT, rx: NODE_HEIGHT / 2 };
    return svg("g", { class: look, "data-node": node }, ...boxed(place, short, size), svg("title", {}, title));
  }

  /**
   * @param {number} entry
   * @param {string} news
   */
  #describe(entry, news) {
    const { id, nodes } = this.recording.entries[entry];
    const { name, isConstructor, isRelation } = this.recording.identifiers[id];
    const look = `${news} ${isConstructor ? "" : "helper"} ${isRelation ? "relation" : ""}`;
    return { name, look, width: labelWidth(name), row: nodes.join(" ") };
  }

  /**
   * An edge in two layers, so that no line runs over a name.
   * @param {number} entry
   * @param {string} news
   */
  #edge(entry, news) {
    const route = /** @type {import("./recording.js").Route} */ (this.recording.entries[entry].route);
    const { name, look, width, row } = this.#describe(entry, news);
    const arrow = route.arrow ? [curve(route.arrow), arrowHead(route.arrow)] : [];
    const numbers = route.numbers.flatMap(({ x, y }, at) => [
      svg("circle", { cx: x, cy: y, r: 5 }),
      svg("text", { class: "number", x, y, dy: "0.35em" }, String(at + 1)),
    ]);
    const lines = route.lines.map(curve);
    lines.forEach((line, at) => line.classList.toggle("faint", route.faint[at]));
    const shape = route.lines.length > 0 ? "hub" : "arrow";
    const label = boxed(route.nameAt, name, { width, height: 14, rx: 3 });
    return {
      lines: svg("g", { class: `lines ${look}`, "data-ends": row }, ...lines, ...arrow),
      name: svg("g", { class: `${shape} ${look}`, "data-row": row }, ...label, ...numbers),
    };
  }

  /**
   * Tokens and unary relations, in rows above their nodes.
   * @param {[entry: number, news: string][]} entries
   */
  #tags(entries) {
    /** @type {Map<number, {width: number, tags: [number, string][]}[]>} */
    const stacks = new Map();
    for (const [entry, news] of entries) {
      const [node] = this.recording.entries[entry].nodes;
      const { width } = this.#describe(entry, news);
      const rows = stacks.get(node) ?? [];
      const row = rows.at(-1);
      const room = Math.max(TAG.leastRow, this.recording.nodes[node].width);
      if (row && row.width + TAG.gap + width <= room) {
        row.width += TAG.gap + width;
        row.tags.push([entry, news]);
      } else {
        stacks.set(node, [...rows, { width, tags: [[entry, news]] }]);
      }
    }
    return [...stacks].flatMap(([node, rows]) =>
      rows.flatMap((line, level) => {
        const place = this.recording.nodes[node];
        const y = place.y - (NODE_HEIGHT + TAG.height) / 2 - TAG.lift - level * (TAG.height + TAG.gap);
        let left = place.x - line.width / 2;
        return line.tags.map(([entry, news]) => {
          const { name, look, width, row } = this.#describe(entry, news);
          const parts = boxed({ x: left + width / 2, y }, name, { width, height: TAG.height, rx: 3 });
          left += width + TAG.gap;
          return svg("g", { class: `tag ${look}`, "data-row": row }, ...parts);
        });
      }),
    );
  }

  /** Downloads the view as a file that needs no style sheet. */
  save() {
    const copy = /** @type {SVGSVGElement} */ (this.element.cloneNode(true));
    const originals = this.element.querySelectorAll("*");
    const properties = ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity", "font-family", "font-size", "text-anchor"];
    copy.querySelectorAll("*").forEach((part, at) => {
      const style = getComputedStyle(originals[at]);
      for (const property of properties) part.setAttribute(property, style.getPropertyValue(property));
    });
    copy.style.background = getComputedStyle(find("#structure", HTMLElement)).backgroundColor;
    const href = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
    html("a", { href, download: `step-${this.replay.step}.svg` }).click();
  }
}
