//! Resolves terms and patterns.

use super::names::default_meaning;
use super::sizes::amount;
use super::{Holds, Position, Resolver};
use crate::notation::Notation;
use crate::notation::beyond_first_order;
use crate::scope::Meaning;
use crate::tree::{CaseKind, Increment, LambdaKind, Node, NodeKind};
use prstv_read::ast::{Expr, ExprKind, Name, Operator};
use prstv_syntax::{Diagnostic, Span};

/// Whether this text ends with the sign of an equation or an arm, and not with a comparison.
fn begins_right_side(before: &str) -> bool {
    let before = before.trim_end();
    let is_sign = |rest: &str| !rest.ends_with(['=', '!', '<', '>']);
    before.ends_with("->") || before.strip_suffix('=').is_some_and(is_sign)
}

impl<'a> Resolver<'a> {
    pub(super) fn term(&mut self, term: &'a Expr, depth: usize) -> Node {
        let span = term.span;
        let Some(depth) = self.depth_within(term, Position::Term, depth) else {
            return Node::leaf(NodeKind::Faulty, span);
        };
        match &term.kind {
            _ if self.reads_value => self.value(term, depth),
            ExprKind::Apply(name, arguments) => self.application(name, arguments, span, depth),
            ExprKind::List(items) => Node::new(NodeKind::List, self.terms(items, depth), span),
            ExprKind::Plus(inner, digits) => self.plus(inner, digits, span, depth),
            ExprKind::Let(name, value, body) => self.binding(name, [value, body], span, depth),
            ExprKind::If(parts) => self.choice(parts, span, depth),
            ExprKind::Variable(_)
            | ExprKind::Digits(_)
            | ExprKind::Text(_)
            | ExprKind::Wildcard => self.atom(term, Position::Term),
            _ => self.extended_term(term, depth),
        }
    }

    #[inline(never)]
    fn value(&mut self, term: &'a Expr, depth: usize) -> Node {
        let span = term.span;
        match &term.kind {
            ExprKind::Apply(name, arguments) if name.text != "not" && name.text != "Z" => {
                self.application(name, arguments, span, depth)
            }
            ExprKind::Apply(name, arguments) if self.scope.constructor(0, &name.text).is_some() => {
                self.application(name, arguments, span, depth)
            }
            ExprKind::List(items) => self.node(NodeKind::List, items, span, depth),
            ExprKind::Tuple(parts) => self.node(NodeKind::Tuple, parts, span, depth),
            ExprKind::Plus(inner, digits) => self.plus(inner, digits, span, depth),
            ExprKind::Binary(Operator::Cons, sides) => {
                self.node(NodeKind::Cons, &sides[..], span, depth)
            }
            ExprKind::Digits(_) | ExprKind::Text(_) | ExprKind::Wildcard => {
                self.atom(term, Position::Term)
            }
            _ => self.no_value(span),
        }
    }

    #[inline(never)]
    fn no_value(&mut self, span: Span) -> Node {
        let fault = Diagnostic::fault("an argument is made of constructors and literals only");
        self.faulty(fault.hint("write its value, without operators, `let` and `if`"), span)
    }

    #[inline(never)]
    fn extended_term(&mut self, term: &'a Expr, depth: usize) -> Node {
        let span = term.span;
        match &term.kind {
            _ if self.scope.sorts.notation() == Notation::FirstOrder => {
                self.beyond_first_order(span)
            }
            ExprKind::Compare { is_equal, sides } => self.comparison(*is_equal, sides, span, depth),
            ExprKind::Binary(operator, sides) => self.binary(*operator, sides, span, depth),
            ExprKind::Not(inner) => {
                self.node(NodeKind::Not, std::slice::from_ref(inner), span, depth)
            }
            ExprKind::Tuple(parts) => self.node(NodeKind::Tuple, parts, span, depth),
            ExprKind::Case(subject, arms) => {
                let arms = arms.iter().map(|[pattern, body]| [pattern, body]);
                self.case(CaseKind::Case, subject, arms.collect(), span, depth)
            }
            ExprKind::LetPattern(parts) if self.is_local_function(&parts[0]) => {
                self.local_function(parts[0].span)
            }
            ExprKind::LetPattern(parts) => {
                self.case(CaseKind::Let, &parts[1], vec![[&parts[0], &parts[2]]], span, depth)
            }
            ExprKind::Bounded(bounded) => self.bounded(bounded, span, depth),
            ExprKind::Lambda(patterns, body) => self.lambda(patterns, body, span, depth),
            ExprKind::Applied(function, arguments) => {
                self.applied(function, arguments, span, depth)
            }
            _ => self.function_as_term(term, depth),
        }
    }

