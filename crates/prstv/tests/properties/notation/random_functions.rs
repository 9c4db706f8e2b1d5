//! Random files of well-sorted functions that halt, with calls to try them on.

use super::prelude;
use super::print::Spelling;
use super::random_patterns::{Binder, Demand, Descent, Subject, Variable, covering};
use super::random_terms::Scope;
use super::tree::{Body, Equation, Function, Signature, Sort, Term};
use crate::choices::Choices;
use itertools::Itertools;

pub struct RandomFile {
    pub functions: Vec<Function>,
    /// Closed terms.
    pub calls: Vec<Term>,
    pub spelling: Spelling,
}

pub fn random_file(mut choices: Choices) -> RandomFile {
    let (mut signatures, mut functions, mut calls) =
        (prelude::signatures(), Vec::new(), Vec::new());
    for mut part in choices.parts(1..=3) {
        let scope = Scope { functions: &signatures, current: None, variables: Vec::new() };
        let name = format!("f{}", functions.len());
        let function = if part.one_in(8) {
            by_combinator(part.part(), &scope, name)
        } else {
            by_equations(part.part(), &scope, name)
        };
        for call in part.parts(1..=3) {
            calls.push(scope.call_at(call, &function.signature, Default::default(), 1));
        }
        signatures.push(function.signature.clone());
        functions.push(function);
    }
    RandomFile { functions, calls, spelling: choices.one_of([Spelling::Ascii, Spelling::Unicode]) }
}

impl RandomFile {
    pub fn text(&self) -> String {
        let functions = self.functions.iter().map(|function| self.spelling.function(function));
        format!("{}\n{}", prelude::TEXT, functions.format(""))
    }
}

fn by_combinator(mut choices: Choices, scope: &Scope, name: String) -> Function {
    let arity = choices.within(1..=3);
    Function {
        signature: Signature { name, parameters: vec![Sort::Nat; arity], result: Sort::Nat },
        shows_signature: choices.one_in(4),
        is_partial: false,
        body: Body::Combinator(scope.combinator(choices.part(), arity, 3)),
    }
}

fn by_equations(mut choices: Choices, outer: &Scope, name: String) -> Function {
    // These parameters come last, and nothing hides them. So there is always a term of sort `a`.
    let mut scope = outer.clone();
    let fixed =
        |name: &str, sort| Variable { name: name.into(), sort, descent: Descent::Unrelated };
    if choices.one_in(3) {
        scope.variables.push(fixed("any", Sort::Parameter('a')));
    }
    let item = scope.sort(choices.part(), 1);
    let first =
        [Sort::Nat, item.clone().list(), item.tree()][choices.one_of([0, 0, 1, 1, 2])].clone();
    let others = choices.parts(0..=2).into_iter().map(|part| scope.sort(part, 1));
    let matched = [first].into_iter().chain(others).collect_vec();
    let result = scope.sort(choices.part(), 1);
    let takes_function = choices.one_in(3);
    if takes_function {
        let parameters = choices.parts(1..=2).into_iter().map(|part| scope.sort(part, 0)).collect();
        scope.variables.push(fixed("g", Sort::Function(parameters, Box::new(result.clone()))));
    }
    let parameters =
        matched.iter().chain(scope.variables.iter().map(|v| &v.sort)).cloned().collect();
    let signature = Signature { name, parameters, result };
    let scope = Scope { current: Some(&signature), ..scope };

    let mut rows = covering(&mut choices.part());
    let is_partial = choices.one_in(10) && rows.len() > 1;
    if is_partial {
        rows.pop();
    }
    let guarded = choices.parts(0..=1).into_iter().map(|mut part| {
        let conditions = part.within(1..=2);
        equation(part.part(), &scope, &matched, Demand::Any(1), conditions)
    });
    let plain = rows.into_iter().map(|(part, demand)| equation(part, &scope, &matched, demand, 0));
    let body = Body::Equations(guarded.chain(plain).collect());
    // Only a signature can say that a parameter which is never called is a function.
    let shows_signature = choices.one_in(3) || is_partial || takes_function;
    Function { signature, shows_signature, is_partial, body }
}

fn equation(
    mut choices: Choices,
    scope: &Scope,
    matched: &[Sort],
    demand: Demand,
    conditions: usize,
) -> Equation {
    let subject = |(at, sort): (usize, &Sort)| {
        Subject::Value(sort.clone(), if at == 0 { Descent::Whole } else { Descent::Unrelated })
    };
    let (subjects, mut binder) =
        (matched.iter().enumerate().map(subject).collect_vec(), Binder::default());
    let mut patterns = binder.patterns(choices.part(), &subjects, demand);
    patterns.extend(scope.variables.iter().map(|fixed| Term::Name(fixed.name.clone())));
    let (mut scope, result) = (scope.with(binder), &scope.current.unwrap().result);
    let condition = |mut part: Choices| match part.one_in(3) {
        true => scope.case(part.part(), &Sort::Bool, 1),
        false => scope.term(part.part(), &Sort::Bool, 2),
    };
    let conditions = (0..conditions).map(|_| condition(choices.part())).collect();
    // Left to chance, few equations would recur.
    let earlier = scope.recursive_call(choices.part(), result, 1).filter(|_| choices.one_in(3));
    let Some(earlier) = earlier else {
        return Equation { patterns, conditions, body: scope.term(choices.part(), result, 3) };
    };
    let mut binder = Binder::default();
    let name = Term::Name(binder.variable(&mut choices, result, Descent::Unrelated));
    scope = scope.with(binder);
    let body = Term::Let(Box::new([name, earlier, scope.term(choices.part(), result, 2)]));
    Equation { patterns, conditions, body }
}
