//! Algebras and recursions made up at random, as the text that a person would write. Which scheme
//! a recursion has is left to the tool to find.

use super::level::Level;
use super::recipes::chains::{Chain, NUMBERS, WORDS, applied};
use fastrand::Rng;
use itertools::Itertools;

const FUNCTIONS: [&str; 4] = ["f", "g", "h", "k"];

fn pick<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

/// Declarations, of which the last is the sort `T`.
pub fn algebra(random: &mut Rng, level: Level) -> String {
    let mut constants = ["a", "b", "c", "d"];
    let mut others = ["f", "g", "h", "k"];
    random.shuffle(&mut constants);
    random.shuffle(&mut others);
    let shapes: &[&[&str]] = match level {
        Level::One => &[&["T", "T"], &["T, T"], &["T", "T, T"]],
        Level::Two => &[&["T", "T, T"], &["T, T", "T, T"], &["T, T, T", "T"], &["Nat, T"]],
        Level::Three => {
            &[&["T, Nat, T"], &["Nat", "T, T"], &["Nat, T", "T, T"], &["T", "T, T", "T, T, T"]]
        }
    };
    let shapes = pick(random, shapes);
    let applications = others.iter().zip(shapes).map(|(name, fields)| format!("{name}({fields})"));
    let constants = constants[..random.usize(1..=2)].iter().map(|&name| name.to_owned());
    let numbers =
        if shapes.concat().contains("Nat") { NUMBERS.declaration() } else { String::new() };
    format!("{numbers}data T = {}\n", constants.chain(applications).join(" | "))
}

/// A function's name, and definitions in which it recurs in one of many ways.
pub fn recursion(random: &mut Rng, level: Level) -> (&'static str, String) {
    let words = Chain { letters: pick(random, &[&["a", "b"], &["p", "q"], &["m", "n"]]), ..WORDS };
    let (a, b) = (words.letters[0], words.letters[1]);
    let mut names = FUNCTIONS;
    random.shuffle(&mut names);
    let [f, g, ..] = names;
    let mut up = |term: &str| applied(&["s", "s"][..random.usize(..=2)], term);
    let same = format!("{f}(u, y)");
    let bodies = [
        vec![format!("{f}({a}(u), y) = {}", up("s(y)"))],
        vec![format!("{f}({a}(u), y) = {}", up(&same))],
        vec![format!("{f}({a}(u), y) = {}", up(&format!("{f}(u, s(y))")))],
        vec![
            format!("{f}({a}({b}(u)), y) = {}", up(&same)),
            format!("{f}({a}(u), y) = {}", up("y")),
        ],
        vec![
            format!("{f}({a}(u), y) = {}", up(&format!("{g}(u, y)"))),
            format!("{g}(e, y) = z\n{g}({a}(u), y) = {same}\n{g}({b}(u), y) = {}", up(&same)),
        ],
        vec![format!("{f}({a}(u), y) = {f}(u, {})", up(&same))],
        vec![
            format!("{f}({a}(u), z) = {f}(u, z)"),
            format!("{f}({a}(u), s(y)) = {}", up(&format!("{f}({a}(u), y)"))),
        ],
        vec![
            format!("{f}({a}(u), z) = {f}(u, {})", up("s(z)")),
            format!("{f}({a}(u), s(y)) = {f}(u, {f}({a}(u), y))"),
        ],
    ];
    let rest = [format!("{f}(e, y) = {}", up("y")), format!("{f}({b}(u), y) = {}", up("y"))];
    let recurring = format!("{f}({b}(u), y) = {}", up(&same));
    let at = random.usize([0..3, 1..6, 3..8][level.number() - 1].clone());
    let second = if at > 0 && random.bool() { &recurring } else { &rest[1] };
    let equations = [&rest[0], second].into_iter().chain(&bodies[at]).join("\n");
    (f, format!("{}{}\n{equations}\n", NUMBERS.declaration(), words.declaration()))
}
