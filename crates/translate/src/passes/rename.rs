//! Gives the identifiers of a program other numbers or other names.

use crate::builder::Builder;
use crate::source_map::{Generated, Provenance, Role, SourceMap};
use crate::task::TaskId;
use prstv_stv::{
    Action, Block, Declaration, Id, Inverses, Port, Program, ProvenanceId, Statement, Term,
    Vocabulary,
};
use prstv_syntax::FreshNames;

/// Declares the identifiers of `callee` in the program that `stv` writes, each with `prefix` before
/// its name. Gives the new identifier for each old one, and the callee's code over the new ones.
pub fn rename_apart(stv: &mut Builder, prefix: &str, callee: &Generated) -> (Vec<Id>, Block) {
    let Generated { program, map } = callee;
    let declare = |id: Id| {
        let (old, role) = (&program.vocabulary[id], map.role(id));
        let name = match role {
            // These are named after their function already.
            Role::ScanCursor | Role::Results | Role::SubtermList
                if old.name.starts_with(&format!("{prefix}.")) =>
            {
                old.name.clone()
            }
            _ => format!("{prefix}.{}", old.name),
        };
        let role = match role {
            Role::PortConstructor(constructor) => Role::CalleeConstructor(constructor),
            Role::Root | Role::PortInverse | Role::Declared => Role::Callee,
            helper => helper,
        };
        stv.fresh(&name, old.kind, old.arity, role)
    };
    let renaming: Vec<Id> = program.vocabulary.ids().map(declare).collect();
    let provenances = import_provenances(stv, map, &renaming);
    let mut body = program.body.clone();
    for_each_statement(&mut body, &mut |statement| {
        rename_statement(statement, &renaming);
        statement.provenance = statement.provenance.map(|old| provenances[old.0 as usize]);
    });
    (renaming, body)
}

/// Adds the phases and tasks of `map` to those of `stv`, and gives the new number of each
/// provenance.
fn import_provenances(stv: &mut Builder, map: &SourceMap, renaming: &[Id]) -> Vec<ProvenanceId> {
    let phases: Vec<usize> =
        map.phases.iter().map(|phase| stv.declare_phase(phase.kind, &phase.description)).collect();
    // A task comes after the one that it is within.
    let mut tasks = Vec::new();
    for mut task in map.tasks.iter().cloned() {
        task.rename(&|id| Some(renaming[id.index()]));
        task.within = task.within.map(|TaskId(at)| tasks[at]);
        tasks.push(stv.declare_task(task));
    }
    let import = |old: &Provenance| {
        let (phase, task) = (old.phase.map(|at| phases[at]), old.task.map(|TaskId(at)| tasks[at]));
        stv.provenance_id(Provenance { phase, task, ..*old })
    };
    map.provenances.iter().map(import).collect()
}

fn for_each_statement(block: &mut Block, change: &mut impl FnMut(&mut Statement)) {
    for statement in block {
        change(statement);
        statement.blocks_mut().for_each(|inner| for_each_statement(inner, change));
    }
}

/// Leaves the statement's blocks alone.
fn rename_statement(statement: &mut Statement, renaming: &[Id]) {
    let mut rename = |term: &mut Term| rename_term(term, renaming);
    match &mut statement.action {
        Action::Revise(revision) => {
            let (target, value) = revision.terms_mut();
            [Some(target), value].into_iter().flatten().for_each(rename);
        }
        Action::If { guard, .. } => guard.terms_mut(&mut rename),
        Action::Do { guard, variant, .. } => {
            guard.terms_mut(&mut rename);
            variant.iter_mut().flatten().for_each(|id| *id = renaming[id.index()]);
        }
        Action::Comment(_) | Action::BlankLine => {}
    }
}

fn rename_term(term: &mut Term, renaming: &[Id]) {
    term.head = renaming[term.head.index()];
    term.arguments.iter_mut().for_each(|argument| rename_term(argument, renaming));
}

pub fn renamed_port(port: &Port, renaming: &[Id]) -> Port {
    let constructors = port.constructors.iter().map(|&(c, id)| (c, renaming[id.index()])).collect();
    let mut inverses = port.inverses.clone();
    for id in inverses.iter_mut().flat_map(Inverses::values_mut).flatten() {
        *id = renaming[id.index()];
    }
    Port { root: renaming[port.root.index()], sort: port.sort, constructors, inverses }
}

/// Drops the identifiers that are not `kept`. The program must not mention them.
pub fn retain_identifiers(Generated { program, map }: &mut Generated, kept: &[bool]) {
    let (old, old_roles) =
        (std::mem::take(&mut program.vocabulary), std::mem::take(&mut map.roles));
    let mut renaming: Vec<Id> = old.ids().collect();
    for id in old.ids().filter(|id| kept[id.index()]) {
        renaming[id.index()] = program.vocabulary.add(old[id].clone());
        map.roles.push(old_roles[id.index()]);
    }
    for_each_statement(&mut program.body, &mut |statement| rename_statement(statement, &renaming));
    for task in &mut map.tasks {
        task.rename(&|id| kept[id.index()].then(|| renaming[id.index()]));
    }
    for port in program.inputs.iter_mut().chain(&mut program.outputs) {
        *port = renamed_port(port, &renaming);
    }
    for line in &mut program.header {
        if let Some(Declaration::Identifiers(ids)) = &mut line.declaration {
            ids.iter_mut().for_each(|id| *id = renaming[id.index()]);
        }
    }
}

/// Writes the paper's ν as `nu` in the names of helpers.
pub fn spell_in_ascii(program: &mut Program, map: &SourceMap) {
    let mut names = FreshNames::default();
    for name in program.vocabulary.names() {
        names.take(name);
    }
    let mut vocabulary = Vocabulary::default();
    for id in program.vocabulary.ids() {
        let mut identifier = program.vocabulary[id].clone();
        if map.role(id).is_helper() && identifier.name.contains('ν') {
            identifier.name = names.take(&identifier.name.replace('ν', "nu"));
        }
        vocabulary.add(identifier);
    }
    program.vocabulary = vocabulary;
}

#[cfg(test)]
mod tests {
    use crate::builder::Builder;
    use crate::source_map::Role;
    use crate::testing::{code_of, with_helpers};
    use itertools::Itertools;

    #[test]
    fn a_callee_is_renamed_apart_and_its_interface_becomes_helpers() {
        let text = "data Nat = z | s(Nat)\ninput n : Nat\ntoken c\nnew c;  n.s(n) <- c";
        let mut stv = Builder::default();
        stv.token("g.c", Role::Scratch);
        let (renaming, body) = super::rename_apart(&mut stv, "g", &with_helpers(text, &[]));
        stv.append(body);
        let caller = stv.finish();
        assert_eq!(code_of(&caller), "g.c_2 ⇓;  g.n.s(g.n) ↓ g.c_2\n");
        let roles = renaming.iter().map(|&id| caller.map.role(id)).collect_vec();
        assert!(roles.iter().all(|role| role.is_helper()));
        assert_eq!(roles.iter().filter_map(|role| role.constructor()).count(), 2);
    }
}
