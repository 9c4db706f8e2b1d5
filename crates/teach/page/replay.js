// The structure at any step, reached by doing or undoing the recorded edits.

import { EDIT, NO_LABEL } from "./recording.js";

/**
 * One test of a loop's guard. `full` is how many entries its variant had when the loop began.
 * @typedef {{step: number, passes: number, full: number, continues: boolean}} Test
 */

/** @typedef {import("./recording.js").Call} Call */

/**
 * The first position whose item passes `test`, where all later ones do; or else the length.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} test
 */
function firstThat(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

export class Replay {
  step = -1;
  /** @type {"proof" | "statement"} At the level of the proof, `step` is the last of a proof step. */
  level = "statement";
  /** @type {Map<Call, Call[]>} For each call of a recurrence, the passes of its scan. */
  #passes = new Map();
  /** @type {Set<number>} */
  nodes = new Set();
  /** @type {Set<number>} */
  entries = new Set();
  /** The paper's size: the entries of positive arity. */
  size = 0;
  /** @type {number[]} The size after each step. */
  sizes = [];
  /** @type {Map<number, Test[]>} By the number of the loop. */
  #tests = new Map();

  /** @param {import("./recording.js").Recording} recording */
  constructor(recording) {
    this.recording = recording;
    this.last = recording.steps.length - 1;
    this.labels = new Int32Array(recording.nodes.length).fill(NO_LABEL);
    /** How many entries each identifier has. */
    this.counts = new Int32Array(recording.identifiers.length);
    recording.steps.forEach(({ form }, step) => {
      this.seek(step);
      this.sizes.push(this.size);
      if (form && form.continues !== null) this.#noteTest(form.statement, form.continues);
    });
    this.seek(0);
    this.isGenerated = recording.identifiers.some(({ group }) => group !== "");
    const { calls } = recording.proof;
    for (const call of calls) {
      if (!call.row || call.caller === null) continue;
      const passes = this.#passes.get(calls[call.caller]) ?? [];
      passes.push(call);
      this.#passes.set(calls[call.caller], passes);
    }
  }

  /**
   * @param {number} loop
   * @param {boolean} continues
   */
  #noteTest(loop, continues) {
    const tests = this.#tests.get(loop) ?? [];
    const before = tests.at(-1);
    const { passes, full } = before?.continues
      ? { passes: before.passes + 1, full: before.full }
      : { passes: 0, full: this.variantLeft(loop) };
    tests.push({ step: this.step, passes, full, continues });
    this.#tests.set(loop, tests);
  }

  /** @param {number} step */
  seek(step) {
    const { steps } = this.recording;
    let goal = Math.max(0, Math.min(this.last, Math.round(step) || 0));
    if (this.level === "proof") goal = this.recording.proof.steps[this.#proofNumberAt(goal)].last;
    while (this.step < goal) {
      for (const edit of steps[++this.step].edits) this.#apply(edit, true);
    }
    while (this.step > goal) {
      const { edits } = steps[this.step--];
      for (let at = edits.length - 1; at >= 0; at--) this.#apply(edits[at], false);
    }
  }

  /**
   * @param {import("./recording.js").Edit} edit
   * @param {boolean} forwards
   */
  #apply({ kind, target, label, oldLabel }, forwards) {
    if (kind === EDIT.relabel) {
      this.labels[target] = forwards ? label : oldLabel;
      return;
    }
    const adds = (kind === EDIT.addNode || kind === EDIT.addEntry) === forwards;
    const isNode = kind === EDIT.addNode || kind === EDIT.removeNode;
    (isNode ? this.nodes : this.entries)[adds ? "add" : "delete"](target);
    if (isNode) return;
    const { id } = this.recording.entries[target];
    this.counts[id] += adds ? 1 : -1;
    if (this.recording.identifiers[id].arity > 0) this.size += adds ? 1 : -1;
  }

  get now() {
    return this.recording.steps[this.step];
  }

  /** @param {number} step */
  #proofNumberAt(step) {
    return firstThat(this.recording.proof.steps, ({ last }) => last >= step);
  }

  /** The number of the proof step that the current step is part of. */
  get proofNumber() {
    return this.#proofNumberAt(this.step);
  }

  get proofStep() {
    return this.recording.proof.steps[this.proofNumber];
  }

  /** The first step of that proof step. */
  get proofStart() {
    return (this.recording.proof.steps[this.proofNumber - 1]?.last ?? -1) + 1;
  }

  /** The steps that the reader sees as one. */
  get stretch() {
    return this.level === "proof" ? this.recording.steps.slice(this.proofStart, this.step + 1) : [this.now];
  }

  /** The number that the reader sees, which counts the steps of the current level. */
  get position() {
    return this.level === "proof" ? this.proofNumber : this.step;
  }

  get lastPosition() {
    return this.level === "proof" ? this.recording.proof.steps.length - 1 : this.last;
  }

  /** @param {number} position */
  stepAt(position) {
    const within = Math.max(0, Math.min(this.lastPosition, Math.round(position) || 0));
    return this.level === "proof" ? this.recording.proof.steps[within].last : within;
  }

  /** Outermost first. */
  openCalls() {
    const { calls } = this.recording.proof;
    const open = [];
    /** @type {number | null} */
    let at = firstThat(calls, ({ first }) => first > this.step) - 1;
    // The last statement of a proof step may also end a call within the one that it is about.
    if (this.level === "proof") at = this.proofStep.call ?? at;
    for (; at !== null && at >= 0; at = calls[at].caller) {
      if (calls[at].last >= this.step) open.push(calls[at]);
    }
    return open.reverse();
  }

  /** The open calls of recurrences, each with all its passes and with those that are complete. */
  scans() {
    return this.openCalls().flatMap((call) => {
      const passes = this.#passes.get(call);
      return passes ? [{ call, passes, filled: passes.filter(({ last }) => last <= this.step) }] : [];
    });
  }

  /** The statement of the current step; at the input there is none. */
  get statement() {
    return this.now.form && this.recording.statements[this.now.form.statement];
  }

  /** The place of the current step in the outline; -1 at the input. */
  get part() {
    return this.recording.outline.findLastIndex(({ first }) => first <= this.step);
  }

  /** @param {number} kind */
  edited(kind) {
    const edits = this.stretch.flatMap((step) => step.edits);
    const targets = edits.filter((edit) => edit.kind === kind).map((edit) => edit.target);
    if (this.level !== "proof" || (kind !== EDIT.removeNode && kind !== EDIT.removeEntry)) return new Set(targets);
    // All that a whole proof step removed would bury what it leaves. But a written program's pass is
    // about the pointers that it consumes.
    if (kind === EDIT.removeNode || this.recording.proof.calls.length > 0) return new Set();
    const pointers = targets.filter((entry) => this.recording.entries[entry].nodes.length > 1);
    return new Set(pointers.filter((entry) => this.recording.entries[entry].nodes.every((node) => this.nodes.has(node))));
  }

  /** The nodes that the current step's sentence names. */
  named() {
    if (this.level === "proof" && this.proofStep.text) return this.proofStep.focus.map(([, node]) => node);
    const blanks = this.now.form?.words.filter((word) => !("text" in word)) ?? [];
    return this.now.values.filter((_, at) => blanks[at].is === "node");
  }

  /** @param {number} node */
  label(node) {
    const [short, full] = this.recording.labels[this.labels[node]] ?? [];
    return { short: short ?? `#${node}`, full: full ?? short ?? `#${node}`, title: `node #${node}${short ? `: ${full ?? short}` : ""}` };
  }

  /** @param {number} loop */
  variantLeft(loop) {
    const variant = this.recording.statements[loop].variant ?? [];
    return variant.reduce((sum, id) => sum + this.counts[id], 0);
  }

  /** The loops that the current step belongs to, outermost first, each with its latest test. */
  loops() {
    const { form } = this.now;
    const { statements } = this.recording;
    const loops = [];
    let loop = form && (form.continues === null ? statements[form.statement].within : form.statement);
    for (; loop !== null; loop = statements[loop].within) {
      const test = this.#tests.get(loop)?.findLast(({ step }) => step <= this.step);
      if (test) loops.unshift({ loop, ...test });
    }
    return loops;
  }

  /** The step that stops the loop that is about to begin, or else the innermost running one. */
  endOfLoop() {
    const running = this.loops().findLast(({ continues }) => continues);
    const next = this.recording.steps[this.step + 1]?.form;
    const isAtTest = running?.step === this.step;
    const loop = !isAtTest && next && next.continues !== null ? next.statement : running?.loop;
    if (loop === undefined) return this.step + 1;
    const stop = this.#tests.get(loop)?.find(({ step, continues }) => step > this.step && !continues);
    return stop?.step ?? this.last;
  }

  /**
   * The next step whose statement is wanted, starting over at the end; or the current step.
   * @param {(statement: number) => boolean} isWanted
   */
  nextStepAt(isWanted) {
    const { steps } = this.recording;
    for (let ahead = 1; ahead < steps.length; ahead++) {
      const step = (this.step + ahead) % steps.length;
      const { form } = steps[step];
      if (form && isWanted(form.statement)) return step;
    }
    return this.step;
  }
}
