//! Whether the result of one recursive call can reach the arguments of another.

use crate::calls::Recursion;
use prstv_expand::{Equation, Expr, ExprKind};
use prstv_syntax::Span;

#[derive(Clone, Copy, Debug)]
pub struct Feeding {
    pub inner: Span,
    pub outer: Span,
}

/// A term counts as carrying every result that it mentions, even in the test of an `if`.
pub fn find(recursion: &Recursion<'_>) -> Option<Feeding> {
    let functions = (0..recursion.functions.len()).map(|function| recursion.function(function));
    let mut equations = functions.flat_map(|function| function.reachable_equations());
    equations.find_map(|equation| in_equation(recursion, equation))
}

fn in_equation(recursion: &Recursion<'_>, equation: &Equation) -> Option<Feeding> {
    let is_recursive = |callee| recursion.functions.binary_search(callee).is_ok();
    // For each variable, a recursive call whose result it carries.
    let mut carried: Vec<Option<Span>> = vec![None; equation.variables.len()];
    for term in equation.terms().flat_map(Expr::subterms) {
        let source = |part: &Expr| {
            part.subterms().find_map(|inner| match &inner.kind {
                ExprKind::Call(callee, _) if recursion.functions.contains(callee) => {
                    Some(inner.span)
                }
                ExprKind::Variable(variable) => carried[*variable],
                _ => None,
            })
        };
        match &term.kind {
            ExprKind::Let(variable, value, _) => {
                carried[*variable] = carried[*variable].or(source(value));
            }
            ExprKind::Call(callee, arguments) if is_recursive(callee) => {
                if let Some(inner) = arguments.iter().find_map(source) {
                    return Some(Feeding { inner, outer: term.span });
                }
            }
            _ => {}
        }
    }
    None
}
