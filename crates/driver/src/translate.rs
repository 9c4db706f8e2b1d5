//! Translates a function, by itself or as the clock of another program.

use crate::project::Project;
use prstv_pr::FunctionId;
use prstv_stv::Program;
use prstv_syntax::Diagnostic;
use prstv_translate::{Generated, InputForm, Options, Translation, clock, translate};
use std::collections::BTreeSet;

impl Project {
    pub fn translate(
        &self,
        function: FunctionId,
        options: Options,
    ) -> Result<Translation, Diagnostic> {
        if options.inputs == Some(InputForm::WithInverses) {
            self.check_inverses(function)?;
        }
        translate(&self.definitions, &self.analysis, &self.externs, function, options)
    }

    /// Fails if a constructor of an input has the very name that another's inverse must have.
    pub(crate) fn check_inverses(&self, function: FunctionId) -> Result<(), Diagnostic> {
        let (algebra, function) = (&self.definitions.algebra, &self.definitions[function]);
        for &sort in &function.parameters {
            let heads = algebra.constructors_within(sort).into_iter().map(|head| &algebra[head]);
            let names: BTreeSet<&String> = heads.clone().map(|head| &head.name).collect();
            let mut inverses = heads.flat_map(|head| {
                (1..=head.fields.len()).map(|at| format!("{}.inv{at}", head.name))
            });
            if let Some(name) = inverses.find(|name| names.contains(name)) {
                let clash =
                    format!("`{name}` is a constructor, so an inverse cannot have that name");
                return Err(Diagnostic::fault(clash)
                    .at(function.span)
                    .hint("rename the constructor, or leave out `--inverses`"));
            }
        }
        Ok(())
    }

    /// Turns an ST program into STV. The function named `time` bounds the passes of its loops.
    pub fn clock(&self, program: Program, time: &str) -> Result<Generated, Diagnostic> {
        let function = self.definitions.function_named(time)?;
        let translation = self.translate(function, Options::default())?;
        clock(program, &translation.into(), time)
            .map_err(|fault| fault.at(self.definitions[function].span))
    }
}
