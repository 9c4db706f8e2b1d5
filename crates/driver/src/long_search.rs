//! Tells whether a program would search a bare input for minutes.

use crate::messages::rounded;
use prstv_algebra::{Term, Terms};
use prstv_stv::{Action, Port, Program, probes_of_inputs, quote, statements};
use prstv_syntax::Diagnostic;

const PROBES_TO_WARN_OF: u64 = 1_000_000_000;

/// An input that a program would have to search long for.
pub struct LongSearch<'a> {
    program: &'a Program,
    input: &'a Port,
    probes: u64,
}

impl<'a> LongSearch<'a> {
    pub fn of(program: &'a Program, terms: &Terms, arguments: &[Term]) -> Option<LongSearch<'a>> {
        let counts = probes_of_inputs(program, terms, arguments);
        let (input, probes) =
            program.inputs.iter().zip(counts).max_by_key(|&(_, probes)| probes)?;
        (probes > PROBES_TO_WARN_OF && may_search(program)).then_some(LongSearch {
            program,
            input,
            probes,
        })
    }

    /// `owner` follows the input's name. The remedy is left to the caller.
    pub fn warning(&self, owner: &str) -> Diagnostic {
        Diagnostic::warning(format!(
            "the input `{}`{owner} is bare, and finding all its nodes takes {} probes: minutes at least",
            quote(&self.program.vocabulary[self.input.root].name),
            rounded(self.probes)
        ))
    }

    /// How a program that is read from a file would take its inverses.
    pub fn declaration(&self) -> String {
        format!(
            "`input {} : {} with inverses`",
            quote(&self.program.vocabulary[self.input.root].name),
            quote(&self.program.algebra[self.input.sort].name)
        )
    }
}

/// Whether it has an input that only probing finds, and a loop to search with.
pub fn may_search(program: &Program) -> bool {
    program
        .inputs
        .iter()
        .any(|port| port.inverses.is_none() && !program.algebra.is_chain(port.sort))
        && statements(&program.body).any(|s| matches!(s.action, Action::Do { .. }))
}
