//! Undoes what editors and word processors do to JSON, but leaves its strings as they are.

use prstv_syntax::normalise;

const PLAIN_QUOTES: &[char] = &['"'];
const ANY_QUOTES: &[char] = &['"', '“', '”'];

/// The reading of `text` with the fewest changes that `is_valid` accepts. If there is none, it is
/// the one in which a fault is best shown.
pub fn tidy(text: &str, is_valid: impl Fn(&str) -> bool) -> String {
    for quotes in [PLAIN_QUOTES, ANY_QUOTES] {
        let reading = normalise_between_strings(text, quotes);
        if is_valid(&reading) {
            return reading;
        }
    }
    // The damage may lie within a string, as with an invisible character in the key "nodes".
    let text = normalise(text);
    let is_json = serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok();
    if is_json { text } else { normalise_between_strings(&text, ANY_QUOTES) }
}

/// Any of the `quotes` opens or closes a string, and becomes a plain one.
fn normalise_between_strings(text: &str, quotes: &[char]) -> String {
    let (mut tidied, mut rest) = (String::with_capacity(text.len()), text);
    while let Some((between, opened)) = rest.split_once(quotes) {
        tidied += &normalise(between);
        tidied.push('"');
        let Some((string, after)) = split_at_closing_quote(opened, quotes) else {
            return tidied + opened;
        };
        tidied += string;
        tidied.push('"');
        rest = after;
    }
    tidied + &normalise(rest)
}

fn split_at_closing_quote<'a>(text: &'a str, quotes: &[char]) -> Option<(&'a str, &'a str)> {
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        if character == '\\' {
            characters.next();
        } else if quotes.contains(&character) {
            return Some((&text[..at], characters.as_str()));
        }
    }
    None
}
