//! Terms on numbers whose variables are positions, and the combinators that they stand for.

use itertools::Itertools;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Zero,
    Successor(Box<Number>),
    /// Counted from 0.
    Argument(usize),
    Call(String, Vec<Number>),
    /// In the second term, the first is one more argument.
    Let(Box<Number>, Box<Number>),
}

impl Number {
    pub fn successor(self) -> Number {
        Number::Successor(Box::new(self))
    }

    /// The term as a function of so many arguments.
    pub fn combinator(&self, arity: usize) -> String {
        match self {
            Number::Zero => format!("Z[{arity}]"),
            Number::Argument(at) => format!("P[{}, {arity}]", at + 1),
            Number::Successor(below) => composition("S", std::slice::from_ref(below), arity),
            Number::Call(name, arguments) => composition(name, arguments, arity),
            Number::Let(value, body) => {
                let arguments = (0..arity).map(Number::Argument).chain([(**value).clone()]);
                composition(&body.combinator(arity + 1), &arguments.collect_vec(), arity)
            }
        }
    }
}

pub fn composition(outer: &str, inner: &[Number], arity: usize) -> String {
    if inner.iter().cloned().eq((0..arity).map(Number::Argument)) {
        return outer.into();
    }
    format!("Cn[{outer}, {}]", inner.iter().map(|term| term.combinator(arity)).join(", "))
}

/// The recurrence on the last of so many arguments. After them, the `step` has the earlier value.
pub fn recurrence(base: &Number, step: &Number, arity: usize) -> String {
    format!("Pr[{}, {}]", base.combinator(arity - 1), step.combinator(arity + 1))
}

#[cfg(test)]
mod tests {
    use super::Number::{Argument, Call, Let, Zero};

    #[test]
    fn a_let_is_a_composition_with_one_more_argument() {
        let twice = Call("add".into(), vec![Argument(1), Argument(1)]);
        let term = Let(Box::new(Zero.successor()), Box::new(twice));
        assert_eq!(term.combinator(1), "Cn[Cn[add, P[2, 2], P[2, 2]], P[1, 1], Cn[S, Z[1]]]");
        assert_eq!(Argument(0).successor().combinator(1), "S");
    }
}
