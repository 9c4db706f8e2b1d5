//! Evaluates a call by value, until a fixed effort is spent. The result of every call is
//! remembered. A call on long terms is not evaluated if the function's law gives the size of its
//! result.

use crate::floor::Floor;
use crate::law::Laws;
use crate::question::{Forecast, Foreseen};
use crate::recursion::Recursion;
use crate::size::{Size, length_of_argument};
use crate::value::{BEYOND, Value, Values};
use num_bigint::BigUint;
use prstv_algebra::{ConstructorId, SortId, Term, Terms};
use prstv_expand::{Expr, FunctionId, Pattern, Walker};
use prstv_schemes::Scheme;
use prstv_syntax::Work;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How many terms and patterns a forecast may look at. It is small, since a forecast precedes every
/// run.
const EFFORT: u64 = 100_000;
/// If one part of the outermost term uses up the effort, its other parts get this much more.
const RESERVE: u64 = 20_000;
const MOST_OPEN_CALLS: usize = 5_000;
/// After this many doublings, any length exceeds the largest node limit.
const DOUBLINGS: u32 = 64;

pub enum Halt {
    /// Evaluation cannot go on: it needs a term of which only the size is known, or the effort is
    /// spent. A law may still give the size of the result.
    Undecided,
    /// The computation is undefined here, or a term is too long.
    End,
}

/// Within a recursion that has a `measure`: its component, and how much deeper its calls may nest.
type Allowance = Option<(usize, u64)>;

pub struct LookAhead<'a> {
    forecast: &'a Forecast<'a>,
    values: Values<'a>,
    laws: Laws<'a>,
    recursions: FxHashMap<FunctionId, Rc<Recursion>>,
    results: FxHashMap<(FunctionId, Vec<Value>, Allowance), Value>,
    longest: Option<Foreseen>,
    effort: Work,
    reserve: u64,
    /// That of the call whose equation is being followed.
    allowance: Allowance,
    open_calls: usize,
    /// Whether a long list or word may be replaced by its size, forgetting its items.
    forgets_terms: bool,
    was_undecided: bool,
}

