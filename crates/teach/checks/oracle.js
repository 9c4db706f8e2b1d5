// The structure after each step, by the command line alone and without the page's recording.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { folder, prstv } from "./command.js";

/**
 * Nodes as their numbers, and entries as "name 1 2", both sorted.
 * @typedef {{nodes: string[], entries: string[]}} Snapshot
 * @typedef {{change: string, node?: number, identifier?: string, row?: number[]}} Change
 * @typedef {{line: number, statement: string, sentence: string, variant?: number | null,
 *   changes?: Change[]}} TraceLine
 * @typedef {{trace: TraceLine[], snapshots: Snapshot[]}} Run
 */

/**
 * @param {string} json
 * @returns {Snapshot}
 */
function snapshotOf(json) {
  /** @type {{nodes: string[]} & Record<"functions" | "relations", Record<string, string[][]>>} */
  const { nodes, functions, relations } = JSON.parse(json);
  const number = (/** @type {string} */ name) => name.slice("n".length);
  const entries = Object.entries({ ...functions, ...relations }).flatMap(([name, rows]) =>
    rows.map((row) => [name, ...row.map(number)].join(" ")),
  );
  return { nodes: nodes.map(number).sort(), entries: entries.sort() };
}

/**
 * Starts from the input, and follows the trace. Its end is checked against the fast interpreter.
 * @param {string} program
 * @param {string[]} terms
 * @returns {Run}
 */
export function runOf(program, terms) {
  const inputs = program.split("\n").filter((line) => /^(data|input) /.test(line));
  writeFileSync(join(folder, "inputs.stv"), inputs.join("\n"));
  writeFileSync(join(folder, "program.stv"), program);
  const input = prstv("run", "inputs.stv", ...terms);
  writeFileSync(join(folder, "input.json"), input);

  const lines = prstv("run", "program.stv", ...terms, "--trace=json", "--trace-only");
  /** @type {TraceLine[]} */
  const trace = lines.trimEnd().split("\n").map((line) => JSON.parse(line));
  const snapshots = [snapshotOf(input)];
  const [nodes, entries] = [new Set(snapshots[0].nodes), new Set(snapshots[0].entries)];
  for (const { changes = [] } of trace) {
    for (const { change, node, identifier, row } of changes) {
      const [set, item] = row ? [entries, [identifier, ...row].join(" ")] : [nodes, String(node)];
      set[change.startsWith("add") ? "add" : "delete"](item);
    }
    snapshots.push({ nodes: [...nodes].sort(), entries: [...entries].sort() });
  }
  assert.deepEqual(snapshots.at(-1), snapshotOf(prstv("run", "program.stv", "--structure", "input.json")));
  return { trace, snapshots };
}
