//! The second engine: Cranelift compiles the hot operations of a run to machine code.
//!
//! That code has only the usual case of each operation. Before anything else, such as a limit, a
//! checkpoint or an operation that was not compiled, it returns with the machine at that operation.
//! The interpreter goes on from there, and hands the run back at the next pass of a compiled loop.

mod calls;
mod control;
mod emitter;
mod entries;
mod loaded;
mod profile;
mod region;

use crate::Engine;
use crate::execute::{Stop, Until, interpret};
use crate::machine::Machine;
use loaded::Loaded;
use profile::Profile;
use prstv_stv::Limit;
use region::Region;

/// A run of fewer steps than this takes about a millisecond, and is never even profiled.
const WARM_UP: i64 = 300_000;
/// Compiling an operation takes about as long as interpreting it this many times.
const PRICE: u64 = 5_000;

pub fn run(machine: &mut Machine<'_>, engine: Engine) -> Result<(), Limit> {
    let code = machine.code;
    let (warm_up, price) = match engine {
        Engine::Native => (None, PRICE),
        Engine::SwitchingAfter(steps) => (Some(steps.into()), 0),
        Engine::Automatic | Engine::Interpreter => (Some(WARM_UP), PRICE),
    };
    if let Some(steps) = warm_up
        && interpret(machine, &mut Until(steps), &mut [])? == Stop::Halted
    {
        return Ok(());
    }
    let mut profile = Profile::new(code, price);
    let mut wanted = warm_up.is_none().then(|| Region::whole(code));
    let mut loaded: Option<Loaded> = None;
    loop {
        if let Some(region) = wanted {
            loaded = Loaded::compile(code, &region);
            if loaded.is_none() {
                // This processor is unknown to Cranelift, or executable memory is denied.
                break;
            }
            profile.adopt(region);
        }
        if let (Some(loaded), Some(entry)) = (&mut loaded, profile.entry_at(machine.next)) {
            if loaded.run(machine, entry).is_none() {
                break;
            }
            profile.count_return();
        }
        if interpret(machine, &mut profile, &mut [])? == Stop::Halted {
            return Ok(());
        }
        wanted = profile.region_worth_compiling(code);
    }
    interpret(machine, &mut Until(i64::MAX), &mut []).map(drop)
}

#[cfg(test)]
mod tests {
    use crate::{Engine, Executable};
    use prstv_stv::{Id, Limit, Limits, Run, Structure};
    use prstv_syntax::{Sources, Watch};
    use std::cell::RefCell;
    use std::ops::ControlFlow;

    /// Each pass makes two nodes, and deletes one that a pointer still leads to. So the states and
    /// the columns move, dead nodes linger, and a table grows.
    const ENDLESS: &str = "token a, b, c\npointer p, q\nfunction f/2\nrelation M/1\na ⇓;\n\
        do [!a] { b ⇓; p(b) ↓ a; f(a, b) ↓ a; M ↓ (b); c ⇓; q(a) := c; q(b) ↓ c; c ⇑; \
        if [M(a)] { c := q(a) } { }; a := b; b ↑ }";

    /// How a run ends, and the steps that it reports until it is cancelled.
    fn watched(engine: Engine, limits: Limits, reports: usize) -> (Result<Run, Limit>, Vec<u64>) {
        let (program, _) = prstv_stv::parse(Sources::default().add("", ENDLESS), ENDLESS).unwrap();
        let seen = RefCell::new(Vec::new());
        let report = |steps| {
            seen.borrow_mut().push(steps);
            if seen.borrow().len() < reports {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let (input, wanted) = (Structure::empty(&program.vocabulary), [Id(0)]);
        let executable = Executable::new(&program, engine);
        (executable.run(input, limits, Watch::new(&report), &wanted, &mut []), seen.take())
    }

    #[test]
    fn every_engine_reports_the_same_steps_and_stops_for_the_same_reason() {
        let usual = Limits::default();
        for (limits, reports, reason) in [
            (usual, 20, Limit::Cancelled),
            (Limits { steps: 1_000_003, ..usual }, usize::MAX, Limit::Steps),
            (Limits { nodes: 100_000, ..usual }, usize::MAX, Limit::Nodes),
        ] {
            let expected = watched(Engine::Interpreter, limits, reports);
            assert!(expected.0 == Err(reason) && expected.1.len() > 10, "{expected:?}");
            for engine in [Engine::Automatic, Engine::Native, Engine::SwitchingAfter(70_000)] {
                assert_eq!(watched(engine, limits, reports), expected, "{engine:?}");
            }
        }
    }
}
