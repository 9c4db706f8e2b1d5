//! What texts mean, shown with every parenthesis.

use super::{read_module, read_term};
use crate::ast::{Expr, ExprKind, SortExpr, SortKind};
use insta::assert_snapshot;
use itertools::Itertools;
use prstv_syntax::{Diagnostics, Severity, Sources, max_nesting, with_deep_stack};

fn term(expr: &Expr) -> String {
    let all = |terms: &[Expr]| terms.iter().map(term).join(" ");
    match &expr.kind {
        ExprKind::Apply(name, arguments) if arguments.is_empty() => name.text.clone(),
        ExprKind::Apply(name, arguments) => format!("{}({})", name.text, all(arguments)),
        ExprKind::Variable(text) | ExprKind::Digits(text) => text.clone(),
        ExprKind::Text(text) => format!("{text:?}"),
        ExprKind::List(items) => format!("[{}]", all(items)),
        ExprKind::Plus(left, digits) => format!("(Plus {} {digits})", term(left)),
        ExprKind::Wildcard => "_".into(),
        ExprKind::Let(name, value, body) => {
            format!("(Let {} {} {})", name.text, term(value), term(body))
        }
        ExprKind::LetPattern(parts) => format!("(LetPattern {})", all(&parts[..])),
        ExprKind::If(parts) => format!("(If {})", all(&parts[..])),
        ExprKind::Compare { is_equal: true, sides } => format!("(Equal {})", all(&sides[..])),
        ExprKind::Compare { sides, .. } => format!("(Unequal {})", all(&sides[..])),
        ExprKind::Binary(operator, sides) => format!("({operator:?} {})", all(&sides[..])),
        ExprKind::Not(operand) => format!("(Not {})", term(operand)),
        ExprKind::Tuple(parts) => format!("(Tuple {})", all(parts)),
        ExprKind::Case(examined, arms) => {
            let mut arms = arms.iter().map(|arm| format!("{{{}}}", all(arm)));
            format!("(Case {} {})", term(examined), arms.join(" "))
        }
        ExprKind::Lambda(patterns, body) => {
            format!("(Lambda {{{}}} {})", all(patterns), term(body))
        }
        ExprKind::Bounded(it) => {
            let (bound, body) = (term(&it.bound), term(&it.body));
            format!("({:?} {} {:?} {bound} {body})", it.operator, it.variable.text, it.range)
        }
        ExprKind::Combinator(name, parts) => format!("{}[{}]", name.text, all(parts)),
        ExprKind::Applied(head, arguments) => format!("{}({})", term(head), all(arguments)),
    }
}

fn sorts(written: &[SortExpr]) -> String {
    let sort = |sort: &SortExpr| match &sort.kind {
        SortKind::Named(name, arguments) if arguments.is_empty() => name.text.clone(),
        SortKind::Named(name, arguments) => format!("{}({})", name.text, sorts(arguments)),
        SortKind::Tuple(parts) => format!("(Tuple {})", sorts(parts)),
        SortKind::Function(from, to) => {
            format!("(Function {{{}}} {})", sorts(from), sorts(std::slice::from_ref(to)))
        }
    };
    written.iter().map(sort).join(" ")
}

/// A line for each sort, signature, equation and fault of a file.
pub(super) fn meaning(text: &str) -> String {
    let mut faults = Diagnostics::default();
    let module = read_module(Sources::default().add("", text), text, &mut faults);
    let mut lines = Vec::new();
    for data in &module.sorts {
        let parameters = data.parameters.iter().map(|name| &name.text).join(" ");
        let constructors = data.constructors.iter();
        let mut constructors = constructors.map(|(c, of)| format!("{}({})", c.text, sorts(of)));
        lines.push(format!("{}({parameters}) = {}", data.name.text, constructors.join(" | ")));
    }
    for signature in &module.signatures {
        let (from, to) = (&signature.parameters, std::slice::from_ref(&signature.result));
        lines.push(format!("{} : {{{}}} {}", signature.name.text, sorts(from), sorts(to)));
    }
    for equation in &module.equations {
        let patterns = equation.patterns.iter().map(term).join(" ");
        let right =
            [&equation.body].into_iter().chain(&equation.conditions).map(term).join(" when ");
        lines.push(format!("{}({patterns}) = {right}", equation.name.text));
    }
    lines.extend(faults.iter().map(|fault| fault.message.clone()));
    lines.join("\n")
}

