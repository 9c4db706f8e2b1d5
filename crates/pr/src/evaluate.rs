//! The direct evaluator. It applies the equations as written, by value, and shares no lowering
//! with the translator. Its stacks are explicit, so no recursion is too deep for it.

use crate::{Analysis, Body, Comparison, Definitions, Equation, Expr, FunctionId, Pattern, Scheme};
use prstv_algebra::{Algebra, ConstructorId, Shape, Term, Terms};
use rustc_hash::FxHashMap;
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
    ) -> Result<Option<Term>, Stop>;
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

pub struct Evaluator<'a> {
    definitions: &'a Definitions,
    analysis: &'a Analysis,
    externs: &'a dyn Externs,
    /// Equations applied in the last call.
    pub steps: u64,
    /// For each function, which of its equations any call has applied.
    pub applied: Vec<Vec<bool>>,
    /// The first `trace_limit` applications of the last call.
    pub trace: Vec<Application>,
    pub trace_limit: usize,
    repeats: Vec<Vec<Repeats>>,
    tasks: Vec<Task<'a>>,
    values: Vec<Term>,
    /// For each open call: its arguments, then its variables, then the values of repeated calls.
    locals: Vec<Option<Term>>,
    frames: Vec<Frame>,
}

/// A call that stands several times in one equation is evaluated once. This gives each such call,
/// by its address, a place among the locals.
type Repeats = FxHashMap<usize, usize>;

struct Frame {
    function: FunctionId,
    equation: usize,
    /// Where its arguments and its variables start among the locals.
    base: usize,
    variables: usize,
    allowance: Option<Allowance>,
    traced: Option<u32>,
}

