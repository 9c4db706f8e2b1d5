//! The general functions that every random program may call. The interpreter has its own
//! version of each, in Rust.

use super::tree::{Signature, Sort};

pub const TEXT: &str = "\
data Tree(a) = leaf | node(Tree(a), a, Tree(a))
map(f, []) = []
map(f, x :: xs) = f(x) :: map(f, xs)
filter(p, xs) = case xs of [] -> [] | y :: ys -> if p(y) then y :: filter(p, ys) else filter(p, ys)
fold : (b, a -> b), b, List(a) -> b
fold(f, done, []) = done
fold(f, done, x :: xs) = fold(f, f(done, x), xs)
zip(xs, ys) = case (xs, ys) of (x :: xs, y :: ys) -> (x, y) :: zip(xs, ys) | _ -> []
iterate(f, 0, x) = x
iterate(f, n + 1, x) = f(iterate(f, n, x))
labels(leaf) = []
labels(node(l, x, r)) = labels(l) ++ x :: labels(r)
partial head : List(a) -> a
head(x :: _) = x
";

pub fn signatures() -> Vec<Signature> {
    let (a, b) = (|| Sort::Parameter('a'), || Sort::Parameter('b'));
    let all = [
        ("map", vec![Sort::function([a()], b()), a().list()], b().list()),
        ("filter", vec![Sort::function([a()], Sort::Bool), a().list()], a().list()),
        ("fold", vec![Sort::function([b(), a()], b()), b(), a().list()], b()),
        ("zip", vec![a().list(), b().list()], Sort::Tuple(vec![a(), b()]).list()),
        ("iterate", vec![Sort::function([a()], a()), Sort::Nat, a()], a()),
        ("labels", vec![a().tree()], a().list()),
        ("head", vec![a().list()], a()),
    ];
    all.map(|(name, parameters, result)| Signature { name: name.into(), parameters, result }).into()
}
