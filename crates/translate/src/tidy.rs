//! The last pass over every generated program: it drops what is not needed, writes the header, and
//! has the variant rule checked.

use crate::builder::comment_lines;
use crate::prune::{prune, visit_identifiers};
use crate::rename::retain_identifiers;
use itertools::Itertools;
use prstv_stv::{Declaration, HeaderLine, Id, Kind, Program, check_variants, statements};
use prstv_syntax::Diagnostic;

/// Up to this many helpers are easier to read as one list than group by group.
const UNGROUPED: usize = 20;

/// Finishes `program` under an opening comment, a paragraph an item. Identifiers without a group
/// are its interface, and stay.
pub fn finish(mut program: Program, opening: &[String]) -> Result<Program, Diagnostic> {
    prune(&mut program);
    let mut kept: Vec<bool> =
        program.vocabulary.ids().map(|id| program.vocabulary[id].group.is_empty()).collect();
    for statement in statements(&program.body) {
        visit_identifiers(statement, &mut |id| kept[id.index()] = true);
    }
    retain_identifiers(&mut program, &kept);
    write_header(&mut program, opening);
    match check_variants(&program).iter().next() {
        None => Ok(program),
        Some(fault) => Err(Diagnostic::fault(format!(
            "the generated program is not legal STV: {}",
            fault.message
        ))
        .hint("this is a fault in prstv; please report it with your input")),
    }
}

fn write_header(program: &mut Program, opening: &[String]) {
    let Program { algebra, vocabulary, inputs, outputs, header, .. } = program;
    let line = |declaration, comment| HeaderLine { declaration, comment };
    let comments = opening.iter().flat_map(|paragraph| comment_lines(paragraph));
    let mut lines: Vec<HeaderLine> = comments.map(|text| line(None, Some(text))).collect();
    lines.push(line(None, None));
    if header.is_empty() {
        let sorts = algebra.sorts_within(inputs.iter().chain(&*outputs).map(|port| port.sort));
        let declarations = (sorts.into_iter().map(Declaration::Data))
            .chain((0..inputs.len()).map(Declaration::Input))
            .chain((0..outputs.len()).map(Declaration::Output));
        lines.extend(declarations.map(|declaration| line(Some(declaration), None)));
    }
    lines.append(header);

    let mut is_declared = vec![false; vocabulary.ids().len()];
    let of_ports = inputs.iter().chain(&*outputs).flat_map(|port| port.ids());
    let listed = lines.iter().flat_map(|line| match &line.declaration {
        Some(Declaration::Identifiers(ids)) => &ids[..],
        _ => &[],
    });
    of_ports.chain(listed.copied()).for_each(|id| is_declared[id.index()] = true);
    let undeclared: Vec<Id> = vocabulary.ids().filter(|id| !is_declared[id.index()]).collect();
    let has_groups = undeclared.len() > UNGROUPED;
    let key = |&id: &Id| {
        let identifier = &vocabulary[id];
        let shape = if identifier.kind == Kind::Relation { 3 } else { identifier.arity.min(2) };
        (if has_groups { identifier.group } else { "" }, shape)
    };
    for ((group, _), ids) in &undeclared.into_iter().sorted_by_key(key).chunk_by(key) {
        let comment = (!group.is_empty()).then(|| format!(" {group}"));
        lines.push(line(Some(Declaration::Identifiers(ids.collect())), comment));
    }
    *header = lines;
}
