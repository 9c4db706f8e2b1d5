//! The calls of a run, and which of them are open.

use prstv_expand::FunctionId;
use prstv_stv::Id;
use prstv_translate::{Part, Source, Task};

pub struct Call<'a> {
    pub function: FunctionId,
    pub task: &'a Task,
    /// The nodes of the arguments, and of the value once there is one.
    pub arguments: Vec<Option<usize>>,
    pub value: Option<usize>,
    /// The last one that it tried.
    pub equation: Option<usize>,
    pub caller: Option<usize>,
    pub first: usize,
    /// `None` while it is open.
    pub last: Option<usize>,
    /// In a machine, the frame that was current when it began.
    pub base: Option<usize>,
    pub saved: Vec<(usize, Id, usize)>,
    /// For a recurrence, the calls that are the passes of its scan.
    pub passes: Vec<usize>,
}

#[derive(Default)]
pub struct Calls<'a> {
    pub all: Vec<Call<'a>>,
    /// Outermost first.
    open: Vec<usize>,
}

impl<'a> Calls<'a> {
    pub fn innermost(&self) -> Option<usize> {
        self.open.last().copied()
    }

    pub fn begin(
        &mut self,
        (function, task): (FunctionId, &'a Task),
        arguments: Vec<Option<usize>>,
        first: usize,
        base: Option<usize>,
    ) -> usize {
        let (value, equation, last, saved, passes) = Default::default();
        let caller = self.innermost();
        self.all.push(Call {
            function,
            task,
            arguments,
            value,
            equation,
            caller,
            first,
            last,
            base,
            saved,
            passes,
        });
        self.open.push(self.all.len() - 1);
        self.all.len() - 1
    }

    /// Ends the innermost call.
    pub fn end(&mut self, last: usize, value: Option<usize>) -> Option<usize> {
        let call = self.open.pop()?;
        (self.all[call].last, self.all[call].value) = (Some(last), value);
        Some(call)
    }

    /// Ends the innermost call if it began in this `frame`.
    pub fn end_in_frame(
        &mut self,
        frame: Option<usize>,
        last: usize,
        value: Option<usize>,
    ) -> Option<usize> {
        self.innermost().filter(|&call| self.all[call].base == frame)?;
        self.end(last, value)
    }

    /// Notes that the innermost call has come to a statement of `source`.
    pub fn note_source(&mut self, source: Option<Source>) {
        if let (Some(call), Some(Source { function, part: Part::Equation(at) })) =
            (self.innermost(), source)
            && self.all[call].function == function
        {
            self.all[call].equation = Some(at);
        }
    }
}
