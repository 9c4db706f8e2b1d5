//! Decides whether the conditions of a function's equations leave out some value, with the linear
//! reasoning that checks a ranking.

use super::search::{Counted, sizes, unfolded};
use super::trusted::{Explorer, Knowledge, Linear, Measuring, Path, Point, Value, Yardstick};
use super::witness::{Facts, Sizes};
use crate::calls::components_of;
use itertools::Itertools;
use num_integer::Integer;
use prstv_algebra::{Listing, Term, Terms};
use prstv_expand::{Arithmetic, Definitions, FunctionId};
use prstv_syntax::{Attempt, Work};
use rustc_hash::FxHashSet;

/// All the functions of one file share the first, and each may use up the second.
const WORK_FOR_A_FILE: u64 = 300_000_000;
const WORK_FOR_A_FUNCTION: u64 = 50_000_000;
/// Remainders are told apart only if all their divisors divide a number up to this.
const LONGEST_PERIOD: i64 = 2520;
const MOST_SUSPECTS: usize = 2520;
/// How often a range is cut at a fraction, in the search for a point of whole numbers.
const MOST_CUTS: usize = 6;

pub enum Cover {
    Complete,
    /// These arguments may have no equation. The reasoning is over fractions, so they may have one.
    Suspects(Vec<Vec<Term>>),
    OutOfWork,
}

pub struct Conditions<'a> {
    definitions: &'a Definitions,
    unfolded: FxHashSet<FunctionId>,
    sizes: Sizes,
    facts: Facts,
    work: Work,
}

