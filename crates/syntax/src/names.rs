//! What both languages share about names, and the wording of messages about them.

use std::collections::HashMap;

/// Whether `name` can stand without backquotes, keywords aside.
pub fn is_plain_name(name: &str) -> bool {
    let starts = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
    let continues = |c: char| starts(c) || matches!(c, '\'' | '.' | '\u{300}'..='\u{36f}');
    name.starts_with(starts) && name.chars().all(continues)
}

/// The name that a token spells: its quotes removed, or its typeset primes made plain.
pub fn name_of_token(token: &str) -> String {
    let mut characters = token.chars();
    if let Some('`' | '‘') = characters.next() {
        characters.next_back();
        // Only typeset quotes can hold a backquote. No listing could print it, so it is respelled.
        characters.as_str().replace('`', "ˋ")
    } else {
        token.replace(['’', '′'], "'").replace('`', "ˋ")
    }
}

/// How many letters must be added, dropped, changed or swapped. Their case does not count.
pub fn edit_distance(a: &str, b: &str) -> usize {
    strsim::osa_distance(&a.to_lowercase(), &b.to_lowercase())
}

/// The known name that `name` is most likely a misspelling of, if any is close enough.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // All names of one letter are one edit apart, so such a name may differ only in its case.
    let length = name.chars().count();
    let tolerance = if length == 1 { 0 } else { length.div_ceil(3) };
    known
        .into_iter()
        .filter(|candidate| name.len() < 100 && candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (edit_distance(name, candidate), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

/// "1 node", "2 nodes".
pub fn count<N: std::fmt::Display>(number: N, noun: &str) -> String {
    let number = number.to_string();
    match noun.strip_suffix('y') {
        _ if number == "1" => format!("1 {noun}"),
        Some(stem) => format!("{number} {stem}ies"),
        None if noun.ends_with(['s', 'h']) => format!("{number} {noun}es"),
        None => format!("{number} {noun}s"),
    }
}

/// Hands out names that differ from each other, each as near as it can be to the one wanted.
#[derive(Clone, Debug, Default)]
pub struct FreshNames {
    /// Each name taken, with the last suffix tried on it.
    taken: HashMap<String, usize>,
}

impl FreshNames {
    pub fn is_taken(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }

    pub fn take(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.is_taken(&name) {
            let suffix = self.taken.entry(wanted.to_owned()).or_default();
            *suffix += 1;
            name = format!("{wanted}_{suffix}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}
