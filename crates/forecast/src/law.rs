//! A function's *law* is a lower bound on the size of its result, in terms of the sizes of its
//! arguments, such as x·y for `mul(x, y)`.
//!
//! Laws are found by trial. A trial law is assumed for the recursive calls, and is accepted if each
//! equation's right side is then at least as large as the law claims for its left side. That is a
//! proof by induction on the calls.

use crate::floor::{Floor, Monomial, ONE};
use crate::size::{SHORTEST_ITEM, Size, argument, is_list, length_of_argument, spine};
use itertools::Itertools;
use prstv_algebra::SortId;
use prstv_expand::{Body, Definitions, Equation, Expr, ExprKind, FunctionId, PatternKind};
use prstv_schemes::{Analysis, Scheme};
use rustc_hash::FxHashMap;

/// How many terms all trials together may look at.
const EFFORT: u64 = 100_000;
/// Patterns nest only so deep. With coefficients up to this, the size that a trial law claims for a
/// left side therefore fits in 64 bits.
const GREATEST_COEFFICIENT: u64 = 1 << 24;

pub struct Laws<'a> {
    definitions: &'a Definitions,
    analysis: &'a Analysis,
    found: FxHashMap<FunctionId, Option<Size>>,
    effort: u64,
}

/// A law has two floors: for the length of the result, and for that of its shortest item.
#[derive(Clone, Copy)]
enum Part {
    Length,
    Item,
}

impl Part {
    fn of(self, law: &mut Size) -> Option<&mut Floor> {
        match self {
            Part::Length => Some(&mut law.length),
            Part::Item => law.item.as_mut(),
        }
    }
}

