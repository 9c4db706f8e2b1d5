//! Why a function has its scheme, in the user's terms.

use crate::project::Project;
use itertools::Itertools;
use prstv_check::tree::{Combinator, Counts, Node, NodeKind};
use prstv_expand::FunctionId;
use prstv_schemes::Scheme;
use prstv_syntax::{Sources, printable};

impl Project {
    /// The copy of the function that shows its own recursion. One that passes on another function
    /// than it was given goes on in a second copy.
    fn recursive_copy(&self, id: FunctionId) -> FunctionId {
        let function = &self.definitions[id];
        if !function.written.takes_function && function.written.general_sorts.is_none() {
            return id;
        }
        let is_copy = |&other: &FunctionId| {
            let usage = self.definitions[other].written.usage.as_ref();
            usage.is_some_and(|usage| usage.definition == id.index() && usage.node.is_none())
        };
        let copies = self.analysis.needed_by(id).into_iter().filter(is_copy);
        copies
            .max_by_key(|&copy| (self.analysis.component(copy).scheme(), copy == id))
            .unwrap_or(id)
    }

    /// The scheme of the function's own recursion, whatever it calls.
    pub fn own_scheme(&self, id: FunctionId) -> Scheme {
        self.analysis.component(self.recursive_copy(id)).scheme()
    }

    /// The arguments that shrink, counted from 1 as the user writes them.
    pub fn shrinking(&self, id: FunctionId) -> Vec<usize> {
        let copy = self.recursive_copy(id);
        let shrinking = self.analysis.shrinking(copy).iter();
        shrinking.filter_map(|&at| Some(self.definitions[copy].written.position(at)? + 1)).collect()
    }

    /// What falls in its own recursion, if that had to be found.
    pub fn reason(&self, id: FunctionId, sources: &Sources) -> Option<String> {
        self.analysis.reason(self.recursive_copy(id), &self.definitions, sources)
    }

    /// Why its own recursion ends, and which callee has a harder scheme.
    pub fn remarks_on_scheme(&self, id: FunctionId, sources: &Sources) -> Vec<String> {
        let (placement, own) = (&self.analysis[id], self.own_scheme(id));
        let mut remarks = match &self.shrinking(id)[..] {
            [] if own == Scheme::Other => vec!["refused".into()],
            [] => Vec::from_iter(self.reason(id, sources).as_deref().map(printable)),
            [only] => vec![format!("argument {only} shrinks")],
            several => {
                vec![format!("arguments {} shrink between them", several.iter().join(" and "))]
            }
        };
        let counted = |node: &Node| match node.kind {
            NodeKind::Combinator(Combinator::Recurrence { counts: Counts::First, .. }) => {
                Some("`Rec` counts its first argument")
            }
            NodeKind::Combinator(Combinator::Recurrence { counts: Counts::Last, .. }) => {
                Some("`Pr` counts its last argument")
            }
            _ => None,
        };
        remarks.extend(
            self.definitions.tree.definitions[id.index()]
                .nodes()
                .filter_map(counted)
                .unique()
                .map(String::from),
        );
        if placement.scheme != own {
            let cause = printable(&self.definitions[placement.hardest].label);
            remarks.push(format!("{} itself, but needs {cause}", own.name()));
        }
        remarks
    }
}
