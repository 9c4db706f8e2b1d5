//! Prints a program as text, which the parser reads back as the same program.

use crate::lexer::KEYWORDS;
use crate::{
    Action, Declaration, Guard, HeaderLine, Id, Kind, Port, Program, Revision, Statement, Term,
};
use itertools::Itertools;
use prstv_syntax::is_plain_name;
use std::ops::Range;

const WIDTH: usize = 100;
/// Deeper blocks are not indented further, so that the text stays linear in the program.
const MAX_INDENT: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `f(a) ↓ b`
    Paper,
    /// `f(a) <- b`
    Ascii,
}

/// A name as it is written in a program.
pub fn quote(name: &str) -> String {
    if is_plain_name(name) && !KEYWORDS.contains(&name) { name.into() } else { format!("`{name}`") }
}

/// A printed program.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub text: String,
    /// Where each statement is in the text, in bytes, indexed by the statement's number. The place
    /// of a branch or a loop ends before its first brace.
    pub places: Vec<Range<usize>>,
}

impl Listing {
    /// The line of each statement, counted from 1.
    pub fn line_numbers(&self) -> Vec<usize> {
        let ends: Vec<usize> = self.text.match_indices('\n').map(|(at, _)| at).collect();
        self.places.iter().map(|place| ends.partition_point(|&end| end < place.start) + 1).collect()
    }
}

