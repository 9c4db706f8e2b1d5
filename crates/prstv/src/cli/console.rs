//! What every command needs: its inputs read, its messages shown, and its exit status.

use anstream::{AutoStream, ColorChoice};
use prstv_driver::{
    Disk, Project, Request, open_definitions, read_file, read_program, read_standard_input,
};
use prstv_stv::Program;
use prstv_syntax::{Diagnostic, Diagnostics, Severity, Sources};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The exit status. Where several apply, [`Status::and`] decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    No = 1,
    Usage = 2,
    Limit = 3,
}

impl Status {
    /// A definite "no" counts for more than a limit, which leaves the answer open.
    pub fn and(self, other: Status) -> Status {
        let order = [Status::Usage, Status::No, Status::Limit];
        order.into_iter().find(|&status| self == status || other == status).unwrap_or(Status::Done)
    }
}

/// Why a command ended early.
pub enum Failure {
    Report(Diagnostics),
    /// The reader of the output has gone, as after `| head`.
    PipeClosed,
}

impl Failure {
    pub fn into_diagnostics(self) -> Diagnostics {
        match self {
            Failure::Report(diagnostics) => diagnostics,
            Failure::PipeClosed => Diagnostics::default(),
        }
    }
}

pub type Outcome<T = Status> = Result<T, Failure>;

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Failure {
        Failure::Report(diagnostics)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::Report(diagnostic.into())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Failure::PipeClosed;
        }
        let fault = Diagnostic::usage(format!("cannot write the output: {}", error.kind()));
        fault.hint("check where standard output goes").into()
    }
}

#[derive(Default)]
pub struct Console {
    pub sources: Sources,
}

impl Console {
    /// Shows messages on standard error, and gives the status that they call for.
    pub fn report(&self, diagnostics: impl Into<Diagnostics>) -> Status {
        let diagnostics = diagnostics.into();
        if diagnostics.worst().is_some() {
            let colour = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
            note(&(diagnostics.render(&self.sources, colour) + "\n"));
        }
        match diagnostics.worst() {
            None | Some(Severity::Note | Severity::Warning) => Status::Done,
            Some(Severity::Fault) => Status::No,
            Some(Severity::Limit) => Status::Limit,
            Some(Severity::Usage) => Status::Usage,
        }
    }

    pub fn settle(&self, outcome: Outcome) -> Status {
        outcome.unwrap_or_else(|failure| self.report(failure.into_diagnostics()))
    }

    /// Reads definitions with all that is wrong with them.
    pub fn examine(&mut self, name: &Path, term: Option<&str>) -> Outcome<(Project, Diagnostics)> {
        self.load(name, Request { term, sorts: &[] })
    }

    fn load(&mut self, name: &Path, request: Request<'_>) -> Outcome<(Project, Diagnostics)> {
        if is_program(name) {
            let wrong = format!("`{}` is a program, and this needs definitions", name.display());
            let hint = "give a .pr, .rec or .ari file, or a library module such as `nat`";
            return Err(Diagnostic::usage(wrong).hint(hint).into());
        }
        if has_extension(name, &["tm"]) {
            let wrong = format!(
                "`{}` is a Turing machine, and this needs definitions or a program",
                name.display()
            );
            return Err(Diagnostic::usage(wrong)
                .hint("`prstv generate turing` makes an .stv program from it")
                .into());
        }
        let (file, term) = (open_definitions(name)?, request.term.map(argument_text).transpose()?);
        let mut diagnostics = Diagnostics::default();
        let request = Request { term: term.as_deref(), ..request };
        let project = Project::load_for(file, request, &Disk, &mut self.sources, &mut diagnostics);
        Ok((project, diagnostics))
    }

    /// Reads definitions that must have no fault, and shows their warnings.
    pub fn project(&mut self, name: &Path, term: Option<&str>) -> Outcome<Project> {
        self.faultless(name, Request { term, sorts: &[] })
    }

    /// The same without a term, and with these sorts for the sort parameters that are open.
    pub fn project_at(&mut self, name: &Path, sorts: &[(&str, &str)]) -> Outcome<Project> {
        self.faultless(name, Request { term: None, sorts })
    }

    fn faultless(&mut self, name: &Path, request: Request<'_>) -> Outcome<Project> {
        let (project, diagnostics) = self.load(name, request)?;
        if diagnostics.has_errors() {
            return Err(diagnostics.into());
        }
        self.report(diagnostics);
        Ok(project)
    }

    pub fn program(&mut self, path: &Path) -> Outcome<Program> {
        if has_extension(path, &["pr", "rec", "ari"]) {
            let wrong = format!("`{}` holds definitions, and this needs a program", path.display());
            let hint = "`prstv translate` makes an .stv program from them";
            return Err(Diagnostic::usage(wrong).hint(hint).into());
        }
        Ok(read_program(&read_file(path)?, &mut self.sources)?)
    }

    /// The files that have been read.
    pub fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        self.sources.names().map(PathBuf::from)
    }
}

/// Writes to standard error. If that is closed, there is nobody left to tell.
pub fn note(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// A term from the command line, where `-` stands for standard input.
pub fn argument_text(argument: &str) -> Result<String, Diagnostic> {
    // A shell leaves in the curly quotes of a command that was pasted from a PDF.
    match argument.strip_prefix(['‘', '’']).and_then(|rest| rest.strip_suffix('’')) {
        Some(unquoted) if unquoted.contains(['(', '[', '"', '“']) => Ok(unquoted.into()),
        _ if argument == "-" => read_standard_input(),
        _ => Ok(argument.into()),
    }
}

/// Whether it ends in one of these, in any case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|one| own.eq_ignore_ascii_case(one)))
}

/// Whether a file holds a program. Its extension decides; or, under a name such as `add.stv.txt`,
/// its declarations.
pub fn is_program(path: &Path) -> bool {
    let declares = |line: &str| {
        let mut words = line.split_whitespace();
        matches!(words.next(), Some("input" | "output" | "token" | "pointer" | "relation"))
            && words.next().is_some_and(|name| !name.starts_with(['(', ':', '=']))
    };
    has_extension(path, &["stv"])
        || (!has_extension(path, &["pr", "rec", "ari", "tm"])
            // A pipe can be read only once.
            && path.is_file()
            && read_file(path).is_ok_and(|file| file.text.lines().any(declares)))
}
