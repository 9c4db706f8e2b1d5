//! What the tests beside each answer share. In their texts, `‸` marks the cursor.

use crate::Document;
use prstv_driver::Memory;
use std::ops::Range;

pub const NAT: &str = "data Nat = z | s(Nat)\n";

/// The document can use `lib.pr`, which is sound, and `bad.pr`, which is not.
pub fn open(name: &str, text: &str) -> Document {
    let mut files = Memory::default();
    files.insert("lib.pr", "# Twice x.\ndouble(0) = 0\ndouble(S(x)) = S(S(double(x)))\n");
    files.insert("bad.pr", "\nbad(x) = missing(x)\n");
    Document::open(name, text, &files)
}

pub fn at_cursor(name: &str, marked: &str) -> (Document, usize) {
    (open(name, &marked.replace('‸', "")), marked.find('‸').unwrap())
}

/// The edits must be in the order of the text.
pub fn edited(text: &str, edits: Vec<(Range<usize>, String)>) -> String {
    let mut text = text.to_owned();
    for (range, new) in edits.into_iter().rev() {
        text.replace_range(range, &new);
    }
    text
}

pub fn labels(name: &str, marked: &str) -> Vec<String> {
    let (document, cursor) = at_cursor(name, marked);
    document.completions(cursor).into_iter().map(|completion| completion.label).collect()
}

/// The signature and the notes, a line each.
pub fn hovered(name: &str, marked: &str) -> String {
    let (document, cursor) = at_cursor(name, marked);
    let hover = document.hover(cursor).unwrap();
    [vec![hover.signature], hover.notes].concat().join("\n")
}
