//! Places each function in a scheme of recursion, or refuses it. Whatever is accepted here is
//! primitive recursive. The machine style relies on that, to bound the length of a run in advance.

mod calls;
mod context;
mod endless;
mod lemma;
mod ranking;
mod refusal;
mod scheme;
mod shrink;
mod work;

pub use ranking::Ranked;
pub use scheme::Scheme;

use crate::{Body, Definitions, Expr, FunctionId};
use calls::Recursion;
use context::Sight;
use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use prstv_algebra::ConstructorId;
use prstv_syntax::Diagnostic;
use ranking::Ranker;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::ops::Index;

/// Functions that call each other; or one that is not recursive.
#[derive(Clone, Debug)]
pub struct Component {
    /// In a `fixed` one, each comes after those that it calls on the same subterm.
    pub functions: Vec<FunctionId>,
    /// Its own scheme, whatever it calls.
    pub scheme: Scheme,
    /// In a `plain` or `fixed` one, the argument places that the recursion descends through.
    pub descent: BTreeSet<(ConstructorId, usize)>,
    /// In a `ranked` or `lexicographic` one, what was found to fall.
    pub ranked: Option<Ranked>,
    pub refusal: Option<Diagnostic>,
}

impl Component {
    pub fn is_recursive(&self) -> bool {
        self.scheme > Scheme::Explicit
    }
}

#[derive(Clone, Debug)]
pub struct Placement {
    pub component: usize,
    /// The hardest scheme among the function and all that it calls.
    pub scheme: Scheme,
    /// The function that has that scheme as its own.
    pub hardest: FunctionId,
    /// The arguments that shrink, counted from 0.
    pub shrinking: Vec<usize>,
    /// A function that it needs and that cannot even be evaluated.
    pub unusable: Option<FunctionId>,
    pub callees: Vec<FunctionId>,
}

