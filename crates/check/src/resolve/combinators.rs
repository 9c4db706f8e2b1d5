//! Functions as they are written where no arguments follow: names, lambdas and combinators.

use super::Position;
use super::names::{Applied, WHY_NO_MINIMISATION, default_meaning};
use super::{Holds, Resolver};
use crate::notation::Notation;
use crate::scope::Meaning;
use crate::tree::Variable;
use crate::tree::{Clause, Combinator, Counts, DefinitionId, LambdaKind, Node, NodeKind};
use prstv_read::ast::{Equation, Expr, ExprKind, Name};
use prstv_read::excerpt;
use prstv_syntax::{Diagnostic, Span, count};

const MOST_ARGUMENTS: usize = 1000;

/// The forms of the combinators, once their brackets are checked.
enum Form<'a> {
    Zero(usize),
    /// The argument's position from 0, and the number of arguments.
    Projection(usize, usize),
    Composition(&'a Expr, &'a [Expr]),
    Recurrence(Counts, &'a Expr, &'a Expr),
}

/// How many arguments a function takes.
#[derive(Clone, Copy)]
pub enum Arity {
    Exactly(usize),
    /// It is made of numerals, each of which is a constant of whatever arity fits.
    AtLeast(usize),
    /// A fault hides it, or only inference can tell.
    Unknown,
}

impl Arity {
    /// Where nothing around the function decides.
    fn usual(self) -> Option<usize> {
        match self {
            Arity::Exactly(arity) | Arity::AtLeast(arity) => Some(arity),
            Arity::Unknown => None,
        }
    }

    fn map(self, change: fn(usize) -> usize) -> Arity {
        match self {
            Arity::Exactly(arity) => Arity::Exactly(change(arity)),
            Arity::AtLeast(arity) => Arity::AtLeast(change(arity)),
            Arity::Unknown => Arity::Unknown,
        }
    }

    /// Of two accounts of one arity, the first that is exact.
    fn or(self, other: Arity) -> Arity {
        match (self, other) {
            (Arity::Exactly(_), _) => self,
            (Arity::AtLeast(a), Arity::AtLeast(b)) => Arity::AtLeast(a.max(b)),
            // A function whose arity is not known is most often the step of a constant.
            (Arity::AtLeast(_), Arity::Unknown) => self,
            _ => other,
        }
    }
}

/// Why a function must take as many arguments as it must.
#[derive(Clone, Copy)]
enum Duty {
    Whole,
    Outer,
    Inner,
    Base(Counts),
    Step(Counts),
}

impl Duty {
    fn explanation(self) -> &'static str {
        match self {
            Duty::Whole => {
                "give it as many arguments as it takes, and the same number in its signature"
            }
            Duty::Outer => "in `Cn[f, g1, …, gk]`, f takes k arguments: the result of each g",
            Duty::Inner => {
                "in `Cn[f, g1, …, gk]`, each g takes the same arguments; `P[i, n]` picks one of n, and `Z[n]` ignores them"
            }
            Duty::Base(Counts::First) => {
                "`h = Rec[f, g]` has `h(0, x…) = f(x…)`, so f takes one argument fewer than h"
            }
            Duty::Step(Counts::First) => {
                "`h = Rec[f, g]` has `h(0, x…) = f(x…)` and `h(y + 1, x…) = g(y, h(y, x…), x…)`, so g takes two arguments more than f; if f is a constant, write a numeral"
            }
            Duty::Base(Counts::Last) => {
                "`h = Pr[f, g]` has `h(x…, 0) = f(x…)`, so f takes one argument fewer than h"
            }
            Duty::Step(Counts::Last) => {
                "`h = Pr[f, g]` has `h(x…, 0) = f(x…)` and `h(x…, y + 1) = g(x…, y, h(x…, y))`, so g takes two arguments more than f; if f is a constant, write a numeral or `Z[0]`"
            }
        }
    }
}

