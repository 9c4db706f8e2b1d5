//! What the translator can tell a proof checker about a listing in the shared or the machine style:
//! the pieces that it is made of, and the part that each identifier plays. The checker trusts none
//! of it.
//!
//! An outline describes the program before it is pruned. So its identifiers have their own numbers,
//! and only their names are those of the listing.

use crate::ir::{RoutineId, Unit};
use prstv_algebra::{ConstructorId, SortId};
use prstv_expand::FunctionId;
use prstv_stv::{Guard, Id, Term};

pub struct Outline {
    /// The name and the part of each [`Id`]. One without a part is in no statement.
    pub identifiers: Vec<(String, Option<Part>)>,
    /// Each comes after its arguments.
    pub closed_terms: Vec<ClosedTerm>,
    pub birthmarks: Vec<(ConstructorId, Vec<Id>)>,
    pub main: Main,
}

/// What a listing does between the intake and the collection.
pub enum Main {
    Shared(Plan),
    Machine(Machine),
}

pub struct Machine {
    /// The token that holds the value of a call.
    pub result: Id,
    pub code: Dispatch,
    /// `None` if the function makes no call. Its code is then that of one state.
    pub clock: Option<Clock>,
}

/// The tests that lead to the code of each state.
pub enum Dispatch {
    State(Plan),
    ByToken(Id, Box<Dispatch>, Box<Dispatch>),
    ByBit(usize, Box<Dispatch>, Box<Dispatch>),
}

pub struct Clock {
    pub levels: usize,
    pub beats: usize,
    pub states: Vec<Id>,
    /// Each bit, with a state that it holds of.
    pub bits: Vec<(usize, Id)>,
    /// The first is the one that is translated.
    pub routines: Vec<Routine>,
}

/// A function that the machine calls. Under a measure it has one parameter more.
pub struct Routine {
    pub callee: Callee,
    pub entry: Id,
    pub parameters: Vec<(Id, SortId)>,
}

#[derive(Clone)]
pub struct ClosedTerm {
    pub token: Id,
    pub head: ConstructorId,
    pub arguments: Vec<Id>,
}

/// The same as `name` in `proofs/Logic/Code.v`. Inputs, arguments and walkers are counted from 0.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    /// The roots of the inputs come first, and then that of the output.
    Variable(usize),
    Constructor(ConstructorId),
    Inverse(ConstructorId, usize),
    InputConstructor(usize, ConstructorId),
    InputInverse(usize, ConstructorId, usize),
    ClosedTerm,
    Mark,
    Link,
    Results,
    First(SortId),
    Walker(usize),
    Ahead(usize),
    Behind(usize),
    Single(Single),
    /// One of the machine's states.
    State,
    Register(Register),
}

/// The identifiers that every machine has. Beats are counted from 0, and the loop over them is
/// level 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Register {
    State,
    Result,
    Frame,
    Bottom,
    Caller,
    Callee,
    Resume,
    Bit(usize),
    Ticks,
    Beat(usize),
    TickBefore,
    TickAfter,
    Fuel(usize),
    OutermostFuel(usize),
    Spent(usize),
    Hand(usize),
}

/// The parts that at most one identifier of a listing plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Single {
    Newest,
    Older,
    Built,
    Needed,
    Rejected,
    Here,
    Above,
    Below,
    Passed,
    Copy,
    CopyOf,
    Parent,
    Before,
    Front,
    Last,
    Next,
    Listed,
    Start,
    Found,
}

/// The main part of a listing, or the code of one state.
pub type Plan = Vec<Step>;

pub enum Step {
    Move {
        target: Term,
        source: Term,
    },
    Clear(Term),
    Make {
        target: Term,
        head: ConstructorId,
        parts: Vec<Term>,
    },
    Test {
        guard: Guard,
        yes: Plan,
        no: Plan,
    },
    Reject,
    IfRejected(Plan),
    /// The `body` applies the callee's equations once.
    Call {
        callee: Callee,
        arguments: Vec<Term>,
        target: Term,
        body: Plan,
    },
    Scan(Box<Scan>),
    Command(Command),
    /// All the code of a `state` that runs its `body` for one waiting frame after another.
    Unwind {
        state: Id,
        body: Plan,
    },
}

/// What a machine does to its frames and its state.
#[derive(Clone, Copy, Debug)]
pub enum Command {
    Push,
    Pop,
    /// The frame in use is to go on in this state.
    Await(Id),
    Goto(Id),
    /// Goes to the state that the frame in use awaits.
    Return,
    Halt,
}

#[derive(Clone, Copy)]
pub struct Callee {
    /// `None` for the doubling that builds a large numeral.
    pub function: Option<FunctionId>,
    pub result: SortId,
    pub is_partial: bool,
}

pub struct Scan {
    pub cursor: Id,
    pub link: Id,
    pub marks: Vec<Id>,
    pub descent: Vec<(ConstructorId, usize)>,
    /// Those of the subterms that it visits.
    pub sorts: Vec<SortId>,
    pub called: Member,
    pub companions: Vec<Member>,
    /// The token of the recurrence argument, with its sort.
    pub whole: (Id, SortId),
    pub parameters: Vec<(Id, SortId)>,
    pub pass: Plan,
}

/// A function whose values a scan puts in `pointer`.
pub struct Member {
    pub callee: Callee,
    pub pointer: Id,
    /// The position and the sort of its recurrence argument.
    pub position: usize,
    pub sort: SortId,
}

impl Outline {
    pub fn has_clock(&self) -> bool {
        self.clock().is_some()
    }

    pub fn clock(&self) -> Option<&Clock> {
        match &self.main {
            Main::Shared(_) => None,
            Main::Machine(machine) => machine.clock.as_ref(),
        }
    }
}

impl Callee {
    pub(crate) fn of(unit: &Unit<'_>, id: RoutineId) -> Callee {
        let (routine, is_partial) = (&unit.routines[id], unit.graph[id].is_partial);
        Callee { function: routine.function, result: routine.result, is_partial }
    }
}

impl Member {
    pub(crate) fn of(unit: &Unit<'_>, id: RoutineId, pointer: Id) -> Member {
        let routine = &unit.routines[id];
        let position = routine.recurrence.as_ref().expect("a member recurs").position;
        let sort = routine.parameters[position].1;
        Member { callee: Callee::of(unit, id), pointer, position, sort }
    }
}
