//! Finds a ranking for a recursion in which no argument visibly shrinks: a number, computed from
//! the sizes of the arguments, that never rises in a call and falls around every cycle.
//!
//! `search` proposes a `witness`, `trusted` checks it, and `reason` puts it into words.

mod conditions;
mod depth;
mod guards;
mod linear;
mod reason;
mod search;
#[cfg(test)]
mod tests;
mod trusted;
mod witness;

pub use conditions::{Conditions, Cover};
pub use depth::Depth;
pub use trusted::feeding::Feeding;

use super::calls::Recursion;
use super::context::Sight;
use crate::scheme::Scheme;
use prstv_expand::{Definitions, Expr, FunctionId};
use prstv_syntax::{Attempt, GaveUp, Work};
use prstv_syntax::{Sources, Span};
use reason::Reason;
use search::{
    Groundwork, GuardedSearch, LARGER_WEIGHTS, LARGEST_RECURSION, SMALL_WEIGHTS, WeightedSearch,
};
use witness::Witness;

/// The most work for one part of the search, or for one check.
const WORK_FOR_A_TASK: u64 = 25_000_000;
/// The most work that can be saved up for one recursion.
const WORK_IN_RESERVE: u64 = 150_000_000;
/// What each recursion adds to the reserve. It bounds the time for a file of many hopeless ones.
const WORK_FOR_A_RECURSION: u64 = 5_000_000;

/// A recursion that the checker has accepted.
#[derive(Clone, Debug)]
pub struct Ranked {
    pub scheme: Scheme,
    functions: Vec<FunctionId>,
    witness: Witness,
}

impl Ranked {
    /// How many rankings are compared in turn.
    pub fn stage_count(&self) -> usize {
        self.witness.stages.len()
    }

    /// How deep the calls from `entry` nest, if the ranking gives that in terms of sizes.
    pub fn depth(&self, entry: FunctionId, definitions: &Definitions) -> Option<Depth> {
        let recursion = Recursion::new(definitions, &self.functions, Sight::Shallow);
        depth::depth(&recursion, &self.witness, entry, &Work::new(WORK_FOR_A_TASK))
    }

    /// Why the calls of `function`, which is in this recursion, come to an end.
    pub fn reason(
        &self,
        function: FunctionId,
        definitions: &Definitions,
        sources: &Sources,
    ) -> String {
        // Each function of a large recursion is asked for its reason, so each looks only next door.
        let is_near = |id: &FunctionId| {
            *id == function
                || definitions[function].terms().flat_map(Expr::callees).any(|it| it == *id)
        };
        let mut functions = self.functions.clone();
        if functions.len() > LARGEST_RECURSION {
            functions.retain(is_near);
        }
        let recursion = &Recursion::new(definitions, &functions, Sight::Shallow);
        Reason { recursion, witness: &self.witness, sources }
            .of(function, &Work::new(WORK_FOR_A_TASK))
    }
}

/// Why no ranking was found.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    /// There are rankings in lexicographic order, but they do not bound a nested recursion.
    Nesting(Feeding),
    /// Nothing falls when only this call is repeated.
    Call(Span),
    /// No one call is to blame.
    Combination,
    OutOfWork,
}

/// Ranks the recursions of one file.
pub struct Ranker<'a> {
    pub definitions: &'a Definitions,
    /// Each after those that it calls.
    components: &'a [Vec<FunctionId>],
    /// Laid when the first recursion needs it, so that other files pay nothing.
    groundwork: Option<Groundwork<'a>>,
    reserve: u64,
}

impl<'a> Ranker<'a> {
    pub fn new(definitions: &'a Definitions, components: &'a [Vec<FunctionId>]) -> Ranker<'a> {
        Ranker { definitions, components, groundwork: None, reserve: WORK_IN_RESERVE }
    }

    pub fn rank(&mut self, recursion: &Recursion<'a>) -> Result<Ranked, Obstacle> {
        let work = Work::new((self.reserve + WORK_FOR_A_RECURSION).min(WORK_IN_RESERVE));
        let groundwork = self
            .groundwork
            .get_or_insert_with(|| Groundwork::new(recursion.definitions, self.components));
        let verdict = Trial { recursion, work: &work }.run(groundwork);
        self.reserve = work.left();
        verdict
    }
}

