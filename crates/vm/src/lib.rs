//! The fast interpreter. It compiles a program to instructions over registers and dense arrays,
//! and gives the same final structure, steps, peaks and limits as the plain one. With the feature
//! `native`, a long run moves on to machine code for the same instructions. Either way it sees only
//! the program, and knows nothing of primitive recursion.

mod code;
mod column;
mod compile;
mod execute;
mod fuse;
mod layout;
mod machine;
#[cfg(feature = "native")]
mod native;
mod store;
mod tables;

pub use code::Branch;

use code::Code;
use compile::{Coverage, compile};
use execute::{Until, interpret};
use machine::Machine;
use prstv_stv::{Id, Limit, Limits, Program, Run, Structure};
use prstv_syntax::Watch;

/// What runs the instructions. Where there can be no machine code, the interpreter runs them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The interpreter, and machine code for what is hot once that pays.
    Automatic,
    Interpreter,
    /// Machine code for the whole program, from its first step.
    Native,
    /// The interpreter for about this many steps. From then on, whatever it runs is compiled at once.
    /// This is for tests of the switch.
    SwitchingAfter(u32),
}

/// A compiled program, ready for any number of runs.
pub struct Executable {
    code: Code,
    engine: Engine,
}

impl Executable {
    pub fn new(program: &Program, engine: Engine) -> Executable {
        Executable::build(program, Coverage::Ignored, engine)
    }

    /// One that also records which of its [`Executable::branches`] a run takes.
    pub fn with_coverage(program: &Program) -> Executable {
        Executable::build(program, Coverage::Recorded, Engine::Interpreter)
    }

    fn build(program: &Program, coverage: Coverage, engine: Engine) -> Executable {
        let mut code = compile(program, coverage);
        fuse::fuse(&mut code);
        Executable { code, engine }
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
        let mut machine = Machine::new(&self.code, input, limits, watch)?;
        let outcome = match self.engine {
            #[cfg(feature = "native")]
            Engine::Automatic | Engine::Native | Engine::SwitchingAfter(_) => {
                native::run(&mut machine, self.engine)
            }
            _ => interpret(&mut machine, &mut Until(i64::MAX), taken).map(drop),
        };
        machine.finish(outcome, wanted)
    }
}
