//! Makes each strict function into one combinator. Cases become tests, and a recurrence a `Pr`.

use super::arithmetic::{Arithmetic, Helper};
use super::coding::{Coding, Test};
use super::number::{Number, composition, recurrence};
use crate::derived::{Derived, Line, Section};
use crate::strict::{Draft, calls, rebuilds};
use itertools::Itertools;
use prstv_algebra::{Algebra, Family, SortId, quote};
use prstv_expand::{
    Comparison, Condition, Definitions, Equation, Expr, ExprKind, Function, FunctionId, Pattern,
    PatternKind,
};
use prstv_syntax::{Diagnostic, FreshNames};
use rustc_hash::FxHashMap;

const RESERVED: [&str; 6] = ["Z", "S", "P", "Cn", "Pr", "Rec"];
const WITHOUT: &str = "the strict form, without combinators, takes any sort";

struct Maker<'a> {
    draft: &'a Draft,
    coding: Coding<'a>,
    /// `None` while the function is being made.
    names: FxHashMap<FunctionId, Option<String>>,
    root_name: String,
}

/// Where a term stands: in which function, with which values, and among how many arguments.
struct Place {
    function: FunctionId,
    variables: FxHashMap<usize, Number>,
    arity: usize,
}

/// `source` holds the function that the draft was made from, with its sorts as they were written.
pub fn with_combinators(source: &Definitions, draft: &Draft) -> Result<Derived, Diagnostic> {
    let Function { label, parameters, result, span, .. } = &source[draft.root];
    if let Some(&sort) =
        parameters.iter().chain([result]).find(|&&it| !is_coded(&source.algebra, it))
    {
        let sort = source.algebra.sort_text(sort);
        let message = format!(
            "combinators work on numbers, truth values and tuples, and `{label}` has the sort `{sort}`"
        );
        return Err(Diagnostic::fault(message).at(*span).hint(WITHOUT));
    }
    let mut names = FreshNames::default();
    RESERVED.iter().for_each(|name| _ = names.take(name));
    let root_name = names.take(&draft.definitions[draft.root].name);
    let coding = Coding { algebra: &draft.definitions.algebra, arithmetic: Arithmetic::new(names) };
    let mut maker = Maker { draft, coding, names: FxHashMap::default(), root_name };
    maker.define(draft.root)?;

    let mut header = format!(
        "`{label}`, from Z, S, P, Cn and Pr alone. Pr counts its last argument. False is 0, and true is 1."
    );
    if maker.coding.arithmetic.has(Helper::Pair) || maker.coding.arithmetic.has(Helper::Second) {
        header += " Where a function or a helper keeps several values together, they are coded as one number, \
                   by pairing. Such codes soon become enormous, so even a small argument may be out of reach.";
    }
    if maker.names.keys().any(|&id| {
        source.functions.get(id.index()).is_some_and(|it| !it.is_complete || it.measure.is_some())
    }) {
        header +=
            " Combinators are total, so where the original has no value, this gives some number.";
    }
    let header = Section { comment: Some(header), lines: Vec::new() };
    Ok(Derived {
        function: maker.root_name,
        sections: [vec![header], maker.coding.arithmetic.sections].concat(),
    })
}

fn is_coded(algebra: &Algebra, sort: SortId) -> bool {
    algebra.sorts_within([sort]).into_iter().all(|it| {
        algebra.is_numeral(it)
            || algebra.truth_values(it).is_some()
            || algebra[it].family == Family::Tuple
    })
}

