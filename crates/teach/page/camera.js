// Which part of the picture is in view. It moves as seldom as it can: never, if the whole run fits;
// else at each phase; else when the step acts outside the view.

import { EDIT } from "./recording.js";
import { unit } from "./shapes.js";

/** @typedef {{left: number, top: number, right: number, bottom: number}} Area */

/** Scales are multiples of `unit()`. At the readable one, the smallest text has 12 pixels. */
const SCALE = { largest: 1.45, readable: 1.1, least: 0.1, most: 4 };
/** Room around a node for its tags, and around the name of an edge. */
const MARGIN = { side: 26, top: 56, bottom: 24, name: 14, letter: 3.5 };

/**
 * @param {Area} area
 * @param {Area} other
 */
function widen(area, other) {
  area.left = Math.min(area.left, other.left);
  area.top = Math.min(area.top, other.top);
  area.right = Math.max(area.right, other.right);
  area.bottom = Math.max(area.bottom, other.bottom);
}

/**
 * For each node, the room that it needs with its tags and the curves that end at it.
 * @param {import("./recording.js").Recording} recording
 * @returns {Area[]}
 */
function roomsOf({ nodes, entries, identifiers }) {
  const rooms = nodes.map(({ x, y, width }) => {
    const side = width / 2 + MARGIN.side;
    return { left: x - side, top: y - MARGIN.top, right: x + side, bottom: y + MARGIN.bottom };
  });
  const bare = rooms.map((room) => ({ ...room }));
  for (const { id, nodes: ends, route } of entries) {
    if (!route) continue;
    // What lies between an edge's ends is in view with them. The last end makes room for the rest.
    const between = areaOf(ends, bare);
    const room = rooms[ends[ends.length - 1]];
    const { x, y } = route.nameAt;
    const side = MARGIN.name + identifiers[id].name.length * MARGIN.letter;
    widen(room, {
      left: x - side < between.left ? x - side : room.left,
      right: x + side > between.right ? x + side : room.right,
      top: y - MARGIN.name < between.top ? y - MARGIN.name : room.top,
      bottom: y + MARGIN.name > between.bottom ? y + MARGIN.name : room.bottom,
    });
  }
  return rooms;
}

/**
 * @param {Iterable<number>} nodes
 * @param {Area[]} rooms
 * @returns {Area}
 */
function areaOf(nodes, rooms) {
  const area = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const node of nodes) widen(area, rooms[node]);
  return area.left < area.right ? area : { left: 0, top: 0, right: 1, bottom: 1 };
}

/**
 * The point nearest to `wanted` from which a view of this `reach` shows no needless empty space.
 * @param {number} wanted
 * @param {number} reach
 * @param {number} least
 * @param {number} most
 */
function centreWithin(wanted, reach, least, most) {
  if (most - least < 2 * reach) return (least + most) / 2;
  return Math.max(least + reach, Math.min(most - reach, wanted));
}

export class Camera {
  x = 0;
  y = 0;
  scale = 1;
  /** Whether the reader has zoomed or dragged. */
  isManual = false;
  #width = 1;
  #height = 1;
  #unit = 1;
  /** @type {Map<number, Area>} */
  #partAreas = new Map();

  /**
   * @param {import("./replay.js").Replay} replay
   * @param {Element} stage
   */
  constructor(replay, stage) {
    this.replay = replay;
    this.stage = stage;
    this.rooms = roomsOf(replay.recording);
    this.whole = areaOf(this.rooms.keys(), this.rooms);
  }

  /** @returns {Area} */
  get view() {
    const [across, down] = [this.#width / this.scale / 2, this.#height / this.scale / 2];
    return { left: this.x - across, top: this.y - down, right: this.x + across, bottom: this.y + down };
  }

  /** Settles the view for the current step. */
  aim() {
    const { replay } = this;
    this.#width = Math.max(1, this.stage.clientWidth);
    this.#height = Math.max(1, this.stage.clientHeight);
    this.#unit = unit();
    if (this.isManual || this.#fits(this.whole)) return;
    const isAtEnd = replay.step === 0 || replay.step === replay.last;
    const area = isAtEnd ? areaOf(replay.nodes, this.rooms) : this.#partArea();
    if (!this.#fits(area)) this.#follow();
  }

  /** Around every node that exists at some step of the current phase. */
  #partArea() {
    const { replay } = this;
    const known = this.#partAreas.get(replay.part);
    if (known) return known;
    const { first, last } = replay.recording.outline[replay.part];
    const nodes = new Set(replay.nodes);
    for (const { edits } of replay.recording.steps.slice(first, last + 1)) {
      for (const { kind, target } of edits) {
        if (kind === EDIT.addNode || kind === EDIT.removeNode) nodes.add(target);
      }
    }
    const area = areaOf(nodes, this.rooms);
    this.#partAreas.set(replay.part, area);
    return area;
  }

  /**
   * Takes in all of `area`, unless its text would then be too small to read.
   * @param {Area} area
   */
  #fits({ left, top, right, bottom }) {
    const scale = Math.min(this.#width / (right - left), this.#height / (bottom - top));
    if (scale < SCALE.readable * this.#unit) return false;
    this.scale = Math.min(scale, SCALE.largest * this.#unit);
    [this.x, this.y] = [(left + right) / 2, (top + bottom) / 2];
    return true;
  }

  #follow() {
    const { replay } = this;
    const places = replay.recording.nodes;
    this.scale = SCALE.readable * this.#unit;
    const { left, top, right, bottom } = this.view;
    /** @param {number} node */
    const isInView = (node) => {
      const own = this.rooms[node];
      return own.left >= left && own.right <= right && own.top >= top && own.bottom <= bottom;
    };
    const named = replay.step === replay.last ? [] : replay.named();
    const wanted = named.length > 0 ? named : [...replay.nodes];
    if (wanted.every(isInView)) return;
    const [across, down] = [(right - left) / 2, (bottom - top) / 2];
    // Take in as many of the nodes as fit together, beginning with the first.
    const place = places[wanted[0]];
    let area = { left: place.x, top: place.y, right: place.x, bottom: place.y };
    for (const node of wanted) {
      const wider = { ...area };
      widen(wider, this.rooms[node]);
      if (wider.right - wider.left <= 2 * across && wider.bottom - wider.top <= 2 * down) area = wider;
    }
    this.x = centreWithin((area.left + area.right) / 2, across, this.whole.left, this.whole.right);
    this.y = centreWithin((area.top + area.bottom) / 2, down, this.whole.top, this.whole.bottom);
  }

  /** @param {number} factor */
  zoom(factor) {
    this.isManual = true;
    this.scale = Math.max(SCALE.least, Math.min(SCALE.most, this.scale * factor));
  }

  /**
   * @param {number} across
   * @param {number} down
   */
  drag(across, down) {
    this.isManual = true;
    this.x -= across / this.scale;
    this.y -= down / this.scale;
  }
}
