//! From text to a lossless tree. The layout says where each declaration ends, so a fault in one
//! never spills into the next.

use crate::syntax::{Kind, Pr, SyntaxTree, indentation, is_digits};
use logos::Logos;
use prstv_syntax::{Diagnostic, Diagnostics, FileId, Span, admit_nesting, stray_fence, too_deep};
use rowan::{Checkpoint, GreenNodeBuilder, Language};

const TERM_FORM: &str = "a term is a name, a call `f(x, y)`, a literal, a `let` or an `if`";
const CONTINUE: &str = "a line continues the one above only if it is indented";

pub fn parse_file(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> SyntaxTree {
    let mut parser = Parser::new(file, text, diagnostics);
    let starts = parser.declaration_starts();
    for end in starts.into_iter().skip(1).chain([parser.tokens.len()]) {
        parser.whole(end, Parser::declaration);
    }
    parser.finish()
}

pub fn parse_term(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> SyntaxTree {
    let mut parser = Parser::new(file, text, diagnostics);
    if parser.tokens.iter().all(|(kind, _)| kind.is_trivia()) {
        parser.diagnostics.push(Diagnostic::fault("the term is empty").hint(TERM_FORM));
    }
    parser.whole(parser.tokens.len(), |parser| {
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

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Kind, Span)>,
    /// The next token that is not yet in the tree, and the end of the current declaration.
    position: usize,
    end: usize,
    previous: Span,
    depth: usize,
    tree: GreenNodeBuilder<'static>,
    diagnostics: &'a mut Diagnostics,
}

impl<'a> Parser<'a> {
    fn new(file: FileId, text: &'a str, diagnostics: &'a mut Diagnostics) -> Parser<'a> {
        let token = |(kind, range): (Result<Kind, ()>, _)| {
            (kind.unwrap_or(Kind::Unknown), Span::new(file, range))
        };
        let tokens: Vec<(Kind, Span)> = Kind::lexer(text).spanned().map(token).collect();
        for &(kind, span) in &tokens {
            match kind {
                Kind::ForeignComment => {
                    let fault =
                        Diagnostic::fault("this is not how a comment starts in a definition");
                    diagnostics.push(fault.at(span).hint("start it with `#`"));
                }
                Kind::Fence => diagnostics.push(stray_fence(span)),
                _ => {}
            }
        }
        let mut tree = GreenNodeBuilder::new();
        tree.start_node(Pr::kind_to_raw(Kind::File));
        let previous = Span::new(file, 0..0);
        Parser { text, tokens, position: 0, end: 0, previous, depth: 0, tree, diagnostics }
    }

    fn finish(mut self) -> SyntaxTree {
        self.end = self.tokens.len();
        self.pass_trivia();
        self.tree.finish_node();
        SyntaxTree { file: self.previous.file, green: self.tree.finish() }
    }

    /// The tokens that start a declaration: each is first on its line, at the file's margin, and is
    /// not one, such as `)` or `else`, that can only continue the line above.
    fn declaration_starts(&self) -> Vec<usize> {
        let indent = |at: usize| match at.checked_sub(1).map(|before| self.tokens[before]) {
            None => Some(0),
            Some((Kind::Space, space)) if at == 1 => {
                indentation(&format!("\n{}", self.spelling(space)))
            }
            Some((Kind::Space, space)) => indentation(self.spelling(space)),
            Some(_) => None,
        };
        let code = (0..self.tokens.len()).filter(|&at| !self.tokens[at].0.is_trivia());
        let lines: Vec<(usize, usize)> = code.filter_map(|at| Some((at, indent(at)?))).collect();
        let margin = lines.iter().map(|&(_, indent)| indent).min();
        let first = lines.first().map(|&(at, _)| at);
        let opens = |&(at, indent): &(usize, usize)| {
            use Kind::*;
            let continues = matches!(
                self.tokens[at].0,
                CloseParen | CloseBracket | Bar | In | Then | Else | When
            );
            Some(at) == first || (Some(indent) == margin && !continues)
        };
        lines.into_iter().filter(opens).map(|(at, _)| at).collect()
    }

    /// Makes one node of all the tokens before `end`.
    fn whole(&mut self, end: usize, parse: impl FnOnce(&mut Self) -> Parsed<Kind>) {
        self.end = end;
        if self.at(Kind::End) {
            return;
        }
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
            self.diagnostics.push(*fault);
            while !self.at(Kind::End) {
                self.bump();
            }
            Kind::Damaged
        });
        self.wrap(start, kind);
    }

    fn spelling(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    fn peek(&self, ahead: usize) -> (Kind, Span) {
        let mut code =
            self.tokens[self.position..self.end].iter().filter(|(kind, _)| !kind.is_trivia());
        code.nth(ahead).copied().unwrap_or((Kind::End, self.previous.after()))
    }

    fn at(&self, kind: Kind) -> bool {
        self.peek(0).0 == kind
    }

    fn pass_trivia(&mut self) {
        while self.position < self.end && self.tokens[self.position].0.is_trivia() {
            self.push(self.tokens[self.position].0);
        }
    }

    fn push(&mut self, kind: Kind) {
        self.tree.token(Pr::kind_to_raw(kind), self.spelling(self.tokens[self.position].1));
        self.position += 1;
    }

    fn bump_as(&mut self, kind: Kind) {
        self.pass_trivia();
        self.previous = self.tokens[self.position].1;
        self.push(kind);
    }

    fn bump(&mut self) {
        self.bump_as(self.peek(0).0);
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn checkpoint(&mut self) -> Checkpoint {
        self.pass_trivia();
        self.tree.checkpoint()
    }

    fn wrap(&mut self, start: Checkpoint, kind: Kind) {
        self.tree.start_node_at(start, Pr::kind_to_raw(kind));
        self.tree.finish_node();
    }

    fn expect(&mut self, kind: Kind, wanted: &str, hint: &str) -> Parsed {
        if self.eat(kind) { Ok(()) } else { self.expected(wanted, hint) }
    }

    fn expected<T>(&self, wanted: &str, hint: &str) -> Parsed<T> {
        let (kind, span) = self.peek(0);
        let found = match kind {
            Kind::End => "the end of the line".into(),
            _ => format!("`{}`", self.spelling(span)),
        };
        let mut fault = Diagnostic::fault(format!("expected {wanted}, found {found}")).at(span);
        fault = fault.hint(self.habit(wanted).unwrap_or(hint));
        if kind == Kind::End && self.end < self.tokens.len() {
            fault = fault.hint(CONTINUE);
        }
        Err(Box::new(fault))
    }

    /// If the next token looks like a habit from another language, a hint that shows our spelling.
    fn habit(&self, wanted: &str) -> Option<&'static str> {
        let (kind, span) = self.peek(0);
        let before = self.spelling(self.previous);
        let same_line = !self.text[self.previous.end as usize..span.start as usize].contains('\n');
        Some(match (before, self.spelling(span)) {
            ("while" | "for" | "do", _) | (_, "while") => {
                "definitions have no loops; write a recurrence, such as `f(s(n), x) = g(f(n, x))`"
            }
            ("import" | "include" | "open", _) => {
                "a module is brought in by `use nat` or `use \"other.pr\"`"
            }
            ("case" | "match", _) => {
                "write one equation for each case: `f(z) = …` and `f(s(n)) = …`"
            }
            ("def" | "fun" | "fn" | "function", _) => "an equation needs no keyword: `f(x, y) = …`",
            ("type" | "datatype" | "enum", _) => "a sort is declared by `data Nat = z | s(Nat)`",
            (_, "|") if wanted == "`,` or `]`" => "a list with a head and a tail is `cons(h, t)`",
            (_, "×" | "*") if wanted == "an arrow" => {
                "sorts are separated by commas: `f : Nat, Nat -> Nat`"
            }
            (_, "-" | "−") => {
                "there is no subtraction sign; match the argument instead: `f(n+1) = … n …`"
            }
            (_, "where") => "name a value before its use: `let y = … in …`",
            (_, "if" | "|") if wanted != "a name" => {
                "a condition follows its equation: `f(x) = a when x == b`"
            }
            (_, "::" | ":") if wanted != "`:`" => {
                "a signature is `f : Nat, Nat -> Nat`, and a list is `cons(h, t)` or `[1, 2]`"
            }
            (_, "<>" | "/=") => "inequality is written `!=`",
            (_, "&&" | "and") => "`when` takes several conditions, separated by commas",
            (_, ":=" | "=>" | "->" | "→") if wanted == "`=`" => {
                "an equation is written `f(x) = …`"
            }
            (_, "=") if wanted != "a term" && wanted != "a name" && wanted != "`)`" => {
                "a comparison is written `==`, and each equation starts at the margin"
            }
            (_, ";") => "a declaration ends with its line, without `;`",
            (_, open) if kind == Kind::Unknown && open.starts_with(['"', '“']) => {
                "close the string on the same line"
            }
            (_, open) if kind == Kind::Unknown && open.starts_with('`') => {
                "close the backquotes on the same line"
            }
            _ if kind == Kind::Operator => {
                "there are no operators but `n+2`; call a function, as in `mul(x, y)`"
            }
            _ if matches!(
                kind,
                Kind::Let | Kind::In | Kind::If | Kind::Then | Kind::Else | Kind::When
            ) && wanted == "a name" =>
            {
                "this is a keyword; as a name it needs backquotes"
            }
            _ if matches!(kind, Kind::Name | Kind::OpenParen | Kind::Underscore)
                && same_line
                && !wanted.starts_with(['a'])
                && !matches!(wanted, "`then`" | "`else`" | "`in`") =>
            {
                "arguments go in parentheses, separated by commas: `f(x, y)`"
            }
            _ => return None,
        })
    }

    fn name(&mut self, hint: &str) -> Parsed {
        self.expect(Kind::Name, "a name", hint)
    }

    fn separated(&mut self, separator: Kind, mut item: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        item(self)?;
        while self.eat(separator) {
            item(self)?;
        }
        Ok(())
    }

    fn declaration(&mut self) -> Parsed<Kind> {
        let word = self.spelling(self.peek(0).1);
        let is_keyword = matches!(word, "data" | "use" | "partial" | "extern" | "measure")
            && !matches!(self.peek(1).0, Kind::OpenParen | Kind::Colon | Kind::Equals);
        if !is_keyword {
            return self.signature_or_equation();
        }
        self.bump_as(Kind::Keyword);
        match word {
            "data" => self.data().map(|()| Kind::Data),
            "use" if self.eat(Kind::Text) => Ok(Kind::Use),
            "use" => {
                let form = "the form is `use nat` or `use \"other.pr\"`";
                self.separated(Kind::Comma, |parser| parser.name(form)).map(|()| Kind::Use)
            }
            "partial" if self.peek(1).0 == Kind::End => {
                self.name("the form is `partial head : List -> Nat`").map(|()| Kind::Partial)
            }
            "partial" => self.signature_or_equation(),
            "extern" => {
                let form = "the form is `extern twice : Nat -> Nat = \"twice.stv\"`";
                self.signature(form)?;
                self.expect(Kind::Equals, "`=`", form)?;
                self.expect(Kind::Text, "a file name in quotes", form).map(|()| Kind::Extern)
            }
            _ => {
                self.equation("the form is `measure gcd(x, y) = add(x, y)`").map(|()| Kind::Measure)
            }
        }
    }

    fn data(&mut self) -> Parsed {
        let form = "the form is `data Nat = z | s(Nat)`";
        self.name(form)?;
        self.expect(Kind::Equals, "`=`", form)?;
        self.eat(Kind::Bar);
        self.separated(Kind::Bar, |parser| {
            let start = parser.checkpoint();
            parser.name(form)?;
            if parser.eat(Kind::OpenParen) {
                parser.separated(Kind::Comma, |parser| parser.name(form))?;
                parser.expect(Kind::CloseParen, "`)`", form)?;
            }
            parser.wrap(start, Kind::Alternative);
            Ok(())
        })
    }

    fn signature_or_equation(&mut self) -> Parsed<Kind> {
        if self.peek(1).0 == Kind::Colon {
            return self.signature("the form is `add : Nat, Nat -> Nat`").map(|()| Kind::Signature);
        }
        self.equation("an equation is written `f(x, y) = …`")?;
        if self.eat(Kind::When) {
            self.separated(Kind::Comma, Self::term)?;
        }
        Ok(Kind::Equation)
    }

    fn signature(&mut self, form: &str) -> Parsed {
        self.name(form)?;
        self.expect(Kind::Colon, "`:`", form)?;
        let is_constant = matches!(self.peek(1).0, Kind::End | Kind::Equals);
        if !is_constant {
            if !self.at(Kind::Arrow) {
                self.separated(Kind::Comma, |parser| parser.name(form))?;
            }
            self.expect(Kind::Arrow, "an arrow", form)?;
        }
        self.name(form)?;
        if self.at(Kind::Arrow) { self.expected("one arrow only", form) } else { Ok(()) }
    }

    fn equation(&mut self, form: &str) -> Parsed {
        if !self.at(Kind::Name) {
            return self.expected("a name", form);
        }
        self.atom()?;
        self.expect(Kind::Equals, "`=`", form)?;
        self.term()
    }

    fn term(&mut self) -> Parsed {
        let outer_depth = self.depth;
        let parsed = self.deeper().and_then(|()| self.comparison());
        self.depth = outer_depth;
        parsed
    }

    fn deeper(&mut self) -> Parsed {
        self.depth += 1;
        if admit_nesting(self.depth) { Ok(()) } else { Err(Box::new(too_deep(self.peek(0).1))) }
    }

    fn comparison(&mut self) -> Parsed {
        let start = self.checkpoint();
        self.sum()?;
        if self.eat(Kind::Equal) || self.eat(Kind::Unequal) {
            self.sum()?;
            self.wrap(start, Kind::Comparison);
        }
        Ok(())
    }

    fn sum(&mut self) -> Parsed {
        let start = self.checkpoint();
        self.atom()?;
        while self.eat(Kind::Plus) {
            self.deeper()?;
            if !is_digits(self.spelling(self.peek(0).1)) {
                return self.expected(
                    "a numeral",
                    "`+` only adds a numeral, as in `n+2`; else call `add(x, y)`",
                );
            }
            self.bump();
            self.wrap(start, Kind::Sum);
        }
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        let start = self.checkpoint();
        let kind = if self.eat(Kind::Name) {
            if self.eat(Kind::OpenParen) {
                self.terms_until(Kind::CloseParen, "`,` or `)`")?;
            }
            Kind::Apply
        } else if self.eat(Kind::Text) || self.eat(Kind::Underscore) {
            Kind::Literal
        } else if self.eat(Kind::OpenBracket) {
            self.terms_until(Kind::CloseBracket, "`,` or `]`")?;
            Kind::List
        } else if self.eat(Kind::OpenParen) {
            self.term()?;
            self.expect(
                Kind::CloseParen,
                "`)`",
                "there are no tuples; declare a sort: `data Pair = pair(Nat, Nat)`",
            )?;
            Kind::Group
        } else if self.eat(Kind::Let) {
            let form = "the form is `let x = … in …`";
            self.name(form)?;
            self.expect(Kind::Equals, "`=`", form)?;
            self.term()?;
            self.expect(Kind::In, "`in`", form)?;
            self.term()?;
            Kind::LetIn
        } else if self.eat(Kind::If) {
            let form = "the form is `if a == b then … else …`";
            self.term()?;
            self.expect(Kind::Then, "`then`", form)?;
            self.term()?;
            self.expect(Kind::Else, "`else`", form)?;
            self.term()?;
            Kind::IfThenElse
        } else {
            return self.expected("a term", TERM_FORM);
        };
        self.wrap(start, kind);
        Ok(())
    }

    fn terms_until(&mut self, close: Kind, wanted: &str) -> Parsed {
        let opening = self.previous;
        if !self.at(close) {
            self.separated(Kind::Comma, Self::term)?;
        }
        self.expect(close, wanted, "separate the terms by commas, and close the bracket")
            .map_err(|fault| Box::new(fault.also(opening, "opened here")))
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
        Data(Alternative`z` Alternative`s(Nat)`)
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
        assert_snapshot!(parsed("f(x) = g(x\ng(x) = x * 2\nh = z"), @r"
        Damaged(Apply(Apply`x`) Apply`x`)
        Damaged(Apply(Apply`x`) Apply`x`)
        Equation(Apply`h` Apply`z`)
        expected `,` or `)`, found the end of the line
        expected the end of the line, found `*`
        ");
    }
}
