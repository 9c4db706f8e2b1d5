//! Gives the identifiers of a program other numbers or other names.

use prstv_stv::{Action, Block, Declaration, Id, Identifier, Port, Program, Term, Vocabulary};
use prstv_syntax::FreshNames;

pub fn rename_block(block: &mut Block, new: &impl Fn(Id) -> Id) {
    for statement in block {
        match &mut statement.action {
            Action::Revise(revision) => {
                let (target, value) = revision.terms_mut();
                [Some(target), value].into_iter().flatten().for_each(|t| rename_term(t, new));
            }
            Action::If { guard, .. } => guard.terms_mut(&mut |term| rename_term(term, new)),
            Action::Do { guard, variant, .. } => {
                guard.terms_mut(&mut |term| rename_term(term, new));
                variant.iter_mut().flatten().for_each(|id| *id = new(*id));
            }
            Action::Comment(_) | Action::BlankLine => {}
        }
        statement.blocks_mut().for_each(|block| rename_block(block, new));
    }
}

fn rename_term(term: &mut Term, new: &impl Fn(Id) -> Id) {
    term.head = new(term.head);
    term.arguments.iter_mut().for_each(|argument| rename_term(argument, new));
}

pub fn renamed_port(port: &Port, new: &impl Fn(Id) -> Id) -> Port {
    let constructors = port.constructors.iter().map(|&(c, id)| (c, new(id))).collect();
    Port { root: new(port.root), sort: port.sort, constructors }
}

/// Drops the identifiers that are not `kept`. The program must not mention them.
pub fn retain_identifiers(program: &mut Program, kept: &[bool]) {
    let old = std::mem::take(&mut program.vocabulary);
    let renumber = |id: Id| match kept[id.index()] {
        true => program.vocabulary.add(old[id].clone()),
        false => id,
    };
    let numbers: Vec<Id> = old.ids().map(renumber).collect();
    let new = |id: Id| numbers[id.index()];
    rename_block(&mut program.body, &new);
    for port in program.inputs.iter_mut().chain(&mut program.outputs) {
        *port = renamed_port(port, &new);
    }
    for line in &mut program.header {
        if let Some(Declaration::Identifiers(ids)) = &mut line.declaration {
            ids.iter_mut().for_each(|id| *id = new(*id));
        }
    }
}

/// Writes the paper's ν as `nu` in the names of helpers.
pub fn spell_in_ascii(program: &mut Program) {
    let mut names = FreshNames::default();
    program.vocabulary.names().for_each(|name| _ = names.take(name));
    let mut vocabulary = Vocabulary::default();
    for id in program.vocabulary.ids() {
        let mut identifier: Identifier = program.vocabulary[id].clone();
        if !identifier.group.is_empty() && identifier.name.contains('ν') {
            identifier.name = names.take(&identifier.name.replace('ν', "nu"));
        }
        vocabulary.add(identifier);
    }
    program.vocabulary = vocabulary;
}
