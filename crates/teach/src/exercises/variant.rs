//! Find a legal variant for a loop, or say why there is none.
//!
//! Only what the body contracts and never extends can be of use in a variant, and a smaller variant
//! stops a loop no later than a larger one. So if all of those together stop the loop early on some
//! input, so does every legal variant.

use super::attempt::{Attempt, Posed};
use super::definition::INPUTS;
use super::sheet::{Block, code, paragraph, plain};
use super::specimen::{LIMITS, Specimen, presented, printed_lines};
use fastrand::Rng;
use itertools::Itertools;
use prstv_algebra::Terms;
use prstv_stv::plain::{Effect, observe};
use prstv_stv::{
    Action, Id, Notation, Printer, Program, Revision, Statement, input_structure, statements,
};

pub fn pose(attempt: &mut Attempt<'_>) -> Option<Posed> {
    let (mut specimen, subject) = attempt.specimen()?;
    let is_loop = |statement: &Statement| matches!(statement.action, Action::Do { .. });
    let number = attempt
        .random
        .choice(statements(&specimen.program.body).positions(is_loop).collect_vec())?;
    let (variant, body) = loop_parts(&mut specimen.program.body, &mut { number })?;
    let is_spoiled = attempt.random.bool();
    if is_spoiled {
        spoil(body, variant.as_ref()?, attempt.random)?;
    }
    let revisions = statements(body).filter_map(|statement| match &statement.action {
        Action::Revise(revision) => Some(revision),
        _ => None,
    });
    let revisions = revisions.collect_vec();
    let extended = revisions.iter().filter_map(|r| r.extends()).unique().collect_vec();
    let contracted = revisions.iter().filter_map(|r| r.contracts()).unique().collect_vec();
    let vocabulary = specimen.program.vocabulary.clone();
    let is_usable = |id: &Id| vocabulary[*id].arity > 0 && !extended.contains(id);
    let usable = contracted.iter().copied().filter(is_usable).collect_vec();
    set_variant(&mut specimen.program, number, Some(usable.clone()))?;
    let early_stop = early_stop(&specimen, number);
    // Only an input that shows it proves there is none, and only a program that was right has one.
    if early_stop.is_some() != is_spoiled {
        return None;
    }
    set_variant(&mut specimen.program, number, None)?;
    let most = attempt.level.bounds();
    if early_stop.as_ref().is_some_and(|stop| stop.step > most.steps)
        || printed_lines(&specimen.program) > most.program_lines
    {
        return None;
    }

    let line = Printer::new(&specimen.program, Notation::Paper).listing().line_numbers()[number];
    let wording = format!(
        "The loop on line {line} has no variant. Give it a legal one that never stops it while its \
         guard holds, or say why there is none."
    );
    let names = format!("[{}]", usable.iter().map(|&id| &vocabulary[id].name).join(", "));
    let verdict = match early_stop {
        None => paragraph(
            &format!(
                "The variant § will do: the body extends no part of it, and every pass contracts \
                 it. (That was run on up to {INPUTS} of the smallest inputs.)"
            ),
            &[&names],
        ),
        Some(EarlyStop { input, .. }) if usable.is_empty() => paragraph(
            "There is none. The body contracts nothing of positive arity that it does not also \
             extend, so any legal variant stops the loop after one pass. On §, its guard still \
             holds then.",
            &[&input],
        ),
        Some(EarlyStop { input, pass, .. }) => paragraph(
            &format!(
                "There is none. All that is of use is §. But on §, pass {pass} contracts nothing \
                 of that, so the loop would stop while its guard holds."
            ),
            &[&names, &input],
        ),
    };
    let row = |id: Id| {
        let standing = match (vocabulary[id].arity, extended.contains(&id)) {
            (0, _) => "is a token, so it is not allowed",
            (_, true) => "is extended, so it is not allowed",
            (_, false) => "is contracted and never extended, so it is of use",
        };
        vec![code(&vocabulary[id].name), plain(standing)]
    };
    let rows = contracted.iter().chain(&extended).copied().unique().map(row).collect();
    let table = Block::Table { heads: vec!["revised in the body", "in a variant"], rows };
    let mut question = vec![paragraph(&wording, &[])];
    question.extend(presented(&specimen.program));
    Some(Posed { subject, question, answer: vec![verdict, table] })
}

type LoopParts<'a> = (&'a mut Option<Vec<Id>>, &'a mut prstv_stv::Block);

/// The variant and the body of the loop that comes after `ahead` other statements.
fn loop_parts<'a>(block: &'a mut [Statement], ahead: &mut usize) -> Option<LoopParts<'a>> {
    for statement in block {
        if *ahead == 0 {
            let Action::Do { variant, body, .. } = &mut statement.action else { return None };
            return Some((variant, body));
        }
        *ahead -= 1;
        if let Some(found) = statement.blocks_mut().find_map(|inner| loop_parts(inner, ahead)) {
            return Some(found);
        }
    }
    None
}

fn set_variant(program: &mut Program, mut number: usize, variant: Option<Vec<Id>>) -> Option<()> {
    *loop_parts(&mut program.body, &mut number)?.0 = variant;
    Some(())
}

/// Leaves out one contraction of the variant; or, where its value was just saved, writes the entry
/// back under some component.
fn spoil(block: &mut prstv_stv::Block, variant: &[Id], random: &mut Rng) -> Option<()> {
    let mut order = (0..block.len()).collect_vec();
    random.shuffle(&mut order);
    for at in order {
        let Action::Revise(revision) = &block[at].action else {
            let mut inner = block[at].blocks_mut().collect_vec();
            random.shuffle(&mut inner);
            if inner.into_iter().any(|inner| spoil(inner, variant, random).is_some()) {
                return Some(());
            }
            continue;
        };
        if !revision.contracts().is_some_and(|id| variant.contains(&id)) {
            continue;
        }
        let mut target = revision.terms().0.clone();
        match at.checked_sub(1).map(|before| &block[before].action) {
            Some(Action::Revise(Revision::Assign(saved, value)))
                if *value == target && random.bool() =>
            {
                target.head = *random.choice(variant)?;
                let back = Action::Revise(Revision::Extend(target, saved.clone()));
                block.insert(at + 1, Statement { joined: true, ..back.into() });
            }
            _ => _ = block.remove(at),
        }
        return Some(());
    }
    None
}

/// Where a loop stops while its guard holds.
struct EarlyStop {
    input: String,
    pass: u64,
    step: u64,
}

/// The one on the smallest input.
fn early_stop(specimen: &Specimen, number: usize) -> Option<EarlyStop> {
    let (program, mut terms) = (&specimen.program, Terms::default());
    let watched = statements(&program.body).nth(number)?;
    specimen.smallest_inputs(&mut terms).into_iter().find_map(|arguments| {
        let input = input_structure(program, &terms, &arguments, LIMITS.nodes).ok()?;
        let (mut found, mut step) = (None, 0);
        let _ = observe(program, &input, LIMITS, &mut |statement, effect, _| {
            step += 1;
            if let Effect::Looped { passes, holds: true, consumed: false } = *effect
                && std::ptr::eq(statement, watched)
            {
                found.get_or_insert((passes, step));
            }
        });
        let (pass, step) = found?;
        Some(EarlyStop { input: specimen.input_text(&terms, &arguments), pass, step })
    })
}
