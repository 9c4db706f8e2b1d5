//! The machine's registers, and its stack of frames.

use super::chain::{Chain, Garbage};
use crate::builder::Builder;
use crate::constructions::completeness::Coder;
use crate::outline::{Command, Register, Step};
use crate::task::TaskKind;
use prstv_stv::Id;

#[derive(Clone, Copy)]
pub struct Control {
    /// The state whose code runs in the next pass. It is undefined once the run is over.
    pub state: Id,
    /// The value that was just returned.
    pub result: Id,
    /// The newest frame in use. A frame that is given up stays in the chain, to be used again.
    pub frame: Id,
    pub frames: Chain,
    /// From a frame to the state in which its routine goes on.
    pub resume: Id,
}

impl Control {
    pub fn new(stv: &mut Builder, garbage: Garbage) -> Control {
        use Register::{Callee, Caller, Frame, Result, Resume, State};
        let [state, result, frame, down, up, resume] =
            [State, Result, Frame, Caller, Callee, Resume].map(|register| stv.helper(register));
        Control { state, result, frame, frames: Chain { up, down, garbage }, resume }
    }

    pub fn obey(self, coder: &mut Coder<'_>, command: Command) {
        let Control { state, frame, frames, resume, .. } = self;
        coder.note(|| Step::Command(command));
        let Coder { stv, store, .. } = coder;
        match command {
            Command::Push => frames.climb(stv, store, frame),
            Command::Pop => stv.assign(frame, frames.down.of(frame)),
            Command::Await(later) => stv.assign(resume.of(frame), later),
            Command::Goto(next) => stv.assign(state, next),
            Command::Return => stv.assign(state, resume.of(frame)),
            Command::Halt => stv.contract(state),
        }
    }

    /// Writes the commands after which `result` is the value of a call.
    pub fn return_by(self, coder: &mut Coder<'_>, commands: &[Command]) {
        coder.stv.begin_task(TaskKind::Return, &[], &self.result.into());
        commands.iter().for_each(|&command| self.obey(coder, command));
        coder.stv.end_task();
    }

    /// Ends the run with no result.
    pub fn halt_undefined(self, coder: &mut Coder<'_>) {
        coder.clear(&self.result.into());
        self.obey(coder, Command::Halt);
    }
}
