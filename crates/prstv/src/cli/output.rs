//! Where results go: standard output, or a file that is replaced whole or not at all.

use super::console::{Console, Failure, Outcome, has_extension};
use clap::Args;
use prstv_algebra::{Algebra, Form, Printer, SortId, Term, Terms};
use prstv_driver::unprintable;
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
        match self.output.as_deref().filter(|path| *path != Path::new("-")) {
            Some(path) => save(console, path, text),
            None => print(text),
        }
    }
}

/// If the reader has gone, as after `| head`, the command still comes to its exit status.
pub fn print(text: &str) -> Outcome<()> {
    let mut out = io::stdout().lock();
    is_read(out.write_all(text.as_bytes()).and_then(|()| out.flush())).map(drop)
}

/// Prints a result on a line of its own; `None` is an undefined one. False if the reader has gone,
/// so that further results need not be computed.
pub fn print_result(
    algebra: &Algebra,
    terms: &Terms,
    form: Form,
    sort: SortId,
    result: Option<Term>,
) -> Outcome<bool> {
    let printer = Printer::new(algebra, terms, form);
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let written = match result {
        Some(term) if !printer.fits(sort, term) => return Err(unprintable().into()),
        Some(term) => printer.write(&mut out, sort, term),
        None => out.write_all(b"undefined"),
    };
    is_read(written.and_then(|()| out.write_all(b"\n")).and_then(|()| out.flush()))
}

fn is_read(written: io::Result<()>) -> Outcome<bool> {
    match written.map_err(Failure::from) {
        Err(Failure::PipeClosed) => Ok(false),
        other => other.map(|()| true),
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
