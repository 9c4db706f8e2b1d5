//! The `machine` style: the equations become one ST loop, and a tower of loops is its clock.

mod collector;
mod dispatch;
mod states;
mod tower;

use crate::builder::{Builder, Group};
use crate::coder::Coder;
use crate::link::Callee;
use crate::lower::{Body, ENTRY, Lowered, RoutineId};
use collector::Collector;
use prstv_algebra::Algebra;
use prstv_stv::{Block, Id, Program};
use rustc_hash::FxHashMap;
use states::States;
use tower::Tower;

const MACHINE: Group = "machine";

/// The identifiers that the machine keeps its control in.
#[derive(Clone, Copy)]
struct Control {
    /// The code to run in the next pass. Undefined once the run is over.
    state: Id,
    /// The value that was just returned.
    result: Id,
    /// The newest frame in use. Frames are kept for use again, in a list that goes both ways.
    frame: Id,
    caller: Id,
    callee: Id,
    /// The state that a frame is waiting to go on in.
    resume: Id,
}

impl Control {
    fn new(stv: &mut Builder) -> Control {
        let [state, result, frame] = ["state", "result", "frame"].map(|n| stv.token(n, MACHINE));
        let [caller, callee, resume] =
            ["caller", "callee", "resume"].map(|n| stv.pointer(n, MACHINE));
        Control { state, result, frame, caller, callee, resume }
    }
}

pub fn program(
    algebra: &Algebra,
    lowered: &Lowered,
    callees: &FxHashMap<RoutineId, Callee>,
    optimise: bool,
) -> Program {
    let mut coder = Coder::new(algebra, lowered, callees, ENTRY, true);
    coder.prepare_walks(ENTRY, false);
    if let Body::Code(code) = &lowered[ENTRY].body
        && !code.has_calls
    {
        let (main, _) = coder.block(|coder| {
            coder.stv.phase("compute", "Compute the result. It needs no call, and so no clock.");
            lowered[ENTRY].parameters.iter().for_each(|&(local, _)| _ = coder.define(local));
            coder.compute(&code.steps, &code.end, &coder.output.root.into())
        });
        return coder.enclose(main);
    }

    let control = Control::new(&mut coder.stv);
    let collector = optimise.then(|| Collector::new(&mut coder.stv));
    coder.store.credit = collector.as_ref().map(|collector| collector.credit);
    let states = States::write_all(&mut coder, control);
    coder.store.credit = None;
    let between_passes = match &collector {
        Some(collector) => collector.collection(&mut coder, control, &states),
        None => Block::new(),
    };

    let entry = states.list[0].token;
    let pass = dispatch::dispatch(&mut coder.stv, &coder.store, control.state, states.list);
    let tower = Tower::new(&mut coder.stv, &lowered[ENTRY]);
    coder.store.common_mark = Some(tower.outermost_fuel);
    tower.create_beats(&mut coder.stv, &coder.store);

    let Control { state, result, frame, callee, .. } = control;
    let main = coder.stv.block(|stv| {
        stv.phase("run", &tower.description());
        collector.iter().for_each(|collector| collector.start(stv, &coder.store));
        let bottom = stv.token("bottom", MACHINE);
        stv.incept(frame);
        stv.assign(bottom, frame);
        stv.assign(state, entry);
        tower.run(stv, &coder.store, state, pass, between_passes);
        stv.phase("collect", "Take the result, and delete the frames and the clock.");
        stv.assign(coder.output.root, result);
        match states.has_frames {
            true => stv.delete_list(bottom, callee),
            false => stv.delete(frame),
        }
        tower.delete_ticks(stv);
    });
    coder.enclose(main)
}
