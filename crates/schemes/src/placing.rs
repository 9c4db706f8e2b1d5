//! Finds the evidence for one recursion, by trying the schemes from the easiest on.

use crate::calls::Recursion;
use crate::context::Sight;
use crate::evidence::{Evidence, Loops};
use crate::ranking::Ranker;
use crate::{endless, lemma, loops, refusal, shrink};
use prstv_expand::{Definitions, FunctionId};
use prstv_syntax::Diagnostic;

pub struct Placer<'a> {
    pub ranker: Ranker<'a>,
    /// For the same definitions with their loops opened, if a recursion passes through one.
    pub opened: Option<Ranker<'a>>,
}

impl Placer<'_> {
    pub fn place(&mut self, functions: &[FunctionId]) -> (Evidence, Loops) {
        let definitions = self.ranker.definitions;
        let holders = loops::holders(definitions, functions);
        let opened =
            self.opened.as_mut().filter(|_| loops::passes_through_loop(definitions, functions));
        if functions.iter().any(|&id| definitions[id].measure.is_some()) {
            let (recursion, loops) = match opened {
                Some(opened) => {
                    (Recursion::new(opened.definitions, &holders, Sight::Shallow), Loops::Opened)
                }
                None => {
                    (Recursion::new(definitions, functions, Sight::Shallow), Loops::AsFunctions)
                }
            };
            return (
                refusal::of_measures(&recursion).map_or(Evidence::Measure, Evidence::Refused),
                loops,
            );
        }
        if let Some(evidence) = by_shrinking(definitions, functions, Loops::AsFunctions) {
            return (evidence, Loops::AsFunctions);
        }
        let mut in_users_terms = None;
        if let Some(opened) = opened {
            let shrinking = by_shrinking(opened.definitions, &holders, Loops::Opened);
            match shrinking.map_or_else(|| by_ranking(opened, &holders), Ok) {
                Ok(evidence) => return (evidence, Loops::Opened),
                Err(refusal) => in_users_terms = Some(refusal),
            }
        }
        let evidence = by_ranking(&mut self.ranker, functions).unwrap_or_else(|refusal| {
            let mut refusal = in_users_terms.unwrap_or(refusal);
            endless::add_hint(definitions, functions, &mut refusal);
            Evidence::Refused(refusal)
        });
        (evidence, Loops::AsFunctions)
    }
}

/// The searches are not exhaustive, so more candidate arguments can change or even lose their
/// answer. A recursion that fits without its `if`s and `let`s therefore keeps that placement.
fn by_shrinking(
    definitions: &Definitions,
    functions: &[FunctionId],
    loops: Loops,
) -> Option<Evidence> {
    [Sight::Shallow, Sight::Deep].into_iter().find_map(|sight| {
        let recursion = Recursion::new(definitions, functions, sight);
        // The lemma's scan has no place for a call that is made from within a loop.
        if loops == Loops::AsFunctions
            && let Some(recurrence) = lemma::find(&recursion)
        {
            return Some(Evidence::Recurrence(recurrence));
        }
        Some(Evidence::Shrinking(
            functions.iter().copied().zip(shrink::find(&recursion)?).collect(),
        ))
    })
}

fn by_ranking(ranker: &mut Ranker<'_>, functions: &[FunctionId]) -> Result<Evidence, Diagnostic> {
    let recursion = Recursion::new(ranker.definitions, functions, Sight::Deep);
    ranker
        .rank(&recursion)
        .map(Evidence::Ranked)
        .map_err(|obstacle| refusal::of_calls(&recursion, obstacle))
}