fn read(text: &str) -> Result<Expr, Diagnostics> {
    let mut faults = Diagnostics::default();
    let written = read_term(Sources::default().add("", text), text, &mut faults);
    written.map(|written| written.term).ok_or(faults)
}

#[track_caller]
fn reads_as(text: &str, expected: &str) {
    assert_eq!(term(&read(text).expect(text)), expected, "{text}");
}

#[test]
fn operators_bind_by_their_level() {
    reads_as("a or b and not c == d", "(Or a (And b (Not (Equal c d))))");
    reads_as("not a and b", "(And (Not a) b)");
    reads_as("a ++ x :: b < c", "(Less (Append a (Cons x b)) c)");
    reads_as("a - b + c :: d", "(Cons (Add (Subtract a b) c) d)");
    reads_as(
        "a * b / c % d ^ e ^ f",
        "(Remainder (Divide (Multiply a b) c) (Power d (Power e f)))",
    );
    reads_as(
        "¬a ∧ b ≤ c ∸ d · e ∨ f ≠ g",
        &term(&read("not a and b <= c - d * e or f != g").unwrap()),
    );
    assert_snapshot!(meaning("f = a < b <= c"), @"comparisons do not chain");
}

#[test]
fn adding_digits_has_a_form_of_its_own() {
    reads_as("n + 1 + 2 - 3", "(Subtract (Plus (Plus n 1) 2) 3)");
    reads_as("a * b + 1", "(Plus (Multiply a b) 1)");
    reads_as("n + 2 * m", "(Add n (Multiply 2 m))");
    reads_as("n + (1) + 1(e)", "(Add (Add n 1) 1(e))");
}

#[test]
fn binders_reach_as_far_right_as_they_can() {
    reads_as("1 + if a then b else c * 2", "(Add 1 (If a b (Multiply c 2)))");
    reads_as("p and all[d < n] (q or r) and s", "(And p (All d Below n (And (Or q r) s)))");
    reads_as(
        "Σ[i ≤ n + 1] ∃[j < i] μ[k < j] k",
        "(Sum i UpTo (Plus n 1) (Exists j Below i (Least k Below j k)))",
    );
    reads_as("f(x => x + k, xs)", "f((Lambda {x} (Add x k)) xs)");
    reads_as("let (a, _) = p in let b = a in b", "(LetPattern (Tuple a _) p (Let b a b))");
}

#[test]
fn parentheses_make_groups_tuples_and_parameters() {
    reads_as("((a), (a, b))", "(Tuple a (Tuple a b))");
    reads_as("(a, b) => a", "(Lambda {a b} a)");
    reads_as("((a, b)) ↦ _ => a", "(Lambda {(Tuple a b)} (Lambda {_} a))");
    reads_as("Pr[P[1, 1], Cn[S, Z[3]]](2, 3)", "Pr[P[1 1] Cn[S Z[3]]](2 3)");
}

#[test]
fn no_word_is_reserved() {
    reads_as("[case, of, and, or, not, sum, Σ, μ]", "[case of and or not sum Σ μ]");
    reads_as("case (or(and, of), sum(all)) == not (a)", "(Equal case(or(and of) sum(all)) not(a))");
    reads_as("and and (or) or or(a, b)", "(Or (And and or) or(a b))");
    reads_as("not and not or(a, b)", "(And not (Not or(a b)))");
    reads_as("case case of x -> of", "(Case case {x of})");
    reads_as("case of of | a -> b", "(Case of {a b})");
    reads_as("case case(x) of a -> case(a)", "(Case case(x) {a case(a)})");
    reads_as("case (x, y) of (a, b) -> a", "(Case (Tuple x y) {(Tuple a b) a})");
    reads_as("case (x + y) % 2 of 0 -> a", "(Case (Remainder (Add x y) 2) {0 a})");
    reads_as("case(x) + case [y] of [] -> a", "(Add case(x) (Case [y] {[] a}))");
}

