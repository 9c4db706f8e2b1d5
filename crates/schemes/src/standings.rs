//! Puts the evidence for a function, and for all that it calls, into the one form that
//! `proofs/Clock` checks: each call goes to a lower level, or to a lower potential on its own level.

use crate::analysis::Analysis;
use crate::calls::Recursion;
use crate::context::Sight;
use crate::evidence::{Component, Evidence, Loops};
use crate::shrink::{self, Choice, Credits};
use itertools::Itertools;
use prstv_algebra::SortId;
use prstv_expand::{Definitions, Equation, Expr, Function, FunctionId};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A recursion under a measure has further versions of its functions. Their last argument, a number
/// of this sort, says how much deeper the calls may nest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    Plain,
    Measured(SortId),
    /// Uses up one unit, and calls the measured version.
    Deeper(SortId),
}

/// The potential of a call is the credit, plus the size of each argument times its weight.
#[derive(Debug)]
pub struct Standing {
    pub function: FunctionId,
    pub version: Version,
    /// The rank of `docs/clock.md`, plus 1 if this version is not recursive.
    pub level: usize,
    pub credit: i128,
    pub weights: Vec<usize>,
}

/// `None` if `entry` needs a ranking, an opened loop or an extern, or is refused.
pub fn standings(
    definitions: &Definitions,
    analysis: &Analysis,
    entry: FunctionId,
) -> Option<Vec<Standing>> {
    let mut table = Table { definitions, ranks: FxHashMap::default(), standings: Vec::new() };
    for component in needed_components(definitions, analysis, entry) {
        table.add(&analysis.components[component])?;
    }
    Some(table.standings)
}

impl Analysis {
    /// The level of the function's standing, or 0 if it has none.
    pub fn clock_level(&self, definitions: &Definitions, id: FunctionId) -> usize {
        let all = standings(definitions, self, id).unwrap_or_default();
        let own = all.iter().find(|it| it.function == id && it.version == Version::Plain);
        own.map_or(0, |standing| standing.level)
    }
}

fn called_in_equations(function: &Function) -> impl Iterator<Item = FunctionId> {
    function.reachable_equations().flat_map(Equation::terms).flat_map(Expr::callees)
}

fn called_in_measure(function: &Function) -> impl Iterator<Item = FunctionId> {
    function.measure.iter().flat_map(|measure| measure.bound.callees())
}

/// Callees come first. What only an unused measure calls is not needed.
fn needed_components(
    definitions: &Definitions,
    analysis: &Analysis,
    entry: FunctionId,
) -> BTreeSet<usize> {
    let (mut needed, mut pending) = (BTreeSet::new(), vec![entry]);
    while let Some(id) = pending.pop() {
        if needed.insert(analysis[id].component) {
            let component = analysis.component(id);
            for &member in &component.functions {
                pending.extend(called_in_equations(&definitions[member]));
                if component.is_recursive() {
                    pending.extend(called_in_measure(&definitions[member]));
                }
            }
        }
    }
    needed
}

struct Table<'a> {
    definitions: &'a Definitions,
    ranks: FxHashMap<FunctionId, usize>,
    standings: Vec<Standing>,
}

