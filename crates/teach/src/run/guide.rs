//! What is known of each statement before any run: its phase, its equation, the loops around it,
//! and the helpers that are worth seeing there.

use itertools::Itertools;
use prstv_stv::{Action, Id, Kind, Program, Statement, Term};
use prstv_translate::{PhaseKind, Provenance, Role, Source, SourceMap, Task, TaskId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// If a phase builds more pointers of one group than this, such as the inverses of a tree, they are
/// not shown at every step of the phase.
const MOST_OWN_POINTERS: usize = 2;
const LONGEST_NAME: usize = 28;

pub struct Guide<'a> {
    pub program: &'a Program,
    map: Cow<'a, SourceMap>,
    /// By the number of the statement.
    pub sites: Vec<Site<'a>>,
    pub phases: Vec<Phase>,
    numbers: FxHashMap<*const Statement, usize>,
}

/// A statement, with what it is part of.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub statement: &'a Statement,
    pub phase: usize,
    /// The phase of the outermost loop around it, or else its own. These make the outline of a run.
    pub outline: usize,
    pub source: Option<Source>,
    pub task: Option<TaskId>,
    /// The number of the innermost loop whose body holds it.
    pub within: Option<usize>,
}

/// A phase of the proof. In a written program, the code under a comment or a loop stands for one.
pub struct Phase {
    /// `None` in a written program.
    pub kind: Option<PhaseKind>,
    pub name: String,
    pub description: String,
    /// The helper functions that only phases of this name extend: what the phase is there to build.
    pub own: Vec<Id>,
}

impl Phase {
    fn new(name: &str, description: &str) -> Phase {
        Phase { kind: None, name: name.into(), description: description.into(), own: Vec::new() }
    }
}

