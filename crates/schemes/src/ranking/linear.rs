//! Linear forms with integer weights. As a condition, a form says that it is not negative.

use prstv_syntax::{Attempt, GaveUp};

/// No computed number exceeds this, so negating one cannot overflow.
const LARGEST: i128 = 1 << 60;

/// The variables are natural numbers. Those past the end of `weights` have weight 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear {
    pub constant: i64,
    pub weights: Vec<i64>,
}

pub fn narrow(number: i128) -> Attempt<i64> {
    if number.abs() <= LARGEST { Ok(number as i64) } else { Err(GaveUp) }
}

impl Linear {
    pub fn new(weights: &[i64], constant: i64) -> Linear {
        Linear { constant, weights: weights.to_vec() }
    }

    pub fn number(constant: i64) -> Linear {
        Linear { constant, weights: Vec::new() }
    }

    pub fn variable(index: usize) -> Linear {
        let mut weights = vec![0; index + 1];
        weights[index] = 1;
        Linear { constant: 0, weights }
    }

    pub fn as_number(&self) -> Option<i64> {
        self.weights.iter().all(|&weight| weight == 0).then_some(self.constant)
    }

    /// Whether it holds whatever the variables are.
    pub fn is_always_true(&self) -> bool {
        self.constant >= 0 && self.weights.iter().all(|&weight| weight >= 0)
    }

    pub fn is_never_true(&self) -> bool {
        self.constant < 0 && self.weights.iter().all(|&weight| weight <= 0)
    }

    /// `self + factor · other`.
    pub fn plus(mut self, factor: i64, other: &Linear) -> Attempt<Linear> {
        let sum = |own: i64, added: i64| narrow(own as i128 + factor as i128 * added as i128);
        if self.weights.len() < other.weights.len() {
            self.weights.resize(other.weights.len(), 0);
        }
        for (own, &added) in self.weights.iter_mut().zip(&other.weights) {
            *own = sum(*own, added)?;
        }
        self.constant = sum(self.constant, other.constant)?;
        Ok(self)
    }

    /// The opposite condition. An integer that is negative is at most −1.
    pub fn negation(&self) -> Linear {
        let weights = self.weights.iter().map(|weight| -weight).collect();
        Linear { constant: -self.constant - 1, weights }
    }

    /// The form with `values` in place of its variables.
    pub fn at(&self, values: &[Linear]) -> Attempt<Linear> {
        let mut sum = Linear::number(self.constant);
        for (index, &weight) in self.weights.iter().enumerate().filter(|(_, w)| **w != 0) {
            sum = sum.plus(weight, values.get(index).ok_or(GaveUp)?)?;
        }
        Ok(sum)
    }
}

/// A point with rational coordinates, which are `numerators` divided by `denominator`.
#[derive(Clone, Debug)]
pub struct Point {
    pub numerators: Vec<i64>,
    pub denominator: i64,
}

impl Point {
    /// The value of `form` here, multiplied by the denominator.
    pub fn value(&self, form: &Linear) -> Attempt<i64> {
        let mut sum = narrow(form.constant as i128 * self.denominator as i128)?;
        for (&weight, &numerator) in form.weights.iter().zip(&self.numerators) {
            sum = narrow(sum as i128 + weight as i128 * numerator as i128)?;
        }
        Ok(sum)
    }

    /// The point whose coordinates are the values of `forms` here.
    pub fn image(&self, forms: &[Linear]) -> Attempt<Point> {
        let numerators = forms.iter().map(|form| self.value(form)).collect::<Attempt<_>>()?;
        Ok(Point { numerators, denominator: self.denominator })
    }
}