fn combinator<'a>(name: &Name, parts: &'a [Expr]) -> Result<Form<'a>, Diagnostic> {
    let number = |part: &Expr| match &part.kind {
        ExprKind::Digits(digits) => digits.parse().ok().filter(|&n: &usize| n <= MOST_ARGUMENTS),
        _ => None,
    };
    let hint = match (name.text.as_str(), parts) {
        ("Z", [n]) if let Some(n) = number(n) => return Ok(Form::Zero(n)),
        ("P", [i, n])
            if let (Some(i), Some(n)) = (number(i), number(n))
                && (1..=n).contains(&i) =>
        {
            return Ok(Form::Projection(i - 1, n));
        }
        ("Cn", [outer, inner @ ..]) if !inner.is_empty() => {
            return Ok(Form::Composition(outer, inner));
        }
        ("Pr", [base, step]) => return Ok(Form::Recurrence(Counts::Last, base, step)),
        ("Rec", [base, step]) => return Ok(Form::Recurrence(Counts::First, base, step)),
        ("Z", _) => format!(
            "`Z[n]` is the zero function of n arguments, for a numeral n up to {MOST_ARGUMENTS}"
        ),
        ("P", _) => format!(
            "`P[i, n]` gives the i-th of n arguments, for numerals with 1 ≤ i ≤ n ≤ {MOST_ARGUMENTS}"
        ),
        ("Cn", _) => {
            "`Cn[f, g1, …, gk]` applies f to the results of one or more functions g".into()
        }
        (word @ ("Pr" | "Rec"), _) => {
            format!("`{word}[f, g]` has two functions: f for 0, and g for a successor")
        }
        ("Mn", _) => {
            return Err(Diagnostic::fault("`Mn` cannot be translated").hint(WHY_NO_MINIMISATION));
        }
        (other, _) => {
            return Err(Diagnostic::fault(format!("`{other}` is no combinator, so it takes no square brackets"))
                .hint("the combinators are `Z[n]`, `S`, `P[i, n]`, `Cn[f, g1, …]`, `Pr[f, g]` and `Rec[f, g]`; arguments go in round brackets, and a list is taken apart by patterns"));
        }
    };
    Err(Diagnostic::fault(format!("these square brackets do not fit `{}`", name.text)).hint(hint))
}

fn variables(all: &[Variable], kind: fn(Variable) -> NodeKind, span: Span) -> Vec<Node> {
    all.iter().map(|&variable| Node::leaf(kind(variable), span)).collect()
}

impl<'a> Resolver<'a> {
    pub(super) fn arity_of(&mut self, id: DefinitionId) -> Option<usize> {
        if let Some(&known) = self.resolved.arities.get(&id) {
            return known;
        }
        // A function that is defined as itself keeps this.
        self.resolved.arities.insert(id, Some(0));
        let declared = &self.declared[id];
        let arity = match (declared.signature, declared.equations.first()) {
            (Some(signature), _) => Some(signature.parameters.len()),
            (None, Some(first))
                if first.patterns.is_empty()
                    && self.scope.notations[declared.module] == Notation::Extended =>
            {
                let here = (self.module, self.function, std::mem::take(&mut self.variables));
                (self.module, self.function) = (declared.module, Some(id));
                let arity = self.arity(&first.body);
                (self.module, self.function, self.variables) = here;
                arity
            }
            (None, first) => Some(first.map_or(0, |first| first.patterns.len())),
        };
        self.resolved.arities.insert(id, arity);
        arity
    }

    /// How many arguments it takes; 0 for an ordinary term. `None` if a fault hides that, or if
    /// only inference can tell.
    pub(super) fn arity(&mut self, function: &Expr) -> Option<usize> {
        self.arities(function).usual()
    }

    fn arities(&mut self, function: &Expr) -> Arity {
        match &function.kind {
            ExprKind::Apply(name, arguments) if arguments.is_empty() => {
                self.arity_of_name(&name.text).map_or(Arity::Unknown, Arity::Exactly)
            }
            ExprKind::Lambda(patterns, _) => Arity::Exactly(patterns.len()),
            ExprKind::Digits(_) => Arity::AtLeast(0),
            ExprKind::Combinator(name, parts) => {
                if let Some(&known) = self.combinator_arities.get(&function.span) {
                    return known;
                }
                let arity = match combinator(name, parts) {
                    Ok(Form::Zero(arity) | Form::Projection(_, arity)) => Arity::Exactly(arity),
                    Ok(Form::Composition(_, inner)) => inner
                        .iter()
                        .fold(Arity::Unknown, |so_far, each| so_far.or(self.arities(each))),
                    Ok(Form::Recurrence(_, base, step)) => self
                        .arities(base)
                        .map(|arity| arity + 1)
                        .or(self.arities(step).map(|arity| arity.max(2) - 1)),
                    Err(_) => Arity::Unknown,
                };
                self.combinator_arities.insert(function.span, arity);
                arity
            }
            _ => Arity::Exactly(0),
        }
    }

