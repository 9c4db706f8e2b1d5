//! Statements, guards and terms.

use super::habits::{DO_FORM, TEST_FORM};
use super::parser::{Lexeme, Parsed, Parser, Reported};
use crate::lexer::Token;
use crate::{Action, Block, Guard, Id, Kind, Revision, Statement, Term};
use prstv_syntax::{Diagnostic, Severity, Span, count};

const IF_FORM: &str = "the form is `if [guard] { … } else { … }`";
const REVISION_FORM: &str = "a revision is `f(a) ↓ b`, `f(a) ↑`, `c ⇓`, `c ⇑` or `a := b`; \
                             in ASCII, `f(a) <- b`, `drop f(a)`, `new c`, `delete c`";

impl Parser<'_> {
    pub(super) fn body(&mut self) -> Block {
        let mut body = self.statements();
        while self.eat(Token::CloseBrace) {
            let stray = Diagnostic::fault("this `}` closes no block").at(self.previous.span);
            self.diagnostics.push(stray.hint("remove it, or add the `{` that it belongs to"));
            body.extend(self.statements());
        }
        body
    }

    fn statements(&mut self) -> Block {
        let mut block = Block::new();
        loop {
            while let Some(comment) = self.comments.pop_front() {
                let text = self.comment_text(comment);
                place(&mut block, comment, Action::Comment(text));
            }
            if self.at(Token::End) || self.at(Token::CloseBrace) {
                return block;
            }
            let first = self.current;
            match self.statement() {
                Ok((action, last)) => {
                    place(&mut block, Lexeme { span: first.span.to(last), ..first }, action);
                    self.end_of_statement();
                }
                Err(Reported) => self.skip_statement(),
            }
        }
    }

    fn end_of_statement(&mut self) {
        let ended = self.eat(Token::Semicolon) || self.previous.token == Token::CloseBrace;
        if ended || self.at(Token::End) || self.at(Token::CloseBrace) {
            return;
        }
        if self.current.newlines > 0 {
            let missing = Diagnostic::fault("a `;` is missing").at(self.previous.span.after());
            self.diagnostics.push(missing.hint("statements are separated by `;`"));
        } else {
            let _: Parsed<()> = self.expected("`;`", "statements are separated by `;`");
            self.skip_statement();
        }
    }

    /// Skips the rest of a faulty statement, but still reads its blocks for their own faults.
    fn skip_statement(&mut self) {
        while !self.eat(Token::Semicolon) && !self.at(Token::End) && !self.at(Token::CloseBrace) {
            if self.at(Token::OpenBrace) {
                let _ = self.block("");
                if !self.at(Token::OpenBrace) && !self.at(Token::Else) {
                    self.eat(Token::Semicolon);
                    return;
                }
            } else {
                self.advance();
            }
        }
    }

    /// A statement, and the last token before its blocks.
    fn statement(&mut self) -> Parsed<(Action, Span)> {
        if self.eat(Token::If) {
            let guard = self.bracketed_guard(IF_FORM)?;
            let last = self.previous.span;
            let then = self.block(IF_FORM)?;
            let mut otherwise = Block::new();
            if self.eat(Token::Else) || self.at(Token::OpenBrace) {
                otherwise = self.block("the second branch needs braces too: `else { if … }`")?;
            }
            return Ok((Action::If { guard, then, otherwise }, last));
        }
        if self.eat(Token::Do) {
            let guard = self.bracketed_guard(DO_FORM)?;
            let mut variant = None;
            if self.eat(Token::OpenBracket) {
                variant = Some(self.separated(Token::Comma, |parser| parser.identifier(DO_FORM))?);
                self.expect(Token::CloseBracket, "`]`", DO_FORM)?;
            }
            let last = self.previous.span;
            return Ok((Action::Do { guard, variant, body: self.block(DO_FORM)? }, last));
        }
        Ok((Action::Revise(self.revision()?), self.previous.span))
    }

    fn block(&mut self, form: &str) -> Parsed<Block> {
        self.expect(Token::OpenBrace, "`{`", form)?;
        let opening = self.previous.span;
        let block = self.nested(|parser| Ok(parser.statements()))?;
        if !self.eat(Token::CloseBrace) && self.diagnostics.worst() != Some(Severity::Limit) {
            let unclosed = Diagnostic::fault("this block is never closed").at(opening);
            return self.fail(unclosed.hint("add a `}` where it ends"));
        }
        Ok(block)
    }

    fn revision(&mut self) -> Parsed<Revision> {
        if self.current.token.starts_declaration() {
            let late = Diagnostic::fault("a declaration cannot follow a statement");
            let late = late.at(self.current.span).hint("move it to the top of the file");
            self.advance();
            return self.fail(late);
        }
        if self.eat(Token::New) {
            return Ok(Revision::Incept(self.term()?));
        }
        if self.eat(Token::Delete) {
            return Ok(Revision::Delete(self.term()?));
        }
        let dropped = self.eat(Token::Drop);
        if !self.at(Token::Name) {
            return self.expected("a statement", REVISION_FORM);
        }
        let head = self.identifier(REVISION_FORM)?;
        let span = self.previous.span;
        if self.program.vocabulary[head].kind == Kind::Relation {
            let form = "a relation is revised by `R ↓ (a, b)` and `R ↑ (a, b)`; \
                        in ASCII, `R <- (a, b)` and `drop R(a, b)`";
            if dropped || self.eat(Token::Up) {
                return Ok(Revision::ContractRelation(self.application(head, span)?));
            }
            self.expect(Token::Down, "`↓` or `↑`", form)?;
            return Ok(Revision::ExtendRelation(self.application(head, span)?));
        }
        let target = self.application(head, span)?;
        let next = self.current.token;
        Ok(match next {
            _ if dropped || self.eat(Token::Up) => Revision::Contract(target),
            _ if self.eat(Token::DoubleDown) => Revision::Incept(target),
            _ if self.eat(Token::DoubleUp) => Revision::Delete(target),
            _ if self.eat(Token::Down) => Revision::Extend(target, self.term()?),
            _ if self.eat(Token::Assign) => Revision::Assign(target, self.term()?),
            Token::Equals => return self.expected("a revision", "an assignment is `a := b`"),
            _ => return self.expected("a revision", REVISION_FORM),
        })
    }

    fn bracketed_guard(&mut self, form: &str) -> Parsed<Guard> {
        self.expect(Token::OpenBracket, "`[`", form)?;
        let guard = self.guard()?;
        self.expect(Token::CloseBracket, "`]`", TEST_FORM)?;
        Ok(guard)
    }

    fn guard(&mut self) -> Parsed<Guard> {
        let join = |mut parts: Vec<Guard>, connective: fn(Vec<Guard>) -> Guard| match parts.len() {
            1 => parts.remove(0),
            _ => connective(parts),
        };
        let conjunction =
            |parser: &mut Self| Ok(join(parser.separated(Token::And, Self::test)?, Guard::And));
        Ok(join(self.separated(Token::Or, conjunction)?, Guard::Or))
    }

    fn test(&mut self) -> Parsed<Guard> {
        if self.eat(Token::Not) {
            return Ok(Guard::Not(Box::new(self.nested(Self::test)?)));
        }
        if self.eat(Token::OpenParen) {
            let guard = self.nested(Self::guard)?;
            self.expect(Token::CloseParen, "`)`", TEST_FORM)?;
            return Ok(guard);
        }
        if self.eat(Token::Bang) {
            if self.at(Token::OpenParen) {
                return self.expected(
                    "a term",
                    "`!a` says that a is defined; negation is `¬(a = b)`, or `not (a = b)`",
                );
            }
            return Ok(Guard::Defined(self.term()?));
        }
        let head = self.identifier(TEST_FORM)?;
        let left = self.application(head, self.previous.span)?;
        if self.program.vocabulary[head].kind == Kind::Relation {
            return Ok(Guard::Holds(left));
        }
        self.expect(Token::Equals, "`=`", TEST_FORM)?;
        Ok(Guard::Equal(left, self.term()?))
    }

    fn term(&mut self) -> Parsed<Term> {
        let head =
            self.identifier("a term is a token, or a function applied to terms: `f(a, b)`")?;
        let identifier = &self.program.vocabulary[head];
        if identifier.kind == Kind::Relation {
            let name = &identifier.name;
            return self.fail(
                Diagnostic::fault(format!("`{name}` is a relation, so it denotes no node"))
                    .at(self.previous.span)
                    .hint(format!("test it with `{name}(…)` alone, and negate that with `¬`")),
            );
        }
        self.application(head, self.previous.span)
    }

    fn application(&mut self, head: Id, span: Span) -> Parsed<Term> {
        let arity = self.program.vocabulary[head].arity;
        let mut arguments = Vec::new();
        if self.eat(Token::OpenParen) {
            arguments = self.nested(|parser| parser.separated(Token::Comma, Self::term))?;
            self.expect(Token::CloseParen, "`)`", "arguments are separated by commas")?;
        } else if arity == 1 && self.at(Token::Name) {
            arguments.push(self.nested(Self::term)?);
        }
        if arguments.len() == arity {
            return Ok(Term { head, arguments });
        }
        self.wrong_arity(head, span, arguments.len())
    }

    fn wrong_arity<T>(&mut self, head: Id, span: Span, given: usize) -> Parsed<T> {
        let identifier = &self.program.vocabulary[head];
        let (name, wanted) = (&identifier.name, count(identifier.arity, "argument"));
        let hint = match identifier.arity {
            0 => format!("`{name}` is a token; a pointer is declared with `pointer {name}`"),
            arity => format!("write `{name}({})`", vec!["…"; arity.min(9)].join(", ")),
        };
        let fault = Diagnostic::fault(format!("`{name}` takes {wanted}, but is given {given}"));
        self.fail(fault.at(span).hint(hint))
    }

    fn identifier(&mut self, form: &str) -> Parsed<Id> {
        let (name, span) = self.name(form)?;
        if let Some(id) = self.program.vocabulary.named(&name) {
            return Ok(id);
        }
        // The constructors of an input whose declaration failed have that input's name as a prefix.
        let mut ends = name.match_indices('.').map(|(at, _)| at).chain([name.len()]);
        if ends.any(|end| self.damaged.contains(&name[..end])) {
            return Err(Reported);
        }
        let fault = self.undeclared(&name, span).at(span);
        self.damaged.insert(name.clone());
        self.fail(fault)
    }
}

/// Appends a statement. The line ends before its `first` token tell whether it shares a line with
/// the statement before, or follows a blank line.
fn place(block: &mut Block, first: Lexeme, action: Action) {
    if first.newlines > 1 && !block.is_empty() {
        block.push(Action::BlankLine.into());
    }
    block.push(Statement {
        action,
        span: Some(first.span),
        provenance: None,
        joined: first.newlines == 0,
    });
}
