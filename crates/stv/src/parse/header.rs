//! The declarations that open a program.

use super::habits::foreign_declaration;
use super::parser::{Parsed, Parser};
use crate::lexer::Token;
use crate::{Declaration, HeaderLine, Id, Identifier, Inverses, Kind, Port, quote};
use prstv_algebra::SortId;
use prstv_syntax::{Diagnostic, Span, nearest};
use rustc_hash::FxHashSet;

type Name = (String, Span);

/// Keeps a mistyped arity from asking for rows that fill the memory.
const MAX_ARITY: usize = 100_000;
/// Each input and output declares an identifier for every constructor of its sort. Without this
/// limit, a short header could declare a vocabulary that fills the memory.
const MAX_IDENTIFIERS: usize = 5_000_000;

/// A declaration as written. A sort may be used before it is declared, so names are resolved only
/// once the whole header is read.
enum Written {
    Data(Name, Vec<(Name, Vec<Name>)>),
    Port(WrittenPort),
    Identifiers(Kind, Vec<(Name, usize)>),
}

struct WrittenPort {
    is_input: bool,
    name: Name,
    sort: Name,
    has_inverses: bool,
}

impl Parser<'_> {
    pub(super) fn header(&mut self) {
        let mut written = Vec::new();
        loop {
            let start = self.current.span.start as usize;
            let declaration = if self.current.token.starts_declaration() {
                self.header_comments();
                self.declaration(&written)
            } else if let Some(fault) = self.foreign_declaration(&written) {
                self.advance();
                self.fail(fault)
            } else {
                break;
            };
            match declaration {
                Ok(declaration) => {
                    self.eat(Token::Semicolon);
                    // A comment from inside the declaration moves above it.
                    let end = self.previous.span.end;
                    while let Some(inner) = self.comments.pop_front_if(|c| c.span.start < end) {
                        self.push_header_line(Some(self.comment_text(inner)));
                    }
                    written.push((self.program.header.len(), declaration));
                    let trailing = self.comments.pop_front_if(|comment| comment.newlines == 0);
                    self.push_header_line(trailing.map(|comment| self.comment_text(comment)));
                }
                Err(_) => {
                    while !self.at(Token::End) && self.current.newlines == 0 {
                        self.advance();
                    }
                    self.damage_names_since(start);
                }
            }
        }
        self.declare_all(written);
    }

    /// The fault of a line that is meant as a declaration, but does not start as ours do.
    fn foreign_declaration(&self, written: &[(usize, Written)]) -> Option<Diagnostic> {
        let (word, next) = (self.spelling(self.current), self.peek(1));
        let has_subject = matches!(next.token, Token::Name | Token::Unknown) && next.newlines == 0;
        if !self.at(Token::Name) || !has_subject || arity_in(written, word).is_some() {
            return None;
        }
        foreign_declaration(word).map(|fault| fault.at(self.current.span))
    }

    /// Passes over a suffix `with inverses`. Both words are also names, and a program that declares
    /// them may start with the statement `with inverses ↓ a`.
    fn eat_with_inverses(&mut self, written: &[(usize, Written)], port: &str) -> Parsed<bool> {
        let (first, second) = (self.spelling(self.current), self.peek(1));
        if first != "with" {
            return Ok(false);
        }
        let arity_of = |name| arity_in(written, name).or((name == port).then_some(0));
        let starts_statement = match (arity_of("with"), arity_of("inverses"), self.peek(2).token) {
            _ if self.spelling(second) != "inverses" => arity_of("with").is_some(),
            (Some(1), Some(0), next) => next.is_revision_sign(),
            (Some(1), Some(arity), next) => {
                next == Token::OpenParen || (arity, next) == (1, Token::Name)
            }
            _ => false,
        };
        if starts_statement {
            return Ok(false);
        }
        self.advance();
        if self.spelling(self.current) != "inverses" {
            return self.expected("`inverses`", "the form is `input x : List with inverses`");
        }
        self.advance();
        Ok(true)
    }

    fn written_port(
        &mut self,
        written: &[(usize, Written)],
        is_input: bool,
    ) -> Parsed<WrittenPort> {
        let form = "the form is `input x : Nat`, and the same for `output`";
        let (keyword, name) = (self.spelling(self.previous), self.name(form)?);
        if self.at(Token::Comma) {
            let several = Diagnostic::fault(format!("each `{keyword}` declares one name"));
            let (several, hint) = (several.at(self.current.span), self.one_on_each_line(keyword));
            return self.fail(several.hint(hint));
        }
        self.expect(Token::Colon, "`:`", form)?;
        let sort = self.name(form)?;
        let has_inverses = self.eat_with_inverses(written, &name.0)?;
        if self.at(Token::Comma) {
            return self
                .expected("the end of the line", &format!("each name needs its own `{keyword}`"));
        }
        if has_inverses && !is_input {
            let fault = Diagnostic::fault("only an input can come with inverses");
            let hint = "remove `with inverses`: a result is read through its constructors";
            return self.fail(fault.at(self.previous.span).hint(hint));
        }
        Ok(WrittenPort { is_input, name, sort, has_inverses })
    }

    fn push_header_line(&mut self, comment: Option<String>) {
        self.program.header.push(HeaderLine { declaration: None, comment });
    }

    fn header_comments(&mut self) {
        while let Some(comment) = self.comments.pop_front() {
            if comment.newlines > 1 {
                self.push_header_line(None);
            }
            self.push_header_line(Some(self.comment_text(comment)));
        }
        if self.current.newlines > 1 {
            self.push_header_line(None);
        }
    }

    fn declaration(&mut self, written: &[(usize, Written)]) -> Parsed<Written> {
        self.advance();
        let keyword = self.previous.token;
        let (kind, arity, form) = match keyword {
            Token::Data => return self.data(),
            Token::Input | Token::Output => {
                return self.written_port(written, keyword == Token::Input).map(Written::Port);
            }
            Token::Tokens => (Kind::Function, Some(0), "the form is `token a, b`"),
            Token::Pointers => (Kind::Function, Some(1), "the form is `pointer f, g`"),
            Token::Functions => (Kind::Function, None, "the form is `function f/2, g/3`"),
            _ => (Kind::Relation, None, "the form is `relation R/1, E/2`"),
        };
        let names = self.separated(Token::Comma, |parser| {
            let name = parser.name(form)?;
            Ok((name, arity.map_or_else(|| parser.arity(kind, form), Ok)?))
        });
        Ok(Written::Identifiers(kind, names?))
    }

    fn arity(&mut self, kind: Kind, form: &str) -> Parsed<usize> {
        self.expect(Token::Slash, "`/` and an arity", form)?;
        let least = usize::from(kind == Kind::Relation);
        match self.spelling(self.current).parse() {
            Ok(arity) if (least..=MAX_ARITY).contains(&arity) => {
                self.advance();
                Ok(arity)
            }
            _ => self.expected(&format!("an arity from {least} to {MAX_ARITY}"), form),
        }
    }

    fn data(&mut self) -> Parsed<Written> {
        let form = "the form is `data Nat = z | s(Nat)`";
        let sort = self.name(form)?;
        self.expect(Token::Equals, "`=`", form)?;
        let constructors = self.separated(Token::Bar, |parser| {
            let name = parser.name(form)?;
            let mut fields = Vec::new();
            if parser.eat(Token::OpenParen) {
                fields = parser.separated(Token::Comma, |parser| parser.name(form))?;
                parser.expect(Token::CloseParen, "`)`", form)?;
            }
            Ok((name, fields))
        });
        Ok(Written::Data(sort, constructors?))
    }

    fn declare_all(&mut self, written: Vec<(usize, Written)>) {
        let mut sorts = Vec::new();
        for (line, declaration) in &written {
            if let Written::Data(name, constructors) = declaration {
                if self.program.algebra.sort_named(&name.0).is_some() {
                    self.declared_twice(name, None);
                } else {
                    let sort = self.program.algebra.declare(&name.0);
                    self.program.header[*line].declaration = Some(Declaration::Data(sort));
                    sorts.push((sort, constructors));
                }
            }
        }
        let mut seen = FxHashSet::default();
        for (sort, constructors) in sorts {
            let mut resolved = Vec::new();
            for (name, fields) in constructors {
                let fields = fields.iter().map(|field| self.sort(field).unwrap_or(sort)).collect();
                if seen.insert(&name.0) {
                    resolved.push((name.0.clone(), fields));
                } else {
                    self.declared_twice(name, None);
                }
            }
            self.program.algebra.define(sort, resolved);
        }
        for (line, declaration) in written {
            self.program.header[line].declaration = match declaration {
                Written::Data(..) => continue,
                Written::Port(port) => self.port(&port),
                Written::Identifiers(kind, names) => {
                    let declare = |(name, arity)| self.declare(&name, kind, arity);
                    Some(Declaration::Identifiers(names.into_iter().map(declare).collect()))
                }
            };
        }
    }

    fn sort(&mut self, (name, span): &Name) -> Option<SortId> {
        let algebra = &self.program.algebra;
        let sort = algebra.sort_named(name);
        // A sort may be in a declaration that failed, or in a file that the header tried to bring in.
        if sort.is_none() && !self.diagnostics.is_full() && !self.is_header_damaged {
            let fault = Diagnostic::fault(format!("unknown sort `{name}`")).at(*span);
            let near = nearest(name, algebra.sorts().map(|s| algebra[s].name.as_str()));
            self.diagnostics.push(match near {
                Some(near) => fault.did_you_mean(near, quote),
                None => fault.hint(format!("declare it: `data {name} = …`")),
            });
        }
        sort
    }

    fn port(&mut self, port: &WrittenPort) -> Option<Declaration> {
        let (is_input, name) = (port.is_input, &port.name);
        let Some(sort) = self.sort(&port.sort) else {
            self.damaged.insert(name.0.clone());
            return None;
        };
        if self.program.vocabulary.ids().len() > MAX_IDENTIFIERS {
            let limit = format!("the vocabulary has more than {MAX_IDENTIFIERS} identifiers");
            self.diagnostics.push(Diagnostic::limit(limit).at(name.1).hint("use fewer inputs"));
            return None;
        }
        // An output may share its name, and so its vocabulary, with an input.
        let Self { program, .. } = self;
        let others = if is_input { &program.outputs } else { &program.inputs };
        let twin = program.vocabulary.named(&name.0);
        let twin = twin.and_then(|root| others.iter().find(|port| port.root == root)).cloned();
        let shared =
            |id: Option<Id>| id.filter(|&id| twin.iter().any(|t| t.ids().any(|i| i == id)));
        let identifier = |parser: &mut Self, spelled: String, arity: usize| {
            shared(parser.program.vocabulary.named(&spelled))
                .unwrap_or_else(|| parser.declare(&(spelled, name.1), Kind::Function, arity))
        };
        let root = identifier(self, name.0.clone(), 0);
        let mut constructors = Vec::new();
        for constructor in self.program.algebra.constructors_within(sort) {
            let declared = &self.program.algebra[constructor];
            let (spelled, arity) = (format!("{}.{}", name.0, declared.name), declared.fields.len());
            constructors.push((constructor, identifier(self, spelled, arity)));
        }
        let mut inverses = Inverses::new();
        for &(constructor, id) in constructors.iter().filter(|_| port.has_inverses) {
            let Identifier { name: own, arity, .. } = self.program.vocabulary[id].clone();
            let inverse = |at| self.declare(&(format!("{own}.inv{at}"), name.1), Kind::Function, 1);
            inverses.insert(constructor, (1..=arity).map(inverse).collect());
        }
        let inverses = port.has_inverses.then_some(inverses);
        let ports = if is_input { &mut self.program.inputs } else { &mut self.program.outputs };
        ports.push(Port { root, sort, constructors, inverses });
        Some(if is_input { Declaration::Input } else { Declaration::Output }(ports.len() - 1))
    }

    fn declare(&mut self, name: &Name, kind: Kind, arity: usize) -> Id {
        if let Some(earlier) = self.program.vocabulary.named(&name.0) {
            self.declared_twice(name, self.program.vocabulary.place(earlier));
            return earlier;
        }
        let id = self.program.vocabulary.add(Identifier { name: name.0.clone(), kind, arity });
        self.program.vocabulary.set_place(id, name.1);
        id
    }

    fn declared_twice(&mut self, (name, span): &Name, earlier: Option<Span>) {
        self.diagnostics.push(
            Diagnostic::fault(format!("`{name}` is declared twice"))
                .at(*span)
                .also(earlier, "first declared here")
                .hint("remove or rename one of the two"),
        );
    }
}

/// The arity with which the declarations so far declare `name`.
fn arity_in(written: &[(usize, Written)], name: &str) -> Option<usize> {
    written.iter().find_map(|(_, declaration)| match declaration {
        Written::Identifiers(_, names) => {
            names.iter().find(|((own, _), _)| own == name).map(|&(_, arity)| arity)
        }
        Written::Port(port) => (port.name.0 == name).then_some(0),
        Written::Data(..) => None,
    })
}
