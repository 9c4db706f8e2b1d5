//! Drops the revisions of helpers that cannot matter. Constructions are written for the general
//! case, and this cuts each down to what the program around it needs.

use crate::source_map::Generated;
use prstv_stv::{Action, Block, Id, Revision, Statement, Term};
use std::ops::Range;

/// When a statement can run, as a range of the numbers of statements. One in a loop can run both
/// before and after any other in that loop, so its range is all of the outermost loop around it.
type Period = Range<usize>;

/// A revision of a helper is dropped if the helper never bears on the interface, if the revision
/// reads a helper that is still empty, or if nothing reads what it adds.
pub fn prune(Generated { program, map }: &mut Generated) {
    let mut timed = Vec::new();
    add_periods(&program.body, None, &mut timed);
    let is_helper: Vec<bool> =
        program.vocabulary.ids().map(|id| map.role(id).is_helper()).collect();
    let is_read = identifiers_read(&timed, &is_helper);

    // An identifier of the interface is written before the program, and read after it.
    let mut first_write: Vec<usize> =
        is_helper.iter().map(|&h| if h { usize::MAX } else { 0 }).collect();
    let mut last_read: Vec<usize> = first_write.iter().map(|&first| usize::MAX - first).collect();
    for (statement, period) in &timed {
        if let Action::Revise(revision) = &statement.action
            && let Some(id) = revision.extends()
        {
            first_write[id.index()] = first_write[id.index()].min(period.start + 1);
        }
        visit_read(statement, &mut |id| {
            last_read[id.index()] = last_read[id.index()].max(period.end)
        });
    }
    let is_needed = |(statement, period): &(&Statement, Period)| {
        let Some(changed) = only_changes(statement) else { return true };
        let is_empty = |id: Id| first_write[id.index()] > period.end;
        let mut reads_nothing = false;
        visit_read(statement, &mut |id| reads_nothing |= is_empty(id));
        is_read[changed.index()]
            && match statement.action {
                Action::Revise(Revision::Assign(..)) => true,
                Action::Revise(Revision::Contract(_) | Revision::ContractRelation(_)) => {
                    !reads_nothing && !is_empty(changed)
                }
                _ => !reads_nothing && last_read[changed.index()] > period.start,
            }
    };
    let needed: Vec<bool> = timed.iter().map(is_needed).collect();
    sweep(&mut program.body, &mut needed.into_iter());
}

fn add_periods<'a>(
    block: &'a Block,
    outer_loop: Option<&Period>,
    timed: &mut Vec<(&'a Statement, Period)>,
) {
    for statement in block {
        let is_loop = matches!(statement.action, Action::Do { .. });
        let period = outer_loop.cloned().unwrap_or_else(|| {
            let inner = if is_loop {
                prstv_stv::statements(std::slice::from_ref(statement)).count()
            } else {
                1
            };
            timed.len()..timed.len() + inner
        });
        timed.push((statement, period.clone()));
        let outer_loop = outer_loop.or(is_loop.then_some(&period));
        statement.blocks().for_each(|inner| add_periods(inner, outer_loop, timed));
    }
}

pub fn visit_identifiers(statement: &Statement, visit: &mut impl FnMut(Id)) {
    if let Some(changed) = only_changes(statement) {
        visit(changed);
    }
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
fn identifiers_read(timed: &[(&Statement, Period)], is_helper: &[bool]) -> Vec<bool> {
    let mut sources = vec![Vec::new(); is_helper.len()];
    let mut pending: Vec<Id> =
        (0..).map(Id).zip(is_helper).filter(|(_, h)| !**h).map(|(id, _)| id).collect();
    for (statement, _) in timed {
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
    // A blank line sets code apart from the code above it, so a block does not start with one.
    let first_code = block.iter().position(Statement::is_code).unwrap_or(0);
    let mut at = 0;
    block.retain(|statement| {
        at += 1;
        at > first_code || !matches!(statement.action, Action::BlankLine)
    });
}

#[cfg(test)]
mod tests {
    use crate::testing::{code_of, with_helpers};

    #[test]
    fn only_revisions_that_bear_on_the_interface_stay() {
        let mut generated = with_helpers(
            "token a, used, unread, empty\npointer p, late\n\
             used := a;  unread := a;  p(empty) <- a;  late(a) <- a;  p(used) <- late(a);\n\
             late(used) <- a;  if [!a] { drop unread }",
            &["used", "unread", "empty", "late"],
        );
        super::prune(&mut generated);
        insta::assert_snapshot!(code_of(&generated), @"used := a;  late(a) ↓ a;  p(used) ↓ late(a)");
    }

    #[test]
    fn within_a_loop_a_later_revision_can_serve_an_earlier_one() {
        let text = "token a\npointer p, helper\ndo [!a] [p] { a := helper(a);  helper(a) <- a }";
        let mut generated = with_helpers(text, &["helper"]);
        super::prune(&mut generated);
        insta::assert_snapshot!(code_of(&generated), @"do [!a] [p] { a := helper(a);  helper(a) ↓ a }");
    }
}
