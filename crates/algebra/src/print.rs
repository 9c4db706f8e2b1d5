//! Terms as text, with literals or in constructor form.

use crate::{Algebra, ConstructorId, Shadow, Shape, SortId, Term, Terms, quote};
use rustc_hash::FxHashMap;
use std::io::{self, Write};

/// The longest text that a term may print as. Shared subterms are written out each time, so a term
/// of few nodes can exceed it.
pub const MAX_PRINTED_BYTES: u64 = 1 << 30;

/// The largest number that is spelled out in constructors if its numeral would mislead.
const MOST_SPELLED_OUT: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `pair(2, [1, 0])`
    Literals,
    /// `cons(s(z),nil)`
    Constructors,
}

pub struct Printer<'a> {
    algebra: &'a Algebra,
    terms: &'a Terms,
    form: Form,
}

/// Something that is still to be written. A stack of these takes the place of recursion.
enum Piece {
    Term(SortId, Term),
    /// What follows the first element of a list.
    RestOfList(Term),
    Text(&'static str),
}

impl<'a> Printer<'a> {
    pub fn new(algebra: &'a Algebra, terms: &'a Terms, form: Form) -> Printer<'a> {
        Printer { algebra, terms, form }
    }

    /// Whether the text is sure to stay within [`MAX_PRINTED_BYTES`].
    pub fn fits(&self, sort: SortId, term: Term) -> bool {
        let mut lengths = vec![0; if let Term::Node(root) = term { root as usize + 1 } else { 0 }];
        let name = |constructor: ConstructorId| self.algebra[constructor].name.len() as u64;
        let length = |lengths: &[u64], sort: SortId, term: Term| match (
            term,
            self.algebra[sort].shape,
            self.form,
        ) {
            (Term::Node(node), ..) => lengths[node as usize],
            (Term::Small(value), Shape::Numeral { zero, successor }, Form::Constructors) => {
                u64::from(value) * (name(successor) + 2) + name(zero)
            }
            (_, _, Form::Constructors) => u64::MAX,
            _ => self.terms.value(term).unwrap_or_default().bits() / 3 + 1,
        };
        for node in self.terms.nodes_within(&[term]) {
            let (head, arguments) = self.terms.node(node);
            let parts = self.algebra[head].fields.iter().zip(arguments);
            let own = name(head) + 2 * arguments.len() as u64;
            let total = parts.fold(own, |sum, (&s, &t)| sum.saturating_add(length(&lengths, s, t)));
            lengths[node as usize] = total;
        }
        length(&lengths, sort, term) <= MAX_PRINTED_BYTES
    }

    /// The text for a message: cut, with an ellipsis, after `limit` bytes.
    pub fn abridged(&self, sort: SortId, term: Term, limit: usize) -> String {
        let mut buffer = vec![0; limit];
        let mut cursor = io::Cursor::new(&mut buffer[..]);
        let whole = self.write(&mut cursor, sort, term).is_ok();
        let written = cursor.position() as usize;
        let text = buffer[..written].utf8_chunks().next().map_or("", |chunk| chunk.valid());
        if whole { text.into() } else { format!("{text}…") }
    }

    /// `add(0, 2)`, with each argument cut after `limit` bytes.
    pub fn call(&self, name: &str, sorts: &[SortId], arguments: &[Term], limit: usize) -> String {
        let shown: Vec<String> =
            sorts.iter().zip(arguments).map(|(&s, &t)| self.abridged(s, t, limit)).collect();
        if shown.is_empty() {
            quote(name)
        } else {
            format!("{}({})", quote(name), shown.join(", "))
        }
    }

