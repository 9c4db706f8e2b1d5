//! The instructions. A register holds a node, or 0 for an undefined term.
//!
//! Steps are not counted one by one. Each instruction has a fixed place in the count of a run that
//! never jumps, and a jump that is taken adds the difference that it makes.

use crate::Branch;
use crate::layout::Layout;

pub type Register = u32;

pub struct Code {
    pub layout: Layout,
    pub operations: Vec<Operation>,
    /// For each operation, the steps of STV that begin at it or before it.
    pub steps_through: Vec<u32>,
    /// The registers that hold the arguments of tables, one tuple after another.
    pub tuples: Vec<Register>,
    /// For each loop, the counters of its variant's components. A loop of ST has none.
    pub variants: Vec<Vec<u32>>,
    /// The targets of every [`Operation::Switch`].
    pub switches: Vec<Edge>,
    pub branches: Vec<Branch>,
}

/// A jump. Until the code is linked, `to` is a label.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub to: u32,
    pub steps: i32,
}

impl Edge {
    /// This jump and then `next`.
    pub fn then(self, next: Edge) -> Edge {
        Edge { to: next.to, steps: self.steps + next.steps }
    }
}

/// `to := pointer(at)`
#[derive(Clone, Copy, Debug)]
pub struct Load {
    pub to: Register,
    pub pointer: u32,
    pub at: Register,
}

#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum Operation {
    Move {
        to: Register,
        from: Register,
    },
    MoveIfUndefined {
        to: Register,
        from: Register,
    },
    /// Follows a write to a token that a deletion does not scan.
    Track {
        token: Register,
    },
    Incept {
        to: Register,
    },
    Delete {
        node: Register,
    },

    Load(Load),
    Extend {
        pointer: u32,
        at: Register,
        value: Register,
    },
    Assign {
        pointer: u32,
        at: Register,
        value: Register,
    },
    Contract {
        pointer: u32,
        at: Register,
        counter: u32,
    },
    /// Extends a unary relation.
    Mark {
        set: u32,
        at: Register,
    },
    Unmark {
        set: u32,
        at: Register,
    },

    Find {
        to: Register,
        table: u32,
        tuple: u32,
    },
    Insert {
        table: u32,
        tuple: u32,
        value: Register,
    },
    /// There is no counter within an assignment, which is no contraction of a variant.
    Remove {
        table: u32,
        tuple: u32,
        counter: Option<u32>,
    },

    Jump(Edge),
    JumpIfDefined {
        node: Register,
        edge: Edge,
    },
    JumpIfUndefined {
        node: Register,
        edge: Edge,
    },
    JumpIfEqual {
        left: Register,
        right: Register,
        edge: Edge,
    },
    JumpIfUnequal {
        left: Register,
        right: Register,
        edge: Edge,
    },
    JumpIfEntry {
        pointer: u32,
        at: Register,
        edge: Edge,
    },
    JumpIfNoEntry {
        pointer: u32,
        at: Register,
        edge: Edge,
    },
    JumpIfMarked {
        set: u32,
        at: Register,
        edge: Edge,
    },
    JumpIfUnmarked {
        set: u32,
        at: Register,
        edge: Edge,
    },

    /// Starts the first pass of a loop.
    Enter {
        cycle: u32,
    },
    /// Starts another pass, if the last one consumed some of the variant.
    Repeat {
        cycle: u32,
        edge: Edge,
    },
    /// The same, with a guard `!node`, for a variant with one component.
    RepeatIfDefined {
        node: Register,
        cycle: u32,
        counter: u32,
        edge: Edge,
        exit: Edge,
    },
    Cover {
        branch: u32,
    },
    Nothing,
    Halt,

    // Each of these does the work of several, and skips the others. Those stay where they are, for
    // any jump that leads to them.
    LoadTwice(Load, Load),
    LoadAndMove {
        load: Load,
        to: Register,
        from: Register,
    },
    MoveTwice {
        to: [Register; 2],
        from: [Register; 2],
    },
    UnmarkAndLoad {
        set: u32,
        at: Register,
        load: Load,
    },
    MarkAll {
        set: u32,
        tuple: u32,
        count: u32,
    },
    LoadAndJumpIfUnequal {
        load: Load,
        left: Register,
        right: Register,
        edge: Edge,
    },
    LoadAndJumpIfDefined {
        load: Load,
        edge: Edge,
    },
    /// A tree of tests of one node's marks. Those from `shift` up, under `mask`, pick a target.
    Switch {
        at: Register,
        shift: u32,
        mask: u32,
        first: u32,
    },
}

impl Operation {
    pub fn edges(&mut self) -> impl Iterator<Item = &mut Edge> {
        use Operation::*;
        let edges = match self {
            RepeatIfDefined { edge, exit, .. } => [Some(edge), Some(exit)],
            Jump(edge)
            | JumpIfDefined { edge, .. }
            | JumpIfUndefined { edge, .. }
            | JumpIfEqual { edge, .. }
            | JumpIfUnequal { edge, .. }
            | JumpIfEntry { edge, .. }
            | JumpIfNoEntry { edge, .. }
            | JumpIfMarked { edge, .. }
            | JumpIfUnmarked { edge, .. }
            | Repeat { edge, .. } => [Some(edge), None],
            _ => [None, None],
        };
        edges.into_iter().flatten()
    }
}
