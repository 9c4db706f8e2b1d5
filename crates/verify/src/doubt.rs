//! Tells a program that was stopped on a large case from one that may never give its result.

use crate::oracle::Case;
use crate::{Author, Oracle};
use prstv_pr::{Body, FunctionId};
use prstv_stv::{Limit, Program, loop_without_variant, statements};

/// Which stops keep a program from passing.
#[derive(Clone, Copy)]
pub enum Doubt {
    /// The lemma's scan computes every value, needed or not, so any case may be too large for it.
    Never,
    /// A program of ST may not halt.
    Always,
    /// A program of STV does halt, but must do so in time on these first cases.
    AmongSmallest(usize),
    /// A machine keeps step with the equations, so it is lost if it outlasts this estimate.
    PastEstimate { statements: u64, numeral: u64, max_steps: u64 },
}

impl Doubt {
    pub fn about(program: &Program, author: Author, oracle: &Oracle<'_>) -> Doubt {
        let (definitions, needed) =
            (oracle.definitions, oracle.analysis.needed_by(oracle.function));
        let is_extern = |&id: &FunctionId| matches!(definitions[id].body, Body::Extern { .. });
        match author {
            Author::User if loop_without_variant(program).is_some() => Doubt::Always,
            Author::User => Doubt::AmongSmallest(oracle.exhaustive),
            Author::Machine if !needed.iter().any(is_extern) => {
                let numeral = needed.iter().flat_map(|&id| definitions[id].numerals()).max();
                Doubt::PastEstimate {
                    statements: statements(&program.body).count() as u64,
                    numeral: numeral.map_or(0, |value| value.try_into().unwrap_or(u64::MAX)),
                    max_steps: oracle.settings.limits.steps,
                }
            }
            Author::Machine | Author::Translator => Doubt::Never,
        }
    }

    pub fn is_raised_by(self, case: &Case, probes: u64, limit: Limit) -> bool {
        match self {
            Doubt::Never => false,
            Doubt::Always => true,
            Doubt::AmongSmallest(cases) => case.number < cases,
            Doubt::PastEstimate { statements, numeral, max_steps } => {
                // As if the whole program ran for each probe, and for each equation once more for
                // each unit of the greatest numeral, which it may have to build.
                let passes = (case.equations + 1).saturating_mul(numeral.saturating_add(1));
                let estimate = passes.saturating_add(probes).saturating_mul(statements);
                limit == Limit::Steps && estimate < max_steps
            }
        }
    }
}
