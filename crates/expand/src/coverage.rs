//! Finds the cases that no equation takes, and the equations that no case reaches, by splitting
//! the arguments into ever finer cases.

use super::lookalikes::constant_for_variable;
use crate::fixes;
use crate::text::pattern_text;
use crate::{Body, Comparison, Equation, Expr, ExprKind, Function, Pattern, PatternKind, Variable};
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, quote};
use prstv_check::NameIndex;
use prstv_syntax::{Diagnostic, Diagnostics, Fix, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The cases can be exponentially many, so the search gives up after this much work.
const MAX_WORK: usize = 50_000_000;
const MAX_NAMED: usize = 3;

#[derive(Default)]
pub struct Findings {
    missing: Vec<MissingCase>,
    has_more_missing: bool,
    gave_up: bool,
}

struct MissingCase {
    patterns: Vec<Pattern>,
    has_conditional_equation: bool,
}

impl MissingCase {
    fn left_side(&self, algebra: &Algebra, function: &Function) -> String {
        let arguments = self.patterns.iter().map(|p| pattern_text(algebra, p, &[])).collect_vec();
        // A function that is passed in has no pattern of its own here.
        let functions = function.written.usage.as_ref().map_or(0, |usage| usage.functions.len());
        let mut written = vec!["_"; arguments.len() + functions];
        for (at, argument) in arguments.iter().enumerate() {
            written[function.written.position(at).unwrap_or(at)] = argument;
        }
        let name = quote(&function.name);
        if written.is_empty() { name } else { format!("{name}({})", written.join(", ")) }
    }
}

/// Sets `is_complete` and each `is_reachable`.
pub fn check_cases(algebra: &Algebra, function: &mut Function) -> Findings {
    let Body::Equations(equations) = &mut function.body else { return Findings::default() };
    let rows = equations
        .iter()
        .enumerate()
        .map(|(at, e)| (at, e.patterns.iter().rev().map(|pattern| &pattern.kind).collect()))
        .collect();
    let (reached, arity) = (vec![false; equations.len()], function.parameters.len());
    let mut search = Search {
        algebra,
        equations,
        arity,
        span: function.span,
        reached,
        case: Vec::new(),
        work: 0,
        findings: Findings::default(),
    };
    search.split(rows);
    let Search { reached, findings, .. } = search;
    if !findings.gave_up {
        equations
            .iter_mut()
            .zip(reached)
            .for_each(|(equation, reached)| equation.is_reachable = reached);
        function.is_complete = findings.missing.is_empty();
    }
    findings
}

pub fn report_unreachable(algebra: &Algebra, function: &Function, diagnostics: &mut Diagnostics) {
    for equation in function.equations().iter().filter(|equation| !equation.is_reachable) {
        let mut unreachable = Diagnostic::warning("this equation is unreachable")
            .at(equation.span)
            .hint("the equations above take all of its cases; remove it, or move it up");
        let earlier = function.equations().iter().take_while(|e| e.span != equation.span).take(100);
        let mut slips = earlier.flat_map(|e| misspelt_constant(algebra, function, e));
        if let Some(Slip { variable, span, constant }) = slips.next() {
            let is_variable = format!("`{variable}` above is a variable, which matches anything");
            unreachable = match constant {
                Some(near) => unreachable
                    .hint(format!("{is_variable}; did you mean `{near}`?"))
                    .respell(span, &quote(near)),
                None => unreachable.hint(is_variable),
            };
        }
        diagnostics.push(unreachable);
    }
}

impl Findings {
    /// Conditions may cover a case in a way that the search cannot see, so such a case is never
    /// said to have no equation.
    fn describe_missing(&self, algebra: &Algebra, function: &Function) -> String {
        let name = &function.name;
        let call = |case: &MissingCase| format!("`{}`", case.left_side(algebra, function));
        let (conditional, bare): (Vec<_>, Vec<_>) =
            self.missing.iter().partition(|case| case.has_conditional_equation);
        let mut lacks = Vec::new();
        for (lack, cases) in [("no equation", bare), ("only equations with `when`", conditional)] {
            if !cases.is_empty() {
                lacks.push(format!("{lack} for {}", cases.into_iter().map(call).join(", ")));
            }
        }
        let more = if self.has_more_missing { ", and more" } else { "" };
        format!("`{name}` has {}{more}", lacks.join(", and "))
    }

    /// The missing cases of a function of one argument, as its patterns.
    pub fn missing_patterns(&self, algebra: &Algebra) -> Option<String> {
        let quoted =
            |case: &MissingCase| format!("`{}`", pattern_text(algebra, &case.patterns[0], &[]));
        let more = if self.has_more_missing { ", and more" } else { "" };
        (!self.missing.is_empty()).then(|| self.missing.iter().map(quoted).join(", ") + more)
    }

    /// Adds an arm for each missing pattern to the `case` at `span`.
    pub fn arms_to_add(&self, algebra: &Algebra, source: &str, span: Span) -> Fix {
        let patterns =
            self.missing.iter().map(|case| pattern_text(algebra, &case.patterns[0], &[]));
        fixes::add_arms(source, span, patterns)
    }

    /// Whether each case that is named has equations with `when`, whose conditions may yet cover it.
    pub fn depends_on_conditions(&self) -> bool {
        !self.missing.is_empty() && self.missing.iter().all(|case| case.has_conditional_equation)
    }

    /// The `source` is the text that the function stands in.
    pub fn report(
        &self,
        algebra: &Algebra,
        function: &Function,
        source: &str,
        names: &NameIndex,
    ) -> Option<Diagnostic> {
        let name = &function.name;
        if !self.missing.is_empty() {
            let mut fault =
                Diagnostic::fault(self.describe_missing(algebra, function)).at(function.span);
            if self.missing.iter().any(|case| case.has_conditional_equation) {
                fault = fault.hint("an equation with `when` may not apply, so end its case with one that has no condition");
            }
            let cases = self.missing.iter().map(|case| &case.patterns[..]).collect_vec();
            fault
                .hints
                .extend(constant_for_variable(algebra, function, &cases, names).map(Into::into));
            let last = function.equations().last().map_or(function.span, |last| last.span);
            let left_sides = self.missing.iter().map(|case| case.left_side(algebra, function));
            fault.fixes.push(fixes::add_equations(source, last, left_sides));
            fault.fixes.push(fixes::mark_partial(name, function.span));
            Some(fault.hint(format!(
                "add what is missing, or write `partial {}` to leave it undefined",
                quote(name)
            )))
        } else if self.gave_up {
            Some(
                Diagnostic::warning(format!(
                    "`{name}` has too many cases to check that none is missing"
                ))
                .at(function.span)
                .hint(
                    "a missing one will be undefined; mark the function `partial` to accept that",
                ),
            )
        } else {
            None
        }
    }
}

/// A slip in a constant's name makes it a variable, which takes every case.
struct Slip<'a> {
    variable: &'a str,
    span: Span,
    /// The constant that was likely meant.
    constant: Option<&'a str>,
}