    fn is_local_function(&self, pattern: &Expr) -> bool {
        let ExprKind::Apply(Name { text, .. }, _) = &pattern.kind else { return false };
        self.scope.constructor(self.module, text).is_none()
            && default_meaning(text).is_none()
            && !self.is_damaged(text)
    }

    #[inline(never)]
    fn local_function(&mut self, span: Span) -> Node {
        let hint = "give a lambda a name, as in `let g = y => y + 1 in …`; a recursive function needs equations of its own";
        self.faulty(
            Diagnostic::fault("a `let` takes a name or a pattern, and this is neither").hint(hint),
            span,
        )
    }

    #[inline(never)]
    fn beyond_first_order(&mut self, span: Span) -> Node {
        self.faulty(beyond_first_order(span), span)
    }

    fn node(&mut self, kind: NodeKind, parts: &'a [Expr], span: Span, depth: usize) -> Node {
        Node::new(kind, self.terms(parts, depth), span)
    }

    pub(super) fn terms(&mut self, terms: &'a [Expr], depth: usize) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(terms.len());
        for term in terms {
            nodes.push(self.term(term, depth));
        }
        nodes
    }

    pub(super) fn condition(&mut self, condition: &'a Expr, depth: usize) -> Node {
        match &condition.kind {
            ExprKind::Compare { is_equal, sides } => {
                self.comparison(*is_equal, sides, condition.span, depth)
            }
            _ => self.term(condition, depth),
        }
    }

    #[inline(never)]
    fn comparison(
        &mut self,
        is_equal: bool,
        sides: &'a [Expr; 2],
        span: Span,
        depth: usize,
    ) -> Node {
        let comparison = NodeKind::Compare { is_equal };
        // The parser cannot know whether `not (a) == b` calls a function `not`.
        if let ExprKind::Apply(name, arguments) = &sides[0].kind
            && let [first, .., last] | [first @ last] = &arguments[..]
            && name.text == "not"
            && self.is_extended()
            && self.scope.resolve(self.module, "not") == Meaning::Unknown
        {
            let left = match arguments.len() {
                1 => self.term(first, depth),
                _ => self.node(NodeKind::Tuple, arguments, first.span.to(last.span), depth),
            };
            let sides = vec![left, self.term(&sides[1], depth)];
            return Node::new(NodeKind::Not, vec![Node::new(comparison, sides, span)], span);
        }
        self.node(comparison, sides, span, depth)
    }

    #[inline(never)]
    fn choice(&mut self, parts: &'a [Expr; 3], span: Span, depth: usize) -> Node {
        let mut nodes = vec![self.condition(&parts[0], depth)];
        nodes.extend(self.terms(&parts[1..], depth));
        Node::new(NodeKind::If, nodes, span)
    }

