//! Programs whose outer loop needs the variant of an inner one again in each pass.

use super::chains::{Chain, Letters, NUMBERS, WORDS, applied, declarations, grow};
use super::walks::{Base, Walk, consuming};
use super::{Choices, Written};

/// The words that a recurrence on a number puts on its result.
pub struct Growth {
    /// Once, at zero.
    pub start: Letters,
    /// At each successor, before the inner loops.
    pub outer: Letters,
    /// For each letter that an inner loop passes.
    pub inner: Vec<Letters>,
}

impl Growth {
    pub(super) fn chosen(choices: &mut Choices<'_>, chain: Chain, longest: usize) -> Growth {
        let (start, outer) = (chain.word(choices, 0, 1), chain.word(choices, 0, 1));
        Growth { start, outer, inner: chain.images(choices, chain, longest) }
    }

    /// Defines `g(u, y)`, which puts the `inner` words for `u` on top of `y`.
    fn helper(&self, chain: Chain) -> String {
        let (base, images) = (Base::Parameter, self.inner.clone());
        Walk { input: chain, output: chain, base, start: Vec::new(), images }.equations("g")
    }

    /// One pass for each successor in `x`, which walks `y` and restores it.
    pub fn product_program(&self, numbers: Chain, chain: Chain) -> String {
        let inner = chain.consume_and_restore("y", "y", |at| grow("out", &self.inner[at]));
        format!(
            "{}input y : {sort}\ninput x : Nat\noutput out : {sort}\n\
             token here, next, j\npointer {}\n\n{}{}{}",
            declarations([numbers, chain]),
            chain.keepers().join(", "),
            chain.opening(),
            grow("out", &self.start),
            consuming(numbers, "x", |_| grow("out", &self.outer) + &inner),
            sort = chain.sort
        )
    }

    /// One pass for each successor in `x`, which walks what the earlier passes have consumed.
    pub fn triangle_loop(&self, numbers: Chain, root: &str) -> String {
        let inner = counting("below", "here", &grow(root, &self.inner[0]));
        let pass = format!("{}{inner}below(next) ↓ here;\n", grow(root, &self.outer));
        grow(root, &self.start) + &consuming(numbers, "x", |_| pass.clone())
    }
}

/// Does `each` once for each step along `pointer` from the node of `top`, and restores the pointer.
/// `each` may extend that pointer. It needs the token `j` and the pointer `kept`.
pub fn counting(pointer: &str, top: &str, each: &str) -> String {
    let walk = |from: &str, to: &str, each: &str| {
        format!(
            "j := {top};\ndo [!{from}(j)] [{from}] {{\n\
             {to}(j) ↓ {from}(j); {from}(j) ↑; j := {to}(j);\n{each}}};\n"
        )
    };
    walk(pointer, "kept", "") + &walk("kept", pointer, each)
}

/// Adds one to `out`, and keeps the way back in the pointer `below`.
pub const UP: &str = "out.s(out) ⇓; below(out.s(out)) ↓ out; out := out.s(out);\n";

pub(super) fn product(choices: &mut Choices<'_>) -> Written {
    repeated(NUMBERS, &Growth::chosen(choices, NUMBERS, 2))
}

pub(super) fn repetition(choices: &mut Choices<'_>) -> Written {
    repeated(WORDS, &Growth::chosen(choices, WORDS, 1))
}

fn repeated(chain: Chain, growth: &Growth) -> Written {
    let definition = format!(
        "{}\n{}\nf(y, z) = {}\nf(y, s(n)) = g(y, {})\n",
        declarations([NUMBERS, chain]),
        growth.helper(chain),
        applied(&growth.start, chain.constant),
        applied(&growth.outer, "f(y, n)")
    );
    Written { definition, program: growth.product_program(NUMBERS, chain) }
}

pub(super) fn triangle(choices: &mut Choices<'_>) -> Written {
    let (growth, data) = (Growth::chosen(choices, NUMBERS, 2), NUMBERS.declaration());
    let definition = format!(
        "{data}\n{}\nf(z) = {}\nf(s(n)) = g(n, {})\n",
        growth.helper(NUMBERS),
        applied(&growth.start, "z"),
        applied(&growth.outer, "f(n)")
    );
    let program = format!(
        "{data}input x : Nat\noutput out : Nat\ntoken here, next, j\npointer below, kept\n\n{}{}",
        NUMBERS.opening(),
        growth.triangle_loop(NUMBERS, "out")
    );
    Written { definition, program }
}

/// Each pass doubles the result, by walking down it.
pub(super) fn power(choices: &mut Choices<'_>) -> Written {
    let (start, extra) = choices.among(&[(1, 0), (0, 1), (1, 1), (2, 0)]);
    let data = NUMBERS.declaration();
    let definition = format!(
        "{data}\ng(z) = z\ng(s(n)) = s(s(g(n)))\n\nf(z) = {}\nf(s(n)) = {}\n",
        applied(&vec!["s"; start], "z"),
        applied(&vec!["s"; extra], "g(f(n))")
    );
    let pass = counting("below", "out", UP) + &UP.repeat(extra);
    let program = format!(
        "{data}input x : Nat\noutput out : Nat\ntoken here, next, j\npointer below, kept\n\n{}{}{}",
        NUMBERS.opening(),
        UP.repeat(start),
        consuming(NUMBERS, "x", |_| pass.clone())
    );
    Written { definition, program }
}
