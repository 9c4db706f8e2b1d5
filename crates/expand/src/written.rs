//! The way back from a function of the expansion to what the user wrote.

use prstv_algebra::SortId;
use prstv_check::tree::{DefinitionId, Slot, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub u32);

impl FunctionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One way in which a definition, or a function that is written within it, is used. Each gets a copy.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Usage {
    pub definition: DefinitionId,
    /// The number of a lambda, of a `Pr`, or of the bounded operator whose body is meant.
    pub node: Option<usize>,
    /// The sort for each of the definition's sort parameters.
    pub sorts: Vec<SortId>,
    /// The function for each of its captures and parameters that holds one.
    pub functions: Vec<Closure>,
}

/// A function as an argument. The values that it has captured are passed in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Closure {
    pub function: FunctionId,
    /// How many of its first parameters take those values.
    pub captured: usize,
}

/// What a function that is written within a clause takes from around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Capture {
    Variable(Variable),
    /// The result of the recursive call that has this number, which is made beforehand.
    Result(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Written {
    /// `None` for a function that has no text of its own.
    pub usage: Option<Usage>,
    pub stands_for: StandsFor,
    /// These come before its own parameters.
    pub(crate) captures: Vec<(Capture, Slot)>,
    /// The parameters that hold captured values, or else where the user writes each.
    pub(crate) positions: Vec<Option<usize>>,
    /// The sorts of its parameters and its result, if they mention a sort parameter or a function.
    pub general_sorts: Option<(Vec<String>, String)>,
    /// The sort parameters that nothing fixes, each with the sort that was taken for it.
    pub open_sorts: Vec<(String, SortId)>,
    /// If so, this copy calls stand-ins for those functions. It serves only to check the equations.
    pub takes_function: bool,
}

/// What a function is in the user's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StandsFor {
    #[default]
    NamedFunction,
    Operator,
    /// A bounded operator. Its parameters are what its body has captured, and then the bound.
    Loop(Closure),
    /// The body of a bounded operator. It has one equation, whose patterns are variables.
    LoopBody,
    /// Only in the analysis: a value within a bounded operator, which may differ at each call.
    OpenedLoop,
    /// A lambda, or a combinator within a term.
    Lambda,
    /// It tests a pattern of a `case` or a `let`, or takes a part out of one.
    Pattern,
}

impl Written {
    /// Whether a call of it is written otherwise than as its name and all of its arguments.
    pub fn has_call_form(&self) -> bool {
        self.stands_for != StandsFor::NamedFunction
            || self.usage.as_ref().is_some_and(|usage| !usage.functions.is_empty())
    }

    /// Where the user writes the argument at this position; `None` for a captured value.
    pub fn position(&self, argument: usize) -> Option<usize> {
        self.positions.get(argument).copied().unwrap_or(Some(argument))
    }
}
