//! The way back from a generated program to its source: what each identifier is for, and which
//! phase of the proof, function and equation each statement belongs to.
//!
//! Passes and lessons read this map. Names and comments are only for people.

pub use crate::task::{Part, Source};
use crate::task::{Task, TaskId};
use prstv_algebra::ConstructorId;

use prstv_stv::{Id, Program, ProvenanceId, Statement};

/// A program with its map.
#[derive(Clone, Debug, Default)]
pub struct Generated {
    pub program: Program,
    pub map: SourceMap,
}

#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    /// For each identifier.
    pub(crate) roles: Vec<Role>,
    pub(crate) phases: Vec<Phase>,
    pub(crate) tasks: Vec<Task>,
    /// For each [`ProvenanceId`].
    pub(crate) provenances: Vec<Provenance>,
}

/// What an identifier is for. The first four make up a program's interface, and all others are
/// helpers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// The root token of an input or an output.
    Root,
    /// A constructor of an input or an output.
    PortConstructor(ConstructorId),
    /// An inverse that an input comes with.
    PortInverse,
    /// Declared by the user, or left as the result of an expansion.
    Declared,

    /// A constructor of the store that the output does not have.
    StoreConstructor(ConstructorId),
    /// An inverse of a constructor of the store.
    StoreInverse,
    /// The list of the store's nodes, and the mark on those that the result needs.
    Store,
    /// A token for a closed term of the source.
    ClosedTerm,
    /// A parameter of a function, or a value computed within an equation.
    Variable,

    /// An inverse of a function that is being enumerated.
    Inverse,
    /// The lists and marks of an enumerator.
    Enumerator,
    /// The list of the subterms of a recurrence argument.
    SubtermList,
    /// The lemma's ν, the subterm that a scan is at.
    ScanCursor,
    /// The lemma's r, which takes each subterm to its value.
    Results,

    /// A constructor of an input or the output of a program that is called.
    CalleeConstructor(ConstructorId),
    /// Any other part of that program's interface.
    Callee,
    /// Serves to hand arguments to a program that is called, or to clean up after it.
    Link,

    /// The control of the machine style.
    Machine,
    /// The token of the machine's newest frame in use.
    CurrentFrame,
    /// A state of the machine style, or of a Turing transducer.
    State,
    /// A pointer from a frame to a value that is saved across a call.
    Frame,
    Clock,
    /// Holds of a node for each pass that one level of the machine's clock has left.
    Fuel {
        level: usize,
    },
    Collector,
    /// The cursor and the backward pointer of a Turing transducer's tape.
    Tape,
    /// A token that holds a node for a few statements.
    Scratch,
}

impl Role {
    /// The heading under which listings and lessons gather a helper. The interface has none.
    pub fn group(self) -> Option<&'static str> {
        Some(match self {
            Role::Root | Role::PortConstructor(_) | Role::PortInverse | Role::Declared => {
                return None;
            }
            Role::StoreConstructor(_) | Role::ClosedTerm => "terms",
            Role::StoreInverse => "inverses of the store",
            Role::Store => "store",
            Role::Variable => "variables",
            Role::Inverse => "inverses",
            Role::Enumerator => "enumerators",
            Role::SubtermList => "lists of subterms",
            Role::ScanCursor | Role::Results => "recurrence",
            Role::CalleeConstructor(_) | Role::Callee => "callees",
            Role::Link => "links",
            Role::Machine | Role::CurrentFrame => "machine",
            Role::State => "states",
            Role::Frame => "frames",
            Role::Clock | Role::Fuel { .. } => "clock",
            Role::Collector => "collector",
            Role::Tape => "tape",
            Role::Scratch => "scratch",
        })
    }

    /// Whether the identifier starts empty, and nobody reads it after the run.
    pub fn is_helper(self) -> bool {
        !matches!(self, Role::Root | Role::PortConstructor(_) | Role::PortInverse | Role::Declared)
    }

    /// The constructor whose entries the identifier holds.
    pub fn constructor(self) -> Option<ConstructorId> {
        match self {
            Role::PortConstructor(constructor)
            | Role::StoreConstructor(constructor)
            | Role::CalleeConstructor(constructor) => Some(constructor),
            _ => None,
        }
    }
}

/// A step of a proof in the paper.
#[derive(Clone, Debug)]
pub struct Phase {
    pub kind: PhaseKind,
    /// The sentences that head it in the listing.
    pub description: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PhaseKind {
    Start,
    /// Enumerating, inverting and duplicating an input, where one walk does all three.
    TakeIn,
    EnumerateAndInvert,
    Duplicate,
    Enumerate,
    Scan,
    Compute,
    Call,
    Restore,
    Count,
    Time,
    Run,
    Collect,
}

impl PhaseKind {
    pub fn name(self) -> &'static str {
        match self {
            PhaseKind::Start => "start",
            PhaseKind::TakeIn => "enumerate, invert, duplicate",
            PhaseKind::EnumerateAndInvert => "enumerate and invert",
            PhaseKind::Duplicate => "duplicate",
            PhaseKind::Enumerate => "enumerate",
            PhaseKind::Scan => "scan",
            PhaseKind::Compute => "compute",
            PhaseKind::Call => "call",
            PhaseKind::Restore => "restore",
            PhaseKind::Count => "count",
            PhaseKind::Time => "time",
            PhaseKind::Run => "run",
            PhaseKind::Collect => "collect",
        }
    }
}

/// Where a statement comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Provenance {
    /// A position in [`SourceMap::phases`].
    pub phase: Option<usize>,
    pub source: Option<Source>,
    /// The innermost task that the statement is part of.
    pub task: Option<TaskId>,
}

impl SourceMap {
    /// The map of a program that was read from a file. Its header tells the inputs and outputs,
    /// and nothing else is known.
    pub fn of_written(program: &Program) -> SourceMap {
        let mut roles = vec![Role::Declared; program.vocabulary.ids().len()];
        for port in program.inputs.iter().chain(&program.outputs) {
            roles[port.root.index()] = Role::Root;
            for &(constructor, id) in &port.constructors {
                roles[id.index()] = Role::PortConstructor(constructor);
            }
            for id in port.inverse_ids() {
                roles[id.index()] = Role::PortInverse;
            }
        }
        SourceMap { roles, ..SourceMap::default() }
    }

    pub fn role(&self, id: Id) -> Role {
        self.roles[id.index()]
    }

    pub fn phases(&self) -> &[Phase] {
        &self.phases
    }

    pub fn task(&self, TaskId(at): TaskId) -> &Task {
        &self.tasks[at]
    }

    pub fn provenance(&self, statement: &Statement) -> Provenance {
        let known = |ProvenanceId(at)| self.provenances.get(at as usize).copied();
        statement.provenance.and_then(known).unwrap_or_default()
    }
}

impl Generated {
    pub fn written(program: Program) -> Generated {
        Generated { map: SourceMap::of_written(&program), program }
    }
}