    /// Whether the right side of `h = …` is a function.
    pub(super) fn is_function_for(&mut self, id: DefinitionId, body: &Expr) -> bool {
        let takes_arguments =
            self.declared[id].signature.is_some_and(|signature| !signature.parameters.is_empty());
        self.arity(body) != Some(0)
            || (takes_arguments && matches!(body.kind, ExprKind::Combinator(..)))
    }

    /// Reports `h(x, y) = Pr[f, g]`, whose right side was resolved as this `body`.
    pub(super) fn refuse_function_as_result(&mut self, written: &Equation, body: Node) -> Node {
        let (Some(first), NodeKind::Lambda(LambdaKind::Implied)) =
            (written.patterns.first(), &body.kind)
        else {
            return body;
        };
        let list =
            excerpt(&self.source, first.span.to(written.patterns[written.patterns.len() - 1].span));
        let mut fault = Diagnostic::fault("this is a function, but with parameters the right side must be a term")
            .hint(format!("drop `({list})` from the left side; or apply the combinator, by writing `({list})` after it"));
        let is_name =
            |pattern: &Expr| matches!(&pattern.kind, ExprKind::Apply(_, none) if none.is_empty());
        let (start, end) = (
            written.name.span.end as usize,
            written.patterns[written.patterns.len() - 1].span.end as usize,
        );
        if written.patterns.iter().all(is_name)
            && body.free_variables().is_empty()
            && let Some(close) = self.source[end..].find(')')
        {
            fault = fault.fix(
                format!("Drop ({list})"),
                Span::new(first.span.file, start..end + close + 1),
                String::new(),
            );
        }
        self.faulty(fault, body.span)
    }

    fn arity_of_name(&mut self, name: &str) -> Option<usize> {
        if let Some(binding) = self.variables.in_scope.get(name) {
            return (binding.holds == Holds::Term).then_some(0);
        }
        match self.scope.resolve(self.module, name) {
            Meaning::Function(id) => self.arity_of(id),
            Meaning::Constructor(c) => Some(self.scope.sorts.outline[c].fields.len()),
            _ if name == "Z" => Some(1),
            _ => default_meaning(name).map(|(_, arity)| arity),
        }
    }

    /// A term in a place where a function may stand instead.
    pub(super) fn argument(&mut self, argument: &'a Expr, depth: usize) -> Node {
        if matches!(&argument.kind, ExprKind::Apply(_, none) if none.is_empty())
            && self.is_extended()
            && !self.reads_value
            && self.arity(argument).is_some_and(|arity| arity > 0)
        {
            return self.function_as_term(argument, depth);
        }
        self.term(argument, depth)
    }

    /// The function as a lambda; or its value, if it takes no arguments.
    #[inline(never)]
    pub(super) fn function_as_term(&mut self, written: &'a Expr, depth: usize) -> Node {
        let (span, arity) = (written.span, self.arity(written).unwrap_or(1));
        let function = self.function_of(written, arity, Duty::Whole, depth);
        match function.kind {
            NodeKind::Combinator(_) if arity == 0 => {
                Node::new(NodeKind::Applied, vec![function], span)
            }
            NodeKind::Combinator(_) => {
                self.implied_lambda(NodeKind::Applied, vec![function], arity, span)
            }
            _ => function,
        }
    }

    /// The lambda whose body has this `kind`, and as its parts these and then the lambda's variables.
    fn implied_lambda(
        &mut self,
        kind: NodeKind,
        mut parts: Vec<Node>,
        arity: usize,
        span: Span,
    ) -> Node {
        let parameters = self.parameters(arity);
        parts.extend(variables(&parameters, NodeKind::Variable, span));
        let mut all = variables(&parameters, NodeKind::Bind, span);
        all.push(Node::new(kind, parts, span));
        Node::new(NodeKind::Lambda(LambdaKind::Implied), all, span)
    }

    fn parameters(&mut self, arity: usize) -> Vec<Variable> {
        (1..=arity).map(|at| self.fresh(&format!("x{at}"))).collect()
    }

