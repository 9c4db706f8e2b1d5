//! The format of the Rewrite Engines Competition.

use super::names::quotable;
use super::rec_2015::{include_lines, percent_names, stands_alone};
use super::rec_variables::{Variables, warn_of_ill_sorted};
use crate::ast::{Data, Equation, Expr, ExprKind, Module, Name, Signature};
use crate::files::{Files, Format};
use logos::Logos;
use prstv_syntax::{Diagnostic, Diagnostics, FileId, Sources, Span, admit_nesting, too_deep};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
enum Token {
    #[regex(r"[^ \t\n(),:;#=<>→≠-]+(-[^ \t\n(),:;#=<>→≠-]+)*")]
    Word,
    #[regex("REC-SPEC|SORTS|CONS|OPNS|VARS|RULES|EVAL|END-SPEC")]
    Section,
    /// A script that writes terms. It is never run.
    #[token("META", |lexer| {
        let script = lexer.remainder();
        lexer.bump(script.find("END-META").map_or(script.len(), |at| at + "END-META".len()));
    })]
    Meta,
    #[regex("->|→")]
    Arrow,
    #[token("=")]
    Equal,
    #[regex("<>|≠")]
    Unequal,
    #[token(":")]
    Colon,
    #[regex("[,;]")]
    Comma,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    Unknown,
    End,
}

