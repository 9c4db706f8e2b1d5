//! Where results go: standard output, or a file that is replaced whole or not at all.

use super::console::{Console, Failure, Outcome, Status, has_extension};
use super::file_writing::{WriteError, write_file};
use clap::Args;
use prstv_driver::{Answer, Printable};
use prstv_syntax::Diagnostic;
use same_file::is_same_file;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Destination {
    /// Write to this file instead of standard output
    #[arg(short, long = "output", value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Destination {
    pub fn is_latex(&self) -> bool {
        self.ends_in(&["tex"])
    }

    pub fn ends_in(&self, endings: &[&str]) -> bool {
        self.output.iter().any(|path| has_extension(path, endings))
    }

    pub fn write(&self, console: &Console, text: &str) -> Outcome<()> {
        match &self.output {
            Some(path) if path != Path::new("-") => save(console, path, text),
            _ => print(text),
        }
    }
}

/// Whether anything still reads standard output. After `| head`, nothing does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pipe {
    Open,
    Closed,
}

/// A closed pipe is no failure, so the command still comes to its exit status.
pub fn print(text: &str) -> Outcome<()> {
    let mut out = io::stdout().lock();
    pipe_after(out.write_all(text.as_bytes()).and_then(|()| out.flush())).map(drop)
}

/// Prints answers, a value on each line, and reports why a value is undefined.
pub struct AnswerPrinter {
    pipe: Pipe,
    /// The exit status that the answers so far call for.
    pub status: Status,
}

impl AnswerPrinter {
    pub fn new() -> AnswerPrinter {
        AnswerPrinter { pipe: Pipe::Open, status: Status::Done }
    }

    /// Once it is closed, further answers need not be computed.
    pub fn pipe_is_open(&self) -> bool {
        self.pipe == Pipe::Open
    }

    pub fn print(&mut self, console: &Console, answer: &Answer<'_>) -> Outcome<()> {
        if let Some(warning) = answer.numeral_warning() {
            console.report(warning);
        }
        for value in answer.printable()? {
            let value = value?;
            let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
            let written = value.write(&mut out).and_then(|()| out.write_all(b"\n"));
            self.pipe = pipe_after(written.and_then(|()| out.flush()))?;
            if let Printable::Undefined(why) = value {
                self.status = console.report(why.clone());
            }
        }
        Ok(())
    }
}

fn pipe_after(written: io::Result<()>) -> Outcome<Pipe> {
    match written.map_err(Failure::from) {
        Ok(()) => Ok(Pipe::Open),
        Err(Failure::PipeClosed) => Ok(Pipe::Closed),
        Err(other) => Err(other),
    }
}

/// Writes a file that is not one of the command's inputs, under any of its names.
pub fn save(console: &Console, path: &Path, text: &str) -> Outcome<()> {
    // Comparing opens both files, and opening a FIFO would wait for its other end.
    let is_it = |input: PathBuf| input.is_file() && is_same_file(input, path).unwrap_or(false);
    if path.is_file() && console.inputs().any(is_it) {
        let clash = format!("`{}` is an input of this command, and would be lost", path.display());
        return Err(Diagnostic::usage(clash).hint("write to another file").into());
    }
    replace(path, text)
}

pub fn replace(path: &Path, text: &str) -> Outcome<()> {
    let (why, hint) = match write_file(path, text.as_bytes()) {
        Ok(()) => return Ok(()),
        Err(WriteError::Harmless(error)) => match error.kind() {
            io::ErrorKind::BrokenPipe => return Ok(()),
            io::ErrorKind::NotFound => {
                ("its folder does not exist".into(), "make the folder first".into())
            }
            _ => (reason(&error), "a file that was there is unchanged".into()),
        },
        Err(WriteError::Damaged { error, backup }) => {
            (reason(&error), format!("its old content is kept in `{}`", backup.display()))
        }
    };
    Err(Diagnostic::usage(format!("cannot write `{}`: {why}", path.display())).hint(hint).into())
}

/// The system's words for an error, without its number.
fn reason(error: &io::Error) -> String {
    let words = error.to_string().to_lowercase();
    words.split(" (os error").next().unwrap_or_default().to_owned()
}
