//! The helpers that several constructions share, or whose part a proof must know. Each is asked for
//! by its value here, and only this file says what a listing calls it.

use crate::outline::{Register, Single};
use crate::source_map::Role;
use prstv_algebra::{ConstructorId, SortId};
use prstv_stv::{Id, Identifier, Kind, Program};

/// Arguments and levels of probing are counted from 0 here, and from 1 in a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Helper {
    Single(Single),
    Register(Register),
    /// The node that a clock has just made.
    Added,
    /// The start of the list of an input's nodes of this sort.
    First(SortId),
    Walker(usize),
    Ahead(usize),
    Behind(usize),
    /// From a node of the store to its argument.
    StoreInverse(ConstructorId, usize),
    /// From a value of this function to its argument: the paper's f⁻¹, f⁻², ….
    Inverse(Id, usize),
}

impl From<Single> for Helper {
    fn from(single: Single) -> Helper {
        Helper::Single(single)
    }
}

impl From<Register> for Helper {
    fn from(register: Register) -> Helper {
        Helper::Register(register)
    }
}

impl Helper {
    /// How `program` should declare it, if the name is free.
    pub fn declaration(self, program: &Program) -> (Identifier, Role) {
        let shaped = |kind, arity| {
            move |name: &str, role| (Identifier { name: name.into(), kind, arity }, role)
        };
        let (token, pointer) = (shaped(Kind::Function, 0), shaped(Kind::Function, 1));
        let set = shaped(Kind::Relation, 1);
        let inverse = |name: &str, at: usize, role| pointer(&format!("{name}.inv{}", at + 1), role);
        let Program { algebra, vocabulary, .. } = program;
        match self {
            Helper::Single(single) => match single {
                Single::Newest => token("newest", Role::Store),
                Single::Older => pointer("older", Role::Store),
                Single::Needed => set("Needed", Role::Store),
                Single::Built => token("built", Role::Scratch),
                Single::Rejected => token("rejected", Role::Scratch),
                Single::Here => token("ν", Role::Scratch),
                Single::Above => token("above", Role::Scratch),
                Single::Below => token("below", Role::Scratch),
                Single::Passed => token("passed", Role::Scratch),
                Single::Copy => token("copy", Role::Scratch),
                Single::Found => token("found", Role::Scratch),
                Single::CopyOf => pointer("copy.of", Role::Enumerator),
                Single::Parent => pointer("parent", Role::Enumerator),
                Single::Before => pointer("before", Role::Enumerator),
                Single::Front => token("first", Role::Enumerator),
                Single::Last => token("last", Role::Enumerator),
                Single::Next => pointer("next", Role::Enumerator),
                Single::Listed => set("Listed", Role::Enumerator),
                Single::Start => set("Start", Role::Enumerator),
            },
            Helper::Register(register) => match register {
                Register::State => token("state", Role::Machine),
                Register::Result => token("result", Role::Machine),
                Register::Frame => token("frame", Role::CurrentFrame),
                Register::Bottom => token("bottom", Role::Machine),
                Register::Caller => pointer("caller", Role::Machine),
                Register::Callee => pointer("callee", Role::Machine),
                Register::Resume => pointer("resume", Role::Machine),
                Register::Bit(depth) => set(&format!("Bit{depth}"), Role::Machine),
                Register::Ticks => token("ticks", Role::Clock),
                Register::Beat(at) => token(&format!("beat{}", at + 1), Role::Clock),
                Register::TickBefore => pointer("tick", Role::Clock),
                Register::TickAfter => pointer("next.tick", Role::Clock),
                Register::Fuel(level) | Register::OutermostFuel(level) => {
                    set(&format!("Fuel{level}"), Role::Fuel { level })
                }
                Register::Spent(level) => set(&format!("Spent{level}"), Role::Clock),
                Register::Hand(level) => token(&format!("hand{level}"), Role::Clock),
            },
            Helper::Added => token("added", Role::Scratch),
            Helper::First(sort) => {
                token(&format!("first.{}", algebra[sort].name), Role::Enumerator)
            }
            Helper::Walker(level) => token(&format!("u{}", level + 1), Role::Scratch),
            Helper::Ahead(level) => set(&format!("Ahead{}", level + 1), Role::Enumerator),
            Helper::Behind(level) => set(&format!("Behind{}", level + 1), Role::Enumerator),
            Helper::StoreInverse(head, at) => inverse(&algebra[head].name, at, Role::StoreInverse),
            Helper::Inverse(id, at) => inverse(&vocabulary[id].name, at, Role::Inverse),
        }
    }
}
