//! Numbers and words, and the pieces of program that walk and build them.

use super::Choices;
use itertools::Itertools;

pub type Letters = Vec<&'static str>;

/// A sort with one constant and unary constructors.
#[derive(Clone, Copy, PartialEq)]
pub struct Chain {
    pub sort: &'static str,
    pub constant: &'static str,
    pub letters: &'static [&'static str],
}

pub const NUMBERS: Chain = Chain { sort: "Nat", constant: "z", letters: &["s"] };
pub const WORDS: Chain = Chain { sort: "Word", constant: "e", letters: &["a", "b"] };

impl Chain {
    pub fn declaration(self) -> String {
        let letters = self.letters.iter().map(|letter| format!(" | {letter}({})", self.sort));
        format!("data {} = {}{}\n", self.sort, self.constant, letters.format(""))
    }

    pub(super) fn word(self, choices: &mut Choices<'_>, least: usize, most: usize) -> Letters {
        (0..choices.between(least, most)).map(|_| choices.among(self.letters)).collect()
    }

    /// A word for each letter of `input`, not all of them empty.
    pub(super) fn images(
        self,
        choices: &mut Choices<'_>,
        input: Chain,
        most: usize,
    ) -> Vec<Letters> {
        let mut images: Vec<Letters> = Vec::new();
        for left in (0..input.letters.len()).rev() {
            let is_last_chance = left == 0 && images.iter().all(Vec::is_empty);
            images.push(self.word(choices, is_last_chance.into(), most));
        }
        images
    }

    /// Starts the output `out` at the constant.
    pub fn opening(self) -> String {
        format!("out.{0} ⇓; out := out.{0};\n", self.constant)
    }

    /// The pointers in which [`Chain::consume_and_restore`] keeps the entries.
    pub fn keepers(self) -> Vec<String> {
        match self.letters {
            [_] => vec!["kept".into()],
            several => several.iter().map(|letter| format!("kept_{letter}")).collect(),
        }
    }

    pub fn pointers(self, root: &str) -> Vec<String> {
        self.letters.iter().map(|letter| format!("{root}.{letter}")).collect()
    }

    /// Two walks of the token `j`, from the constant of `root` up to `end`. The first moves the
    /// entries aside. The second puts them back, and does `each` for the number of each letter.
    pub fn consume_and_restore(
        self,
        root: &str,
        end: &str,
        each: impl Fn(usize) -> String,
    ) -> String {
        let walk = |from: &[String], to: &[String], each: &dyn Fn(usize) -> String| {
            let body = by_letter(from, "j", |at| {
                let (from, to) = (&from[at], &to[at]);
                format!("{to}(j) ↓ {from}(j); {from}(j) ↑; j := {to}(j);\n{}", each(at))
            });
            let (constant, variant) = (self.constant, from.join(", "));
            format!("j := {root}.{constant};\ndo [¬(j = {end})] [{variant}] {{\n{body}}};\n")
        };
        let (own, keepers) = (self.pointers(root), self.keepers());
        walk(&own, &keepers, &|_| String::new()) + &walk(&keepers, &own, &each)
    }
}

/// Branches on which of the `pointers` is defined at the `token`.
pub fn by_letter(pointers: &[String], token: &str, case: impl Fn(usize) -> String) -> String {
    let last = pointers.len() - 1;
    (0..last).rfold(case(last), |otherwise, at| {
        format!("if [!{}({token})] {{\n{}}} else {{\n{otherwise}}};\n", pointers[at], case(at))
    })
}

/// The letters applied to a term, the first innermost.
pub fn applied(letters: &[&str], term: &str) -> String {
    letters.iter().fold(term.into(), |inner, letter| format!("{letter}({inner})"))
}

/// Builds the letters on top of the output `root`.
pub fn grow(root: &str, letters: &[&str]) -> String {
    let step = |letter| format!("{root}.{letter}({root}) ⇓; {root} := {root}.{letter}({root});\n");
    letters.iter().map(step).collect()
}

pub fn declarations(sorts: [Chain; 2]) -> String {
    sorts.into_iter().dedup().map(Chain::declaration).collect()
}
