//! Watches the plain interpreter for steps that did not do what they say.

use super::finding::{Absence, Likeness, Moment, Oddity, Sighting, Stall, Symptom};
use super::history::{Gap, History};
use prstv_stv::plain::{self, Change, Configuration, Effect};
use prstv_stv::{
    Action, Guard, Id, Limits, Program, Revision, Statement, Structure, Term, ever_set, statements,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::ControlFlow;

/// The plain interpreter searches the whole structure at each deletion. A run is given up when
/// those searches have covered this many nodes.
const MOST_SEARCHED_NODES: usize = 20_000_000;

pub struct Observation {
    pub history: History,
    /// The first sighting of each likeness.
    pub sightings: Vec<Sighting>,
    pub seen: FxHashSet<Likeness>,
    /// When each guard first had each value, by its statement.
    pub branches: FxHashMap<(usize, bool), Moment>,
    /// The loops that have not ended, from the outermost.
    pub open_loops: Vec<OpenLoop>,
    pub steps: u64,
    /// `None` if the run was stopped.
    pub end: Option<Structure>,
    pub ever_set: FxHashSet<Id>,
}

pub struct OpenLoop {
    /// The start of its current pass.
    pub at: Moment,
    pub passes: u64,
    variant: Vec<Id>,
    /// What to say if the current pass removes nothing.
    stall: Stall,
}

impl Observation {
    pub fn of(program: &Program, input: &Structure, limits: Limits) -> Observation {
        let numbers: FxHashMap<*const Statement, usize> =
            statements(&program.body).map(std::ptr::from_ref).zip(0..).collect();
        let mut observation = Observation {
            history: History::new(Configuration::new(program, input)),
            sightings: Vec::new(),
            seen: FxHashSet::default(),
            branches: FxHashMap::default(),
            open_loops: Vec::new(),
            steps: 0,
            end: None,
            ever_set: ever_set(program),
        };
        let mut searched = 0;
        let run = plain::observe_until(program, input, limits, &mut |statement, effect, after| {
            observation.steps += 1;
            let number = numbers[&std::ptr::from_ref(statement)];
            observation.step(
                statement,
                effect,
                Moment { statement: number, step: observation.steps },
            );
            if let Action::Revise(Revision::Delete(_)) = statement.action {
                searched += after.nodes.len();
            }
            if searched > MOST_SEARCHED_NODES {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        Observation { end: run.ok().map(|run| run.structure), ..observation }
    }

    fn step(&mut self, statement: &Statement, effect: &Effect, at: Moment) {
        match (&statement.action, effect) {
            (Action::Revise(revision), Effect::Revised(changes)) => {
                self.revision(revision, changes, at);
            }
            (Action::If { guard, .. }, &Effect::Branched(holds)) => {
                self.branches.entry((at.statement, holds)).or_insert(at);
                self.branch_guard(guard, at);
            }
            (Action::Do { guard, variant, .. }, &Effect::Looped { passes, holds, consumed }) => {
                self.branches.entry((at.statement, holds)).or_insert(at);
                let last_pass = if passes > 0 { self.open_loops.pop() } else { None };
                if !holds {
                    self.ending_guard(guard, passes, at);
                } else if consumed {
                    let variant = variant.clone().unwrap_or_default();
                    self.open_loops.push(OpenLoop {
                        at,
                        passes,
                        variant,
                        stall: Stall::NoContraction,
                    });
                } else if let Some(OpenLoop { variant, stall, .. }) = last_pass {
                    // Running until the variant is used up is a fair way to end a loop.
                    let is_used_up =
                        variant.iter().all(|id| self.history.now.graphs[id.index()].is_empty());
                    let oddity = if is_used_up { Oddity::Idiom } else { Oddity::Odd };
                    self.sight(Sighting { symptom: Symptom::LoopStalled(stall), at, oddity });
                }
            }
            _ => unreachable!("each kind of statement has its own effect"),
        }
    }

    fn sight(&mut self, sighting: Sighting) {
        if self.seen.insert(sighting.likeness()) {
            self.sightings.push(sighting);
        }
    }

    fn revision(&mut self, revision: &Revision, changes: &[Change], at: Moment) {
        let (target, mut inherited) = (revision.terms().0, None);
        let has_added = changes.iter().any(|change| matches!(change, Change::EntryAdded(..)));
        if let Revision::Delete(_) = revision {
            self.deletion(target, changes, at);
        } else if revision.contracts().is_some() && changes.is_empty() {
            self.note_stall(target.head, Stall::IdleContraction(at));
        } else if revision.extends().is_some() && !has_added {
            inherited = self.history.address(target).zip(self.failure_to_add(revision, at));
        }
        self.history.apply(revision, changes, at);
        if let (Revision::Assign(..), Some((address, origin))) = (revision, inherited) {
            self.history.inherit(address, origin);
        }
    }

    fn note_stall(&mut self, component: Id, stall: Stall) {
        for open in self.open_loops.iter_mut().filter(|open| open.variant.contains(&component)) {
            if open.stall == Stall::NoContraction {
                open.stall = stall;
            }
        }
    }

    fn deletion(&mut self, target: &Term, changes: &[Change], at: Moment) {
        for change in changes {
            if let &Change::EntryRemoved(id, ..) = change {
                self.note_stall(id, Stall::Deletion(at));
                if id != target.head {
                    self.sight(Sighting {
                        symptom: Symptom::DeletedInUse(id),
                        at,
                        oddity: Oddity::Idiom,
                    });
                }
            }
        }
    }

    /// Sights why a revision added no entry. If a term was undefined, gives where that began.
    fn failure_to_add(&mut self, revision: &Revision, at: Moment) -> Option<Sighting> {
        let (target, value) = revision.terms();
        let history = &self.history;
        let gap = history.gap_in_arguments(target).or_else(|| history.gap_in(value?));
        let sighting = match gap {
            None => {
                self.occupied_target(revision, at);
                return None;
            }
            // A walk passes an undefined value on at its end. It matters once something needs it.
            Some((_, Gap::Inherited(origin))) if matches!(revision, Revision::Assign(..)) => origin,
            Some((_, Gap::Inherited(origin))) => {
                Sighting { oddity: origin.oddity.max(Oddity::Odd), ..origin }
            }
            Some((term, Gap::Own(absence))) => {
                let oddity = match absence {
                    _ if term.arguments.is_empty() => Oddity::Odd,
                    Absence::NeverSet if self.ever_set.contains(&term.head) => Oddity::Idiom,
                    // No other case could give it an entry either.
                    Absence::NeverSet => Oddity::Grave,
                    Absence::Contracted(_) | Absence::Deleted(_) => Oddity::Grave,
                };
                Sighting { symptom: Symptom::Undefined { term: term.clone(), absence }, at, oddity }
            }
        };
        self.sight(sighting.clone());
        Some(sighting)
    }

    fn occupied_target(&mut self, revision: &Revision, at: Moment) {
        let (target, now) = (revision.terms().0, &self.history.now);
        let defined =
            self.history.address(target).and_then(|address| self.history.when_set(&address));
        let (symptom, oddity) = match revision {
            Revision::Incept(_) if target.arguments.is_empty() => {
                (Symptom::IdleInception { defined }, Oddity::Odd)
            }
            // `f(a) ⇓` is how a node is made unless it exists.
            Revision::Incept(_) => (Symptom::IdleInception { defined }, Oddity::Idiom),
            Revision::Extend(_, value) if now.value(value) != now.value(target) => {
                (Symptom::IdleExtension { defined }, Oddity::Odd)
            }
            _ => return,
        };
        self.sight(Sighting { symptom, at, oddity });
    }

    /// A test of whether a term is defined expects that it may not be. Its arguments should be.
    fn branch_guard(&mut self, guard: &Guard, at: Moment) {
        guard.visit_terms(&mut |test| {
            if let Some((term, Gap::Own(absence))) = self.history.gap_in_arguments(test)
                && term.arguments.is_empty()
            {
                let symptom = Symptom::Undefined { term: term.clone(), absence };
                self.sight(Sighting { symptom, at, oddity: Oddity::Odd });
            }
        });
    }

    fn ending_guard(&mut self, guard: &Guard, passes: u64, at: Moment) {
        guard.visit_terms(&mut |test| {
            let Some((term, Gap::Own(absence))) = self.history.gap_in(test) else { return };
            let is_argument = !std::ptr::eq(term, test);
            let oddity = match (absence, term.arguments.is_empty()) {
                (Absence::NeverSet, true) if passes == 0 => Oddity::Grave,
                (Absence::NeverSet, _) => return,
                (_, false) => Oddity::Grave,
                (_, true) if is_argument => Oddity::Odd,
                // Contracting a token is how a body ends its loop.
                (_, true) => return,
            };
            let symptom = Symptom::Undefined { term: term.clone(), absence };
            self.sight(Sighting { symptom, at, oddity });
        });
    }
}
