//! What the constructions ask of terms and patterns.

use prstv_algebra::{Algebra, Shape, SortId};
use prstv_expand::{Definitions, Equation, Expr, ExprKind, FunctionId, Pattern, PatternKind};

/// The way down a term, through fields of the term's own sort. Each number counts only such fields.
pub type Path = Vec<usize>;

pub fn parts_mut(term: &mut Expr) -> Vec<&mut Expr> {
    match &mut term.kind {
        ExprKind::Variable(_) | ExprKind::Numeral(..) => Vec::new(),
        ExprKind::Construct(_, parts) | ExprKind::Call(_, parts) => parts.iter_mut().collect(),
        ExprKind::Let(_, value, body) => vec![value, body],
        ExprKind::If(test, then, otherwise) => {
            vec![&mut test.left, &mut test.right, then, otherwise]
        }
    }
}

/// Changes each subterm of an equation, inner ones first.
pub fn rewrite(equation: &mut Equation, change: &mut dyn FnMut(&mut Expr)) {
    fn within(term: &mut Expr, change: &mut dyn FnMut(&mut Expr)) {
        parts_mut(term).into_iter().for_each(|part| within(part, change));
        change(term);
    }
    for condition in &mut equation.conditions {
        within(&mut condition.left, change);
        within(&mut condition.right, change);
    }
    within(&mut equation.body, change);
}

/// The calls of the `group` in an equation.
pub fn calls<'a>(
    equation: &'a Equation,
    group: &'a [FunctionId],
) -> impl Iterator<Item = (FunctionId, &'a [Expr])> {
    equation.terms().flat_map(Expr::subterms).filter_map(|term| match &term.kind {
        ExprKind::Call(callee, arguments) if group.contains(callee) => {
            Some((*callee, &arguments[..]))
        }
        _ => None,
    })
}

/// Whether the term is written as just what the pattern matches.
pub fn rebuilds(algebra: &Algebra, term: &Expr, pattern: &Pattern) -> bool {
    match (&term.kind, &pattern.kind) {
        (ExprKind::Variable(read), PatternKind::Variable(bound)) => read == bound,
        (ExprKind::Construct(head, parts), PatternKind::Constructor(other, fields)) => {
            head == other && parts.iter().zip(fields).all(|(a, b)| rebuilds(algebra, a, b))
        }
        (ExprKind::Numeral(sort, value), _) => {
            let Shape::Numeral { zero, .. } = algebra[*sort].shape else { return false };
            let (mut inner, mut successors) = (pattern, 0u64);
            while let PatternKind::Constructor(head, fields) = &inner.kind {
                if *head == zero {
                    return *value == successors.into();
                }
                (inner, successors) = (&fields[0], successors + 1);
            }
            false
        }
        _ => false,
    }
}

/// Where the term stands within a pattern of this sort.
pub fn path_to(algebra: &Algebra, term: &Expr, pattern: &Pattern, sort: SortId) -> Option<Path> {
    if rebuilds(algebra, term, pattern) {
        return Some(Vec::new());
    }
    let PatternKind::Constructor(head, fields) = &pattern.kind else { return None };
    let own = fields.iter().zip(&algebra[*head].fields).filter(|(_, of)| **of == sort);
    own.enumerate().find_map(|(at, (field, _))| {
        Some([vec![at], path_to(algebra, term, field, sort)?].concat())
    })
}

/// The sort of each variable of an equation that has these `parameters`.
pub fn variable_sorts(
    definitions: &Definitions,
    parameters: &[SortId],
    equation: &Equation,
) -> Vec<Option<SortId>> {
    let mut sorts = vec![None; equation.variables.len()];
    let mut pending: Vec<_> = equation.patterns.iter().zip(parameters).collect();
    while let Some((pattern, &sort)) = pending.pop() {
        match &pattern.kind {
            PatternKind::Variable(variable) => sorts[*variable] = Some(sort),
            PatternKind::Wildcard => {}
            PatternKind::Constructor(head, fields) => {
                pending.extend(fields.iter().zip(&definitions.algebra[*head].fields));
            }
        }
    }
    fn visit(definitions: &Definitions, term: &Expr, sorts: &mut [Option<SortId>]) {
        if let ExprKind::Let(variable, value, body) = &term.kind {
            visit(definitions, value, sorts);
            sorts[*variable] = Some(sort_of(definitions, value, sorts));
            return visit(definitions, body, sorts);
        }
        term.parts().into_iter().for_each(|part| visit(definitions, part, sorts));
    }
    equation.terms().for_each(|term| visit(definitions, term, &mut sorts));
    sorts
}

pub fn sort_of(definitions: &Definitions, term: &Expr, variables: &[Option<SortId>]) -> SortId {
    match &term.kind {
        ExprKind::Variable(variable) => variables[*variable].expect("it is bound before its use"),
        ExprKind::Construct(head, _) => definitions.algebra[*head].sort,
        ExprKind::Numeral(sort, _) => *sort,
        ExprKind::Call(callee, _) => definitions[*callee].result,
        ExprKind::Let(_, _, last) | ExprKind::If(_, _, last) => {
            sort_of(definitions, last, variables)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{calls, path_to};
    use prstv_expand::testing::checked;

    #[test]
    fn a_path_leads_to_a_variable_a_rebuilt_pattern_or_a_numeral() {
        let (definitions, _) = checked(
            "partial f : Nat -> List\nf(2) = cons(z, f(0))\nf(s(s(n))) = if f(n) == f(s(n)) then f(z) else nil",
        );
        let group = [definitions.function_named("f").unwrap()];
        let (function, mut paths) = (&definitions[group[0]], Vec::new());
        for equation in function.equations() {
            for (_, arguments) in calls(equation, &group) {
                let (pattern, sort) = (&equation.patterns[0], function.parameters[0]);
                paths.push(path_to(&definitions.algebra, &arguments[0], pattern, sort));
            }
        }
        assert_eq!(paths, [Some(vec![0, 0]), Some(vec![0, 0]), Some(vec![0]), None]);
    }
}
