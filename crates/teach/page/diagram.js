// Draws the terms that a step of the proof is about, with as many of their subterms as there is room
// for. A box is a node. It spells its constructor, with a dot for each argument that is drawn too.

import { arrange, extent } from "./arrangement.js";
import { count, find, svg } from "./dom.js";
import { EDIT, NO_LABEL } from "./recording.js";
import { arrowHead, boxed, columns, curve, unit } from "./shapes.js";

/**
 * `ports` has, for each cell below, the column of its dot in `making`.
 * @typedef {import("./arrangement.js").Cell & {title: string, making: string, ports: number[],
 *   names: string[], boxWidth: number, boxHeight: number}} Box
 */

const TYPE = { width: 7.85, line: 17, padding: 7, name: 19 };
const MOST_BOXES = 40;
const MOST_ZOOM = 1.35;
/** How many characters of an argument a box spells. */
const LONGEST_SPELT = 14;

/** @param {string} text */
const textWidth = (text) => columns(text) * TYPE.width + 2 * TYPE.padding;

export class Diagram {
  element = find("#diagram", SVGSVGElement);
  /** @type {Map<number, {head: import("./recording.js").Head, parts: number[]}>} How each node is made. */
  #makings = new Map();

  /**
   * @param {import("./replay.js").Replay} replay
   * @param {Element} stage
   */
  constructor(replay, stage) {
    this.replay = replay;
    this.stage = stage;
    for (const { id, nodes } of replay.recording.entries) {
      const [{ head }, value] = [replay.recording.identifiers[id], nodes[nodes.length - 1]];
      if (head && !this.#makings.has(value)) this.#makings.set(value, { head, parts: nodes.slice(0, -1) });
    }
  }

  draw() {
    const { replay } = this;
    const added = replay.step === 0 ? new Set() : replay.edited(EDIT.addNode);
    const isTerm = (/** @type {number} */ node) => replay.nodes.has(node) && replay.labels[node] !== NO_LABEL;
    const { focus } = replay.proofStep;
    const roots = (focus.length > 0 ? focus.map(([, node]) => node) : [...added]).filter(isTerm);
    const [width, height] = [this.stage.clientWidth, this.stage.clientHeight].map((size) => Math.max(1, size / unit() - 16));

    const chosen = [...new Set(roots)].slice(0, MOST_BOXES);
    for (let at = 0; at < chosen.length && chosen.length < MOST_BOXES; at++) {
      for (const part of this.#branches(chosen[at]).filter(isTerm)) {
        if (chosen.includes(part)) continue;
        const size = extent(this.#boxes([...chosen, part], width));
        if (size.width <= width && size.height <= height) chosen.push(part);
      }
    }
    const boxes = this.#boxes(chosen, width);
    const size = extent(boxes);
    const zoom = Math.min(MOST_ZOOM, width / size.width, height / size.height);
    const [across, down] = [(width + 16) / zoom, (height + 16) / zoom];
    this.element.setAttribute("viewBox", `${(size.width - across) / 2} ${(size.height - down) / 2} ${across} ${down}`);
    this.element.replaceChildren(
      ...boxes.flatMap((box) => this.#lines(box, boxes)),
      ...boxes.flatMap((box) => this.#box(box, added.has(box.node))),
    );
    const shown = boxes.length > 0 ? `this step's terms: ${boxes.length} of` : "this step touches no term among";
    find("#census", HTMLElement).textContent = `${shown} ${count(replay.nodes.size, "node", "nodes")}`;
  }

  /**
   * The arguments that may get boxes. A tree's constants are spelt, since all branches end in them.
   * @param {number} node
   */
  #branches(node) {
    const { head, parts = [] } = this.#makings.get(node) ?? {};
    return parts.filter((part, at) => head?.recurs[at] && (head.isLinear || this.#makings.get(part)?.parts.length));
  }

  /**
   * @param {number[]} nodes
   * @param {number} width
   */
  #boxes(nodes, width) {
    const drawn = nodes.map((node) => this.#branches(node).filter((part) => nodes.includes(part)));
    const boxes = nodes.map((node, at) => this.#measure(node, drawn[at]));
    boxes.forEach((box, at) => (box.below = drawn[at].map((part) => boxes[nodes.indexOf(part)])));
    arrange(boxes, width);
    return boxes;
  }

  /**
   * @param {number} node
   * @param {number[]} drawn Its arguments that have boxes.
   * @returns {Box}
   */
  #measure(node, drawn) {
    const { replay } = this;
    const { head, parts = [] } = this.#makings.get(node) ?? {};
    const isLinear = head?.isLinear ?? true;
    let making = "";
    /** @type {number[]} */
    const ports = [];
    parts.forEach((part, at) => {
      making += at === 0 ? `${head?.name}(` : ", ";
      const { short } = replay.label(part);
      if (head?.recurs[at] && drawn.includes(part)) {
        ports.push(columns(making));
        making += "●";
      } else {
        making += columns(short) > LONGEST_SPELT ? "…" : short;
      }
      if (at === parts.length - 1) making += ")";
    });
    const { short } = replay.label(node);
    // A tree is best read from its boxes, and a number or a list from its literal.
    const title = (isLinear && !short.startsWith(`${head?.name}(`)) || !making ? short : "";
    const names = replay.proofStep.focus.filter(([, own]) => own === node).map(([name]) => name);
    const boxWidth = Math.max(textWidth(title), textWidth(making), 28);
    const boxHeight = (isLinear && title ? 2 : 1) * TYPE.line + 8;
    const [width, height] = [Math.max(boxWidth, ...names.map(textWidth)), boxHeight + names.length * TYPE.name];
    return { node, title, making, ports, names, boxWidth, boxHeight, width, height, isLinear, below: [], x: 0, y: 0 };
  }

  /**
   * As in the paper, an arrow leads from an argument to the node that is made of it.
   * @param {Box} box
   * @param {Box[]} boxes
   */
  #lines(box, boxes) {
    const [middle, bottom] = [box.x + box.width / 2, box.y + box.height];
    return box.below.flatMap((cell, at) => {
      const part = boxes.find((other) => other === cell) ?? box;
      /** @type {import("./recording.js").Stroke} */
      let stroke;
      if (box.isLinear) {
        const from = { x: part.x + (part.width + part.boxWidth) / 2, y: part.y + part.height - part.boxHeight / 2 };
        const to = { x: middle - box.boxWidth / 2 - 1, y: bottom - box.boxHeight / 2 };
        stroke = [from, { x: from.x + 2, y: to.y }, to];
      } else {
        const to = { x: middle + (box.ports[at] + 0.5 - columns(box.making) / 2) * TYPE.width, y: bottom + 1 };
        const from = { x: part.x + part.width / 2, y: part.y };
        stroke = [from, { x: to.x, y: (from.y + to.y) / 2 + 4 }, to];
      }
      return [curve(stroke), arrowHead(stroke)];
    });
  }

  /**
   * @param {Box} box
   * @param {boolean} isNew
   */
  #box({ node, title, making, names, x, y, width, height, boxWidth, boxHeight }, isNew) {
    const [middle, top] = [x + width / 2, y + height - boxHeight];
    const texts = [title, making].filter((text) => text !== "").map((text, at, all) =>
      svg("text", { x: middle, y: top + boxHeight / 2 + (at - (all.length - 1) / 2) * TYPE.line, dy: "0.35em", class: at > 0 ? "making" : "" }, text),
    );
    const frame = svg("rect", { x: middle - boxWidth / 2, y: top, width: boxWidth, height: boxHeight, rx: 9 });
    const tags = names.map((name, at) => {
      const size = { width: textWidth(name), height: TYPE.name - 2, rx: 3 };
      return svg("g", { class: "name" }, ...boxed({ x: middle, y: y + (at + 0.5) * TYPE.name - 1 }, name, size));
    });
    const hint = svg("title", {}, this.replay.label(node).title);
    return [svg("g", { class: isNew ? "term added" : "term" }, frame, ...texts, hint), ...tags];
  }
}
