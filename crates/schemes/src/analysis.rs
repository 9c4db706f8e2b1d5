//! The scheme of each function: that of its own recursion, and the hardest among all that it needs.

use crate::calls::{callees_of, components_of};
use crate::evidence::{Component, Evidence, Loops};
use crate::loops;
use crate::placing::Placer;
use crate::ranking::Ranker;
use crate::scheme::Scheme;
use prstv_expand::{Body, Definitions, FunctionId};
use prstv_syntax::{Diagnostic, Sources};
use rustc_hash::FxHashSet;
use std::ops::Index;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Placement {
    pub component: usize,
    /// The hardest scheme among the function and all that it calls.
    pub scheme: Scheme,
    /// The function that has that scheme as its own.
    pub hardest: FunctionId,
    /// A function that it needs and that has no expansion.
    pub unusable: Option<FunctionId>,
    pub callees: Vec<FunctionId>,
}

impl Placement {
    /// With its callees, but not yet in a component.
    fn of(definitions: &Definitions, id: FunctionId) -> Placement {
        let function = &definitions[id];
        let unusable = matches!(function.body, Body::Unusable(_)).then_some(id);
        Placement {
            component: 0,
            scheme: Scheme::Extern,
            hardest: id,
            unusable,
            callees: callees_of(function),
        }
    }
}

#[derive(Clone, Default)]
pub struct Analysis {
    /// Each after those that it calls.
    pub components: Vec<Component>,
    placements: Vec<Placement>,
    pub warnings: Vec<Diagnostic>,
    /// What the evidence with [`Loops::Opened`] speaks of.
    opened: Option<Arc<Definitions>>,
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
        let components = components_of(definitions);
        let opened = loops::opened(definitions, &components).map(Arc::new);
        let its_components = opened.as_deref().map(components_of).unwrap_or_default();
        let mut placer = Placer {
            ranker: Ranker::new(definitions, &components),
            opened: opened.as_deref().map(|opened| Ranker::new(opened, &its_components)),
        };
        for functions in &components {
            let is_recursive =
                functions.len() > 1 || analysis[functions[0]].callees.contains(&functions[0]);
            let (evidence, loops) = match is_recursive {
                true => placer.place(functions),
                false => {
                    (analysis.without_recursion(definitions, functions[0]), Loops::AsFunctions)
                }
            };
            analysis.add(Component { functions: functions.clone(), evidence, loops });
        }
        analysis.opened = opened.clone();
        analysis
    }

    /// The analysis of `definitions`, which are those that were analysed with further functions for
    /// terms. Nothing calls those, so the rest stays as it is.
    pub fn extended_to(&self, definitions: &Definitions) -> Analysis {
        let mut analysis = self.clone();
        for id in definitions.function_ids().skip(self.placements.len()) {
            analysis.placements.push(Placement::of(definitions, id));
            let evidence = analysis.without_recursion(definitions, id);
            analysis.add(Component { functions: vec![id], evidence, loops: Loops::AsFunctions });
        }
        analysis
    }

    fn without_recursion(&mut self, definitions: &Definitions, id: FunctionId) -> Evidence {
        let function = &definitions[id];
        if let Some(measure) = &function.measure {
            let idle = format!("`{}` is not recursive, so its measure is not used", function.name);
            self.warnings
                .push(Diagnostic::warning(idle).at(measure.span).hint("remove the measure"));
        }
        match &function.body {
            Body::Equations(_) => Evidence::Explicit,
            Body::Extern { .. } => Evidence::Extern,
            Body::Unusable(why) => Evidence::Refused(why.clone()),
        }
    }

    fn add(&mut self, component: Component) {
        let own = component.scheme();
        let callees =
            || component.functions.iter().flat_map(|&id| &self[id].callees).map(|&id| &self[id]);
        let harder =
            callees().max_by_key(|callee| callee.scheme).filter(|callee| callee.scheme > own);
        let harder = harder.map(|callee| (callee.scheme, callee.hardest));
        let unusable = callees().find_map(|callee| callee.unusable);
        for &id in &component.functions {
            let placement = &mut self.placements[id.index()];
            (placement.scheme, placement.hardest) = harder.unwrap_or((own, id));
            placement.unusable = placement.unusable.or(unusable);
            placement.component = self.components.len();
        }
        self.components.push(component);
    }

    /// The arguments that shrink in the function's own recursion, counted from 0.
    pub fn shrinking(&self, id: FunctionId) -> &[usize] {
        self.component(id).shrinking(id)
    }

    /// What falls in the function's own recursion, if that had to be found.
    pub fn reason(
        &self,
        id: FunctionId,
        definitions: &Definitions,
        sources: &Sources,
    ) -> Option<String> {
        let Component { evidence: Evidence::Ranked(ranked), loops, .. } = self.component(id) else {
            return None;
        };
        let opened = self.opened.as_deref().filter(|_| *loops == Loops::Opened);
        Some(ranked.reason(id, opened.unwrap_or(definitions), sources))
    }

    pub fn component(&self, id: FunctionId) -> &Component {
        &self.components[self[id].component]
    }

    /// Why `id` cannot be translated.
    pub fn refusal(&self, definitions: &Definitions, id: FunctionId) -> Option<Diagnostic> {
        let culprit = self[id].hardest;
        let refusal = self.component(culprit).refusal()?.clone();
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
    use prstv_expand::FunctionId;
    use prstv_expand::testing::checked;

    /// The first function's scheme, and the arguments that shrink.
    fn placed(equations: &str) -> (Scheme, Vec<usize>) {
        let (definitions, faults) = checked(equations);
        assert!(!faults.has_errors(), "{faults:?}");
        let (analysis, f) = (Analysis::of(&definitions), FunctionId(0));
        (analysis[f].scheme, analysis.shrinking(f).to_vec())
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
