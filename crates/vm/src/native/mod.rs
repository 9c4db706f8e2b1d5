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
                return interpret(machine, &mut Until(i64::MAX), &mut []).map(drop);
            }
            profile.adopt(region);
        }
        if let (Some(loaded), Some(entry)) = (&mut loaded, profile.entry_at(machine.next)) {
            loaded.run(machine, entry);
            profile.count_return();
        }
        if interpret(machine, &mut profile, &mut [])? == Stop::Halted {
            return Ok(());
        }
        wanted = profile.region_worth_compiling(code);
    }
}
