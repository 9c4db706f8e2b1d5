use super::hints::*;
use crate::text::read_module;
use prstv_syntax::{Diagnostics, Sources};

/// The marked text and the first hint of each fault.
fn faults(text: &str) -> Vec<(&str, String)> {
    let mut faults = Diagnostics::default();
    read_module(Sources::default().add("", text), text, &mut faults);
    faults.iter().map(|it| (&text[it.span.unwrap().range()], it.hints[0].to_string())).collect()
}

#[track_caller]
fn check(text: &str, marked: &str, hint: &str) {
    assert_eq!(faults(text), [(marked, hint.into())], "{text}");
}

#[test]
fn habits_in_declarations() {
    check("import Data.List", "import", USE);
    check("module Main where", "module", HEADER);
    check("print(f(3))", "", QUERY);
    check("Compute f 3.", "Compute", QUERY);
    check(
        "Fixpoint f (n : nat) : nat :=\n  match n with\n  | O => 1\n  end\nend.",
        "Fixpoint",
        NO_KEYWORD,
    );
    check("def f(x):\n  return x", "def", NO_KEYWORD);
    check("let rec f x = x", "let rec", NO_KEYWORD);
    check("partial def f (n : Nat) := n", "def", NO_KEYWORD);
    check("f(x) := x", ":=", EQUATION);
    check("x + 0 = x", "+", OPERATOR_DEFINITION);
    check("f(x)\n  | x < 1 = 0\n  | otherwise = 1", "|", GUARD);
    check("f(x) = 0 otherwise", "otherwise", GUARD);
    check("f(x) = 0, if x < 1", ",", GUARD);
    check("f(x) = y where y = x", "where", WHERE);
    check("f(x) = x;", ";", SEMICOLON);
    check("f(x) = let in = x in x", "in", RESERVED);
}

#[test]
fn habits_in_sorts() {
    check("Inductive nat := O | S (n : nat).", "Inductive", DATA);
    check("type 'a tree = Leaf", "type", DATA);
    check("data List a = Nil", "a", DATA_PARAMETERS);
    check("data T = L | N T T", "T", FIELDS);
    check("data T = L | N of T * T", "of", FIELDS);
    check("data T = A | B deriving Show", "deriving", DERIVING);
    check("f :: Nat -> Nat", "::", SIGNATURE);
    check("f(x : Nat) = x", ":", ANNOTATION);
    check("f : Nat -> Nat -> Nat", "->", CURRIED);
    check("f : Nat × Nat -> Nat", "×", PRODUCT_SORT);
    check("f : List a -> Nat", "a", SORT_ARGUMENTS);
    check("f : 'a -> 'a", "'", SORT_PARAMETER);
    check("f : [a] -> Nat", "[", LIST_SORT);
}

#[test]
fn habits_in_operators() {
    check("f = a && b", "&&", AND);
    check("f = a || b", "||", OR);
    check("f = !a", "!", NOT);
    check("f = if a = b then 1 else 0", "=", EQUAL);
    check("f = a /= b", "/=", UNEQUAL);
    check("f = a <> b", "<>", UNEQUAL);
    check("f = a ** b", "**", POWER);
    check("f = a mod b", "mod", DIVISION);
    check("f = a `div` b", "`div`", DIVISION);
    check("f = -1", "-", NEGATIVE);
    check("f = g(x)'", "'", SUCCESSOR);
    check("f = g(x)′", "′", SUCCESSOR);
    check("f = n!", "!", FACTORIAL);
    check("f = d | n", "|", BAR);
    check("f = x % the rest", "rest", PERCENT);
    check("f = sum(i<=n) i", "i", BOUNDED);
    check("f = sum(i = 0..n)", "=", BOUNDED);
    check("f = exists k < n. p(k)", "k", BOUNDED);
    check("f = ∀x < n", "x", BOUNDED);
}

#[test]
fn habits_in_lists_and_strings() {
    check("f(x:xs) = x", ":", CONS);
    check("f([h | t]) = h", "|", CONS);
    check("f = a @ b", "@", APPEND);
    check("f = [1; 2]", ";", LIST);
    check("f = [1 .. n]", "..", RANGE);
    check("f = [x | x <- xs]", "|", COMPREHENSION);
    check("f = [x for x in xs]", "for", COMPREHENSION);
    check("f = \"01", "\"01", OPEN_STRING);
}

#[test]
fn habits_in_functions() {
    check("f x y = x", "x", ARGUMENTS);
    check("f = length [1, 2]", "[", ARGUMENTS);
    check("f = if even n then 1 else 0", "n", ARGUMENTS);
    check("f = g(x)(y)", "(", PARENTHESES);
    check("f = m(\\x -> x)", "\\", LAMBDA);
    check("f = m(λx. x)", "λx.", LAMBDA);
    check("f = m(fun x -> x)", "fun", LAMBDA);
    check("f = m(lambda x: x)", "lambda", LAMBDA);
    check("f = m(x -> x)", "->", LAMBDA);
    check("f = fold((+), 0)", "+", SECTION);
    check("f = g ∘ h", "∘", COMPOSITION);
    check("f = let g x = x in g", "x", LOCAL_FUNCTION);
    check("f = let rec g x = x in g", "rec", LOCAL_FUNCTION);
}

#[test]
fn habits_in_control() {
    check("f = match x with | 0 -> 1", "match", CASE);
    check("f = match (x, y) with | _ -> 1", "with", CASE);
    check("f = case x of | y :: ys => 1", "=>", ARM_ARROW);
    check("f = case x of\n  0 -> 1\n  n -> 2", "n", ARM_BAR);
    check("f = case x of n when n < 1 -> 1", "when", ARM_GUARD);
    check("f = case x of 0 | 1 -> 1", "|", ALTERNATIVES);
    check("f(l@(x :: xs)) = l", "@", AS_PATTERN);
    check("f = a ? b : c", "?", IF);
    check("f = if a then b elif c", "elif", ELSE_IF);
    check("f = if a then b", "", NO_ELSE);
    check("f = case x of 0 -> 1 end", "end", END);
    check("f = let x = 1, y = 2 in x", ",", LET);
    check("f = while x do x", "while", LOOP);
}

#[test]
fn a_foreign_comment_is_one_fault() {
    let comments =
        ["-- one\n-- two", "% one\n% two", "(* one\ntwo *)", "/* one\ntwo */", "{- a\n-}"];
    for comment in comments {
        check(&format!("f = 1\n{comment}\ng = 2\n  % 3"), comment, "start it with `#`");
    }
    assert_eq!(faults("f(x) = g(x // 2)").len(), 1);
    assert_eq!(faults("f(x) = g(x\n-- two").len(), 2);
}

#[test]
fn the_names_of_a_foreign_declaration_count_as_damaged() {
    let text = "let rec f x = x\nInductive T := A | B";
    let module = read_module(Sources::default().add("", text), text, &mut Diagnostics::default());
    assert_eq!(module.damaged, ["f", "T", "A", "B"]);
}
