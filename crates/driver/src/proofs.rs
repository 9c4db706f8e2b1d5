//! Proves functions: writes their certificates, and has Coq check those on all cores.

use crate::project::Project;
use crate::prove::check_options;
use itertools::Itertools;
use prstv_expand::FunctionId;
use prstv_prove::{Certificate, Coq, Extent, Interrupt, Theory, Verdict};
use prstv_schemes::Scheme;
use prstv_syntax::{Diagnostic, count};
use prstv_translate::Options;
use prstv_verify::on_all_cores;
use rayon::prelude::*;
use serde::Serialize;
use std::time::Duration;

const WHY_SLOW: &str = "allow more with `--max-seconds`. If an equation has many `if`s side by \
    side, move some into functions of their own, since each doubles the cases to check. \
    If a pattern is a large numeral, write a condition in its place";

/// The certificates before Coq has seen them. At least one function has one.
pub struct Proofs<'a> {
    project: &'a Project,
    /// Each function, with its certificate or the reason that it has none.
    attempts: Vec<(FunctionId, Result<Certificate, Diagnostic>)>,
    /// What the user should know before the check.
    pub notice: Option<Diagnostic>,
}

pub enum ProofProgress {
    /// Files of the theory, which is compiled only if it is not in the cache.
    Compiling {
        done: usize,
        all: usize,
    },
    /// The theory is ready, and this many functions are to be checked.
    Checking {
        all: usize,
        warning: Option<Diagnostic>,
    },
    FunctionDone,
}

#[derive(Serialize)]
pub struct ProofReport<'a> {
    /// Its version.
    pub coq: String,
    pub results: Vec<ProofRow<'a>>,
}

#[derive(Serialize)]
pub struct ProofRow<'a> {
    pub function: &'a str,
    pub verdict: Standing,
    pub reason: Option<String>,
    /// That of the listing, unless the function was skipped.
    pub style: Option<&'static str>,
    /// Whether a `measure` cuts off its recursion, or one that it calls.
    #[serde(skip)]
    pub has_measure: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Standing {
    Proved,
    ProvedWithinClock,
    Unproved,
    Stopped,
    Skipped,
}

impl Project {
    /// Fails if a function that is named cannot be proved. Without `names`, it takes every function
    /// that can be. `file` is what the user calls the definitions.
    pub fn proofs(
        &self,
        file: &str,
        names: &[String],
        options: Options,
    ) -> Result<Proofs<'_>, Diagnostic> {
        check_options(options)?;
        let definitions = &self.definitions;
        let functions: Vec<_> = match names {
            [] => definitions.own_functions(),
            _ => names.iter().map(|name| definitions.function_named(name)).try_collect()?,
        };
        let (mut attempts, mut taken) = (Vec::new(), Vec::new());
        for id in functions.into_iter().unique() {
            let certificate = self.certificate(id, options);
            match &certificate {
                Ok(_) => taken.push(id),
                Err(refusal) if !names.is_empty() => return Err(refusal.clone()),
                Err(_) => {}
            }
            attempts.push((id, certificate));
        }
        let notice = self.open_sorts(&taken)?;
        if taken.is_empty() {
            let fault = Diagnostic::fault(format!("`{file}` has no function that can be proved"));
            return Err(fault.hint(match attempts.first() {
                Some((_, Err(refusal))) => refusal.message.as_str(),
                _ => "a function is given by equations, such as `add(z, y) = y`",
            }));
        }
        on_all_cores(|| taken.par_iter().try_for_each(|&id| self.check_expansion(id, options)))??;
        Ok(Proofs { project: self, attempts, notice })
    }
}

impl<'a> Proofs<'a> {
    pub fn certificates(&self) -> impl Iterator<Item = &Certificate> {
        self.attempts.iter().flat_map(|(_, certificate)| certificate)
    }

    /// Coq may spend `seconds` on each function.
    pub fn check(
        &self,
        seconds: u32,
        interrupt: &Interrupt,
        on_progress: &(dyn Fn(ProofProgress) + Sync),
    ) -> Result<ProofReport<'a>, Diagnostic> {
        let coq = Coq::find(interrupt)?;
        let on_file = |done, all| on_progress(ProofProgress::Compiling { done, all });
        let theory = Theory::new(&coq, &on_file)?;
        let mut results = self.rows(&theory, seconds, on_progress)?;
        // Testing the cache takes as long as a proof, so it waits until a proof has failed.
        if results.iter().any(|row| row.verdict == Standing::Unproved)
            && let Some(theory) = theory.mended(&on_file)?
        {
            results = self.rows(&theory, seconds, on_progress)?;
        }
        Ok(ProofReport { coq: coq.version, results })
    }

    fn rows(
        &self,
        theory: &Theory,
        seconds: u32,
        on_progress: &(dyn Fn(ProofProgress) + Sync),
    ) -> Result<Vec<ProofRow<'a>>, Diagnostic> {
        let warning = theory.warning();
        on_progress(ProofProgress::Checking { all: self.attempts.len(), warning });
        let rows = self.attempts.par_iter().map(|&(id, ref certificate)| {
            let (verdict, mut reason) = match certificate {
                Ok(certificate) => standing(theory, certificate, seconds)?,
                Err(refusal) => (Standing::Skipped, Some(refusal.message.clone())),
            };
            if verdict == Standing::ProvedWithinClock {
                reason = self.project.why_within_clock(id);
            }
            on_progress(ProofProgress::FunctionDone);
            let function = &self.project.definitions[id].label;
            let style = certificate.as_ref().ok().map(|certificate| certificate.style.name());
            let has_measure =
                certificate.is_ok() && self.project.analysis[id].scheme == Scheme::Measure;
            Ok(ProofRow { function, verdict, reason, style, has_measure })
        });
        on_all_cores(|| rows.collect())?
    }
}

fn standing(
    theory: &Theory,
    certificate: &Certificate,
    seconds: u32,
) -> Result<(Standing, Option<String>), Diagnostic> {
    Ok(match theory.check(&certificate.text, Duration::from_secs(seconds.into()))? {
        Verdict::Proved => match certificate.extent {
            Extent::Full => (Standing::Proved, None),
            Extent::WithinClock => (Standing::ProvedWithinClock, None),
        },
        Verdict::Rejected(reason) => (Standing::Unproved, Some(reason.into())),
        Verdict::Failed(message) => (Standing::Unproved, Some(format!("Coq says: {message}"))),
        Verdict::OutOfTime => {
            let seconds = count(seconds as usize, "second");
            (Standing::Stopped, Some(format!("Coq did not finish in {seconds}; {WHY_SLOW}")))
        }
    })
}