    /// The one clause of `h = …`, where the right side is a function.
    pub(super) fn point_free(&mut self, id: DefinitionId, written: &'a Equation) -> Option<Clause> {
        let (function, span) = (&written.body, written.body.span);
        let Some(arity) = self.arity_of(id) else {
            // Reports the fault that hid the arity, unless that lies in another function.
            self.spoil();
            self.term(function, 0);
            self.variables = Default::default();
            return None;
        };
        let parameters = self.parameters(arity);
        let mut parts = vec![self.function_of(function, arity, Duty::Whole, 0)];
        parts.extend(variables(&parameters, NodeKind::Variable, span));
        let (patterns, body) = (
            variables(&parameters, NodeKind::Bind, span),
            Node::new(NodeKind::Applied, parts, span),
        );
        let clause = self.clause(written.name.span, patterns, Vec::new(), body, written.span);
        Some(Clause { is_point_free: true, ..clause })
    }

    #[inline(never)]
    pub(super) fn applied(
        &mut self,
        function: &'a Expr,
        arguments: &'a [Expr],
        span: Span,
        depth: usize,
    ) -> Node {
        let mut parts = vec![self.function_of(function, arguments.len(), Duty::Whole, depth)];
        parts.extend(self.terms(arguments, depth));
        Node::new(NodeKind::Applied, parts, span)
    }

    /// A function that is `given` so many arguments.
    fn function_of(&mut self, written: &'a Expr, given: usize, duty: Duty, depth: usize) -> Node {
        let span = written.span;
        let Some(depth) = self.depth_within(written, Position::Term, depth) else {
            return Node::leaf(NodeKind::Faulty, span);
        };
        match self.arities(written) {
            Arity::Exactly(arity) if arity != given => {
                return self.wrong_arity(span, arity, given, duty);
            }
            Arity::AtLeast(arity) if arity > given => {
                return self.wrong_arity(span, arity, given, duty);
            }
            _ => {}
        }
        match &written.kind {
            ExprKind::Apply(name, none) if none.is_empty() && given > 0 => self.named(name, given),
            ExprKind::Lambda(patterns, body) => self.lambda(patterns, body, span, depth),
            ExprKind::Combinator(name, parts) => match combinator(name, parts) {
                Ok(form) => self.combinator(form, given, span, depth),
                Err(fault) => self.faulty(fault, span),
            },
            _ => self.term(written, depth),
        }
    }

    #[inline(never)]
    fn named(&mut self, name: &Name, arity: usize) -> Node {
        match self.head_of_term(name, arity) {
            Applied::Node(NodeKind::Faulty) => Node::leaf(NodeKind::Faulty, name.span),
            Applied::Node(kind) => self.implied_lambda(kind, Vec::new(), arity, name.span),
            Applied::Zero | Applied::Variable => {
                Node::leaf(NodeKind::Combinator(Combinator::Zero { arity }), name.span)
            }
        }
    }

    #[inline(never)]
    fn wrong_arity(&mut self, span: Span, arity: usize, given: usize, duty: Duty) -> Node {
        let (text, takes) = (excerpt(&self.source, span), count(arity, "argument"));
        let fault =
            Diagnostic::fault(format!("`{text}` takes {takes}, but here it must take {given}"));
        self.faulty(fault.hint(duty.explanation()), span)
    }

    fn combinator(&mut self, form: Form<'a>, arity: usize, span: Span, depth: usize) -> Node {
        let mut parts = Vec::new();
        let combinator = match form {
            Form::Zero(_) => Combinator::Zero { arity },
            Form::Projection(at, _) => Combinator::Projection { at, arity },
            Form::Composition(outer, inner) => {
                for each in inner {
                    parts.push(self.function_of(each, arity, Duty::Inner, depth));
                }
                parts.insert(0, self.function_of(outer, inner.len(), Duty::Outer, depth));
                Combinator::Composition
            }
            Form::Recurrence(..) if arity == 0 => return self.wrong_arity(span, 1, 0, Duty::Whole),
            Form::Recurrence(counts, base, step) => {
                parts.push(self.function_of(base, arity - 1, Duty::Base(counts), depth));
                parts.push(self.function_of(step, arity + 1, Duty::Step(counts), depth));
                Combinator::Recurrence { counts, arguments: Box::default() }
            }
        };
        Node::new(NodeKind::Combinator(combinator), parts, span)
    }
}
