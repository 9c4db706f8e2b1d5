//! Programs that users wrote or saved, and their arguments.

use itertools::Itertools;
use prstv_algebra::{Term, Terms};
use prstv_pr::{File, read_value};
use prstv_stv::{Notation, Port, Program, check_variants, parse};
use prstv_syntax::{Diagnostic, Diagnostics, Sources, count, normalise};

/// A program of ST or STV in which every variant is legal.
pub fn read_program(
    file: &File,
    sources: &mut Sources,
) -> Result<(Program, Notation), Diagnostics> {
    let (program, notation) = parse(sources.add(&file.name, &file.text), &file.text)?;
    let faults = check_variants(&program);
    if faults.has_errors() { Err(faults) } else { Ok((program, notation)) }
}

/// A term for each input of `program`.
pub fn read_arguments(
    program: &Program,
    texts: &[impl AsRef<str>],
    terms: &mut Terms,
    sources: &mut Sources,
) -> Result<Vec<Term>, Diagnostics> {
    let describe = |port: &Port| {
        format!("{} : {}", program.vocabulary[port.root].name, program.algebra[port.sort].name)
    };
    if texts.len() != program.inputs.len() {
        let wanted = count(program.inputs.len(), "argument");
        let hint = match &program.inputs[..] {
            [] => "it declares no `input`; give it a structure with `--structure S.json`".into(),
            inputs => format!("its inputs are {}", inputs.iter().map(describe).join(", ")),
        };
        let wrong = format!("the program takes {wanted}, but is given {}", texts.len());
        return Err(Diagnostic::usage(wrong).hint(hint).into());
    }
    let read = |(port, text): (&Port, &str)| {
        let text = normalise(text);
        let file = sources.add(&format!("the argument {}", describe(port)), &text);
        read_value(&program.algebra, port.sort, (file, &text), terms)
    };
    program.inputs.iter().zip(texts.iter().map(AsRef::as_ref)).map(read).collect()
}
