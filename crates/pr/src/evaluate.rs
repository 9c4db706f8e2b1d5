//! The direct evaluator. It applies the equations as written, by value, and shares no lowering
//! with the translator. Its stacks are explicit, so no recursion is too deep for it.

use crate::arithmetic::{Outcome, compute};
use crate::repeats::{Repeats, address, repeated_calls};
use crate::{
    Analysis, Body, Comparison, Definitions, Expr, ExprKind, FunctionId, Pattern, PatternKind,
    Scheme,
};
use itertools::Itertools;
use prstv_algebra::{ConstructorId, Term, Terms};
use prstv_syntax::Watch;
use rustc_hash::FxHashMap;
use std::num::NonZeroU32;
use std::rc::Rc;

/// How many calls may be open at once.
const MAX_OPEN_CALLS: usize = 10_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Equations applied.
    pub steps: u64,
    /// Distinct terms held.
    pub nodes: u64,
}

/// Why an evaluation has no value.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    Undefined(Undefined),
    Steps,
    Nodes,
    Depth,
    /// An operator's result would have more than [`crate::MOST_BITS`].
    Digits,
    /// The [`Evaluator::watch`] asked for the stop.
    Cancelled,
}

/// The call at which a result became undefined.
#[derive(Clone, Debug, PartialEq)]
pub struct Undefined {
    pub function: FunctionId,
    pub arguments: Vec<Term>,
    /// The value of the call's measure, if that was too small. Otherwise no equation applied.
    pub measure: Option<u64>,
}

/// Computes the `extern` functions; `None` is an undefined result.
pub trait Externs {
    fn call(
        &self,
        function: FunctionId,
        arguments: &[Term],
        terms: &mut Terms,
        watch: Watch<'_>,
    ) -> Result<Option<Term>, Stop>;
}

/// For definitions that have none, as in REC and ARI files.
pub(crate) struct NoExterns;

impl Externs for NoExterns {
    fn call(
        &self,
        _: FunctionId,
        _: &[Term],
        _: &mut Terms,
        _: Watch<'_>,
    ) -> Result<Option<Term>, Stop> {
        Ok(None)
    }
}

/// One use of an equation, for a trace.
#[derive(Clone, Debug)]
pub struct Application {
    pub function: FunctionId,
    pub equation: usize,
    pub arguments: Vec<Term>,
    /// How many calls were open around it.
    pub depth: usize,
    pub result: Option<Term>,
}

/// How the operators on numbers are computed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operators {
    /// As a translation does, so that the equations counted here tell what a run costs.
    ByEquations,
    OnIntegers,
}

pub struct Evaluator<'a> {
    definitions: &'a Definitions,
    analysis: &'a Analysis,
    externs: &'a dyn Externs,
    /// Equations applied in the last call.
    pub steps: u64,
    /// The first `trace_limit` applications of the last call.
    pub trace: Vec<Application>,
    pub trace_limit: usize,
    pub operators: Operators,
    /// Is told how many equations have been applied.
    pub watch: Watch<'a>,
    /// For each function that has been called, the position in `states` of its first equation.
    entered: FxHashMap<FunctionId, u32>,
    states: Vec<EquationState>,
    tasks: Vec<Task<'a>>,
    values: Vec<Term>,
    /// For each open call: its arguments, then its variables, then the values of repeated calls.
    locals: Vec<Option<Term>>,
    frames: Vec<Frame>,
}

/// What is kept for each equation of a function that has been entered.
struct EquationState {
    is_applied: bool,
    repeats: Repeats,
}

/// A call that has not yet returned. Millions may be open, so it is kept small.
struct Frame {
    function: FunctionId,
    first_state: u32,
    equation: u32,
    /// Its place in the trace, counted from 1.
    traced: Option<NonZeroU32>,
    /// Where its arguments start among the locals. Its variables follow them.
    base: usize,
    allowance: Option<Box<Allowance>>,
}

/// How much deeper calls may nest, and the call whose measure said so.
struct Allowance(u64, Rc<Undefined>);

