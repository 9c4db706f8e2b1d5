//! Recognises two forms of recursion that let a forecast skip most of the calls: counting a number
//! down one by one, and handing the result of one recursive call to another.

use prstv_expand::{Definitions, Equation, Expr, ExprKind, FunctionId, PatternKind};
use prstv_schemes::{Analysis, Scheme};

pub struct Recursion {
    /// `Some(base)` if the recurrence argument is a number, and the call on every n above `base`
    /// makes the call on n − 1 with the same other arguments.
    pub counts_down_to: Option<u64>,
    /// The arguments through which one recursive call hands its result to another.
    pub threaded: Vec<usize>,
}

impl Recursion {
    pub fn of(definitions: &Definitions, analysis: &Analysis, id: FunctionId) -> Recursion {
        let equations = || definitions[id].reachable_equations();
        let is_lemma = matches!(analysis.component(id).scheme(), Scheme::Plain | Scheme::Fixed);
        let counts_down_to = match analysis.shrinking(id).first() {
            Some(&at) if is_lemma => {
                equations().try_fold(0, |base, equation| Some(base_of(equation, id, at)?.max(base)))
            }
            _ => None,
        };
        let mut threaded = Vec::new();
        let is_own = |callee: FunctionId| analysis[callee].component == analysis[id].component;
        for equation in equations() {
            let mut results = vec![false; equation.variables.len()];
            find_threads(&equation.body, (id, &is_own), &mut results, &mut threaded);
        }
        Recursion { counts_down_to, threaded }
    }
}

/// If the equation's pattern at `position` is a single number, that number. If the equation always
/// makes the recursive call on the number before, 0. Otherwise `None`.
fn base_of(equation: &Equation, id: FunctionId, position: usize) -> Option<u64> {
    let (mut pattern, mut successors) = (&equation.patterns[position], 0);
    while let PatternKind::Constructor(_, parts) = &pattern.kind {
        let Some(before) = parts.first() else { return Some(successors) };
        (pattern, successors) = (before, successors + 1);
    }
    // In these schemes a recursive call's argument is a subterm of the pattern. The number of
    // successors around the pattern's variable tells which subterm.
    let depth = |term: &Expr| {
        let (mut term, mut depth) = (term, 0);
        while let ExprKind::Construct(_, parts) = &term.kind {
            (term, depth) = (parts.first()?, depth + 1);
        }
        let is_rest = matches!((&term.kind, &pattern.kind), (ExprKind::Variable(a), PatternKind::Variable(b)) if a == b);
        if is_rest { Some(depth) } else { None }
    };
    let mut always = vec![&equation.body];
    while let Some(term) = always.pop() {
        match &term.kind {
            ExprKind::Call(callee, arguments)
                if *callee == id
                    && depth(&arguments[position]).is_some_and(|d| d + 1 == successors) =>
            {
                return Some(0);
            }
            ExprKind::If(test, ..) => always.extend([&test.left, &test.right]),
            _ => always.extend(term.parts()),
        }
    }
    None
}

/// Whether `term` contains the result of a recursive call; `results` says the same of each
/// variable. Adds to `threaded` each position at which such a result is passed to a call of `id`.
fn find_threads(
    term: &Expr,
    (id, is_own): (FunctionId, &dyn Fn(FunctionId) -> bool),
    results: &mut [bool],
    threaded: &mut Vec<usize>,
) -> bool {
    let mut holds_result = matches!(term.kind, ExprKind::Variable(variable) if results[variable])
        || matches!(term.kind, ExprKind::Call(callee, ..) if is_own(callee));
    for (position, part) in term.parts().into_iter().enumerate() {
        if find_threads(part, (id, is_own), results, threaded) {
            holds_result = true;
            match term.kind {
                ExprKind::Let(variable, ..) if position == 0 => results[variable] = true,
                ExprKind::Call(callee, ..) if callee == id && !threaded.contains(&position) => {
                    threaded.push(position)
                }
                _ => {}
            }
        }
    }
    holds_result
}
