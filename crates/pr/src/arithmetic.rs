//! The operators on numbers, computed on big integers.

use crate::Arithmetic;
use num_bigint::BigUint;

/// The largest number that an operator may give has this many bits, or about 1,260,000 digits.
pub const MOST_BITS: u64 = 1 << 22;

pub enum Outcome {
    Number(BigUint),
    Truth(bool),
    TooLarge,
}

pub fn compute(operator: Arithmetic, x: BigUint, y: BigUint) -> Outcome {
    let is_zero = y == BigUint::ZERO;
    let number = match operator {
        Arithmetic::Less => return Outcome::Truth(x < y),
        Arithmetic::AtMost => return Outcome::Truth(x <= y),
        Arithmetic::Add => x + y,
        Arithmetic::Subtract if x < y => BigUint::ZERO,
        Arithmetic::Subtract => x - y,
        Arithmetic::Multiply => x * y,
        Arithmetic::Divide if is_zero => BigUint::ZERO,
        Arithmetic::Divide => x / y,
        Arithmetic::Remainder if is_zero => x,
        Arithmetic::Remainder => x % y,
        Arithmetic::Power if is_zero => BigUint::from(1u8),
        Arithmetic::Power if x.bits() <= 1 => x,
        Arithmetic::Power => match u32::try_from(y) {
            Ok(exponent) if (x.bits() - 1) * u64::from(exponent) <= MOST_BITS => x.pow(exponent),
            _ => return Outcome::TooLarge,
        },
    };
    if number.bits() > MOST_BITS { Outcome::TooLarge } else { Outcome::Number(number) }
}
