//! The functions that cases and codes are made of. Each is defined when it is first used.

use super::number::Number::{self, Argument, Zero};
use super::number::recurrence;
use crate::derived::{Line, Section};
use num_bigint::BigUint;
use prstv_syntax::FreshNames;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Helper {
    Add,
    Multiply,
    Predecessor,
    Monus,
    IsZero,
    Equal,
    Choose,
    Remainder,
    Quotient,
    Triangle,
    Diagonal,
    Pair,
    First,
    Second,
}

pub struct Arithmetic {
    pub names: FreshNames,
    /// The file so far. Each definition uses only earlier ones.
    pub sections: Vec<Section>,
    defined: FxHashMap<Helper, String>,
}

impl Arithmetic {
    pub fn new(names: FreshNames) -> Arithmetic {
        Arithmetic { names, sections: Vec::new(), defined: FxHashMap::default() }
    }

    pub fn has(&self, helper: Helper) -> bool {
        self.defined.contains_key(&helper)
    }

    pub fn apply<const N: usize>(&mut self, helper: Helper, arguments: [Number; N]) -> Number {
        if !self.has(helper) {
            let (name, meaning, definition) = self.definition(helper);
            let name = self.names.take(name);
            let lines = vec![Line::Equation([name.clone(), definition])];
            self.sections.push(Section { comment: Some(format!("{name}{meaning}")), lines });
            self.defined.insert(helper, name);
        }
        Number::Call(self.defined[&helper].clone(), arguments.into())
    }

    /// A large numeral is built by doubling, so that its text is as long as its digits.
    pub fn numeral(&mut self, value: &BigUint) -> Number {
        if let Ok(small @ ..=8) = u8::try_from(value) {
            return (0..small).fold(Zero, |below, _| below.successor());
        }
        let half = self.numeral(&(value >> 1));
        let even = self.apply(Helper::Multiply, [half, Zero.successor().successor()]);
        if value.bit(0) { even.successor() } else { even }
    }

    /// Its name, the rest of a sentence on what it gives, and its combinator.
    fn definition(&mut self, helper: Helper) -> (&'static str, &'static str, String) {
        use Helper::*;
        let [a, b, c] = [0, 1, 2].map(|at| move || Argument(at));
        match helper {
            Add => ("add", "(x, y) is x + y.", recurrence(&a(), &c().successor(), 2)),
            Multiply => {
                ("mul", "(x, y) is x * y.", recurrence(&Zero, &self.apply(Add, [c(), a()]), 2))
            }
            Predecessor => ("pred", "(x) is x - 1, or 0 for 0.", recurrence(&Zero, &a(), 1)),
            Monus => {
                let step = self.apply(Predecessor, [c()]);
                ("monus", "(x, y) is x - y, or 0 if y is larger.", recurrence(&a(), &step, 2))
            }
            IsZero => (
                "is_zero",
                "(x) is 1 for 0, and 0 otherwise.",
                recurrence(&Zero.successor(), &Zero, 1),
            ),
            Equal => {
                let excesses = [self.apply(Monus, [a(), b()]), self.apply(Monus, [b(), a()])];
                let distance = self.apply(Add, excesses);
                (
                    "equal",
                    "(x, y) is 1 if x = y, and 0 otherwise.",
                    self.apply(IsZero, [distance]).combinator(2),
                )
            }
            Choose => (
                "choose",
                "(x, y, test) is y if the test is 0, and x otherwise.",
                recurrence(&b(), &a(), 3),
            ),
            Remainder => {
                let is_full = self.apply(Equal, [c().successor(), a()]);
                let step = self.apply(Choose, [Zero, c().successor(), is_full]);
                (
                    "remainder",
                    "(d, n) is what is left of n on division by d.",
                    recurrence(&Zero, &step, 2),
                )
            }
            Quotient => {
                let left = self.apply(Remainder, [a(), b().successor()]);
                let step = self.apply(Choose, [c(), c().successor(), left]);
                ("quotient", "(d, n) is n divided by d, rounded down.", recurrence(&Zero, &step, 2))
            }
            Triangle => {
                let step = self.apply(Add, [b(), a().successor()]);
                ("triangle", "(n) is 1 + 2 + … + n.", recurrence(&Zero, &step, 1))
            }
            Diagonal => {
                let next = self.apply(Triangle, [b().successor()]);
                let lacking = self.apply(Monus, [next, a().successor()]);
                let step = self.apply(Choose, [b(), b().successor(), lacking]);
                (
                    "diagonal",
                    "(p) is x + y, where p is the code of x and y.",
                    recurrence(&Zero, &step, 1),
                )
            }
            Pair => {
                let sum = self.apply(Add, [a(), b()]);
                let before = self.apply(Triangle, [sum]);
                (
                    "pair",
                    "(x, y) is Cantor's code of x and y.",
                    self.apply(Add, [before, b()]).combinator(2),
                )
            }
            Second => {
                let diagonal = self.apply(Diagonal, [a()]);
                let before = self.apply(Triangle, [diagonal]);
                (
                    "second",
                    "(p) is y, where p is the code of x and y.",
                    self.apply(Monus, [a(), before]).combinator(1),
                )
            }
            First => {
                let parts = [self.apply(Diagonal, [a()]), self.apply(Second, [a()])];
                (
                    "first",
                    "(p) is x, where p is the code of x and y.",
                    self.apply(Monus, parts).combinator(1),
                )
            }
        }
    }
}
