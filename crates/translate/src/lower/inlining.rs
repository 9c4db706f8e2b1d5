//! Picks the calls that are cheaper to write out than to make. Each such function is small with all
//! its own calls written out, so the program stays linear in the source.

use crate::ir::OperandId;
use prstv_expand::{Definitions, Expr, ExprKind, Function, FunctionId, Pattern, PatternKind};
use prstv_schemes::{Analysis, Scheme};
use rustc_hash::FxHashMap;

/// A numeral of at most this many bits is a closed term. A larger one is computed where it is
/// needed, so that the program stays linear in its digits.
pub const CLOSED_NUMERAL_BITS: u64 = 4;
/// A function is small if its weight, about the number of its tests and constructions, is at most
/// this.
const HEAVIEST: usize = 32;
/// A small function that ends by calling itself makes this many turns in one pass of the machine.
const TURNS_A_PASS: usize = 6;

/// A call that is written out on closed terms gives a closed term, which a run may never have to
/// build. That term is at most this much higher than the call's arguments.
pub const MOST_FOLDED_AT_A_CALL: u64 = (HEAVIEST * TURNS_A_PASS) as u64;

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
    /// The functions that are always written out. One that only names a closed term weighs nothing.
    weights: FxHashMap<FunctionId, usize>,
    /// The closed terms that such functions were found to name.
    pub constants: FxHashMap<FunctionId, OperandId>,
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
        if inline == Inline::Nothing {
            return inlining;
        }
        for id in analysis.needed_by(entry) {
            let function = &definitions[id];
            match (analysis.component(id).scheme(), inlining.weight(function, id)) {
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

    pub fn always_inlines(&self, function: FunctionId) -> bool {
        self.weights.contains_key(&function)
    }

    /// Whether to write out once more a function's call of itself.
    pub fn unrolls_once_more(&mut self, function: FunctionId) -> bool {
        match self.turns.get_mut(&function) {
            Some(turns @ 1..) => {
                *turns -= 1;
                true
            }
            _ => false,
        }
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
        } else if weight <= HEAVIEST {
            Some(weight.max(1))
        } else {
            None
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

#[cfg(test)]
mod tests {
    use super::Inline;
    use crate::testing::Example;

    #[test]
    fn a_small_function_is_written_out_and_a_recursive_one_is_called() {
        let example =
            Example::new("pred(z) = z\npred(s(n)) = n\nf(x, z) = x\nf(x, s(n)) = pred(f(x, n))");
        insta::assert_debug_snapshot!(example.unit_with(Inline::SmallFunctions), @"
        routine f(x, w) by recurrence on w
          if w is z
            begin f(x, z) = x
            value x
          else
            begin f(x, s(n)) = pred(f(x, n))
            t1 = call f(x, w.s1)
            t2 =
              if t1 is z
                begin pred(z) = z
                value z
              else
                begin pred(s(n)) = n
                value t1.s1
            value t2
        ");
    }
}
