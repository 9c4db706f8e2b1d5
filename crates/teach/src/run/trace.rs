//! A line for each step of a run, written as the run goes.

use super::denotation::Denotations;
use super::guide::Guide;
use super::sentence::Narrator;
use crate::markup::visible;
use prstv_stv::plain::{Birth, Change, Configuration, Effect, observe_until};
use prstv_stv::{
    Action, Id, Kind, Limit, Limits, Notation, Printer, Program, Statement, Structure,
};
use prstv_syntax::Sources;
use prstv_translate::SourceMap;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::ops::{ControlFlow, RangeInclusive};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceFormat {
    Text,
    JsonLines,
}

/// Where a traced program comes from, and so which lines its steps are on.
#[derive(Clone, Copy)]
pub enum Authorship<'a> {
    /// The lines are those of the listing that is printed for it.
    Generated(&'a SourceMap),
    /// The lines are those of its file, which is among these.
    Written(&'a Sources),
}

/// Writes the `steps`, which count from 1, and runs no further. Gives the limit that cut the trace
/// short, if one did.
pub fn trace(
    program: &Program,
    authorship: Authorship<'_>,
    (input, limits): (&Structure, Limits),
    (format, steps): (TraceFormat, RangeInclusive<u64>),
    out: &mut impl Write,
) -> io::Result<Option<Limit>> {
    let (map, sources) = match authorship {
        Authorship::Generated(map) => (Some(map), None),
        Authorship::Written(sources) => (None, Some(sources)),
    };
    let (guide, narrator) = (Guide::new(program, map), Narrator::new(program));
    let printer = Printer::new(program, Notation::Paper);
    let printed_lines = printer.listing().line_numbers();
    let mut denotations = Denotations::new(&guide, &Configuration::new(program, input));
    let (mut step, mut last_phase, mut written) = (0, None, Ok(()));
    let mut observer = |statement: &Statement, effect: &Effect, now: &Configuration| {
        step += 1;
        if let Effect::Revised(changes) = effect {
            denotations.update(changes, now);
        }
        if step < *steps.start() {
            return ControlFlow::Continue(());
        }
        let number = guide.number(statement);
        let own_line = sources.zip(statement.span).map(|(sources, span)| sources.line(span));
        let line = own_line.unwrap_or(printed_lines[number]);
        let phase = guide.sites[number].phase;
        let heading = printer.heading(statement);
        let sentence = narrator.sentence(statement, effect, now).text(|n| denotations.name(n));
        written = match format {
            TraceFormat::Text => {
                let description = &guide.phases[phase].description;
                let is_news = last_phase.replace(phase) != Some(phase) && !description.is_empty();
                let comment = is_news.then(|| format!("% {description}"));
                let row = format!("{step:>5}  line {line:<4} {heading:<32}  {sentence}");
                let mut rows = comment.into_iter().chain([row]);
                rows.try_for_each(|row| writeln!(out, "{}", String::from_iter(visible(&row))))
            }
            TraceFormat::JsonLines => {
                let phase = &guide.phases[phase].name;
                let mut row =
                    json!({ "step": step, "line": line, "phase": phase, "statement": heading });
                describe(&mut row, program, statement, effect, now);
                row["sentence"] = sentence.into();
                writeln!(out, "{row}")
            }
        };
        let goes_on = written.is_ok() && step < *steps.end();
        if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let stopped = observe_until(program, input, limits, &mut observer).err();
    written.and_then(|()| out.flush())?;
    Ok(stopped.filter(|_| step < *steps.end()))
}

fn describe(
    row: &mut Value,
    program: &Program,
    statement: &Statement,
    effect: &Effect,
    now: &Configuration,
) {
    match *effect {
        Effect::Revised(ref changes) => {
            row["kind"] = "revision".into();
            row["changes"] = changes.iter().map(|change| change_json(program, change)).collect();
        }
        Effect::Branched(holds) => (row["kind"], row["guard"]) = ("if".into(), holds.into()),
        Effect::Looped { passes, holds, consumed } => {
            (row["kind"], row["guard"]) = ("do".into(), holds.into());
            (row["passes"], row["continues"]) = (passes.into(), (holds && consumed).into());
            row["variant"] = match &statement.action {
                Action::Do { variant: Some(variant), .. } => {
                    variant.iter().map(|id| now.graphs[id.index()].len()).sum::<usize>().into()
                }
                _ => Value::Null,
            };
        }
    }
}

fn change_json(program: &Program, change: &Change) -> Value {
    let entry = |change: &str, id: Id, arguments: &[Birth], value: &Birth| {
        let identifier = &program.vocabulary[id];
        let value = (identifier.kind == Kind::Function).then_some(value);
        let row: Vec<&Birth> = arguments.iter().chain(value).collect();
        json!({ "change": change, "identifier": identifier.name, "row": row })
    };
    match change {
        Change::NodeAdded(node) => json!({ "change": "add_node", "node": node }),
        Change::NodeRemoved(node) => json!({ "change": "remove_node", "node": node }),
        Change::EntryAdded(id, arguments, value) => entry("add_entry", *id, arguments, value),
        Change::EntryRemoved(id, arguments, value) => entry("remove_entry", *id, arguments, value),
    }
}
