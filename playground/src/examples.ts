// The menu of examples, in teaching order.

import ackermann from "../../examples/ackermann.pr";
import addWrong from "../../examples/add-wrong.stv";
import add from "../../examples/add.pr";
import addProgram from "../../examples/add.stv";
import double from "../../examples/by-hand/double.stv";
import byHand from "../../examples/by-hand/functions.pr";
import mul from "../../examples/by-hand/mul.stv";
import reverse from "../../examples/by-hand/reverse.stv";
import functional from "../../examples/functional.pr";
import lemma from "../../examples/lemma.pr";
import splice from "../../examples/paper/concat-splice.stv";
import exponential from "../../examples/paper/exponential.stv";
import paper from "../../examples/paper/functions.pr";
import multiply from "../../examples/paper/multiply.stv";
import ranked from "../../examples/ranked.pr";
import rose from "../../examples/rose.pr";
import textbook from "../../examples/textbook.pr";
import course from "../../pr-library/course.pr";
import hanoi from "../../pr-library/hanoi.pr";
import list from "../../pr-library/list.pr";
import tree from "../../pr-library/tree.pr";
import { BLANK } from "./address";
import type { Work } from "./protocol";

/** The chosen function is the one that the term calls. */
function translation(text: string, term: string): Work {
  return { ...BLANK, definitions: { name: "main.pr", text }, function: term.replace(/\(.*/, ""), term };
}

function exercise(definitions: string, name: string, given: string[], text: string, task: string): Work {
  const program = { name: `${name}.stv`, text };
  const term = `${name}(${given.join(", ")})`;
  return { ...translation(definitions, term), mode: "exercise", arguments: given, program, task };
}

export const FIRST_EXAMPLE = translation(textbook, "add(2, 3)");

/** The file's own comment gives the answer away. */
const ADD_TO_MEND = addWrong.replace(/^%.*/, "% Addition, with a slip.");
const STUDY = "This program is right. Run it, step through its lesson, and see what Mark says when you change it.";

export const EXAMPLES: Record<string, Record<string, Work>> = {
  Recurrence: {
    Addition: FIRST_EXAMPLE,
    Multiplication: translation(textbook, "mul(2, 3)"),
    "Reversing a list": translation(list, "reverse([1, 2, 3])"),
    "Mirroring a tree": translation(tree, "mirror(node(node(leaf, 1, leaf), 2, leaf))"),
    "Mutual recurrence": translation(rose, "weight(node(1, [node(2, [])]))"),
    "The lemma, with a given program": {
      ...translation(lemma, "times(2, 3)"),
      program: { name: "add.stv", text: addProgram },
    },
  },
  "Other recursions": {
    "The towers of Hanoi": translation(hanoi, "hanoi(2)"),
    "Euclid's algorithm": translation(ranked, "gcd(6, 4)"),
    "Merge sort": translation(list, "merge_sort([3, 1, 2])"),
    "Search trees, with case and lambdas": translation(functional, "from_pairs([(2, 5), (1, 7)])"),
    "Pairing and primes": translation(course, "nth_prime(2)"),
    "Ackermann's function, which is refused": translation(ackermann, "ack(2, 2)"),
  },
  "Writing STV": {
    "Study: doubling": exercise(byHand, "double", ["3"], double, STUDY),
    "Mend: addition": exercise(add, "add", ["2", "3"], ADD_TO_MEND, "One statement is missing. Press Mark, and mend the program."),
    "Write: addition": exercise(add, "add", ["2", "3"], "", "Write a program for add. Each loop must consume a variant. The example on doubling shows how to walk along a number."),
    "Study: multiplication": exercise(byHand, "mul", ["2", "3"], mul, STUDY),
    "Study: list reversal": exercise(byHand, "reverse", ["[1, 2, 3]"], reverse, STUDY),
  },
  "The paper's programs": {
    Concatenation: exercise(paper, "splice", ['"01"', '"10"'], splice, STUDY),
    "String multiplication": exercise(paper, "multiply", ["2", '"01"'], multiply, STUDY),
    Exponentiation: exercise(paper, "exponential", ["3"], exponential, STUDY),
  },
  "Your own": { "An empty page": BLANK },
};
