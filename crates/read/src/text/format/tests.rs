use super::format;
use crate::text::tests::meaning;
use insta::assert_snapshot;
use prstv_syntax::{Severity, Sources, with_deep_stack};

/// Also checks that the result is stable, and has the same meaning and comments.
#[track_caller]
fn formatted(text: &str) -> String {
    let once = |text: &str| format(Sources::default().add("", text), text).expect(text);
    let tidy = once(text);
    assert_eq!(once(&tidy), tidy);
    assert_eq!(meaning(&tidy), meaning(text));
    assert_eq!(tidy.matches('#').count(), text.matches('#').count());
    tidy
}

#[test]
fn a_plain_file_gets_ascii_signs_and_tight_successors() {
    let text = "use nat\nf : Nat → Nat\nf(n + 1) = not (n) when n ≠ 0\ng = 1\nlong = 2";
    assert_snapshot!(formatted(text), @r"
    use nat
    f : Nat -> Nat
    f(n+1) = not(n)  when n != 0
    g = 1
    long = 2
    ");
}

#[test]
fn any_other_file_keeps_its_signs() {
    let text = "map:(a→b),List (a)→List(b)\nf(0)=¬ a∧not(b)∨not (c)\nf(n +1)=n*2+1≠g(n+1)\n\n\
        prime(n)=n>=2 and all [d<n](d<2 or(not p(d)))\nh=Cn [S,P[1,1]] (2)\nk=m((a,b)=>a::[b]++c)";
    assert_snapshot!(formatted(text), @r"
    map : (a → b), List(a) → List(b)
    f(0)     = ¬a ∧ not(b) ∨ not (c)
    f(n + 1) = n * 2 + 1 ≠ g(n+1)

    prime(n) = n >= 2 and all[d < n] (d < 2 or (not p(d)))
    h        = Cn[S, P[1, 1]](2)
    k        = m((a, b) => a :: [b] ++ c)
    ");
}

#[test]
fn arms_line_up_and_stay_with_their_case() {
    let text = "\
f(x, y) = case(x, y)of | (0, _) -> case y of 0 -> 1  # one
                                    | n+1 ->
 let m = n
   in m
 # the rest
                       | _ -> case y of 0->2|_->3
 when x < y
g(x) =
 case x of
   [] -> 0
 | y :: ys -> (case y of
 | 0 -> 1
 )";
    assert_snapshot!(formatted(text), @r"
    f(x, y) = case (x, y) of
      | (0, _) -> case y of
        | 0   -> 1  # one
        | n+1 ->
            let m = n
                in m
      # the rest
      | _      -> case y of 0 -> 2 | _ -> 3
        when x < y
    g(x) =
        case x of
          | []      -> 0
          | y :: ys -> (case y of
            | 0 -> 1
              )
    ");
}

#[test]
fn cases_that_nest_too_deep_reach_a_limit() {
    let text = format!("f(x) = {}x", "case x of\n | x -> ".repeat(2000));
    let refusal = with_deep_stack(|| format(Sources::default().add("", &text), &text)).unwrap();
    assert_eq!(refusal.unwrap_err().worst(), Some(Severity::Limit));
}
