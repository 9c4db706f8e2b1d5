//! A text beside its normal form. The readers see only that form, but an editor counts in the text
//! that it holds.

use crate::normalise;
use std::ops::Range;
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{IsNormalized, is_nfc_quick};

#[derive(Debug)]
pub struct Normalised {
    given: String,
    clean: String,
    /// Where the two differ, in order.
    changes: Vec<Change>,
}

#[derive(Debug)]
struct Change {
    given: Range<usize>,
    clean: Range<usize>,
}

impl Normalised {
    pub fn new(given: &str) -> Normalised {
        let (mut clean, mut changes) = (normalise(given), Vec::new());
        if clean != given {
            clean.clear();
            let mut start = 0;
            let ends = given.char_indices().filter(|&(at, c)| stands_alone(&given[..at], c));
            for end in ends.map(|(at, _)| at).chain([given.len()]) {
                let (piece, from) = (&given[start..end], clean.len());
                clean.push_str(&normalise(piece));
                if clean[from..] != *piece {
                    changes.push(Change { given: start..end, clean: from..clean.len() });
                }
                start = end;
            }
        }
        Normalised { given: given.into(), clean, changes }
    }

    pub fn given(&self) -> &str {
        &self.given
    }

    /// What [`normalise`] makes of the text.
    pub fn clean(&self) -> &str {
        &self.clean
    }

    pub fn given_range(&self, clean: Range<usize>) -> Range<usize> {
        let moved = |offset| self.moved(offset, |change| (&change.clean, &change.given));
        self.given.floor_char_boundary(moved(clean.start))
            ..self.given.ceil_char_boundary(moved(clean.end))
    }

    /// Any number will do: the result is always a boundary of the clean text.
    pub fn clean_offset(&self, given: usize) -> usize {
        let given = given.min(self.given.len());
        self.clean.floor_char_boundary(self.moved(given, |change| (&change.given, &change.clean)))
    }

    /// An offset within a change goes to its start.
    fn moved(&self, offset: usize, sides: fn(&Change) -> (&Range<usize>, &Range<usize>)) -> usize {
        let passed = self.changes.partition_point(|change| sides(change).0.start <= offset);
        match self.changes[..passed].last().map(sides) {
            None => offset,
            Some((from, to)) if offset < from.end => to.start,
            Some((from, to)) => to.end + (offset - from.end),
        }
    }
}

/// Whether the text can be normalised in two parts, of which the second starts with `character`.
fn stands_alone(before: &str, character: char) -> bool {
    if character.is_ascii_graphic() || character == ' ' {
        return true;
    }
    // An accent can reach its letter across a character that is dropped.
    let is_dropped = normalise(character.encode_utf8(&mut [0; 4])).is_empty();
    let may_join = is_combining_mark(character)
        || is_nfc_quick([character].into_iter()) == IsNormalized::Maybe
        || (character == '\n' && before.ends_with('\r'));
    !is_dropped && !may_join
}

#[cfg(test)]
mod tests {
    use super::Normalised;
    use crate::normalise;

    #[test]
    fn each_word_is_found_in_both_texts() {
        let words = ["data", "e\u{200b}\u{301}", "\u{fb01}x", "↓", "\u{1100}\u{1161}", "end"];
        for gap in [" ", "\r\n", "\u{a0}", "\r", "\u{2028}"] {
            let given = format!("\u{feff}{}{gap}", words.join(gap));
            let text = Normalised::new(&given);
            assert_eq!(text.clean(), normalise(&given));
            for word in words {
                let start = text.clean().find(&normalise(word)).unwrap();
                let range = text.given_range(start..start + normalise(word).len());
                assert_eq!((&given[range.clone()], text.clean_offset(range.start)), (word, start));
            }
            assert_eq!(text.clean_offset(usize::MAX), text.clean().len());
        }
    }
}
