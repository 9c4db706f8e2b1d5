//! A *floor* is a lower bound on a quantity: a polynomial of degree two, with natural coefficients.
//! So it never falls when an unknown rises, and it is still a lower bound if a monomial is dropped.

use std::collections::BTreeMap;

pub type Unknown = usize;
/// Stands for the number 1, so that every monomial has two factors.
pub const ONE: Unknown = 0;

/// A product of two unknowns, the lower-numbered first. As an exception, `[x, x]` means x(x − 1)/2
/// and not x². That lets 1 + 2 + … + x be written with natural coefficients.
pub type Monomial = [Unknown; 2];

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Floor {
    /// No coefficient is zero.
    coefficients: BTreeMap<Monomial, u64>,
    /// Whether the quantity equals the bound.
    pub is_exact: bool,
}

impl Floor {
    pub fn exactly(value: u64) -> Floor {
        Floor { is_exact: true, ..Floor::default() }.plus([ONE, ONE], value)
    }

    pub fn unknown(unknown: Unknown) -> Floor {
        Floor::exactly(0).plus([ONE, unknown], 1)
    }

    pub fn at_least(self) -> Floor {
        Floor { is_exact: false, ..self }
    }

    /// The constant term, which is a lower bound whatever the unknowns are.
    pub fn constant(&self) -> u64 {
        self.coefficient([ONE, ONE])
    }

    pub fn is_constant(&self) -> bool {
        self.coefficients.keys().all(|&monomial| monomial == [ONE, ONE])
    }

    pub fn monomials(&self) -> usize {
        self.coefficients.len()
    }

    pub fn coefficient(&self, monomial: Monomial) -> u64 {
        self.coefficients.get(&monomial).copied().unwrap_or(0)
    }

    pub fn plus(mut self, monomial: Monomial, times: u64) -> Floor {
        if times > 0 {
            let coefficient = self.coefficients.entry(monomial).or_default();
            *coefficient = coefficient.saturating_add(times);
            self.is_exact &= *coefficient < u64::MAX;
        }
        self
    }

    /// A floor for the quantity minus 1; `None` if the quantity may be zero.
    pub fn less_one(&self) -> Option<Floor> {
        let mut less = self.clone();
        let constant = less.coefficients.remove(&[ONE, ONE])?;
        Some(less.plus([ONE, ONE], constant - 1))
    }

    /// A floor for a quantity that is bounded by `self` or by `other`, but it is unknown by which.
    pub fn either(&self, other: &Floor) -> Floor {
        let start = Floor { is_exact: self.is_exact && self == other, ..Floor::default() };
        self.coefficients.iter().fold(start, |floor, (&monomial, &times)| {
            floor.plus(monomial, times.min(other.coefficient(monomial)))
        })
    }

    /// Whether it is at least `other`, by a comparison of their coefficients.
    pub fn covers(&self, other: &Floor) -> bool {
        other.coefficients.iter().all(|(&monomial, &times)| self.coefficient(monomial) >= times)
    }

    /// Puts `values[u]` for each unknown `u`.
    pub fn substitute(&self, values: &[Floor]) -> Floor {
        let mut sum = Floor { is_exact: self.is_exact, ..Floor::default() };
        for (&[left, right], &times) in &self.coefficients {
            let part = match left {
                ONE => &values[right],
                _ if left == right => &values[left].pairs(),
                _ => &values[left].times(&values[right]),
            };
            sum.is_exact &= part.is_exact;
            for (&monomial, &inner) in &part.coefficients {
                sum = sum.plus(monomial, times.saturating_mul(inner));
            }
        }
        sum
    }

    fn times(&self, other: &Floor) -> Floor {
        let mut product = Floor { is_exact: self.is_exact && other.is_exact, ..Floor::default() };
        for (&[a, b], &first) in &self.coefficients {
            for (&[c, d], &second) in &other.coefficients {
                let times = first.saturating_mul(second);
                product = match ([a, b], [c, d]) {
                    ([ONE, ONE], monomial) | (monomial, [ONE, ONE]) => {
                        product.plus(monomial, times)
                    }
                    ([ONE, x], [ONE, y]) if x == y => {
                        product.plus([x, x], times.saturating_mul(2)).plus([ONE, x], times)
                    }
                    ([ONE, x], [ONE, y]) => product.plus([x.min(y), x.max(y)], times),
                    _ => product.at_least(),
                };
            }
        }
        product
    }

    /// A floor for x(x − 1)/2, where `self` is a floor for x.
    fn pairs(&self) -> Floor {
        let square = self.times(self);
        let start = Floor { is_exact: square.is_exact, ..Floor::default() };
        square.coefficients.iter().fold(start, |half, (&monomial, &times)| {
            half.plus(monomial, times.saturating_sub(self.coefficient(monomial)) / 2)
        })
    }
}
