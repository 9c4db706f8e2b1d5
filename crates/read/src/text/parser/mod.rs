//! From text to a lossless tree. The layout says where each declaration ends, so a fault in one
//! never spills into the next. This file has the steps that every rule of the grammar uses.

mod builder;
mod cases;
mod declarations;
mod habits;
mod lookahead;
mod sorts;
mod terms;

pub use habits::declares_sort;

use super::tokens::{self, Lexeme, Tokens};
use crate::syntax::{Kind, SyntaxTree};
use builder::{Builder, Checkpoint};
use cases::OpenCases;
use lookahead::Pairs;
use prstv_syntax::{Diagnostic, Diagnostics, FileId, Span, admit_nesting, too_deep};
use std::ops::Range;

const TERM_FORM: &str = "a term is a name, a call `f(x, y)`, a literal, terms joined by an \
    operator, a `let`, an `if` or a `case`";
const CONTINUE: &str = "a line continues the one above only if it is indented";

pub fn parse_file(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> SyntaxTree {
    let mut parser = Parser::new(file, text, diagnostics);
    let starts = tokens::declaration_starts(&parser.tokens.code);
    for end in starts.into_iter().skip(1).chain([parser.tokens.code.len()]) {
        parser.whole(end, Parser::declaration);
    }
    parser.finish()
}

pub fn parse_term(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> SyntaxTree {
    let mut parser = Parser::new(file, text, diagnostics);
    if parser.tokens.code.is_empty() {
        parser.diagnostics.push(Diagnostic::fault("the term is empty").hint(TERM_FORM));
    }
    parser.whole(parser.tokens.code.len(), |parser| {
        parser.term()?;
        let hint = if parser.at(Kind::Comma) {
            "a number has no commas, and a list goes in brackets: `1000`, `[1, 2]`"
        } else {
            "give one term, such as `add(2, 3)`"
        };
        if parser.at(Kind::End) {
            Ok(Kind::Group)
        } else {
            parser.expected("the end of the term", hint)
        }
    });
    parser.finish()
}

type Parsed<T = ()> = Result<T, Box<Diagnostic>>;

/// What is being read, where that changes the grammar or the advice on a fault.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Term,
    /// Here `=>` starts no lambda, so an arm that has it for `->` is reported at that sign.
    Pattern,
    Sorts,
}

struct Parser<'a> {
    text: &'a str,
    tokens: Tokens,
    /// The next token of code, and the next space or comment, that are not yet in the tree.
    position: usize,
    trivia_position: usize,
    /// The tokens of the current declaration.
    extent: Range<usize>,
    previous: Span,
    /// Whether the declaration before this one had a fault.
    follows_damage: bool,
    depth: usize,
    reading: Reading,
    pairs: Pairs,
    open_cases: OpenCases,
    tree: Builder<'a>,
    diagnostics: &'a mut Diagnostics,
}

