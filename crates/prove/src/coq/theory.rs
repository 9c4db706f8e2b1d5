//! Compiles the theory, and checks certificates against it.

use super::cache::Cache;
use super::compiler::{Coq, HOW_TO_GET_IT, error_in};
use super::process::Ending;
use prstv_syntax::Diagnostic;
use prstv_theory::FILES;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, io};
use tempfile::TempDir;

/// What `Print Assumptions` says of a theorem that rests on no axiom.
const NO_ASSUMPTIONS: &str = "Closed under the global context";
/// No file of the theory takes a tenth of this on a slow machine.
const LONGEST_THEORY_FILE: Duration = Duration::from_secs(1200);
/// This makes Coq read every compiled file and proof that a certificate needs.
const USE_OF_THE_THEORY: &str = "From Prstv Require Certificate.Check Machine.Check.
Definition all := (Certificate.Check.completeness, Machine.Check.in_full, Machine.Check.within_clock).
Print Assumptions all.
";

/// The stages of `proofs/Certificate/Around.v`, and what it means if each fails.
const STAGES: [(&str, &str); 7] = [
    ("VariantRule", "the listing breaks the variant rule"),
    ("Roles", "two identifiers of the listing play the same part"),
    ("Ports", "the listing's inputs or output are not declared as expected"),
    ("TakingIn", "the listing does not take its inputs in as expected"),
    ("ListingAgainstPlan", "the listing is not made of the proved pieces"),
    ("PlanAgainstEquations", "the checker cannot show that the listing follows the equations"),
    ("Clock", "the checker cannot show that the machine's clock is long enough"),
];

/// The compiled theory.
pub struct Theory {
    coq: Coq,
    folder: PathBuf,
    origin: Origin,
}

enum Origin {
    /// An earlier run left it in the cache.
    Found(Cache),
    /// This run compiled it into the cache.
    Kept,
    /// The cache cannot be written, so the theory lasts only as long as its draft.
    Temporary { why: io::ErrorKind, _draft: TempDir, _cache: Option<Cache> },
}

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    /// The checker refuses the claim, for this reason.
    Rejected(&'static str),
    /// Coq stopped with this message.
    Failed(String),
    OutOfTime,
}

impl Theory {
    /// The theory from the cache. If it is not there yet, `on_file` is told of each file that is
    /// compiled, with how many are done and how many there are.
    pub fn new(coq: &Coq, on_file: &dyn Fn(usize, usize)) -> Result<Theory, Diagnostic> {
        match Cache::open(&coq.build) {
            Ok(cache) if cache.has_theory() => {
                let folder = cache.theory.clone();
                Ok(Theory { coq: coq.clone(), folder, origin: Origin::Found(cache) })
            }
            cache => Theory::compiled(coq, cache, on_file),
        }
    }

    /// A new theory in place of this one, if this came from the cache and Coq cannot read it.
    pub fn mended(self, on_file: &dyn Fn(usize, usize)) -> Result<Option<Theory>, Diagnostic> {
        let is_sound = || self.check(USE_OF_THE_THEORY, LONGEST_THEORY_FILE);
        let is_damaged = matches!(self.origin, Origin::Found(_)) && is_sound()? != Verdict::Proved;
        match self.origin {
            Origin::Found(cache) if is_damaged => {
                Theory::compiled(&self.coq, cache.discard().map(|()| cache), on_file).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn compiled(
        coq: &Coq,
        cache: io::Result<Cache>,
        on_file: &dyn Fn(usize, usize),
    ) -> Result<Theory, Diagnostic> {
        let (draft, cache) = match cache.and_then(|cache| Ok((cache.draft()?, cache))) {
            Ok((draft, cache)) => (draft, Ok(cache)),
            Err(error) => (TempDir::new().map_err(in_temporary_folder)?, Err(error)),
        };
        let variable = if cache.is_ok() { "XDG_CACHE_HOME" } else { "TMPDIR" };
        compile_files(coq, draft.path(), variable, on_file)?;
        let (error, cache) = match cache {
            Ok(cache) => match cache.keep(draft.path()) {
                Ok(()) => {
                    return Ok(Theory {
                        coq: coq.clone(),
                        folder: cache.theory,
                        origin: Origin::Kept,
                    });
                }
                Err(error) => (error, Some(cache)),
            },
            Err(error) => (error, None),
        };
        let folder = draft.path().into();
        let origin = Origin::Temporary { why: error.kind(), _draft: draft, _cache: cache };
        Ok(Theory { coq: coq.clone(), folder, origin })
    }

    /// Says why the theory is not in the cache, if it is not.
    pub fn warning(&self) -> Option<Diagnostic> {
        let Origin::Temporary { why, .. } = self.origin else { return None };
        let loss = format!("the compiled theory cannot be kept for the next run: {}", cause(why));
        Some(Diagnostic::warning(loss).hint("set XDG_CACHE_HOME to a folder that can be written"))
    }

    /// Checks a Coq file that ends in `Print Assumptions`.
    pub fn check(&self, text: &str, patience: Duration) -> Result<Verdict, Diagnostic> {
        let scratch = TempDir::new().map_err(in_temporary_folder)?;
        let file = scratch.path().join("Subject.v");
        let ending = self.coq.compile(&self.folder, &file, text, patience);
        Ok(match ending.map_err(in_temporary_folder)? {
            Ending::Accepted(output) if output.trim_end().ends_with(NO_ASSUMPTIONS) => {
                Verdict::Proved
            }
            Ending::Accepted(output) => Verdict::Failed(error_in(&output)),
            Ending::Refused(output) => {
                let message = error_in(&output);
                let has_failed = |stage| message.contains(&format!("Some Around.{stage}\""));
                match STAGES.iter().find(|(stage, _)| has_failed(stage)) {
                    Some((_, reason)) => Verdict::Rejected(reason),
                    None => Verdict::Failed(message),
                }
            }
            Ending::OutOfTime => Verdict::OutOfTime,
        })
    }
}

/// `variable` is the one with which the user can move the `draft` elsewhere.
fn compile_files(
    coq: &Coq,
    draft: &Path,
    variable: &str,
    on_file: &dyn Fn(usize, usize),
) -> Result<(), Diagnostic> {
    let in_draft = |error| cannot_work(draft.parent().unwrap_or(draft), variable, error);
    for (done, (path, text)) in FILES.iter().enumerate() {
        on_file(done, FILES.len());
        let ending = coq.compile(draft, &draft.join(path), text, LONGEST_THEORY_FILE);
        let message = match ending.map_err(in_draft)? {
            Ending::Accepted(_) => continue,
            Ending::Refused(message) => error_in(&message),
            Ending::OutOfTime => "it does not finish".into(),
        };
        let fault = format!("Coq {} cannot compile {path} of the theory: {message}", coq.version);
        return Err(Diagnostic::usage(fault).hint(HOW_TO_GET_IT));
    }
    Ok(())
}

fn in_temporary_folder(error: io::Error) -> Diagnostic {
    cannot_work(&env::temp_dir(), "TMPDIR", error)
}

fn cannot_work(folder: &Path, variable: &str, error: io::Error) -> Diagnostic {
    Diagnostic::usage(format!("cannot run Coq in `{}`: {}", folder.display(), cause(error.kind())))
        .hint(format!("make room there, or set {variable} to a folder that can be written"))
}

fn cause(kind: io::ErrorKind) -> String {
    match kind {
        io::ErrorKind::StorageFull => "the disk is full".into(),
        _ => kind.to_string(),
    }
}
