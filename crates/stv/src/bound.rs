//! The bound `b_P` of the paper's section 6.3: a primitive recursive function that takes the size
//! of the input to a bound on the size of every structure in the run.
//!
//! The printed definition is mended here, as `docs/paper.md` explains. A revision takes `n` to `n +
//! 1` if it may add an entry of positive arity, and else to `n`. A loop applies its body's bound `n
//! + 1` times, since it makes at most one pass more than its variant has entries.

use crate::{Action, Program, Statement, loop_without_variant};
use num_bigint::BigUint;
use prstv_syntax::Diagnostic;
use rustc_hash::FxHashMap;
use std::fmt;

/// A value with more bits than this (about 100,000 digits) is too large to write.
const MAX_BITS: u64 = 333_000;

/// A function of `n`. Each is non-decreasing and at least `n`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Formula {
    Affine {
        factor: BigUint,
        offset: BigUint,
    },
    /// One of [`Bound::definitions`].
    Named(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Definition {
    /// The formulas applied one after another, the first innermost.
    Sequence(Vec<Formula>),
    Maximum(Formula, Formula),
    /// The body, iterated `n + 1` times from `n`.
    Loop(Formula),
}

#[derive(Clone, Debug)]
pub struct Bound {
    /// The named formulas, each with its level in the fast-growing hierarchy; see
    /// [`Bound::growth`].
    definitions: Vec<(Definition, usize)>,
    known: FxHashMap<Definition, usize>,
    whole: Formula,
}

fn plus(offset: u32) -> Formula {
    Formula::Affine { factor: 1u32.into(), offset: offset.into() }
}

impl Bound {
    pub fn of(program: &Program) -> Result<Bound, Diagnostic> {
        if let Some(unbounded) = loop_without_variant(program) {
            return Err(Diagnostic::fault("this loop has no variant, so the program has no bound")
                .at(unbounded.span)
                .hint("give it one, or let `prstv clock` turn the ST program into STV"));
        }
        let mut bound =
            Bound { definitions: Vec::new(), known: FxHashMap::default(), whole: plus(0) };
        bound.whole = bound.block(program, &program.body);
        Ok(bound)
    }

    fn block(&mut self, program: &Program, block: &[Statement]) -> Formula {
        let mut parts: Vec<Formula> = Vec::new();
        for statement in block {
            match (self.statement(program, statement), parts.last_mut()) {
                (next, _) if next == plus(0) => {}
                (
                    Formula::Affine { factor: a, offset: b },
                    Some(Formula::Affine { factor, offset }),
                ) if factor.bits() < 64 => {
                    *factor *= &a;
                    *offset = &*offset * a + b;
                }
                (next, _) => parts.push(next),
            }
        }
        match parts.len() {
            0 | 1 => parts.pop().unwrap_or_else(|| plus(0)),
            _ => self.name(Definition::Sequence(parts)),
        }
    }

    fn statement(&mut self, program: &Program, statement: &Statement) -> Formula {
        match &statement.action {
            Action::Revise(revision) => {
                plus(revision.extends().is_some_and(|id| program.vocabulary[id].arity > 0).into())
            }
            Action::If { then, otherwise, .. } => {
                match (self.block(program, then), self.block(program, otherwise)) {
                    (a, b) if covers(&a, &b) => a,
                    (a, b) if covers(&b, &a) => b,
                    (a, b) => self.name(Definition::Maximum(a, b)),
                }
            }
            Action::Do { body, .. } => match self.block(program, body) {
                Formula::Affine { factor, offset } if factor == 1u32.into() => {
                    Formula::Affine { factor: factor + &offset, offset }
                }
                body => self.name(Definition::Loop(body)),
            },
            Action::Comment(_) | Action::BlankLine => plus(0),
        }
    }

    fn name(&mut self, definition: Definition) -> Formula {
        let level = match &definition {
            Definition::Sequence(parts) => parts.iter().map(|p| self.level(p)).max().unwrap_or(0),
            Definition::Maximum(a, b) => self.level(a).max(self.level(b)),
            Definition::Loop(body) => self.level(body) + 1,
        };
        Formula::Named(*self.known.entry(definition).or_insert_with_key(|definition| {
            self.definitions.push((definition.clone(), level));
            self.definitions.len() - 1
        }))
    }

    fn level(&self, formula: &Formula) -> usize {
        match formula {
            Formula::Affine { factor, .. } => usize::from(*factor > 1u32.into()),
            Formula::Named(at) => self.definitions[*at].1,
        }
    }

    /// The class of the bound, by the fast-growing hierarchy.
    pub fn growth(&self) -> String {
        match self.level(&self.whole) {
            0 => "additive (n plus a constant)".into(),
            1 => "linear".into(),
            2 => "elementary (a fixed tower of exponentials; Grzegorczyk's class E3)".into(),
            level => format!(
                "primitive recursive, not elementary (level F{level} of the fast-growing \
                 hierarchy; Grzegorczyk's class E{})",
                level + 1
            ),
        }
    }

    /// The value at `size`; `None` if it has more than about 100,000 digits.
    pub fn at(&self, size: &BigUint) -> Option<BigUint> {
        // Most bounds are far too large, and finding that out exactly would take seconds.
        self.at_least(&self.whole, u64::try_from(size).unwrap_or(u64::MAX))?;
        self.apply(&self.whole, size.clone())
    }

    /// A number that the value is at least; `None` if that is enough to show it too large.
    fn at_least(&self, formula: &Formula, n: u64) -> Option<u64> {
        match formula {
            Formula::Affine { factor, offset } => {
                Some(u64::try_from(factor * n + offset).unwrap_or(u64::MAX))
            }
            Formula::Named(at) => match &self.definitions[*at].0 {
                Definition::Sequence(parts) => parts.iter().try_fold(n, |n, f| self.at_least(f, n)),
                Definition::Maximum(a, b) => Some(self.at_least(a, n)?.max(self.at_least(b, n)?)),
                Definition::Loop(_) if n >= MAX_BITS => None,
                // Each pass at least doubles n, so further passes cannot show in a word.
                Definition::Loop(body) => {
                    (0..=n.min(u64::BITS.into())).try_fold(n, |n, _| self.at_least(body, n))
                }
            },
        }
    }

    fn apply(&self, formula: &Formula, n: BigUint) -> Option<BigUint> {
        let value = match formula {
            Formula::Affine { factor, offset } => n * factor + offset,
            Formula::Named(at) => match &self.definitions[*at].0 {
                Definition::Sequence(parts) => parts.iter().try_fold(n, |n, f| self.apply(f, n))?,
                Definition::Maximum(a, b) => self.apply(a, n.clone())?.max(self.apply(b, n)?),
                Definition::Loop(body) => {
                    // Each pass at least doubles n, so more than `MAX_BITS` passes give too large a
                    // value.
                    if n >= MAX_BITS.into() {
                        return None;
                    }
                    let passes = u32::try_from(&n).ok()? + 1;
                    match body {
                        Formula::Affine { factor, offset } => {
                            if (factor.bits() - 1) * u64::from(passes) > MAX_BITS {
                                return None;
                            }
                            let power = factor.pow(passes);
                            n * &power + offset * (power - 1u32) / (factor - 1u32)
                        }
                        _ => (0..passes).try_fold(n, |n, _| self.apply(body, n))?,
                    }
                }
            },
        };
        if value.bits() <= MAX_BITS { Some(value) } else { None }
    }
}

/// Whether their forms alone show that `a` is at least `b` for every `n`.
fn covers(a: &Formula, b: &Formula) -> bool {
    match (a, b) {
        (Formula::Affine { factor, offset }, Formula::Affine { factor: f, offset: o }) => {
            factor >= f && offset >= o
        }
        _ => a == b || *b == plus(0),
    }
}

impl Formula {
    /// The text that stands before and after the formula's argument. An argument that `is_sum`
    /// needs parentheses when it is multiplied.
    fn around(&self, is_sum: bool) -> (String, String) {
        let (factor, offset) = match self {
            Formula::Affine { factor, offset } => (factor, offset),
            Formula::Named(at) => return (format!("b{}(", at + 1), ")".into()),
        };
        let (before, close) = match (*factor == 1u32.into(), is_sum) {
            (true, _) => (String::new(), ""),
            (false, false) => (format!("{factor}·"), ""),
            (false, true) => (format!("{factor}·("), ")"),
        };
        (before, if offset.bits() == 0 { close.into() } else { format!("{close} + {offset}") })
    }
}

/// The text of `parts` applied to `n`, the first innermost.
fn composed(parts: &[Formula]) -> String {
    let is_sum = |at: usize| at > 0 && matches!(parts[at - 1], Formula::Affine { .. });
    let (before, after): (Vec<String>, String) =
        parts.iter().enumerate().map(|(at, part)| part.around(is_sum(at))).unzip();
    before.into_iter().rev().collect::<String>() + "n" + &after
}

impl fmt::Display for Bound {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let alone = |formula: &Formula| composed(std::slice::from_ref(formula));
        let spell = |definition: &Definition| match definition {
            Definition::Sequence(parts) => composed(parts),
            Definition::Maximum(a, b) => format!("max({}, {})", alone(a), alone(b)),
            Definition::Loop(body) => format!("(n ↦ {}) applied n + 1 times to n", alone(body)),
        };
        let (whole, parts) = match self.whole {
            Formula::Named(at) => (spell(&self.definitions[at].0), &self.definitions[..at]),
            _ => (alone(&self.whole), &[][..]),
        };
        writeln!(out, "b(n) = {whole}")?;
        for (at, (definition, _)) in parts.iter().enumerate().rev() {
            writeln!(out, "  b{}(n) = {}", at + 1, spell(definition))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Bound;
    use crate::parse::example;

    fn bound(body: &str) -> Bound {
        Bound::of(&example(body).unwrap()).unwrap()
    }

    #[test]
    fn only_entries_of_positive_arity_count_and_a_branch_takes_its_larger_side() {
        let body = "a ⇓; b := a; f a ↑; g a ↓ b; if [!a] { R ↓ (a) } else { f a ⇓; f b := a }";
        assert_eq!(bound(body).to_string(), "b(n) = n + 3\n");
    }

    #[test]
    fn a_loop_has_one_pass_more_than_the_size() {
        assert_eq!(bound("do [!a] [f] { g a ↓ a }").to_string(), "b(n) = 2·n + 1\n");
    }

    #[test]
    fn nested_loops_grow_exponentially_until_the_value_is_too_large() {
        let nested = bound("do [!a] [R] { do [!a] [f] { g a ↓ a } }");
        // n ↦ 2n + 1, four times: 3, 7, 15, 31, 63.
        assert_eq!(nested.at(&3u32.into()), Some(63u32.into()));
        assert_eq!(nested.at(&1_000_000u32.into()), None);
    }
}
