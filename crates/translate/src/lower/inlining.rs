//! Picks the functions that are cheaper to write out than to call. Each is small with all its own
//! calls written out, so the program stays linear in the source.

use super::Address;
use super::terms::CLOSED_NUMERAL_BITS;
use prstv_pr::{Analysis, Definitions, Expr, Function, FunctionId, Pattern, Scheme};
use rustc_hash::FxHashMap;

const HEAVIEST: usize = 32;

#[derive(Default)]
pub struct Inlining {
    /// A function that only names a closed term weighs nothing.
    weights: FxHashMap<FunctionId, usize>,
    /// The closed terms that such functions were found to name.
    pub constants: FxHashMap<FunctionId, Address>,
}

impl Inlining {
    pub fn of(definitions: &Definitions, analysis: &Analysis, entry: FunctionId) -> Inlining {
        let mut inlining = Inlining::default();
        for id in analysis.needed_by(entry) {
            if analysis.component(id).scheme == Scheme::Explicit
                && let Some(weight) = inlining.weight(&definitions[id])
            {
                inlining.weights.insert(id, weight);
            }
        }
        inlining
    }

    pub fn covers(&self, function: FunctionId) -> bool {
        self.weights.contains_key(&function)
    }

    fn weight(&self, function: &Function) -> Option<usize> {
        let (mut weight, mut is_closed) = (0, function.parameters.is_empty());
        for equation in function.reachable_equations() {
            let mut patterns: Vec<&Pattern> = equation.patterns.iter().collect();
            while let Some(pattern) = patterns.pop() {
                if let Pattern::Constructor(_, below) = pattern {
                    weight += below.len().min(1);
                    patterns.extend(below);
                }
            }
            weight += 1;
            is_closed &= equation.conditions.is_empty();
            for term in equation.terms().flat_map(Expr::subterms) {
                let own = match term {
                    Expr::Call(callee, ..) => *self.weights.get(callee)?,
                    Expr::Numeral(_, value) if value.bits() > CLOSED_NUMERAL_BITS => return None,
                    Expr::If(..) => 1,
                    _ => 0,
                };
                is_closed &= own == 0;
                weight += own + usize::from(matches!(term, Expr::Construct(_, a) if !a.is_empty()));
            }
        }
        if is_closed && weight > 0 {
            Some(0)
        } else {
            Some(weight.max(1)).filter(|&w| w <= HEAVIEST)
        }
    }
}
