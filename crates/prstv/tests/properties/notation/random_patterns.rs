//! Random patterns, and the variables that they bring into scope.

use super::tree::{Constructor, Operator, Sort, Term};
use crate::choices::Choices;

/// Few, so that variables often hide each other. Some are words of the notation.
const NAMES: [&str; 7] = ["x", "y", "n", "i", "xs", "sum", "x1"];

/// How a value relates to the argument on which the current function recurs.
#[derive(Clone, Copy, PartialEq)]
pub enum Descent {
    Unrelated,
    Whole,
    Smaller,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub sort: Sort,
    pub descent: Descent,
}

/// What a pattern is matched against.
#[derive(Clone)]
pub enum Subject {
    Value(Sort, Descent),
    /// A tuple that is written out, or the arguments of a function.
    Several(Vec<Subject>),
}

#[derive(Clone, Copy)]
pub enum Demand {
    /// A variable or `_`.
    Whole,
    /// It may take tuples apart, but cannot fail.
    Sure,
    /// Anything, nested at most this deep.
    Any(usize),
    /// One of two patterns that cover everything between them.
    Half { is_second: bool },
}

/// Makes the patterns of one left side, whose variables must differ.
#[derive(Default)]
pub struct Binder {
    pub variables: Vec<Variable>,
}

/// Some patterns that may fail, and then enough to cover every case.
pub fn covering<'a>(choices: &mut Choices<'a>) -> Vec<(Choices<'a>, Demand)> {
    let mut rows: Vec<_> =
        choices.parts(0..=1).into_iter().map(|part| (part, Demand::Any(2))).collect();
    if choices.below(4) == 0 {
        rows.push((choices.part(), Demand::Sure));
    } else {
        let is_second = choices.one_in(2);
        rows.push((choices.part(), Demand::Half { is_second }));
        rows.push((choices.part(), Demand::Half { is_second: !is_second }));
    }
    rows
}

impl Binder {
    pub fn variable(&mut self, choices: &mut Choices, sort: &Sort, descent: Descent) -> String {
        let names = NAMES.iter().map(|&name| name.into()).chain((0..).map(|at| format!("v{at}")));
        let is_free = |name: &String| self.variables.iter().all(|other| other.name != *name);
        let name = names.skip(choices.below(NAMES.len())).find(is_free).unwrap();
        self.variables.push(Variable { name: name.clone(), sort: sort.clone(), descent });
        name
    }

    pub fn pattern(&mut self, mut choices: Choices, subject: &Subject, demand: Demand) -> Term {
        let (sort, descent) = match subject {
            Subject::Several(parts) => return Term::Tuple(self.patterns(choices, parts, demand)),
            Subject::Value(sort, descent) => (sort, *descent),
        };
        let split = match (demand, sort) {
            (Demand::Whole | Demand::Any(0), _) | (_, Sort::Parameter(_)) => None,
            (Demand::Sure | Demand::Any(_), _) if choices.below(4) == 0 => None,
            (_, Sort::Tuple(sorts)) => {
                let part = |sort: &Sort| Subject::Value(sort.clone(), Descent::Unrelated);
                let parts = Subject::Several(sorts.iter().map(part).collect());
                return self.pattern(choices.part(), &parts, demand);
            }
            (Demand::Sure, _) => None,
            (Demand::Half { is_second }, _) => Some((is_second, Demand::Sure)),
            (Demand::Any(depth), _) => Some((choices.below(3) > 0, Demand::Any(depth - 1))),
        };
        match split {
            Some((is_second, inner)) => {
                self.constructor(choices, (sort, descent), is_second, inner)
            }
            None if choices.one_in(8) => Term::Wildcard,
            None => Term::Name(self.variable(&mut choices, sort, descent)),
        }
    }

    /// A demand to cover half of the cases falls on the first subject.
    pub fn patterns(&mut self, mut choices: Choices, all: &[Subject], demand: Demand) -> Vec<Term> {
        let pattern = |(at, subject)| match demand {
            Demand::Half { .. } if at > 0 => self.pattern(choices.part(), subject, Demand::Sure),
            _ => self.pattern(choices.part(), subject, demand),
        };
        all.iter().enumerate().map(pattern).collect()
    }

    /// The sort's first or second constructor, in one of its spellings.
    fn constructor(
        &mut self,
        mut choices: Choices,
        (sort, descent): (&Sort, Descent),
        is_second: bool,
        inner: Demand,
    ) -> Term {
        let below = if descent == Descent::Unrelated { descent } else { Descent::Smaller };
        let rest = Subject::Value(sort.clone(), below);
        let (form, may_narrow) = (choices.below(3), matches!(inner, Demand::Any(_)));
        let mut field = |subject: &Subject, demand| self.pattern(choices.part(), subject, demand);
        let item = |sort: &Sort| Subject::Value(sort.clone(), Descent::Unrelated);
        match (sort, is_second) {
            (Sort::Bool, _) => Term::truth(is_second),
            (Sort::Nat, false) => Term::Number(if may_narrow { form as u64 } else { 0 }),
            (Sort::Nat, true) if form == 0 => {
                Term::Construct(Constructor::Successor, vec![field(&rest, inner)])
            }
            (Sort::Nat, true) => {
                let by = Term::Number(if may_narrow { form as u64 } else { 1 });
                Term::binary(Operator::Add, field(&rest, Demand::Whole), by)
            }
            (Sort::List(_), false) if form == 2 => Term::constant(Constructor::Nil),
            (Sort::List(_), false) => Term::List(Vec::new()),
            (Sort::List(of), true) if form == 1 && may_narrow => {
                Term::List(vec![field(&item(of), inner)])
            }
            (Sort::List(of), true) => {
                let (first, rest) = (field(&item(of), inner), field(&rest, inner));
                if form == 2 {
                    return Term::Construct(Constructor::Cons, vec![first, rest]);
                }
                Term::binary(Operator::Cons, first, rest)
            }
            (Sort::Tree(_), false) => Term::constant(Constructor::Leaf),
            (Sort::Tree(of), true) => {
                let fields = [&rest, &item(of), &rest].map(|subject| field(subject, inner));
                Term::Construct(Constructor::Node, fields.into())
            }
            _ => unreachable!("{sort:?} has no two constructors"),
        }
    }
}
