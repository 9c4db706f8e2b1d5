//! What is known of each statement before any run: its phase, its equation, the loops around it,
//! and the helpers that are worth seeing there.

use itertools::Itertools;
use prstv_stv::{Action, Id, Kind, Program, Statement, Term, Topic};
use prstv_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// A group with more pointers than this to a phase's name, such as a tree's inverses, is not shown
/// at every step of the phase.
const MOST_OWN_POINTERS: usize = 2;
const LONGEST_NAME: usize = 28;

pub struct Guide<'a> {
    pub program: &'a Program,
    /// By the number of the statement.
    pub places: Vec<Place<'a>>,
    pub phases: Vec<Phase>,
    numbers: FxHashMap<*const Statement, usize>,
}

#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub statement: &'a Statement,
    pub scope: Scope,
}

#[derive(Clone, Copy, Default)]
pub struct Scope {
    /// The innermost phase.
    pub phase: usize,
    /// The innermost phase that no loop repeats. These make the outline of a run.
    pub outline: usize,
    pub source: Option<Span>,
    /// The number of the innermost loop whose body holds the statement.
    pub within: Option<usize>,
}

/// A phase of the proof. In a written program, the code under a comment or a loop stands for one.
pub struct Phase {
    pub name: String,
    pub description: String,
    /// The helper functions that only phases of this name extend: what the phase is there to build.
    pub own: Vec<Id>,
}

impl<'a> Guide<'a> {
    pub fn new(program: &'a Program) -> Guide<'a> {
        let (places, phases, numbers) = Default::default();
        let mut guide = Guide { program, places, phases, numbers };
        guide.add_phase("start", "");
        guide.block(&program.body, Scope::default());
        if guide.phases.len() == 1 {
            guide.outline_written_program();
        }
        guide.find_own_pointers();
        guide
    }

    pub fn number(&self, statement: &Statement) -> usize {
        self.numbers[&std::ptr::from_ref(statement)]
    }

    fn add_phase(&mut self, name: &str, description: &str) -> usize {
        let (name, description) = (name.into(), description.trim().into());
        self.phases.push(Phase { name, description, own: Vec::new() });
        self.phases.len() - 1
    }

    fn block(&mut self, block: &'a [Statement], mut scope: Scope) {
        for (at, statement) in block.iter().enumerate() {
            if let Action::Comment(comment) = &statement.action {
                match comment.topic {
                    Topic::Phase(name) => {
                        scope.phase = self.add_phase(name, &paragraph(&block[at..]));
                        if scope.within.is_none() {
                            scope.outline = scope.phase;
                        }
                    }
                    Topic::Source(span) => scope.source = Some(span),
                    Topic::Remark => {}
                }
            }
            let number = self.places.len();
            self.numbers.insert(statement, number);
            self.places.push(Place { statement, scope });
            let is_loop = matches!(statement.action, Action::Do { .. });
            let within = if is_loop { Some(number) } else { scope.within };
            statement.blocks().for_each(|inner| self.block(inner, Scope { within, ..scope }));
        }
    }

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
        for (number, place) in self.places.iter_mut().enumerate() {
            phase = starts.get(&number).copied().unwrap_or(phase);
            (place.scope.phase, place.scope.outline) = (phase, phase);
        }
    }

    fn find_own_pointers(&mut self) {
        let vocabulary = &self.program.vocabulary;
        let is_pointer =
            |&id: &Id| vocabulary[id].arity > 0 && vocabulary[id].kind == Kind::Function;
        let extensions = self.places.iter().filter_map(|place| match &place.statement.action {
            Action::Revise(revision) => {
                Some((revision.extends().filter(is_pointer)?, place.scope.phase))
            }
            _ => None,
        });
        let extenders = extensions.unique().into_group_map();
        for (id, phases) in extenders.into_iter().sorted() {
            let is_helper = !vocabulary[id].group.is_empty();
            if is_helper && phases.iter().map(|&phase| &self.phases[phase].name).all_equal() {
                phases.into_iter().for_each(|phase| self.phases[phase].own.push(id));
            }
        }
    }

    /// The identifiers that a reader needs at a statement: what its phase builds, the variant and
    /// the tokens of its loop, and its own tokens and marks.
    pub fn in_use(&self, number: usize) -> Vec<Id> {
        let Place { statement, scope } = self.places[number];
        let vocabulary = &self.program.vocabulary;
        let own = self.phases[scope.phase]
            .own
            .iter()
            .copied()
            .into_group_map_by(|&id| vocabulary[id].group);
        let few = own.into_values().filter(|group| group.len() <= MOST_OWN_POINTERS);
        let mut ids: FxHashSet<Id> = few.flatten().collect();
        let is_loop = matches!(statement.action, Action::Do { .. });
        let around = scope.within.filter(|_| !is_loop).map(|number| self.places[number].statement);
        for statement in [Some(statement), around].into_iter().flatten() {
            let mut note = |term: &Term| {
                term.visit(&mut |id| ids.extend((vocabulary[id].width() == 1).then_some(id)))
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

/// The comment at the start of `block`, with the lines that continue it.
fn paragraph(block: &[Statement]) -> String {
    let mut text = String::new();
    for statement in block {
        match &statement.action {
            Action::Comment(comment) if text.is_empty() => text += comment.text.trim(),
            Action::Comment(comment) if comment.topic == Topic::Remark && !text.ends_with('.') => {
                text = format!("{text} {}", comment.text.trim());
            }
            _ => break,
        }
    }
    text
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
