//! Lowers equations to routines: tests, constructions and calls in the order that they run. All
//! three styles start from these.

mod call_graph;
mod cases;
mod inlining;
mod routines;
mod scope;
mod terms;

pub use inlining::Inline;
pub use routines::lower;

use prstv_algebra::{ConstructorId, SortId};
use prstv_pr::FunctionId;
use prstv_syntax::Span;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RoutineId(pub usize);

/// Where a value is. Equal addresses have equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// Given its value once. Locals of a routine with the same name are never in use together.
    Local { name: String, routine: RoutineId, serial: usize },
    /// A constructor over closed terms.
    Closed(ConstructorId, Vec<Address>),
    /// An argument of a node; undefined if another constructor made the node.
    Field(Address, ConstructorId, usize),
}

#[derive(Default)]
pub struct Lowered {
    /// The first is the function that was asked for.
    pub routines: Vec<Routine>,
    places: Vec<Place>,
    /// Closed terms that the source defines as functions without arguments.
    pub closed_names: FxHashMap<Address, String>,
    /// Each routine after those that it calls, except within a recursion.
    pub order: Vec<RoutineId>,
}

pub const ENTRY: RoutineId = RoutineId(0);

pub struct Routine {
    /// Differs from that of every other routine.
    pub name: String,
    pub parameters: Vec<(Address, SortId)>,
    pub result: SortId,
    pub body: Body,
    pub recurrence: Option<Recurrence>,
    /// Once for each call in its code.
    pub callees: Vec<RoutineId>,
    /// How many steps and tests its code has.
    pub weight: u64,
    pub is_recursive: bool,
    /// Whether its result can be undefined.
    pub is_partial: bool,
    /// The most recursions that a chain of calls from it passes through.
    pub rank: usize,
    /// Its weight with every call inlined.
    pub inlined_weight: u64,
}

pub enum Body {
    Code(Block),
    Extern(FunctionId),
}

/// The argument places that a recursion descends through.
pub type Descent = BTreeSet<(ConstructorId, usize)>;

/// How the lemma applies to a routine.
pub struct Recurrence {
    /// The recurrence argument.
    pub position: usize,
    /// The routines that recur together, each after those that it calls on the same subterm.
    pub members: std::rc::Rc<[RoutineId]>,
    pub descent: std::rc::Rc<Descent>,
}

pub struct Block {
    pub steps: Vec<Step>,
    pub end: End,
    pub has_calls: bool,
    /// Whether it can end in a [`End::Reject`] that it does not catch itself.
    pub can_reject: bool,
}

/// Where a step has an address first, that is the local which it sets.
pub enum Step {
    /// An equation, and its place if the code from here on is its own.
    Note(String, Option<Span>),
    Copy(Address, Address),
    Build(Address, ConstructorId, Vec<Address>),
    Call(Address, RoutineId, Vec<Address>),
    Nested(Address, Block),
    /// The result is undefined unless this holds.
    Require(Test),
}

pub enum End {
    Value(Address),
    Branch(Test, Box<Block>, Box<Block>),
    /// The first block, or the second if the first rejects.
    Otherwise(Box<Block>, Box<Block>),
    Reject,
    Undefined,
}

pub enum Test {
    Is(Address, ConstructorId),
    Equal(Address, Address),
    Unequal(Address, Address),
    All(Vec<Test>),
}

impl Step {
    pub fn has_calls(&self) -> bool {
        matches!(self, Step::Call(..) | Step::Nested(_, Block { has_calls: true, .. }))
    }

    pub fn local(&self) -> Option<Address> {
        match *self {
            Step::Note(..) | Step::Require(_) => None,
            Step::Copy(local, _) | Step::Build(local, ..) => Some(local),
            Step::Call(local, ..) | Step::Nested(local, _) => Some(local),
        }
    }

    /// Whether it computes the value of a block that goes on with `rest` and `end`.
    pub fn is_last(&self, rest: &[Step], end: &End) -> bool {
        rest.is_empty() && matches!(end, &End::Value(value) if Some(value) == self.local())
    }
}

impl End {
    pub fn has_calls(&self) -> bool {
        match self {
            End::Branch(_, a, b) | End::Otherwise(a, b) => a.has_calls || b.has_calls,
            _ => false,
        }
    }

    pub fn can_reject(&self) -> bool {
        match self {
            End::Branch(_, then, otherwise) => then.can_reject || otherwise.can_reject,
            other => matches!(other, End::Reject),
        }
    }
}

impl Block {
    fn new(steps: Vec<Step>, end: End) -> Block {
        let has_calls = steps.iter().any(Step::has_calls) || end.has_calls();
        Block { has_calls, can_reject: end.can_reject(), steps, end }
    }
}

impl Index<RoutineId> for Lowered {
    type Output = Routine;
    fn index(&self, id: RoutineId) -> &Routine {
        &self.routines[id.0]
    }
}

impl Index<Address> for Lowered {
    type Output = Place;
    fn index(&self, address: Address) -> &Place {
        &self.places[address.0]
    }
}
