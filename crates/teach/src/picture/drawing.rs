//! Chooses the moments of a run to draw, and what to show at each.

use super::figure::{Stage, frame};
use super::{Figure, Layout, routes};
use crate::run::{Edit, Guide, Recording, Room, State};
use itertools::Itertools;
use prstv_driver::{run_stopped, with_style_hint};
use prstv_stv::{Id, Limit, Limits, Notation, Printer, Program, Structure};
use prstv_syntax::{Diagnostic, count, nearest};
use prstv_translate::SourceMap;
use std::collections::BTreeSet;

const ROOM: Room = Room { steps: 2_000_000, edits: 10_000_000 };
const MOST_NODES: usize = 1_000;
const MOST_FIGURES: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Instant {
    /// After this many steps; 0 is the input.
    After(u64),
    End,
}

#[derive(Clone, Debug)]
pub enum Moments {
    Steps(Vec<Instant>),
    /// The input, and the end of each phase.
    Phases,
}

pub struct Drawing<'a> {
    pub program: &'a Program,
    /// `None` for a program that was read from a file.
    pub map: Option<&'a SourceMap>,
    pub input: &'a Structure,
    pub limits: Limits,
    pub moments: Moments,
    /// Identifiers, groups of them, or `all`. To hide counts for more than to show.
    pub show: &'a [String],
    pub hide: &'a [String],
}

struct Moment {
    step: usize,
    caption: String,
    /// Helpers that are shown unasked.
    in_use: Vec<Id>,
    marks_news: bool,
}