impl Table<'_> {
    fn add(&mut self, component: &Component) -> Option<()> {
        if component.loops == Loops::Opened {
            return None;
        }
        let (definitions, functions) = (self.definitions, &component.functions[..]);
        let callees = functions.iter().flat_map(|&id| called_in_equations(&definitions[id]));
        let below = self.highest_rank(callees);
        let recursion = || Recursion::new(definitions, functions, Sight::Deep);
        match component.evidence {
            Evidence::Explicit => self.add_helper(functions[0], below),
            Evidence::Recurrence(_) | Evidence::Shrinking(_) => {
                let choice = functions.iter().map(|&id| component.shrinking(id).to_vec()).collect();
                self.add_shrinking(&recursion(), &choice, below + 1)?;
            }
            Evidence::Measure => self.add_measured(&recursion(), below + 1)?,
            Evidence::Extern | Evidence::Ranked(_) | Evidence::Refused(_) => return None,
        }
        Some(())
    }

    /// The members of the component at hand have no rank yet, and so do not count.
    fn highest_rank(&self, callees: impl Iterator<Item = FunctionId>) -> usize {
        callees.filter_map(|callee| self.ranks.get(&callee).copied()).max().unwrap_or(0)
    }

    /// Each credit also counts the standings before it, so it exceeds that of every earlier helper.
    fn push(&mut self, standing: Standing) {
        let credit = standing.credit + self.standings.len() as i128;
        self.standings.push(Standing { credit, ..standing });
    }

    fn add_helper(&mut self, function: FunctionId, rank: usize) {
        let (version, weights) = (Version::Plain, Vec::new());
        self.ranks.insert(function, rank);
        self.push(Standing { function, version, level: rank + 1, credit: 0, weights });
    }

    /// A unit of size weighs more than any difference between places in the order.
    fn add_shrinking(
        &mut self,
        recursion: &Recursion<'_>,
        choice: &Choice,
        level: usize,
    ) -> Option<()> {
        let Credits { credits, order } = shrink::credits(recursion, choice)?;
        let unit = order.len();
        for at in order {
            let (function, credit) =
                (recursion.functions[at], i128::from(credits[at]) * unit as i128);
            let weight = |position| if choice[at].contains(&position) { unit } else { 0 };
            let weights = (0..recursion.arity(at)).map(weight).collect();
            self.ranks.insert(function, level);
            self.push(Standing { function, version: Version::Plain, level, credit, weights });
        }
        Some(())
    }

    /// Only the count shrinks. The plain versions are helpers, since they only lead to its start.
    fn add_measured(&mut self, recursion: &Recursion<'_>, level: usize) -> Option<()> {
        let measure = |at: usize| recursion.function(at).measure.as_ref();
        let order = recursion.order_by(|at| measure(recursion.calls[at].callee).is_none()).ok()?;
        let unit = 2 * order.len();
        for sort in order.iter().filter_map(|&at| Some(measure(at)?.sort)).unique() {
            let counted = order.iter().filter(|&&at| measure(at).is_some());
            let deeper = counted.map(|&at| (at, Version::Deeper(sort)));
            for (at, version) in deeper.chain(order.iter().map(|&at| (at, Version::Measured(sort))))
            {
                let function = recursion.functions[at];
                let weights = std::iter::repeat_n(0, recursion.arity(at)).chain([unit]).collect();
                self.push(Standing { function, version, level, credit: 0, weights });
            }
        }
        let callees = order.iter().flat_map(|&at| called_in_measure(recursion.function(at)));
        let rank = self.highest_rank(callees).max(level);
        // A function with a measure starts the count at once, and the others lead to such a one.
        for at in order.iter().copied().sorted_by_key(|&at| measure(at).is_none()) {
            self.add_helper(recursion.functions[at], rank);
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use crate::Analysis;
    use prstv_expand::FunctionId;
    use prstv_expand::testing::checked;

    #[test]
    fn a_level_counts_the_recursions_on_a_chain_of_calls() {
        let double = "d(z) = z\nd(s(n)) = s(s(d(n)))";
        for (equations, level) in [
            ("f(x) = s(x)", 1),
            ("f(x) = d(d(x))", 2),
            ("f(z) = z\nf(s(n)) = g(f(n))\ng(x) = d(x)", 2),
            ("measure f(x) = x\nf(x) = f(s(x))", 2),
            ("measure f(x) = x\nf(x) = f(d(x))", 3),
            ("measure f(x) = d(x)\nf(x) = s(x)", 1),
            ("f(z, n) = n\nf(s(m), z) = f(m, 1)\nf(s(m), s(n)) = f(m, f(s(m), n))", 0),
        ] {
            let (definitions, faults) = checked(&format!("{equations}\n{double}"));
            assert!(!faults.has_errors(), "{faults:?}");
            let found = Analysis::of(&definitions).clock_level(&definitions, FunctionId(0));
            assert_eq!(found, level, "{equations}");
        }
    }
}
