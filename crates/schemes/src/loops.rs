//! Opens the bounded operators that a recursion passes through, so that a call in a body is a call
//! of the equation that holds it. `sum[i < b] t` is read as
//!
//! ```text
//! let i = any(b) in if b - i != 0 then any(t) else any(i)
//! ```
//!
//! where `any` gives an unknown each time. This makes each call that some turn of the loop could
//! make, under all that is known there, and its result mentions every result that the loop's could
//! depend on. It leaves out how many turns there are, which `docs/clock.md` shows to be harmless:
//! no turn is given the result of another.

use itertools::Itertools;
use prstv_algebra::SortId;
use prstv_check::tree::NodeKind;
use prstv_expand::{
    Arithmetic, Body, Comparison, Condition, Definitions, Expr, ExprKind, Function, FunctionId,
    StandsFor, Variable,
};
use prstv_syntax::Span;
use std::sync::Arc;

/// The definitions with those loops opened; `None` if no recursion passes through one.
pub fn opened(definitions: &Definitions, components: &[Vec<FunctionId>]) -> Option<Definitions> {
    let mut opened: Option<Definitions> = None;
    for recursion in
        components.iter().filter(|recursion| passes_through_loop(definitions, recursion))
    {
        let opened = opened.get_or_insert_with(|| definitions.clone());
        for id in holders(definitions, recursion) {
            let mut function = definitions[id].clone();
            let Body::Equations(equations) = &mut function.body else { continue };
            for equation in equations {
                let mut opener = Opener {
                    opened,
                    recursion,
                    holder: &definitions[id],
                    variables: &mut equation.variables,
                };
                let own = (0..opener.variables.len()).collect_vec();
                let sides = equation
                    .conditions
                    .iter_mut()
                    .flat_map(|test| [&mut test.left, &mut test.right]);
                sides.chain([&mut equation.body]).for_each(|term| *term = opener.copy(term, &own));
            }
            opened.functions[id.index()] = Arc::new(function);
        }
    }
    opened
}

pub fn passes_through_loop(definitions: &Definitions, recursion: &[FunctionId]) -> bool {
    recursion.len() > 1 && holders(definitions, recursion).len() < recursion.len()
}

/// The functions of a recursion that are left when its loops are opened.
pub fn holders(definitions: &Definitions, recursion: &[FunctionId]) -> Vec<FunctionId> {
    let is_holder = |id: &FunctionId| {
        !matches!(definitions[*id].written.stands_for, StandsFor::Loop(_) | StandsFor::LoopBody)
    };
    recursion.iter().copied().filter(is_holder).collect()
}

struct Opener<'a> {
    opened: &'a mut Definitions,
    recursion: &'a [FunctionId],
    holder: &'a Function,
    /// Those of the equation at hand.
    variables: &'a mut Vec<String>,
}

fn variable(variable: Variable, span: Span) -> Expr {
    Expr { kind: ExprKind::Variable(variable), span }
}