impl Drawing<'_> {
    /// The figures in the order of the run.
    pub fn figures(&self) -> Result<Vec<Figure>, Diagnostic> {
        let guide = Guide::new(self.program, self.map);
        let (shown, hidden) = (identifiers(&guide, self.show)?, identifiers(&guide, self.hide)?);
        let recording = self.record(&guide)?;
        let moments = self.moments(&guide, &recording)?;
        if moments.len() > MOST_FIGURES {
            let many = format!("{} figures are more than {MOST_FIGURES}", moments.len());
            return Err(Diagnostic::limit(many).hint("choose some with `--step`"));
        }
        let (mut state, mut done, mut stills) = (State::default(), 0, Vec::new());
        for moment in moments {
            state.apply(recording.edits(done..moment.step + 1));
            done = moment.step + 1;
            check_size(state.nodes.len(), moment.step)?;
            let news = if moment.marks_news { recording.edits(moment.step..done) } else { &[] };
            let is_shown = |&entry: &usize| {
                let id = recording.entries[entry].id;
                !hidden.contains(&id)
                    && (!guide.role(id).is_helper()
                        || guide.role(id).constructor().is_some()
                        || shown.contains(&id)
                        || moment.in_use.contains(&id)
                        || news.contains(&Edit::AddEntry(entry)))
            };
            let entries = state.entries.iter().copied().filter(is_shown).collect();
            let labels = state.nodes.iter().filter_map(|&n| Some((n, *state.labels.get(&n)?)));
            let still = State { entries, nodes: state.nodes.clone(), labels: labels.collect() };
            stills.push((moment.caption, still, news));
        }
        let mut nodes = vec![false; recording.node_lives.len()];
        stills.iter().flat_map(|(_, still, _)| &still.nodes).for_each(|&node| nodes[node] = true);
        let entries: BTreeSet<&usize> = stills.iter().flat_map(|(_, s, _)| &s.entries).collect();
        let layout = Layout::of(&guide, &recording, &nodes);
        let routes = routes(&guide, &recording, &layout, |entry| entries.contains(&entry));
        let stage = Stage { guide: &guide, recording: &recording, layout, routes };
        let figure = |(caption, still, news)| stage.figure(caption, &still, news);
        let mut figures: Vec<Figure> = stills.into_iter().map(figure).collect();
        frame(&mut figures);
        Ok(figures)
    }

    fn record(&self, guide: &Guide<'_>) -> Result<Recording, Diagnostic> {
        let last = match &self.moments {
            Moments::Steps(steps) => steps.iter().max().copied().unwrap_or(Instant::End),
            Moments::Phases => Instant::End,
        };
        let needed = if let Instant::After(step) = last { step } else { u64::MAX };
        if needed == 0 || self.input.node_count() > 100 * MOST_NODES {
            check_size(self.input.node_count(), 0)?;
        }
        let room = Room { steps: needed.min(ROOM.steps as u64) as usize, ..ROOM };
        let recording = Recording::of(guide, (self.input, self.limits), room, |_, _, _| {});
        let recorded = recording.steps.len() as u64;
        match recording.cut {
            Some(Limit::Steps) if recorded < needed.min(self.limits.steps) => Err(
                Diagnostic::limit(format!("only the first {recorded} steps of a run can be drawn"))
                    .hint("choose an earlier `--step`, or a smaller input"),
            ),
            Some(limit) if recorded < needed => {
                Err(with_style_hint(run_stopped(limit, self.limits), self.map))
            }
            _ => Ok(recording),
        }
    }

    fn moments(&self, guide: &Guide<'_>, recording: &Recording) -> Result<Vec<Moment>, Diagnostic> {
        let plain = |step: usize, caption: String| Moment {
            step,
            caption,
            in_use: Vec::new(),
            marks_news: false,
        };
        let (input, last) = (|| plain(0, "The input".into()), recording.steps.len());
        let Moments::Steps(steps) = &self.moments else {
            let ends = recording.outline(guide).into_iter().map(|(phase, steps)| {
                let (phase, end) = (&guide.phases[phase], *steps.end());
                let caption = format!("Step {end}, after the phase: {}", phase.name);
                let in_use = if end == last { Vec::new() } else { phase.own.clone() };
                Moment { in_use, ..plain(end, caption) }
            });
            return Ok([input()].into_iter().chain(ends).collect());
        };
        let printer = Printer::new(self.program, Notation::Paper);
        let moment = |&step: &Instant| match step {
            Instant::End => Ok(plain(last, format!("The end, after {}", count(last, "step")))),
            Instant::After(0) => Ok(input()),
            Instant::After(step) if step > last as u64 => Err(Diagnostic::usage(format!(
                "the run has no step {step}"
            ))
            .hint(format!("it ends after {}; `--step end` draws that", count(last, "step")))),
            Instant::After(step) => {
                let (step, number) = (step as usize, recording.steps[step as usize - 1].statement);
                let heading = printer.heading(guide.sites[number].statement);
                let caption = format!("Step {step}: {heading}");
                Ok(Moment { step, caption, in_use: guide.in_use(number), marks_news: true })
            }
        };
        steps.iter().sorted().dedup().map(moment).collect()
    }
}

/// The identifiers that `--show` or `--hide` names.
fn identifiers(guide: &Guide<'_>, names: &[String]) -> Result<BTreeSet<Id>, Diagnostic> {
    let (vocabulary, group) = (&guide.program.vocabulary, |id| guide.role(id).group());
    let mut found = BTreeSet::new();
    for name in names {
        let is_meant =
            |&id: &Id| name == "all" || *name == vocabulary[id].name || group(id) == Some(name);
        let meant = vocabulary.ids().filter(is_meant).collect_vec();
        if meant.is_empty() && name != "all" {
            let groups = vocabulary.ids().filter_map(group).sorted().dedup().collect_vec();
            let hint = match nearest(name, vocabulary.names().chain(groups.iter().copied())) {
                Some(near) => format!("did you mean `{near}`?"),
                None if groups.is_empty() => "give a name that it declares".into(),
                None => format!("its groups are: {}", groups.join(", ")),
            };
            let unknown = format!("the program has no identifier or group `{name}`");
            return Err(Diagnostic::usage(unknown).hint(hint));
        }
        found.extend(meant);
    }
    Ok(found)
}

fn check_size(nodes: usize, step: usize) -> Result<(), Diagnostic> {
    if nodes <= MOST_NODES {
        return Ok(());
    }
    let large = format!("at step {step} there are {nodes} nodes, and a figure holds {MOST_NODES}");
    Err(Diagnostic::limit(large).hint("try a smaller input; a number n takes n + 1 nodes"))
}