impl<'a> LookAhead<'a> {
    pub fn new(forecast: &'a Forecast<'a>, terms: &'a mut Terms) -> LookAhead<'a> {
        LookAhead {
            forecast,
            values: Values::new(&forecast.definitions.algebra, terms),
            laws: Laws::new(forecast.definitions, forecast.analysis),
            recursions: FxHashMap::default(),
            results: FxHashMap::default(),
            longest: None,
            // Each unit may open a level of recursion, so a small stack allows fewer.
            effort: Work::new(EFFORT.min(prstv_syntax::max_nesting() as u64)),
            allowance: None,
            reserve: RESERVE,
            open_calls: 0,
            forgets_terms: true,
            was_undecided: false,
        }
    }

    /// The longest term that the call is seen to make, and its result if that became known.
    pub fn follow(
        mut self,
        id: FunctionId,
        arguments: &[Term],
    ) -> (Option<Foreseen>, Option<Term>) {
        let arguments: Vec<Value> = arguments.iter().copied().map(Value::Known).collect();
        let mut result = self.call_within(id, arguments.clone(), None);
        // Sizes alone may not be enough: `product(countdown(300))` depends on the items of the
        // list, not only on its length. So try once more, keeping every term.
        if self.was_undecided && !self.longest.as_ref().is_some_and(|term| term.is_too_long) {
            self.forgets_terms = false;
            self.results.clear();
            result = self.call_within(id, arguments, None);
        }
        (self.longest, result.ok().and_then(|value| value.known()))
    }

    /// Notes a value that the computation makes.
    fn made(&mut self, sort: SortId, value: Value) -> Result<Value, Halt> {
        let (length, room) = (self.values.length(&value), self.forecast.room);
        let is_too_long =
            length > if self.values.is_number(sort) { room.number } else { room.other };
        if is_too_long || self.longest.as_ref().is_none_or(|longest| length > longest.length) {
            self.longest = Some(Foreseen { sort, length, is_too_long, within: None });
        }
        if is_too_long || length == BEYOND { Err(Halt::End) } else { Ok(value) }
    }

    fn call_within(
        &mut self,
        id: FunctionId,
        arguments: Vec<Value>,
        allowance: Allowance,
    ) -> Result<Value, Halt> {
        let is_long = |value: &Value| {
            value.known().is_none() || self.values.length(value) >= self.forecast.long
        };
        let outcome = if arguments.iter().any(is_long) {
            self.call_on_long(id, &arguments, allowance)
        } else {
            self.remembered(id, arguments.clone(), allowance)
        };
        let Err(Halt::Undecided) = outcome else { return outcome };
        let sizes = self.values.sizes(&arguments);
        let size = self.by_law(id, &sizes).ok_or(Halt::Undecided)?;
        self.made_of_size(id, size)
    }

    fn by_law(&mut self, id: FunctionId, arguments: &[Size]) -> Option<Size> {
        let law = self.laws.of(id)?;
        _ = self.effort.spend(law.cost_at(arguments) as usize);
        Some(law.at(arguments))
    }

    fn made_of_size(&mut self, id: FunctionId, size: Size) -> Result<Value, Halt> {
        let sort = self.forecast.definitions[id].result;
        let value = self.values.of_size(sort, size);
        self.made(sort, value)
    }

    fn call_on_long(
        &mut self,
        id: FunctionId,
        arguments: &[Value],
        allowance: Allowance,
    ) -> Result<Value, Halt> {
        let (sort, sizes) = (self.forecast.definitions[id].result, self.values.sizes(arguments));
        if let Some(size) = self.by_law(id, &sizes) {
            let can_leap = size.length.is_exact
                && (self.values.is_number(sort)
                    || !size.is_constant()
                    || self.is_worth_forgetting(sort, &size));
            let value = self.made_of_size(id, size)?;
            if can_leap {
                return Ok(value);
            }
            if let Some(lower) = self.on_lower_count(id, arguments) {
                self.call_within(id, lower, None)?;
            }
        }
        self.in_general(id, arguments.to_vec(), &sizes, allowance)
    }

    /// Whether to replace a term by its size. A tree is always kept: its length says little about
    /// how large it is, and shared subterms make it cheap to hold.
    fn is_worth_forgetting(&self, sort: SortId, size: &Size) -> bool {
        let algebra = &self.forecast.definitions.algebra;
        self.forgets_terms
            && size.length.constant() >= self.forecast.long
            && algebra.is_linear(sort)
    }

    fn recursion(&mut self, id: FunctionId) -> Rc<Recursion> {
        let Forecast { definitions, analysis, .. } = self.forecast;
        let find = || Recursion::of(definitions, analysis, id).into();
        self.recursions.entry(id).or_insert_with(find).clone()
    }

    /// The same arguments with a lower recurrence argument, such that the original call is sure to
    /// make every term that the lower call makes. The lower call can reach a term that is too long
    /// without a million calls being open. The function must be total.
    ///
    /// There are two cases. `pow(2, 1000000)` counts down one by one, so it needs `pow(2, 500000)`.
    /// And `hanoi(1000000)` makes whatever can be shown of `hanoi(n)` from n ≥ 64 alone.
    fn on_lower_count(&mut self, id: FunctionId, arguments: &[Value]) -> Option<Vec<Value>> {
        let (analysis, recursion) = (self.forecast.analysis, self.recursion(id));
        let &[position] = analysis.shrinking(id) else { return None };
        let Value::Known(Term::Small(count)) = arguments[position] else { return None };
        let mut lower = arguments.to_vec();
        lower[position] = match recursion.counts_down_to {
            Some(base) if u64::from(count / 2) > base => Value::Known(Term::Small(count / 2)),
            None if count > DOUBLINGS && !recursion.threaded.is_empty() => {
                let length = Floor::exactly(DOUBLINGS.into()).at_least();
                Value::Sized(Size { length, item: None }.into())
            }
            _ => return None,
        };
        Some(lower)
    }

    /// Follows the call with an unknown for each long accumulator, so that one remembered result
    /// serves whatever has been accumulated.
    fn in_general(
        &mut self,
        id: FunctionId,
        mut arguments: Vec<Value>,
        sizes: &[Size],
        allowance: Allowance,
    ) -> Result<Value, Halt> {
        let (definitions, recursion) = (self.forecast.definitions, self.recursion(id));
        let function = &definitions[id];
        for (position, size) in sizes.iter().enumerate() {
            let is_long = self.is_worth_forgetting(function.parameters[position], size);
            // A size that mentions the caller's unknowns must be replaced too, since the callee
            // uses the same unknowns for its own arguments.
            if !size.is_constant() || (is_long && recursion.threaded.contains(&position)) {
                let (sort, length) = (function.parameters[position], length_of_argument(position));
                arguments[position] =
                    Value::Sized(Size::of_length(&definitions.algebra, sort, length).into());
            }
        }
        match self.remembered(id, arguments, allowance)? {
            Value::Sized(size) => {
                _ = self.effort.spend(size.cost_at(sizes) as usize);
                self.made_of_size(id, size.at(sizes))
            }
            known => self.made(function.result, known),
        }
    }

    fn remembered(
        &mut self,
        id: FunctionId,
        arguments: Vec<Value>,
        allowance: Allowance,
    ) -> Result<Value, Halt> {
        let call = (id, arguments, allowance);
        if let Some(value) = self.results.get(&call) {
            return Ok(value.clone());
        } else if self.open_calls == MOST_OPEN_CALLS {
            return Err(Halt::Undecided);
        }
        self.open_calls += 1;
        let outcome = self.by_equations(id, &call.1, allowance);
        self.open_calls -= 1;
        self.was_undecided |= matches!(outcome, Err(Halt::Undecided));
        match (&outcome, &mut self.longest) {
            (Ok(value), _) => _ = self.results.insert(call, value.clone()),
            (_, Some(Foreseen { is_too_long: true, within: within @ None, .. })) => {
                *within = call.1.iter().map(Value::known).collect::<Option<_>>().map(|a| (id, a));
            }
            _ => {}
        }
        outcome
    }

    fn by_equations(
        &mut self,
        id: FunctionId,
        arguments: &[Value],
        inherited: Allowance,
    ) -> Result<Value, Halt> {
        let allowance = self.allowance(id, arguments, inherited)?;
        let callers = std::mem::replace(&mut self.allowance, allowance);
        let result = self.apply(self.forecast.definitions[id].equations(), arguments);
        self.allowance = callers;
        // If no equation applies, the call is undefined. An `extern` has none, and ends here too.
        result?.ok_or(Halt::End)
    }

    fn allowance(
        &mut self,
        id: FunctionId,
        arguments: &[Value],
        inherited: Allowance,
    ) -> Result<Allowance, Halt> {
        let Forecast { definitions, analysis, .. } = self.forecast;
        let is_measured = analysis.component(id).scheme() >= Scheme::Measure;
        let Some(measure) = definitions[id].measure.as_ref().filter(|_| is_measured) else {
            return Ok(inherited);
        };
        let depth = match inherited {
            Some((_, depth)) => depth.checked_sub(1).ok_or(Halt::End)?,
            None => {
                let mut variables: Vec<Option<Value>> =
                    arguments.iter().cloned().map(Some).collect();
                variables.resize(measure.variables.len(), None);
                // Only a lower bound on the measure may be known. That is safe: it can only end the
                // forecast sooner.
                let bound = self.evaluate(&measure.bound, &mut variables)?;
                self.values.length(&bound)
            }
        };
        Ok(Some((analysis[id].component, depth)))
    }
}

impl Walker for LookAhead<'_> {
    type Value = Value;
    type Halt = Halt;