    pub fn write(&self, out: &mut impl Write, sort: SortId, term: Term) -> io::Result<()> {
        if !matches!(term, Term::Node(_)) {
            return self.write_number(out, sort, term, &[Shadow::Outermost, Shadow::Everywhere]);
        }
        let mut names = FxHashMap::<ConstructorId, String>::default();
        let mut pending = vec![Piece::Term(sort, term)];
        while let Some(piece) = pending.pop() {
            let (sort, node) = match piece {
                Piece::Term(sort, Term::Node(node)) => (sort, node),
                Piece::Term(sort, numeral) => {
                    self.write_number(out, sort, numeral, &[Shadow::Everywhere])?;
                    continue;
                }
                Piece::RestOfList(rest) => {
                    self.continue_list(out, &mut pending, rest, ", ")?;
                    continue;
                }
                Piece::Text(text) => {
                    out.write_all(text.as_bytes())?;
                    continue;
                }
            };
            match (self.form, self.algebra[sort].shape) {
                (Form::Literals, Shape::List { .. }) => {
                    out.write_all(b"[")?;
                    self.continue_list(out, &mut pending, Term::Node(node), "")?;
                }
                (Form::Literals, Shape::Word { .. }) => self.write_word(out, node)?,
                _ => {
                    let (head, arguments) = self.terms.node(node);
                    if self.algebra[sort].shape != Shape::Tuple {
                        let name = || quote(&self.algebra[head].name);
                        out.write_all(names.entry(head).or_insert_with(name).as_bytes())?;
                    }
                    let comma = if self.form == Form::Literals { ", " } else { "," };
                    if !arguments.is_empty() {
                        pending.push(Piece::Text(")"));
                    }
                    for (at, &argument) in arguments.iter().enumerate().rev() {
                        pending.push(Piece::Term(self.algebra[head].fields[at], argument));
                        pending.push(Piece::Text(if at == 0 { "(" } else { comma }));
                    }
                }
            }
        }
        Ok(())
    }

    fn continue_list(
        &self,
        out: &mut impl Write,
        pending: &mut Vec<Piece>,
        list: Term,
        separator: &str,
    ) -> io::Result<()> {
        if let Term::Node(node) = list
            && let (cons, &[element, rest]) = self.terms.node(node)
        {
            pending.push(Piece::RestOfList(rest));
            pending.push(Piece::Term(self.algebra[cons].fields[0], element));
            return out.write_all(separator.as_bytes());
        }
        out.write_all(b"]")
    }

    fn write_word(&self, out: &mut impl Write, mut node: u32) -> io::Result<()> {
        let mut letters = Vec::new();
        while let (letter, &[Term::Node(rest)]) = self.terms.node(node) {
            letters.push(self.algebra[letter].name.as_str());
            node = rest;
        }
        // The first letter is the innermost.
        letters.reverse();
        write!(out, "\"{}\"", letters.concat())
    }

    /// Writes a number so that it reads back in a place where these `shadows` fall.
    fn write_number(
        &self,
        out: &mut impl Write,
        sort: SortId,
        term: Term,
        shadows: &[Shadow],
    ) -> io::Result<()> {
        let algebra = self.algebra;
        let Shape::Numeral { zero, successor } = algebra[sort].shape else {
            unreachable!("only a number is stored without a node")
        };
        let is_misread = |digits: &str| {
            if digits == algebra[zero].name {
                return digits != "0";
            }
            algebra.shadow_of(digits).is_some_and(|shadow| shadows.contains(&shadow))
        };
        let mut digits = self.terms.value(term).unwrap_or_default().to_string();
        let misleads = is_misread(&digits) || algebra.counts_from_other_than_zero(sort);
        if let Term::Small(value) = term
            && (self.form == Form::Constructors || (misleads && value <= MOST_SPELLED_OUT))
        {
            return self.write_successors(out, zero, successor, value);
        }
        // A leading zero changes the name, but not the number.
        while is_misread(&digits) {
            digits.insert(0, '0');
        }
        out.write_all(digits.as_bytes())
    }

    fn write_successors(
        &self,
        out: &mut impl Write,
        zero: ConstructorId,
        successor: ConstructorId,
        value: u32,
    ) -> io::Result<()> {
        let mut repeat = |text: &str, times: usize| {
            let chunk = text.repeat(times.min(1024));
            (0..times / 1024).try_for_each(|_| out.write_all(chunk.as_bytes()))?;
            out.write_all(&chunk.as_bytes()[..times % 1024 * text.len()])
        };
        repeat(&(quote(&self.algebra[successor].name) + "("), value as usize)?;
        repeat(&quote(&self.algebra[zero].name), 1)?;
        repeat(")", value as usize)
    }
}
