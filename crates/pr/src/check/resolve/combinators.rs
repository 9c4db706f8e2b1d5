//! Functions as they are written where no arguments follow: names, lambdas and combinators. Each is
//! resolved by applying it to variables.

use super::names::{Applied, default_meaning};
use super::terms::Position;
use super::{Holds, Resolver};
use crate::ast::{Equation, Expr, ExprKind, Name};
use crate::check::notation::Notation;
use crate::check::scope::Meaning;
use crate::tree::{CaseKind, Clause, DefinitionId, Node, NodeKind};
use crate::Variable;
use prstv_syntax::{Diagnostic, Span, count};

const MOST_ARGUMENTS: usize = 1000;

pub const WHY_NO_MINIMISATION: &str = "unbounded minimisation may search for ever, so it is not \
    primitive recursive; give the search a bound, as in `least[y <= n] f(x, y) == 0`";

/// The forms of the combinators, once their brackets are checked.
enum Combinator<'a> {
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
            Duty::Whole => "give it as many arguments as it takes, and the same number in its signature",
            Duty::Outer => "in `Cn[f, g1, …, gk]`, f takes k arguments: the result of each g",
            Duty::Inner => "in `Cn[f, g1, …, gk]`, each g takes the same arguments; `P[i, n]` picks one of n, and `Z[n]` ignores them",
            Duty::Base => "`h = Pr[f, g]` has `h(x…, 0) = f(x…)`, so f takes one argument fewer than h",
            Duty::Step => "`h = Pr[f, g]` has `h(x…, 0) = f(x…)` and `h(x…, y + 1) = g(x…, y, h(x…, y))`, so g takes two arguments more than f; if f is a constant, write a numeral or `Z[0]`",
        }
    }
}

fn combinator<'a>(name: &Name, parts: &'a [Expr]) -> Result<Combinator<'a>, Diagnostic> {
    let number = |part: &Expr| match &part.kind {
        ExprKind::Digits(digits) => digits.parse().ok().filter(|&n: &usize| n <= MOST_ARGUMENTS),
        _ => None,
    };
    let hint = match (name.text.as_str(), parts) {
        ("Z", [n]) if let Some(n) = number(n) => return Ok(Combinator::Zero(n)),
        ("P", [i, n]) if let (Some(i), Some(n)) = (number(i), number(n)) && (1..=n).contains(&i) => {
            return Ok(Combinator::Projection(i - 1, n));
        }
        ("Cn", [outer, inner @ ..]) if !inner.is_empty() => return Ok(Combinator::Composition(outer, inner)),
        ("Pr", [base, step]) => return Ok(Combinator::Recurrence(base, step)),
        ("Z", _) => format!("`Z[n]` is the zero function of n arguments, for a numeral n up to {MOST_ARGUMENTS}"),
        ("P", _) => format!("`P[i, n]` gives the i-th of n arguments, for numerals with 1 ≤ i ≤ n ≤ {MOST_ARGUMENTS}"),
        ("Cn", _) => "`Cn[f, g1, …, gk]` applies f to the results of one or more functions g".into(),
        ("Pr", _) => "`Pr[f, g]` has two functions: f for 0, and g for a successor".into(),
        ("Mn", _) => return Err(Diagnostic::fault("`Mn` cannot be translated").hint(WHY_NO_MINIMISATION)),
        (other, _) => {
            return Err(Diagnostic::fault(format!("`{other}` is no combinator, so it takes no square brackets"))
                .hint("the combinators are `Z[n]`, `S`, `P[i, n]`, `Cn[f, g1, …]` and `Pr[f, g]`; arguments go in round brackets"));
        }
    };
    Err(Diagnostic::fault(format!("these square brackets do not fit `{}`", name.text)).hint(hint))
}

fn variables(all: &[Variable], kind: fn(Variable) -> NodeKind, span: Span) -> Vec<Node> {
    all.iter().map(|&variable| Node::leaf(kind(variable), span)).collect()
}

