//! Which part each identifier of a program plays.

use super::skeleton::Skeleton;
use crate::helper::Helper;
use crate::outline::{Main, Outline, Part, Register};
use crate::source_map::Role;
use itertools::Itertools;
use prstv_stv::Id;

pub fn outline_around(skeleton: Skeleton<'_>, main: Main) -> Outline {
    let birthmarks = skeleton.store.birthmarks.clone().into_iter().sorted().collect();
    let (identifiers, closed_terms) = (parts(&skeleton), skeleton.store.closed_terms);
    Outline { identifiers, closed_terms, birthmarks, main }
}

fn parts(Skeleton { stv, store }: &Skeleton<'_>) -> Vec<(String, Option<Part>)> {
    let (program, algebra) = (&stv.program, store.algebra);
    let variable = |id: Id| Part::Variable(program.inputs.len() + 1 + id.index());
    let by_role = |id: Id| match stv.role(id) {
        Role::PortConstructor(head) | Role::StoreConstructor(head) => Some(Part::Constructor(head)),
        Role::Root => Some(Part::Variable(program.inputs.len())),
        Role::Variable | Role::ScanCursor => Some(variable(id)),
        Role::State => Some(Part::State),
        Role::ClosedTerm => Some(Part::ClosedTerm),
        Role::SubtermList => Some(Part::Link),
        Role::Results | Role::Frame => Some(Part::Results),
        _ => None,
    };
    let mut parts: Vec<Option<Part>> = program.vocabulary.ids().map(by_role).collect();
    let mut give = |id: Id, part| parts[id.index()] = Some(part);

    for (&helper, &id) in stv.helpers() {
        match helper {
            Helper::Single(single) => give(id, Part::Single(single)),
            Helper::First(sort) => give(id, Part::First(sort)),
            Helper::Walker(level) => give(id, Part::Walker(level)),
            Helper::Ahead(level) => give(id, Part::Ahead(level)),
            Helper::Behind(level) => give(id, Part::Behind(level)),
            Helper::StoreInverse(head, at) => give(id, Part::Inverse(head, at)),
            Helper::Register(Register::Result) => give(id, variable(id)),
            Helper::Register(register) => give(id, Part::Register(register)),
            // No proved listing adds a node so, and an inverse gets its part with its input, below.
            Helper::Added | Helper::Inverse(..) => {}
        }
    }
    store.birthmarks.values().flatten().for_each(|&mark| give(mark, Part::Mark));
    for (input, port) in program.inputs.iter().enumerate() {
        give(port.root, Part::Variable(input));
        for &(head, id) in &port.constructors {
            give(id, Part::InputConstructor(input, head));
            for at in 0..algebra[head].fields.len() {
                let given = port.inverses.as_ref().map(|inverses| &inverses[&head][at]);
                if let Some(&inverse) = given.or(stv.helpers().get(&Helper::Inverse(id, at))) {
                    give(inverse, Part::InputInverse(input, head, at));
                }
            }
        }
    }
    program.vocabulary.ids().map(|id| stv.name(id).to_owned()).zip(parts).collect()
}