fn misspelt_constant<'a>(
    algebra: &'a Algebra,
    function: &Function,
    equation: &'a Equation,
) -> Option<Slip<'a>> {
    equation.patterns.iter().zip(&function.parameters).find_map(|(pattern, &sort)| {
        let PatternKind::Variable(variable) = &pattern.kind else { return None };
        let name = &equation.variables[*variable];
        if name.len() <= 1 && name.to_lowercase() == *name {
            return None;
        }
        let constants =
            algebra[sort].constructors.iter().map(|&c| &algebra[c]).filter(|c| c.fields.is_empty());
        let constant =
            prstv_syntax::nearest(name, constants.map(|constant| constant.name.as_str()));
        let slip = Slip { variable: name, span: pattern.span, constant };
        (constant.is_some() || name.len() > 2).then_some(slip)
    })
}

/// An equation, and its patterns for the arguments not yet split, the next one last.
type Row<'a> = (usize, Vec<&'a PatternKind>);

struct Search<'a> {
    algebra: &'a Algebra,
    equations: &'a [Equation],
    arity: usize,
    /// The function's place, which the patterns of a missing case are given.
    span: Span,
    reached: Vec<bool>,
    /// The case under study, in prefix order; `None` stands for any term.
    case: Vec<Option<ConstructorId>>,
    work: usize,
    findings: Findings,
}

