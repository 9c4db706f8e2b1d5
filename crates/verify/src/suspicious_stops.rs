//! A limit may stop a correct program on a large case. It also stops a program that would never
//! give its result. A stop that may be of the second kind is *suspicious*, and makes the verdict
//! inconclusive.

use crate::oracle::Case;
use crate::{Author, Oracle};
use prstv_expand::{Body, FunctionId, repeats_call_across_branches};
use prstv_stv::{Limit, Program, loop_without_variant, statements};

/// Which stops of a program are suspicious.
#[derive(Clone, Copy)]
pub enum SuspiciousStops {
    /// The lemma's scan computes every value, needed or not, and an `extern` may be slow. So any
    /// case may be too large for a correct translation.
    None,
    /// A program of ST may not halt.
    All,
    /// A user's STV program does halt, but must do so within the limits on this many first cases.
    OnSmallestInputs(usize),
    /// A machine's steps are proportional to the equations that it applies. A stop is suspicious if
    /// a generous estimate of those steps is below `max_steps`.
    OnCheapCases { statements: u64, greatest_numeral: u64, max_steps: u64 },
}

impl SuspiciousStops {
    pub fn of(program: &Program, author: Author, oracle: &Oracle<'_>) -> Self {
        let (definitions, needed) =
            (oracle.definitions, oracle.analysis.needed_by(oracle.function));
        // Direct evaluation makes such a repeated call once, and a machine makes it each time.
        let may_be_slower = |&id: &FunctionId| {
            matches!(definitions[id].body, Body::Extern { .. })
                || definitions[id].reachable_equations().any(repeats_call_across_branches)
        };
        match author {
            Author::User if loop_without_variant(program).is_some() => Self::All,
            Author::User => Self::OnSmallestInputs(oracle.exhaustive),
            Author::Machine if !needed.iter().any(may_be_slower) => {
                let numeral = needed.iter().flat_map(|&id| definitions[id].numerals()).max();
                Self::OnCheapCases {
                    statements: statements(&program.body).count() as u64,
                    greatest_numeral: numeral
                        .map_or(0, |value| value.try_into().unwrap_or(u64::MAX)),
                    max_steps: oracle.settings.limits.steps,
                }
            }
            Author::Machine | Author::Translator => Self::None,
        }
    }

    pub fn include(self, case: &Case, probes: u64, limit: Limit) -> bool {
        match self {
            Self::None => false,
            Self::All => true,
            Self::OnSmallestInputs(cases) => case.number < cases,
            Self::OnCheapCases { statements, greatest_numeral, max_steps } => {
                // Suppose that every statement runs once for each probe, and once for each
                // equation. An equation may also build a numeral, so add a pass for each unit of
                // the greatest.
                let passes =
                    (case.equations + 1).saturating_mul(greatest_numeral.saturating_add(1));
                let estimate = passes.saturating_add(probes).saturating_mul(statements);
                limit == Limit::Steps && estimate < max_steps
            }
        }
    }
}
