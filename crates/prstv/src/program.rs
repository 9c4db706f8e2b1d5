use crate::Error;
use crate::deep::Deep;
use prstv_algebra::{Algebra, Form, SortId, Term, Terms};
use prstv_driver::{malformed, read_arguments, read_program, run_stopped, unprintable};
use prstv_pr::File;
use prstv_stv::{Limits, Notation, Printer, loop_without_variant};
use prstv_syntax::{Diagnostic, Diagnostics, Sources, normalise, with_deep_stack};
use prstv_verify::{Author, Interpreter, Runner};
use std::fmt;

/// A program of ST or STV. It prints as an `.stv` file.
pub struct Program {
    pub(crate) inner: Deep<prstv_stv::Program>,
    pub(crate) author: Author,
}

/// A run that came to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The term at each `output`; `None` if it is undefined.
    pub outputs: Vec<Option<String>>,
    /// One for each revision or assignment executed, and one for each guard evaluated.
    pub steps: u64,
    /// The most entries of positive arity that the structure had.
    pub peak_size: u64,
}

impl Program {
    /// Reads the text of an `.stv` file, in either notation, and checks its variants.
    pub fn parse(text: &str) -> Result<Program, Error> {
        let file =
            File { name: "program.stv".into(), identity: String::new(), text: normalise(text) };
        let mut sources = Sources::default();
        match with_deep_stack(|| read_program(&file, &mut sources)) {
            Ok((program, _)) => Ok(Program { inner: Deep::new(program), author: Author::User }),
            Err(faults) => Err(Error::new(faults, &sources)),
        }
    }

    /// Whether every loop has a variant. Otherwise the program is only ST, and may not halt.
    pub fn is_stv(&self) -> bool {
        loop_without_variant(&self.inner).is_none()
    }

    /// Runs the program on a term for each `input`, for at most `max_steps` steps.
    pub fn run(&self, arguments: &[&str], max_steps: u64) -> Result<Run, Error> {
        let (program, mut sources) = (&*self.inner, Sources::default());
        let limits = Limits { steps: max_steps, ..Limits::default() };
        let run = with_deep_stack(|| {
            let mut terms = Terms::default();
            let arguments = read_arguments(program, arguments, &mut terms, &mut sources)?;
            let finished =
                Runner::new(program, Interpreter::Fast).on_terms(&mut terms, &arguments, limits);
            let finished = finished.map_err(|limit| run_stopped(limit, limits))?;
            let mut outputs = Vec::new();
            for (port, output) in program.outputs.iter().zip(finished.outputs) {
                let term = output.map_err(|why| malformed(&why))?;
                outputs.push(
                    term.map(|t| term_text(&program.algebra, &terms, port.sort, t)).transpose()?,
                );
            }
            Ok::<Run, Diagnostics>(Run {
                outputs,
                steps: finished.steps,
                peak_size: finished.peak_size,
            })
        });
        run.map_err(|faults| Error::new(faults, &sources))
    }
}

pub(crate) fn term_text(
    algebra: &Algebra,
    terms: &Terms,
    sort: SortId,
    term: Term,
) -> Result<String, Diagnostic> {
    let (printer, mut text) =
        (prstv_algebra::Printer::new(algebra, terms, Form::Literals), Vec::new());
    let is_written = printer.fits(sort, term) && printer.write(&mut text, sort, term).is_ok();
    String::from_utf8(text).ok().filter(|_| is_written).ok_or_else(unprintable)
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&with_deep_stack(|| {
            Printer::new(&self.inner, Notation::Paper).listing().text
        }))
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Program").finish_non_exhaustive()
    }
}
