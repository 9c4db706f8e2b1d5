//! The machine's registers, and its stack of frames.

use crate::builder::{Builder, defined};
use crate::helper::Helper;
use crate::source_map::Role;
use crate::task::TaskKind;
use prstv_stv::Id;

#[derive(Clone, Copy)]
pub struct Control {
    /// The state whose code runs in the next pass. It is undefined once the run is over.
    pub state: Id,
    /// The value that was just returned.
    pub result: Id,
    /// The newest frame in use. A frame that is given up stays in the list, to be used again.
    pub frame: Id,
    /// From a frame to the one below it, and to the one above it.
    pub caller: Id,
    pub callee: Id,
    /// From a frame to the state in which its routine goes on.
    pub resume: Id,
}

impl Control {
    pub fn new(stv: &mut Builder) -> Control {
        let [state, result] = ["state", "result"].map(|name| stv.token(name, Role::Machine));
        let frame = stv.token("frame", Role::CurrentFrame);
        let [caller, callee, resume] =
            ["caller", "callee", "resume"].map(|name| stv.pointer(name, Role::Machine));
        Control { state, result, frame, caller, callee, resume }
    }

    pub fn push_frame(self, stv: &mut Builder) {
        let Control { frame, caller, callee, .. } = self;
        let added = stv.helper(Helper::Added);
        stv.when(!defined(callee.of(frame)), |stv| {
            stv.incept(added);
            stv.extend(callee.of(frame), added);
            stv.extend(caller.of(added), frame);
            stv.contract(added);
        });
        stv.assign(frame, callee.of(frame));
    }

    pub fn pop_frame(self, stv: &mut Builder) {
        stv.assign(self.frame, self.caller.of(self.frame));
    }

    /// Has `write` write the statements after which `result` is the value of a call.
    pub fn return_task(self, stv: &mut Builder, write: impl FnOnce(&mut Builder)) {
        stv.begin_task(TaskKind::Return, &[], &self.result.into());
        write(stv);
        stv.end_task();
    }

    /// Ends the run with no result.
    pub fn halt_undefined(self, stv: &mut Builder) {
        stv.contract(self.result);
        stv.contract(self.state);
    }
}
