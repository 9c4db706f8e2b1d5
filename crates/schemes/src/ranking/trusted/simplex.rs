//! Whether linear conditions can hold together, by the dual simplex method in exact arithmetic.
//! Solver crates work in floating point, which cannot prove that there is no solution.

use crate::ranking::linear::{Linear, Point, narrow};
use num_integer::Integer;
use prstv_syntax::{Attempt, GaveUp, Work};

pub enum Solution {
    /// The solution with the least sum of coordinates, none of them negative.
    Least(Point),
    /// The positions of some conditions that contradict each other.
    Contradiction(Vec<usize>),
}

/// `scale · basic = constant + Σ weight · column`, where `scale` is positive and the constant is
/// the last of `cells`. The variables come first in the numbering, then the conditions' values.
struct Row {
    basic: usize,
    scale: i64,
    cells: Vec<i64>,
}

pub fn solve(conditions: &[&Linear], work: &Work) -> Attempt<Solution> {
    let width = conditions.iter().map(|condition| condition.weights.len()).max().unwrap_or(0);
    work.spend((conditions.len() + 2) * (width + 20))?;
    let row = |(at, condition): (usize, &&Linear)| {
        let mut cells = Vec::with_capacity(width + 1);
        cells.extend(&condition.weights);
        cells.resize(width, 0);
        cells.push(condition.constant);
        Row { basic: width + at, scale: 1, cells }
    };
    let mut rows: Vec<Row> = conditions.iter().enumerate().map(row).collect();
    let mut columns: Vec<usize> = (0..width).collect();
    let mut cost = Row { basic: 0, scale: 1, cells: vec![1; width + 1] };
    // Ties go to the lowest number, which is Bland's rule against cycling.
    while let Some(at) =
        (0..rows.len()).filter(|&at| rows[at].cells[width] < 0).min_by_key(|&at| rows[at].basic)
    {
        let mut leaving = rows.swap_remove(at);
        let ratio = |a: usize, b: usize| cost.cells[a] as i128 * leaving.cells[b] as i128;
        let entering = (0..width)
            .filter(|&column| leaving.cells[column] > 0)
            .min_by(|&a, &b| ratio(a, b).cmp(&ratio(b, a)).then(columns[a].cmp(&columns[b])));
        let Some(column) = entering else { return contradiction(conditions, &leaving, &columns) };
        leaving.solve_for(column, &mut columns[column]);
        work.spend(rows.len())?;
        for row in rows.iter_mut().chain([&mut cost]).filter(|row| row.cells[column] != 0) {
            work.spend(2 * width + 4)?;
            row.substitute(column, &leaving)?;
        }
        rows.push(leaving);
    }
    rows.retain(|row| row.basic < width);
    let mut point = Point { numerators: vec![0; width], denominator: 1 };
    for row in &rows {
        let denominator = row.scale / row.scale.gcd(&row.cells[width]);
        point.denominator = narrow((point.denominator as i128).lcm(&denominator.into()))?;
    }
    for row in &rows {
        point.numerators[row.basic] =
            narrow(row.cells[width] as i128 * point.denominator as i128 / row.scale as i128)?;
    }
    Ok(Solution::Least(point))
}

/// A row that cannot be mended gives factors with which the conditions add up to a false one
/// (Farkas's lemma). The sum is computed afresh here, so the pivoting need not be trusted.
fn contradiction(conditions: &[&Linear], row: &Row, columns: &[usize]) -> Attempt<Solution> {
    let factors = columns.iter().zip(&row.cells).map(|(&variable, &cell)| (variable, -cell));
    let (mut sum, mut used) = (Linear::default(), Vec::new());
    for (variable, factor) in factors.chain([(row.basic, row.scale)]) {
        if let Some(at) = variable.checked_sub(columns.len())
            && factor > 0
        {
            sum = sum.plus(factor, conditions[at])?;
            used.push(at);
        }
    }
    if sum.is_never_true() { Ok(Solution::Contradiction(used)) } else { Err(GaveUp) }
}

impl Row {
    /// Exchanges the basic variable with `variable`, which is in `column`.
    fn solve_for(&mut self, column: usize, variable: &mut usize) {
        let scale = self.cells[column];
        self.cells.iter_mut().for_each(|cell| *cell = -*cell);
        self.cells[column] = std::mem::replace(&mut self.scale, scale);
        std::mem::swap(&mut self.basic, variable);
    }

    fn substitute(&mut self, column: usize, solved: &Row) -> Attempt<()> {
        let (factor, scale) =
            (std::mem::take(&mut self.cells[column]) as i128, solved.scale as i128);
        for (cell, &other) in self.cells.iter_mut().zip(&solved.cells) {
            *cell = narrow(*cell as i128 * scale + factor * other as i128)?;
        }
        self.scale = narrow(self.scale as i128 * scale)?;
        if self.scale > 1 {
            let divisor = self.cells.iter().fold(self.scale, |divisor, cell| divisor.gcd(cell));
            self.cells.iter_mut().chain([&mut self.scale]).for_each(|cell| *cell /= divisor);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{Linear, Solution, Work, solve};
    use itertools::Itertools;

    #[test]
    fn the_least_solution_is_exact() {
        let conditions = [Linear::new(&[2, 1], -2), Linear::new(&[1, 3], -2)];
        let solution = solve(&conditions.iter().collect_vec(), &Work::new(1000));
        let Ok(Solution::Least(point)) = solution else { panic!("there is a solution") };
        assert_eq!((point.numerators, point.denominator), (vec![4, 2], 5));
    }

    #[test]
    fn random_systems_are_solved_or_have_no_small_solution() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut contradictions = 0;
        for _ in 0..2000 {
            let mut number = || random.i64(-3..=3);
            let conditions = (0..5)
                .map(|_| Linear::new(&[number(), number(), number()], number()))
                .collect_vec();
            match solve(&conditions.iter().collect_vec(), &Work::new(100_000)).unwrap() {
                Solution::Least(point) => {
                    assert!(conditions.iter().all(|each| point.value(each).unwrap() >= 0));
                }
                Solution::Contradiction(used) => {
                    contradictions += 1;
                    for values in
                        (0..3).map(|_| (0..5).map(Linear::number)).multi_cartesian_product()
                    {
                        assert!(
                            used.iter().any(|&at| conditions[at].at(&values).unwrap().constant < 0)
                        );
                    }
                }
            }
        }
        assert!((500..1500).contains(&contradictions), "{contradictions}");
    }
}
