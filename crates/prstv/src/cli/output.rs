//! Where results go: standard output, or a file that is replaced whole or not at all.

use super::console::{Console, Failure, Outcome, Status, has_extension};
use clap::Args;
use prstv_driver::{Answer, Printable};
use prstv_syntax::Diagnostic;
use std::fs;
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

/// Writes a file that is not one of the command's inputs.
pub fn save(console: &Console, path: &Path, text: &str) -> Outcome<()> {
    if let Ok(real) = fs::canonicalize(path)
        && console.inputs().any(|input| fs::canonicalize(input).is_ok_and(|input| input == real))
    {
        let clash = format!("`{}` is an input of this command, and would be lost", path.display());
        return Err(Diagnostic::usage(clash).hint("write to another file").into());
    }
    replace(path, text)
}

pub fn replace(path: &Path, text: &str) -> Outcome<()> {
    write_whole(path, text).map_err(|error| {
        let (why, hint) = match error.kind() {
            io::ErrorKind::NotFound => {
                ("its folder does not exist".into(), "make the folder first")
            }
            kind => (kind.to_string(), "a file that was there is unchanged"),
        };
        Diagnostic::usage(format!("cannot write `{}`: {why}", path.display())).hint(hint).into()
    })
}

/// Writes beside the file and then renames, so that an interruption leaves the old one whole.
fn write_whole(path: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, text);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // A link stays a link.
    let real = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let create = |path: &Path| fs::File::create_new(path);
    let folder = real.parent().unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new().prefix(".prstv").make_in(folder, create)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(real)?;
    Ok(())
}