    #[inline(never)]
    fn binding(
        &mut self,
        name: &'a Name,
        [value, body]: [&'a Expr; 2],
        span: Span,
        depth: usize,
    ) -> Node {
        let value = self.argument(value, depth);
        let holds = if matches!(value.kind, NodeKind::Lambda(_)) {
            Holds::TermOrFunction
        } else {
            Holds::Term
        };
        self.scoped(|this| {
            let variable = this.bind(&name.text, name.span, holds);
            Node::new(NodeKind::Let(variable), vec![value, this.term(body, depth)], span)
        })
    }

    #[inline(never)]
    fn case(
        &mut self,
        kind: CaseKind,
        subject: &'a Expr,
        arms: Vec<[&'a Expr; 2]>,
        span: Span,
        depth: usize,
    ) -> Node {
        let mut parts = vec![self.term(subject, depth)];
        for [pattern, body] in arms {
            self.scoped(|this| {
                parts.push(this.pattern(pattern, Holds::Term, depth));
                parts.push(this.term(body, depth));
            });
        }
        Node::new(NodeKind::Case(kind), parts, span)
    }

    #[inline(never)]
    pub(super) fn lambda(
        &mut self,
        patterns: &'a [Expr],
        body: &'a Expr,
        span: Span,
        depth: usize,
    ) -> Node {
        let parts = self.scoped(|this| {
            let mut parts = this.patterns(patterns, depth);
            parts.push(this.term(body, depth));
            parts
        });
        Node::new(NodeKind::Lambda(LambdaKind::Written), parts, span)
    }

    #[inline(never)]
    fn atom(&mut self, atom: &'a Expr, position: Position) -> Node {
        let span = atom.span;
        let kind = match &atom.kind {
            ExprKind::Variable(name) => return self.variable(name, span, position, Holds::Term),
            ExprKind::Digits(digits) => self.digits(digits, span, position),
            ExprKind::Text(text) => NodeKind::Text(text.clone()),
            _ if position == Position::Pattern => NodeKind::Wildcard,
            _ => {
                let before = self.source.get(..span.start as usize).unwrap_or_default();
                let hint = if begins_right_side(before) {
                    "write the result for this case in its place"
                } else {
                    "give the argument a name in the pattern, and use that"
                };
                return self.faulty(Diagnostic::fault("`_` has no value").hint(hint), span);
            }
        };
        Node::leaf(kind, span)
    }

    /// Digits are a numeral, unless a constant or a function without arguments has that name.
    pub(super) fn digits(&mut self, digits: &str, span: Span, position: Position) -> NodeKind {
        let meaning = self.scope.resolve(self.module, digits);
        match meaning {
            Meaning::Function(id) if position == Position::Term && self.arity_of(id) == Some(0) => {
                self.names.add(span, self.scope.referent(meaning));
                self.call_of(id, span)
            }
            Meaning::Constructor(c) if self.scope.sorts.outline[c].fields.is_empty() => {
                NodeKind::Digits(digits.into(), Some(c))
            }
            _ => NodeKind::Digits(digits.into(), None),
        }
    }

    /// A variable that is the whole pattern `holds` what is given; any other holds a term.
    pub(super) fn pattern(&mut self, pattern: &'a Expr, holds: Holds, depth: usize) -> Node {
        let span = pattern.span;
        let Some(depth) = self.depth_within(pattern, Position::Pattern, depth) else {
            return Node::leaf(NodeKind::Faulty, span);
        };
        let (kind, parts): (NodeKind, &[Expr]) = match &pattern.kind {
            ExprKind::Apply(name, arguments) => match self.head_of_pattern(name, arguments.len()) {
                Some(kind) => (kind, arguments),
                None => return self.variable(&name.text, span, Position::Pattern, holds),
            },
            ExprKind::List(items) => (NodeKind::List, items),
            ExprKind::Plus(inner, digits) => (
                NodeKind::Successors(amount(digits), Increment::After),
                std::slice::from_ref(inner),
            ),
            ExprKind::Variable(_)
            | ExprKind::Digits(_)
            | ExprKind::Text(_)
            | ExprKind::Wildcard => {
                return self.atom(pattern, Position::Pattern);
            }
            _ => return self.extended_pattern(pattern, depth),
        };
        Node::new(kind, self.patterns(parts, depth), span)
    }

    #[inline(never)]
    fn extended_pattern(&mut self, pattern: &'a Expr, depth: usize) -> Node {
        let span = pattern.span;
        let mut hint = "put a test after the equation, with `when`";
        match &pattern.kind {
            _ if self.scope.sorts.notation() == Notation::FirstOrder => {
                return self.beyond_first_order(span);
            }
            ExprKind::Tuple(parts) => {
                return Node::new(NodeKind::Tuple, self.patterns(parts, depth), span);
            }
            ExprKind::Binary(Operator::Cons, sides) => {
                return Node::new(NodeKind::Cons, self.patterns(&sides[..], depth), span);
            }
            ExprKind::Binary(Operator::Add, sides)
                if let ExprKind::Digits(digits) = &sides[0].kind =>
            {
                let Some(depth) = self.spell_out(pattern, amount(digits), depth) else {
                    return Node::leaf(NodeKind::Faulty, span);
                };
                return Node::new(
                    NodeKind::Successors(amount(digits), Increment::Before),
                    self.patterns(&sides[1..], depth),
                    span,
                );
            }
            ExprKind::Lambda(..) => hint = "`=>` makes a function; the arrow of a `case` is `->`",
            ExprKind::Binary(Operator::Append, _) => {
                hint = "a list is matched from its front: `[]` and `x :: xs`"
            }
            ExprKind::Binary(Operator::Subtract, _) => {
                hint = "to speak of a number's predecessor n, match the number as `n + 1`";
            }
            ExprKind::Binary(Operator::Add | Operator::Multiply, _) => {
                hint = "only a numeral can be added, as in `n + 1`; else bind a variable, and test it with `when`";
            }
            _ => {}
        }
        // Its variables are still bound, so that their uses are no further faults.
        let parts = match &pattern.kind {
            ExprKind::Binary(_, sides) => self.patterns(&sides[..], depth),
            _ => Vec::new(),
        };
        let fault = Diagnostic::fault("a pattern holds only constructors, literals and variables");
        Node { parts, ..self.faulty(fault.hint(hint), span) }
    }

    pub(super) fn patterns(&mut self, patterns: &'a [Expr], depth: usize) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(patterns.len());
        for pattern in patterns {
            nodes.push(self.pattern(pattern, Holds::Term, depth));
        }
        nodes
    }
}