impl<'a> Conditions<'a> {
    pub fn new(definitions: &'a Definitions) -> Conditions<'a> {
        let (unfolded, sizes) = (
            unfolded(definitions, &components_of(definitions)),
            sizes(&definitions.algebra, Counted::Branches),
        );
        Conditions {
            definitions,
            unfolded,
            sizes,
            facts: Facts::new(),
            work: Work::new(WORK_FOR_A_FILE),
        }
    }

    pub fn cover(&self, function: FunctionId, terms: &mut Terms) -> Cover {
        self.work
            .share(WORK_FOR_A_FUNCTION, |work| self.decide(function, terms, work))
            .unwrap_or(Cover::OutOfWork)
    }

    fn measuring<'m>(&'m self, path: &'m Path<'m>, work: &'m Work) -> Measuring<'m> {
        Measuring::new(
            Yardstick { definitions: self.definitions, sizes: &self.sizes, facts: &self.facts },
            path,
            work,
        )
    }

    /// Follows every way in which one equation after another fails to apply.
    fn decide(&self, function: FunctionId, terms: &mut Terms, work: &Work) -> Attempt<Cover> {
        let (function, mut start) =
            (&self.definitions[function], Path::new(&self.definitions.algebra));
        let arguments = start.unknowns(&function.parameters)?;
        let (mut explorer, mut paths) =
            (Explorer::new(self.definitions, &self.unfolded, &[], work), vec![start]);
        for equation in function.reachable_equations() {
            for path in std::mem::take(&mut paths) {
                for way in explorer.pass_over(equation, &arguments, &path)? {
                    if !self
                        .measuring(&way, work)
                        .knowledge()?
                        .implies(&Linear::number(-1), work)?
                    {
                        paths.push(way);
                    }
                }
            }
        }
        let (mut suspects, mut is_complete) = (Vec::new(), true);
        for path in &paths {
            let mut measuring = self.measuring(path, work);
            let period = self
                .remainders(path)
                .fold(1, |period: i64, (_, divisor)| period.lcm(&divisor).min(LONGEST_PERIOD + 1));
            if let Some(point) = self.example(path, &mut measuring, period, work)? {
                is_complete = false;
                // The point may have the wrong remainders, and one of its next neighbours the right ones.
                for offset in (0..period).take(MOST_SUSPECTS.saturating_sub(suspects.len())) {
                    let ground = |&value: &Value| {
                        ground(path, &mut measuring, (&point, offset), value, terms)
                    };
                    suspects.extend(arguments.iter().map(ground).collect::<Option<Vec<Term>>>());
                }
            }
        }
        Ok(if is_complete { Cover::Complete } else { Cover::Suspects(suspects) })
    }

    /// The calls of `%` whose divisor is a numeral, by their positions and with that numeral.
    fn remainders(&self, path: &Path<'_>) -> impl Iterator<Item = (usize, i64)> {
        path.calls.iter().enumerate().filter_map(move |(at, call)| {
            let divisor = *call.arguments.get(1).filter(|_| {
                self.definitions[call.function].arithmetic == Some(Arithmetic::Remainder)
            })?;
            path.core(divisor).map(|_| (at, path.peel(divisor).0)).filter(|&(_, number)| number > 0)
        })
    }

    /// A point that fits the path. Linear reasoning cannot relate two remainders, so each unknown
    /// is given each of its remainders by the `period` in turn, which decides all the others.
    fn example(
        &self,
        path: &Path<'_>,
        measuring: &mut Measuring<'_>,
        period: i64,
        work: &Work,
    ) -> Attempt<Option<Point>> {
        let remainders = self.remainders(path).filter(|_| period <= LONGEST_PERIOD).collect_vec();
        let mut unknowns = Vec::new();
        for &(at, _) in &remainders {
            self.residue(path, (path.calls[at].arguments[0], at), period, work, &mut |unknown| {
                unknowns.push(unknown);
                0
            })?;
        }
        let (known, unknowns) =
            (measuring.knowledge()?, unknowns.into_iter().unique().collect_vec());
        for residues in unknowns.iter().map(|_| 0..period).multi_cartesian_product() {
            let mut known = known.clone();
            let mut given = |unknown| {
                residues[unknowns.iter().position(|&own| own == unknown).expect("it was listed")]
            };
            for &(at, divisor) in &remainders {
                let call = &path.calls[at];
                let remainder =
                    self.residue(path, (call.arguments[0], at), period, work, &mut given)?
                        % divisor;
                for sign in [1, -1] {
                    known.assume(
                        Linear::new(&[sign], -sign * remainder)
                            .at(&measuring.sizes(&[call.result])?)?,
                    );
                }
            }
            if let Some(point) = whole_point(&known, MOST_CUTS, work)? {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }

    /// The value's remainder by the `period`, through the sums and products before the call `end`.
    fn residue(
        &self,
        path: &Path<'_>,
        (value, end): (Value, usize),
        period: i64,
        work: &Work,
        given: &mut dyn FnMut(Value) -> i64,
    ) -> Attempt<i64> {
        work.spend(20 + end)?;
        let (successors, core) = path.peel(value);
        let operator = |at: usize| self.definitions[path.calls[at].function].arithmetic;
        let makes_core = |&at: &usize| {
            path.peel(path.calls[at].result).1 == core
                && matches!(operator(at), Some(Arithmetic::Add | Arithmetic::Multiply))
        };
        let below = match (0..end).find(makes_core) {
            _ if path.core(core).is_some() => 0,
            None => given(core),
            Some(at) => {
                let call = &path.calls[at];
                let x = self.residue(path, (call.arguments[0], at), period, work, given)?;
                let y = self.residue(path, (call.arguments[1], at), period, work, given)?;
                (if operator(at) == Some(Arithmetic::Add) { x + y } else { x * y })
                    - path.peel(call.result).0
            }
        };
        Ok((below + successors).rem_euclid(period))
    }
}

/// A point that fits what is `known`. It has fractions only if so many `cuts` did not remove them.
fn whole_point(known: &Knowledge, cuts: usize, work: &Work) -> Attempt<Option<Point>> {
    let Some(example) = known.counterexample(&Linear::number(-1), work)? else { return Ok(None) };
    let Point { numerators, denominator } = &example.point;
    let fraction = numerators.iter().position(|numerator| numerator % denominator != 0);
    let Some(variable) = fraction.filter(|_| cuts > 0) else { return Ok(Some(example.point)) };
    let at_most =
        Linear::number(numerators[variable] / denominator).plus(-1, &Linear::variable(variable))?;
    for side in [at_most.negation(), at_most] {
        let mut known = known.clone();
        known.assume(side);
        if let Some(point) = whole_point(&known, cuts - 1, work)? {
            return Ok(Some(point));
        }
    }
    Ok(None)
}

/// The term for a value, with each unknown number so far above the point, and the smallest term for
/// any other unknown.
fn ground(
    path: &Path<'_>,
    measuring: &mut Measuring<'_>,
    (point, offset): (&Point, i64),
    value: Value,
    terms: &mut Terms,
) -> Option<Term> {
    let (algebra, sort) = (path.algebra, path.sort(value));
    if algebra.is_numeral(sort) {
        let size = Integer::div_ceil(
            &point.value(measuring.sizes(&[value]).ok()?.first()?).ok()?,
            &point.denominator,
        );
        return Some(Term::Small(
            (size + if path.core(value).is_none() { offset } else { 0 }).try_into().ok()?,
        ));
    }
    let Some((head, fields)) = path.core(value) else {
        return Listing::smallest(algebra, terms, &[sort], 1).pop()?.pop();
    };
    let fields: Option<Vec<Term>> = fields
        .iter()
        .map(|&field| ground(path, measuring, (point, offset), field, terms))
        .collect();
    Some(terms.build(algebra, head, &fields?))
}
