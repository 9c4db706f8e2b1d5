//! Finds Coq's compiler, under either of its names, and runs it on a file.

use super::process::{Ending, Interrupt, run};
use prstv_syntax::Diagnostic;
use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{fs, io};

pub const HOW_TO_GET_IT: &str = "Coq 8.16, Coq 8.20 and Rocq 9 work, with their standard library: \
    `sudo apt install coq libcoq-stdlib`, `brew install rocq` or `opam install rocq-prover` \
    installs one; its `rocq` or `coqc` must be on the PATH";

/// Each program, with the arguments that make it compile. `check.sh` tries them in the same order.
const COMPILERS: [(&str, &[&str]); 2] = [("rocq", &["compile"]), ("coqc", &[])];
const LONGEST_START: Duration = Duration::from_secs(120);

/// How Coq passes on the system's errors for a disk without room.
const NO_ROOM: [(&str, io::ErrorKind); 2] = [
    ("No space left on device", io::ErrorKind::StorageFull),
    ("quota exceeded", io::ErrorKind::QuotaExceeded),
];

#[derive(Clone)]
pub struct Coq {
    pub version: String,
    /// The versions of Coq and of its OCaml. Compiled files are good only for the same pair.
    pub(super) build: String,
    compiler: (&'static str, &'static [&'static str]),
    interrupt: Interrupt,
}

impl Coq {
    pub fn find(interrupt: &Interrupt) -> Result<Coq, Diagnostic> {
        let found = COMPILERS.into_iter().find_map(|compiler| {
            let mut command = Command::new(compiler.0);
            command.args(compiler.1).arg("--print-version");
            let Ok(Ending::Accepted(output)) = run(command, LONGEST_START, interrupt) else {
                return None;
            };
            // Warnings may stand around the line with the versions.
            let build = output.lines().rfind(|line| line.starts_with(char::is_numeric))?;
            let version = build.split_whitespace().next()?.into();
            Some(Coq { version, build: build.into(), compiler, interrupt: interrupt.clone() })
        });
        found.ok_or_else(|| {
            Diagnostic::usage("a proof needs Coq, and neither `rocq` nor `coqc` can be run")
                .hint(HOW_TO_GET_IT)
        })
    }

    /// Writes `text` to `file`, and compiles it. A full disk is an error, and not a refusal.
    pub(super) fn compile(
        &self,
        theory: &Path,
        file: &Path,
        text: &str,
        patience: Duration,
    ) -> io::Result<Ending> {
        let folder = file.parent().unwrap_or(theory);
        fs::create_dir_all(folder)?;
        fs::write(file, text)?;
        let mut command = Command::new(self.compiler.0);
        command.args(self.compiler.1).args(["-q", "-noglob", "-color", "off", "-Q"]);
        command.args([theory, Path::new("Prstv"), file]).current_dir(folder);
        let ending = run(command, patience, &self.interrupt)?;
        if let Ending::Refused(output) = &ending {
            let error = error_in(output);
            if let Some(&(_, kind)) = NO_ROOM.iter().find(|(words, _)| error.contains(words)) {
                return Err(kind.into());
            }
        }
        Ok(ending)
    }
}

/// Coq's last error, on one line.
pub fn error_in(output: &str) -> String {
    let error = output.rsplit("Error:").next().unwrap_or(output);
    let words: Vec<&str> = error.split_whitespace().take(40).collect();
    if words.is_empty() {
        "it was stopped, perhaps for lack of memory".into()
    } else {
        words.join(" ")
    }
}