impl<'a> Guide<'a> {
    /// `map` is that of a generated program. A program that was read from a file has none.
    pub fn new(program: &'a Program, map: Option<&'a SourceMap>) -> Guide<'a> {
        let map = map.map_or_else(|| Cow::Owned(SourceMap::of_written(program)), Cow::Borrowed);
        // Phase 0 is for any statements that come before the first of the others.
        let mut phases = vec![Phase::new("start", "")];
        phases.extend(map.phases().iter().map(|own| Phase {
            kind: Some(own.kind),
            ..Phase::new(own.kind.name(), &own.description)
        }));
        let (sites, numbers) = Default::default();
        let mut guide = Guide { program, map, sites, phases, numbers };
        guide.add_sites(&program.body, None);
        if guide.phases.len() == 1 {
            guide.outline_written_program();
        }
        guide.find_own_pointers();
        guide
    }

    pub fn role(&self, id: Id) -> Role {
        self.map.role(id)
    }

    pub fn task(&self, id: TaskId) -> &Task {
        self.map.task(id)
    }

    pub fn number(&self, statement: &Statement) -> usize {
        self.numbers[&std::ptr::from_ref(statement)]
    }

    fn add_phase(&mut self, name: &str, description: &str) -> usize {
        self.phases.push(Phase::new(name, description));
        self.phases.len() - 1
    }

    fn add_sites(&mut self, block: &'a [Statement], within: Option<usize>) {
        for statement in block {
            let Provenance { phase, source, task } = self.map.provenance(statement);
            let number = self.sites.len();
            let phase = phase.map_or(0, |phase| phase + 1);
            let outline = within.map_or(phase, |outer| self.sites[outer].outline);
            self.numbers.insert(statement, number);
            self.sites.push(Site { statement, phase, outline, source, task, within });
            let is_loop = matches!(statement.action, Action::Do { .. });
            for inner in statement.blocks() {
                self.add_sites(inner, if is_loop { Some(number) } else { within });
            }
        }
    }

    /// A written program has no map. Its outermost comments stand for phases; or, if it has none,
    /// its outermost loops do.
    fn outline_written_program(&mut self) {
        let body = &self.program.body;
        let is_heading = |s: &Statement| matches!(s.action, Action::Comment(_)) && !s.joined;
        let has_headings = body.iter().any(is_heading);
        let (mut loops, mut starts) = (0, FxHashMap::default());
        let is_loop = |s: &Statement| matches!(s.action, Action::Do { .. });
        for (at, statement) in body.iter().enumerate() {
            let before = at.checked_sub(1).map(|before| &body[before]);
            let phase = if is_heading(statement) && !before.is_some_and(is_heading) {
                let text = paragraph(&body[at..]);
                self.add_phase(&opening_words(&text), &text)
            } else if !has_headings && is_loop(statement) {
                loops += 1;
                self.add_phase(&format!("loop {loops}"), "")
            } else if !has_headings && before.is_some_and(is_loop) {
                self.add_phase(&format!("after loop {loops}"), "")
            } else {
                continue;
            };
            starts.insert(self.number(statement), phase);
        }
        let mut phase = 0;
        for (number, site) in self.sites.iter_mut().enumerate() {
            phase = starts.get(&number).copied().unwrap_or(phase);
            (site.phase, site.outline) = (phase, phase);
        }
    }

    fn find_own_pointers(&mut self) {
        let vocabulary = &self.program.vocabulary;
        let is_pointer =
            |&id: &Id| vocabulary[id].arity > 0 && vocabulary[id].kind == Kind::Function;
        let extensions = self.sites.iter().filter_map(|site| match &site.statement.action {
            Action::Revise(revision) => Some((revision.extends().filter(is_pointer)?, site.phase)),
            _ => None,
        });
        let extenders = extensions.unique().into_group_map();
        for (id, phases) in extenders.into_iter().sorted() {
            if self.role(id).is_helper()
                && phases.iter().map(|&phase| &self.phases[phase].name).all_equal()
            {
                phases.into_iter().for_each(|phase| self.phases[phase].own.push(id));
            }
        }
    }

    /// The identifiers that a reader needs at a statement: what its phase builds, the variant and
    /// the tokens of its loop, and its own tokens and marks.
    pub fn in_use(&self, number: usize) -> Vec<Id> {
        let Site { statement, phase, within, .. } = self.sites[number];
        let vocabulary = &self.program.vocabulary;
        let own =
            self.phases[phase].own.iter().copied().into_group_map_by(|&id| self.role(id).group());
        let few = own.into_values().filter(|group| group.len() <= MOST_OWN_POINTERS);
        let mut ids: FxHashSet<Id> = few.flatten().collect();
        let is_loop = matches!(statement.action, Action::Do { .. });
        let around = if is_loop { None } else { within.map(|number| self.sites[number].statement) };
        for statement in [Some(statement), around].into_iter().flatten() {
            let mut note = |term: &Term| {
                term.visit(&mut |id| {
                    if vocabulary[id].width() == 1 {
                        ids.insert(id);
                    }
                })
            };
            match &statement.action {
                Action::Revise(revision) => {
                    let (target, value) = revision.terms();
                    [Some(target), value].into_iter().flatten().for_each(note);
                }
                Action::If { guard, .. } | Action::Do { guard, .. } => guard.visit_terms(&mut note),
                Action::Comment(_) | Action::BlankLine => {}
            }
            if let Action::Do { variant: Some(variant), .. } = &statement.action {
                ids.extend(variant);
            }
        }
        ids.into_iter().sorted().collect()
    }
}

/// The lines of comment that `block` starts with, as one text.
fn paragraph(block: &[Statement]) -> String {
    let lines = block.iter().map_while(|statement| match &statement.action {
        Action::Comment(line) => Some(line.trim()),
        _ => None,
    });
    lines.filter(|line| !line.is_empty()).join(" ")
}

fn opening_words(text: &str) -> String {
    let clause = text
        .split([':', ';'])
        .flat_map(|part| part.split(". "))
        .next()
        .unwrap_or(text)
        .trim_end_matches('.');
    if clause.chars().count() <= LONGEST_NAME {
        return clause.into();
    }
    let start: String = clause.chars().take(LONGEST_NAME).collect();
    format!("{}…", start.rsplit_once(' ').map_or(&*start, |(words, _)| words))
}
