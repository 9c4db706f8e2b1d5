//! Programs, and the arguments that they are run on.

use crate::generated::is_generated;
use crate::long_search::LongSearch;
use crate::messages::run_stopped;
use itertools::Itertools;
use prstv_algebra::{Term, Terms};
use prstv_eval::read_value;
use prstv_read::File;
use prstv_stv::{Limits, Port, Program, Structure, check_variants, doubts, input_structure, parse};
use prstv_syntax::{Diagnostic, Diagnostics, Remedy, Sources, count, hidden_lines, normalise};
use prstv_translate::{SourceMap, Translation};
use prstv_verify::Author;

/// A program, with what is known of where it came from.
pub enum Runnable {
    Translated(Translation),
    Given(Program),
}

impl Runnable {
    pub fn program(&self) -> &Program {
        match self {
            Runnable::Translated(translation) => &translation.program,
            Runnable::Given(program) => program,
        }
    }

    /// `None` for a given program.
    pub fn map(&self) -> Option<&SourceMap> {
        match self {
            Runnable::Translated(translation) => Some(&translation.map),
            Runnable::Given(_) => None,
        }
    }

    pub fn author(&self) -> Author {
        match self {
            Runnable::Translated(translation) => Author::of(translation.style),
            Runnable::Given(_) => Author::User,
        }
    }
}

/// A program of ST or STV in which every variant is legal.
pub fn read_program(file: &File, sources: &mut Sources) -> Result<Program, Diagnostics> {
    let (program, _) = parse(sources.add(&file.name, &file.text), &file.text)?;
    let faults = check_variants(&program);
    if faults.has_errors() { Err(faults) } else { Ok(program) }
}

/// Like [`read_program`], but also gives warnings of what cannot be meant.
pub fn check_program(
    file: &File,
    sources: &mut Sources,
) -> Result<(Program, Diagnostics), Diagnostics> {
    let (program, mut warnings) = (read_program(file, sources)?, Diagnostics::default());
    if let Some(span) = program.vocabulary.ids().find_map(|id| program.vocabulary.place(id)) {
        hidden_lines(span.file, &file.text, &file.breaks, &['%'])
            .into_iter()
            .for_each(|hidden| warnings.push(hidden));
    }
    // A general construction keeps parts that one function never needs, and does so on purpose.
    if !is_generated(&program) {
        doubts(&program).into_iter().for_each(|doubt| warnings.push(doubt));
    }
    Ok((program, warnings))
}

/// A term for each input of a program.
#[derive(Clone)]
pub struct Arguments {
    pub terms: Terms,
    pub values: Vec<Term>,
}

impl Arguments {
    pub fn read(
        program: &Program,
        texts: &[impl AsRef<str>],
        sources: &mut Sources,
    ) -> Result<Arguments, Diagnostics> {
        let describe = |port: &Port| {
            format!("{} : {}", program.vocabulary[port.root].name, program.algebra[port.sort].name)
        };
        if texts.len() != program.inputs.len() {
            let wanted = count(program.inputs.len(), "argument");
            let hint = match &program.inputs[..] {
                [] => {
                    "it declares no `input`; give it a structure with `--structure S.json`".into()
                }
                inputs => format!("its inputs are {}", inputs.iter().map(describe).join(", ")),
            };
            let wrong = format!("the program takes {wanted}, but is given {}", texts.len());
            return Err(Diagnostic::usage(wrong).hint(hint).into());
        }
        let mut terms = Terms::default();
        let mut values = Vec::new();
        for (at, (port, text)) in program.inputs.iter().zip(texts).enumerate() {
            let text = normalise(text.as_ref());
            let file = sources.add(&format!("the argument {}", describe(port)), &text);
            let value = read_value(&program.algebra, port.sort, (file, &text), &mut terms);
            values.push(value.map_err(|faults| faults.with_hint(program.input_note(at)))?);
        }
        Ok(Arguments { terms, values })
    }

    /// A warning, if `program` would have to search long for these arguments.
    pub fn probing_warning(&self, program: &Program) -> Option<Diagnostic> {
        let search = LongSearch::of(program, &self.terms, &self.values)?;
        let remedy = Remedy::ProgramWithInverses { declaration: search.declaration() };
        Some(search.warning("").hint(remedy))
    }

    /// The structure that `program` starts from, if it is within the `limits`.
    pub fn structure(&self, program: &Program, limits: Limits) -> Result<Structure, Diagnostic> {
        input_structure(program, &self.terms, &self.values, limits.nodes)
            .map_err(|limit| run_stopped(limit, limits))
    }
}
