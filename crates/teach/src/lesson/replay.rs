//! The data that the page's script reads. `page/recording.js` states the same types.

use super::Origin;
use super::packed::Packed;
use super::proof::Proof;
use super::proof::SourceLines;
use crate::picture::{Layout, Point, Route, routes};
use crate::run::{Edit, Guide, Label, Narrator, Recording, Room, Site, Word};
use itertools::Itertools;
use prstv_algebra::SortId;
use prstv_stv::plain::Effect;
use prstv_stv::{Action, Id, Kind, Limits, Structure};
use prstv_translate::Role;
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

const MOST_EDITS: usize = 600_000;
/// With more terms than this, the page has only their short forms.
const MOST_FULL_LABELS: usize = 5_000;

#[derive(Serialize)]
pub struct Replay {
    #[serde(skip)]
    pub step_count: u64,
    identifiers: Vec<Value>,
    /// Those that the recording reaches, by their numbers.
    statements: BTreeMap<usize, Value>,
    phases: Vec<Value>,
    outline: Vec<Value>,
    pub proof: Proof,
    forms: Vec<Form>,
    labels: Vec<Vec<String>>,
    /// For each node: x, y and width.
    nodes: Packed,
    /// For each entry: its identifier, its nodes, the points of its route, and which lines are faint.
    entries: Packed,
    /// For each step from 1: its form, then the nodes and numbers of its sentence.
    steps: Packed,
    /// For each step from 0: how many edits it has, then each of them.
    edits: Packed,
}

/// What many steps have in common.
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
struct Form {
    statement: usize,
    words: Vec<Word>,
    /// For the test of a loop, whether a pass follows.
    continues: Option<bool>,
}

