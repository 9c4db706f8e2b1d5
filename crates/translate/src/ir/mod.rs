//! The intermediate language between equations and STV.
//!
//! A function becomes a *routine*: its pattern matching is a tree of tests, and its terms are
//! constructions and calls in the order that they run. `lower` writes routines, and every style of
//! translation reads them and never the equations.

mod call_graph;
mod liveness;
mod print;
mod syntax;
mod unit;

pub use liveness::Liveness;
pub use syntax::{
    Body, Call, Citation, CodeBlock, Descent, ENTRY, End, Instruction, Label, Operand, OperandId,
    Operands, Operation, Recurrence, Routine, RoutineId, Routines, Tail, Test,
};
pub use unit::Unit;
