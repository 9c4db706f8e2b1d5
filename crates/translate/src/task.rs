//! What a stretch of generated code is there to do, in the terms of the proof, and where it keeps
//! the terms concerned. A lesson reads those terms off the running structure.

use prstv_expand::FunctionId;
use prstv_stv::{Id, Term};

/// A part of the definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    pub function: FunctionId,
    pub part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// No one equation: the code that chooses among them, or that runs before or after.
    Whole,
    /// By its position among the function's equations.
    Equation(usize),
    Measure,
}

/// A position among the tasks of a [`crate::SourceMap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TaskId(pub(crate) usize);

/// A term is `None` where pruning has dropped it, since the program never needs its value.
#[derive(Clone, Debug)]
pub struct Task {
    pub kind: TaskKind,
    /// These denote the arguments when the task begins.
    pub arguments: Vec<Option<Term>>,
    /// This denotes the value when the task ends.
    pub value: Option<Term>,
    /// The task whose code holds this one's.
    pub within: Option<TaskId>,
    /// The equation that asks for it. One that only makes a call has no statement of its own.
    pub caller: Option<Source>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TaskKind {
    /// Takes a term structure into the store. Its one argument is that structure's root.
    TakeIn,
    /// Copies a term of the store to nodes of its own, for a program that is called.
    HandOver,
    /// A whole call, whose code is written in its place.
    Call(FunctionId),
    /// One pass of a scan. The argument at `position` is the lemma's ν, and the value is `r(ν)`.
    Clause { function: FunctionId, position: usize },
    /// The first state of a call in the machine style. The call stays open after it.
    Enter(FunctionId),
    /// Ends the machine's calls that began in the frame that is the current one afterwards.
    Return,
}

impl Task {
    /// `renamed` gives `None` for an identifier that is dropped.
    pub(crate) fn rename(&mut self, renamed: &impl Fn(Id) -> Option<Id>) {
        for term in self.arguments.iter_mut().chain([&mut self.value]) {
            *term = term.as_ref().and_then(|term| renamed_term(term, renamed));
        }
    }
}

fn renamed_term(term: &Term, renamed: &impl Fn(Id) -> Option<Id>) -> Option<Term> {
    let arguments = term.arguments.iter().map(|argument| renamed_term(argument, renamed));
    Some(renamed(term.head)?.of_all(arguments.collect::<Option<Vec<Term>>>()?))
}
