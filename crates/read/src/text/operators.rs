//! What each operator's token means, and how tightly it binds.

use crate::ast::{BoundedOperator, Operator};
use crate::syntax::Kind;

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Or,
    And,
    Comparison,
    List,
    Sum,
    Product,
    Power,
}

impl Level {
    pub fn of_infix(kind: Kind) -> Option<Level> {
        use Kind::*;
        Some(match kind {
            Or => Level::Or,
            And => Level::And,
            Equal | Unequal | Less | AtMost | Greater | AtLeast => Level::Comparison,
            Cons | Append => Level::List,
            Plus | Minus => Level::Sum,
            Times | Slash | Percent => Level::Product,
            Caret => Level::Power,
            _ => return None,
        })
    }

    /// The loosest operator that a right operand can hold. It is this level itself for the
    /// operators that group to the right.
    pub fn of_right_operand(self) -> Level {
        match self {
            Level::Or => Level::Or,
            Level::And => Level::And,
            Level::Comparison | Level::List => Level::List,
            Level::Sum => Level::Product,
            Level::Product | Level::Power => Level::Power,
        }
    }
}

pub fn infix_operator(kind: Kind) -> Option<Operator> {
    Some(match kind {
        Kind::Or => Operator::Or,
        Kind::And => Operator::And,
        Kind::Less => Operator::Less,
        Kind::AtMost => Operator::AtMost,
        Kind::Greater => Operator::Greater,
        Kind::AtLeast => Operator::AtLeast,
        Kind::Cons => Operator::Cons,
        Kind::Append => Operator::Append,
        Kind::Plus => Operator::Add,
        Kind::Minus => Operator::Subtract,
        Kind::Times => Operator::Multiply,
        Kind::Slash => Operator::Divide,
        Kind::Percent => Operator::Remainder,
        Kind::Caret => Operator::Power,
        _ => return None,
    })
}

pub fn bounded_operator(spelling: &str) -> Option<BoundedOperator> {
    // Each Greek letter has a twin among the signs, which some keyboards give instead.
    Some(match spelling {
        "sum" | "Σ" | "∑" => BoundedOperator::Sum,
        "prod" | "Π" | "∏" => BoundedOperator::Product,
        "all" | "∀" => BoundedOperator::All,
        "exists" | "∃" => BoundedOperator::Exists,
        "least" | "μ" | "\u{b5}" => BoundedOperator::Least,
        _ => return None,
    })
}