impl<'a> Search<'a> {
    fn split(&mut self, mut rows: Vec<Row<'a>>) {
        self.work += rows.iter().map(|(_, patterns)| patterns.len() + 1).sum::<usize>();
        self.findings.gave_up |= self.work > MAX_WORK;
        if self.findings.gave_up {
            return;
        }
        let matches_all = |(_, patterns): &Row<'_>| {
            !patterns.iter().rev().any(|p| matches!(p, PatternKind::Constructor(..)))
        };
        let is_final =
            |row: &Row<'_>| self.equations[row.0].conditions.is_empty() && matches_all(row);
        rows.truncate(rows.iter().position(is_final).map_or(rows.len(), |last| last + 1));
        if rows.iter().all(matches_all) {
            return self.conclude(&rows);
        }
        let mut by_head = BTreeMap::<ConstructorId, Vec<Row<'a>>>::new();
        let mut others: Vec<Row<'a>> = Vec::new();
        let widened =
            |algebra: &Algebra, (at, patterns): &Row<'a>, head: ConstructorId| -> Row<'a> {
                let any = std::iter::repeat_n(&PatternKind::Wildcard, algebra[head].fields.len());
                (*at, patterns.iter().copied().chain(any).collect())
            };
        for (at, mut patterns) in rows {
            if let Some(PatternKind::Constructor(head, arguments)) = patterns.pop() {
                patterns.extend(arguments.iter().rev().map(|argument| &argument.kind));
                self.work += if by_head.contains_key(head) {
                    0
                } else {
                    others.len() * (patterns.len() + 1)
                };
                if self.work > MAX_WORK {
                    return self.findings.gave_up = true;
                }
                let earlier =
                    || others.iter().map(|row| widened(self.algebra, row, *head)).collect();
                by_head.entry(*head).or_insert_with(earlier).push((at, patterns));
            } else {
                self.work += by_head.len() * (patterns.len() + 1);
                if self.work > MAX_WORK {
                    return self.findings.gave_up = true;
                }
                others.push((at, patterns));
                by_head.iter_mut().for_each(|(&head, rows)| {
                    rows.push(widened(self.algebra, &others[others.len() - 1], head))
                });
            }
        }
        let all =
            by_head.keys().next().map(|&head| &self.algebra[self.algebra[head].sort].constructors);
        // The same equations match all the constructors that no pattern names. So one of them is
        // enough to try, or a few if the message will have to list them as missing.
        let unnamed: Vec<Option<ConstructorId>> = match all {
            None => vec![None],
            Some(all) => {
                let wanted = if others.is_empty() { MAX_NAMED + 1 } else { 1 };
                all.iter()
                    .filter(|head| !by_head.contains_key(head))
                    .take(wanted)
                    .copied()
                    .map(Some)
                    .collect()
            }
        };
        let depth = self.case.len();
        for head in unnamed {
            self.case.push(head);
            self.case
                .extend(head.iter().flat_map(|&head| &self.algebra[head].fields).map(|_| None));
            self.split(others.clone());
            self.case.truncate(depth);
        }
        for (head, rows) in by_head {
            self.case.push(Some(head));
            self.split(rows);
            self.case.truncate(depth);
        }
    }

    /// These rows all match the whole case.
    #[inline(never)]
    fn conclude(&mut self, rows: &[Row<'a>]) {
        let mut alternatives = Alternatives::default();
        for &(at, _) in rows {
            self.reached[at] = true;
            if alternatives.is_exhaustive_with(self.algebra, &self.equations[at]) {
                return;
            }
        }
        if self.findings.missing.len() == MAX_NAMED {
            self.findings.has_more_missing = true;
            return;
        }
        let mut prefix = self.case.iter().copied();
        let patterns =
            (0..self.arity).map(|_| rebuild(self.algebra, self.span, &mut prefix)).collect();
        self.findings
            .missing
            .push(MissingCase { patterns, has_conditional_equation: !rows.is_empty() });
    }
}

