//! Which part each identifier of a program in the shared style plays. A helper is found by the name
//! that its construction asked for, so a construction that renames one must do so here too.

use super::skeleton::Skeleton;
use crate::outline::{Part, Single};
use crate::source_map::Role;
use prstv_stv::Id;

/// Each with the name, the arity and the role under which it is asked for.
const SINGLES: [(Single, &str, usize, Role); 19] = [
    (Single::Newest, "newest", 0, Role::Store),
    (Single::Older, "older", 1, Role::Store),
    (Single::Needed, "Needed", 1, Role::Store),
    (Single::Built, "built", 0, Role::Scratch),
    (Single::Rejected, "rejected", 0, Role::Scratch),
    (Single::Here, "ν", 0, Role::Scratch),
    (Single::Above, "above", 0, Role::Scratch),
    (Single::Below, "below", 0, Role::Scratch),
    (Single::Passed, "passed", 0, Role::Scratch),
    (Single::Copy, "copy", 0, Role::Scratch),
    (Single::Found, "found", 0, Role::Scratch),
    (Single::CopyOf, "copy.of", 1, Role::Enumerator),
    (Single::Parent, "parent", 1, Role::Enumerator),
    (Single::Before, "before", 1, Role::Enumerator),
    (Single::Front, "first", 0, Role::Enumerator),
    (Single::Last, "last", 0, Role::Enumerator),
    (Single::Next, "next", 1, Role::Enumerator),
    (Single::Listed, "Listed", 1, Role::Enumerator),
    (Single::Start, "Start", 1, Role::Enumerator),
];

pub fn parts(Skeleton { stv, store }: &Skeleton<'_>) -> Vec<(String, Option<Part>)> {
    let (program, algebra) = (&stv.program, store.algebra);
    let by_role = |id: Id| match stv.role(id) {
        Role::PortConstructor(head) | Role::StoreConstructor(head) => Some(Part::Constructor(head)),
        Role::Root => Some(Part::Variable(program.inputs.len())),
        Role::Variable | Role::ScanCursor => {
            Some(Part::Variable(program.inputs.len() + 1 + id.index()))
        }
        Role::ClosedTerm => Some(Part::ClosedTerm),
        Role::SubtermList => Some(Part::Link),
        Role::Results => Some(Part::Results),
        _ => None,
    };
    let mut parts: Vec<Option<Part>> = program.vocabulary.ids().map(by_role).collect();
    let mut give =
        |id: Option<Id>, part| id.into_iter().for_each(|id| parts[id.index()] = Some(part));

    for (single, name, arity, role) in SINGLES {
        give(stv.find_helper(name, arity, role), Part::Single(single));
    }
    store.birthmarks.values().flatten().for_each(|&mark| give(Some(mark), Part::Mark));
    for sort in algebra.sorts() {
        let name = format!("first.{}", algebra[sort].name);
        give(stv.find_helper(&name, 0, Role::Enumerator), Part::First(sort));
    }
    for head in algebra.constructors() {
        for at in 0..algebra[head].fields.len() {
            let (name, level) = (format!("{}.inv{}", algebra[head].name, at + 1), at + 1);
            give(stv.find_helper(&name, 1, Role::StoreInverse), Part::Inverse(head, at));
            give(stv.find_helper(&format!("u{level}"), 0, Role::Scratch), Part::Walker(at));
            give(stv.find_helper(&format!("Ahead{level}"), 1, Role::Enumerator), Part::Ahead(at));
            give(stv.find_helper(&format!("Behind{level}"), 1, Role::Enumerator), Part::Behind(at));
        }
    }
    for (input, port) in program.inputs.iter().enumerate() {
        give(Some(port.root), Part::Variable(input));
        for &(head, id) in &port.constructors {
            give(Some(id), Part::InputConstructor(input, head));
            for at in 0..algebra[head].fields.len() {
                let found = || format!("{}.inv{}", stv.name(id), at + 1);
                let given = port.inverses.as_ref().map(|inverses| inverses[&head][at]);
                let inverse = given.or_else(|| stv.find_helper(&found(), 1, Role::Inverse));
                give(inverse, Part::InputInverse(input, head, at));
            }
        }
    }
    program.vocabulary.ids().map(|id| stv.name(id).to_owned()).zip(parts).collect()
}
