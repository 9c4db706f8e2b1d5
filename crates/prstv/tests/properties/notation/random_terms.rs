//! Random terms of a given sort. A recursive call is always on a smaller first argument.

use super::random_patterns::{Binder, Demand, Descent, Subject, Variable, covering};
use super::tree::{
    Bounded, BoundedOperator, Combinator, Constructor, Operator, Signature, Sort, Term,
};
use crate::choices::Choices;
use itertools::Itertools;
use std::collections::BTreeMap;

/// What a term may mention.
#[derive(Clone)]
pub struct Scope<'a> {
    pub functions: &'a [Signature],
    /// The function whose equation this is.
    pub current: Option<&'a Signature>,
    pub variables: Vec<Variable>,
}

/// The sort that each parameter of a general function takes in one call.
type Instance = BTreeMap<char, Sort>;

impl Scope<'_> {
    pub fn with(&self, binder: Binder) -> Self {
        let mut inner = self.clone();
        inner.variables.retain(|old| binder.variables.iter().all(|new| new.name != old.name));
        inner.variables.extend(binder.variables);
        inner
    }

    /// For the body of a lambda. A recursive call there may be given its own result any number of
    /// times, which no scheme allows.
    fn without_recursion(&self) -> Self {
        Scope { current: None, ..self.clone() }
    }

    fn variable(
        &self,
        choices: &mut Choices,
        fits: impl Fn(&Variable) -> bool,
    ) -> Option<&Variable> {
        choices.pick(&self.variables.iter().filter(|v| fits(v)).collect_vec()).copied()
    }

    /// A sort of data: often that of a variable, so that variables are used.
    pub fn sort(&self, mut choices: Choices, depth: usize) -> Sort {
        let mut inner = choices.part();
        let mut inner = || self.sort(inner.part(), depth - 1);
        match choices.below(if depth == 0 { 5 } else { 10 }) {
            0 | 1 => Sort::Nat,
            2 => Sort::Bool,
            3 | 4 => {
                let variable = self.variable(&mut choices, |v| !v.sort.is_function());
                variable.map_or(Sort::Nat, |variable| variable.sort.clone())
            }
            5 | 6 => inner().list(),
            7 => inner().tree(),
            _ => Sort::Tuple((0..choices.one_of([2, 2, 3])).map(|_| inner()).collect()),
        }
    }

    pub fn term(&self, mut choices: Choices, sort: &Sort, depth: usize) -> Term {
        let (leaf, compound) = (choices.part(), choices.part());
        if let Sort::Function(parameters, result) = sort {
            return self.function(compound, parameters, result, depth);
        }
        if depth > 0
            && let Some(term) = self.compound(compound, sort, depth - 1)
        {
            return term;
        }
        self.leaf(leaf, sort)
    }

    pub fn terms(&self, mut choices: Choices, sorts: &[Sort], depth: usize) -> Vec<Term> {
        sorts.iter().map(|sort| self.term(choices.part(), sort, depth)).collect()
    }

    fn leaf(&self, mut choices: Choices, sort: &Sort) -> Term {
        let prefers_literal = choices.one_in(6) && !matches!(sort, Sort::Parameter(_));
        match self.variable(&mut choices, |variable| variable.sort == *sort) {
            Some(variable) if !prefers_literal => Term::Name(variable.name.clone()),
            _ => self.literal(choices.part(), sort),
        }
    }

    fn literal(&self, mut choices: Choices, sort: &Sort) -> Term {
        match sort {
            Sort::Nat => Term::Number(choices.one_of([0, 1, 2, 2, 3, 3, 4, 7])),
            Sort::Bool => Term::truth(choices.one_in(2)),
            Sort::List(item) => {
                let least = usize::from(choices.below(4) > 0);
                Term::List(
                    choices.parts(least..=3).into_iter().map(|c| self.leaf(c, item)).collect(),
                )
            }
            Sort::Tree(label) => {
                let leaf = || Term::constant(Constructor::Leaf);
                choices.parts(0..=2).into_iter().fold(leaf(), |tree, mut part| {
                    let mut fields = vec![tree, self.leaf(part.part(), label), leaf()];
                    if part.one_in(2) {
                        fields.reverse();
                    }
                    Term::Construct(Constructor::Node, fields)
                })
            }
            Sort::Tuple(parts) => Term::Tuple(self.terms(choices, parts, 0)),
            Sort::Parameter(_) | Sort::Function(..) => unreachable!("{sort:?} has no literal"),
        }
    }

    /// `None` if the chosen form does not fit here.
    fn compound(&self, mut choices: Choices, sort: &Sort, depth: usize) -> Option<Term> {
        let (form, mut inner) = (choices.below(20), choices.part());
        // Shrinking may leave a shallower term in the place of this one.
        if !choices.keeps() {
            return Some(self.term(inner, sort, depth));
        }
        match form {
            0 => None,
            1..=7 => self.operation(inner, sort, depth),
            8 => {
                let test = self.term(inner.part(), &Sort::Bool, depth);
                let [then, otherwise] = [(); 2].map(|()| self.term(inner.part(), sort, depth));
                Some(Term::If(Box::new([test, then, otherwise])))
            }
            9 | 10 => {
                let ((value, subject), mut binder) =
                    (self.subject(inner.part(), depth), Binder::default());
                let pattern = binder.pattern(inner.part(), &subject, Demand::Sure);
                let body = self.with(binder).term(inner.part(), sort, depth);
                Some(Term::Let(Box::new([pattern, value, body])))
            }
            11..=13 => Some(self.case(inner, sort, depth)),
            14..=16 => self.call(inner, sort, depth),
            _ => {
                let own = self.recursive_call(inner.part(), sort, depth);
                let given = own.or_else(|| self.call_of_parameter(inner.part(), sort, depth));
                given.or_else(|| self.call(inner.part(), sort, depth))
            }
        }
    }

    /// A term whose outermost form belongs to its sort.
    fn operation(&self, mut choices: Choices, sort: &Sort, depth: usize) -> Option<Term> {
        use Operator::*;
        let (mut sides, inner) = (choices.part(), choices.part());
        let mut binary = |operator, left: &Sort, right: &Sort| {
            let [left, right] = [left, right].map(|sort| self.term(sides.part(), sort, depth));
            Term::binary(operator, left, right)
        };
        Some(match (sort, choices.below(10)) {
            (Sort::Nat, 0..=5) => {
                let all = [Add, Add, Subtract, Multiply, Divide, Remainder, Power];
                binary(choices.one_of(all), sort, sort)
            }
            (Sort::Nat, 6) => {
                Term::Construct(Constructor::Successor, vec![self.term(inner, sort, depth)])
            }
            (Sort::Nat, 7) => {
                let arity = choices.within(1..=2);
                let head = self.combinator(choices.part(), arity, 2);
                Term::Applied(head, self.terms(inner, &vec![Sort::Nat; arity], depth))
            }
            (Sort::Nat, _) => {
                use BoundedOperator::{Least, Product, Sum};
                self.bounded(inner, choices.one_of([Sum, Product, Least]), depth)
            }
            (Sort::Bool, 0..=2) => binary(choices.one_of([And, Or]), sort, sort),
            (Sort::Bool, 3..=5) => {
                binary(choices.one_of([Less, AtMost, Greater, AtLeast]), &Sort::Nat, &Sort::Nat)
            }
            (Sort::Bool, 6) => {
                let compared = self.sort(inner, 1);
                binary(choices.one_of([Equal, Unequal]), &compared, &compared)
            }
            (Sort::Bool, 7) => Term::Not(Box::new(self.term(inner, sort, depth))),
            (Sort::Bool, _) => {
                let operator = choices.one_of([BoundedOperator::All, BoundedOperator::Exists]);
                self.bounded(inner, operator, depth)
            }
            (Sort::List(item), 0..=4) => binary(Cons, item, sort),
            (Sort::List(_), 5..=8) => binary(Append, sort, sort),
            (Sort::List(item), _) => Term::List(vec![self.term(inner, item, depth)]),
            (Sort::Tree(label), _) => {
                let fields = [sort.clone(), (**label).clone(), sort.clone()];
                Term::Construct(Constructor::Node, self.terms(inner, &fields, depth))
            }
            (Sort::Tuple(parts), _) => Term::Tuple(self.terms(inner, parts, depth)),
            (Sort::Parameter(_) | Sort::Function(..), _) => return None,
        })
    }

    fn bounded(&self, mut choices: Choices, operator: BoundedOperator, depth: usize) -> Term {
        let mut binder = Binder::default();
        let variable = binder.variable(&mut choices, &Sort::Nat, Descent::Unrelated);
        let bound = self.term(choices.part(), &Sort::Nat, depth.min(2));
        let is_numeric = matches!(operator, BoundedOperator::Sum | BoundedOperator::Product);
        let sort = if is_numeric { Sort::Nat } else { Sort::Bool };
        let body = self.with(binder).term(choices.part(), &sort, depth.max(1));
        let includes_bound = choices.one_in(2);
        Term::Bounded(Box::new(Bounded { operator, variable, includes_bound, bound, body }))
    }

    /// Something to take apart: a variable, a tuple of subjects, or any term.
    fn subject(&self, mut choices: Choices, depth: usize) -> (Term, Subject) {
        let form = choices.below(5);
        if form == 4 && depth > 0 {
            let (terms, parts) = (0..2).map(|_| self.subject(choices.part(), depth - 1)).unzip();
            return (Term::Tuple(terms), Subject::Several(parts));
        }
        if form != 2
            && form != 3
            && let Some(variable) = self.variable(&mut choices, |v| !v.sort.is_function())
        {
            let subject = Subject::Value(variable.sort.clone(), variable.descent);
            return (Term::Name(variable.name.clone()), subject);
        }
        let sort = self.sort(choices.part(), 1);
        (self.term(choices.part(), &sort, depth), Subject::Value(sort, Descent::Unrelated))
    }

    pub fn case(&self, mut choices: Choices, sort: &Sort, depth: usize) -> Term {
        let (examined, subject) = self.subject(choices.part(), depth);
        let arm = |(mut choices, demand): (Choices, Demand)| {
            let mut binder = Binder::default();
            let pattern = binder.pattern(choices.part(), &subject, demand);
            [pattern, self.with(binder).term(choices.part(), sort, depth)]
        };
        Term::Case(Box::new(examined), covering(&mut choices).into_iter().map(arm).collect())
    }

    fn call(&self, mut choices: Choices, sort: &Sort, depth: usize) -> Option<Term> {
        let fits = |callee: &&Signature| fit(&callee.result, sort, &mut Instance::new());
        let callee = *choices.pick(&self.functions.iter().filter(fits).collect_vec())?;
        let mut instance = Instance::new();
        fit(&callee.result, sort, &mut instance);
        Some(self.call_at(choices.part(), callee, instance, depth))
    }

    /// The parameters that the `instance` leaves open get random sorts.
    pub fn call_at(
        &self,
        mut choices: Choices,
        callee: &Signature,
        mut instance: Instance,
        depth: usize,
    ) -> Term {
        for parameter in ['a', 'b'] {
            instance.entry(parameter).or_insert(self.sort(choices.part(), 1));
        }
        let sorts = callee.parameters.iter().map(|sort| substitute(sort, &instance)).collect_vec();
        Term::Call(callee.name.clone(), self.terms(choices.part(), &sorts, depth))
    }

    fn call_of_parameter(&self, mut choices: Choices, sort: &Sort, depth: usize) -> Option<Term> {
        self.variables.iter().find_map(|variable| match &variable.sort {
            Sort::Function(parameters, result) if **result == *sort => Some(Term::Call(
                variable.name.clone(),
                self.terms(choices.part(), parameters, depth),
            )),
            _ => None,
        })
    }

    pub fn recursive_call(&self, mut choices: Choices, sort: &Sort, depth: usize) -> Option<Term> {
        let current = self.current.filter(|current| current.result == *sort)?;
        let mut smaller = || {
            let variable = self.variable(&mut choices, |v| v.descent == Descent::Smaller)?;
            Some(Term::Name(variable.name.clone()))
        };
        let (mut first, other) = (smaller()?, smaller()?);
        if choices.one_in(4) {
            first = Term::If(Box::new([self.term(choices.part(), &Sort::Bool, 1), first, other]));
        }
        let mut arguments = vec![first];
        for sort in &current.parameters[1..] {
            // A new lambda at each call would need endless copies of the function.
            let given = self.variables.iter().find(|v| sort.is_function() && v.sort == *sort);
            arguments.push(match given {
                Some(variable) => Term::Name(variable.name.clone()),
                None => self.term(choices.part(), sort, depth),
            });
        }
        Some(Term::Call(current.name.clone(), arguments))
    }

    /// An argument that is a function: a name, or a lambda.
    fn function(&self, mut choices: Choices, sorts: &[Sort], result: &Sort, depth: usize) -> Term {
        let wanted = Sort::Function(sorts.into(), Box::new(result.clone()));
        let given = self.variables.iter().filter(|v| v.sort == wanted).map(|v| &v.name);
        let names = given.chain(self.names_of(&wanted)).collect_vec();
        if choices.one_in(3)
            && let Some(&name) = choices.pick(&names)
        {
            return Term::Name(name.clone());
        }
        let mut binder = Binder::default();
        let subjects = sorts.iter().map(|sort| Subject::Value(sort.clone(), Descent::Unrelated));
        let parameters = binder.patterns(choices.part(), &subjects.collect_vec(), Demand::Whole);
        let body = self.without_recursion().with(binder).term(choices.part(), result, depth);
        Term::Lambda(parameters, Box::new(body))
    }

    /// The functions that can have this sort.
    fn names_of(&self, wanted: &Sort) -> impl Iterator<Item = &String> {
        let fits = |function: &&Signature| {
            let own = Sort::Function(function.parameters.clone(), function.result.clone().into());
            fit(&own, wanted, &mut Instance::new())
        };
        self.functions.iter().filter(fits).map(|function| &function.name)
    }

    pub fn combinator(&self, mut choices: Choices, arity: usize, depth: usize) -> Combinator {
        let mut parts = choices.part();
        let mut inner = |arity| self.combinator(parts.part(), arity, depth - 1);
        let wanted = Sort::Function(vec![Sort::Nat; arity], Box::new(Sort::Nat));
        let names = self.names_of(&wanted).collect_vec();
        match choices.below(if depth == 0 { 5 } else { 14 }) {
            1 => Combinator::Zero(arity),
            2 | 3 if arity == 1 => Combinator::Successor,
            4 if !names.is_empty() => Combinator::Named(names[choices.below(names.len())].clone()),
            0..=4 => Combinator::Projection(choices.within(1..=arity), arity),
            5..=8 if arity > 1 => {
                Combinator::Recursion(Box::new([inner(arity - 1), inner(arity + 1)]))
            }
            _ => {
                let width = choices.within(1..=2);
                let outer = Box::new(inner(width));
                Combinator::Composition(outer, (0..width).map(|_| inner(arity)).collect())
            }
        }
    }
}

