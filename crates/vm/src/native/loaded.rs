//! A region as machine code in executable memory. This is the crate's only unsafe code.
//!
//! The code indexes arrays without checking. That is safe because of these invariants:
//!
//! 1. Every number in a register, a column or a table is that of a node which has a state, or 0. The
//!    store keeps this, and the code only copies numbers from one such place to another.
//! 2. While the code runs, the states, the registers, the counters and the columns do not move. It
//!    calls nothing but `calls.rs`, where no function moves them.
//! 3. Each column that it uses is as long as the states can become without moving;
//!    [`Store::expose`](crate::store::Store::expose) makes it so.
//! 4. It runs only on a machine for the code that it was compiled from, whose registers and counters
//!    are as many as that code names. `native::run` keeps the two together.

#![expect(unsafe_code, reason = "calling generated code cannot be checked")]

use super::control;
use super::emitter::Slot;
use super::region::Region;
use crate::code::Code;
use crate::machine::Machine;
use crate::store::NodeState;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use std::ptr;

/// Takes the frame, the registers, the counters, the states and the number of an entry. Gives the
/// operation at which it stopped.
type Function = unsafe extern "C" fn(*mut usize, *mut u32, *mut u64, *mut NodeState, u64) -> u64;

pub struct Loaded {
    function: Function,
    pointers: Vec<u32>,
    frame: Vec<usize>,
    /// The states' address, and the store's exposure when that and the frame's columns were noted.
    exposed: Option<(*mut NodeState, (usize, usize))>,
    _memory: Memory,
}

/// Frees the module's code, which the module itself would leak.
struct Memory(Option<JITModule>);

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(module) = self.0.take() {
            // SAFETY: only the `Loaded` that owns this can call the code, and it is being dropped.
            unsafe { module.free_memory() };
        }
    }
}

impl Loaded {
    /// `None` if this computer cannot run generated code.
    pub fn compile(code: &Code, region: &Region) -> Option<Loaded> {
        if usize::BITS != 64 {
            return None;
        }
        let mut flags = settings::builder();
        // Optimising takes half as long again, and makes this code no faster.
        let verifies = if cfg!(test) { "true" } else { "false" };
        for (name, value) in [("opt_level", "none"), ("enable_verifier", verifies)] {
            flags.set(name, value).ok()?;
        }
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let module = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));
        let mut memory = Memory(Some(module));
        let module = memory.0.as_mut()?;

        let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
        let builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        let (mut builder, pointers) = control::write(code, region, builder);
        builder.seal_all_blocks();
        builder.finalize(module.target_config());
        let id = module.declare_anonymous_function(&context.func.signature).ok()?;
        let compiled = module.define_function(id, &mut context);
        assert!(compiled.is_ok() || !cfg!(test), "{compiled:?}");
        compiled.ok()?;
        module.finalize_definitions().ok()?;
        let address = module.get_finalized_function(id);
        // SAFETY: `Emitter::new` gave the function this signature, in the platform's own convention.
        let function = unsafe { std::mem::transmute::<*const u8, Function>(address) };
        let frame = vec![0; Slot::FirstColumn as usize + pointers.len()];
        Some(Loaded { function, pointers, frame, exposed: None, _memory: memory })
    }

    /// Runs the machine on from the `entry` at which it stands, for as long as the code can. `None`,
    /// with nothing run, if the code's columns would take too much room.
    pub fn run(&mut self, machine: &mut Machine<'_>, entry: u32) -> Option<()> {
        let (store, frame) = (&mut machine.store, &mut self.frame);
        if self.exposed.is_none_or(|(_, exposure)| exposure != store.exposure()) {
            let states = store.expose(&self.pointers, &mut frame[Slot::FirstColumn as usize..]);
            self.exposed = states.map(|states| (states, store.exposure()));
        }
        let (states, _) = self.exposed?;
        frame[Slot::Jumped as usize] = machine.jumped as usize;
        frame[Slot::Checkpoint as usize] = machine.checkpoint as usize;
        frame[Slot::Size as usize] = store.size() as usize;
        frame[Slot::PeakSize as usize] = store.peak_size as usize;
        let (registers, counters) = (machine.registers.as_mut_ptr(), machine.counters.as_mut_ptr());
        frame[Slot::Machine as usize] = ptr::from_mut(machine).expose_provenance();
        // SAFETY: the invariants above hold, and nothing else uses the machine until this returns.
        let next = unsafe {
            (self.function)(frame.as_mut_ptr(), registers, counters, states, entry.into())
        };
        (machine.next, machine.jumped) = (next as usize, frame[Slot::Jumped as usize] as i64);
        let [size, peak_size] =
            [Slot::Size, Slot::PeakSize].map(|slot| frame[slot as usize] as u64);
        machine.store.set_size(size, peak_size);
        Some(())
    }
}
