// Reads what `src/lesson/replay.rs` wrote.

/**
 * A constructor. `recurs` says of each argument whether it can hold the constructor's own sort.
 * @typedef {{name: string, isLinear: boolean, recurs: boolean[]}} Head
 */

/**
 * As in `src/lesson/proof/mod.rs`.
 * @typedef {{call: string, body?: string, value?: string}} Instance
 * @typedef {{last: number, text: string, call?: number, instances?: Instance[], equation?: number,
 *   focus: [tag: string, node: number][]}} ProofStep
 * @typedef {{text: string, caller: number | null, first: number, last: number,
 *   row?: [pointer: number, subterm: number, value: number | null],
 *   saved?: [step: number, pointer: number, node: number][]}} Call
 */

/**
 * @typedef {{name: string, arity: number, isRelation: boolean, head: Head | null, group: string,
 *   purpose: "results" | "fuel" | "clock" | ""}} Identifier
 * @typedef {{line: number, phase: number, equation: number | null, within: number | null,
 *   variant: number[] | null, inUse: number[], isOfClock: boolean}} Statement
 * @typedef {{is: "prose" | "code", text: string} | {is: "node" | "number"}} Word
 * @typedef {{statement: number, words: Word[], continues: boolean | null}} Form
 * @typedef {object} Data
 * @property {Identifier[]} identifiers
 * @property {Record<number, Statement>} statements
 * @property {{name: string, description: string}[]} phases
 * @property {{phase: number, first: number, last: number}[]} outline
 * @property {{steps: ProofStep[], calls: Call[]}} proof
 * @property {Form[]} forms
 * @property {[short: string, full?: string][]} labels
 * @property {string} nodes
 * @property {string} entries
 * @property {string} steps
 * @property {string} edits
 */

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {width: number}} Place
 * @typedef {[from: Point, control: Point, to: Point]} Stroke
 * @typedef {{nameAt: Point, lines: Stroke[], numbers: Point[], faint: boolean[],
 *   arrow: Stroke | null}} Route
 * @typedef {{id: number, nodes: number[], route: Route | null}} Entry
 * @typedef {{kind: number, target: number, label: number, oldLabel: number}} Edit
 * @typedef {{form: Form | null, values: number[], edits: Edit[]}} Step
 * @typedef {Omit<Data, "nodes" | "entries" | "steps" | "edits">
 *   & {nodes: Place[], entries: Entry[], steps: Step[]}} Recording
 */

export const EDIT = { addNode: 0, removeNode: 1, addEntry: 2, removeEntry: 3, relabel: 4 };
export const NO_LABEL = -1;

/** The numbers that `src/lesson/packed.rs` packed. */
class Numbers {
  #at = 0;

  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }

  next() {
    let whole = 0;
    for (let weight = 1, digit = 32; digit >= 32; weight *= 32) {
      digit = this.text.charCodeAt(this.#at++) - "?".charCodeAt(0);
      whole += (digit % 32) * weight;
    }
    return whole % 2 ? (1 - whole) / 2 : whole / 2;
  }

  /**
   * Calls `read` until the numbers run out.
   * @template T
   * @param {(numbers: Numbers) => T} read
   */
  all(read) {
    const items = [];
    while (this.#at < this.text.length) items.push(read(this));
    return items;
  }
}

/**
 * @template T
 * @param {number} length
 * @param {() => T} make
 */
function several(length, make) {
  const items = [];
  while (items.length < length) items.push(make());
  return items;
}

/**
 * @param {Numbers} numbers
 * @param {Identifier[]} identifiers
 * @param {Place[]} places
 * @returns {Entry}
 */
function readEntry(numbers, identifiers, places) {
  const id = numbers.next();
  const { arity, isRelation } = identifiers[id];
  const nodes = several(isRelation ? arity : arity + 1, () => numbers.next());
  if (nodes.length === 1) return { id, nodes, route: null };
  const origin = places[nodes[nodes.length - 1]];
  const point = () => ({ x: origin.x + numbers.next(), y: origin.y + numbers.next() });
  /** @returns {Stroke} */
  const stroke = () => [point(), point(), point()];
  const nameAt = point();
  const lines = several(nodes.length > 2 ? arity : 0, stroke);
  const arrow = isRelation && arity > 2 ? null : stroke();
  const numbersAt = several(lines.length, point);
  const faint = several(lines.length, () => numbers.next() === 1);
  return { id, nodes, route: { nameAt, lines, arrow, numbers: numbersAt, faint } };
}

/**
 * @param {string} json
 * @returns {Recording}
 */
export function readRecording(json) {
  /** @type {Data} */
  const data = JSON.parse(json);
  const nodes = new Numbers(data.nodes).all((n) => ({ x: n.next(), y: n.next(), width: n.next() }));
  const entries = new Numbers(data.entries).all((n) => readEntry(n, data.identifiers, nodes));

  const labels = new Int32Array(nodes.length).fill(NO_LABEL);
  /** @param {Numbers} numbers */
  const readEdit = (numbers) => {
    const edit = { kind: numbers.next(), target: numbers.next(), label: 0, oldLabel: 0 };
    if (edit.kind === EDIT.relabel) {
      edit.oldLabel = labels[edit.target];
      edit.label = labels[edit.target] = numbers.next();
    }
    return edit;
  };
  const edits = new Numbers(data.edits).all((n) => several(n.next(), () => readEdit(n)));

  const told = new Numbers(data.steps);
  const blanks = data.forms.map((form) => form.words.filter((word) => !("text" in word)).length);
  const steps = edits.map((edits, step) => {
    if (step === 0) return { form: null, values: [], edits };
    const form = told.next();
    return { form: data.forms[form], values: several(blanks[form], () => told.next()), edits };
  });
  return { ...data, nodes, entries, steps };
}