impl Maker<'_> {
    /// Defines the function after all that it calls, and gives its name.
    fn define(&mut self, id: FunctionId) -> Result<String, Diagnostic> {
        let function = &self.draft.definitions[id];
        match self.names.get(&id) {
            Some(Some(name)) => return Ok(name.clone()),
            Some(None) => return Err(self.no_numbers(function)),
            None => self.names.insert(id, None),
        };
        // A constant gets an argument that it ignores, so that it can be composed at any arity.
        let arity = function.parameters.len().max(usize::from(id != self.draft.root));
        let combinator = match self.counted(id)? {
            None => {
                self.cases(id, (0..arity).map(Number::Argument).collect(), arity)?.combinator(arity)
            }
            Some(counted) => {
                let with = |count: Number| {
                    let mut arguments = (0..arity - 1).map(Number::Argument).collect_vec();
                    arguments.insert(counted, count);
                    arguments
                };
                let base = self.cases(id, with(Number::Zero), arity - 1)?;
                let step =
                    self.cases(id, with(Number::Argument(arity - 1).successor()), arity + 1)?;
                let order =
                    (0..arity).filter(|&at| at != counted).chain([counted]).map(Number::Argument);
                composition(&recurrence(&base, &step, arity), &order.collect_vec(), arity)
            }
        };
        let arithmetic = &mut self.coding.arithmetic;
        let name = match id == self.draft.root {
            true => quote(&self.root_name),
            false => quote(&arithmetic.names.take(&function.name)),
        };
        let lines = vec![Line::Equation([name.clone(), combinator])];
        arithmetic.sections.push(Section { comment: self.draft.comment_on(id), lines });
        self.names.insert(id, Some(name.clone()));
        Ok(name)
    }

    fn no_numbers(&self, function: &Function) -> Diagnostic {
        let message = format!(
            "combinators recur only on numbers, and `{}` recurs on another sort",
            function.name
        );
        Diagnostic::fault(message).at(function.span).hint(WITHOUT)
    }

    /// The position of the argument that the function recurs on, if it recurs.
    fn counted(&self, id: FunctionId) -> Result<Option<usize>, Diagnostic> {
        let (function, algebra) = (&self.draft.definitions[id], self.coding.algebra);
        let changed = function.equations().iter().find_map(|equation| {
            let (_, arguments) = calls(equation, std::slice::from_ref(&id)).next()?;
            let is_field = |(term, pattern): (&Expr, &Pattern)| match &pattern.kind {
                PatternKind::Constructor(_, fields) => {
                    fields.iter().any(|it| rebuilds(algebra, term, it))
                }
                _ => false,
            };
            Some(arguments.iter().zip(&equation.patterns).position(is_field))
        });
        match changed {
            None => Ok(None),
            Some(Some(at)) if algebra.is_numeral(function.parameters[at]) => Ok(Some(at)),
            Some(_) => Err(self.no_numbers(function)),
        }
    }

    /// The value by the first equation that applies. The last one that can is taken untested.
    fn cases(
        &mut self,
        id: FunctionId,
        arguments: Vec<Number>,
        arity: usize,
    ) -> Result<Number, Diagnostic> {
        let mut arms: Vec<(Vec<Number>, Number)> = Vec::new();
        for equation in self.draft.definitions[id].equations() {
            let mut place = Place { function: id, variables: FxHashMap::default(), arity };
            let Some(tests) = self.tests(equation, &arguments, &mut place)? else { continue };
            let is_certain = tests.is_empty();
            arms.push((tests, self.term(&equation.body, &mut place)?));
            if is_certain {
                break;
            }
        }
        let mut value = arms.pop().map_or(Number::Zero, |(_, value)| value);
        while let Some((tests, then)) = arms.pop() {
            let arithmetic = &mut self.coding.arithmetic;
            let both =
                |first, second| arithmetic.apply(Helper::Choose, [second, Number::Zero, first]);
            let test = tests.into_iter().reduce(both).expect("only the last arm is certain");
            value = arithmetic.apply(Helper::Choose, [then, value, test]);
        }
        Ok(value)
    }

    /// What must not be 0 for the equation to apply; `None` if it never does.
    fn tests(
        &mut self,
        equation: &Equation,
        arguments: &[Number],
        place: &mut Place,
    ) -> Result<Option<Vec<Number>>, Diagnostic> {
        let mut tests = Vec::new();
        let mut pending = equation.patterns.iter().zip(arguments.iter().cloned()).collect_vec();
        while let Some((pattern, code)) = pending.pop() {
            match &pattern.kind {
                PatternKind::Wildcard => {}
                PatternKind::Variable(variable) => _ = place.variables.insert(*variable, code),
                PatternKind::Constructor(head, fields) => {
                    match self.coding.test(*head, &code) {
                        Test::Holds => {}
                        Test::Fails => return Ok(None),
                        Test::Unless0(test) => tests.push(test),
                    }
                    for (at, field) in fields.iter().enumerate() {
                        if !matches!(field.kind, PatternKind::Wildcard) {
                            pending.push((field, self.coding.field(*head, at, &code)));
                        }
                    }
                }
            }
        }
        for condition in &equation.conditions {
            tests.push(self.condition(condition, place)?);
        }
        Ok(Some(tests))
    }

    fn condition(
        &mut self,
        condition: &Condition,
        place: &mut Place,
    ) -> Result<Number, Diagnostic> {
        let left = self.term(&condition.left, place)?;
        if condition.comparison == Comparison::IsTrue {
            return Ok(left);
        }
        let (right, arithmetic) =
            (self.term(&condition.right, place)?, &mut self.coding.arithmetic);
        let equal = match right {
            Number::Zero => arithmetic.apply(Helper::IsZero, [left]),
            _ => arithmetic.apply(Helper::Equal, [left, right]),
        };
        Ok(match condition.comparison {
            Comparison::Unequal => arithmetic.apply(Helper::IsZero, [equal]),
            _ => equal,
        })
    }

    fn terms(&mut self, terms: &[Expr], place: &mut Place) -> Result<Vec<Number>, Diagnostic> {
        terms.iter().map(|term| self.term(term, place)).collect()
    }

    fn term(&mut self, term: &Expr, place: &mut Place) -> Result<Number, Diagnostic> {
        Ok(match &term.kind {
            ExprKind::Variable(variable) => place.variables[variable].clone(),
            ExprKind::Numeral(_, value) => self.coding.arithmetic.numeral(value),
            ExprKind::Construct(head, fields) => {
                let fields = self.terms(fields, place)?;
                self.coding.build(*head, fields)
            }
            // A recurrence has one recursive call, whose value comes after the arguments.
            ExprKind::Call(callee, arguments) if *callee == place.function => {
                Number::Argument(arguments.len())
            }
            ExprKind::Call(callee, arguments) => {
                let (name, arguments) = (self.define(*callee)?, self.terms(arguments, place)?);
                Number::Call(
                    name,
                    if arguments.is_empty() { vec![Number::Zero] } else { arguments },
                )
            }
            ExprKind::Let(variable, value, body) => {
                let value = self.term(value, place)?;
                if matches!(value, Number::Argument(_)) {
                    place.variables.insert(*variable, value);
                    return self.term(body, place);
                }
                place.variables.insert(*variable, Number::Argument(place.arity));
                place.arity += 1;
                let body = self.term(body, place)?;
                place.arity -= 1;
                Number::Let(Box::new(value), Box::new(body))
            }
            ExprKind::If(test, then, otherwise) => {
                let parts = [
                    self.term(then, place)?,
                    self.term(otherwise, place)?,
                    self.condition(test, place)?,
                ];
                self.coding.arithmetic.apply(Helper::Choose, parts)
            }
        })
    }
}
