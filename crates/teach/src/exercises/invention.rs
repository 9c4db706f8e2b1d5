//! Algebras, definitions and short programs made up at random, as the text that a person would
//! write. What they compute, and which scheme they have, is left to the tool to find.

use fastrand::Rng;
use itertools::Itertools;

const NAT: &str = "data Nat = z | s(Nat)\n";
const FUNCTIONS: [&str; 4] = ["f", "g", "h", "k"];

fn pick<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

/// A sort with one constant and unary constructors: numbers, or words.
#[derive(Clone, PartialEq)]
struct Unary {
    sort: &'static str,
    constant: &'static str,
    letters: Vec<&'static str>,
}

impl Unary {
    fn numbers() -> Unary {
        Unary { sort: "Nat", constant: "z", letters: vec!["s"] }
    }

    fn words(random: &mut Rng, letters: usize) -> Unary {
        let alphabet = pick(random, &[["a", "b", "c"], ["p", "q", "r"], ["m", "n", "t"]]);
        Unary { sort: "Word", constant: "e", letters: alphabet[..letters].to_vec() }
    }

    fn declaration(&self) -> String {
        let letters = self.letters.iter().map(|letter| format!(" | {letter}({})", self.sort));
        format!("data {} = {}{}\n", self.sort, self.constant, letters.format(""))
    }

    fn word(&self, random: &mut Rng, length: usize) -> Vec<&'static str> {
        (0..length).map(|_| pick(random, &self.letters)).collect()
    }
}

/// The letters applied to a term, the first innermost.
fn applied(letters: &[&str], term: &str) -> String {
    letters.iter().fold(term.into(), |inner, letter| format!("{letter}({inner})"))
}

/// Declarations, of which the last is the sort `T`.
pub fn algebra(random: &mut Rng, level: usize) -> String {
    let mut constants = ["a", "b", "c", "d"];
    let mut others = ["f", "g", "h", "k"];
    random.shuffle(&mut constants);
    random.shuffle(&mut others);
    let shapes: &[&[&str]] = match level {
        1 => &[&["T", "T"], &["T, T"], &["T", "T, T"]],
        2 => &[&["T", "T, T"], &["T, T", "T, T"], &["T, T, T", "T"], &["Nat, T"]],
        _ => &[&["T, Nat, T"], &["Nat", "T, T"], &["Nat, T", "T, T"], &["T", "T, T", "T, T, T"]],
    };
    let shapes = pick(random, shapes);
    let applications = others.iter().zip(shapes).map(|(name, fields)| format!("{name}({fields})"));
    let constants = constants[..random.usize(1..=2)].iter().map(|&name| name.to_owned());
    let numbers = if shapes.concat().contains("Nat") { NAT } else { "" };
    format!("{numbers}data T = {}\n", constants.chain(applications).join(" | "))
}

pub struct Walker {
    pub name: &'static str,
    pub definition: String,
    pub program: String,
}

/// A recurrence that puts a word for each letter of its input, and a program that walks up the
/// input once and consumes it.
pub fn walker(random: &mut Rng, level: usize) -> Walker {
    let name = pick(random, &FUNCTIONS);
    let input = if level == 1 { Unary::numbers() } else { Unary::words(random, level) };
    let other = if level == 1 { Unary::words(random, 2) } else { Unary::numbers() };
    let output = if random.bool() { input.clone() } else { other };
    let data = [&input, &output].into_iter().dedup().map(Unary::declaration).join("");
    // With a parameter, the result grows on top of it.
    let has_parameter = random.usize(..3) < level;
    let start_length = random.usize(..=2);
    let start = output.word(random, start_length);
    let mut lengths = [random.usize(1..=2), random.usize(..=2), random.usize(..=1)];
    random.shuffle(&mut lengths[..input.letters.len()]);
    let images =
        input.letters.iter().zip(lengths).map(|(&l, n)| (l, output.word(random, n))).collect_vec();

    let (y, base, root) =
        if has_parameter { (", y", "y", "y") } else { ("", output.constant, "out") };
    let mut definition =
        format!("{data}\n{name}({}{y}) = {}\n", input.constant, applied(&start, base));
    for (letter, image) in &images {
        definition +=
            &format!("{name}({letter}(u){y}) = {}\n", applied(image, &format!("{name}(u{y})")));
    }

    let append = |letters: &[&str]| -> String {
        letters
            .iter()
            .map(|l| format!("{root}.{l}({root}) ⇓; {root} := {root}.{l}({root});\n"))
            .collect()
    };
    let case = |(letter, image): &(&str, Vec<&str>)| {
        format!("next := w.{letter}(here); w.{letter}(here) ↑;\n{}", append(image))
    };
    let (last, earlier) = images.split_last().expect("an alphabet has a letter");
    let cases = earlier.iter().rfold(case(last), |otherwise, first| {
        format!("if [!w.{}(here)] {{\n{}}} else {{\n{otherwise}}};\n", first.0, case(first))
    });
    let (Unary { sort, constant, .. }, result) = (&input, output.sort);
    let (parameter, opening) = match has_parameter {
        true => (format!("input y : {result}\n"), String::new()),
        false => (String::new(), format!("out.{0} ⇓; out := out.{0};\n", output.constant)),
    };
    let variant = input.letters.iter().map(|letter| format!("w.{letter}")).join(", ");
    let program = format!(
        "{data}input w : {sort}\n{parameter}output {root} : {result}\ntoken here, next\n\n\
         {opening}{}here := w.{constant};\n\
         do [¬(here = w)] [{variant}] {{\n{cases}here := next\n}}\n",
        append(&start)
    );
    Walker { name, definition, program }
}

/// A function's name, and definitions in which it recurs in one of many ways.
pub fn recursion(random: &mut Rng, level: usize) -> (&'static str, String) {
    let words = Unary::words(random, 2);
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
    let at = random.usize([0..3, 1..6, 3..8][level - 1].clone());
    let second = if at > 0 && random.bool() { &recurring } else { &rest[1] };
    let equations = [&rest[0], second].into_iter().chain(&bodies[at]).join("\n");
    (f, format!("{NAT}{}\n{equations}\n", words.declaration()))
}
