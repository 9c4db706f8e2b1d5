//! Programs that take a list of numbers apart by its inverses.

use super::chains::{Letters, NUMBERS, applied, grow};
use super::nested::counting;
use super::{Choices, Written};

const DATA: &str = "data Nat = z | s(Nat)\ndata List = nil | cons(Nat, List)\n";
const INPUT: &str = "input l : List with inverses\n";

/// Does `each` with `here` at each `cons`, from the first item to the last. `next` is the rest.
fn descending(each: &str) -> String {
    format!(
        "here := l;\ndo [¬(here = l.nil)] [l.cons.inv2] {{\n\
         next := l.cons.inv2(here); l.cons.inv2(here) ↑;\n{each}here := next\n}};\n"
    )
}

/// Does `each` from the last item to the first, along an enumerator that it builds in `after`.
fn ascending(each: &str) -> String {
    descending("after(next) ↓ here;\n")
        + "do [!after(here)] [after] {\nnext := after(here); after(here) ↑; here := next;\n"
        + each
        + "};\n"
}

/// A program from a list to a number.
fn folding(declared: &str, start: &[&str], each: &str) -> String {
    let (opening, start) = (NUMBERS.opening(), grow("out", start));
    format!("{DATA}{INPUT}output out : Nat\n{declared}\n\n{opening}{start}{}", descending(each))
}

/// Which items count.
#[derive(Clone, Copy)]
enum Filter {
    All,
    Zeros,
    Positive,
}

impl Filter {
    /// The equations for `cons(x, t)`, given a left side for a pattern and a right side for an item.
    fn equations(
        self,
        left: impl Fn(&str) -> String,
        taken: impl Fn(&str) -> String,
        passed: &str,
    ) -> String {
        let equation = |item: &str, right: &str| format!("{} = {right}\n", left(item));
        match self {
            Filter::All => equation("x", &taken("x")),
            Filter::Zeros => equation("z", &taken("z")) + &equation("s(n)", passed),
            Filter::Positive => equation("z", passed) + &equation("s(n)", &taken("s(n)")),
        }
    }

    fn guarding(self, statements: &str) -> String {
        match self {
            Filter::All => statements.into(),
            Filter::Zeros => format!("if [l.cons.inv1(here) = l.z] {{\n{statements}}};\n"),
            Filter::Positive => format!("if [!l.s.inv1(l.cons.inv1(here))] {{\n{statements}}};\n"),
        }
    }
}

/// What becomes of each item, in a list that is built on the token `done`.
struct Rewriting {
    filter: Filter,
    raise: Letters,
    copies: usize,
}

impl Rewriting {
    fn chosen(choices: &mut Choices<'_>) -> Rewriting {
        let filter = choices.among(&[Filter::All, Filter::Positive]);
        Rewriting { filter, raise: NUMBERS.word(choices, 0, 2), copies: choices.between(1, 2) }
    }

    fn term(&self, item: &str, rest: &str) -> String {
        let item = applied(&self.raise, item);
        (0..self.copies).fold(rest.into(), |rest, _| format!("cons({item}, {rest})"))
    }

    fn statements(&self) -> String {
        let raise = "l.s(item) ⇓; item := l.s(item);\n".repeat(self.raise.len());
        let cons = "l.cons(item, done) ⇓; done := l.cons(item, done);\n".repeat(self.copies);
        self.filter.guarding(&format!("item := l.cons.inv1(here);\n{raise}{cons}"))
    }
}

/// A program from a list to a list, which the `loops` build on `done`.
fn rebuilding(pointers: &str, loops: &str) -> String {
    format!(
        "{DATA}{INPUT}output l : List\ntoken here, next, item, done\n{pointers}\n\
         done := l.nil;\n{loops}l := done\n"
    )
}

pub(super) fn count(choices: &mut Choices<'_>) -> Written {
    let filter = choices.among(&[Filter::All, Filter::Zeros, Filter::Positive]);
    let (start, weight) = (NUMBERS.word(choices, 0, 1), NUMBERS.word(choices, 1, 2));
    let equations = filter.equations(
        |item| format!("f(cons({item}, t))"),
        |_| applied(&weight, "f(t)"),
        "f(t)",
    );
    Written {
        definition: format!("{DATA}\nf(nil) = {}\n{equations}", applied(&start, "z")),
        program: folding("token here, next", &start, &filter.guarding(&grow("out", &weight))),
    }
}

pub(super) fn reversal(choices: &mut Choices<'_>) -> Written {
    let rewriting = Rewriting::chosen(choices);
    let equations = rewriting.filter.equations(
        |item| format!("g(cons({item}, t), r)"),
        |item| format!("g(t, {})", rewriting.term(item, "r")),
        "g(t, r)",
    );
    Written {
        definition: format!("{DATA}\ng(nil, r) = r\n{equations}\nf(l) = g(l, nil)\n"),
        program: rebuilding("", &descending(&rewriting.statements())),
    }
}

/// The items keep their order, so the result is built from the end of the list.
pub(super) fn map(choices: &mut Choices<'_>) -> Written {
    let rewriting = Rewriting::chosen(choices);
    let equations = rewriting.filter.equations(
        |item| format!("f(cons({item}, t))"),
        |item| rewriting.term(item, "f(t)"),
        "f(t)",
    );
    let loops = ascending(&rewriting.statements());
    Written {
        definition: format!("{DATA}\nf(nil) = nil\n{equations}"),
        program: rebuilding("pointer after\n", &loops),
    }
}

/// Inputs are disjoint, so the numbers of the first list need twins among those of the second.
pub(super) fn concatenation(choices: &mut Choices<'_>) -> Written {
    let onto = "item := twin(l.cons.inv1(here));\nm.cons(item, m) ⇓; m := m.cons(item, m);\n";
    let (right, pointers, loops) = choices.among(&[
        ("cons(x, f(t, m))", "twin, after", ascending(onto)),
        ("f(t, cons(x, m))", "twin", descending(onto)),
    ]);
    let program = format!(
        "{DATA}{INPUT}input m : List\noutput m : List\ntoken here, next, item\npointer {pointers}\n\n\
         m.z ⇓; twin(l.z) ↓ m.z; here := l.z;\ndo [!l.s(here)] [l.s] {{\n\
         next := l.s(here); l.s(here) ↑;\n\
         m.s(twin(here)) ⇓; twin(next) ↓ m.s(twin(here));\nhere := next\n}};\n{loops}"
    );
    Written { definition: format!("{DATA}\nf(nil, m) = m\nf(cons(x, t), m) = {right}\n"), program }
}

/// The items share their nodes, so the walk down one must be undone for the next.
pub(super) fn sum(choices: &mut Choices<'_>) -> Written {
    let (start, extra) = (NUMBERS.word(choices, 0, 1), NUMBERS.word(choices, 0, 1));
    let weight = NUMBERS.word(choices, 1, 2);
    let definition = format!(
        "{DATA}\ng(z, y) = y\ng(s(n), y) = {}\n\nf(nil) = {}\nf(cons(x, t)) = g(x, {})\n",
        applied(&weight, "g(n, y)"),
        applied(&start, "z"),
        applied(&extra, "f(t)")
    );
    let each =
        grow("out", &extra) + &counting("l.s.inv1", "l.cons.inv1(here)", &grow("out", &weight));
    Written { definition, program: folding("token here, next, j\npointer kept", &start, &each) }
}