pub struct Printer<'a> {
    program: &'a Program,
    notation: Notation,
    names: Vec<String>,
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program, notation: Notation) -> Printer<'a> {
        Printer { program, notation, names: program.vocabulary.names().map(quote).collect() }
    }

    pub fn listing(&self) -> Listing {
        let mut page = Page::default();
        self.header(&mut page);
        if !page.listing.text.is_empty() && !self.program.body.is_empty() {
            page.new_line();
        }
        self.block(&mut page, &self.program.body);
        if !page.listing.text.is_empty() {
            page.listing.text.push('\n');
        }
        page.listing
    }

    pub fn term(&self, term: &Term) -> String {
        let mut text = String::new();
        self.write_term(&mut text, term);
        text
    }

    fn write_term(&self, out: &mut String, term: &Term) {
        out.push_str(&self.names[term.head.index()]);
        for (at, argument) in term.arguments.iter().enumerate() {
            out.push_str(if at == 0 { "(" } else { ", " });
            self.write_term(out, argument);
        }
        if !term.arguments.is_empty() {
            out.push(')');
        }
    }

    pub fn guard(&self, guard: &Guard) -> String {
        let mut text = String::new();
        self.write_guard(&mut text, guard);
        text
    }

    fn write_guard(&self, out: &mut String, guard: &Guard) {
        let sign = |paper, ascii| if self.notation == Notation::Paper { paper } else { ascii };
        let (parts, connective) = match guard {
            Guard::Defined(term) => return out.push_str(&format!("!{}", self.term(term))),
            Guard::Holds(tuple) => return self.write_term(out, tuple),
            Guard::Equal(a, b) => {
                return out.push_str(&format!("{} = {}", self.term(a), self.term(b)));
            }
            Guard::Not(inner) => {
                out.push_str(sign("¬", "not "));
                (std::slice::from_ref(&**inner), "")
            }
            Guard::And(parts) => (&parts[..], sign(" ∧ ", " and ")),
            Guard::Or(parts) => (&parts[..], sign(" ∨ ", " or ")),
        };
        for (at, part) in parts.iter().enumerate() {
            let enclosed = matches!(part, Guard::And(_) | Guard::Or(_))
                || matches!((guard, part), (Guard::Not(_), Guard::Equal(..)));
            out.push_str(if at == 0 { "" } else { connective });
            out.push_str(if enclosed { "(" } else { "" });
            self.write_guard(out, part);
            out.push_str(if enclosed { ")" } else { "" });
        }
    }

    pub fn revision(&self, revision: &Revision) -> String {
        let term = |term: &Term| self.term(term);
        let tuple = |tuple: &Term, arrow: &str| {
            let arguments = tuple.arguments.iter().map(term).join(", ");
            format!("{} {arrow} ({arguments})", self.names[tuple.head.index()])
        };
        use Notation::{Ascii, Paper};
        match (revision, self.notation) {
            (Revision::Assign(target, value), _) => format!("{} := {}", term(target), term(value)),
            (Revision::Extend(target, value), Paper) => {
                format!("{} ↓ {}", term(target), term(value))
            }
            (Revision::Extend(target, value), Ascii) => {
                format!("{} <- {}", term(target), term(value))
            }
            (Revision::Contract(target), Paper) => format!("{} ↑", term(target)),
            (Revision::ExtendRelation(target), Paper) => tuple(target, "↓"),
            (Revision::ExtendRelation(target), Ascii) => tuple(target, "<-"),
            (Revision::ContractRelation(target), Paper) => tuple(target, "↑"),
            (Revision::Contract(target) | Revision::ContractRelation(target), Ascii) => {
                format!("drop {}", term(target))
            }
            (Revision::Incept(target), Paper) => format!("{} ⇓", term(target)),
            (Revision::Incept(target), Ascii) => format!("new {}", term(target)),
            (Revision::Delete(target), Paper) => format!("{} ⇑", term(target)),
            (Revision::Delete(target), Ascii) => format!("delete {}", term(target)),
        }
    }

    /// A statement without its blocks: `a := b`, `if [!a]`, `do [!a] [f]`.
    pub fn heading(&self, statement: &Statement) -> String {
        match &statement.action {
            Action::Revise(revision) => self.revision(revision),
            Action::If { guard, .. } => format!("if [{}]", self.guard(guard)),
            Action::Do { guard, variant: None, .. } => format!("do [{}]", self.guard(guard)),
            Action::Do { guard, variant: Some(variant), .. } => {
                let components = variant.iter().map(|id| &self.names[id.index()]).join(", ");
                format!("do [{}] [{components}]", self.guard(guard))
            }
            Action::Comment(comment) => format!("%{comment}"),
            Action::BlankLine => String::new(),
        }
    }

    fn header(&self, page: &mut Page) {
        let Program { algebra, inputs, outputs, header, .. } = self.program;
        let port = |keyword: &str, port: &Port| {
            let (name, sort) = (&self.names[port.root.index()], quote(&algebra[port.sort].name));
            let inverses = if port.inverses.is_some() { " with inverses" } else { "" };
            format!("{keyword} {name} : {sort}{inverses}")
        };
        for HeaderLine { declaration, comment } in header {
            let lines = match declaration {
                None => vec![String::new()],
                Some(Declaration::Data(sort)) => vec![algebra.declaration(*sort, quote)],
                Some(Declaration::Input(at)) => vec![port("input ", &inputs[*at])],
                Some(Declaration::Output(at)) => vec![port("output", &outputs[*at])],
                Some(Declaration::Identifiers(ids)) => self.identifiers(ids),
            };
            for line in lines {
                page.new_line();
                page.write(&line);
            }
            if let Some(comment) = comment {
                page.write(&format!("{}%{comment}", if declaration.is_some() { "  " } else { "" }));
            }
        }
    }

    fn identifiers(&self, ids: &[Id]) -> Vec<String> {
        let vocabulary = &self.program.vocabulary;
        let all_of_arity = |arity| ids.iter().all(|&id| vocabulary[id].arity == arity);
        let (keyword, with_arity) = match ids.first().map(|&id| vocabulary[id].kind) {
            Some(Kind::Relation) => ("relation", true),
            _ if all_of_arity(0) => ("token", false),
            _ if all_of_arity(1) => ("pointer", false),
            _ => ("function", true),
        };
        let mut lines: Vec<String> = Vec::new();
        for &id in ids {
            let arity =
                if with_arity { format!("/{}", vocabulary[id].arity) } else { String::new() };
            let item = format!("{}{arity}", self.names[id.index()]);
            match lines.last_mut() {
                Some(line) if width(line) + width(&item) + 2 <= WIDTH => {
                    *line += &format!(", {item}")
                }
                _ => lines.push(format!("{keyword:<8} {item}")),
            }
        }
        lines
    }

    fn block(&self, page: &mut Page, block: &[Statement]) {
        let last_code = block.iter().rposition(Statement::is_code);
        let mut after_revision = false;
        for (at, statement) in block.iter().enumerate() {
            let heading = self.heading(statement);
            let is_revision = matches!(statement.action, Action::Revise(_));
            let follows = match statement.action {
                Action::Comment(_) => {
                    at.checked_sub(1).map_or(page.depth > 0, |b| block[b].is_code())
                }
                _ => is_revision && after_revision && page.column + width(&heading) + 3 <= WIDTH,
            };
            if statement.joined && follows {
                page.write("  ");
            } else {
                page.new_line();
            }
            page.write_statement(&heading);
            self.blocks_of(page, statement);
            if statement.is_code() && Some(at) != last_code {
                page.write(";");
            }
            after_revision = is_revision;
        }
    }

    fn blocks_of(&self, page: &mut Page, mut statement: &Statement) {
        // An `else` that holds only an `if` is not indented further. The closing braces of such a
        // chain are printed together at its end.
        let mut chained = 0;
        loop {
            let mut blocks = statement.blocks();
            let Some(first) = blocks.next() else { return };
            let second = blocks.next().filter(|block| !block.is_empty());
            if chained == 0 && self.on_one_line(page, first, second.map(|block| &block[..])) {
                return;
            }
            self.indented(page, first);
            match second.map(|block| &block[..]) {
                None => break,
                Some([next @ Statement { action: Action::If { .. }, .. }]) => {
                    page.write(" else { ");
                    page.write_statement(&self.heading(next));
                    (statement, chained) = (next, chained + 1);
                }
                Some(second) => {
                    page.write(" else");
                    self.indented(page, second);
                    break;
                }
            }
        }
        page.write(&"}".repeat(chained));
    }

    fn indented(&self, page: &mut Page, block: &[Statement]) {
        page.write(" {");
        page.depth += 1;
        self.block(page, block);
        page.depth -= 1;
        page.new_line();
        page.write("}");
    }

    /// Prints blocks of revisions that were written on one line, if they fit on this one.
    fn on_one_line(
        &self,
        page: &mut Page,
        first: &[Statement],
        second: Option<&[Statement]>,
    ) -> bool {
        let blocks = || [Some(first), second].into_iter().flatten();
        let is_short = |block: &[Statement]| {
            let is_revision = |s: &Statement| matches!(s.action, Action::Revise(_));
            block.iter().all(is_revision) && block.iter().skip(1).all(|statement| statement.joined)
        };
        if !blocks().all(is_short) {
            return false;
        }
        let texts: Vec<Vec<String>> =
            blocks().map(|block| block.iter().map(|s| self.heading(s)).collect()).collect();
        let needed: usize = texts.iter().flatten().map(|text| width(text) + 3).sum();
        if page.column + needed + 9 * texts.len() - 6 > WIDTH {
            return false;
        }
        for (at, block) in texts.iter().enumerate() {
            page.write(if at == 0 { " {" } else { " else {" });
            for (at, text) in block.iter().enumerate() {
                page.write(if at == 0 { " " } else { ";  " });
                page.write_statement(text);
            }
            page.write(" }");
        }
        true
    }
}

