//! Drops the revisions of helpers that cannot matter. Constructions are written for the general
//! case, and this cuts each down to what its place needs.

use prstv_stv::{Action, Block, Id, Program, Revision, Statement, Term};
use std::ops::Range;

/// Statements are placed by their numbers. A statement in a loop can run before and after any other
/// in it, so its place is the whole of the outermost loop.
type Place = Range<usize>;

pub fn prune(program: &mut Program) {
    let mut placed = Vec::new();
    place_all(&program.body, None, &mut placed);
    let vocabulary = &program.vocabulary;
    let is_helper: Vec<bool> =
        vocabulary.ids().map(|id| !vocabulary[id].group.is_empty()).collect();
    let is_read = identifiers_read(&placed, &is_helper);

    // An identifier of the interface is written before the program, and read after it.
    let mut first_write: Vec<usize> =
        is_helper.iter().map(|&h| if h { usize::MAX } else { 0 }).collect();
    let mut last_read: Vec<usize> = first_write.iter().map(|&first| usize::MAX - first).collect();
    for (statement, place) in &placed {
        if let Action::Revise(revision) = &statement.action
            && let Some(id) = revision.extends()
        {
            first_write[id.index()] = first_write[id.index()].min(place.start + 1);
        }
        visit_read(statement, &mut |id| {
            last_read[id.index()] = last_read[id.index()].max(place.end)
        });
    }
    let is_needed = |(statement, place): &(&Statement, Place)| {
        let Some(changed) = only_changes(statement) else { return true };
        let is_empty = |id: Id| first_write[id.index()] > place.end;
        let mut reads_nothing = false;
        visit_read(statement, &mut |id| reads_nothing |= is_empty(id));
        is_read[changed.index()]
            && match statement.action {
                Action::Revise(Revision::Assign(..)) => true,
                Action::Revise(Revision::Contract(_) | Revision::ContractRelation(_)) => {
                    !reads_nothing && !is_empty(changed)
                }
                _ => !reads_nothing && last_read[changed.index()] > place.start,
            }
    };
    let needed: Vec<bool> = placed.iter().map(is_needed).collect();
    sweep(&mut program.body, &mut needed.into_iter());
}

fn place_all<'a>(
    block: &'a Block,
    cycle: Option<&Place>,
    placed: &mut Vec<(&'a Statement, Place)>,
) {
    for statement in block {
        let is_loop = matches!(statement.action, Action::Do { .. });
        let place = cycle.cloned().unwrap_or_else(|| {
            let inner = if is_loop {
                prstv_stv::statements(std::slice::from_ref(statement)).count()
            } else {
                1
            };
            placed.len()..placed.len() + inner
        });
        placed.push((statement, place.clone()));
        let cycle = cycle.or(is_loop.then_some(&place));
        statement.blocks().for_each(|inner| place_all(inner, cycle, placed));
    }
}

pub fn visit_identifiers(statement: &Statement, visit: &mut impl FnMut(Id)) {
    only_changes(statement).into_iter().for_each(&mut *visit);
    visit_read(statement, visit);
}

/// Visits each identifier whose entries decide what a statement does to any other.
fn visit_read(statement: &Statement, visit: &mut impl FnMut(Id)) {
    match &statement.action {
        Action::Revise(revision @ (Revision::Incept(_) | Revision::Delete(_))) => {
            revision.terms().0.visit(visit)
        }
        Action::Revise(revision) => {
            let (target, value) = revision.terms();
            target.arguments.iter().chain(value).for_each(|term| term.visit(visit));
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
fn identifiers_read(placed: &[(&Statement, Place)], is_helper: &[bool]) -> Vec<bool> {
    let mut sources = vec![Vec::new(); is_helper.len()];
    let mut pending: Vec<Id> =
        (0..).map(Id).zip(is_helper).filter(|(_, h)| !**h).map(|(id, _)| id).collect();
    for (statement, _) in placed {
        let readers = only_changes(statement).map_or(&mut pending, |id| &mut sources[id.index()]);
        visit_read(statement, &mut |id| readers.push(id));
    }
    let mut is_read = vec![false; sources.len()];
    while let Some(id) = pending.pop() {
        is_read[id.index()] = true;
        pending.append(&mut sources[id.index()]);
    }
    is_read
}

/// `needed` has an item for each statement, in the order of the text.
fn sweep(block: &mut Block, needed: &mut impl Iterator<Item = bool>) {
    let mut starts_line = false;
    block.retain_mut(|statement| {
        let is_needed = needed.next() == Some(true);
        statement.blocks_mut().for_each(|inner| sweep(inner, needed));
        let is_empty_branch = matches!(statement.action, Action::If { .. })
            && !statement.blocks().flatten().any(Statement::is_code);
        if is_empty_branch || !is_needed {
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
