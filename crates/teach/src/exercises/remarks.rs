//! What the teacher is told when a sheet is not all that was asked for. None of it is on the sheet.

use super::Kind;
use super::attempt::Task;
use super::level::Level;
use super::pool::{Owner, Pool, Unfit};
use itertools::Itertools;
use prstv_syntax::{Diagnostic, count};

/// How many functions or exercises a message names. It counts the rest.
const MOST_NAMED: usize = 5;

pub fn no_exercise(kind: Option<Kind>, pool: &Pool<'_>) -> Diagnostic {
    let what = kind.map_or(String::new(), |kind| format!(" of the kind `{}`", kind.name()));
    let most = Level::HIGHEST.bounds();
    let needs = match kind {
        Some(Kind::Structure) => format!("a sort with a term of 2 to {} nodes", most.nodes),
        Some(Kind::Scheme) | None => {
            format!("a function that is defined in at most {} lines", most.definition_lines)
        }
        Some(_) => format!(
            "a function whose program has a loop, at most {} lines, and runs of at most {} steps",
            most.program_lines, most.steps
        ),
    };
    let fault = Diagnostic::fault(format!("no exercise{what} was found in these definitions"));
    reasons(pool).into_iter().fold(fault.hint(format!("that needs {needs}")), Diagnostic::hint)
}

pub fn left_out(pool: &Pool<'_>) -> Option<Diagnostic> {
    let functions = pool.left_out().count();
    let note = Diagnostic::note(format!(
        "left out of some or all kinds: {}",
        count(functions, "function")
    ));
    (functions > 0 && pool.owner == Owner::Teacher)
        .then(|| reasons(pool).into_iter().fold(note, Diagnostic::hint))
}

fn reasons(pool: &Pool<'_>) -> Vec<String> {
    let most = Level::HIGHEST.bounds();
    let reason = |(name, unfit)| match unfit {
        Unfit::NotSelfContained => format!("`{name}` cannot be printed so that it stands alone"),
        Unfit::LongDefinition => {
            format!("`{name}` takes more than {} lines to define", most.definition_lines)
        }
        Unfit::Trivial => format!("`{name}` is computed by an empty program, on small inputs"),
        Unfit::NoProgram => {
            format!("`{name}` can serve only for `scheme`: no short program was found for it")
        }
        Unfit::LongProgram { lines } => format!(
            "`{name}` can serve only for `scheme`: its program has {lines} lines, and level 3 \
             allows {}",
            most.program_lines
        ),
    };
    abridged(pool.left_out().map(reason).collect())
}

/// The exercises with these numbers are above the level that was due.
pub fn moved_up(numbers: &[usize]) -> Option<Diagnostic> {
    let listed = abridged(numbers.iter().map(usize::to_string).collect()).join(", ");
    let subject = match numbers {
        [] => return None,
        [_] => format!("exercise {listed} is"),
        _ => format!("exercises {listed} are"),
    };
    let reason = "no other of the kind was found that is short enough for the lower level";
    Some(Diagnostic::note(format!("{subject} set at a higher level: {reason}")))
}

pub fn shared_programs(tasks: &[Task]) -> Option<Diagnostic> {
    let on_programs = (1..).zip(tasks).filter(|(_, task)| task.kind.is_about_a_program());
    let groups = on_programs.map(|(number, task)| (task.subject.fingerprint, number));
    let groups = groups.into_group_map().into_values().filter(|group: &Vec<usize>| group.len() > 1);
    let hint = |group: Vec<usize>| format!("exercises {} share one", group.iter().join(", "));
    let hints = abridged(groups.sorted().map(hint).collect());
    let note = "there are too few programs to go round, so one exercise may give away another";
    (!hints.is_empty()).then(|| hints.into_iter().fold(Diagnostic::note(note), Diagnostic::hint))
}

pub fn too_few(found: usize, wanted: usize) -> Option<Diagnostic> {
    let message = format!("the sheet has {}, not {wanted}", count(found, "exercise"));
    let hint = "no task is set twice, and no other was found that can be done by hand";
    (found < wanted).then(|| Diagnostic::warning(message).hint(hint))
}

fn abridged(mut items: Vec<String>) -> Vec<String> {
    if items.len() > MOST_NAMED + 1 {
        let rest = items.split_off(MOST_NAMED);
        items.push(format!("and {} more", rest.len()));
    }
    items
}
