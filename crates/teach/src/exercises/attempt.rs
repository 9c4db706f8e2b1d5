//! One try at an exercise: it draws a subject that the sheet does not have yet.

use super::Kind;
use super::definition::Definition;
use super::fingerprint::Fingerprint;
use super::level::Level;
use super::pool::{Member, Owner, Pool};
use super::recipes::{RECIPES, Recipe, Topic};
use super::sheet::Block;
use super::specimen::{Source, Specimen, read_program};
use fastrand::Rng;
use itertools::Itertools;
use prstv_schemes::Scheme;
use std::rc::Rc;

/// After this many failures, an attempt takes what it can get in place of what suits the level best.
const CHOOSY_ATTEMPTS: usize = 20;

pub struct Attempt<'a> {
    pub random: &'a mut Rng,
    pub pool: &'a Pool<'a>,
    pub kind: Kind,
    pub level: Level,
    /// The tasks that the sheet has so far.
    pub earlier: &'a [Task],
    pub reuse: Reuse,
    /// How many attempts at this exercise have failed.
    pub failures: usize,
}

/// Whether a function that is on the sheet may come again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reuse {
    Never,
    InAnotherKind,
}

#[derive(Clone, Copy)]
pub struct Task {
    pub kind: Kind,
    pub subject: Subject,
}

/// The function or the term that an exercise is about.
#[derive(Clone, Copy)]
pub struct Subject {
    pub fingerprint: Fingerprint,
    pub topic: Option<Topic>,
}

pub struct Posed {
    pub subject: Subject,
    pub question: Vec<Block>,
    pub answer: Vec<Block>,
}

impl<'a> Attempt<'a> {
    /// The exercise's place on the sheet, from 1.
    pub fn number(&self) -> usize {
        self.earlier.len() + 1
    }

    pub fn is_choosy(&self) -> bool {
        self.failures < CHOOSY_ATTEMPTS
    }

    pub fn invents(&self) -> bool {
        self.pool.owner == Owner::Library
    }

    /// The subject, unless the sheet already has it.
    pub fn fresh(&self, fingerprint: Fingerprint) -> Option<Subject> {
        let is_repeated = |task: &Task| {
            task.subject.fingerprint == fingerprint
                && (task.kind == self.kind || self.reuse == Reuse::Never)
        };
        (!self.earlier.iter().any(is_repeated)).then_some(Subject { fingerprint, topic: None })
    }

    pub fn invented(&self, text: String, name: &str) -> Option<(Rc<Definition>, Subject)> {
        let definition = Definition::read(text, name)?;
        let fingerprint = Fingerprint::of_function(&definition)?;
        self.admitted((Rc::new(definition), fingerprint))
    }

    /// One of the pool's functions whose scheme `fits`.
    pub fn borrowed(&mut self, fits: impl Fn(Scheme) -> bool) -> Option<(Rc<Definition>, Subject)> {
        let analysis = &self.pool.project.analysis;
        let mut members = self.members().into_iter().filter(|one| fits(analysis[one.id].scheme));
        members.find_map(|member| self.admitted(self.pool.definition(member)?))
    }

    pub fn specimen(&mut self) -> Option<(Specimen, Subject)> {
        if self.invents() { self.invented_specimen() } else { self.borrowed_specimen() }
    }

    fn invented_specimen(&mut self) -> Option<(Specimen, Subject)> {
        let mut recipes = RECIPES.iter().filter(|recipe| recipe.level == self.level).collect_vec();
        if self.is_choosy() {
            let uses = |recipe: &&Recipe| {
                self.earlier.iter().filter(|task| task.subject.topic == Some(recipe.topic)).count()
            };
            recipes = recipes.into_iter().min_set_by_key(uses);
        }
        let recipe = self.random.choice(recipes)?;
        let written = recipe.any(self.random);
        let (definition, subject) = self.invented(written.definition, Recipe::FUNCTION)?;
        let program = read_program(&written.program)?;
        let specimen = Specimen::verified(definition, program, Source::Recipe(recipe.topic))?;
        let subject = Subject { topic: Some(recipe.topic), ..subject };
        (specimen.level_by_length()? <= self.level).then_some((specimen, subject))
    }

    fn borrowed_specimen(&mut self) -> Option<(Specimen, Subject)> {
        self.members().into_iter().find_map(|member| {
            let (_, subject) = self.admitted(self.pool.definition(member)?)?;
            let (specimen, level) = self.pool.specimen(member)?;
            let suits = *level == self.level || (*level < self.level && !self.is_choosy());
            suits.then(|| (specimen.clone(), subject))
        })
    }

    fn admitted(
        &self,
        (definition, fingerprint): (Rc<Definition>, Fingerprint),
    ) -> Option<(Rc<Definition>, Subject)> {
        let is_short = definition.lines() <= self.level.bounds().definition_lines;
        is_short.then_some((definition, self.fresh(fingerprint)?))
    }

    /// In a random order.
    fn members(&mut self) -> Vec<&'a Member> {
        let mut members = self.pool.members.iter().collect_vec();
        self.random.shuffle(&mut members);
        members
    }
}
