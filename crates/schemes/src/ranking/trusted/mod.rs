//! The checker of witnesses. Whether a recursion is accepted rests on this folder alone: a fault in
//! the search can only lead to a refusal. `docs/clock.md` shows why its conditions are enough.

mod explore;
pub mod feeding;
mod knowledge;

mod measuring;
mod operators;
mod path;
mod returns;
mod simplex;
mod transitions;

pub use super::linear::{Linear, Point, narrow};
pub use explore::Explorer;
pub use knowledge::{Example, Knowledge};
pub use measuring::{Measuring, Yardstick};
pub use path::{Path, Value};
pub use returns::Return;
pub use simplex::{Solution, solve};
pub use transitions::{Step, Transitions, on_cycles};

use super::witness::{Stage, Witness};
use crate::calls::Recursion;
use crate::scheme::Scheme;
use prstv_syntax::{Attempt, Work};

/// The scheme that `witness` proves the recursion to be in, if it proves any.
pub fn check(recursion: &Recursion<'_>, witness: &Witness, work: &Work) -> Attempt<Option<Scheme>> {
    let is_unfolded =
        |call: usize| witness.unfolded.contains(&recursion.functions[recursion.calls[call].callee]);
    if recursion.order_by(is_unfolded).is_err() {
        return Ok(None);
    }
    let transitions = Transitions::of(recursion, &witness.unfolded, work)?;
    let checker = Checker { recursion, witness, transitions: &transitions, work };
    for stage in &witness.stages {
        if !checker.facts_hold(stage)? {
            return Ok(None);
        }
    }
    let all: Vec<usize> = (0..transitions.all.len()).collect();
    if witness.stages.len() == 1 && checker.breaks_every_cycle(all.clone())? {
        return Ok(Some(Scheme::Ranked));
    }
    let relies_on_results =
        |stage: &Stage| recursion.functions.iter().any(|own| stage.facts.contains_key(own));
    if feeding::find(recursion).is_some() || witness.stages.iter().any(relies_on_results) {
        return Ok(None);
    }
    Ok(checker.breaks_every_cycle(transitions.on_cycles(&all))?.then_some(Scheme::Lexicographic))
}

struct Checker<'a> {
    recursion: &'a Recursion<'a>,
    witness: &'a Witness,
    transitions: &'a Transitions<'a>,
    work: &'a Work,
}

impl<'a> Checker<'a> {
    fn yardstick(&self, stage: &'a Stage) -> Yardstick<'a> {
        let definitions = self.recursion.definitions;
        Yardstick { definitions, sizes: &stage.sizes, facts: &stage.facts }
    }

    /// By induction on the length of a call: each fact may be assumed of the calls made inside it.
    fn facts_hold(&self, stage: &'a Stage) -> Attempt<bool> {
        let Checker { recursion, witness, work, .. } = *self;
        for (&function, facts) in &stage.facts {
            for way in Return::all_of(recursion.definitions, &witness.unfolded, function, work)? {
                let (known, sizes) = way.measure(self.yardstick(stage), work)?;
                for fact in facts {
                    if known.exception(fact, &sizes, work)?.is_some() {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    /// No stage's ranking may rise in a transition that is still open. Those in which it falls are
    /// then closed, and so are those that no longer lie on a cycle.
    fn breaks_every_cycle(&self, mut open: Vec<usize>) -> Attempt<bool> {
        for stage in &self.witness.stages {
            let mut level = Vec::new();
            for at in open {
                let step = self.transitions.all[at].measure(self.yardstick(stage), self.work)?;
                if step.is_falling(&stage.ranking, self.work)? {
                    continue;
                } else if !step.known.implies(&step.never_rises(&stage.ranking)?, self.work)? {
                    return Ok(false);
                }
                level.push(at);
            }
            open = self.transitions.on_cycles(&level);
        }
        Ok(open.is_empty())
    }
}