    fn spend(&mut self, units: usize) -> Result<(), Halt> {
        if self.effort.left() == 0 && self.open_calls == 1 {
            self.effort = Work::new(std::mem::take(&mut self.reserve));
        }
        self.effort.spend(units).map_err(|_| Halt::Undecided)
    }

    fn numeral(&mut self, sort: SortId, number: &BigUint) -> Result<Value, Halt> {
        let numeral = self.values.terms.numeral(number.clone());
        self.made(sort, Value::Known(numeral))
    }

    fn construct(&mut self, head: ConstructorId, fields: &[Value]) -> Result<Value, Halt> {
        let value = self.values.construct(head, fields);
        self.made(self.forecast.definitions.algebra[head].sort, value)
    }

    fn call(&mut self, _: &Expr, callee: FunctionId, arguments: Vec<Value>) -> Result<Value, Halt> {
        let component = self.forecast.analysis[callee].component;
        self.call_within(callee, arguments, self.allowance.filter(|own| own.0 == component))
    }

    fn are_equal(&mut self, left: Value, right: Value) -> Result<bool, Halt> {
        left.known().zip(right.known()).map(|(left, right)| left == right).ok_or(Halt::Undecided)
    }

    fn matches(
        &mut self,
        patterns: &[Pattern],
        arguments: &[Value],
        variables: &mut [Option<Value>],
    ) -> Result<bool, Halt> {
        for (pattern, value) in patterns.iter().zip(arguments) {
            if !self
                .values
                .matches(pattern, value, variables, &self.effort)
                .ok_or(Halt::Undecided)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
