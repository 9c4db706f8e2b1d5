//! Translates a function, by itself or as the clock of another program.

use crate::project::Project;
use prstv_pr::FunctionId;
use prstv_stv::Program;
use prstv_syntax::Diagnostic;
use prstv_translate::{Generated, Options, Translation, clock, translate};

impl Project {
    pub fn translate(
        &self,
        function: FunctionId,
        options: Options,
    ) -> Result<Translation, Diagnostic> {
        translate(&self.definitions, &self.analysis, &self.externs, function, options)
    }

    /// Turns an ST program into STV. The function named `time` bounds the passes of its loops.
    pub fn clock(&self, program: Program, time: &str) -> Result<Generated, Diagnostic> {
        let function = self.definitions.function_named(time)?;
        let translation = self.translate(function, Options::default())?;
        clock(program, &translation.into(), time)
            .map_err(|fault| fault.at(self.definitions[function].span))
    }
}
