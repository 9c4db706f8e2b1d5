//! What a comparison found.

use prstv_algebra::{Term, Terms};
use prstv_check::tree::DefinitionId;
use prstv_stv::Limit;
use prstv_vm::Branch;

#[derive(Debug, Default)]
pub struct Report {
    /// How many of the cases are the smallest inputs, in order, and how many are random.
    pub exhaustive: usize,
    pub random: usize,
    /// The further, large cases that both sides finished.
    pub large: usize,
    pub agreed: usize,
    /// Of those that agreed, how many did so on an undefined result.
    pub undefined: usize,
    pub mismatched: usize,
    /// The cases in which direct evaluation reached its limit, so that the program was not run.
    pub evaluation_stopped: usize,
    pub program_stopped: usize,
    /// The cases that were left out, since the stops before them had settled the verdict.
    pub untried: usize,
    /// The first input on which the program was stopped, and by which limit.
    pub first_stopped: Option<(Vec<Term>, Limit)>,
    /// The stopped cases, by their reason.
    pub stops: Vec<Stops>,
    /// The cases that agreed, but left nodes outside the result.
    pub with_leftovers: usize,
    /// The first mismatch, shrunk.
    pub mismatch: Option<Mismatch>,
    /// Whether the budget for shrinking it ran out, so that a smaller one may be near.
    pub is_shrinking_cut_short: bool,
    pub small_measure: Option<SmallMeasure>,
    /// Equations of the function and of all that it calls, each by its position.
    pub unreached_equations: Vec<(DefinitionId, usize)>,
    pub unreached_branches: Vec<Branch>,
    /// Holds the terms of this report.
    pub terms: Terms,
    /// Whether the program was stopped on a case that a correct one should have finished.
    pub(crate) has_suspicious_stop: bool,
}

/// The cases that are undefined only because calls nest deeper than a measure allows.
#[derive(Clone, Debug)]
pub struct SmallMeasure {
    /// The function whose measure is too small on the smallest case.
    pub function: String,
    pub cases: usize,
    /// The arguments of the first, shrunk.
    pub smallest: Vec<Term>,
}

/// The cases that were stopped for one reason.
#[derive(Clone, Debug)]
pub struct Stops {
    pub reason: StopReason,
    pub cases: usize,
    /// The arguments of the first.
    pub first: Vec<Term>,
}

/// A limit of the program's run, or one of those of direct evaluation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopReason {
    Program(Limit),
    Equations,
    Terms,
    Depth,
    Digits,
    /// The steps that the programs of `extern`s take in one case, together.
    ExternSteps,
}

#[derive(Clone, Debug)]
pub struct Mismatch {
    pub arguments: Vec<Term>,
    /// `None` is undefined.
    pub expected: Option<Term>,
    pub found: Found,
}

#[derive(Clone, Debug)]
pub enum Found {
    Term(Term),
    /// The output's root is undefined.
    NoRoot,
    /// The output is no term structure, for this reason.
    Malformed(String),
    /// The right result, and this many other nodes.
    Leftovers(usize),
}

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Passed,
    /// There is no mismatch, but no case finished, or one of the stops was suspicious.
    Inconclusive,
    Failed,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Passed => "passed",
            Verdict::Inconclusive => "inconclusive",
            Verdict::Failed => "failed",
        }
    }
}

impl Report {
    pub fn stopped(&self) -> usize {
        self.evaluation_stopped + self.program_stopped
    }

    pub fn verdict(&self) -> Verdict {
        if self.mismatch.is_some() {
            Verdict::Failed
        } else if self.agreed == 0 || self.has_suspicious_stop {
            Verdict::Inconclusive
        } else {
            Verdict::Passed
        }
    }
}
