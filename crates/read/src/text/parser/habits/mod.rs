//! Recognises another language's spelling in text that does not parse, and shows ours. Nothing here
//! changes what is accepted.

mod hints;
mod openings;
#[cfg(test)]
mod tests;

pub use openings::declares_sort;

use super::{Parser, Reading};
use crate::syntax::Kind;
use crate::text::operators::bounded_operator;
use hints::*;
use prstv_syntax::{Diagnostic, Span, is_invisible, plain_spelling};

impl Parser<'_> {
    /// The fault to report at the next token, if that looks like a habit. `wanted` is the wording
    /// for what the grammar has there.
    pub(super) fn habit(&self, wanted: &str) -> Option<Diagnostic> {
        if let Some(fault) = self.foreign_word_before() {
            return Some(fault);
        }
        if self.found().starts_with(['⁺', '⁻', '⁽']) {
            return Some(self.mismatch(wanted).hint(RAISED_SIGN));
        }
        if let Some((span, plain)) = self.typeset_sign() {
            return Some(
                self.mismatch(wanted)
                    .hint(format!("in plain characters, write `{plain}`"))
                    .respell(span, &plain),
            );
        }
        let hint = match self.reading {
            _ if self.found() == "—" => LONG_DASH,
            _ if self.found() == "\u{307}" => DOT_ABOVE,
            _ if self.at(Kind::Unknown) && self.found().chars().all(is_invisible) => INVISIBLE,
            _ if self.at(Kind::Unknown) && self.found().starts_with(['"', '“']) => OPEN_STRING,
            _ if self.at(Kind::Unknown) && self.found().starts_with('`') => OPEN_BACKQUOTE,
            _ if wanted == "a name" && self.at_reserved_word() => RESERVED,
            Reading::Sorts => self.habit_in_sorts(wanted)?,
            _ if wanted == "a name" || wanted == "`<` or `<=`" => return None,
            _ if wanted == "a term" => self.habit_before_term()?,
            _ => self.habit_for(wanted).or_else(|| self.habit_after_term(wanted))?,
        };
        Some(self.mismatch(wanted).hint(hint))
    }

    /// Whether the fault at the next token only follows from one that is already reported.
    pub(super) fn is_aftermath(&self) -> bool {
        // In `f(x // 2)`, the supposed comment has swallowed the parenthesis.
        let after_previous =
            self.tokens.trivia.partition_point(|(_, s)| s.end <= self.previous.end);
        let mut rest_of_line =
            self.tokens.trivia[after_previous..].iter().take_while(|(_, span)| {
                !self.text[self.previous.end as usize..span.start as usize].contains(|c| c != ' ')
            });
        if self.position > self.extent.start
            && rest_of_line.any(|&(kind, _)| kind == Kind::ForeignComment)
        {
            return true;
        }
        let closes_block = matches!(
            self.spelling(self.extent.start),
            "end" | "end." | "}" | ";" | "Proof." | "Qed."
        );
        closes_block && self.follows_damage
    }

    /// The place and our spelling of a command of LaTeX, or of a typeset form of a sign.
    fn typeset_sign(&self) -> Option<(Span, String)> {
        let (found, span) = (self.found(), self.peek(0).span);
        if found == "\\" && self.touches_next(self.position) {
            let (_, sign) =
                LATEX.iter().find(|(command, _)| *command == self.spelling(self.position + 1))?;
            return Some((span.to(self.peek(1).span), sign.to_string()));
        }
        let is_sign = self.at(Kind::Unknown) || !found.starts_with(char::is_alphabetic);
        plain_spelling(found)
            .filter(|plain| is_sign && plain != found && plain != "...")
            .map(|plain| (span, plain))
    }

    fn found(&self) -> &str {
        self.spelling(self.position)
    }

    /// The last token that was read, if it is in this declaration.
    fn before(&self) -> &str {
        if self.position == 0 { "" } else { self.spelling(self.position - 1) }
    }

    fn at_reserved_word(&self) -> bool {
        use Kind::*;
        matches!(self.peek(0).kind, Let | In | If | Then | Else | When)
    }

    fn comes_later(&self, word: &str) -> bool {
        (self.position..self.extent.end).any(|index| self.spelling(index) == word)
    }

    fn came_earlier(&self, word: &str) -> bool {
        (self.extent.start..self.position).any(|index| self.spelling(index) == word)
    }

    /// A keyword such as `match` reads as a name, so the parser stops only at the token after it.
    fn foreign_word_before(&self) -> Option<Diagnostic> {
        let starts_operand = self.starts_term(self.position) || matches!(self.found(), ":" | "{");
        if self.reading == Reading::Sorts || !starts_operand {
            return None;
        }
        let word = self.before();
        let hint = match word {
            "match" | "switch" => CASE,
            "fun" | "fn" | "lambda" => LAMBDA,
            _ if word.starts_with('λ') => LAMBDA,
            "while" | "for" | "do" | "loop" | "repeat" => LOOP,
            "return" => RETURN,
            "rec" | "letrec" => LOCAL_FUNCTION,
            "forall" => BOUNDED,
            _ => return None,
        };
        let fault = Diagnostic::fault(format!("`{word}` is not a keyword of this language"));
        Some(fault.at(self.previous).hint(hint))
    }

    fn habit_in_sorts(&self, wanted: &str) -> Option<&'static str> {
        let in_data = self.spelling(self.extent.start) == "data";
        let is_word = self.at(Kind::Name) && wanted != "a name";
        Some(match self.found() {
            "deriving" => DERIVING,
            ";" => SEMICOLON,
            "'" => SORT_PARAMETER,
            "[" if wanted == "a name" => LIST_SORT,
            _ if wanted == "one arrow only" => CURRIED,
            "[" | "<" => SORT_ARGUMENTS,
            _ if is_word && in_data && wanted == "`=`" && !self.at_word("where") => DATA_PARAMETERS,
            _ if in_data && (is_word || self.at(Kind::Times)) && wanted != "`=`" => FIELDS,
            ":" if in_data && wanted != "`=`" => FIELDS,
            _ if in_data && self.at(Kind::Arrow) => STORED_FUNCTION,
            _ if in_data => return None,
            "*" | "×" | "x" | "^" => PRODUCT_SORT,
            _ if is_word && !self.peek(0).starts_line => SORT_ARGUMENTS,
            _ => return None,
        })
    }

    fn habit_before_term(&self) -> Option<&'static str> {
        Some(match (self.before(), self.found()) {
            (_, "\\") => LAMBDA,
            (_, "!" | "~") => NOT,
            ("=", "<") => AT_MOST,
            ("+", "=") => ASSIGNMENT,
            (_, "'") => STRING,
            (_, "{") => BRACES,
            (_, ".." | "..." | "…") => RANGE,
            _ if self.at(Kind::Minus) && self.peek(1).kind == Kind::Name => NEGATIVE,
            ("(" | ",", _) if self.infix(self.position).is_some() => SECTION,
            _ => return None,
        })
    }

    /// The habits that are known by what should have stood in their place.
    fn habit_for(&self, wanted: &str) -> Option<&'static str> {
        let in_let = self.came_earlier("let");
        Some(match (wanted, self.found()) {
            ("`=`", _) if in_let && self.at(Kind::Name) => LOCAL_FUNCTION,
            ("`=`", ":=" | "<-") if in_let => LET,
            ("`=`", ":") => ANNOTATION,
            ("`=`", "::") => SIGNATURE,
            ("`=`", "|" | "if" | "when") => GUARD,
            ("`=`", ":=" | "=>" | "->" | "→" | "==" | "≡" | "≔" | "≝") => EQUATION,
            ("`=`", "") if self.spelling(self.extent.start) == "print" => QUERY,
            ("`=`", _) if self.infix(self.position).is_some() => OPERATOR_DEFINITION,
            ("`->`", "|") => ALTERNATIVES,
            ("`->`", "when" | "if") => ARM_GUARD,
            ("`->`", "=>" | "⇒" | "↦" | "=") => ARM_ARROW,
            ("`then`", ":" | "{") => IF,
            ("`else`", "elif" | "elsif" | "elseif") => ELSE_IF,
            ("`else`", "" | ")" | "," | "|" | "end" | "fi") => NO_ELSE,
            ("`in`", "," | ";" | "=" | "let") => LET,
            ("`,` or `]`", "|") if self.comes_later("<-") || self.comes_later("in") => {
                COMPREHENSION
            }
            ("`,` or `]`", "|") => CONS,
            ("`,` or `]`", "for") => COMPREHENSION,
            ("`,` or `]`", ";") => LIST,
            ("`[`" | "`]`", _) => BOUNDED,
            _ => return None,
        })
    }

    fn habit_after_term(&self, wanted: &str) -> Option<&'static str> {
        if self.follows_bounded_word() {
            return Some(BOUNDED);
        }
        let next = self.spelling(self.position + 1);
        let lacks_bar = self.reading == Reading::Term && self.came_earlier("of");
        Some(match self.found() {
            ":" if next.starts_with(char::is_uppercase) => ANNOTATION,
            ":" => CONS,
            "'" | "’" | "′" => SUCCESSOR,
            "&&" | "&" | "/\\" | "andalso" => AND,
            "||" | "\\/" | "orelse" => OR,
            "/=" | "<>" | "!==" => UNEQUAL,
            "=" | "===" | "≡" | "is" => EQUAL,
            "**" => POWER,
            "mod" | "`mod`" | "rem" | "div" | "`div`" | "÷" => DIVISION,
            "@" | "as" if self.reading == Reading::Pattern => AS_PATTERN,
            "@" => APPEND,
            "!" => FACTORIAL,
            "∘" | "○" => COMPOSITION,
            ".." | "..." | "…" => RANGE,
            "?" => IF,
            ":=" => ASSIGNMENT,
            "with" => CASE,
            "where" => WHERE,
            "while" | "for" => LOOP,
            "end" | "end." | "fi" | "endif" => END,
            "{" => BRACES,
            ";" => SEMICOLON,
            "if" | "otherwise" => GUARD,
            "," if matches!(next, "if" | "otherwise") => GUARD,
            "|" if self.comes_later("->") || self.comes_later("=>") => CASE,
            "|" if self.comes_later("=") => GUARD,
            "|" | "∣" => BAR,
            _ if self.at(Kind::Arrow) && lacks_bar => ARM_BAR,
            _ if self.at(Kind::Arrow) || self.at(Kind::MapsTo) => LAMBDA,
            "." | "$" | "|>" => COMPOSITION,
            _ if !self.starts_term(self.position) => return None,
            _ if self.peek(0).starts_line && lacks_bar && self.comes_later("->") => ARM_BAR,
            _ if self.peek(0).starts_line => return None,
            _ if self.trailing_percent() => PERCENT,
            // A missing keyword is likelier than an argument, unless the keyword is still to come.
            _ if matches!(wanted, "`then`" | "`else`" | "`in`" | "`of`" | "`->`")
                && !self.comes_later(wanted.trim_matches('`')) =>
            {
                return None;
            }
            _ if self.at(Kind::OpenParen) && self.before() == ")" => PARENTHESES,
            _ => ARGUMENTS,
        })
    }

    /// As in `x % the rest`, where the first word reads as an operand.
    fn trailing_percent(&self) -> bool {
        self.position >= 2 && self.token(self.position - 2).kind == Kind::Percent
    }

    /// Whether a bounded operator has its range without square brackets: `exists k < n`,
    /// `sum(i <= n) i` or `sum(i = 0..n)`.
    fn follows_bounded_word(&self) -> bool {
        let is_bounded =
            |word: &str| word == "forall" || bounded_operator(word.trim_end_matches('_')).is_some();
        if is_bounded(self.before()) {
            return self.at_word("{") || (self.at(Kind::Name) && self.peek(1).kind != Kind::End);
        }
        (self.extent.start..self.position).any(|word| {
            let Some(close) = self.partner(word + 1) else { return false };
            let has_range = self.token(word + 1).kind == Kind::OpenParen
                && matches!(self.spelling(word + 3), "<" | "<=" | "≤" | "=" | "in" | "for");
            is_bounded(self.spelling(word)) && has_range && self.position <= close + 1
        })
    }
}
