//! How a caller follows a long computation, and cancels it.

use crate::Diagnostic;
use std::ops::ControlFlow;

/// A callback that a computation tells its number of steps, about every [`Watch::INTERVAL`] of
/// them. It cancels the computation by answering `Break`. The default never does.
///
/// It is called on the computation's own thread, so it also serves where there is only one.
#[derive(Clone, Copy)]
pub struct Watch<'a> {
    on_progress: &'a dyn Fn(u64) -> ControlFlow<()>,
    on_warning: &'a dyn Fn(Diagnostic),
}

impl<'a> Watch<'a> {
    /// Rare enough to cost the fast interpreter nothing, and yet many times a second in the others.
    pub const INTERVAL: u64 = 1 << 16;

    pub fn new(on_progress: &'a dyn Fn(u64) -> ControlFlow<()>) -> Watch<'a> {
        Watch { on_progress, on_warning: &|_| () }
    }

    /// Also hears what cannot wait for the result, such as why that will take long.
    pub fn with_warnings(self, on_warning: &'a dyn Fn(Diagnostic)) -> Watch<'a> {
        Watch { on_warning, ..self }
    }

    pub fn warn(self, warning: Diagnostic) {
        (self.on_warning)(warning);
    }

    pub fn report(self, steps: u64) -> ControlFlow<()> {
        (self.on_progress)(steps)
    }
}

impl Default for Watch<'_> {
    fn default() -> Self {
        Watch::new(&|_| ControlFlow::Continue(()))
    }
}
