//! Chains the passes, for the functions of a tree and then for its terms.

use crate::definitions::Definitions;
use crate::expanded::Expanded;
use crate::hoisting::hoisted_calls;
use crate::instances::Expander;
use crate::misspelling::report_incomplete;
use crate::query;
use crate::shadows::mark_shadowed_numerals;
use prstv_check::tree::{DefinitionId, Role};
use prstv_check::{NameIndex, SortTable, Tree};
use prstv_read::Modules;
use prstv_syntax::Diagnostics;
use std::sync::Arc;

/// The expanded functions, to which terms can be added.
#[derive(Clone)]
pub struct Expansion(Expanded);

impl Expansion {
    /// Also reports the missing and the unreachable cases, which only the sorts of a use can show.
    pub fn of(
        modules: &Modules,
        tree: &Tree,
        names: &NameIndex,
        diagnostics: &mut Diagnostics,
    ) -> Expansion {
        let read =
            |(name, sort): &(String, _)| Some((name.clone(), tree.read_sort(sort, diagnostics)?));
        let chosen: Vec<_> = modules.chosen_sorts.iter().filter_map(read).collect();
        let (sorts, hoisted) = (SortTable::new(&tree.scope.sorts), Arc::new(hoisted_calls(tree)));
        let mut expansion = Expanded { sorts, hoisted, ..Expanded::default() };
        let count = tree.definitions.iter().take_while(|each| each.role == Role::Function).count();
        Expander { tree, diagnostics, expansion: &mut expansion }
            .expand_functions(count, &chosen, names);
        report_incomplete(tree, std::mem::take(&mut expansion.incomplete), diagnostics);
        Expansion(expansion)
    }

    /// Adds the queries among the tree's definitions from `first` on, unless there are errors. The
    /// tree is the one that was expanded, or that with one more term.
    pub fn with_queries(
        self,
        tree: Arc<Tree>,
        first: DefinitionId,
        diagnostics: &mut Diagnostics,
    ) -> Definitions {
        let (Expansion(mut expansion), mut queries) = (self, Vec::new());
        for id in tree.queries(first) {
            if !diagnostics.has_errors() {
                match (Expander { tree: &tree, diagnostics, expansion: &mut expansion })
                    .expand_query(id)
                {
                    Ok(function) => queries.push(function),
                    Err(fault) => diagnostics.push(fault),
                }
            }
        }
        let Expanded { mut sorts, functions, .. } = expansion;
        if !diagnostics.has_errors()
            && let Some(fault) = tree.impossible_sort(&sorts)
        {
            diagnostics.push(fault);
        }
        mark_shadowed_numerals(&mut sorts.algebra, &functions, tree.scope.modules[0].format);
        let (algebra, sorts) = (sorts.algebra.clone(), Arc::new(sorts));
        let mut definitions =
            Definitions { tree, sorts, algebra, functions, ..Definitions::default() };
        for function in queries {
            if let Err(refusal) = query::add(&mut definitions, function) {
                diagnostics.push(refusal);
            }
        }
        definitions
    }
}
