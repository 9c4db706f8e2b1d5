//! Runs Coq: once to compile the theory into the user's cache, and then on each certificate.

use prstv_syntax::Diagnostic;
use prstv_theory::FILES;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, io};
use tempfile::TempDir;
use wait_timeout::ChildExt;

const TESTED_VERSION: &str = "8.16";
const HOW_TO_GET_IT: &str = "on Debian 12, `sudo apt install coq` installs Coq 8.16; elsewhere, \
    `opam install coq.8.16.1` does; its `coqc` must be on the PATH";
/// What `Print Assumptions` says of a theorem that rests on no axiom.
const NO_ASSUMPTIONS: &str = "Closed under the global context";
/// No file of the theory takes a tenth of this on a slow machine.
const LONGEST_THEORY_FILE: Duration = Duration::from_secs(1200);

/// The stages of `proofs/Certificate/Check.v`, and what it means if each fails.
const STAGES: [(&str, &str); 6] = [
    ("VariantRule", "the listing breaks the variant rule"),
    ("Roles", "two identifiers of the listing play the same part"),
    ("Ports", "the listing's inputs or output are not declared as expected"),
    ("TakingIn", "the listing does not take its inputs in as expected"),
    ("ListingAgainstPlan", "the listing is not made of the proved pieces"),
    ("PlanAgainstEquations", "the checker cannot show that the listing follows the equations"),
];

pub struct Coq {
    pub version: String,
}

/// The compiled theory.
pub struct Theory {
    folder: PathBuf,
    /// Set if the cache cannot be written, so that the theory lasts only as long as this.
    temporary: Option<TempDir>,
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

/// What `coqc` printed.
enum Ending {
    Accepted(String),
    Refused(String),
    OutOfTime,
}

impl Coq {
    pub fn find() -> Result<Coq, Diagnostic> {
        let output = Command::new("coqc").arg("--print-version").stdin(Stdio::null()).output();
        match output {
            Ok(output) if output.status.success() => {
                let text = String::from_utf8_lossy(&output.stdout);
                Ok(Coq { version: text.split_whitespace().next().unwrap_or_default().into() })
            }
            _ => Err(Diagnostic::usage("a proof needs Coq, and `coqc` cannot be run")
                .hint(HOW_TO_GET_IT)),
        }
    }

    /// The theory from the cache. If it is not there yet, `on_file` is told of each file that is
    /// compiled, with how many are done and how many there are.
    pub fn theory(&self, on_file: &dyn Fn(usize, usize)) -> Result<Theory, Diagnostic> {
        let name = format!("theory-{:016x}", FxBuildHasher.hash_one((&self.version, FILES)));
        let cached = cache().map(|cache| cache.join(name));
        if let Some(folder) = cached.clone().filter(|folder| is_compiled(folder)) {
            return Ok(Theory { folder, temporary: None });
        }
        let beside = cached.as_deref().and_then(Path::parent).and_then(|cache| {
            fs::create_dir_all(cache).and_then(|()| TempDir::with_prefix_in("draft-", cache)).ok()
        });
        let draft = beside.map_or_else(TempDir::new, Ok).map_err(cannot_write)?;
        for (done, (path, text)) in FILES.iter().enumerate() {
            on_file(done, FILES.len());
            self.compile(draft.path(), path, text)?;
        }
        // The theory appears in the cache whole or not at all, even if several runs compile it.
        if let Some(folder) = cached {
            if !is_compiled(&folder) {
                _ = fs::remove_dir_all(&folder);
                _ = fs::rename(draft.path(), &folder);
            }
            if is_compiled(&folder) {
                return Ok(Theory { folder, temporary: None });
            }
        }
        Ok(Theory { folder: draft.path().into(), temporary: Some(draft) })
    }

    fn compile(&self, folder: &Path, path: &str, text: &str) -> Result<(), Diagnostic> {
        let file = folder.join(path);
        fs::create_dir_all(file.parent().unwrap_or(folder)).map_err(cannot_write)?;
        let message = match coqc(folder, &file, text, LONGEST_THEORY_FILE).map_err(cannot_write)? {
            Ending::Accepted(_) => return Ok(()),
            Ending::Refused(message) => error_in(&message),
            Ending::OutOfTime => "it does not finish".into(),
        };
        let fault = format!("Coq {} cannot compile {path} of the theory: {message}", self.version);
        let hint = format!("the theory is written for Coq {TESTED_VERSION}");
        Err(Diagnostic::usage(fault).hint(hint).hint(HOW_TO_GET_IT))
    }
}

impl Theory {
    pub fn is_cached(&self) -> bool {
        self.temporary.is_none()
    }

    /// Checks a Coq file that ends in `Print Assumptions`.
    pub fn check(&self, text: &str, patience: Duration) -> Result<Verdict, Diagnostic> {
        let scratch = TempDir::new().map_err(cannot_write)?;
        let file = scratch.path().join("Subject.v");
        Ok(match coqc(&self.folder, &file, text, patience).map_err(cannot_write)? {
            Ending::Accepted(output) if output.trim_end().ends_with(NO_ASSUMPTIONS) => {
                Verdict::Proved
            }
            Ending::Accepted(output) => Verdict::Failed(error_in(&output)),
            Ending::Refused(output) => {
                let message = error_in(&output);
                let has_failed = |stage| message.contains(&format!("Some Check.{stage}\""));
                match STAGES.iter().find(|(stage, _)| has_failed(stage)) {
                    Some((_, reason)) => Verdict::Rejected(reason),
                    None => Verdict::Failed(message),
                }
            }
            Ending::OutOfTime => Verdict::OutOfTime,
        })
    }
}

fn cache() -> Option<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let home = || Some(absolute("HOME")?.join(".cache"));
    Some(
        absolute("XDG_CACHE_HOME")
            .or_else(|| absolute("LOCALAPPDATA"))
            .or_else(home)?
            .join("prstv"),
    )
}

fn is_compiled(folder: &Path) -> bool {
    FILES.iter().all(|(path, _)| folder.join(path).with_extension("vo").is_file())
}

/// Writes `text` to `file`, and compiles it.
fn coqc(theory: &Path, file: &Path, text: &str, patience: Duration) -> io::Result<Ending> {
    fs::write(file, text)?;
    // A pipe could fill up while this waits, and stop Coq.
    let log = file.with_extension("log");
    let output = fs::File::create(&log)?;
    let mut child = Command::new("coqc")
        .args(["-q", "-noglob", "-color", "off", "-Q"])
        .args([theory, Path::new("Prstv"), file])
        .current_dir(file.parent().unwrap_or(theory))
        .stdin(Stdio::null())
        .stdout(output.try_clone()?)
        .stderr(output)
        .spawn()?;
    let Some(status) = child.wait_timeout(patience)? else {
        child.kill()?;
        child.wait()?;
        return Ok(Ending::OutOfTime);
    };
    let output = String::from_utf8_lossy(&fs::read(log)?).into_owned();
    Ok(if status.success() { Ending::Accepted(output) } else { Ending::Refused(output) })
}

/// Coq's last error, on one line.
fn error_in(output: &str) -> String {
    let error = output.rsplit("Error:").next().unwrap_or(output);
    let words: Vec<&str> = error.split_whitespace().take(40).collect();
    if words.is_empty() {
        "it was stopped, perhaps for lack of memory".into()
    } else {
        words.join(" ")
    }
}

fn cannot_write(error: io::Error) -> Diagnostic {
    Diagnostic::usage(format!("cannot run Coq in a temporary folder: {}", error.kind()))
        .hint("check that the disk has room, and that TMPDIR names a folder that can be written")
}
