// What `prstv` writes for pdflatex and Graphviz goes through them, and its text comes out as text.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DOUBLE, HOSTILE, HOSTILE_FUNCTION, HOSTILE_TERM, folder, prstv, run } from "./command.js";

/**
 * The pages' text, without its spaces.
 * @param {string} source
 */
function typeset(source) {
  writeFileSync(join(folder, "page.tex"), source);
  run("pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "page.tex");
  assert.doesNotMatch(readFileSync(join(folder, "page.log"), "latin1"), /Missing character/);
  return run("pdftotext", "page.pdf", "-").split("\f").slice(0, -1).map((page) => page.replace(/\s/g, ""));
}

/**
 * The texts that Graphviz draws.
 * @param {string} source
 */
function laidOut(source) {
  writeFileSync(join(folder, "graph.dot"), source);
  const drawn = run("dot", "-Tjson", "graph.dot").matchAll(/"text": (".*")/g);
  return [...drawn].map(([, quoted]) => /** @type {string} */ (JSON.parse(quoted)));
}

/**
 * @param {string[]} found
 * @param {string[]} wanted
 */
function assertHolds(found, wanted) {
  assert.deepEqual(wanted.filter((piece) => !found.some((text) => text.includes(piece))), []);
}

const NAMES = ["</script>", "\\input", '"]'];

test("a listing compiles", () => {
  assertHolds(typeset(prstv("translate", "tree", "mirror", "--latex")), ["dataTree=leaf|node(Tree,Nat,Tree)", "⇓"]);
  assertHolds(typeset(prstv("translate", HOSTILE, HOSTILE_FUNCTION, "--latex")), [...NAMES, "$&#"]);
});

/** @type {[run: string[], texts: string[]][]} */
const RUNS = [
  [["word", 'concat("01", "1")'], ['"011"', "out.1"]],
  [["tree", "mirror(node(leaf, 1, leaf))"], ["leaf", "out.node"]],
  [[DOUBLE, "2"], ["Between", "out.s"]],
  [[HOSTILE, HOSTILE_TERM], NAMES],
];
for (const [words, texts] of RUNS) {
  test(`the phases of ${words[1]} compile as TikZ and as DOT`, () => {
    const draw = (/** @type {string} */ format) => prstv("draw", ...words, "--phases", "--format", format);
    const pages = typeset(draw("tikz"));
    assert.equal(pages.length, draw("dot").match(/^digraph/gm)?.length);
    assertHolds(pages, texts);
    assertHolds(laidOut(draw("dot")), texts);
  });
}

test("sheets compile", () => {
  assertHolds(typeset(prstv("exercises", "--count", "18", "--latex")), ["18.Writeaprogram", "Solutionstosheet1"]);
  assertHolds(typeset(prstv("exercises", HOSTILE, "--latex")), NAMES);
});

test("fragments compile within a document", () => {
  const fragments = [
    prstv("translate", "nat", "add", "--latex", "--fragment"),
    prstv("draw", "nat", "add(1, 1)", "--step", "end", "--format", "tikz", "--fragment"),
    prstv("exercises", "--count", "2", "--latex", "--fragment"),
  ];
  const preamble = "\\documentclass{article}\\usepackage{array, longtable, tikz}\\begin{document}";
  assertHolds(typeset([preamble, ...fragments, "\\end{document}"].join("\n")), ["add.next", "Exercises"]);
});
