//! Tests of the `prstv` command, run as a user runs it.

mod derive;
mod docs;
mod examples;
mod exercises;
mod files;
mod forecast;
mod foreign;
mod input;
mod library;
#[cfg(unix)]
mod lsp;
#[cfg(target_os = "linux")]
mod memory;
#[cfg(target_os = "linux")]
mod overwriting;
mod prove;
mod released;
mod scale;
#[cfg(target_os = "linux")]
mod stand_in_coq;
mod structures;
mod teaching;
mod transcripts;
mod verify;
mod wording;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const PRSTV: &str = env!("CARGO_BIN_EXE_prstv");
const NAT: &str = "data Nat = z | s(Nat)\n";

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A folder of its own for each test.
struct Folder(tempfile::TempDir);

#[derive(Debug)]
struct Finished {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// One that holds a copy of `examples`.
    fn with_examples() -> Folder {
        Folder::with_copy(&repository(), "examples")
    }

    /// One that holds a copy of the folder `name`, which is in `parent`.
    fn with_copy(parent: &Path, name: &str) -> Folder {
        let (folder, mut pending) = (Folder::new(), vec![PathBuf::from(name)]);
        while let Some(path) = pending.pop() {
            match std::fs::read_dir(parent.join(&path)) {
                Ok(entries) => {
                    pending.extend(entries.map(|entry| path.join(entry.unwrap().file_name())))
                }
                Err(_) => _ = folder.write(&path, std::fs::read(parent.join(&path)).unwrap()),
            }
        }
        folder
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Folder {
        std::fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PRSTV);
        command.args(shlex::split(line).unwrap()).current_dir(self.path(""));
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    fn run(&self, line: &str) -> Finished {
        self.feed(line, "")
    }

    fn feed(&self, line: &str, input: &str) -> Finished {
        let mut command = self.command(line);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let finished = child.wait_with_output().unwrap();
        let [out, err] =
            [finished.stdout, finished.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "{line}: {err}");
        Finished {
            status: finished.status.code().unwrap_or_else(|| panic!("{line} was killed: {err}")),
            out,
            err,
        }
    }

    /// Runs a shell script, in which `prstv` is the command under test.
    #[cfg(target_os = "linux")]
    fn shell(&self, script: &str) -> Finished {
        let script = format!("prstv() {{ '{PRSTV}' \"$@\"; }}\n{script}");
        let finished =
            Command::new("sh").args(["-c", &script]).current_dir(self.path("")).output().unwrap();
        let [out, err] =
            [finished.stdout, finished.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Finished { status: finished.status.code().unwrap(), out, err }
    }

    /// The output of a command that must succeed, without its last line end.
    fn ok(&self, line: &str) -> String {
        let finished = self.run(line);
        assert_eq!(finished.status, 0, "{line}\n{}{}", finished.out, finished.err);
        finished.out.trim_end().to_owned()
    }

    /// A figure that `--stats` gives for a run.
    fn stat(&self, line: &str, name: &str) -> u64 {
        let finished = self.run(&format!("{line} --stats"));
        let figure =
            finished.err.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
        figure.unwrap_or_else(|| panic!("{line}: {}", finished.err)).parse().unwrap()
    }
}
