//! A call that stands several times in one equation is evaluated once.

use crate::{Equation, Expr, ExprKind};
use rustc_hash::FxHashMap;

/// Gives each such call, by its address, a place after the equation's variables.
pub type Repeats = FxHashMap<usize, usize>;

pub fn address(term: &Expr) -> usize {
    std::ptr::from_ref(term) as usize
}

pub fn repeated_calls(equation: &Equation) -> Repeats {
    // Equal terms get equal numbers. The reversed walk meets each term after its parts.
    let terms: Vec<&Expr> = equation.terms().flat_map(Expr::subterms).collect();
    let mut numbers = FxHashMap::<usize, usize>::default();
    let mut known = FxHashMap::<(u8, usize, Vec<usize>), usize>::default();
    let mut calls = FxHashMap::<usize, Vec<usize>>::default();
    for &term in terms.iter().rev() {
        let (kind, head) = match &term.kind {
            ExprKind::Variable(variable) => (0, *variable),
            ExprKind::Construct(head, _) => (1, head.0 as usize),
            ExprKind::Call(callee, ..) => (2, callee.index()),
            ExprKind::Numeral(_, value) if let Ok(small) = usize::try_from(value) => (3, small),
            _ => (4, address(term)),
        };
        let parts = term.parts().into_iter().map(|part| numbers[&address(part)]).collect();
        let next = known.len();
        let number = *known.entry((kind, head, parts)).or_insert(next);
        numbers.insert(address(term), number);
        if let ExprKind::Call(..) = &term.kind {
            calls.entry(number).or_default().push(address(term));
        }
    }
    let repeated =
        calls.into_values().filter(|places| places.len() > 1).zip(equation.variables.len()..);
    repeated
        .flat_map(|(addresses, place)| addresses.into_iter().map(move |address| (address, place)))
        .collect()
}

/// Whether a repeated call stands in a branch of an `if` after which the equation goes on. Then the
/// code after the `if` cannot tell from its place whether that call has been made.
pub fn repeats_call_across_branches(equation: &Equation) -> bool {
    let repeats = repeated_calls(equation);
    let mut inner: Vec<&Expr> =
        equation.conditions.iter().flat_map(|c| [&c.left, &c.right]).collect();
    let mut last = vec![&equation.body];
    while let Some(term) = last.pop() {
        match &term.kind {
            ExprKind::If(test, then, otherwise) => {
                inner.extend([&test.left, &test.right]);
                last.extend([&**then, otherwise]);
            }
            ExprKind::Let(_, value, body) => {
                inner.push(value);
                last.push(body);
            }
            _ => inner.push(term),
        }
    }
    while let Some(term) = inner.pop() {
        let ExprKind::If(test, then, otherwise) = &term.kind else {
            inner.extend(term.parts());
            continue;
        };
        if then.subterms().chain(otherwise.subterms()).any(|t| repeats.contains_key(&address(t))) {
            return true;
        }
        inner.extend([&test.left, &test.right]);
    }
    false
}

#[cfg(test)]
mod tests {
    use crate::testing::checked;

    #[test]
    fn a_repeat_crosses_branches_only_where_the_equation_goes_on_after_them() {
        let crosses = |right_side: &str| {
            let (definitions, _) = checked(&format!("f(z) = nil\nf(s(n)) = {right_side}"));
            super::repeats_call_across_branches(&definitions.functions[0].equations()[1])
        };
        assert!(crosses("if (if n == z then nil else f(n)) == f(n) then nil else nil"));
        assert!(!crosses("if n == z then f(n) else cons(n, f(n))"));
    }
}