/// Reads a file and those that it includes, as one module.
pub fn read_rec(
    main: FileId,
    identity: &str,
    files: &dyn Files,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Module {
    let mut read = |hash_include, diagnostics: &mut Diagnostics| {
        let mut specification = Specification { hash_include, ..Default::default() };
        specification.included.insert(identity.to_owned());
        specification.read(main, Heading::Required, files, sources, diagnostics);
        (
            std::mem::take(&mut specification.ignored_includes),
            specification.into_module(diagnostics),
        )
    };
    let mut with_own_faults = diagnostics.clone();
    let (ignored_includes, module) = read(HashInclude::IsComment, &mut with_own_faults);
    if !ignored_includes.is_empty() && !stands_alone(&module) {
        return read(HashInclude::IsFollowed, diagnostics).1;
    }
    *diagnostics = with_own_faults;
    for span in ignored_includes {
        let ignored = "this `#include` is read as a comment, since no name is missing without it";
        diagnostics.push(Diagnostic::warning(ignored).at(span).hint(
            "remove it, or name the file in the first line: `REC-SPEC A : B` includes `b.rec`",
        ));
    }
    module
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum HashInclude {
    #[default]
    IsComment,
    IsFollowed,
}

/// The `REC-SPEC` line, which a file that is named by `#include` may lack.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Heading {
    Required,
    Optional,
}

#[derive(Default)]
struct Specification {
    module: Module,
    included: FxHashSet<String>,
    hash_include: HashInclude,
    ignored_includes: Vec<Span>,
    /// The declared names that start with `%`.
    percent_names: FxHashSet<String>,
    constructors: Vec<Signature>,
    variables: Variables,
}

impl Specification {
    fn tokens(&self, file: FileId, text: &str) -> Vec<(Token, Span)> {
        let (mut lexer, mut tokens) = (Token::lexer(text), Vec::new());
        while let Some(token) = lexer.next() {
            if lexer.slice().starts_with('%') && !self.percent_names.contains(lexer.slice()) {
                let rest = lexer.remainder();
                lexer.bump(rest.find('\n').unwrap_or(rest.len()));
            } else {
                tokens.push((token.unwrap_or(Token::Unknown), Span::new(file, lexer.span())));
            }
        }
        tokens
    }

    fn read(
        &mut self,
        file: FileId,
        heading: Heading,
        files: &dyn Files,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) {
        let text = sources.text(file).clone();
        self.percent_names.extend(percent_names(&text).into_iter().map(String::from));
        let mut parser = Parser {
            text: &text,
            tokens: self.tokens(file, &text),
            position: 0,
            end: Span::new(file, text.len()..text.len()),
        };
        if let Some(span) = parser.heading_of_ops() {
            self.module.lacks_a_file = true;
            let dialect = "this is the dialect of REC that has an `OPS` section, which is not read";
            return diagnostics.push(Diagnostic::fault(dialect).at(span).hint(
                "declare the constructors under `CONS`, and the other operations under `OPNS`",
            ));
        }
        let mut includes = Vec::new();
        match parser.includes(heading) {
            Ok(names) => includes.extend(names.into_iter().map(|Name { text, span }| {
                (format!("{}.rec", text.to_lowercase()), span, Heading::Required)
            })),
            Err(fault) => {
                self.module.lacks_a_file = true;
                return diagnostics.push(*fault);
            }
        }
        for Name { text, span } in include_lines(file, &text) {
            match self.hash_include {
                HashInclude::IsComment => self.ignored_includes.push(span),
                HashInclude::IsFollowed => includes.push((text, span, Heading::Optional)),
            }
        }
        for (path, span, heading) in includes {
            match files.read(sources.name(file), &path) {
                Ok(found) if self.included.insert(found.identity.clone()) => {
                    let included = sources.add(&found.name, &found.text);
                    self.read(included, heading, files, sources, diagnostics)
                }
                Ok(_) => {}
                Err(fault) => {
                    self.module.lacks_a_file = true;
                    diagnostics.push(fault.at(span));
                }
            }
        }
        // The included files may have declared names that looked like comments.
        if !self.percent_names.is_empty() {
            parser.tokens = self.tokens(file, &text);
        }
        self.module.queries.clear();
        let mut section = "";
        while !parser.at(Token::End) {
            let (token, span) = parser.peek(0);
            if parser.eat(Token::Section) {
                section = &text[span.range()];
            } else if parser.eat(Token::Meta) {
                let left_out = Diagnostic::warning("the META block was left out").at(span);
                diagnostics.push(
                    left_out.hint("it is a script, and is never run; write its terms under EVAL"),
                );
            } else if let Err(fault) = self.item(&mut parser, section) {
                diagnostics.push(*fault);
                if token == Token::Word {
                    self.module.damaged.push(text[span.range()].into());
                }
                parser.skip_line(span);
            }
        }
    }

    fn item(&mut self, parser: &mut Parser<'_>, section: &str) -> Parsed<()> {
        match section {
            "SORTS" => self.module.sorts.push(Data::named(parser.name("a sort is a name")?)),
            "CONS" => self.constructors.push(parser.signature()?),
            "OPNS" => self.module.signatures.push(parser.signature()?),
            "VARS" => {
                let form = "variables are declared as `N M : Nat`";
                let names = parser.names();
                let sort =
                    parser.expect(Token::Colon, "`:`", form).and_then(|()| parser.name(form));
                // Even a faulty line declares its variables, so that no rule is blamed for it.
                for name in names {
                    self.variables.entry(name.text).or_default().extend(sort.iter().cloned());
                }
                sort?;
            }
            "RULES" => self.module.equations.push(parser.rule()?),
            "EVAL" => self.module.queries.push(parser.term(0)?),
            _ => {
                return parser.expected(
                    "a section",
                    "the sections are SORTS, CONS, OPNS, VARS, RULES and EVAL",
                );
            }
        }
        Ok(())
    }

    fn into_module(mut self, diagnostics: &mut Diagnostics) -> Module {
        let operations = self.module.signatures.iter().chain(&self.constructors);
        let declared: FxHashSet<String> =
            operations.map(|signature| signature.name.text.clone()).collect();
        let is_variable = |name: &Name| {
            self.variables.get(&name.text).is_some_and(|sorts| {
                sorts.iter().any(|sort| sort.span.file == name.span.file)
                    || !declared.contains(&name.text)
            })
        };
        for Equation { patterns, body, conditions, .. } in &mut self.module.equations {
            let mut pending: Vec<&mut Expr> =
                patterns.iter_mut().chain(conditions).chain([body]).collect();
            while let Some(term) = pending.pop() {
                if let ExprKind::Apply(name, arguments) = &term.kind
                    && arguments.is_empty()
                    && is_variable(name)
                {
                    term.kind = ExprKind::Variable(name.text.clone());
                }
                match &mut term.kind {
                    ExprKind::Apply(_, arguments) => pending.extend(arguments),
                    ExprKind::Compare { sides, .. } => pending.extend(sides.iter_mut()),
                    _ => {}
                }
            }
        }
        // Included files may each declare the same sort.
        let mut sorts = FxHashMap::default();
        self.module.sorts.retain(|data| {
            let next = sorts.len();
            *sorts.entry(data.name.text.clone()).or_insert(next) == next
        });
        for Signature { name, parameters, result, .. } in self.constructors {
            let Some(result) = result.as_name() else { continue };
            let at = *sorts.entry(result.text.clone()).or_insert_with(|| {
                self.module.sorts.push(Data::named(result.clone()));
                self.module.sorts.len() - 1
            });
            self.module.sorts[at].constructors.push((name, parameters));
        }
        warn_of_ill_sorted(&self.module, &self.variables, diagnostics);
        Module { format: Format::Rec, ..self.module }
    }
}

/// How many tokens are looked at to tell a declaration.
const MOST_IN_DECLARATION: usize = 100;

type Parsed<T> = Result<T, Box<Diagnostic>>;

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token, Span)>,
    position: usize,
    end: Span,
}

