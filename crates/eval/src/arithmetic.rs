//! The operators on numbers, computed on integers.

use crate::outcome::Stop;
use num_bigint::BigUint;
use prstv_algebra::{Term, Terms};
use prstv_read::ast::Operator;
use std::cmp::Ordering;

/// The largest number that an operator may give has this many bits, or about 1,260,000 digits.
pub const MOST_BITS: u64 = 1 << 22;

pub fn number(terms: &Terms, term: Term) -> BigUint {
    terms.value(term).expect("inference has made it a number")
}

/// The number, or the largest `u64` if it is larger.
pub fn saturated(terms: &Terms, term: Term) -> u64 {
    match term {
        Term::Small(value) => value.into(),
        _ => number(terms, term).try_into().unwrap_or(u64::MAX),
    }
}

/// A number's length, in units of 4,096 bits.
pub fn words(terms: &Terms, term: Term) -> u64 {
    if let Term::Big(at) = term { terms.big_numerals()[at as usize].bits() / 4096 } else { 0 }
}

pub fn numeral(terms: &mut Terms, value: u64) -> Term {
    u32::try_from(value).map_or_else(|_| terms.numeral(value.into()), Term::Small)
}

pub fn compare(terms: &Terms, x: Term, y: Term) -> Ordering {
    match (x, y) {
        (Term::Small(x), Term::Small(y)) => x.cmp(&y),
        _ => number(terms, x).cmp(&number(terms, y)),
    }
}

/// The result of an operator that gives a number.
pub fn compute(terms: &mut Terms, operator: Operator, x: Term, y: Term) -> Result<Term, Stop> {
    if let (Term::Small(x), Term::Small(y)) = (x, y)
        && let Some(result) = on_words(operator, x.into(), y.into())
    {
        return Ok(numeral(terms, result));
    }
    let result = on_integers(operator, number(terms, x), number(terms, y))?;
    Ok(terms.numeral(result))
}

/// Spares most operations an allocation. Both operands are below 2³².
fn on_words(operator: Operator, x: u64, y: u64) -> Option<u64> {
    Some(match operator {
        Operator::Add => x + y,
        Operator::Subtract => x.saturating_sub(y),
        Operator::Multiply => x * y,
        Operator::Divide => x.checked_div(y)?,
        Operator::Remainder => x.checked_rem(y)?,
        _ => return None,
    })
}

pub fn on_integers(operator: Operator, x: BigUint, y: BigUint) -> Result<BigUint, Stop> {
    let is_zero = y == BigUint::ZERO;
    let result = match operator {
        Operator::Add => x + y,
        Operator::Subtract if x < y => BigUint::ZERO,
        Operator::Subtract => x - y,
        Operator::Multiply => x * y,
        Operator::Divide if is_zero => BigUint::ZERO,
        Operator::Divide => x / y,
        Operator::Remainder if is_zero => x,
        Operator::Remainder => x % y,
        Operator::Power if is_zero => BigUint::from(1u8),
        Operator::Power if x.bits() <= 1 => x,
        Operator::Power => match u32::try_from(y) {
            Ok(exponent) if (x.bits() - 1) * u64::from(exponent) <= MOST_BITS => x.pow(exponent),
            _ => return Err(Stop::Digits),
        },
        _ => unreachable!("it gives a number"),
    };
    if result.bits() > MOST_BITS { Err(Stop::Digits) } else { Ok(result) }
}

/// How many equations the textbook's recurrence for an operator applies to these numbers.
pub fn unary_steps(operator: Operator, x: u64, y: u64) -> u64 {
    let (x, y) = (x as f64, y as f64);
    let steps = match operator {
        Operator::Subtract => 2.0 * y + 1.0,
        Operator::Multiply => y * (x + 2.0) + 1.0,
        Operator::Divide => x + 2.0,
        Operator::Remainder => x + 1.0,
        // Each power below the last is multiplied by x.
        Operator::Power if x == 1.0 => 5.0 * y + 1.0,
        Operator::Power => y * (2.0 * x + 2.0) + x * (x.powf(y) - 1.0) / (x - 1.0) + 1.0,
        Operator::Less | Operator::AtLeast if x < y => y - x,
        Operator::AtMost | Operator::Greater if x <= y => y - x + 1.0,
        _ => y + 1.0,
    };
    steps.round() as u64
}
