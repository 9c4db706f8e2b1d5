//! Functions as they are written where no arguments follow: names, lambdas and combinators.

use super::Position;
use super::names::{Applied, WHY_NO_MINIMISATION, default_meaning};
use super::{Holds, Resolver};
use crate::notation::Notation;
use crate::scope::Meaning;
use crate::tree::Variable;
use crate::tree::{Clause, Combinator, DefinitionId, LambdaKind, Node, NodeKind};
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
    Recurrence(&'a Expr, &'a Expr),
}

/// Why a function must take as many arguments as it must.
#[derive(Clone, Copy)]
enum Duty {
    Whole,
    Outer,
    Inner,
    Base,
    Step,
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
            Duty::Base => {
                "`h = Pr[f, g]` has `h(x…, 0) = f(x…)`, so f takes one argument fewer than h"
            }
            Duty::Step => {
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
        ("Pr", [base, step]) => return Ok(Form::Recurrence(base, step)),
        ("Z", _) => format!(
            "`Z[n]` is the zero function of n arguments, for a numeral n up to {MOST_ARGUMENTS}"
        ),
        ("P", _) => format!(
            "`P[i, n]` gives the i-th of n arguments, for numerals with 1 ≤ i ≤ n ≤ {MOST_ARGUMENTS}"
        ),
        ("Cn", _) => {
            "`Cn[f, g1, …, gk]` applies f to the results of one or more functions g".into()
        }
        ("Pr", _) => "`Pr[f, g]` has two functions: f for 0, and g for a successor".into(),
        ("Mn", _) => {
            return Err(Diagnostic::fault("`Mn` cannot be translated").hint(WHY_NO_MINIMISATION));
        }
        (other, _) => {
            return Err(Diagnostic::fault(format!("`{other}` is no combinator, so it takes no square brackets"))
                .hint("the combinators are `Z[n]`, `S`, `P[i, n]`, `Cn[f, g1, …]` and `Pr[f, g]`; arguments go in round brackets, and a list is taken apart by patterns"));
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
        match &function.kind {
            ExprKind::Apply(name, arguments) if arguments.is_empty() => {
                self.arity_of_name(&name.text)
            }
            ExprKind::Lambda(patterns, _) => Some(patterns.len()),
            ExprKind::Combinator(name, parts) => {
                if let Some(&known) = self.combinator_arities.get(&function.span) {
                    return known;
                }
                let arity = match combinator(name, parts).ok()? {
                    Form::Zero(arity) | Form::Projection(_, arity) => Some(arity),
                    Form::Composition(_, inner) => inner.iter().find_map(|each| self.arity(each)),
                    Form::Recurrence(base, step) => match self.arity(base) {
                        Some(arity) => Some(arity + 1),
                        None => self.arity(step).map(|arity| arity.max(2) - 1),
                    },
                };
                self.combinator_arities.insert(function.span, arity);
                arity
            }
            _ => Some(0),
        }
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
        if let Some(arity) = self.arity(written).filter(|&arity| arity != given) {
            return self.wrong_arity(span, arity, given, duty);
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
            Form::Recurrence(base, step) => {
                parts.push(self.function_of(base, arity - 1, Duty::Base, depth));
                parts.push(self.function_of(step, arity + 1, Duty::Step, depth));
                Combinator::Recurrence { arguments: Box::default() }
            }
        };
        Node::new(NodeKind::Combinator(combinator), parts, span)
    }
}