impl Parser<'_> {
    fn peek(&self, ahead: usize) -> (Token, Span) {
        self.tokens.get(self.position + ahead).copied().unwrap_or((Token::End, self.end))
    }

    fn at(&self, token: Token) -> bool {
        self.peek(0).0 == token
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.at(token);
        self.position += usize::from(found);
        found
    }

    /// Takes a word that is a keyword unless it is applied, like an operation named `if`.
    fn eat_word(&mut self, word: &str) -> bool {
        let found = &self.text[self.peek(0).1.range()] == word && self.peek(1).0 != Token::Open;
        self.position += usize::from(found);
        found
    }

    fn previous(&self) -> Span {
        self.tokens[self.position - 1].1
    }

    /// Goes on at the first line after `start` and after all that has been read.
    fn skip_line(&mut self, start: Span) {
        let from = self.previous().end.max(start.end) as usize;
        let line_end = self.text[from..].find('\n').map_or(self.text.len(), |at| from + at);
        while !self.at(Token::End) && (self.peek(0).1.start as usize) < line_end {
            self.position += 1;
        }
    }

    fn expected<T>(&self, wanted: &str, hint: &str) -> Parsed<T> {
        let (token, span) = self.peek(0);
        let found = match token {
            Token::End => "the end of the file".into(),
            _ => format!("`{}`", &self.text[span.range()]),
        };
        Err(Box::new(
            Diagnostic::fault(format!("expected {wanted}, found {found}")).at(span).hint(hint),
        ))
    }

    fn expect(&mut self, token: Token, wanted: &str, hint: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { self.expected(wanted, hint) }
    }

    fn name(&mut self, hint: &str) -> Parsed<Name> {
        self.expect(Token::Word, "a name", hint)?;
        let span = self.previous();
        Ok(Name {
            text: quotable(
                &self.text[span.range()].replace(['’', '′'], "'").replace(['“', '”'], "\""),
            ),
            span,
        })
    }

    fn names(&mut self) -> Vec<Name> {
        let mut names = Vec::new();
        while self.at(Token::Word)
            && let Ok(name) = self.name("")
        {
            names.push(name);
        }
        names
    }

    /// The word `OPS` where it heads declarations of operations. Anywhere else it is a name.
    fn heading_of_ops(&self) -> Option<Span> {
        let is = |at: usize, word: &str| &self.text[self.tokens[at].1.range()] == word;
        let heads_declaration = |at: usize| {
            let rest = self.tokens[at + 1..].iter().map(|&(token, _)| token);
            let signs =
                rest.clone().take(MOST_IN_DECLARATION).filter(|&token| token != Token::Word);
            rest.take(1).eq([Token::Word]) && signs.take(2).eq([Token::Colon, Token::Arrow])
        };
        let starts_line = |at: usize| {
            let between = self.tokens[at - 1].1.end as usize..self.tokens[at].1.start as usize;
            self.text[between].contains('\n')
        };
        let mut all = 1..self.tokens.len();
        let at = all.find(|&at| is(at, "OPS") && starts_line(at) && heads_declaration(at))?;
        Some(self.tokens[at].1)
    }

    fn includes(&mut self, heading: Heading) -> Parsed<Vec<Name>> {
        let form = "a REC file starts with `REC-SPEC Name`";
        if !self.eat_word("REC-SPEC") {
            return match heading {
                Heading::Required => self.expected("`REC-SPEC`", form),
                Heading::Optional => Ok(Vec::new()),
            };
        }
        self.name(form)?;
        Ok(if self.eat(Token::Colon) { self.names() } else { Vec::new() })
    }

    fn signature(&mut self) -> Parsed<Signature> {
        let form = "an operation is declared as `plus : Nat Nat -> Nat`";
        let name = self.name(form)?;
        self.expect(Token::Colon, "`:`", form)?;
        let parameters = self.names().into_iter().map(Name::into).collect();
        self.expect(Token::Arrow, "`->`", form)?;
        Ok(Signature { name, parameters, result: self.name(form)?.into(), program: None })
    }

    fn rule(&mut self) -> Parsed<Equation> {
        let form = "a rule is `f(X) -> t`, perhaps with `if a = b and-if c <> d`";
        let name = self.name(form)?;
        let patterns = self.arguments(0)?;
        self.expect(Token::Arrow, "`->`", form)?;
        let body = self.term(0)?;
        let mut conditions = Vec::new();
        while self.eat_word(if conditions.is_empty() { "if" } else { "and-if" }) {
            let left = self.term(0)?;
            let is_equal = self.eat(Token::Equal);
            if !is_equal {
                self.expect(Token::Unequal, "`=` or `<>`", form)?;
            }
            let right = self.term(0)?;
            let span = left.span.to(right.span);
            conditions.push(Expr {
                kind: ExprKind::Compare { is_equal, sides: Box::new([left, right]) },
                span,
            });
        }
        Ok(Equation { span: name.span.to(self.previous()), name, patterns, body, conditions })
    }

    fn term(&mut self, depth: usize) -> Parsed<Expr> {
        let name = self.name("a term is a name, or a name with arguments: `s(N)`")?;
        if !admit_nesting(depth + 1) {
            return Err(Box::new(too_deep(name.span)));
        }
        let arguments = self.arguments(depth + 1)?;
        Ok(Expr { span: name.span.to(self.previous()), kind: ExprKind::Apply(name, arguments) })
    }

    fn arguments(&mut self, depth: usize) -> Parsed<Vec<Expr>> {
        let mut arguments = Vec::new();
        if self.eat(Token::Open) {
            arguments = vec![self.term(depth)?];
            while self.eat(Token::Comma) {
                arguments.push(self.term(depth)?);
            }
            self.expect(
                Token::Close,
                "`,` or `)`",
                "separate the arguments by commas, and close the parenthesis",
            )?;
        }
        Ok(arguments)
    }
}