fn lets(bindings: Vec<(Variable, Node)>, body: Node, span: Span) -> Node {
    let bind = |body, (variable, value)| Node::new(NodeKind::Let(variable), vec![value, body], span);
    bindings.into_iter().rfold(body, bind)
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
            (None, Some(first)) if first.patterns.is_empty() && self.scope.notations[declared.module] == Notation::Extended => {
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
            ExprKind::Apply(name, arguments) if arguments.is_empty() => self.arity_of_name(&name.text),
            ExprKind::Lambda(patterns, _) => Some(patterns.len()),
            ExprKind::Combinator(name, parts) => {
                if let Some(&known) = self.combinator_arities.get(&function.span) {
                    return known;
                }
                let arity = match combinator(name, parts).ok()? {
                    Combinator::Zero(arity) | Combinator::Projection(_, arity) => Some(arity),
                    Combinator::Composition(_, inner) => inner.iter().find_map(|each| self.arity(each)),
                    Combinator::Recurrence(base, step) => match self.arity(base) {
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

    /// The lambda that applies `function`; or its value, if it takes no arguments.
    #[inline(never)]
    pub(super) fn function_as_term(&mut self, function: &'a Expr, depth: usize) -> Node {
        let (span, arity) = (function.span, self.arity(function).unwrap_or(1));
        let parameters = self.parameters(arity);
        let body = self.apply(function, variables(&parameters, NodeKind::Variable, span), Duty::Whole, depth);
        match body.kind {
            NodeKind::Faulty => Node::leaf(NodeKind::Faulty, span),
            _ if arity == 0 => body,
            _ => self.lambda_of(&parameters, body, span),
        }
    }

    fn lambda_of(&self, parameters: &[Variable], body: Node, span: Span) -> Node {
        let mut parts = variables(parameters, NodeKind::Bind, span);
        parts.push(body);
        Node::new(NodeKind::Lambda(self.label(span)), parts, span)
    }

    fn parameters(&mut self, arity: usize) -> Vec<Variable> {
        (1..=arity).map(|at| self.fresh(&format!("x{at}"))).collect()
    }

    /// The equations of `h = Pr[f, g]`, or the one equation of `h = …` for any other function.
    pub(super) fn clauses_of_function(&mut self, id: DefinitionId, written: &'a Equation) -> Vec<Clause> {
        let (head, function, span) = (written.name.span, &written.body, written.body.span);
        let Some(arity) = self.arity_of(id) else {
            // Reports the fault that hid the arity, unless that lies in another function.
            self.spoil();
            self.term(function, 0);
            self.variables = Default::default();
            return Vec::new();
        };
        let recurrence = match &function.kind {
            ExprKind::Combinator(name, parts) if self.arity(function) == Some(arity) => combinator(name, parts).ok(),
            _ => None,
        };
        let Some(Combinator::Recurrence(base, step)) = recurrence else {
            let parameters = self.parameters(arity);
            let body = self.apply(function, variables(&parameters, NodeKind::Variable, span), Duty::Whole, 0);
            return vec![self.clause(head, variables(&parameters, NodeKind::Bind, span), Vec::new(), body, written.span)];
        };

        let fixed = self.parameters(arity - 1);
        let mut patterns = variables(&fixed, NodeKind::Bind, span);
        patterns.push(Node::leaf(NodeKind::Digits("0".into(), None), span));
        let body = self.apply(base, variables(&fixed, NodeKind::Variable, base.span), Duty::Base, 0);
        let at_zero = self.clause(head, patterns, Vec::new(), body, written.span);

        let (fixed, below) = (self.parameters(arity - 1), self.fresh("y"));
        let mut patterns = variables(&fixed, NodeKind::Bind, span);
        patterns.push(Node::new(NodeKind::Successors(1), variables(&[below], NodeKind::Bind, span), span));
        let mut arguments = variables(&[&fixed[..], &[below]].concat(), NodeKind::Variable, step.span);
        arguments.push(Node::new(self.call_of(id, head), arguments.clone(), step.span));
        let body = self.apply(step, arguments, Duty::Step, 0);
        vec![at_zero, self.clause(head, patterns, Vec::new(), body, written.span)]
    }

    #[inline(never)]
    pub(super) fn applied(&mut self, function: &'a Expr, arguments: &'a [Expr], span: Span, depth: usize) -> Node {
        let arguments = self.terms(arguments, depth);
        Node { span, ..self.apply(function, arguments, Duty::Whole, depth) }
    }

    /// Evaluation is by value, so each argument is evaluated once, whether it is used or not.
    fn apply(&mut self, function: &'a Expr, mut arguments: Vec<Node>, duty: Duty, depth: usize) -> Node {
        let (span, given) = (function.span, arguments.len());
        let Some(depth) = self.depth_within(function, Position::Term, depth) else {
            return Node::leaf(NodeKind::Faulty, span);
        };
        if let Some(arity) = self.arity(function).filter(|&arity| arity != given) {
            return self.wrong_arity(span, arity, given, duty);
        }
        match &function.kind {
            ExprKind::Apply(name, none) if none.is_empty() && given > 0 => match self.head_of_term(name, given) {
                Applied::Node(kind) => Node::new(kind, arguments, span),
                Applied::Zero | Applied::Variable => self.zero(arguments, span),
            },
            ExprKind::Lambda(patterns, body) => self.scoped(|this| {
                let (mut patterns, body) = (this.patterns(patterns, depth), this.term(body, depth));
                let tuple = |parts: &mut Vec<Node>| match given {
                    1 => parts.remove(0),
                    _ => Node::new(NodeKind::Tuple, std::mem::take(parts), span),
                };
                Node::new(NodeKind::Case(CaseKind::Let), vec![tuple(&mut arguments), tuple(&mut patterns), body], span)
            }),
            ExprKind::Combinator(name, parts) => match combinator(name, parts) {
                Ok(combinator) => self.apply_combinator(combinator, arguments, span, depth),
                Err(fault) => self.faulty(fault, span),
            },
            _ => self.term(function, depth),
        }
    }

    #[inline(never)]
    fn wrong_arity(&mut self, span: Span, arity: usize, given: usize, duty: Duty) -> Node {
        let (text, takes) = (self.label(span), count(arity, "argument"));
        let fault = Diagnostic::fault(format!("`{text}` takes {takes}, but here it must take {given}"));
        self.faulty(fault.hint(duty.explanation()), span)
    }

    fn apply_combinator(&mut self, combinator: Combinator<'a>, arguments: Vec<Node>, span: Span, depth: usize) -> Node {
        let (mut names, bindings) = self.name_values(arguments);
        let body = match combinator {
            Combinator::Zero(_) => Node::leaf(NodeKind::Digits("0".into(), None), span),
            Combinator::Projection(at, _) => Node::leaf(NodeKind::Variable(names[at]), span),
            Combinator::Composition(outer, inner) => {
                let mut results = Vec::new();
                for each in inner {
                    results.push(self.apply(each, variables(&names, NodeKind::Variable, each.span), Duty::Inner, depth));
                }
                self.apply(outer, results, Duty::Outer, depth)
            }
            Combinator::Recurrence(base, step) => {
                let Some(last) = names.pop() else { return self.wrong_arity(span, 1, 0, Duty::Whole) };
                let base = self.apply(base, variables(&names, NodeKind::Variable, base.span), Duty::Base, depth);
                let own = [self.fresh("y"), self.fresh("h")];
                names.extend(own);
                let next = self.apply(step, variables(&names, NodeKind::Variable, step.span), Duty::Step, depth);
                let step = self.lambda_of(&own, next, step.span);
                self.operator("recur", vec![base, step, Node::leaf(NodeKind::Variable(last), span)], span)
            }
        };
        lets(bindings, body, span)
    }

    pub(super) fn zero(&mut self, arguments: Vec<Node>, span: Span) -> Node {
        self.apply_combinator(Combinator::Zero(arguments.len()), arguments, span, 0)
    }

    /// A variable for each value, and the `let` that each new one needs.
    fn name_values(&mut self, values: Vec<Node>) -> (Vec<Variable>, Vec<(Variable, Node)>) {
        let (mut names, mut bindings) = (Vec::new(), Vec::new());
        for value in values {
            if let NodeKind::Variable(variable) = value.kind {
                names.push(variable);
            } else {
                let variable = self.fresh("v");
                names.push(variable);
                bindings.push((variable, value));
            }
        }
        (names, bindings)
    }
}
