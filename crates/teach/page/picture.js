// Draws the whole structure. Every node and every curve has its place from the recording.

import { declutter } from "./declutter.js";
import { count, find, html, svg } from "./dom.js";
import { EDIT, NO_LABEL } from "./recording.js";
import { arrowHead, boxed, columns, curve } from "./shapes.js";

/** As in `src/picture`. */
const NODE_HEIGHT = 26;
const TAG = { lift: 7, height: 16, gap: 2, leastRow: 72 };
/** More edges than this would be unreadable, and slow to draw. */
const MOST_EDGES = 600;

/** @param {string} text */
function labelWidth(text) {
  return Math.round(columns(text) * 6.7 + 6);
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
    const { isGenerated } = this.replay;
    /** @type {Map<string, number[]>} */
    const groups = new Map();
    identifiers.forEach(({ name, group, head }, id) => {
      if (group === "") this.shown.add(id);
      const title = isGenerated || head ? group : name;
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
    const inView = this.#withNews(replay.nodes, EDIT.addNode, EDIT.removeNode, isInView);
    const drawn = new Set(inView.map(([node]) => node));

    const isOver = replay.step === replay.last && !document.querySelector("#left-out");
    // The pane of calls has the clock as counters.
    const isCounted = (/** @type {number} */ id) => ["clock", "fuel"].includes(recording.identifiers[id].purpose);
    const inUse = new Set(this.showsInUse && !isOver ? replay.statement?.inUse.filter((id) => !isCounted(id)) : []);
    // A deletion takes many entries with it, and they are not its point.
    const showsNews = this.showsInUse && replay.level === "statement" && replay.edited(EDIT.removeNode).size === 0;
    const live = new Set(replay.scans().flatMap(({ filled }) => filled.map(({ row }) => row?.join(" "))));
    /** Whether it is what an earlier call left in a pointer r. */
    const isStale = (/** @type {number} */ entry) => {
      const { id, nodes } = recording.entries[entry];
      return recording.identifiers[id].purpose === "results" && !live.has([id, ...nodes].join(" "));
    };
    const entries = this.#withNews(replay.entries, EDIT.addEntry, EDIT.removeEntry, (entry, news) => {
      const { id, nodes } = recording.entries[entry];
      const isWanted = this.shown.has(id) || (inUse.has(id) && !isStale(entry)) || (showsNews && news !== "");
      return isWanted && nodes.some((node) => drawn.has(node));
    });
    // The order must not depend on the way that led to this step.
    entries.sort(([a], [b]) => recording.entries[a].id - recording.entries[b].id || a - b);
    const edges = entries.filter(([entry]) => recording.entries[entry].route);
    const kept = edges.filter(([, news], at) => at < MOST_EDGES || news !== "");
    const parts = kept.map(([entry, news]) => this.#edge(entry, news || (isStale(entry) ? "stale" : "")));
    const named = new Set(isOver ? [] : replay.named());
    const touched = new Set([...named, ...entries.flatMap(([entry]) => recording.entries[entry].nodes)]);
    const nodes = inView.filter(([node]) => !replay.isGenerated || touched.has(node) || replay.labels[node] !== NO_LABEL);
    const bodies = nodes.map(([node, news]) => this.#node(node, named.has(node) ? `${news} named` : news));
    const tags = this.#tags(entries.filter(([entry]) => !recording.entries[entry].route));
    const [names, numbers] = [parts.map(({ name }) => name), parts.flatMap((part) => part.numbers)];
    declutter(bodies, [...names, ...tags, ...numbers], this.camera.view);
    this.element.replaceChildren(...parts.map(({ lines }) => lines), ...names, ...numbers, ...bodies, ...tags);

    const unseen = replay.nodes.size - nodes.filter(([, news]) => news !== "removed").length;
    find("#census", HTMLElement).textContent =
      count(replay.nodes.size, "node", "nodes") +
      (unseen > 0 ? `, ${unseen} of them not in view` : "") +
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
    const { name, head, isRelation } = this.recording.identifiers[id];
    const look = `${news} ${head ? "" : "helper"} ${isRelation ? "relation" : ""}`;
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
    const numbers = route.numbers.map((place, at) =>
      svg("g", { class: `number ${look}` }, ...boxed(place, String(at + 1), { width: 11, height: 12, rx: 5 })),
    );
    const lines = route.lines.map(curve);
    lines.forEach((line, at) => line.classList.toggle("faint", route.faint[at]));
    const shape = route.lines.length > 0 ? "hub" : "arrow";
    const label = boxed(route.nameAt, name, { width, height: 14, rx: 3 });
    return {
      lines: svg("g", { class: `lines ${look}`, "data-ends": row }, ...lines, ...arrow),
      name: svg("g", { class: `${shape} ${look}`, "data-row": row }, ...label),
      numbers,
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
}
