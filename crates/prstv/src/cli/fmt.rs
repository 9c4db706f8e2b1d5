use super::console::{Console, Failure, Outcome, Status, has_extension, is_program};
use super::output::{print, replace};
use clap::Args;
use prstv_driver::{format_definitions, format_program, read_file};
use prstv_syntax::Diagnostic;
use std::fs;
use std::path::{Path, PathBuf};

/// Format .pr and .stv files in place, comments included
#[derive(Args)]
#[command(after_help = "Example:
  prstv fmt --check add.pr add.stv")]
pub struct Fmt {
    /// The files to format
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing: list the files that are not formatted, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

impl Fmt {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let mut status = Status::Done;
        for path in &self.files {
            status = status.and(match self.format(console, path) {
                Err(Failure::Report(faults)) => console.report(faults),
                other => other?,
            });
        }
        Ok(status)
    }

    fn format(&self, console: &mut Console, path: &Path) -> Outcome {
        let file = read_file(path)?;
        let formatted = if is_program(path) {
            format_program(&file, &mut console.sources)?
        } else if has_extension(path, &["pr"]) {
            format_definitions(&file, &mut console.sources)?
        } else {
            let wrong =
                Diagnostic::usage(format!("`{}` is neither a .pr nor an .stv file", file.name));
            return Err(wrong
                .hint("only those are formatted; a REC or ARI file becomes .pr by `prstv import`")
                .into());
        };
        if fs::read(path).is_ok_and(|bytes| bytes == formatted.as_bytes()) {
            Ok(Status::Done)
        } else if self.check {
            print(&format!("{} is not formatted\n", file.name)).map(|()| Status::No)
        } else {
            replace(path, &formatted).map(|()| Status::Done)
        }
    }
}
