//! Programs that walk up a number or a word, with no loop inside another.

use super::chains::{Chain, Letters, NUMBERS, WORDS, applied, by_letter, declarations, grow};
use super::{Choices, Written};

/// What a result grows on.
#[derive(Clone, Copy)]
pub enum Base {
    Constant,
    /// The second input, `y`.
    Parameter,
}

/// Puts a word on the base, and then a word for each letter of the input.
pub struct Walk {
    pub input: Chain,
    pub output: Chain,
    pub base: Base,
    pub start: Letters,
    pub images: Vec<Letters>,
}

impl Walk {
    fn chosen(choices: &mut Choices<'_>, input: Chain, other: Chain, longest: usize) -> Written {
        let output = choices.among(&[input, other]);
        let base = choices.among(&[Base::Constant, Base::Parameter]);
        let start = output.word(choices, 0, 1);
        let images = output.images(choices, input, longest);
        let walk = Walk { input, output, base, start, images };
        let data = declarations([input, output]);
        Written { definition: format!("{data}\n{}", walk.equations("f")), program: walk.program() }
    }

    pub fn equations(&self, name: &str) -> String {
        let (y, base) = match self.base {
            Base::Constant => ("", self.output.constant),
            Base::Parameter => (", y", "y"),
        };
        let recurrence = |(letter, image): (&&str, &Letters)| {
            format!("{name}({letter}(u){y}) = {}\n", applied(image, &format!("{name}(u{y})")))
        };
        let others: String = self.input.letters.iter().zip(&self.images).map(recurrence).collect();
        format!("{name}({}{y}) = {}\n{others}", self.input.constant, applied(&self.start, base))
    }

    fn program(&self) -> String {
        let (input, result) = (self.input.sort, self.output.sort);
        let (root, parameter, opening) = match self.base {
            Base::Constant => ("out", String::new(), self.output.opening()),
            Base::Parameter => ("y", format!("input y : {result}\n"), String::new()),
        };
        format!(
            "{}input w : {input}\n{parameter}output {root} : {result}\ntoken here, next\n\n\
             {opening}{}{}",
            declarations([self.input, self.output]),
            grow(root, &self.start),
            consuming(self.input, "w", |at| grow(root, &self.images[at]))
        )
    }
}

/// One walk up the input `root`, with the tokens `here` and `next`. It does `each` for the number
/// of each letter.
pub fn consuming(input: Chain, root: &str, each: impl Fn(usize) -> String) -> String {
    let pointers = input.pointers(root);
    let cases = by_letter(&pointers, "here", |at| {
        format!("next := {0}(here); {0}(here) ↑;\n{1}", pointers[at], each(at))
    });
    let (constant, variant) = (input.constant, pointers.join(", "));
    format!(
        "here := {root}.{constant};\ndo [¬(here = {root})] [{variant}] {{\n{cases}here := next\n}}\n"
    )
}

pub(super) fn up_a_number(choices: &mut Choices<'_>) -> Written {
    Walk::chosen(choices, NUMBERS, WORDS, 3)
}

pub(super) fn up_two_letters(choices: &mut Choices<'_>) -> Written {
    Walk::chosen(choices, WORDS, NUMBERS, 2)
}

pub(super) fn up_three_letters(choices: &mut Choices<'_>) -> Written {
    Walk::chosen(choices, Chain { letters: &["a", "b", "c"], ..WORDS }, NUMBERS, 1)
}

pub(super) fn division(choices: &mut Choices<'_>) -> Written {
    let (divisor, start) = (choices.between(2, 4), NUMBERS.word(choices, 0, 1));
    let (data, stride) = (NUMBERS.declaration(), applied(&vec!["x.s"; divisor], "here"));
    let definition = format!(
        "{data}\nf({}) = s(f(n))\nf(n) = {}\n",
        applied(&vec!["s"; divisor], "n"),
        applied(&start, "z")
    );
    let program = format!(
        "{data}input x : Nat\noutput out : Nat\ntoken here, next\n\n{}{}here := x.z;\n\
         do [!{stride}] [x.s] {{\nnext := {stride}; x.s(here) ↑;\n{}here := next\n}}\n",
        NUMBERS.opening(),
        grow("out", &start),
        grow("out", &["s"])
    );
    Written { definition, program }
}

pub(super) fn subtraction(choices: &mut Choices<'_>) -> Written {
    let (times, data) = (choices.between(1, 2), NUMBERS.declaration());
    let definition = format!(
        "{data}\np(z) = z\np(s(n)) = n\n\nf(x, z) = x\nf(x, s(n)) = {}\n",
        applied(&vec!["p"; times], "f(x, n)")
    );
    let down = "if [!x.s.inv1(x)] { x := x.s.inv1(x) };\n".repeat(times);
    let program = format!(
        "{data}input x : Nat with inverses\ninput y : Nat\noutput x : Nat\ntoken here, next\n\n{}",
        consuming(NUMBERS, "y", |_| down.clone())
    );
    Written { definition, program }
}

pub(super) fn twice_up_a_number(choices: &mut Choices<'_>) -> Written {
    onto_itself(choices, NUMBERS)
}

pub(super) fn twice_up_a_word(choices: &mut Choices<'_>) -> Written {
    onto_itself(choices, WORDS)
}

/// The result grows on the input itself, so the walk that builds it cannot consume the input.
fn onto_itself(choices: &mut Choices<'_>, chain: Chain) -> Written {
    let (start, images) = (chain.word(choices, 0, 1), chain.images(choices, chain, 2));
    let walk = Walk { input: chain, output: chain, base: Base::Parameter, start, images };
    let (data, sort) = (chain.declaration(), chain.sort);
    let program = format!(
        "{data}input w : {sort}\noutput w : {sort}\ntoken j, top\npointer {}\n\ntop := w;\n{}{}",
        chain.keepers().join(", "),
        grow("w", &walk.start),
        chain.consume_and_restore("w", "top", |at| grow("w", &walk.images[at]))
    );
    Written { definition: format!("{data}\n{}\nf(w) = g(w, w)\n", walk.equations("g")), program }
}