fn rebuild(
    algebra: &Algebra,
    span: Span,
    prefix: &mut impl Iterator<Item = Option<ConstructorId>>,
) -> Pattern {
    let kind = match prefix.next().flatten() {
        Some(head) => PatternKind::Constructor(
            head,
            algebra[head].fields.iter().map(|_| rebuild(algebra, span, prefix)).collect(),
        ),
        None => PatternKind::Wildcard,
    };
    Pattern { kind, span }
}

/// The single conditions seen so far for one case. `a == b` with `a != b` leaves nothing out, and
/// neither does `t == true` with `t == false`.
#[derive(Default)]
struct Alternatives {
    comparisons: FxHashSet<(String, String, bool)>,
    constants: FxHashMap<String, FxHashSet<ConstructorId>>,
}

impl Alternatives {
    fn is_exhaustive_with(&mut self, algebra: &Algebra, equation: &Equation) -> bool {
        let [condition] = &equation.conditions[..] else { return equation.conditions.is_empty() };
        let (left, right) = (key(equation, &condition.left), key(equation, &condition.right));
        let is_equal = condition.comparison != Comparison::Unequal;
        if let (ExprKind::Construct(constant, arguments), true) = (&condition.right.kind, is_equal)
            && arguments.is_empty()
        {
            let seen = self.constants.entry(left.clone()).or_default();
            seen.insert(*constant);
            if seen.len() == algebra[algebra[*constant].sort].constructors.len() {
                return true;
            }
        }
        let (low, high) = if left < right { (left, right) } else { (right, left) };
        self.comparisons.insert((low.clone(), high.clone(), is_equal));
        self.comparisons.contains(&(low, high, !is_equal))
    }
}

/// A text by which terms of different equations can be compared: if it is the same, so are their
/// values. A variable is written as its position within the arguments, not by its name.
fn key(equation: &Equation, term: &Expr) -> String {
    let word = |term: &Expr| match &term.kind {
        ExprKind::Variable(variable) | ExprKind::Let(variable, ..) => {
            let binder = if matches!(term.kind, ExprKind::Let(..)) { "let" } else { "" };
            format!("{binder}{:?}", position(&equation.patterns, *variable).ok_or(variable))
        }
        ExprKind::Construct(head, _) => format!("{head:?}"),
        ExprKind::Numeral(_, value) => value.to_string(),
        ExprKind::Call(callee, ..) => format!("{callee:?}"),
        ExprKind::If(test, ..) => format!("{:?}", test.comparison),
    };
    term.subterms().map(word).join(" ")
}

fn position(patterns: &[Pattern], variable: Variable) -> Option<Vec<usize>> {
    patterns.iter().enumerate().find_map(|(at, pattern)| {
        let mut path = match &pattern.kind {
            PatternKind::Constructor(_, arguments) => position(arguments, variable)?,
            PatternKind::Variable(own) if *own == variable => Vec::new(),
            _ => return None,
        };
        path.push(at);
        Some(path)
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::checked;
    use insta::assert_snapshot;
    use itertools::Itertools;

    fn messages(equations: &str) -> String {
        checked(equations).1.iter().map(|diagnostic| &diagnostic.message).join("\n")
    }

    #[test]
    fn missing_cases_are_named() {
        assert_snapshot!(messages("f(z, nil) = z\nf(s(z), cons(_, _)) = z"), @"`f` has no equation for `f(z, cons(_, _))`, `f(s(s(_)), _)`, `f(s(z), nil)`");
    }

    #[test]
    fn an_equation_is_unreachable_if_earlier_ones_take_its_cases_between_them() {
        let (definitions, _) = checked("f(z) = z\nf(s(n)) = n\nf(n) = n");
        let equations = definitions.functions[0].equations();
        assert_eq!(equations.iter().map(|e| e.is_reachable).collect_vec(), [true, true, false]);
    }

    #[test]
    fn opposite_conditions_cover_a_case_whatever_the_variables_are_called() {
        let first = "f : Nat, Nat -> Nat\nf(x, y) = x when x == y\n";
        let is_in_doubt = |last: &str| {
            let (definitions, _) = checked(&format!("{first}{last}"));
            definitions.functions[0].unless_conditions_cover.is_some()
        };
        assert!(!is_in_doubt("f(a, b) = b when b != a"));
        assert!(is_in_doubt("f(a, b) = b when a != z"));
    }
}
