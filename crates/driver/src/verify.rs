//! Compares a program with direct evaluation of a function.

use crate::project::Project;
use prstv_pr::FunctionId;
use prstv_stv::Program;
use prstv_syntax::Diagnostic;
use prstv_translate::fit_to_function;
use prstv_verify::{Author, Oracle, Report, Settings};

impl Project {
    /// The program must be this project's own translation, or [fitted](Project::fit) to the function.
    /// `advance` is told of each further share of the cases that is done.
    pub fn verify(
        &self,
        function: FunctionId,
        program: &Program,
        author: Author,
        settings: Settings,
        advance: &(dyn Fn(f64) + Sync),
    ) -> Result<Report, Diagnostic> {
        Ok(self.oracle(function, settings)?.compare_showing(program, author, advance))
    }

    /// The function's cases with their results, to compare several programs with.
    pub fn oracle(
        &self,
        function: FunctionId,
        settings: Settings,
    ) -> Result<Oracle<'_>, Diagnostic> {
        self.check_usable(function)?;
        Ok(Oracle::new(&self.definitions, &self.analysis, &self.externs, function, settings))
    }

    /// The program over this project's algebra, if its inputs and output are those of the function.
    pub fn fit(&self, function: FunctionId, program: &Program) -> Result<Program, Diagnostic> {
        fit_to_function(program, &self.definitions.algebra, &self.definitions[function])
    }
}
