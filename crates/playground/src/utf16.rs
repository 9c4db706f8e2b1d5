//! Places as the page counts them, in UTF-16 code units.

use std::ops::Range;

/// For each character beyond ASCII, the place after it, in bytes and in code units.
pub struct Utf16(Vec<(usize, usize)>);

impl Utf16 {
    pub fn of(text: &str) -> Utf16 {
        let (mut marks, mut units) = (vec![(0, 0)], 0);
        for (at, character) in text.char_indices() {
            units += character.len_utf16();
            if !character.is_ascii() {
                marks.push((at + character.len_utf8(), units));
            }
        }
        Utf16(marks)
    }

    pub fn range(&self, bytes: Range<usize>) -> [usize; 2] {
        [bytes.start, bytes.end].map(|offset| {
            let (bytes, units) = self.0[self.0.partition_point(|mark| mark.0 <= offset) - 1];
            units + offset - bytes
        })
    }
}

/// The byte at which the character that holds this code unit starts.
pub fn byte_offset(text: &str, unit: usize) -> usize {
    let mut units = 0;
    for (at, character) in text.char_indices() {
        units += character.len_utf16();
        if units > unit {
            return at;
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_count_code_units() {
        let text = "a↓𝔸b";
        assert_eq!(Utf16::of(text).range(1..8), [1, 4]);
        assert_eq!([0, 1, 2, 3, 4, 9].map(|unit| byte_offset(text, unit)), [0, 1, 4, 4, 8, 9]);
    }
}
