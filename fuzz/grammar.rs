//! Writes a `.pr` file by a grammar, with each choice taken from the fuzzer's bytes. Mutated text
//! seldom gets past the parser and the sorts, and these files nearly always do.
//!
//! In a rule, `N`, `B`, `L` and `T` after a `$` stand for a number, a truth value, a list of numbers
//! and a pair of numbers. `$|` starts an arm. The variables `x`, `y` and `xs` are always in scope, and
//! binders only shadow them. Each sort's first rule has no parts, so the text ends with the bytes.

const PRELUDE: &str = "\
data Maybe(a) = none | some(a)
map(f, []) = []
map(f, x :: xs) = f(x) :: map(f, xs)
fold : (a, b -> b), b, List(a) -> b
fold(f, e, []) = e
fold(f, e, x :: xs) = f(x, fold(f, e, xs))
plus = Pr[P[1, 1], Cn[S, P[3, 3]]]
";

const FUNCTIONS: &[&str] = &[
    "f(x, y, xs) = $N",
    "f(x, y, xs) = $L",
    "f(x, y, xs) = $T when $B, $B\nf(x, y, xs) = $T",
    "f(0, y, xs) = y\nf(x + 1, y, xs) = let y = f(x, y, xs) in $N",
    "f(x, y, []) = x\nf(_, y, x :: xs) = let y = f($N, y, xs) in $N",
    "f(x, y, xs) = case (x, xs) of $|(S(x), _ :: xs) -> f(x, $N, xs) $|_ -> $N",
];

const NUMBERS: &[&str] = &[
    "x",
    "y",
    "0",
    "2",
    "S($N)",
    "$N + 1",
    "$N + $N",
    "$N - $N",
    "$N ∸ $N",
    "$N * $N",
    "$N / $N",
    "$N % $N",
    "($N) ^ 2",
    "plus($N, $N)",
    "Cn[plus, P[2, 2], Z[2]]($N, $N)",
    "Rec[2, Cn[plus, P[2, 3], 1]]($N, $N)",
    "(sum[x < $N] $N)",
    "(Π[y ≤ $N] $N)",
    "(least[x <= $N] $B)",
    "(if $B then $N else $N)",
    "(let x = $N in $N)",
    "(let (x, y) = $T in $N)",
    "fold((x, y) => $N, $N, $L)",
    "fold(((x, _), y) => $N, 0, [$T])",
    "(case $N of $|0 -> $N $|x + 1 -> $N)",
    "(case $L of $|[] -> $N $|x :: xs -> $N)",
    "(case some($N) of $|none -> $N $|some(y) -> case $T of $|(x, _) -> $N)",
    "(case $N of\n   | 0 -> case $B of $|true -> $N $|false -> $N\n   | _ -> $N)",
];

const TRUTHS: &[&str] = &[
    "true",
    "$N == $N",
    "$N < $N",
    "$N ≥ $N",
    "$L != $L",
    "$T == $T",
    "not $B",
    "¬($B)",
    "$B and $B",
    "$B ∨ $B",
    "(all[x < $N] $B)",
    "(∃[y ≤ $N] $B)",
];

const LISTS: &[&str] =
    &["xs", "[]", "[$N, $N]", "$N :: $L", "$L ++ $L", "map(x => $N, $L)", "map(S, $L)"];

const PAIRS: &[&str] = &["(x, y)", "($N, $N)", "(if $B then $T else $T)"];

const ARM_STARTS: &[&str] = &["| ", "\n | ", "\n     | ", "# note\n       | "];

const MAX_DEPTH: usize = 6;

pub fn definitions(choices: &[u8]) -> String {
    let mut text = PRELUDE.to_string();
    expand(FUNCTIONS, MAX_DEPTH, &mut choices.iter(), &mut text);
    text
}

fn expand(rules: &[&str], depth: usize, choices: &mut std::slice::Iter<u8>, text: &mut String) {
    let choice = if depth == 0 { 0 } else { choices.next().copied().unwrap_or(0) };
    let mut pieces = rules[usize::from(choice) % rules.len()].split('$');
    text.extend(pieces.next());
    for piece in pieces {
        let (letter, rest) = piece.split_at(1);
        let rules = match letter {
            "N" => NUMBERS,
            "B" => TRUTHS,
            "L" => LISTS,
            "T" => PAIRS,
            _ => ARM_STARTS,
        };
        expand(rules, depth - 1, choices, text);
        text.push_str(rest);
    }
}

#[test]
fn what_it_writes_parses_and_is_formatted_once_for_all() {
    let tidy = |text: &str| {
        prstv_read::format(prstv_syntax::Sources::default().add("", text), text).expect(text)
    };
    for seed in 0..200_u32 {
        let states = std::iter::successors(Some(seed), |state| {
            Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223))
        });
        let choices: Vec<u8> = states.skip(2).take(40).map(|state| (state >> 24) as u8).collect();
        let formatted = tidy(&definitions(&choices));
        assert_eq!(tidy(&formatted), formatted);
    }
}