impl Placement {
    /// With its callees, but not yet in a component.
    fn of(definitions: &Definitions, id: FunctionId) -> Placement {
        let function = &definitions[id];
        let terms = function.reachable_equations().flat_map(|equation| equation.terms());
        let terms = terms.chain(function.measure.iter().map(|measure| &measure.bound));
        let callees: BTreeSet<FunctionId> = terms.flat_map(Expr::callees).collect();
        let unusable = matches!(function.body, Body::Unusable(_)).then_some(id);
        let (callees, shrinking) = (callees.into_iter().collect(), Vec::new());
        Placement {
            component: 0,
            scheme: Scheme::Extern,
            hardest: id,
            shrinking,
            unusable,
            callees,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Analysis {
    /// Each after those that it calls.
    pub components: Vec<Component>,
    placements: Vec<Placement>,
    pub warnings: Vec<Diagnostic>,
}

impl Analysis {
    pub fn of(definitions: &Definitions) -> Analysis {
        let mut analysis = Analysis {
            placements: definitions
                .function_ids()
                .map(|id| Placement::of(definitions, id))
                .collect(),
            ..Analysis::default()
        };
        let mut graph = DiGraph::<(), ()>::new();
        definitions.function_ids().for_each(|_| _ = graph.add_node(()));
        for id in definitions.function_ids() {
            graph.extend_with_edges(analysis[id].callees.iter().map(|callee| (id.0, callee.0)));
        }
        let functions_of = |nodes: Vec<NodeIndex>| {
            nodes.iter().map(|node| FunctionId(node.index() as u32)).sorted().collect()
        };
        let components: Vec<Vec<FunctionId>> =
            kosaraju_scc(&graph).into_iter().map(functions_of).collect();
        let mut ranker = Ranker::new(&components);
        for functions in &components {
            analysis.add_component(definitions, functions.clone(), &mut ranker);
        }
        analysis
    }

    /// The analysis of `definitions`, which are those that were analysed with further functions for
    /// terms. Nothing calls those, so the rest stays as it is.
    pub fn extended_to(&self, definitions: &Definitions) -> Analysis {
        let mut analysis = self.clone();
        for id in definitions.function_ids().skip(self.placements.len()) {
            analysis.placements.push(Placement::of(definitions, id));
            analysis.add_component(definitions, vec![id], &mut Ranker::new(&[]));
        }
        analysis
    }

    fn add_component<'a>(
        &mut self,
        definitions: &'a Definitions,
        functions: Vec<FunctionId>,
        ranker: &mut Ranker<'a>,
    ) {
        let first = functions[0];
        let mut component = Component {
            functions,
            scheme: Scheme::Explicit,
            descent: BTreeSet::new(),
            ranked: None,
            refusal: None,
        };
        if component.functions.len() > 1 || self[first].callees.contains(&first) {
            self.place_recursion(definitions, &mut component, ranker);
        } else if let Some(measure) = &definitions[first].measure {
            let idle = format!(
                "`{}` is not recursive, so its measure is not used",
                definitions[first].name
            );
            self.warnings
                .push(Diagnostic::warning(idle).at(measure.span).hint("remove the measure"));
        } else if let Body::Extern { .. } = definitions[first].body {
            component.scheme = Scheme::Extern;
        } else if let Body::Unusable(why) = &definitions[first].body {
            (component.scheme, component.refusal) = (Scheme::Other, Some(why.clone()));
        }
        let callees =
            || component.functions.iter().flat_map(|&id| &self[id].callees).map(|&id| &self[id]);
        let harder = callees()
            .max_by_key(|callee| callee.scheme)
            .filter(|callee| callee.scheme > component.scheme);
        let harder = harder.map(|callee| (callee.scheme, callee.hardest));
        let unusable = callees().find_map(|callee| callee.unusable);
        for &id in &component.functions {
            let placement = &mut self.placements[id.index()];
            (placement.scheme, placement.hardest) = harder.unwrap_or((component.scheme, id));
            placement.unusable = placement.unusable.or(unusable);
            placement.component = self.components.len();
        }
        self.components.push(component);
    }

    fn place_recursion<'a>(
        &mut self,
        definitions: &'a Definitions,
        component: &mut Component,
        ranker: &mut Ranker<'a>,
    ) {
        let recursion = Recursion::new(definitions, &component.functions, Sight::Shallow);
        if component.functions.iter().any(|&id| definitions[id].measure.is_some()) {
            component.refusal = refusal::of_measures(&recursion);
            component.scheme =
                if component.refusal.is_some() { Scheme::Other } else { Scheme::Measure };
            return;
        }
        // The searches are not exhaustive, so more candidate arguments can change or even lose their
        // answer. A recursion that fits without its `if`s and `let`s therefore keeps that placement.
        if self.place_by_shrinking(&recursion, component) {
            return;
        }
        let recursion = Recursion::new(definitions, &component.functions, Sight::Deep);
        if self.place_by_shrinking(&recursion, component) {
            return;
        }
        match ranker.rank(&recursion) {
            Ok(ranked) => (component.scheme, component.ranked) = (ranked.scheme, Some(ranked)),
            Err(obstacle) => {
                let mut refusal = refusal::of_calls(&recursion, obstacle);
                endless::add_hint(definitions, &component.functions, &mut refusal);
                (component.scheme, component.refusal) = (Scheme::Other, Some(refusal));
            }
        }
    }

    /// False if no arguments visibly shrink.
    fn place_by_shrinking(&mut self, recursion: &Recursion<'_>, component: &mut Component) -> bool {
        let shrinking = if let Some(recurrence) = lemma::find(recursion) {
            (component.scheme, component.descent) = (recurrence.scheme, recurrence.descent);
            component.functions = recurrence.order;
            recurrence.positions.into_iter().map(|position| vec![position]).collect()
        } else if let Some(choice) = shrink::find(recursion) {
            let is_single = choice.iter().all(|positions| positions.len() <= 1);
            component.scheme = if is_single { Scheme::Substitution } else { Scheme::Combined };
            choice
        } else {
            return false;
        };
        for (id, positions) in recursion.functions.iter().zip(shrinking) {
            self.placements[id.index()].shrinking = positions;
        }
        true
    }

    pub fn component(&self, id: FunctionId) -> &Component {
        &self.components[self[id].component]
    }

    /// Why `id` cannot be translated.
    pub fn refusal(&self, definitions: &Definitions, id: FunctionId) -> Option<Diagnostic> {
        let culprit = self[id].hardest;
        let refusal = self.component(culprit).refusal.clone()?;
        let (name, culprit_name) = (&definitions[id].label, &definitions[culprit].label);
        Some(if culprit == id {
            refusal
        } else {
            refusal.hint(format!("`{name}` is refused because it needs `{culprit_name}`"))
        })
    }

    /// `root` and all that it calls, each after those of other components that it calls.
    pub fn needed_by(&self, root: FunctionId) -> Vec<FunctionId> {
        let (mut found, mut pending) = (FxHashSet::default(), vec![root]);
        while let Some(id) = pending.pop() {
            if found.insert(id) {
                pending.extend(&self[id].callees);
            }
        }
        let mut needed: Vec<FunctionId> = found.into_iter().collect();
        needed.sort_by_key(|&id| (self[id].component, id));
        needed
    }
}

impl Index<FunctionId> for Analysis {
    type Output = Placement;
    fn index(&self, id: FunctionId) -> &Placement {
        &self.placements[id.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::{Analysis, Scheme};
    use crate::FunctionId;
    use crate::testing::checked;

    /// The first function's scheme, and the arguments that shrink.
    fn placed(equations: &str) -> (Scheme, Vec<usize>) {
        let (definitions, faults) = checked(equations);
        assert!(!faults.has_errors(), "{faults:?}");
        let placement = &Analysis::of(&definitions)[FunctionId(0)];
        (placement.scheme, placement.shrinking.clone())
    }

    #[test]
    fn each_scheme_is_recognised() {
        let cases: [(&str, Scheme, &[usize]); 7] = [
            ("f(x) = s(x)", Scheme::Explicit, &[]),
            ("f(y, z) = y\nf(y, s(n)) = s(f(y, n))", Scheme::Plain, &[1]),
            ("f(n+2) = s(f(n))\nf(_) = z", Scheme::Fixed, &[0]),
            ("f(z) = z\nf(s(n)) = g(n)\ng(n) = s(f(n))", Scheme::Fixed, &[0]),
            ("f(z, y) = y\nf(s(n), y) = f(n, s(y))", Scheme::Substitution, &[0]),
            ("f(z, y) = y\nf(s(n), y) = f(y, n)", Scheme::Combined, &[0, 1]),
            ("measure f(x) = x\nf(x) = f(s(x))", Scheme::Measure, &[]),
        ];
        for (equations, scheme, shrinking) in cases {
            assert_eq!(placed(equations), (scheme, shrinking.to_vec()), "{equations}");
        }
    }

    #[test]
    fn ackermanns_function_is_refused_and_so_is_its_caller() {
        let ackermann = "a(z, n) = s(n)\na(s(m), z) = a(m, 1)\na(s(m), s(n)) = a(m, a(s(m), n))";
        assert_eq!(placed(ackermann).0, Scheme::Other);
        assert_eq!(placed(&format!("f(x) = a(x, x)\n{ackermann}")).0, Scheme::Other);
    }
}
