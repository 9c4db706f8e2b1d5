//! Picks the calls that are cheaper to write out than to make. Each such function is small with all
//! its own calls written out, so the program stays linear in the source.

use super::Address;
use super::terms::CLOSED_NUMERAL_BITS;
use prstv_pr::{
    Analysis, Definitions, Expr, ExprKind, Function, FunctionId, Pattern, PatternKind, Scheme,
};
use rustc_hash::FxHashMap;

const HEAVIEST: usize = 32;
/// How many turns of a short loop share one pass of the machine.
const TURNS_A_PASS: usize = 6;

/// Which calls are replaced by their code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inline {
    Nothing,
    SmallFunctions,
    /// Those, and the tail call by which a small function repeats itself.
    ShortLoops,
}

#[derive(Default)]
pub struct Inlining {
    /// A function that only names a closed term weighs nothing.
    weights: FxHashMap<FunctionId, usize>,
    /// The closed terms that such functions were found to name.
    pub constants: FxHashMap<FunctionId, Address>,
    /// For each short loop, how many more times its own call is to be written out.
    turns: FxHashMap<FunctionId, usize>,
}

impl Inlining {
    pub fn of(
        definitions: &Definitions,
        analysis: &Analysis,
        entry: FunctionId,
        inline: Inline,
    ) -> Inlining {
        let mut inlining = Inlining::default();
        for id in analysis.needed_by(entry).into_iter().filter(|_| inline != Inline::Nothing) {
            let function = &definitions[id];
            match (analysis.component(id).scheme, inlining.weight(function, id)) {
                (_, None) | (Scheme::Extern | Scheme::Measure, _) => {}
                (Scheme::Explicit, Some(weight)) => _ = inlining.weights.insert(id, weight),
                _ if inline == Inline::ShortLoops && is_loop(function, id) => {
                    inlining.turns.insert(id, TURNS_A_PASS - 1);
                }
                _ => {}
            }
        }
        inlining
    }

    pub fn covers(&self, function: FunctionId) -> bool {
        self.weights.contains_key(&function)
    }

    /// Whether to write out once more a function's call of itself.
    pub fn takes_turn(&mut self, function: FunctionId) -> bool {
        let turns = self.turns.get_mut(&function).filter(|turns| **turns > 0);
        turns.map(|turns| *turns -= 1).is_some()
    }

    /// `None` if the function is heavy, or calls another that is not written out.
    fn weight(&self, function: &Function, id: FunctionId) -> Option<usize> {
        let (mut weight, mut is_closed) = (0, function.parameters.is_empty());
        for equation in function.reachable_equations() {
            let mut patterns: Vec<&Pattern> = equation.patterns.iter().collect();
            while let Some(pattern) = patterns.pop() {
                if let PatternKind::Constructor(_, below) = &pattern.kind {
                    weight += below.len().min(1);
                    patterns.extend(below);
                }
            }
            weight += 1;
            is_closed &= equation.conditions.is_empty();
            for term in equation.terms().flat_map(Expr::subterms) {
                let own = match &term.kind {
                    ExprKind::Call(callee, ..) if *callee != id => *self.weights.get(callee)?,
                    ExprKind::Numeral(_, value) if value.bits() > CLOSED_NUMERAL_BITS => {
                        return None;
                    }
                    ExprKind::If(..) | ExprKind::Call(..) => 1,
                    _ => 0,
                };
                is_closed &= own == 0;
                weight += own
                    + usize::from(matches!(&term.kind, ExprKind::Construct(_, a) if !a.is_empty()));
            }
        }
        if is_closed && weight > 0 {
            Some(0)
        } else {
            Some(weight.max(1)).filter(|&w| w <= HEAVIEST)
        }
    }
}

/// Whether a function calls itself once, as the whole right side of an equation.
fn is_loop(function: &Function, id: FunctionId) -> bool {
    let terms = function.reachable_equations().flat_map(|equation| equation.terms());
    terms.flat_map(Expr::callees).filter(|&callee| callee == id).count() == 1
        && function
            .reachable_equations()
            .any(|e| matches!(e.body.kind, ExprKind::Call(own, ..) if own == id))
}