impl<'a> Laws<'a> {
    pub fn new(definitions: &'a Definitions, analysis: &'a Analysis) -> Laws<'a> {
        // Each unit may open a level of recursion, so a small stack allows fewer.
        let effort = EFFORT.min(prstv_syntax::max_nesting() as u64);
        Laws { definitions, analysis, found: FxHashMap::default(), effort }
    }

    /// The law of a function. There is none if a call may be undefined, since the computation would
    /// then end before it makes the result. There is also none once the effort is spent, which
    /// keeps a long chain of functions from overflowing the stack.
    pub fn of(&mut self, id: FunctionId) -> Option<&Size> {
        if !self.found.contains_key(&id) {
            self.effort = self.effort.checked_sub(1)?;
            let members = &self.analysis.component(id).functions;
            let is_total = members.iter().all(|&member| self.is_total(member));
            for &member in members {
                let (algebra, sort) = (&self.definitions.algebra, self.definitions[member].result);
                let weakest = Size::of_length(algebra, sort, Floor::default());
                self.found.insert(member, if is_total { Some(weakest) } else { None });
            }
            if members.len() == 1
                && self.effort > 0
                && let Some(weakest) = self.found[&id].clone()
            {
                let law = self.strengthen(id, weakest);
                self.found.insert(id, Some(law));
            }
        }
        self.found[&id].as_ref()
    }

    /// Whether the function always has a value, assuming that those in its own recursion do.
    fn is_total(&mut self, id: FunctionId) -> bool {
        let (function, analysis) = (&self.definitions[id], self.analysis);
        let is_own = |callee: FunctionId| analysis[callee].component == analysis[id].component;
        function.is_complete
            && matches!(function.body, Body::Equations(_))
            && analysis[id].scheme < Scheme::Measure
            && analysis[id].callees.iter().all(|&id| is_own(id) || self.of(id).is_some())
    }

    /// Raises one coefficient at a time, until none can be raised.
    fn strengthen(&mut self, id: FunctionId, mut law: Size) -> Size {
        // Exactness is part of the induction hypothesis: it is assumed here, and checked at the
        // end.
        law.length.is_exact = true;
        let (monomials, mut before) = (self.monomials(id), None);
        while before.replace(law.clone()).as_ref() != Some(&law) {
            for (part, &monomial) in
                [Part::Length, Part::Item].into_iter().cartesian_product(&monomials)
            {
                let mut step = 1;
                while step > 0 {
                    match self.raised(id, &law, (part, monomial), step) {
                        Some(stronger) => (law, step) = (stronger, step * 2),
                        None => step /= 4,
                    }
                }
            }
        }
        law.length.is_exact = self.all_equations(id, &law, |claimed, found| {
            found.length.is_exact && found.length == claimed.length
        });
        law
    }

    fn monomials(&self, id: FunctionId) -> Vec<Monomial> {
        let (algebra, sorts) = (&self.definitions.algebra, &self.definitions[id].parameters);
        let has_spine = |&sort: &SortId| {
            algebra[sort].constructors.iter().any(|&head| spine(algebra, head).is_some())
        };
        let item = sorts.iter().any(|&sort| is_list(algebra, sort)).then_some(SHORTEST_ITEM);
        let lengths = sorts.iter().positions(has_spine).map_while(argument);
        let unknowns = [ONE].into_iter().chain(item).chain(lengths);
        unknowns.combinations_with_replacement(2).map(|pair| [pair[0], pair[1]]).collect()
    }

    /// The law with one coefficient higher by `step`, if that still holds.
    fn raised(
        &mut self,
        id: FunctionId,
        law: &Size,
        (part, monomial): (Part, Monomial),
        step: u64,
    ) -> Option<Size> {
        if self.effort == 0 {
            return None;
        }
        let mut trial = law.clone();
        let floor = part.of(&mut trial)?;
        *floor = std::mem::take(floor).plus(monomial, step);
        let holds = |claimed: &Size, found: &Size| {
            let items = found.item.as_ref().zip(claimed.item.as_ref());
            found.length.covers(&claimed.length) && items.is_none_or(|(a, b)| a.covers(b))
        };
        let is_in_range = floor.coefficient(monomial) <= GREATEST_COEFFICIENT;
        if is_in_range && self.all_equations(id, &trial, holds) { Some(trial) } else { None }
    }

    /// Whether `test` holds in every equation, of the size that the law claims for the left side
    /// and the size that follows for the right side.
    fn all_equations(
        &mut self,
        id: FunctionId,
        law: &Size,
        test: fn(&Size, &Size) -> bool,
    ) -> bool {
        let function = &self.definitions[id];
        self.found.insert(id, Some(law.clone()));
        function.reachable_equations().all(|equation| {
            let (lengths, mut variables) = self.left_side(&function.parameters, equation);
            let claimed = law.at_lengths(Floor::unknown(SHORTEST_ITEM), lengths.into_iter());
            self.size_of(&equation.body, &mut variables).is_some_and(|found| test(&claimed, &found))
        })
    }

    /// The exact length of each argument, and the size of each variable. Here an argument's unknown
    /// stands for the rest of its spine, below the pattern: in `s(s(n))`, for the length of `n`.
    fn left_side(&mut self, sorts: &[SortId], equation: &Equation) -> (Vec<Floor>, Vec<Size>) {
        let algebra = &self.definitions.algebra;
        // Nothing is known of a variable that is not on the spine. It may even be a list of empty
        // items.
        let anything = Size { length: Floor::default(), item: Some(Floor::default()) };
        self.effort = self.effort.saturating_sub(equation.variables.len() as u64);
        let mut variables = vec![anything; equation.variables.len()];
        let item = Floor::unknown(SHORTEST_ITEM).at_least();
        let mut lengths = Vec::new();
        for (position, (mut pattern, &sort)) in equation.patterns.iter().zip(sorts).enumerate() {
            let (mut rest, mut passed) = (length_of_argument(position), 0);
            while let PatternKind::Constructor(head, parts) = &pattern.kind {
                let Some(place) = spine(algebra, *head) else {
                    rest = Floor::exactly(0);
                    break;
                };
                if let (true, &PatternKind::Variable(first)) =
                    (is_list(algebra, sort), &parts[0].kind)
                {
                    variables[first] =
                        Size::of_length(algebra, algebra[*head].fields[0], item.clone());
                }
                (pattern, passed) = (&parts[place], passed + 1);
            }
            if let PatternKind::Variable(variable) = pattern.kind {
                let item = is_list(algebra, sort).then(|| item.clone());
                variables[variable] = Size { length: rest.clone(), item };
            }
            self.effort = self.effort.saturating_sub(passed + 1);
            lengths.push(rest.plus([ONE, ONE], passed));
        }
        (lengths, variables)
    }

    /// `None` once the effort is spent.
    fn size_of(&mut self, term: &Expr, variables: &mut [Size]) -> Option<Size> {
        self.effort = self.effort.checked_sub(1)?;
        let mut sizes = |terms: &[Expr]| -> Option<Vec<Size>> {
            terms.iter().map(|term| self.size_of(term, variables)).collect()
        };
        Some(match &term.kind {
            ExprKind::Variable(variable) => variables[*variable].clone(),
            ExprKind::Numeral(_, value) => Size::of_number(value.try_into().unwrap_or(u64::MAX)),
            ExprKind::Construct(head, arguments) => {
                let arguments = sizes(arguments)?;
                Size::construct(&self.definitions.algebra, *head, &arguments)
            }
            ExprKind::Call(callee, arguments) => {
                let arguments = sizes(arguments)?;
                let law = self.of(*callee)?.clone();
                self.effort = self.effort.checked_sub(law.cost_at(&arguments))?;
                law.at(&arguments)
            }
            ExprKind::Let(variable, value, body) => {
                variables[*variable] = self.size_of(value, variables)?;
                self.size_of(body, variables)?
            }
            ExprKind::If(_, then, otherwise) => {
                self.size_of(then, variables)?.either(&self.size_of(otherwise, variables)?)
            }
        })
    }
}