impl Replay {
    pub fn of(
        guide: &Guide<'_>,
        (origin, sources): (Origin<'_>, &SourceLines),
        run: (&Structure, Limits),
        steps: usize,
    ) -> Replay {
        let (program, narrator) = (guide.program, Narrator::new(guide.program));
        let room = Room { steps, edits: MOST_EDITS };
        let (mut forms, mut steps) = (FxHashMap::<Form, usize>::default(), Packed::default());
        let recording = Recording::of(guide, run, room, |statement, effect, now| {
            let sentence = narrator.sentence(statement, effect, now);
            let continues = match *effect {
                Effect::Looped { holds, consumed, .. } => Some(holds && consumed),
                _ => None,
            };
            let form =
                Form { statement: guide.number(statement), words: sentence.words, continues };
            let next = forms.len();
            steps.push(*forms.entry(form).or_insert(next));
            sentence.values.into_iter().for_each(|value| steps.push(value as usize));
        });
        let layout = Layout::of(guide, &recording, &vec![true; recording.node_lives.len()]);
        let mut nodes = Packed::default();
        for area in &layout.boxes {
            area.centre().rounded().into_iter().for_each(|number| nodes.push_signed(number));
            nodes.push(area.size().x.round() as usize);
        }
        let identifier = |id: Id| {
            let identifier = &program.vocabulary[id];
            let role = guide.role(id);
            let constructor = role.constructor().map(|head| &program.algebra[head]);
            let constructor = constructor.map(|head| {
                let is_linear = program.algebra.is_linear(head.sort);
                // A diagram draws the arguments that can hold the node's own sort, and spells the rest.
                let holds_own = |&field: &SortId| program.algebra.sorts_within([field]).contains(&head.sort);
                json!({ "name": head.name, "isLinear": is_linear, "recurs": head.fields.iter().map(holds_own).collect_vec() })
            });
            let purpose = match role {
                Role::Results => "results",
                Role::Fuel { .. } => "fuel",
                Role::Clock => "clock",
                _ => "",
            };
            json!({
                "name": identifier.name,
                "arity": identifier.arity,
                "isRelation": identifier.kind == Kind::Relation,
                "group": if constructor.is_some() { "" } else { role.group().unwrap_or_default() },
                "head": constructor,
                "purpose": purpose,
            })
        };
        let phases =
            guide.phases.iter().map(|p| json!({ "name": p.name, "description": p.description }));
        let outline = recording.outline(guide).into_iter().map(
            |(phase, steps)| json!({ "phase": phase, "first": steps.start(), "last": steps.end() }),
        );
        let label = |Label { short, full, .. }: &Label| {
            let has_full = short != full && recording.labels.len() <= MOST_FULL_LABELS;
            [short].into_iter().chain(has_full.then_some(full)).cloned().collect()
        };
        Replay {
            step_count: recording.steps.len() as u64,
            identifiers: program.vocabulary.ids().map(identifier).collect(),
            statements: statements(guide, (origin, sources), &recording),
            phases: phases.collect(),
            outline: outline.collect(),
            proof: Proof::of(guide, &recording, origin, sources),
            forms: forms.into_iter().sorted_by_key(|&(_, at)| at).map(|(form, _)| form).collect(),
            labels: recording.labels.iter().map(label).collect(),
            nodes,
            entries: entries(&recording, &layout, &routes(guide, &recording, &layout, |_| true)),
            steps,
            edits: edits(&recording),
        }
    }
}

fn statements(
    guide: &Guide<'_>,
    (origin, sources): (Origin<'_>, &SourceLines),
    recording: &Recording,
) -> BTreeMap<usize, Value> {
    let lines = origin.statement_lines(guide.program);

    let numbers = |ids: &[Id]| ids.iter().map(|id| id.0).collect_vec();
    let describe = |number: usize| {
        let Site { statement, phase, source, within, .. } = guide.sites[number];
        let variant = match &statement.action {
            Action::Do { variant, .. } => variant.as_deref().map(numbers),
            _ => None,
        };
        let is_of_clock = |id: &Id| matches!(guide.role(*id), Role::Clock | Role::Fuel { .. });
        let clock_counts = match &statement.action {
            Action::Revise(revision) => is_of_clock(&revision.terms().0.head),
            Action::Do { variant, .. } => variant.iter().flatten().any(is_of_clock),
            _ => false,
        };
        json!({
            "isOfClock": clock_counts,
            "line": lines[number],
            "phase": phase,
            "equation": source.and_then(|source| sources.get(&source)),
            "within": within,
            "variant": variant,
            "inUse": numbers(&guide.in_use(number)),
        })
    };
    let reached: BTreeSet<usize> = recording.steps.iter().map(|step| step.statement).collect();
    reached.into_iter().map(|number| (number, describe(number))).collect()
}

fn entries(recording: &Recording, layout: &Layout, routes: &[Option<Route>]) -> Packed {
    let mut packed = Packed::default();
    for (entry, route) in recording.entries.iter().zip(routes) {
        packed.push(entry.id.index());
        entry.nodes.iter().for_each(|&node| packed.push(node));
        let Some(route) = route else { continue };
        // Points are told from the entry's last node, which keeps them short.
        let [left, top] = layout.boxes[entry.nodes[entry.nodes.len() - 1]].centre().rounded();
        let strokes = route.strokes().flat_map(|stroke| [stroke.from, stroke.control, stroke.to]);
        let numbers = route.lines.iter().map(|line| line.number_at);
        for [x, y] in [route.name_at].into_iter().chain(strokes).chain(numbers).map(Point::rounded)
        {
            packed.push_signed(x - left);
            packed.push_signed(y - top);
        }
        route.lines.iter().for_each(|line| packed.push(line.is_faint.into()));
    }
    packed
}

fn edits(recording: &Recording) -> Packed {
    let mut packed = Packed::default();
    for step in 0..=recording.steps.len() {
        let edits = recording.edits(step..step + 1);
        packed.push(edits.len());
        for &edit in edits {
            let (kind, target, label) = match edit {
                Edit::AddNode(node) => (0, node, None),
                Edit::RemoveNode(node) => (1, node, None),
                Edit::AddEntry(entry) => (2, entry, None),
                Edit::RemoveEntry(entry) => (3, entry, None),
                Edit::Relabel { node, label } => (4, node, Some(label)),
            };
            [kind, target].into_iter().chain(label).for_each(|number| packed.push(number));
        }
    }
    packed
}
