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

pub use code::Branch;

use code::Code;
use compile::{Coverage, compile};
use prstv_stv::{Id, Limit, Limits, Program, Run, Structure};
use prstv_syntax::Watch;
use store::Store;

/// A compiled program, ready for any number of runs.
pub struct Executable {
    code: Code,
}

impl Executable {
    pub fn new(program: &Program) -> Executable {
        Executable::build(program, Coverage::Ignored)
    }

    /// One that also records which of its [`Executable::branches`] a run takes.
    pub fn with_coverage(program: &Program) -> Executable {
        Executable::build(program, Coverage::Recorded)
    }

    fn build(program: &Program, coverage: Coverage) -> Executable {
        let mut code = compile(program, coverage);
        fuse::fuse(&mut code);
        Executable { code }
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
        watch: Watch<'_>,
        wanted: &[Id],
        taken: &mut [bool],
    ) -> Result<Run, Limit> {
        let mut store = Store::load(&self.code.layout, input, limits)?;
        let steps = execute::execute(&self.code, &mut store, limits, watch, taken)?;
        let (peak_size, peak_nodes) = (store.peak_size, store.peak_nodes);
        Ok(Run { structure: store.unload(&self.code.layout, wanted), steps, peak_size, peak_nodes })
    }
}