impl<'a> Parser<'a> {
    fn new(file: FileId, text: &'a str, diagnostics: &'a mut Diagnostics) -> Parser<'a> {
        Parser {
            text,
            tokens: tokens::read(file, text, diagnostics),
            position: 0,
            trivia_position: 0,
            extent: 0..0,
            previous: Span::new(file, 0..0),
            follows_damage: false,
            depth: 0,
            reading: Reading::Term,
            pairs: Pairs::default(),
            open_cases: OpenCases::default(),
            tree: Builder::default(),
            diagnostics,
        }
    }

    fn finish(mut self) -> SyntaxTree {
        self.pass_trivia();
        SyntaxTree { file: self.previous.file, green: self.tree.finish() }
    }

    /// Makes one node of all the tokens before `end`.
    fn whole(&mut self, end: usize, parse: impl FnOnce(&mut Self) -> Parsed<Kind>) {
        self.extent = self.position..end;
        if self.at(Kind::End) {
            return;
        }
        (self.depth, self.reading) = (0, Reading::Term);
        (self.pairs, self.open_cases) = (self.find_pairs(), OpenCases::default());
        let start = self.checkpoint();
        let parsed = parse(self).and_then(|kind| {
            if self.at(Kind::End) {
                return Ok(kind);
            }
            self.expected(
                "the end of the line",
                "a new declaration starts at the margin of a new line",
            )
        });
        let kind = parsed.unwrap_or_else(|fault| {
            if !self.is_aftermath() {
                self.diagnostics.push(*fault);
            }
            while !self.at(Kind::End) {
                self.bump();
            }
            Kind::Damaged
        });
        self.follows_damage = kind == Kind::Damaged;
        self.tree.wrap(start, kind);
    }

    /// The token with this index, or `End` outside the current declaration.
    fn token(&self, index: usize) -> Lexeme {
        if self.extent.contains(&index) {
            return self.tokens.code[index];
        }
        Lexeme { kind: Kind::End, span: self.previous.after(), column: 0, starts_line: false }
    }

    fn spelling(&self, index: usize) -> &'a str {
        &self.text[self.token(index).span.range()]
    }

    fn peek(&self, ahead: usize) -> Lexeme {
        self.token(self.position + ahead)
    }

    fn at(&self, kind: Kind) -> bool {
        self.peek(0).kind == kind
    }

    fn at_word(&self, word: &str) -> bool {
        self.spelling(self.position) == word
    }

    fn pass_trivia(&mut self) {
        let next = self.tokens.code.get(self.position).map_or(u32::MAX, |token| token.span.start);
        while let Some(&(kind, span)) = self.tokens.trivia.get(self.trivia_position)
            && span.start < next
        {
            self.tree.token(kind, &self.text[span.range()]);
            self.trivia_position += 1;
        }
    }

    fn bump_as(&mut self, kind: Kind) {
        self.pass_trivia();
        self.tree.token(kind, self.spelling(self.position));
        self.previous = self.peek(0).span;
        self.position += 1;
    }

    fn bump(&mut self) {
        self.bump_as(self.peek(0).kind);
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn checkpoint(&mut self) -> Checkpoint {
        if !self.at(Kind::End) {
            self.pass_trivia();
        }
        self.tree.checkpoint()
    }

    /// Checks the height too, since operators that group to the left make a tree deep without any
    /// recursion in the parser.
    fn wrap(&mut self, start: Checkpoint, kind: Kind) -> Parsed {
        let height = self.tree.wrap(start, kind);
        if admit_nesting(height) { Ok(()) } else { Err(Box::new(too_deep(self.previous))) }
    }

    /// The caller lowers `depth` again when it has read the nested part.
    fn descend(&mut self) -> Parsed {
        self.depth += 1;
        if admit_nesting(self.depth) { Ok(()) } else { Err(Box::new(too_deep(self.peek(0).span))) }
    }

    fn expect(&mut self, kind: Kind, wanted: &str, hint: &str) -> Parsed {
        if self.eat(kind) { Ok(()) } else { self.expected(wanted, hint) }
    }

    #[inline(never)]
    fn expected<T>(&self, wanted: &str, hint: &str) -> Parsed<T> {
        if let Some(habit) = self.habit(wanted) {
            return Err(Box::new(habit));
        }
        let mut fault = self.mismatch(wanted).hint(hint);
        if self.at(Kind::End) && self.extent.end < self.tokens.code.len() {
            fault = fault.hint(CONTINUE);
        }
        Err(Box::new(fault))
    }

    fn mismatch(&self, wanted: &str) -> Diagnostic {
        let found = match self.peek(0).kind {
            Kind::End => "the end of the line".into(),
            Kind::Unknown
                if let Some(sign) = self
                    .spelling(self.position)
                    .chars()
                    .next()
                    .filter(|c| !c.is_ascii_graphic()) =>
            {
                prstv_syntax::character_name(sign)
            }
            _ => format!("`{}`", self.spelling(self.position)),
        };
        Diagnostic::fault(format!("expected {wanted}, found {found}")).at(self.peek(0).span)
    }

    fn name(&mut self, hint: &str) -> Parsed {
        self.expect(Kind::Name, "a name", hint)
    }

    /// Returns how many items there were.
    fn separated(
        &mut self,
        separator: Kind,
        mut item: impl FnMut(&mut Self) -> Parsed,
    ) -> Parsed<usize> {
        let mut count = 0;
        while count == 0 || self.eat(separator) {
            item(self)?;
            count += 1;
        }
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::parse_file;
    use crate::syntax::Node;
    use insta::assert_snapshot;
    use itertools::Itertools;
    use prstv_syntax::{Diagnostics, Sources};

    /// A node without children is shown as its text.
    fn outline(node: Node) -> String {
        if node.first_child().is_none() {
            return format!("{:?}`{node}`", node.kind());
        }
        format!("{:?}({})", node.kind(), node.children().map(outline).join(" "))
    }

    /// A line for each declaration, and then for each fault.
    fn parsed(text: &str) -> String {
        let mut faults = Diagnostics::default();
        let root = parse_file(Sources::default().add("", text), text, &mut faults).root();
        assert_eq!(root.to_string(), text, "the tree loses nothing");
        root.children().map(outline).chain(faults.iter().map(|f| f.message.clone())).join("\n")
    }

    #[test]
    fn an_indented_line_continues_its_declaration() {
        let text =
            "data Nat = z\n  | s(Nat)  # numbers\nf(n+1) =\n  let m = n in [m] when n != 0\n";
        assert_snapshot!(parsed(text), @r"
        Data(Alternative`z` Alternative(NamedSort`Nat`))
        Equation(Apply(Sum(Apply`n`)) LetIn(Apply`n` List(Apply`m`)) Comparison(Apply`n` Apply`0`))
        ");
    }

    #[test]
    fn a_keyword_that_is_applied_is_a_name() {
        assert_snapshot!(parsed("measure(x) = x\nmeasure f(x) = x"), @r"
        Equation(Apply(Apply`x`) Apply`x`)
        Measure(Apply(Apply`x`) Apply`x`)
        ");
    }

    #[test]
    fn a_fault_damages_only_its_own_declaration() {
        assert_snapshot!(parsed("f(x) = g(x\ng(x) = x ** 2\nh = z"), @r"
        Damaged(Apply(Apply`x`) Apply`x`)
        Damaged(Apply(Apply`x`) Apply`x`)
        Equation(Apply`h` Apply`z`)
        expected `,` or `)`, found the end of the line
        expected the end of the line, found `**`
        ");
    }
}
