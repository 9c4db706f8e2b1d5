//! Translates a function, by itself or as the clock of another program.

use crate::project::Project;
use itertools::Itertools;
use prstv_expand::{Function, FunctionId, general_signature_text};
use prstv_stv::Program;
use prstv_syntax::{Diagnostic, Remedy};
use prstv_translate::{Generated, InputForm, Options, Translation, clock, translate};
use std::collections::BTreeSet;

impl Project {
    pub fn translate(
        &self,
        function: FunctionId,
        options: Options,
    ) -> Result<Translation, Diagnostic> {
        self.check_first_order(function)?;
        if options.inputs == Some(InputForm::WithInverses) {
            self.check_inverses(function)?;
        }
        translate(&self.definitions, &self.analysis, &self.externs, function, options)
    }

    /// Fails if the function takes a function, since no program can have one as an input.
    pub fn check_first_order(&self, function: FunctionId) -> Result<(), Diagnostic> {
        let Function { label, span, written, .. } = &self.definitions[function];
        if !written.takes_function {
            return Ok(());
        }
        Err(Diagnostic::fault(format!(
            "`{label}` takes a function, so it is translated only where it is used"
        ))
        .at(*span)
        .hint(format!(
            "define a function that calls `{label}` with a name or a lambda, and take that one"
        )))
    }

    /// Says which sorts were taken for the open sort parameters of these functions, apart from
    /// those that the user has chosen. Fails if one of those is no parameter of any.
    pub fn open_sorts(&self, functions: &[FunctionId]) -> Result<Option<Diagnostic>, Diagnostic> {
        let open = |&id: &FunctionId| &self.definitions[id].written.open_sorts;
        let all = functions.iter().flat_map(open).unique().collect_vec();
        let chosen = self.modules.chosen_parameters().collect_vec();
        if let Some(unknown) =
            chosen.iter().find(|&chosen| all.iter().all(|(name, _)| name != chosen))
        {
            let hint = "`prstv check` shows each function's sorts, with a small letter for each that is open";
            return Err(Diagnostic::usage(format!("there is no open sort parameter `{unknown}`"))
                .hint(hint));
        }
        let taken =
            all.into_iter().filter(|(name, _)| !chosen.contains(&name.as_str())).collect_vec();
        let Some((first, _)) = taken.first() else { return Ok(None) };
        let taken = taken
            .iter()
            .take(8)
            .map(|(name, sort)| format!("`{name}` as `{}`", self.definitions.algebra[*sort].name));
        let subject = match functions.iter().filter(|id| !open(id).is_empty()).exactly_one() {
            Ok(&only) => format!(
                "`{}` works",
                general_signature_text(&self.definitions.algebra, &self.definitions[only])
            ),
            Err(_) => "some functions work".into(),
        };
        let note =
            Diagnostic::note(format!("{subject} on any sort; this takes {}", taken.format(", ")));
        Ok(Some(note.hint(Remedy::OtherSort { parameter: first.clone() })))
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
                    .hint(Remedy::WithoutInverses));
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