impl Opener<'_> {
    /// A copy of the term, whose variables are `renamed` to those of the equation at hand.
    fn copy(&mut self, term: &Expr, renamed: &[Variable]) -> Expr {
        let mut copy = |term: &Expr| self.copy(term, renamed);
        let kind = match &term.kind {
            ExprKind::Variable(own) => ExprKind::Variable(renamed[*own]),
            ExprKind::Numeral(..) => term.kind.clone(),
            ExprKind::Construct(head, parts) => {
                ExprKind::Construct(*head, parts.iter().map(copy).collect())
            }
            ExprKind::Let(own, value, body) => {
                ExprKind::Let(renamed[*own], copy(value).into(), copy(body).into())
            }
            ExprKind::If(test, then, otherwise) => {
                let test = Condition {
                    left: copy(&test.left),
                    comparison: test.comparison,
                    right: copy(&test.right),
                };
                ExprKind::If(test.into(), copy(then).into(), copy(otherwise).into())
            }
            ExprKind::Call(callee, arguments) => {
                let arguments = arguments.iter().map(copy).collect();
                match self.opened[*callee].written.stands_for {
                    StandsFor::Loop(body) if self.recursion.binary_search(callee).is_ok() => {
                        return self.open((*callee, body.function), arguments, term.span);
                    }
                    _ => ExprKind::Call(*callee, arguments),
                }
            }
        };
        Expr { kind, span: term.span }
    }

    fn fresh(&mut self, name: &str) -> Variable {
        self.variables.push(name.into());
        self.variables.len() - 1
    }

    /// The `arguments` are the captured values, and then the bound.
    fn open(&mut self, ids: (FunctionId, FunctionId), arguments: Vec<Expr>, span: Span) -> Expr {
        let [operator, body] = [ids.0, ids.1].map(|id| self.opened.functions[id.index()].clone());
        let (sort, last) = (operator.parameters[arguments.len() - 1], arguments.len() - 1);
        let (index, bound) = (self.fresh("i"), self.fresh("b"));
        let mut lets = arguments
            .into_iter()
            .enumerate()
            .map(|(at, value)| (if at == last { bound } else { self.fresh("v") }, value))
            .collect_vec();
        let mut parameters = lets[..last].iter().map(|&(own, _)| own).chain([index]).collect_vec();
        let (range_span, index_span) = self.range_of(span);
        let turn = match (body.written.stands_for, body.equations()) {
            (StandsFor::LoopBody, [equation]) => {
                parameters
                    .extend(equation.variables[last + 1..].iter().map(|name| self.fresh(name)));
                self.copy(&equation.body, &parameters)
            }
            _ => Expr {
                kind: ExprKind::Call(
                    ids.1,
                    parameters.iter().map(|&own| variable(own, index_span)).collect(),
                ),
                span,
            },
        };
        lets.push((index, self.any(&operator, (variable(bound, span), sort), sort)));
        let then = self.any(&operator, (turn, body.result), operator.result);
        let otherwise = self.any(&operator, (variable(index, span), sort), operator.result);
        let range = Function {
            arithmetic: Some(Arithmetic::Subtract),
            ..unknown(&operator, vec![sort, sort], sort)
        };
        let left = self.call(range, vec![variable(bound, span), variable(index, span)], range_span);
        let right = Expr { kind: ExprKind::Numeral(sort, 0u8.into()), span };
        let test = Condition { left, comparison: Comparison::Unequal, right };
        let choice = Expr { kind: ExprKind::If(test.into(), then.into(), otherwise.into()), span };
        lets.into_iter().rfold(choice, |body, (own, value)| Expr {
            kind: ExprKind::Let(own, value.into(), body.into()),
            span,
        })
    }

    /// The places of the `i < n`, and of its `i`, in the bounded operator at `span`.
    fn range_of(&self, span: Span) -> (Span, Span) {
        let mut nodes = self.opened.tree.definitions[self.holder.source().0].nodes();
        let written =
            nodes.find(|node| node.span == span && matches!(node.kind, NodeKind::Bounded(..)));
        written.map_or((span, span), |node| {
            (node.parts[1].span.to(node.parts[0].span), node.parts[1].span)
        })
    }

    fn any(&mut self, operator: &Function, (term, sort): (Expr, SortId), result: SortId) -> Expr {
        let span = term.span;
        self.call(unknown(operator, vec![sort], result), vec![term], span)
    }

    fn call(&mut self, function: Function, arguments: Vec<Expr>, span: Span) -> Expr {
        self.opened.functions.push(Arc::new(function));
        Expr {
            kind: ExprKind::Call(FunctionId(self.opened.functions.len() as u32 - 1), arguments),
            span,
        }
    }
}

fn unknown(operator: &Function, parameters: Vec<SortId>, result: SortId) -> Function {
    let mut function =
        Function::without_equations(&operator.label, operator.span, parameters, result);
    function.written.stands_for = StandsFor::OpenedLoop;
    function
}
