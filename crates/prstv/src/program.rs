use crate::deep::{Deep, deeply};
use crate::error::Error;
use prstv_driver::{Arguments, RunSettings, Runnable, read_program, run_on_terms};
use prstv_read::File;
use prstv_stv::{Limits, Notation, Printer, loop_without_variant};
use prstv_syntax::{Diagnostics, Sources, normalise, with_deep_stack};
use std::fmt;

/// A program of ST or STV. It prints as an `.stv` file.
pub struct Program {
    pub(crate) inner: Deep<Runnable>,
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
        let file = File::new("program.stv", &normalise(text));
        let mut sources = Sources::default();
        deeply(|| match read_program(&file, &mut sources) {
            Ok(program) => Ok(Program { inner: Deep::new(Runnable::Given(program)) }),
            Err(faults) => Err(Error::new(faults, &sources)),
        })
    }

    /// Whether every loop has a variant. Otherwise the program is only ST, and may not halt.
    pub fn is_stv(&self) -> bool {
        loop_without_variant(self.inner.program()).is_none()
    }

    /// Runs the program on a term for each `input`, for at most `max_steps` steps.
    pub fn run(&self, arguments: &[&str], max_steps: u64) -> Result<Run, Error> {
        let (program, mut sources) = (self.inner.program(), Sources::default());
        let limits = Limits { steps: max_steps, ..Limits::default() };
        let run = with_deep_stack(|| {
            let arguments = Arguments::read(program, arguments, &mut sources)?;
            let answer = run_on_terms(program, arguments, RunSettings::within(limits))?;
            let cost = answer.cost.expect("a program was run");
            Ok::<Run, Diagnostics>(Run {
                outputs: answer.texts()?,
                steps: cost.steps,
                peak_size: cost.peak_size,
            })
        });
        run.unwrap_or_else(|lack| Err(lack.into())).map_err(|faults| Error::new(faults, &sources))
    }
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let print = || Printer::new(self.inner.program(), Notation::Paper).listing().text;
        out.write_str(&with_deep_stack(print).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Program").finish_non_exhaustive()
    }
}
