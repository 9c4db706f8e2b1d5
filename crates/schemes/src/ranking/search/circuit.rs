//! Arithmetic on unknown natural numbers, as clauses for the SAT solver `batsat`.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use prstv_syntax::{Attempt, GaveUp, Work};
use rustc_hash::FxHashMap;

const WORK_FOR_A_GATE: usize = 300;

/// Its binary digits, the lowest first.
pub type Number = Vec<Lit>;

/// Stops the solver after so many conflicts, which is the same on every machine.
struct Meter {
    conflicts_left: u64,
}

impl Callbacks for Meter {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

pub struct Circuit {
    solver: Solver<Meter>,
    pub truth: Lit,
    conjunctions: FxHashMap<(Lit, Lit), Lit>,
    paid_for: u32,
}

impl Circuit {
    pub fn new() -> Circuit {
        let mut solver = Solver::new(SolverOpts::default(), Meter { conflicts_left: 0 });
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Circuit { solver, truth, conjunctions: FxHashMap::default(), paid_for: 0 }
    }

    /// Charges for the gates that were made since the last time.
    pub fn pay(&mut self, work: &Work) -> Attempt<()> {
        let new = self.solver.num_vars() - self.paid_for;
        self.paid_for += new;
        work.spend(50 + new as usize * WORK_FOR_A_GATE)
    }

    pub fn bit(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn unknown(&mut self, digits: usize) -> Number {
        (0..digits).map(|_| self.bit()).collect()
    }

    pub fn constant(&self, value: u32) -> Number {
        let digit = |at: u32| if value >> at & 1 == 1 { self.truth } else { !self.truth };
        (0..u32::BITS - value.leading_zeros()).map(digit).collect()
    }

    pub fn require_one_of(&mut self, bits: &[Lit]) {
        self.solver.add_clause_reuse(&mut bits.to_vec());
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        if a == self.truth || a == b {
            return b;
        } else if b == self.truth {
            return a;
        } else if a == !self.truth || b == !self.truth || a == !b {
            return !self.truth;
        }
        let key = (a.min(b), a.max(b));
        if let Some(&both) = self.conjunctions.get(&key) {
            return both;
        }
        let both = self.bit();
        self.require_one_of(&[!both, a]);
        self.require_one_of(&[!both, b]);
        self.require_one_of(&[both, !a, !b]);
        self.conjunctions.insert(key, both);
        both
    }

    fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    /// The digit and the carry of `a + b`.
    fn half_sum(&mut self, a: Lit, b: Lit) -> (Lit, Lit) {
        let (either, both) = (self.or(a, b), self.and(a, b));
        (self.and(either, !both), both)
    }

    fn digit(&self, number: &[Lit], at: usize) -> Lit {
        number.get(at).copied().unwrap_or(!self.truth)
    }

    pub fn sum(&mut self, a: &[Lit], b: &[Lit]) -> Number {
        let (mut digits, mut carry) = (Vec::new(), !self.truth);
        for at in 0..a.len().max(b.len()) {
            let (partial, first_carry) = self.half_sum(self.digit(a, at), self.digit(b, at));
            let (digit, second_carry) = self.half_sum(partial, carry);
            digits.push(digit);
            carry = self.or(first_carry, second_carry);
        }
        digits.extend((carry != !self.truth).then_some(carry));
        digits
    }

    /// Adds in pairs, so that the sum has few digits.
    pub fn total(&mut self, numbers: &[Number]) -> Number {
        match numbers {
            [] => Vec::new(),
            [only] => only.clone(),
            _ => {
                let (left, right) = numbers.split_at(numbers.len() / 2);
                let (left, right) = (self.total(left), self.total(right));
                self.sum(&left, &right)
            }
        }
    }

    pub fn product(&mut self, a: &[Lit], b: &[Lit]) -> Number {
        let mut product = Vec::new();
        for (shift, &factor) in b.iter().enumerate() {
            let mut row = vec![!self.truth; shift];
            row.extend(a.iter().map(|&digit| self.and(digit, factor)));
            product = self.sum(&product, &row);
        }
        product
    }

    /// Whether `a > b`; or, where they are equal, `on_tie`.
    pub fn exceeds(&mut self, a: &[Lit], b: &[Lit], on_tie: Lit) -> Lit {
        let mut so_far = on_tie;
        for at in 0..a.len().max(b.len()) {
            let (a, b) = (self.digit(a, at), self.digit(b, at));
            let (is_greater, is_no_less) = (self.and(a, !b), self.or(a, !b));
            let stays = self.and(is_no_less, so_far);
            so_far = self.or(is_greater, stays);
        }
        so_far
    }

    /// Whether the clauses can hold together with `assumed`.
    pub fn solve(&mut self, assumed: &[Lit], work: &Work) -> Attempt<bool> {
        self.pay(work)?;
        let gates = self.solver.num_vars() as usize;
        work.spend(30 * gates)?;
        let work_for_a_conflict = 2000 + 2 * gates;
        let allowed = work.left() / work_for_a_conflict as u64;
        self.solver.cb_mut().conflicts_left = allowed;
        let answer = self.solver.solve_limited(assumed);
        work.spend((allowed - self.solver.cb().conflicts_left) as usize * work_for_a_conflict)?;
        if answer == lbool::UNDEF { Err(GaveUp) } else { Ok(answer == lbool::TRUE) }
    }

    /// In the last solution.
    pub fn is_true(&self, bit: Lit) -> bool {
        self.solver.value_lit(bit) == lbool::TRUE
    }

    pub fn value(&self, number: &[Lit]) -> u32 {
        number.iter().rev().fold(0, |value, &digit| 2 * value + u32::from(self.is_true(digit)))
    }
}

#[cfg(test)]
mod tests {
    use super::{Circuit, GaveUp, Work};

    /// Asks for two factors of `product` that are both above 1.
    fn factors(product: u32, digits: usize, work: u64) -> Result<Option<u32>, GaveUp> {
        let mut circuit = Circuit::new();
        let (a, b) = (circuit.unknown(digits), circuit.unknown(digits));
        let (found, wanted, one) =
            (circuit.product(&a, &b), circuit.constant(product), circuit.constant(1));
        let truth = circuit.truth;
        let assumed = [
            circuit.exceeds(&found, &wanted, truth),
            circuit.exceeds(&wanted, &found, truth),
            circuit.exceeds(&a, &one, !truth),
            circuit.exceeds(&b, &a, truth),
        ];
        Ok(circuit.solve(&assumed, &Work::new(work))?.then(|| circuit.value(&a)))
    }

    #[test]
    fn it_factors_numbers_until_the_work_runs_out() {
        assert_eq!(factors(91, 6, 10_000_000), Ok(Some(7)));
        assert_eq!(factors(97, 6, 10_000_000), Ok(None));
        assert_eq!(factors(2_147_483_647, 20, 3_000_000), Err(GaveUp));
    }
}
