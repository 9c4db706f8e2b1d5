//! The fast interpreter. It compiles a program to instructions over registers and dense arrays,
//! and gives the same final structure, steps, peaks and limits as the plain one. It sees only the
//! program, and knows nothing of primitive recursion.

mod code;
mod column;
mod compile;
mod execute;
mod fuse;
mod layout;
mod store;
mod tables;

use code::Code;
use prstv_stv::{Id, Limit, Limits, Program, Run, Structure};
use store::Store;

/// A way through a branch or a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    /// The statement's number.
    pub statement: usize,
    /// The first block of an `if` and the body of a loop, or the second block of an `if`.
    pub guard_holds: bool,
}

/// A compiled program, ready for any number of runs.
pub struct Executable {
    code: Code,
}

impl Executable {
    pub fn new(program: &Program) -> Executable {
        Executable { code: compile::compile(program, false) }
    }

    /// One that also records which of its [`Executable::branches`] a run takes.
    pub fn with_coverage(program: &Program) -> Executable {
        Executable { code: compile::compile(program, true) }
    }

    pub fn branches(&self) -> &[Branch] {
        &self.code.branches
    }

    /// Runs the program. The final structure has every node, and the entries of the `wanted`
    /// identifiers. `taken` has a flag for each of the branches.
    pub fn run(
        &self,
        input: Structure,
        limits: Limits,
        wanted: &[Id],
        taken: &mut [bool],
    ) -> Result<Run, Limit> {
        let mut store = Store::load(&self.code.layout, input, limits)?;
        let steps = execute::execute(&self.code, &mut store, limits, taken)?;
        let (peak_size, peak_nodes) = (store.peak_size, store.peak_nodes);
        Ok(Run { structure: store.unload(&self.code.layout, wanted), steps, peak_size, peak_nodes })
    }
}
