//! The larger steps of a program that a person wrote: each pass of an outermost loop, the test that
//! stops it, and the code between those loops.

use super::ProofStep;
use super::playback::Playback;
use crate::run::{Edit, Guide, Recording};
use itertools::Itertools;
use prstv_stv::{Action, Id, Kind};
use prstv_syntax::count;

/// A sentence names the values of at most this many tokens.
const MOST_TOKENS: usize = 5;

/// Loops go by the numbers of their statements.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stretch {
    Straight,
    Pass { of: usize, number: usize },
    Stop { of: usize },
}

/// `lines` has the line of each statement.
pub fn steps<'a>(
    guide: &'a Guide<'a>,
    recording: &'a Recording,
    lines: &[usize],
) -> Vec<ProofStep> {
    let program = guide.program;
    let mut playback = Playback::at_input(guide, recording);
    let inputs = playback.tokens(program.inputs.iter().map(|input| input.root));
    let text = if inputs.is_empty() {
        String::new()
    } else {
        format!("The input is {}.", values(&playback, &inputs))
    };
    let mut steps = vec![ProofStep { text, focus: inputs, ..ProofStep::default() }];
    for same in stretches(guide, recording).chunk_by(|a, b| a == b) {
        let first = playback.step + 1;
        same.iter().for_each(|_| playback.advance());
        let line = |step: usize| lines[recording.steps[step - 1].statement];
        let opening = match same[0] {
            Stretch::Stop { .. } => {
                steps.push(ProofStep { last: playback.step, ..ProofStep::default() });
                continue;
            }
            Stretch::Pass { of, number } => {
                format!("Pass {number} of the loop at line {}", lines[of])
            }
            Stretch::Straight if line(first) == line(playback.step) => {
                format!("Line {}", line(first))
            }
            Stretch::Straight => {
                format!("The code from line {} to line {}", line(first), line(playback.step))
            }
        };
        steps.push(summary(&playback, &opening, recording.edits(first..playback.step + 1)));
    }
    steps
}

/// What each step of the recording is part of.
fn stretches(guide: &Guide<'_>, recording: &Recording) -> Vec<Stretch> {
    let outermost_loop = |statement: usize| {
        let outermost =
            std::iter::successors(Some(statement), |&at| guide.sites[at].within).last()?;
        matches!(guide.sites[outermost].statement.action, Action::Do { .. }).then_some(outermost)
    };
    let mut number = 0;
    let stretch = |(at, step): (usize, &crate::run::RecordedStep)| {
        let Some(of) = outermost_loop(step.statement) else { return Stretch::Straight };
        if step.statement == of {
            let goes_on = match recording.steps.get(at + 1) {
                Some(next) => outermost_loop(next.statement) == Some(of),
                None => recording.cut.is_some(),
            };
            if !goes_on {
                number = 0;
                return Stretch::Stop { of };
            }
            number += 1;
        }
        Stretch::Pass { of, number }
    };
    recording.steps.iter().enumerate().map(stretch).collect()
}

fn summary(playback: &Playback<'_>, opening: &str, edits: &[Edit]) -> ProofStep {
    let vocabulary = &playback.guide.program.vocabulary;
    let is_token = |&id: &Id| vocabulary[id].arity == 0 && vocabulary[id].kind == Kind::Function;
    let added = edits.iter().filter_map(|edit| match *edit {
        Edit::AddEntry(entry) => Some(playback.recording.entries[entry].id),
        _ => None,
    });
    let mut focus = playback.tokens(added.filter(is_token).unique());
    focus.truncate(MOST_TOKENS);
    let made = edits.iter().filter(|edit| matches!(edit, Edit::AddNode(_))).count();
    let deleted = edits.iter().filter(|edit| matches!(edit, Edit::RemoveNode(_))).count();
    let removed = edits.iter().filter_map(|edit| match *edit {
        Edit::RemoveEntry(entry) => Some(playback.recording.entries[entry].id),
        _ => None,
    });
    let mut consumed = removed.filter(|id| !is_token(id)).unique().take(MOST_TOKENS).peekable();
    let mut deeds = Vec::new();
    if deleted == 0 && consumed.peek().is_some() {
        deeds.push(format!("removes from {}", consumed.map(|id| &vocabulary[id].name).join(", ")));
    }
    deeds.extend((made > 0).then(|| format!("makes {}", count(made, "node"))));
    deeds.extend((deleted > 0).then(|| format!("deletes {}", count(deleted, "node"))));
    deeds.extend((!focus.is_empty()).then(|| format!("leaves {}", values(playback, &focus))));
    let text = match (deeds.is_empty(), edits.is_empty()) {
        (_, true) => format!("{opening} changes nothing."),
        (true, false) => format!("{opening} changes some entries, and sets no token."),
        (false, false) => format!("{opening} {}.", deeds.join(", and ")),
    };
    ProofStep { last: playback.step, text, focus, ..ProofStep::default() }
}

fn values(playback: &Playback<'_>, tokens: &[(String, usize)]) -> String {
    tokens.iter().map(|(name, node)| format!("{name} = {}", playback.text(*node))).join(", ")
}
