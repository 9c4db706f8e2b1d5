//! A run as a list of edits to a picture, which can be replayed in either direction.

use super::denotation::Denotations;
use super::guide::Guide;
use prstv_algebra::{Term, Terms};
use prstv_stv::plain::{Birth, Change, Configuration, Effect, observe_until};
use prstv_stv::{Id, Kind, Limit, Limits, Statement, Structure};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range, RangeInclusive};

/// How much a recording may hold.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    pub steps: usize,
    pub edits: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub id: Id,
    /// The arguments, then a function's value.
    pub nodes: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub short: String,
    pub full: String,
    /// One of [`Recording::terms`].
    pub term: Term,
}

/// Nodes go by their births; entries and labels by their places in the recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    AddNode(usize),
    RemoveNode(usize),
    AddEntry(usize),
    RemoveEntry(usize),
    Relabel { node: usize, label: usize },
}

pub struct RecordedStep {
    pub statement: usize,
    edits_end: usize,
}

#[derive(Default)]
pub struct Recording {
    /// Each entry that ever exists, once, in the order of their first appearance.
    pub entries: Vec<Entry>,
    pub labels: Vec<Label>,
    pub terms: Terms,
    /// For each node and each entry, from the first step after which it exists to the last.
    pub node_lives: Vec<RangeInclusive<usize>>,
    pub entry_lives: Vec<RangeInclusive<usize>>,
    /// Step 1 is the first of these. Step 0 builds the input.
    pub steps: Vec<RecordedStep>,
    /// Why the recording ends before the run does.
    pub cut: Option<Limit>,
    edits: Vec<Edit>,
    input_edits: usize,
    entry_places: FxHashMap<Entry, usize>,
    label_places: FxHashMap<Label, usize>,
}

/// The picture after some step.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub nodes: BTreeSet<usize>,
    pub entries: BTreeSet<usize>,
    pub labels: FxHashMap<usize, usize>,
}

impl Recording {
    /// Records the plain interpreter. The `listener` hears of each step that is recorded.
    pub fn of(
        guide: &Guide<'_>,
        (input, limits): (&Structure, Limits),
        room: Room,
        mut listener: impl FnMut(&Statement, &Effect, &Configuration),
    ) -> Recording {
        let program = guide.program;
        let start = Configuration::new(program, input);
        let mut denotations = Denotations::new(guide, &start);
        let mut recording = Recording::default();
        let mut changes: Vec<Change> = start.nodes.iter().copied().map(Change::NodeAdded).collect();
        for (id, graph) in program.vocabulary.ids().zip(&start.graphs) {
            changes.extend(graph.iter().map(|(key, &to)| Change::EntryAdded(id, key.clone(), to)));
        }
        changes.iter().for_each(|change| recording.add(guide, change, 0));
        start.nodes.iter().for_each(|&node| recording.relabel(&denotations, node));
        recording.input_edits = recording.edits.len();

        let run = observe_until(program, input, limits, &mut |statement, effect, now| {
            if recording.steps.len() == room.steps || recording.edits.len() > room.edits {
                return ControlFlow::Break(());
            }
            if let Effect::Revised(changes) = effect {
                let step = recording.steps.len() + 1;
                changes.iter().for_each(|change| recording.add(guide, change, step));
                for node in denotations.update(changes, now) {
                    recording.relabel(&denotations, node);
                }
            }
            let edits_end = recording.edits.len();
            recording.steps.push(RecordedStep { statement: guide.number(statement), edits_end });
            listener(statement, effect, now);
            ControlFlow::Continue(())
        });
        Recording { cut: run.err(), terms: denotations.into_terms(), ..recording }
    }

    fn add(&mut self, guide: &Guide<'_>, change: &Change, step: usize) {
        let mut place = |id: Id, arguments: &[Birth], value: &Birth| {
            let value = (guide.program.vocabulary[id].kind == Kind::Function).then_some(value);
            let nodes = arguments.iter().chain(value).map(|&node| node as usize).collect();
            *self.entry_places.entry(Entry { id, nodes }).or_insert_with_key(|entry| {
                self.entries.push(entry.clone());
                self.entry_lives.push(step..=usize::MAX);
                self.entries.len() - 1
            })
        };
        let edit = match change {
            Change::NodeAdded(node) => Edit::AddNode(*node as usize),
            Change::NodeRemoved(node) => Edit::RemoveNode(*node as usize),
            Change::EntryAdded(id, arguments, to) => Edit::AddEntry(place(*id, arguments, to)),
            Change::EntryRemoved(id, arguments, to) => Edit::RemoveEntry(place(*id, arguments, to)),
        };
        // What a step removes is still drawn, struck out, at that step.
        let end = |life: &mut RangeInclusive<usize>, last| *life = *life.start()..=last;
        match edit {
            Edit::AddNode(_) => self.node_lives.push(step..=usize::MAX),
            Edit::RemoveNode(node) => end(&mut self.node_lives[node], step),
            Edit::AddEntry(entry) => end(&mut self.entry_lives[entry], usize::MAX),
            Edit::RemoveEntry(entry) => end(&mut self.entry_lives[entry], step),
            Edit::Relabel { .. } => {}
        }
        self.edits.push(edit);
    }

    fn relabel(&mut self, denotations: &Denotations<'_>, node: Birth) {
        if let (Some(short), Some(full), Some(term)) =
            (denotations.short(node), denotations.full(node), denotations.term(node))
        {
            let label =
                *self.label_places.entry(Label { short, full, term }).or_insert_with_key(|label| {
                    self.labels.push(label.clone());
                    self.labels.len() - 1
                });
            self.edits.push(Edit::Relabel { node: node as usize, label });
        }
    }

    fn edits_end(&self, step: usize) -> usize {
        step.checked_sub(1).map_or(self.input_edits, |at| self.steps[at].edits_end)
    }

    /// The edits of some steps, in order.
    pub fn edits(&self, steps: Range<usize>) -> &[Edit] {
        let boundary = |step: usize| step.checked_sub(1).map_or(0, |last| self.edits_end(last));
        &self.edits[boundary(steps.start)..boundary(steps.end)]
    }

    pub fn all_edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The phases of the outline as the run meets them, each with its steps. Neighbours of one name
    /// count as one.
    pub fn outline(&self, guide: &Guide<'_>) -> Vec<(usize, RangeInclusive<usize>)> {
        let phase = |step: &RecordedStep| guide.sites[step.statement].outline;
        let name = |step: &RecordedStep| &guide.phases[phase(step)].name;
        let mut last = 0;
        let stretch = |steps: &[RecordedStep]| {
            last += steps.len();
            (phase(&steps[0]), last + 1 - steps.len()..=last)
        };
        self.steps.chunk_by(|a, b| name(a) == name(b)).map(stretch).collect()
    }
}

impl State {
    pub fn apply(&mut self, edits: &[Edit]) {
        for &edit in edits {
            match edit {
                Edit::AddNode(node) => _ = self.nodes.insert(node),
                Edit::RemoveNode(node) => _ = self.nodes.remove(&node),
                Edit::AddEntry(entry) => _ = self.entries.insert(entry),
                Edit::RemoveEntry(entry) => _ = self.entries.remove(&entry),
                Edit::Relabel { node, label } => _ = self.labels.insert(node, label),
            }
        }
    }
}