/// How much deeper calls may nest, and the call whose measure said so.
#[derive(Clone)]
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
    Choose(&'a Expr),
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
        let (trace, tasks, values, locals, frames) = Default::default();
        let count = definitions.functions.len();
        let (applied, repeats) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        Evaluator {
            definitions,
            analysis,
            externs,
            steps: 0,
            applied,
            trace,
            trace_limit: 0,
            repeats,
            tasks,
            values,
            locals,
            frames,
        }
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
        while let Some(task) = self.tasks.pop() {
            self.perform(terms, task)?;
            if self.steps > budget.steps {
                return Err(Stop::Steps);
            } else if terms.weight() as u64 > most_terms {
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
                self.frame().allowance = Some(Allowance(depth, Rc::new(call)));
                return self.try_equations(terms, 0);
            }
            Task::Store { place, keep } => {
                self.locals[place] =
                    if keep { self.values.last().copied() } else { self.values.pop() }
            }
            Task::Choose(Expr::If(test, then, otherwise)) => {
                let branch = if self.holds(test.comparison) { then } else { otherwise };
                self.tasks.push(Task::Evaluate(branch));
            }
            Task::Choose(_) => unreachable!("only an `if` chooses"),
            Task::Test(at) => {
                let &mut Frame { function, equation, .. } = self.frame();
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
                    self.trace[at as usize].result = self.values.last().copied();
                }
            }
        }
        Ok(())
    }

    fn holds(&mut self, comparison: Comparison) -> bool {
        (self.pop() == self.pop()) != (comparison == Comparison::Unequal)
    }

    fn evaluate(&mut self, terms: &mut Terms, term: &'a Expr) {
        let &mut Frame { function, equation, variables, .. } = self.frame();
        let (task, parts) = match term {
            Expr::Variable(variable) => {
                return self.values.extend(self.locals[variables + variable]);
            }
            Expr::Numeral(_, value) => return self.values.push(terms.numeral(value.clone())),
            Expr::Construct(head, arguments) => (Task::Construct(*head), arguments),
            Expr::Call(callee, arguments, _) => {
                let repeats = self.repeats[function.index()].get(equation);
                if let Some(place) = repeats.and_then(|repeats| repeats.get(&address(term))) {
                    match self.locals[variables + place] {
                        Some(known) => return self.values.push(known),
                        None => {
                            self.tasks.push(Task::Store { place: variables + place, keep: true })
                        }
                    }
                }
                (Task::Call(*callee), arguments)
            }
            Expr::Let(variable, value, body) => {
                let store = Task::Store { place: variables + variable, keep: false };
                return self.tasks.extend([Task::Evaluate(body), store, Task::Evaluate(value)]);
            }
            Expr::If(test, ..) => {
                return self.tasks.extend([
                    Task::Choose(term),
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
            let value = self.externs.call(id, &arguments, terms)?;
            self.values.push(value.ok_or(Stop::Undefined(Undefined {
                function: id,
                arguments,
                measure: None,
            }))?);
            return Ok(());
        }
        let is_recursive = |frame: &&Frame| {
            frame.allowance.is_some()
                && self.analysis[frame.function].component == self.analysis[id].component
        };
        let allowance =
            match self.frames.last().filter(is_recursive).and_then(|frame| frame.allowance.clone())
            {
                Some(Allowance(0, call)) if function.measure.is_some() => {
                    return Err(Stop::Undefined((*call).clone()));
                }
                inherited => inherited.map(|Allowance(left, call)| {
                    Allowance(left - u64::from(function.measure.is_some()), call)
                }),
            };
        // A tail call takes its caller's place, unless a trace still wants the caller's result.
        if matches!(self.tasks.last(), Some(Task::Return)) && self.frame().traced.is_none() {
            self.locals.truncate(self.frames.pop().map_or(0, |caller| caller.base));
        } else if self.frames.len() == MAX_OPEN_CALLS {
            return Err(Stop::Depth);
        } else {
            self.tasks.push(Task::Return);
        }
        if self.applied[id.index()].is_empty() {
            self.applied[id.index()] = vec![false; function.equations().len()];
            self.repeats[id.index()] = function.equations().iter().map(repeated_calls).collect();
        }
        let base = self.locals.len();
        self.locals.extend(self.values.drain(first..).map(Some));
        let needs_measure =
            allowance.is_none() && self.analysis.component(id).scheme >= Scheme::Measure;
        self.frames.push(Frame {
            function: id,
            equation: 0,
            base,
            variables: self.locals.len(),
            allowance,
            traced: None,
        });
        let Some(measure) = function.measure.as_ref().filter(|_| needs_measure) else {
            return self.try_equations(terms, 0);
        };
        self.locals.extend_from_within(base..);
        self.locals.resize(base + function.parameters.len() + measure.variables.len(), None);
        self.tasks.extend([Task::Measured, Task::Evaluate(&measure.bound)]);
        Ok(())
    }

    fn current_call(&mut self) -> Undefined {
        let &mut Frame { function, base, variables, .. } = self.frame();
        Undefined {
            function,
            arguments: self.locals[base..variables].iter().flatten().copied().collect(),
            measure: None,
        }
    }

    /// Goes on with the first equation from `first` whose patterns match.
    fn try_equations(&mut self, terms: &mut Terms, first: usize) -> Result<(), Stop> {
        let &mut Frame { function, base, variables, .. } = self.frame();
        let definitions = self.definitions;
        for (at, equation) in definitions[function].equations().iter().enumerate().skip(first) {
            self.locals.truncate(variables);
            self.locals.resize(
                variables + equation.variables.len() + self.repeats[function.index()][at].len(),
                None,
            );
            let (arguments, bindings) = self.locals[base..].split_at_mut(variables - base);
            let mut pairs = equation.patterns.iter().zip(arguments.iter().flatten());
            if pairs.all(|(pattern, &term)| {
                matches(&definitions.algebra, terms, pattern, term, bindings)
            }) {
                self.frame().equation = at;
                self.proceed(0);
                return Ok(());
            }
        }
        Err(Stop::Undefined(self.current_call()))
    }

    /// Tests the current equation's next condition; past the last, applies the equation.
    fn proceed(&mut self, condition: usize) {
        let &mut Frame { function, equation: at, .. } = self.frame();
        let equation = &self.definitions[function].equations()[at];
        if let Some(test) = equation.conditions.get(condition) {
            return self.tasks.extend([
                Task::Test(condition),
                Task::Evaluate(&test.right),
                Task::Evaluate(&test.left),
            ]);
        }
        self.steps += 1;
        self.applied[function.index()][at] = true;
        if self.trace.len() < self.trace_limit {
            let (arguments, depth) = (self.current_call().arguments, self.frames.len() - 1);
            self.frame().traced = Some(self.trace.len() as u32);
            self.trace.push(Application { function, equation: at, arguments, depth, result: None });
        }
        self.tasks.push(Task::Evaluate(&equation.body));
    }
}

fn matches(
    algebra: &Algebra,
    terms: &mut Terms,
    pattern: &Pattern,
    term: Term,
    bindings: &mut [Option<Term>],
) -> bool {
    match (pattern, term) {
        (Pattern::Wildcard, _) => true,
        (Pattern::Variable(variable), _) => {
            bindings[*variable] = Some(term);
            true
        }
        (Pattern::Constructor(head, patterns), Term::Node(node)) => {
            terms.node(node).0 == *head
                && patterns.iter().enumerate().all(|(at, pattern)| {
                    let argument = terms.node(node).1[at];
                    matches(algebra, terms, pattern, argument, bindings)
                })
        }
        (Pattern::Constructor(head, patterns), numeral) => {
            debug_assert!(matches!(algebra[algebra[*head].sort].shape, Shape::Numeral { .. }));
            match patterns.first() {
                None => numeral == Term::Small(0),
                Some(inner) => terms
                    .predecessor(numeral)
                    .is_some_and(|before| matches(algebra, terms, inner, before, bindings)),
            }
        }
    }
}

fn address(term: &Expr) -> usize {
    std::ptr::from_ref(term) as usize
}

fn repeated_calls(equation: &Equation) -> Repeats {
    // Equal terms get equal numbers. The reversed walk meets each term after its parts.
    let terms: Vec<&Expr> = equation.terms().flat_map(Expr::subterms).collect();
    let mut numbers = FxHashMap::<usize, usize>::default();
    let mut known = FxHashMap::<(u8, usize, Vec<usize>), usize>::default();
    let mut calls = FxHashMap::<usize, Vec<usize>>::default();
    for &term in terms.iter().rev() {
        let (kind, head) = match term {
            Expr::Variable(variable) => (0, *variable),
            Expr::Construct(head, _) => (1, head.0 as usize),
            Expr::Call(callee, ..) => (2, callee.index()),
            Expr::Numeral(_, value) if let Ok(small) = usize::try_from(value) => (3, small),
            _ => (4, address(term)),
        };
        let parts = term.parts().into_iter().map(|part| numbers[&address(part)]).collect();
        let next = known.len();
        let number = *known.entry((kind, head, parts)).or_insert(next);
        numbers.insert(address(term), number);
        if let Expr::Call(..) = term {
            calls.entry(number).or_default().push(address(term));
        }
    }
    let repeated =
        calls.into_values().filter(|places| places.len() > 1).zip(equation.variables.len()..);
    repeated
        .flat_map(|(addresses, place)| addresses.into_iter().map(move |address| (address, place)))
        .collect()
}
