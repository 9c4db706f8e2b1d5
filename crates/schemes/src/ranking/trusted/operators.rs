//! What is known of the operators on numbers. Linear facts about `*`, `/`, `%` and `^` cannot be
//! proved from their equations by linear reasoning, so they are stated here and tested.

use crate::ranking::linear::Linear;
use crate::ranking::witness::Fact;
use prstv_expand::Arithmetic;

/// The weights of the operands x and y and of the result r, and then the constant.
type Form = [i64; 4];

const X_IS_ZERO: Form = [-1, 0, 0, 0];
const Y_IS_ZERO: Form = [0, -1, 0, 0];
const R_IS_ZERO: Form = [0, 0, -1, 0];
const X_IS_POSITIVE: Form = [1, 0, 0, -1];
const Y_IS_POSITIVE: Form = [0, 1, 0, -1];
const X_BELOW_Y: Form = [-1, 1, 0, -1];
const Y_AT_MOST_X: Form = [1, -1, 0, 0];
const R_AT_MOST_X: Form = [1, 0, -1, 0];

fn fact(given: &[Form], then: &[Form]) -> Fact {
    let forms =
        |forms: &[Form]| forms.iter().map(|form| Linear::new(&form[..3], form[3])).collect();
    Fact { given: forms(given), then: forms(then) }
}

/// The two conditions which say that `form` is 0.
fn zero(form: Form) -> [Form; 2] {
    [form, form.map(|number| -number)]
}

/// Facts over x, y and r. An operand is given if it is a known number. For a comparison, r is the
/// size of the result, and `truth` holds the sizes of true and of false.
pub fn facts(operator: Arithmetic, operands: [Option<i64>; 2], truth: [i64; 2]) -> Vec<Fact> {
    let comparison = |holds: Form, fails: Form| {
        let result = |size: i64| zero([0, 0, 1, -size]);
        vec![fact(&[holds], &result(truth[0])), fact(&[fails], &result(truth[1]))]
    };
    match (operator, operands) {
        (Arithmetic::Less, _) => comparison(X_BELOW_Y, Y_AT_MOST_X),
        (Arithmetic::AtMost, _) => comparison([-1, 1, 0, 0], [1, -1, 0, -1]),
        (Arithmetic::Add, _) => vec![fact(&[], &zero([1, 1, -1, 0]))],
        (Arithmetic::Subtract, _) => {
            vec![fact(&[Y_AT_MOST_X], &zero([1, -1, -1, 0])), fact(&[X_BELOW_Y], &[R_IS_ZERO])]
        }
        (Arithmetic::Multiply, [Some(x), _]) => vec![fact(&[], &zero([0, x, -1, 0]))],
        (Arithmetic::Multiply, [_, Some(y)]) => vec![fact(&[], &zero([y, 0, -1, 0]))],
        (Arithmetic::Multiply, _) => vec![
            fact(&[X_IS_ZERO], &[R_IS_ZERO]),
            fact(&[Y_IS_ZERO], &[R_IS_ZERO]),
            // r ≥ x + y − 1
            fact(&[X_IS_POSITIVE, Y_IS_POSITIVE], &[[-1, -1, 1, 1]]),
            // r ≥ 2x + y − 2 if y ≥ 2, and the same with the operands exchanged
            fact(&[X_IS_POSITIVE, [0, 1, 0, -2]], &[[-2, -1, 1, 2]]),
            fact(&[Y_IS_POSITIVE, [1, 0, 0, -2]], &[[-1, -2, 1, 2]]),
        ],
        // y·r ≤ x < y·r + y
        (Arithmetic::Divide, [_, Some(y @ 1..)]) => {
            vec![fact(&[], &[[1, 0, -y, 0], [-1, 0, y, y - 1]])]
        }
        (Arithmetic::Divide, _) => vec![
            fact(&[], &[R_AT_MOST_X]),
            fact(&[Y_IS_ZERO], &[R_IS_ZERO]),
            fact(&[X_BELOW_Y], &[R_IS_ZERO]),
            // 2r ≤ x if y ≥ 2
            fact(&[[0, 1, 0, -2]], &[[1, 0, -2, 0]]),
        ],
        (Arithmetic::Remainder, _) => vec![
            fact(&[Y_IS_ZERO], &zero(R_AT_MOST_X)),
            fact(&[X_BELOW_Y], &zero(R_AT_MOST_X)),
            // r < y and r ≤ x − y
            fact(&[Y_IS_POSITIVE, Y_AT_MOST_X], &[[0, 1, -1, -1], [1, -1, -1, 0]]),
        ],
        (Arithmetic::Power, _) => vec![
            fact(&[X_IS_POSITIVE], &[[0, 0, 1, -1]]),
            fact(&[Y_IS_POSITIVE], &[[-1, 0, 1, 0]]),
            // r > y if x ≥ 2, and r ≥ 2x if also y ≥ 2
            fact(&[[1, 0, 0, -2]], &[[0, -1, 1, -1]]),
            fact(&[[1, 0, 0, -2], [0, 1, 0, -2]], &[[-2, 0, 1, 0]]),
        ],
    }
}

#[cfg(test)]
mod tests {
    use super::{Linear, facts};
    use itertools::iproduct;
    use prstv_expand::Arithmetic::*;

    #[test]
    fn every_fact_holds_of_the_integers() {
        let operators = [Add, Subtract, Multiply, Divide, Remainder, Power, Less, AtMost];
        for (operator, x, y) in iproduct!(operators, 0..15i64, 0..15i64) {
            let result = match operator {
                Add => x + y,
                Subtract => (x - y).max(0),
                Multiply => x * y,
                Divide => x.checked_div(y).unwrap_or(0),
                Remainder => x.checked_rem(y).unwrap_or(x),
                Power => x.pow(y as u32),
                Less if x < y => 7,
                AtMost if x <= y => 7,
                Less | AtMost => 3,
            };
            let values = [x, y, result].map(Linear::number);
            let holds = |form: &Linear| form.at(&values).unwrap().constant >= 0;
            for operands in iproduct!([None, Some(x)], [None, Some(y)]) {
                for fact in facts(operator, operands.into(), [7, 3]) {
                    let is_true = !fact.given.iter().all(holds) || fact.then.iter().all(holds);
                    assert!(is_true, "{operator:?} of {x} and {y}: {fact:?}");
                }
            }
        }
    }
}
