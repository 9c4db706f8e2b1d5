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
