//! The ways in which a function can return, on which the facts about it are tested.

use super::explore::Explorer;
use super::knowledge::Knowledge;
use super::measuring::{Measuring, Yardstick};
use super::path::{Path, Value};
use crate::ranking::linear::Linear;
use prstv_expand::{Definitions, FunctionId};
use prstv_syntax::{Attempt, Work};
use rustc_hash::FxHashSet;

pub struct Return<'a> {
    pub path: Path<'a>,
    /// The arguments, and then the result.
    values: Vec<Value>,
}

impl<'a> Return<'a> {
    pub fn all_of(
        definitions: &'a Definitions,
        unfolded: &FxHashSet<FunctionId>,
        function: FunctionId,
        work: &Work,
    ) -> Attempt<Vec<Return<'a>>> {
        let mut path = Path::new(&definitions.algebra);
        let arguments = path.unknowns(&definitions[function].parameters)?;
        let mut explorer = Explorer::new(definitions, unfolded, &[], work);
        let mut returns = Vec::new();
        for (mut path, result) in explorer.returns(function, &arguments, &path)? {
            let values = [&arguments[..], &[result]].concat();
            path.focus_on(values.clone());
            // The only call here is the function's own, and a fact must not prove itself.
            if !definitions[function].has_equations() {
                path.calls.clear();
            }
            returns.push(Return { path, values });
        }
        Ok(returns)
    }

    /// What is known, and the sizes of the arguments and of the result.
    pub fn measure(
        &self,
        yardstick: Yardstick<'_>,
        work: &Work,
    ) -> Attempt<(Knowledge, Vec<Linear>)> {
        let mut measuring = Measuring::new(yardstick, &self.path, work);
        let sizes = measuring.sizes(&self.values)?;
        Ok((measuring.knowledge()?, sizes))
    }
}
