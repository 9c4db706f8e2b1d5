//! Whole processes, with their time and memory.

use crate::support::Checked;
use sha2::{Digest, Sha256};
use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Measured {
    pub output: Vec<u8>,
    pub messages: String,
    pub seconds: f64,
    pub megabytes: f64,
}

/// The `prstv` that was built together with this program.
pub fn prstv() -> Checked<PathBuf> {
    Ok(std::env::current_exe()?.with_file_name("../prstv"))
}

/// Runs a command under GNU time, with the unlimited stack that Maude needs, and for 200 s at most.
pub fn measure(program: impl AsRef<OsStr>, arguments: &[&str], input: Stdio) -> Checked<Measured> {
    let report = tempfile::NamedTempFile::new()?;
    let mut command = Command::new("sh");
    command.args([
        "-c",
        r#"ulimit -s unlimited && ulimit -t 200 && exec env time -f %M -o "$0" "$@""#,
    ]);
    command.arg(report.path()).arg(program).args(arguments).stdin(input);
    let start = Instant::now();
    let finished = command.output()?;
    let seconds = start.elapsed().as_secs_f64();
    let messages = String::from_utf8_lossy(&finished.stderr).into_owned();
    if !finished.status.success() {
        return Err(format!("{arguments:?} failed: {messages}").into());
    }
    let kilobytes: f64 = std::fs::read_to_string(report.path())?.trim().parse()?;
    Ok(Measured { output: finished.stdout, messages, seconds, megabytes: kilobytes / 1024.0 })
}

impl Measured {
    /// The sum of the steps that `--stats` reported.
    pub fn steps(&self) -> u64 {
        self.messages
            .lines()
            .filter_map(|line| line.strip_prefix("steps: ")?.parse::<u64>().ok())
            .sum()
    }
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
