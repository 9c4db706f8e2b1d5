//! Builds checked terms from written ones in which inference found no fault.

use super::infer::Solution;
use super::literals::spell_word;
use super::scope::{Meaning, Scope};
use crate::ast;
use crate::{
    Comparison, Condition, Equation, Expr, ExprKind, Measure, Pattern, PatternKind, Variable,
};
use prstv_algebra::{ConstructorId, Shape, TERM_KEYWORDS};
use prstv_syntax::{FreshNames, Span};
use rustc_hash::FxHashMap;

const CHECKED: &str = "inference has checked this term";

pub struct Builder<'a> {
    scope: &'a Scope,
    solution: &'a Solution,
    module: usize,
    names: Vec<String>,
    taken: FreshNames,
    bound: FxHashMap<&'a str, Variable>,
}

impl<'a> Builder<'a> {
    pub fn new(scope: &'a Scope, solution: &'a Solution, module: usize) -> Builder<'a> {
        let (names, taken, bound) = Default::default();
        Builder { scope, solution, module, names, taken, bound }
    }

    pub fn equation(&mut self, written: &'a ast::Equation) -> Equation {
        let patterns = written.patterns.iter().map(|pattern| self.pattern(pattern)).collect();
        let conditions =
            written.conditions.iter().map(|condition| self.condition(condition)).collect();
        let (body, variables) = self.closed_term(&written.body);
        Equation { patterns, conditions, body, variables, span: written.span, is_reachable: true }
    }

    pub fn measure(&mut self, written: &'a ast::Equation) -> Measure {
        for parameter in &written.patterns {
            if matches!(self.pattern(parameter).kind, PatternKind::Wildcard) {
                self.names.push("_".into());
            }
        }
        let (bound, variables) = self.closed_term(&written.body);
        Measure {
            bound,
            variables,
            sort: self.solution.sort_at(written.body.span),
            span: written.span,
        }
    }

    /// The last term of an equation, with the names of all its variables.
    pub fn closed_term(&mut self, written: &'a ast::Expr) -> (Expr, Vec<String>) {
        let term = self.term(written);
        (self.taken, self.bound) = Default::default();
        (term, std::mem::take(&mut self.names))
    }

    fn bind(&mut self, name: &'a str) -> Variable {
        let is_foreign = self.scope.modules[self.module].is_foreign();
        let shown = if is_foreign { self.tidy(name) } else { name.into() };
        self.names.push(shown);
        self.bound.insert(name, self.names.len() - 1);
        self.names.len() - 1
    }

    /// A name for `@x` or `O"1` that needs no backquotes, and that `.pr` reads as a variable.
    fn tidy(&mut self, name: &str) -> String {
        let kept = name
            .replace('"', "''")
            .replace(|c: char| !c.is_alphanumeric() && c != '\'' && c != '_', "");
        let mut tidy =
            if kept.starts_with(char::is_alphabetic) { kept } else { format!("x{kept}") };
        while TERM_KEYWORDS.contains(&tidy.as_str())
            || self.taken.is_taken(&tidy)
            || self.scope.resolve(self.module, &tidy) != Meaning::Unknown
        {
            tidy.push('\'');
        }
        self.taken.take(&tidy)
    }

    /// Spells a literal out in constructors. `part` builds what is inside it.
    fn literal<T>(
        &mut self,
        written: &'a ast::Expr,
        part: fn(&mut Self, &'a ast::Expr) -> T,
        construct: impl Fn(ConstructorId, Vec<T>) -> T,
    ) -> T {
        let (algebra, sort) = (&self.scope.algebra, self.solution.sort_at(written.span));
        let wrap = |inner: T, head: ConstructorId| construct(head, vec![inner]);
        let repeat = |inner: T, head, digits: &str| {
            std::iter::repeat_n(head, digits.parse().expect(CHECKED)).fold(inner, wrap)
        };
        match (&written.kind, algebra[sort].shape) {
            (ast::ExprKind::Digits(name), _)
                if let Some(constant) = self.constant(name, written.span) =>
            {
                construct(constant, Vec::new())
            }
            (ast::ExprKind::Digits(digits), Shape::Numeral { zero, successor }) => {
                repeat(construct(zero, Vec::new()), successor, digits)
            }
            (ast::ExprKind::Plus(inner, digits), Shape::Numeral { successor, .. }) => {
                repeat(part(self, inner), successor, digits)
            }
            (ast::ExprKind::Text(text), _) => {
                let (empty, letters) = spell_word(algebra, sort, text).expect(CHECKED);
                letters.into_iter().fold(construct(empty, Vec::new()), wrap)
            }
            (ast::ExprKind::List(elements), Shape::List { nil, cons }) => {
                let elements: Vec<T> = elements.iter().map(|element| part(self, element)).collect();
                elements.into_iter().rfold(construct(nil, Vec::new()), |rest, first| {
                    construct(cons, vec![first, rest])
                })
            }
            _ => unreachable!("{CHECKED}"),
        }
    }

    /// The constant that these digits name, if it has the sort that their place needs.
    fn constant(&self, digits: &str, span: Span) -> Option<ConstructorId> {
        let algebra = &self.scope.algebra;
        let fits = |&c: &ConstructorId| {
            algebra[c].fields.is_empty() && algebra[c].sort == self.solution.sort_at(span)
        };
        algebra.constructor_named(digits).filter(fits)
    }

    fn pattern(&mut self, written: &'a ast::Expr) -> Pattern {
        let span = written.span;
        let kind = match &written.kind {
            ast::ExprKind::Wildcard => PatternKind::Wildcard,
            ast::ExprKind::Variable(name) => PatternKind::Variable(self.bind(name)),
            ast::ExprKind::Apply(name, arguments) => {
                match self.scope.constructor(self.module, &name.text) {
                    Some(head) if self.scope.algebra[head].fields.len() == arguments.len() => {
                        PatternKind::Constructor(
                            head,
                            arguments.iter().map(|argument| self.pattern(argument)).collect(),
                        )
                    }
                    _ => PatternKind::Variable(self.bind(&name.text)),
                }
            }
            _ => {
                let construct =
                    |head, parts| Pattern { kind: PatternKind::Constructor(head, parts), span };
                return self.literal(written, Self::pattern, construct);
            }
        };
        Pattern { kind, span }
    }

    fn term(&mut self, written: &'a ast::Expr) -> Expr {
        let span = written.span;
        let kind = match &written.kind {
            ast::ExprKind::Variable(name) => ExprKind::Variable(self.bound[name.as_str()]),
            ast::ExprKind::Apply(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.term(argument)).collect();
                self.application(&name.text, arguments)
            }
            ast::ExprKind::Digits(digits) => self.digits(digits, span),
            ast::ExprKind::Let(name, value, body) => {
                let value = self.term(value);
                let hidden = self.bound.get(name.text.as_str()).copied();
                let variable = self.bind(&name.text);
                let body = self.term(body);
                self.bound.remove(name.text.as_str());
                if let Some(hidden) = hidden {
                    self.bound.insert(&name.text, hidden);
                }
                ExprKind::Let(variable, Box::new(value), Box::new(body))
            }
            ast::ExprKind::If(parts) => {
                let condition = Box::new(self.condition(&parts[0]));
                ExprKind::If(
                    condition,
                    Box::new(self.term(&parts[1])),
                    Box::new(self.term(&parts[2])),
                )
            }
            _ => {
                let construct = |head, parts| Expr { kind: ExprKind::Construct(head, parts), span };
                return self.literal(written, Self::term, construct);
            }
        };
        Expr { kind, span }
    }

    fn application(&self, name: &str, arguments: Vec<Expr>) -> ExprKind {
        let is_foreign = self.scope.modules[self.module].is_foreign();
        match (self.bound.get(name), self.scope.resolve(self.module, name)) {
            (Some(&variable), meaning)
                if arguments.is_empty() && (!is_foreign || meaning == Meaning::Unknown) =>
            {
                ExprKind::Variable(variable)
            }
            (_, Meaning::Constructor(head)) => ExprKind::Construct(head, arguments),
            (_, Meaning::Function(callee)) => ExprKind::Call(callee, arguments),
            _ => unreachable!("{CHECKED}"),
        }
    }

    fn digits(&self, digits: &str, span: Span) -> ExprKind {
        match self.scope.resolve(self.module, digits) {
            Meaning::Function(callee) if self.solution.signature(callee).0.is_empty() => {
                ExprKind::Call(callee, Vec::new())
            }
            _ => match self.constant(digits, span) {
                Some(constant) => ExprKind::Construct(constant, Vec::new()),
                None => {
                    ExprKind::Numeral(self.solution.sort_at(span), digits.parse().expect(CHECKED))
                }
            },
        }
    }

    fn condition(&mut self, written: &'a ast::Expr) -> Condition {
        if let ast::ExprKind::Compare { is_equal, sides } = &written.kind {
            let comparison = if *is_equal { Comparison::Equal } else { Comparison::Unequal };
            return Condition {
                left: self.term(&sides[0]),
                comparison,
                right: self.term(&sides[1]),
            };
        }
        let truth = self.scope.algebra.constructor_named("true").expect(CHECKED);
        let right = Expr { kind: ExprKind::Construct(truth, Vec::new()), span: written.span };
        Condition { left: self.term(written), comparison: Comparison::IsTrue, right }
    }
}
