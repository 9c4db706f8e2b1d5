//! Functions that are given by `Pr` and `Cn`, so that the student must first find their equations.

use super::chains::{Chain, grow};
use super::nested::Growth;
use super::walks::consuming;
use super::{Choices, Written};

/// The sort that a file gets if it declares none.
const DEFAULT_NUMBERS: Chain = Chain { sort: "Nat", constant: "0", letters: &["S"] };
const ONTO_Y: &str = "input y : Nat\ninput x : Nat\noutput y : Nat\n";

/// The function, with a successor after it for each letter.
fn raised(letters: &[&str], function: &str) -> String {
    letters.iter().fold(function.into(), |inner, letter| format!("Cn[{letter}, {inner}]"))
}

/// A recursion on the second argument that starts from the first.
fn adding(start: &[&str], step: &[&str]) -> String {
    format!("Pr[{}, {}]", raised(start, "P[1, 1]"), raised(step, "P[3, 3]"))
}

/// Defines `f`, whose step adds its argument number `added` to the value so far.
fn summing(growth: &Growth, base: &str, added: usize) -> String {
    format!(
        "g = {}\nf = Pr[{}, Cn[g, {}, P[{added}, 3]]]\n",
        adding(&[], &growth.inner[0]),
        raised(&growth.start, base),
        raised(&growth.outer, "P[3, 3]")
    )
}

pub(super) fn linear(choices: &mut Choices<'_>) -> Written {
    let (start, step) = (DEFAULT_NUMBERS.word(choices, 0, 2), DEFAULT_NUMBERS.word(choices, 1, 2));
    let program = format!(
        "{}{ONTO_Y}token here, next\n\n{}{}",
        DEFAULT_NUMBERS.declaration(),
        grow("y", &start),
        consuming(DEFAULT_NUMBERS, "x", |_| grow("y", &step))
    );
    Written { definition: format!("f = {}\n", adding(&start, &step)), program }
}

pub(super) fn product(choices: &mut Choices<'_>) -> Written {
    let growth = Growth::chosen(choices, DEFAULT_NUMBERS, 2);
    let program = growth.product_program(DEFAULT_NUMBERS, DEFAULT_NUMBERS);
    Written { definition: summing(&growth, "Z", 1), program }
}

pub(super) fn triangle(choices: &mut Choices<'_>) -> Written {
    let growth = Growth::chosen(choices, DEFAULT_NUMBERS, 2);
    let program = format!(
        "{}{ONTO_Y}token here, next, j\npointer below, kept\n\n{}",
        DEFAULT_NUMBERS.declaration(),
        growth.triangle_loop(DEFAULT_NUMBERS, "y")
    );
    Written { definition: summing(&growth, "P[1, 1]", 2), program }
}
