//! The instructions. A register holds a node, or 0 for an undefined term.

use crate::Branch;
use crate::layout::Layout;

pub type Register = u32;
pub type Label = u32;

pub struct Code {
    pub layout: Layout,
    pub instructions: Vec<Instruction>,
    /// The registers that hold the arguments of tables, one tuple after another.
    pub tuples: Vec<Register>,
    /// For each loop, the counters of its variant's components. A loop of ST has none.
    pub variants: Vec<Vec<u32>>,
    pub branches: Vec<Branch>,
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub operation: Operation,
    /// The steps of STV that begin here.
    pub steps: u32,
}

#[derive(Clone, Copy, Debug)]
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

    Load {
        to: Register,
        pointer: u32,
        at: Register,
    },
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
    /// `counted` is false within an assignment, which is no contraction of a variant.
    Remove {
        table: u32,
        tuple: u32,
        counted: bool,
    },

    Jump {
        to: Label,
    },
    JumpIfDefined {
        node: Register,
        to: Label,
    },
    JumpIfUndefined {
        node: Register,
        to: Label,
    },
    JumpIfEqual {
        left: Register,
        right: Register,
        to: Label,
    },
    JumpIfUnequal {
        left: Register,
        right: Register,
        to: Label,
    },
    JumpIfEntry {
        pointer: u32,
        at: Register,
        to: Label,
    },
    JumpIfNoEntry {
        pointer: u32,
        at: Register,
        to: Label,
    },
    JumpIfMarked {
        set: u32,
        at: Register,
        to: Label,
    },
    JumpIfUnmarked {
        set: u32,
        at: Register,
        to: Label,
    },

    /// Starts the first pass of a loop.
    Enter {
        cycle: u32,
    },
    /// Starts another pass, if the last one consumed some of the variant.
    Repeat {
        cycle: u32,
        to: Label,
    },
    /// The same, fused with a guard `!node`, for a variant with one component.
    RepeatIfDefined {
        node: Register,
        cycle: u32,
        counter: u32,
        to: Label,
    },
    Cover {
        branch: u32,
    },
    Nothing,
    Halt,
}

impl Operation {
    pub fn target(&mut self) -> Option<&mut Label> {
        use Operation::*;
        match self {
            Jump { to }
            | JumpIfDefined { to, .. }
            | JumpIfUndefined { to, .. }
            | JumpIfEqual { to, .. }
            | JumpIfUnequal { to, .. }
            | JumpIfEntry { to, .. }
            | JumpIfNoEntry { to, .. }
            | JumpIfMarked { to, .. }
            | JumpIfUnmarked { to, .. }
            | Repeat { to, .. }
            | RepeatIfDefined { to, .. } => Some(to),
            _ => None,
        }
    }
}
