//! Between byte offsets and the protocol's positions. There a line ends in `\n`, `\r\n` or `\r`,
//! and a column counts UTF-16 units.

use lsp_types::Position;
use std::ops::Range;

pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
    /// The end of each character beyond ASCII, with how many more bytes than units lie before it.
    /// So a position takes no longer on a long line.
    surpluses: Vec<(usize, usize)>,
}

impl<'a> Lines<'a> {
    pub fn of(text: &'a str) -> Lines<'a> {
        let (mut starts, mut surpluses, mut surplus) = (vec![0], Vec::new(), 0);
        for (at, character) in text.char_indices() {
            let end = at + character.len_utf8();
            if character == '\n' || (character == '\r' && !text[end..].starts_with('\n')) {
                starts.push(end);
            } else if !character.is_ascii() {
                surplus += character.len_utf8() - character.len_utf16();
                surpluses.push((end, surplus));
            }
        }
        Lines { text, starts, surpluses }
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let column = self.units_before(offset) - self.units_before(self.starts[line]);
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, offsets: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(offsets.start), self.position(offsets.end))
    }

    /// A place past the end of its line or of the text is that end. One within a character is the
    /// start of that character.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() };
        let mut units = 0;
        for (at, character) in self.text[start..].char_indices() {
            units += character.len_utf16();
            if units > position.character as usize || matches!(character, '\r' | '\n') {
                return start + at;
            }
        }
        self.text.len()
    }

    pub fn offsets(&self, range: lsp_types::Range) -> Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    fn units_before(&self, offset: usize) -> usize {
        let passed = self.surpluses.partition_point(|&(end, _)| end <= offset);
        offset - self.surpluses[..passed].last().map_or(0, |&(_, surplus)| surplus)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "é𝔸a\r\n↓b\rc\u{2028}d\ne";

    #[test]
    fn columns_are_utf16_units_after_each_kind_of_line_end() {
        let lines = Lines::of(TEXT);
        for (letter, line, column) in
            [('a', 0, 3), ('b', 1, 1), ('c', 2, 0), ('d', 2, 2), ('e', 3, 0)]
        {
            let (offset, position) = (TEXT.find(letter).unwrap(), Position::new(line, column));
            assert_eq!((lines.position(offset), lines.offset(position)), (position, offset));
        }
    }

    #[test]
    fn a_position_that_is_not_in_the_text_moves_back() {
        let offset = |line, column| Lines::of(TEXT).offset(Position::new(line, column));
        assert_eq!(offset(0, 2), TEXT.find('𝔸').unwrap());
        assert_eq!(offset(0, u32::MAX), TEXT.find('\r').unwrap());
        assert_eq!(offset(u32::MAX, 0), TEXT.len());
    }
}
