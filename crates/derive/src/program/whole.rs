//! Joins a program's inputs, statements and outputs into the function `main`.

use super::ports::{self, Names, names_for};
use super::statements::Statements;
use super::writer::Writer;
use crate::derived::Derived;
use itertools::Itertools;
use prstv_expand::sort_text;
use prstv_stv::{Program, loop_without_variant};
use prstv_syntax::{Diagnostic, Remedy, Sources};

const STRUCTURES: &str = include_str!("structures.pr");

pub fn of_program(program: &Program, sources: &Sources) -> Result<Derived, Diagnostic> {
    if let Some(unbounded) = loop_without_variant(program) {
        let message = "this loop has no variant, so the program is only ST, and need not be primitive recursive";
        return Err(Diagnostic::fault(message).at(unbounded.span).hint(Remedy::Clock));
    }
    if program.outputs.is_empty() {
        return Err(Diagnostic::fault("the program has no output, so it computes no function")
            .hint("declare one, as in `output r : Nat`"));
    }
    let (algebra, mut out) = (&program.algebra, Writer::new(program));
    let main = out.fresh("main");
    let root = |port: &prstv_stv::Port| &program.vocabulary[port.root].name;
    let nodes = program
        .inputs
        .iter()
        .map(|it| names_for(&mut out, [it.sort], &format!("node_{}", root(it))))
        .collect_vec();
    let readings = names_for(&mut out, program.outputs.iter().map(|port| port.sort), "read");

    out.begin(format!("`{main}` is the function that an STV program computes, by composition and recurrence alone."));
    algebra.sorts().for_each(|sort| out.line("@", &[&sort_text(algebra, sort)]));
    out.begin(
        "The program's identifiers. A node is a subterm of an input, or was born in the run. A relation \
         takes each of its tuples to `member`."
            .into(),
    );
    let names = program.vocabulary.ids().map(|id| out.identifier(id)).collect_vec();
    out.line("data Name = @", &[&names.chunks(5).map(|row| row.join(" | ")).join("\n    | ")]);
    let wrappers = |names: &Names| {
        names.iter().map(|(&sort, name)| format!(" | {name}({})", algebra.sort_text(sort))).join("")
    };
    out.line(
        "data Node = undefined | member | born(Count)@",
        &[&nodes.iter().map(wrappers).join("")],
    );
    out.line("data Reading = unread@", &[&wrappers(&readings)]);
    add_structures(&mut out);

    let arguments = (1..=nodes.len()).map(|at| out.fill(&format!("input{at}"), &[])).collect_vec();
    let mut start = out.fill("empty", &[]);
    for ((port, nodes), argument) in program.inputs.iter().zip(&nodes).zip(&arguments) {
        let entries = ports::input(&mut out, port, nodes, argument);
        start = out.fill("union(@, @)", &[&start, &entries]);
    }
    let run = Statements { out: &mut out, sources }.block(&program.body, "run", "the program");
    let readers =
        program.outputs.iter().map(|port| ports::output(&mut out, port, &readings)).collect_vec();

    out.begin("Make the inputs' structure, run the program on it, and read the output.".into());
    let mut value = readers.iter().map(|reader| out.fill("@(all)", &[reader])).join(", ");
    let mut result = program.outputs.iter().map(|port| algebra.sort_text(port.sort)).join(", ");
    if readers.len() > 1 {
        out.line("data Outputs = outputs(@)", &[&result]);
        (value, result) = (out.fill("outputs(@)", &[&value]), out.fill("Outputs", &[]));
    }
    let sorts = program.inputs.iter().map(|port| algebra.sort_text(port.sort)).join(", ");
    let (signature, call) = match arguments.is_empty() {
        true => (result, main.clone()),
        false => (format!("{sorts} -> {result}"), format!("{main}({})", arguments.join(", "))),
    };
    out.line("@ : @", &[&main, &signature]);
    out.line(
        "@ =\n  let start = @ in\n  let all = entries(@(structure(zero, start))) in @",
        &[&call, &start, &run, &value],
    );
    Ok(Derived { function: main, sections: out.sections })
}

/// Each comment of that file starts a section.
fn add_structures(out: &mut Writer<'_>) {
    let lines = STRUCTURES.lines().collect_vec();
    for run in lines.chunk_by(|a, b| a.starts_with('#') == b.starts_with('#')) {
        if run[0].starts_with('#') {
            out.begin(run.iter().map(|line| &line[1..]).join(""));
        } else {
            run.iter().for_each(|line| out.line(line, &[]));
        }
    }
}