fn width(text: &str) -> usize {
    text.chars().count()
}

#[derive(Default)]
struct Page {
    listing: Listing,
    depth: usize,
    column: usize,
}

impl Page {
    fn new_line(&mut self) {
        if !self.listing.text.is_empty() {
            self.listing.text.push('\n');
        }
        self.column = 0;
    }

    fn write(&mut self, text: &str) {
        if self.column == 0 && !text.is_empty() {
            self.column = 2 * self.depth.min(MAX_INDENT);
            self.listing.text.extend(std::iter::repeat_n(' ', self.column));
        }
        self.listing.text.push_str(text);
        self.column += width(text);
    }

    fn write_statement(&mut self, text: &str) {
        self.write(text);
        let end = self.listing.text.len();
        self.listing.places.push(end - text.len()..end);
    }
}

#[cfg(test)]
mod tests {
    use super::{Listing, Notation, Printer};
    use crate::parse::example;

    fn listing(body: &str, notation: Notation) -> Listing {
        Printer::new(&example(body).unwrap(), notation).listing()
    }

    #[test]
    fn a_guard_keeps_the_parentheses_that_it_needs() {
        let text = listing("if [((!a) ∨ R(b)) ∧ ¬(a = b) ∧ ¬(!b)] { }", Notation::Ascii).text;
        assert!(text.ends_with("if [(!a or R(b)) and not (a = b) and not !b] { }\n"), "{text}");
    }

    #[test]
    fn a_chain_of_cases_stays_at_one_indentation_and_each_statement_knows_its_line() {
        let listing = listing("if [!a] { a ⇑ } else { if [!b] { b ⇑; a ⇓ } }", Notation::Paper);
        let body = "if [!a] {\n  a ⇑\n} else { if [!b] {\n  b ⇑;  a ⇓\n}}\n";
        assert!(listing.text.ends_with(body), "{}", listing.text);
        assert_eq!(listing.line_numbers(), [5, 6, 7, 8, 8]);
    }
}
