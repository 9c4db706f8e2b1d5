//! Derives the strict definition of a function.

use crate::project::Project;
use prstv_derive::{Derived, strict_form, with_combinators};
use prstv_expand::FunctionId;
use prstv_syntax::Diagnostic;

/// What a derived file is written with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Means {
    Recurrence,
    Combinators,
}

impl Project {
    pub fn strict_form(&self, function: FunctionId, means: Means) -> Result<Derived, Diagnostic> {
        self.check_first_order(function)?;
        self.check_usable(function)?;
        let draft = strict_form(&self.definitions, &self.analysis, function)?;
        match means {
            Means::Recurrence => Ok(draft.derived()),
            Means::Combinators => with_combinators(&self.definitions, &draft),
        }
    }
}
