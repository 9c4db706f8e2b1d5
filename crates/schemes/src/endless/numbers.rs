//! Arithmetic on numbers that may hold an unknown.

use prstv_expand::Arithmetic;

/// The place of an unknown, or of a term, among the values of a search.
pub type Id = usize;

/// What has to be known before a run can go on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    /// The outermost constructor of this unknown.
    Head(Id),
    /// How two numbers with different unknowns compare.
    Order(Number, Number),
}

/// `least`, plus the unknown if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub unknown: Option<Id>,
    pub least: u32,
}

impl Number {
    pub fn exactly(value: u32) -> Number {
        Number { unknown: None, least: value }
    }

    pub fn unknown(id: Id) -> Number {
        Number { unknown: Some(id), least: 0 }
    }

    pub fn plus(self, amount: u32) -> Option<Number> {
        Some(Number { least: self.least.checked_add(amount)?, ..self })
    }

    /// `None` unless the number is sure to be at least `amount`.
    pub fn minus(self, amount: u32) -> Option<Number> {
        Some(Number { least: self.least.checked_sub(amount)?, ..self })
    }

    /// Whether its unknown adds at most what that of `other` adds.
    fn varies_within(self, other: Number) -> bool {
        self.unknown.is_none() || self.unknown == other.unknown
    }

    fn is_surely_less(self, other: Number) -> bool {
        self.varies_within(other) && self.least < other.least
    }

    fn is_surely_at_most(self, other: Number) -> bool {
        self.varies_within(other) && self.least <= other.least
    }

    pub fn is_less(self, other: Number) -> Result<bool, Question> {
        if self.is_surely_less(other) {
            Ok(true)
        } else if other.is_surely_at_most(self) {
            Ok(false)
        } else {
            Err(self.question(other))
        }
    }

    pub fn equals(self, other: Number) -> Result<bool, Question> {
        if self == other {
            Ok(true)
        } else if self.is_surely_less(other) || other.is_surely_less(self) {
            Ok(false)
        } else {
            Err(self.question(other))
        }
    }

    fn question(self, other: Number) -> Question {
        match (self.unknown, other.unknown) {
            (Some(unknown), None) | (None, Some(unknown)) => Question::Head(unknown),
            _ => Question::Order(self, other),
        }
    }
}

/// The result of an operator that gives a number, if that is small and a [`Number`] can state it.
pub fn apply(operator: Arithmetic, x: Number, y: Number) -> Option<Number> {
    match operator {
        Arithmetic::Add if y.unknown.is_none() => x.plus(y.least),
        Arithmetic::Add if x.unknown.is_none() => y.plus(x.least),
        Arithmetic::Subtract if x.is_surely_at_most(y) => Some(Number::exactly(0)),
        Arithmetic::Subtract if y.unknown.is_none() => x.minus(y.least),
        Arithmetic::Subtract if x.unknown == y.unknown => Some(Number::exactly(x.least - y.least)),
        _ if x.unknown.is_some() || y.unknown.is_some() => None,
        Arithmetic::Multiply => x.least.checked_mul(y.least).map(Number::exactly),
        Arithmetic::Divide => Some(Number::exactly(x.least.checked_div(y.least).unwrap_or(0))),
        Arithmetic::Remainder => {
            Some(Number::exactly(x.least.checked_rem(y.least).unwrap_or(x.least)))
        }
        Arithmetic::Power => x.least.checked_pow(y.least).map(Number::exactly),
        _ => None,
    }
}