enum Task<'a> {
    Evaluate(&'a Expr),
    Construct(ConstructorId),
    Call(FunctionId),
    /// The measure's value is ready; go on with the call.
    Measured,
    /// Stores the latest value among the locals, and drops it unless told to keep it.
    Store {
        place: usize,
        keep: bool,
    },
    Choose(&'a ExprKind),
    /// The sides of this condition of the current equation are ready.
    Test(usize),
    Return,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        definitions: &'a Definitions,
        analysis: &'a Analysis,
        externs: &'a dyn Externs,
    ) -> Evaluator<'a> {
        let (trace, entered, states, tasks, values, locals, frames) = Default::default();
        Evaluator {
            definitions,
            analysis,
            externs,
            steps: 0,
            trace,
            trace_limit: 0,
            operators: Operators::ByEquations,
            watch: Watch::default(),
            entered,
            states,
            tasks,
            values,
            locals,
            frames,
        }
    }

    /// The equations that any call has applied, each by its position.
    pub fn applied(&self) -> impl Iterator<Item = (FunctionId, usize)> {
        self.entered.iter().flat_map(|(&id, &first)| {
            let states = &self.states[first as usize..][..self.definitions[id].equations().len()];
            states.iter().positions(|state| state.is_applied).map(move |at| (id, at))
        })
    }

    /// Evaluates a function that needs nothing unusable.
    pub fn call(
        &mut self,
        terms: &mut Terms,
        function: FunctionId,
        arguments: &[Term],
        budget: Budget,
    ) -> Result<Term, Stop> {
        (self.steps, self.values, self.tasks) = (0, arguments.to_vec(), vec![Task::Call(function)]);
        (self.trace, self.locals, self.frames) = Default::default();
        let most_terms = budget.nodes.saturating_add(terms.weight() as u64);
        let mut checkpoint = budget.steps.min(Watch::INTERVAL);
        while let Some(task) = self.tasks.pop() {
            self.perform(terms, task)?;
            if self.steps > checkpoint {
                if self.steps > budget.steps {
                    return Err(Stop::Steps);
                }
                if self.watch.report(self.steps).is_break() {
                    return Err(Stop::Cancelled);
                }
                checkpoint = budget.steps.min(self.steps + Watch::INTERVAL);
            }
            if terms.weight() as u64 > most_terms {
                return Err(Stop::Nodes);
            }
        }
        Ok(self.pop())
    }

    fn pop(&mut self) -> Term {
        self.values.pop().expect("each term leaves a value")
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("terms are evaluated within a call")
    }

    /// Where the current call's variables start among the locals.
    fn variables(&mut self) -> usize {
        let &mut Frame { function, base, .. } = self.frame();
        base + self.definitions[function].parameters.len()
    }

    fn perform(&mut self, terms: &mut Terms, task: Task<'a>) -> Result<(), Stop> {
        let algebra = &self.definitions.algebra;
        match task {
            Task::Evaluate(term) => self.evaluate(terms, term),
            Task::Construct(head) => {
                let first = self.values.len() - algebra[head].fields.len();
                let term = terms.build(algebra, head, &self.values[first..]);
                self.values.truncate(first);
                self.values.push(term);
            }
            Task::Call(function) => return self.enter(terms, function),
            Task::Measured => {
                let depth = terms
                    .value(self.pop())
                    .and_then(|value| u64::try_from(value).ok())
                    .unwrap_or(u64::MAX);
                let call = Undefined { measure: Some(depth), ..self.current_call() };
                self.frame().allowance = Some(Allowance(depth, Rc::new(call)).into());
                return self.try_equations(terms, 0);
            }
            Task::Store { place, keep } => {
                self.locals[place] =
                    if keep { self.values.last().copied() } else { self.values.pop() }
            }
            Task::Choose(ExprKind::If(test, then, otherwise)) => {
                let branch = if self.holds(test.comparison) { then } else { otherwise };
                self.tasks.push(Task::Evaluate(branch));
            }
            Task::Choose(_) => unreachable!("only an `if` chooses"),
            Task::Test(at) => {
                let (function, equation) = (self.frame().function, self.frame().equation as usize);
                if !self.holds(
                    self.definitions[function].equations()[equation].conditions[at].comparison,
                ) {
                    return self.try_equations(terms, equation + 1);
                }
                self.proceed(at + 1);
            }
            Task::Return => {
                let frame = self.frames.pop().expect("each call returns once");
                self.locals.truncate(frame.base);
                if let Some(at) = frame.traced {
                    self.trace[at.get() as usize - 1].result = self.values.last().copied();
                }
            }
        }
        Ok(())
    }

    fn holds(&mut self, comparison: Comparison) -> bool {
        (self.pop() == self.pop()) != (comparison == Comparison::Unequal)
    }

    fn evaluate(&mut self, terms: &mut Terms, term: &'a Expr) {
        let variables = self.variables();
        let (task, parts) = match &term.kind {
            ExprKind::Variable(variable) => {
                return self.values.extend(self.locals[variables + variable]);
            }
            ExprKind::Numeral(_, value) => return self.values.push(terms.numeral(value.clone())),
            ExprKind::Construct(head, arguments) => (Task::Construct(*head), arguments),
            ExprKind::Call(callee, arguments) => {
                let &mut Frame { first_state, equation, .. } = self.frame();
                let state = self.states.get((first_state + equation) as usize);
                if let Some(place) = state.and_then(|state| state.repeats.get(&address(term))) {
                    match self.locals[variables + place] {
                        Some(known) => return self.values.push(known),
                        None => {
                            self.tasks.push(Task::Store { place: variables + place, keep: true })
                        }
                    }
                }
                (Task::Call(*callee), arguments)
            }
            ExprKind::Let(variable, value, body) => {
                let store = Task::Store { place: variables + variable, keep: false };
                return self.tasks.extend([Task::Evaluate(body), store, Task::Evaluate(value)]);
            }
            ExprKind::If(test, ..) => {
                return self.tasks.extend([
                    Task::Choose(&term.kind),
                    Task::Evaluate(&test.right),
                    Task::Evaluate(&test.left),
                ]);
            }
        };
        self.tasks.push(task);
        self.tasks.extend(parts.iter().rev().map(Task::Evaluate));
    }

    fn enter(&mut self, terms: &mut Terms, id: FunctionId) -> Result<(), Stop> {
        let function = &self.definitions[id];
        let first = self.values.len() - function.parameters.len();
        if let Body::Extern { .. } = function.body {
            let arguments = self.values.split_off(first);
            // An extern's program can be cancelled too, but its steps are not equations.
            let report_equations = |_| self.watch.report(self.steps);
            let value = self.externs.call(id, &arguments, terms, Watch::new(&report_equations))?;
            self.values.push(value.ok_or(Stop::Undefined(Undefined {
                function: id,
                arguments,
                measure: None,
            }))?);
            return Ok(());
        }
        if let (Some(operator), Operators::OnIntegers) = (function.arithmetic, self.operators) {
            let [y, x] = [self.pop(), self.pop()].map(|term| terms.value(term).unwrap_or_default());
            let algebra = &self.definitions.algebra;
            self.steps += 1;
            self.values.push(match compute(operator, x, y) {
                Outcome::Number(number) => terms.numeral(number),
                Outcome::Truth(holds) => {
                    let (yes, no) =
                        algebra.truth_values(function.result).expect("it is a comparison");
                    terms.build(algebra, if holds { yes } else { no }, &[])
                }
                Outcome::TooLarge => return Err(Stop::Digits),
            });
            return Ok(());
        }
        let allowance = self.inherited_allowance(id)?;
        // A tail call takes its caller's place, unless a trace still wants the caller's result.
        if matches!(self.tasks.last(), Some(Task::Return)) && self.frame().traced.is_none() {
            self.locals.truncate(self.frames.pop().map_or(0, |caller| caller.base));
        } else if self.frames.len() == MAX_OPEN_CALLS {
            return Err(Stop::Depth);
        } else {
            self.tasks.push(Task::Return);
        }
        let first_state = *self.entered.entry(id).or_insert_with(|| {
            let state =
                |equation| EquationState { is_applied: false, repeats: repeated_calls(equation) };
            self.states.extend(function.equations().iter().map(state));
            (self.states.len() - function.equations().len()) as u32
        });
        let base = self.locals.len();
        self.locals.extend(self.values.drain(first..).map(Some));
        let needs_measure =
            allowance.is_none() && self.analysis.component(id).scheme >= Scheme::Measure;
        self.frames.push(Frame {
            function: id,
            first_state,
            equation: 0,
            traced: None,
            base,
            allowance,
        });
        let measure = match &function.measure {
            Some(measure) if needs_measure => measure,
            _ => return self.try_equations(terms, 0),
        };
        // The measure's first variables are the arguments.
        self.locals.extend_from_within(base..);
        self.locals.resize(base + function.parameters.len() + measure.variables.len(), None);
        self.tasks.extend([Task::Measured, Task::Evaluate(&measure.bound)]);
        Ok(())
    }

    /// What is left of the caller's allowance, if `callee` belongs to the same measured recursion.
    /// Each call of a function that has a measure uses up one level.
    fn inherited_allowance(&self, callee: FunctionId) -> Result<Option<Box<Allowance>>, Stop> {
        let Some(Frame { function: caller, allowance: Some(allowance), .. }) = self.frames.last()
        else {
            return Ok(None);
        };
        if self.analysis[*caller].component != self.analysis[callee].component {
            return Ok(None);
        }
        let Allowance(levels, measured_call) = &**allowance;
        match levels.checked_sub(u64::from(self.definitions[callee].measure.is_some())) {
            Some(left) => Ok(Some(Box::new(Allowance(left, measured_call.clone())))),
            None => Err(Stop::Undefined((**measured_call).clone())),
        }
    }

    fn current_call(&mut self) -> Undefined {
        let (variables, &mut Frame { function, base, .. }) = (self.variables(), self.frame());
        Undefined {
            function,
            arguments: self.locals[base..variables].iter().flatten().copied().collect(),
            measure: None,
        }
    }

    /// Goes on with the first equation from `first` whose patterns match.
    fn try_equations(&mut self, terms: &mut Terms, first: usize) -> Result<(), Stop> {
        let variables = self.variables();
        let &mut Frame { function, first_state, base, .. } = self.frame();
        let definitions = self.definitions;
        for (at, equation) in definitions[function].equations().iter().enumerate().skip(first) {
            self.locals.truncate(variables);
            self.locals.resize(
                variables
                    + equation.variables.len()
                    + self.states[first_state as usize + at].repeats.len(),
                None,
            );
            let (arguments, bindings) = self.locals[base..].split_at_mut(variables - base);
            let mut pairs = equation.patterns.iter().zip(arguments.iter().flatten());
            if pairs.all(|(pattern, &term)| matches(terms, pattern, term, bindings)) {
                self.frame().equation = at as u32;
                self.proceed(0);
                return Ok(());
            }
        }
        Err(Stop::Undefined(self.current_call()))
    }

    /// Tests the current equation's next condition; past the last, applies the equation.
    fn proceed(&mut self, condition: usize) {
        let &mut Frame { function, first_state, equation, .. } = self.frame();
        let at = equation as usize;
        let equation = &self.definitions[function].equations()[at];
        if let Some(test) = equation.conditions.get(condition) {
            return self.tasks.extend([
                Task::Test(condition),
                Task::Evaluate(&test.right),
                Task::Evaluate(&test.left),
            ]);
        }
        self.steps += 1;
        self.states[first_state as usize + at].is_applied = true;
        if self.trace.len() < self.trace_limit {
            let (arguments, depth) = (self.current_call().arguments, self.frames.len() - 1);
            self.frame().traced = NonZeroU32::new(self.trace.len() as u32 + 1);
            self.trace.push(Application { function, equation: at, arguments, depth, result: None });
        }
        self.tasks.push(Task::Evaluate(&equation.body));
    }
}

fn matches(
    terms: &mut Terms,
    pattern: &Pattern,
    term: Term,
    bindings: &mut [Option<Term>],
) -> bool {
    match (&pattern.kind, term) {
        (PatternKind::Wildcard, _) => true,
        (PatternKind::Variable(variable), _) => {
            bindings[*variable] = Some(term);
            true
        }
        (PatternKind::Constructor(head, patterns), Term::Node(node)) => {
            terms.node(node).0 == *head
                && patterns.iter().enumerate().all(|(at, pattern)| {
                    let argument = terms.node(node).1[at];
                    matches(terms, pattern, argument, bindings)
                })
        }
        (PatternKind::Constructor(..), numeral) => {
            // `n+1000` is matched by one subtraction. Taking off one successor at a time would add
            // a thousand large numerals to `terms`.
            let (mut rest, mut successors) = (pattern, 0);
            while let PatternKind::Constructor(_, parts) = &rest.kind {
                let Some(before) = parts.first() else { return numeral == Term::Small(successors) };
                if numeral == Term::Small(successors) {
                    return false;
                }
                (rest, successors) = (before, successors + 1);
            }
            terms
                .subtract(numeral, successors)
                .is_some_and(|left| matches(terms, rest, left, bindings))
        }
    }
}
