//! Programs with one seeded fault each, to measure the verifier and to set as exercises.

use fastrand::Rng;
use prstv_stv::{Action, Block, Id, Program, Statement, Term, statements};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mutation {
    DropRevision,
    /// Within one statement, two tokens change places.
    SwapTokens,
    NegateGuard,
    /// One component of a variant becomes another identifier.
    ChangeVariant,
}

/// One change to a program. The program that results need not obey the variant rule.
#[derive(Clone, Copy, Debug)]
pub struct Mutant {
    pub mutation: Mutation,
    /// The number of the statement that changes.
    pub statement: usize,
    exchanged: (Id, Id),
}

/// Each mutation of each statement that it applies to. The `seed` picks the identifiers.
pub fn mutants(program: &Program, seed: u64) -> Vec<Mutant> {
    let (vocabulary, mut random) = (&program.vocabulary, Rng::with_seed(seed));
    let (tokens, others): (Vec<Id>, Vec<Id>) =
        vocabulary.ids().partition(|&id| vocabulary[id].arity == 0);
    let mut all = Vec::new();
    for (number, statement) in statements(&program.body).enumerate() {
        let mut add =
            |mutation, exchanged| all.push(Mutant { mutation, statement: number, exchanged });
        let mut own = Vec::new();
        let mut note = |term: &Term| {
            term.visit(&mut |id| {
                if tokens.contains(&id) {
                    own.push(id)
                }
            })
        };
        match &statement.action {
            Action::Revise(revision) => {
                let (target, value) = revision.terms();
                [Some(target), value].into_iter().flatten().for_each(note);
                add(Mutation::DropRevision, (Id(0), Id(0)));
            }
            Action::If { guard, .. } | Action::Do { guard, .. } => {
                guard.visit_terms(&mut note);
                add(Mutation::NegateGuard, (Id(0), Id(0)));
            }
            Action::Comment(_) | Action::BlankLine => {}
        }
        let mut pair = |firsts: &[Id], seconds: &[Id]| {
            let first = *random.choice(firsts)?;
            let seconds: Vec<Id> = seconds.iter().copied().filter(|&id| id != first).collect();
            Some((first, random.choice(seconds)?))
        };
        // A revision swaps two of its own tokens, if it has two. A guard always takes the second
        // from the whole vocabulary, since swapping the sides of `a = b` would change nothing.
        let swapped = match (pair(&own, &own), &statement.action) {
            (Some(both_own), Action::Revise(_)) => Some(both_own),
            _ => pair(&own, &tokens),
        };
        if let Some(swapped) = swapped {
            add(Mutation::SwapTokens, swapped);
        }
        if let Action::Do { variant: Some(variant), .. } = &statement.action
            && let Some(changed) = pair(variant, &others)
        {
            add(Mutation::ChangeVariant, changed);
        }
    }
    all
}

impl Mutant {
    pub fn apply(&self, program: &Program) -> Program {
        let mut mutated = program.clone();
        self.seek(&mut mutated.body, &mut 0);
        mutated
    }

    /// Finds the statement to mutate, and mutates it. `passed` counts the statements before
    /// `block`.
    fn seek(&self, block: &mut Block, passed: &mut usize) {
        for at in 0..block.len() {
            *passed += 1;
            if *passed - 1 == self.statement {
                return match self.mutation {
                    Mutation::DropRevision => drop_revision(block, at),
                    _ => self.change(&mut block[at]),
                };
            }
            block[at].blocks_mut().for_each(|inner| self.seek(inner, passed));
        }
    }

    fn change(&self, statement: &mut Statement) {
        let (old, new) = self.exchanged;
        match (self.mutation, &mut statement.action) {
            (Mutation::NegateGuard, Action::If { guard, .. } | Action::Do { guard, .. }) => {
                *guard = !guard.clone();
            }
            (Mutation::ChangeVariant, Action::Do { variant: Some(variant), .. }) => {
                variant.retain(|&id| id != old && id != new);
                variant.push(new);
            }
            (_, Action::If { guard, .. } | Action::Do { guard, .. }) => {
                guard.terms_mut(&mut |term| self.swap(term));
            }
            (_, Action::Revise(revision)) => {
                let (target, value) = revision.terms_mut();
                [Some(target), value].into_iter().flatten().for_each(|term| self.swap(term));
            }
            (_, Action::Comment(_) | Action::BlankLine) => {}
        }
    }

    fn swap(&self, term: &mut Term) {
        let (a, b) = self.exchanged;
        term.head = if term.head == a {
            b
        } else if term.head == b {
            a
        } else {
            term.head
        };
        term.arguments.iter_mut().for_each(|argument| self.swap(argument));
    }
}

fn drop_revision(block: &mut Block, at: usize) {
    let dropped = block.remove(at);
    if let Some(next) = block.get_mut(at) {
        next.joined &= dropped.joined;
    }
}
