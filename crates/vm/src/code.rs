//! The instructions. A register holds a node, or 0 for an undefined term.
//!
//! Steps are not counted one by one. For each instruction, `steps_through` has the steps that a run
//! would have taken by then if it never jumped. Each jump that is taken adds a correction to that:
//! it subtracts the steps that it skips, or adds those that it repeats.

use crate::layout::{Layout, Register};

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

/// A way through a branch or a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    /// The statement's number.
    pub statement: usize,
    /// True for the first block of an `if` and the body of a loop; false for the second block.
    pub guard_holds: bool,
}

/// A jump. Until the code is linked, `to` is a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
    /// Records which node a token now holds. It follows each write to a token that deletions do not
    /// scan, so that deleting the node can still find the token.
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
    /// `counter` is `None` within an assignment, whose removal does not consume a variant.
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

#[cfg(test)]
impl Code {
    /// Each operation on a line, after its position and the steps up to it.
    pub fn listing(&self) -> String {
        let lines = self.operations.iter().zip(&self.steps_through).enumerate();
        lines.map(|(at, (operation, steps))| format!("{at} ({steps}) {operation:?}\n")).collect()
    }
}
