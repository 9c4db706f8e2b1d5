//! Each operator on numbers, against num-bigint. `run` follows the operator's equations, and `eval`
//! takes a shortcut, so together these hold the shortcut to the equations.

use super::{Command, answer, open};
use crate::choices::Choices;
use crate::property::check;
use itertools::Itertools;
use num_bigint::BigUint;
use std::fmt::{self, Display};

const OPERATORS: [&str; 12] = ["+", "-", "*", "/", "%", "^", "==", "!=", "<", "<=", ">", ">="];

struct Operation(BigUint, &'static str, BigUint);

impl Operation {
    fn term(&self) -> String {
        format!("{} {} {}", self.0, self.1, self.2)
    }

    fn value(&self) -> String {
        let Operation(x, operator, y) = self;
        match *operator {
            "+" => (x + y).to_string(),
            "-" => (x - x.min(y)).to_string(),
            "*" => (x * y).to_string(),
            "/" if *y == BigUint::ZERO => "0".into(),
            "/" => (x / y).to_string(),
            "%" if *y == BigUint::ZERO => x.to_string(),
            "%" => (x % y).to_string(),
            "^" => x.pow(y.try_into().unwrap()).to_string(),
            "==" => (x == y).to_string(),
            "!=" => (x != y).to_string(),
            "<" => (x < y).to_string(),
            "<=" => (x <= y).to_string(),
            ">" => (x > y).to_string(),
            ">=" => (x >= y).to_string(),
            _ => unreachable!("`{operator}` is no operator"),
        }
    }
}

impl Display for Operation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "--- case.pr\n$ eval case.pr '{}'", self.term())
    }
}

#[test]
fn each_operator_is_right_on_all_small_numbers() {
    let sorts = ["", "data N = succ(N) | zero\ndata Truth = true | false\n"];
    prstv_syntax::with_deep_stack(|| {
        for (sorts, operator) in sorts.into_iter().cartesian_product(OPERATORS) {
            let numbers = 0..if operator == "^" { 5u32 } else { 8 };
            let pairs = numbers.clone().cartesian_product(numbers);
            let all = pairs.map(|(x, y)| Operation(x.into(), operator, y.into())).collect_vec();
            // One list of them all needs only one translation.
            let workspace =
                open(&format!("{sorts}table = [{}]", all.iter().map(Operation::term).join(", ")));
            let expected = format!("[{}]", all.iter().map(Operation::value).join(", "));
            for command in [Command::Eval, Command::Run] {
                let found = answer(&workspace, command, "table");
                assert_eq!(found.as_ref(), Some(&expected), "{command:?} {operator} {sorts}");
            }
        }
    })
    .unwrap();
}

/// Often next to a power of two at which a machine word ends.
fn random_number(mut choices: Choices) -> BigUint {
    if choices.one_in(2) {
        let digits = choices.parts(0..=20).into_iter().map(|mut part| part.below(256) as u8);
        return BigUint::from_bytes_le(&digits.collect_vec());
    }
    let power = BigUint::from(1u8) << choices.one_of([0, 16, 30, 31, 32, 63, 64, 128]);
    power + choices.below(3) - 1u8
}

fn random_operation(mut choices: Choices) -> Operation {
    let (operator, left) = (choices.one_of(OPERATORS), random_number(choices.part()));
    let right = match operator {
        "^" => choices.below(40).into(),
        _ if choices.one_in(5) => &left + choices.below(2),
        _ => random_number(choices.part()),
    };
    Operation(left, operator, right)
}

#[test]
fn each_operator_is_right_on_large_numbers() {
    check(1000, random_operation, |operation, _| {
        assert_eq!(answer(&open(""), Command::Eval, &operation.term()), Some(operation.value()));
    });
}
