//! The declarations that open a program.

use super::parser::{Parsed, Parser};
use crate::lexer::Token;
use crate::{Declaration, HeaderLine, Id, Identifier, Kind, Port};
use prstv_algebra::SortId;
use prstv_syntax::{Diagnostic, Span, nearest};
use rustc_hash::{FxHashMap, FxHashSet};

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
    Port { is_input: bool, name: Name, sort: Name },
    Identifiers(Kind, Vec<(Name, usize)>),
}

impl Parser<'_> {
    pub(super) fn header(&mut self) {
        let mut written = Vec::new();
        while self.current.token.starts_declaration() {
            self.header_comments();
            match self.declaration() {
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
                }
            }
        }
        self.declare_all(written);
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

    fn declaration(&mut self) -> Parsed<Written> {
        self.advance();
        let keyword = self.previous.token;
        let (kind, arity, form) = match keyword {
            Token::Data => return self.data(),
            Token::Input | Token::Output => {
                let form = "the form is `input x : Nat`, and the same for `output`";
                let name = self.name(form)?;
                self.expect(Token::Colon, "`:`", form)?;
                let is_input = keyword == Token::Input;
                return Ok(Written::Port { is_input, name, sort: self.name(form)? });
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
        let mut places = FxHashMap::default();
        for (line, declaration) in written {
            self.program.header[line].declaration = match declaration {
                Written::Data(..) => continue,
                Written::Port { is_input, name, sort } => {
                    self.port(&mut places, is_input, &name, &sort)
                }
                Written::Identifiers(kind, names) => {
                    let declare = |(name, arity)| self.declare(&mut places, &name, kind, arity);
                    Some(Declaration::Identifiers(names.into_iter().map(declare).collect()))
                }
            };
        }
    }

    fn sort(&mut self, (name, span): &Name) -> Option<SortId> {
        let algebra = &self.program.algebra;
        let sort = algebra.sort_named(name);
        if sort.is_none() && !self.diagnostics.is_full() {
            let hint = match nearest(name, algebra.sorts().map(|s| algebra[s].name.as_str())) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("declare it: `data {name} = …`"),
            };
            let fault = Diagnostic::fault(format!("unknown sort `{name}`"));
            self.diagnostics.push(fault.at(*span).hint(hint));
        }
        sort
    }

    fn port(
        &mut self,
        places: &mut FxHashMap<Id, Span>,
        is_input: bool,
        name: &Name,
        sort: &Name,
    ) -> Option<Declaration> {
        let sort = self.sort(sort)?;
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
        let mut identifier = |parser: &mut Self, spelled: String, arity: usize| {
            shared(parser.program.vocabulary.named(&spelled)).unwrap_or_else(|| {
                parser.declare(places, &(spelled, name.1), Kind::Function, arity)
            })
        };
        let root = identifier(self, name.0.clone(), 0);
        let mut constructors = Vec::new();
        for constructor in self.program.algebra.constructors_within(sort) {
            let declared = &self.program.algebra[constructor];
            let (spelled, arity) = (format!("{}.{}", name.0, declared.name), declared.fields.len());
            constructors.push((constructor, identifier(self, spelled, arity)));
        }
        let ports = if is_input { &mut self.program.inputs } else { &mut self.program.outputs };
        ports.push(Port { root, sort, constructors });
        Some(if is_input { Declaration::Input } else { Declaration::Output }(ports.len() - 1))
    }

    fn declare(
        &mut self,
        places: &mut FxHashMap<Id, Span>,
        name: &Name,
        kind: Kind,
        arity: usize,
    ) -> Id {
        if let Some(earlier) = self.program.vocabulary.named(&name.0) {
            self.declared_twice(name, places.get(&earlier).copied());
            return earlier;
        }
        let id = self.program.vocabulary.add(Identifier { name: name.0.clone(), kind, arity });
        places.insert(id, name.1);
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