#[test]
fn not_before_a_parenthesis_is_a_call_where_it_can_be() {
    reads_as("not (a) == b", "(Equal not(a) b)");
    reads_as("not (a) + 1 != b", "(Unequal (Plus not(a) 1) b)");
    reads_as("not(x) * y", "(Multiply not(x) y)");
    reads_as("not (a) and b", "(And not(a) b)");
    reads_as("not (x) + 1 < y", "(Not (Less (Plus x 1) y))");
}

#[test]
fn an_arm_belongs_to_the_case_in_whose_column_it_stands() {
    reads_as("case x of a -> case y of b -> 1 | c -> 2", "(Case x {a (Case y {b 1} {c 2})})");
    let outer = "(Case x {a (Case y {b 1})} {c 2})";
    reads_as("case x of\n  | a -> case y of\n    | b -> 1\n  | c -> 2", outer);
    reads_as("case x of\n    a -> case y of b -> 1\n  | c -> 2", outer);
    reads_as("case x of | a -> case y of b -> 1\n          | c -> 2", outer);
    let inner = "(Case x {a (Case y {b 1} {c 2})})";
    reads_as("case x of\n  | a -> case y of\n  | b -> 1\n  | c -> 2", inner);
    reads_as("case x of\n  | a -> case y of\n    | b -> 1\n   | c -> 2", inner);
    reads_as("case x of\n  | a -> (case y of b -> 1\n  | c -> 2)", inner);
}

#[test]
fn declarations_take_sorts_and_patterns() {
    let text = "data Tree(a, b) = leaf | node(Tree(a, b), (a, List((b))))\n\
        fold : (a, b -> b), ((a, b) -> c) -> (a, b)\nnone : List(a)\nzero : -> Nat\n\
        f(x :: xs, (a, b)) = x when x < a or b, not b\nplus = Pr[f, g]";
    assert_snapshot!(meaning(text), @r"
    Tree(a b) = leaf() | node(Tree(a b) (Tuple a List(b)))
    fold : {(Function {a b} b) (Function {(Tuple a b)} c)} (Tuple a b)
    none : {} List(a)
    zero : {} Nat
    f((Cons x xs) (Tuple a b)) = x when (Or (Less x a) b) when (Not b)
    plus() = Pr[f g]
    ");
}

#[test]
fn a_span_covers_its_term_and_no_more() {
    let text = " ( (a + b) * case x of y -> z  # why\n ) ";
    let product = read(text).unwrap();
    let ExprKind::Binary(_, sides) = &product.kind else { panic!("{product:?}") };
    let covered = [&product, &sides[0], &sides[1]].map(|expr| &text[expr.span.range()]);
    assert_eq!(covered, ["(a + b) * case x of y -> z", "a + b", "case x of y -> z"]);
}

#[test]
fn a_long_chain_is_read_or_reaches_the_limit() {
    let links = ["1::", "a+", "a^", "a or ", "not ", "x=>", "sum[i<n]", "case x of\n | y -> "];
    let check = || {
        for link in links {
            assert!(read(&(link.repeat(max_nesting() / 3) + "a")).is_ok(), "{link}");
            let refusal = read(&(link.repeat(max_nesting() + 1) + "a")).err();
            assert_eq!(refusal.and_then(|faults| faults.worst()), Some(Severity::Limit), "{link}");
        }
        // Neither chain is too long, but the first lies at the bottom of the second.
        let chain = "*a".repeat(max_nesting() / 3 * 2);
        assert!(read(&format!("(a{chain}){chain}")).is_err());
    };
    with_deep_stack(check).unwrap();
}
