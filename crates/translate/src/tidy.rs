//! The last pass over every generated program: it drops what is not needed, writes the header, and
//! has the variant rule checked.

use crate::builder::comment_lines;
use crate::rename::retain_identifiers;
use itertools::Itertools;
use prstv_stv::{
    Action, Block, Declaration, HeaderLine, Id, Kind, Program, Revision, Statement, Term,
    check_variants, statements,
};
use prstv_syntax::Diagnostic;

/// Up to this many helpers are easier to read as one list than group by group.
const UNGROUPED: usize = 20;

/// Finishes `program` under an opening comment, a paragraph an item. Identifiers without a group
/// are its interface, and stay.
pub fn finish(mut program: Program, opening: &[String]) -> Result<Program, Diagnostic> {
    let is_read = identifiers_read(&program);
    sweep(&mut program.body, &is_read);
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

fn visit_identifiers(statement: &Statement, visit: &mut impl FnMut(Id)) {
    match &statement.action {
        Action::Revise(revision) => {
            let (target, value) = revision.terms();
            [Some(target), value].into_iter().flatten().for_each(|term| term.visit(visit));
        }
        Action::If { guard, .. } => guard.visit_terms(&mut |term: &Term| term.visit(visit)),
        Action::Do { guard, variant, .. } => {
            guard.visit_terms(&mut |term: &Term| term.visit(visit));
            variant.iter().flatten().for_each(|&id| visit(id));
        }
        Action::Comment(_) | Action::BlankLine => {}
    }
}

/// The identifier whose entries are all that this statement changes.
fn only_changes(statement: &Statement) -> Option<Id> {
    match &statement.action {
        Action::Revise(Revision::Incept(_) | Revision::Delete(_)) => None,
        Action::Revise(revision) => Some(revision.terms().0.head),
        _ => None,
    }
}

/// For each identifier, whether its entries can bear on the interface.
fn identifiers_read(program: &Program) -> Vec<bool> {
    let vocabulary = &program.vocabulary;
    let mut sources = vec![Vec::new(); vocabulary.ids().len()];
    let mut pending: Vec<Id> =
        vocabulary.ids().filter(|&id| vocabulary[id].group.is_empty()).collect();
    for statement in statements(&program.body) {
        let readers = only_changes(statement).map_or(&mut pending, |id| &mut sources[id.index()]);
        visit_identifiers(statement, &mut |id| readers.push(id));
    }
    let mut is_read = vec![false; sources.len()];
    while let Some(id) = pending.pop() {
        is_read[id.index()] = true;
        pending.append(&mut sources[id.index()]);
    }
    is_read
}

fn sweep(block: &mut Block, is_read: &[bool]) {
    let mut starts_line = false;
    block.retain_mut(|statement| {
        statement.blocks_mut().for_each(|inner| sweep(inner, is_read));
        let is_empty_branch = matches!(statement.action, Action::If { .. })
            && !statement.blocks().flatten().any(Statement::is_code);
        if is_empty_branch || only_changes(statement).is_some_and(|id| !is_read[id.index()]) {
            starts_line |= !statement.joined;
            return false;
        }
        statement.joined &= !(std::mem::take(&mut starts_line) && statement.is_code());
        true
    });
    // A blank line needs code above it to set apart.
    let first_code = block.iter().position(Statement::is_code).unwrap_or(0);
    let mut at = 0;
    block.retain(|statement| {
        at += 1;
        at > first_code || !matches!(statement.action, Action::BlankLine)
    });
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