struct Trial<'a, 'r> {
    recursion: &'r Recursion<'a>,
    work: &'r Work,
}

impl Trial<'_, '_> {
    /// One ranking is tried before several, and the usual sizes before other weights, since those
    /// give the plainest reasons.
    fn run(&self, groundwork: &mut Groundwork<'_>) -> Result<Ranked, Obstacle> {
        let recursion = self.recursion;
        let feeding = trusted::feeding::find(recursion);
        let mut guarded = self.task(|work| GuardedSearch::new(recursion, groundwork, work));
        let single = self.work.share(2 * WORK_FOR_A_TASK, |work| {
            guarded.as_mut().map_err(|_| GaveUp)?.single(recursion, groundwork, work)
        });
        let is_complete = single.is_ok();
        if let Some(ranked) = self.checked(single) {
            return Ok(ranked);
        }
        let mut weighted = self.task(|work| WeightedSearch::new(recursion, SMALL_WEIGHTS, work));
        if let Some(ranked) = self.attempt(&mut weighted, WeightedSearch::single) {
            return Ok(ranked);
        }
        let descent =
            self.task(|work| guarded.as_mut().map_err(|_| GaveUp)?.several(recursion, work));
        if let Ok(descent) = &descent
            && descent.open.is_empty()
            && let Some(ranked) = self.checked(Ok(Some(descent.witness.clone())))
        {
            return Ok(ranked);
        }
        if feeding.is_none()
            && let Some(ranked) = self.attempt(&mut weighted, WeightedSearch::several)
        {
            return Ok(ranked);
        }
        let mut weighted = self.task(|work| WeightedSearch::new(recursion, LARGER_WEIGHTS, work));
        if let Some(ranked) = self.attempt(&mut weighted, WeightedSearch::single) {
            return Ok(ranked);
        }
        Err(match (guarded, descent, feeding) {
            (_, Ok(descent), Some(feeding)) if descent.open.is_empty() => {
                Obstacle::Nesting(feeding)
            }
            (Ok(guarded), Ok(descent), _) if is_complete && !descent.open.is_empty() => {
                match self.task(|work| guarded.culprit(&descent.open, work)) {
                    Ok(Some(call)) => Obstacle::Call(call.span),
                    _ => Obstacle::Combination,
                }
            }
            _ => Obstacle::OutOfWork,
        })
    }

    fn task<T>(&self, task: impl FnOnce(&Work) -> T) -> T {
        self.work.share(WORK_FOR_A_TASK, task)
    }

    fn attempt<S>(
        &self,
        search: &mut Attempt<S>,
        find: impl FnOnce(&mut S, &Work) -> Attempt<Option<Witness>>,
    ) -> Option<Ranked> {
        let search = search.as_mut().ok()?;
        self.checked(self.work.share(WORK_FOR_A_TASK / 2, |work| find(search, work)))
    }

    fn checked(&self, found: Attempt<Option<Witness>>) -> Option<Ranked> {
        let check = |witness: &Witness| {
            self.task(|work| trusted::check(self.recursion, witness, work)).ok().flatten()
        };
        let mut witness = found.ok()??;
        let mut scheme = check(&witness)?;
        // The search takes any ranking that helps, and later ones may make it needless.
        for at in (0..witness.stages.len())
            .rev()
            .filter(|_| scheme == Scheme::Lexicographic)
            .collect::<Vec<_>>()
        {
            let mut shorter = witness.clone();
            shorter.stages.remove(at);
            if let Some(own) = check(&shorter).filter(|_| !shorter.stages.is_empty()) {
                (witness, scheme) = (shorter, own);
            }
        }
        Some(Ranked { scheme, functions: self.recursion.functions.clone(), witness })
    }
}
