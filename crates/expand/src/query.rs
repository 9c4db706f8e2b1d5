//! Makes a closed term into one call on values, so that one program can compute all of it.

use crate::{
    Body, Definitions, Equation, Expr, ExprKind, Function, FunctionId, Pattern, PatternKind, Query,
};
use prstv_algebra::{SortId, Term};
use prstv_syntax::{Diagnostic, FreshNames, Span};
use std::sync::Arc;

/// The most values that become inputs of the program. Each input adds identifiers of its own to the
/// vocabulary, so any further values are written into the function's body instead.
const MOST_INPUTS: usize = 64;

/// Adds a query for the expanded function `id`, which has no arguments. If the query is more than
/// one call, that function gets the query's values as arguments, and computes it.
pub fn add(definitions: &mut Definitions, id: FunctionId) -> Result<(), Diagnostic> {
    let function = own_function(definitions, id);
    let (sort, span) = (function.result, function.span);
    let definition = function.source().0;
    let Equation { body, variables, .. } =
        match std::mem::replace(&mut function.body, Body::Equations(Vec::new())) {
            Body::Equations(mut equations) => equations.remove(0),
            Body::Unusable(refusal) => return Err(refusal),
            Body::Extern { .. } => unreachable!("a query is a term"),
        };
    let mut splitter = Splitter { definitions, variables, inputs: Vec::new() };
    let (function, arguments) = match splitter.split(body) {
        Part::Value(_, value, _) => (None, vec![value]),
        Part::Code(body) => {
            let Splitter { variables, inputs, .. } = splitter;
            let function = match &body.kind {
                ExprKind::Call(callee, arguments)
                    if arguments.iter().all(|a| matches!(a.kind, ExprKind::Variable(_))) =>
                {
                    *callee
                }
                _ => {
                    let function = own_function(definitions, id);
                    function.parameters = inputs.iter().map(|&(sort, _)| sort).collect();
                    function.body =
                        Body::Equations(vec![equation(body, variables, inputs.len(), span)]);
                    id
                }
            };
            (Some(function), inputs.into_iter().map(|(_, value)| value).collect())
        }
    };
    definitions.queries.push(Query { definition, function, arguments, sort, span });
    Ok(())
}

fn own_function(definitions: &mut Definitions, id: FunctionId) -> &mut Function {
    Arc::get_mut(&mut definitions.functions[id.index()]).expect("a query's function is new")
}

fn equation(body: Expr, mut variables: Vec<String>, inputs: usize, span: Span) -> Equation {
    let first = variables.len();
    let mut names = FreshNames::default();
    variables.iter().for_each(|name| _ = names.take(name));
    variables.extend((1..=inputs).map(|at| names.take(&format!("x{at}"))));
    let patterns = (first..variables.len())
        .map(|variable| Pattern { kind: PatternKind::Variable(variable), span })
        .collect();
    Equation::new(patterns, body, variables, span)
}

enum Part {
    Value(SortId, Term, Span),
    Code(Expr),
}

/// Takes the largest subterms that are values out of a term, and leaves variables for them.
struct Splitter<'a> {
    definitions: &'a mut Definitions,
    variables: Vec<String>,
    inputs: Vec<(SortId, Term)>,
}

impl Splitter<'_> {
    fn split(&mut self, term: Expr) -> Part {
        let span = term.span;
        let kind = match term.kind {
            ExprKind::Numeral(sort, value) => {
                return Part::Value(sort, self.definitions.terms.numeral(value), span);
            }
            ExprKind::Construct(head, arguments) => {
                let parts: Vec<Part> =
                    arguments.into_iter().map(|argument| self.split(argument)).collect();
                let value = |part: &Part| {
                    if let Part::Value(_, value, _) = part { Some(*value) } else { None }
                };
                if let Some(values) = parts.iter().map(value).collect::<Option<Vec<Term>>>() {
                    let Definitions { algebra, terms, .. } = self.definitions;
                    return Part::Value(
                        algebra[head].sort,
                        terms.build(algebra, head, &values),
                        span,
                    );
                }
                ExprKind::Construct(
                    head,
                    parts.into_iter().map(|part| self.code_of(part)).collect(),
                )
            }
            ExprKind::Call(callee, arguments) => ExprKind::Call(
                callee,
                arguments.into_iter().map(|argument| self.code(argument)).collect(),
            ),
            ExprKind::Let(variable, value, body) => {
                ExprKind::Let(variable, Box::new(self.code(*value)), Box::new(self.code(*body)))
            }
            ExprKind::If(test, then, otherwise) => {
                ExprKind::If(test, Box::new(self.code(*then)), Box::new(self.code(*otherwise)))
            }
            variable @ ExprKind::Variable(_) => variable,
        };
        Part::Code(Expr { kind, span })
    }

    fn code(&mut self, term: Expr) -> Expr {
        let part = self.split(term);
        self.code_of(part)
    }

    fn spell(&self, sort: SortId, value: Term, span: Span) -> Expr {
        let Definitions { algebra, terms, .. } = &*self.definitions;
        let Term::Node(node) = value else {
            let kind = ExprKind::Numeral(sort, terms.value(value).unwrap_or_default());
            return Expr { kind, span };
        };
        let (head, arguments) = terms.node(node);
        let parts = algebra[head].fields.iter().zip(arguments);
        let parts = parts.map(|(&sort, &part)| self.spell(sort, part, span)).collect();
        Expr { kind: ExprKind::Construct(head, parts), span }
    }

    fn code_of(&mut self, part: Part) -> Expr {
        match part {
            Part::Code(code) => code,
            Part::Value(sort, value, span) if self.inputs.len() == MOST_INPUTS => {
                self.spell(sort, value, span)
            }
            Part::Value(sort, value, span) => {
                self.inputs.push((sort, value));
                let variable = self.variables.len() + self.inputs.len() - 1;
                Expr { kind: ExprKind::Variable(variable), span }
            }
        }
    }
}