/// Whether the `general` sort can be the `wanted` one, by adding to the `instance`.
fn fit(general: &Sort, wanted: &Sort, instance: &mut Instance) -> bool {
    let fit_all = |general: &[Sort], wanted: &[Sort], instance: &mut Instance| {
        general.len() == wanted.len()
            && general.iter().zip(wanted).all(|(a, b)| fit(a, b, instance))
    };
    match (general, wanted) {
        (Sort::Parameter(name), _) => instance.entry(*name).or_insert(wanted.clone()) == wanted,
        (Sort::List(a), Sort::List(b)) | (Sort::Tree(a), Sort::Tree(b)) => fit(a, b, instance),
        (Sort::Tuple(a), Sort::Tuple(b)) => fit_all(a, b, instance),
        (Sort::Function(a, a_result), Sort::Function(b, b_result)) => {
            fit_all(a, b, instance) && fit(a_result, b_result, instance)
        }
        _ => general == wanted,
    }
}

fn substitute(sort: &Sort, instance: &Instance) -> Sort {
    let all = |sorts: &[Sort]| sorts.iter().map(|sort| substitute(sort, instance)).collect();
    match sort {
        Sort::Nat | Sort::Bool => sort.clone(),
        Sort::Parameter(name) => instance[name].clone(),
        Sort::List(item) => substitute(item, instance).list(),
        Sort::Tree(label) => substitute(label, instance).tree(),
        Sort::Tuple(parts) => Sort::Tuple(all(parts)),
        Sort::Function(parameters, result) => {
            Sort::Function(all(parameters), Box::new(substitute(result, instance)))
        }
    }
}
