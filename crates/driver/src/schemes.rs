//! Why a function has its scheme, in the user's terms.

use crate::Project;
use itertools::Itertools;
use prstv_pr::{FunctionId, Scheme};
use prstv_syntax::{Sources, printable};

impl Project {
    /// The arguments that shrink, counted from 1 as the user writes them.
    pub fn shrinking(&self, id: FunctionId) -> Vec<usize> {
        let written = &self.definitions[id].written;
        let shrinking = self.analysis[id].shrinking.iter();
        shrinking.filter_map(|&at| Some(written.position(at)? + 1)).collect()
    }

    /// What falls in its own recursion, if that had to be found.
    pub fn reason(&self, id: FunctionId, sources: &Sources) -> Option<String> {
        Some(self.analysis.component(id).ranked.as_ref()?.reason(id, &self.definitions, sources))
    }

    /// Why its own recursion ends, and which callee has a harder scheme.
    pub fn remarks_on_scheme(&self, id: FunctionId, sources: &Sources) -> Vec<String> {
        let (placement, own) = (&self.analysis[id], self.analysis.component(id).scheme);
        let positions = self.shrinking(id).iter().join(" and ");
        let mut remarks = match placement.shrinking.len() {
            0 if own == Scheme::Other => vec!["refused".into()],
            0 => Vec::from_iter(self.reason(id, sources).as_deref().map(printable)),
            1 => vec![format!("argument {positions} shrinks")],
            _ => vec![format!("arguments {positions} shrink between them")],
        };
        if placement.scheme != own {
            let cause = printable(&self.definitions[placement.hardest].label);
            remarks.push(format!("{} itself, but needs {cause}", own.name()));
        }
        remarks
    }
}
