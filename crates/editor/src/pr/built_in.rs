//! The words and signs that mean something without any declaration.

use crate::Kind;
use prstv_read::SyntaxKind;

pub const OPENING_WORDS: &[&str] = &["data", "use", "partial", "extern", "measure"];
pub const TERM_WORDS: &[&str] =
    &["if", "then", "else", "let", "in", "case", "of", "when", "and", "or"];
pub const BOUNDED_OPERATORS: &[&str] = &["sum", "prod", "all", "exists", "least"];

pub struct BuiltIn {
    pub name: &'static str,
    pub kind: Kind,
    pub signature: &'static str,
    pub note: &'static str,
}

const fn entry(
    name: &'static str,
    kind: Kind,
    signature: &'static str,
    note: &'static str,
) -> BuiltIn {
    BuiltIn { name, kind, signature, note }
}

const DEFAULT_SORT: &str = "A default sort, which a file has unless it declares its own.";

pub static NAMES: [BuiltIn; 14] = [
    entry("Nat", Kind::Sort, "data Nat = 0 | S(Nat)", DEFAULT_SORT),
    entry("Bool", Kind::Sort, "data Bool = false | true", DEFAULT_SORT),
    entry("List", Kind::Sort, "data List(a) = nil | cons(a, List(a))", DEFAULT_SORT),
    entry("S", Kind::Constructor, "S : Nat -> Nat", "The next number."),
    entry("true", Kind::Constructor, "true : Bool", "A truth value."),
    entry("false", Kind::Constructor, "false : Bool", "A truth value."),
    entry("nil", Kind::Constructor, "nil : List(a)", "The empty list."),
    entry("cons", Kind::Constructor, "cons : a, List(a) -> List(a)", "Puts an element in front."),
    entry("not", Kind::Function, "not : Bool -> Bool", "Negation."),
    entry(
        "Z",
        Kind::Function,
        "Z[n]",
        "The function of n arguments that gives 0. Z alone takes one.",
    ),
    entry("P", Kind::Function, "P[i, n]", "Gives the i-th of n arguments, counted from 1."),
    entry("Cn", Kind::Function, "Cn[f, g1, …, gk]", "Composition: f(g1(x…), …, gk(x…))."),
    entry(
        "Pr",
        Kind::Function,
        "Pr[f, g]",
        "Recursion on the last argument: f(x…) at 0, and g(x…, y, r) at y + 1, where r is the value at y.",
    ),
    entry(
        "Rec",
        Kind::Function,
        "Rec[f, g]",
        "Recursion on the first argument: f(x…) at 0, and g(y, r, x…) at y + 1, where r is the value at y.",
    ),
];

pub fn named(name: &str) -> Option<&'static BuiltIn> {
    NAMES.iter().find(|entry| entry.name == name)
}

/// The form and the meaning of a sign that does not work quite as a reader may expect.
pub fn sign(kind: SyntaxKind) -> Option<(&'static str, &'static str)> {
    Some(match kind {
        SyntaxKind::Minus => ("x - y", "Subtraction that stops at 0."),
        SyntaxKind::Slash => ("x / y", "The quotient, rounded down. It is 0 if y is 0."),
        SyntaxKind::Percent => ("x % y", "The remainder. It is x if y is 0."),
        SyntaxKind::Caret => ("x ^ y", "The power. 0 ^ 0 is 1."),
        SyntaxKind::Cons => ("x :: xs", "The list with x in front of xs."),
        SyntaxKind::Append => ("xs ++ ys", "One list after another."),
        _ => return None,
    })
}
