//! Direct evaluation as a chain of equations, each with its variables filled in.

use itertools::Itertools;
use prstv_algebra::{Family, Form, Printer, Shape, SortId, Term, Terms, quote};
use prstv_driver::Project;
use prstv_pr::{
    Application, Comparison, Definitions, Equation, Expr, ExprKind, Pattern, PatternKind, Query,
    StandsFor, Stop,
};
use prstv_stv::Limits;
use prstv_syntax::Watch;
use serde::Serialize;

/// The equations may take exponentially many steps even where the program, which computes each
/// value once, is quick. So they have a limit of their own.
const MOST_EQUATIONS: u64 = 50_000_000;
const MOST_LINKS: usize = 200;
const SHOWN_BYTES: usize = 80;

#[derive(Default, Serialize)]
pub struct Chain {
    links: Vec<Link>,
    /// How many more equations were applied.
    left_out: u64,
}

/// `add(2, 3) = s(add(1, 3)) = 5`
#[derive(Serialize)]
struct Link {
    depth: usize,
    call: String,
    body: String,
    value: Option<String>,
}

/// The query's value, which may be undefined; or `None` if evaluation was stopped.
pub fn evaluate(
    project: &Project,
    query: &Query,
    terms: &mut Terms,
    limits: Limits,
) -> (Option<Option<Term>>, Chain) {
    let limits = Limits { steps: limits.steps.min(MOST_EQUATIONS), ..limits };
    let evaluation = project.apply_equations(query, terms, limits, Watch::default(), MOST_LINKS);
    let value = match evaluation.value {
        Ok(term) => Some(Some(term)),
        Err(Stop::Undefined(_)) => Some(None),
        Err(Stop::Steps | Stop::Nodes | Stop::Depth | Stop::Digits | Stop::Cancelled) => None,
    };
    let (definitions, trace) = (&project.definitions, &evaluation.trace);
    // To the reader, matching a pattern is part of the equation that holds it.
    let shown = trace
        .iter()
        .filter(|used| definitions[used.function].written.stands_for != StandsFor::Pattern);
    let links = shown.map(|used| link(definitions, terms, used)).collect();
    (value, Chain { left_out: evaluation.equations - trace.len() as u64, links })
}

fn link(definitions: &Definitions, terms: &mut Terms, used: &Application) -> Link {
    let function = &definitions[used.function];
    let equation = &function.equations()[used.equation];
    let variables = equation.variables.iter().map(|name| quote(name)).collect();
    let mut instance = Instance { definitions, terms, variables };
    for (at, pattern) in equation.patterns.iter().enumerate() {
        instance.bind(pattern, function.parameters[at], used.arguments[at]);
    }
    let text = instance.as_written(equation).unwrap_or_else(|| instance.text(&equation.body));
    let body = match (&equation.body.kind, text) {
        // The value follows, and must not seem to be part of the last branch.
        (ExprKind::Let(..) | ExprKind::If(..), open) => format!("({open})"),
        (_, closed) => closed,
    };
    let printer = Printer::new(&definitions.algebra, terms, Form::Literals);
    let value = used.result.map(|term| printer.abridged(function.result, term, SHOWN_BYTES));
    Link {
        depth: used.depth,
        call: function.call_text(&printer, &used.arguments, SHOWN_BYTES),
        value: value.filter(|value| *value != body),
        body,
    }
}

struct Instance<'a> {
    definitions: &'a Definitions,
    terms: &'a mut Terms,
    /// The text of each variable's value; for those of `let`, its name.
    variables: Vec<String>,
}

impl Instance<'_> {
    fn bind(&mut self, pattern: &Pattern, sort: SortId, term: Term) {
        let algebra = &self.definitions.algebra;
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Variable(variable) => {
                let printer = Printer::new(algebra, self.terms, Form::Literals);
                self.variables[*variable] = printer.abridged(sort, term, SHOWN_BYTES);
            }
            PatternKind::Constructor(head, patterns) => {
                let arguments = match (algebra[sort].shape, term) {
                    (Shape::Numeral { .. }, _) => Vec::from_iter(self.terms.subtract(term, 1)),
                    (_, Term::Node(node)) => self.terms.node(node).1.to_vec(),
                    _ => Vec::new(),
                };
                for (at, argument) in arguments.into_iter().enumerate() {
                    self.bind(&patterns[at], algebra[*head].fields[at], argument);
                }
            }
        }
    }

    /// The user's own right side, with values for its variables, if the expansion may have made an
    /// `if` or a `let` of it.
    fn as_written(&self, equation: &Equation) -> Option<String> {
        let is_expanded = |term: &Expr| matches!(term.kind, ExprKind::Let(..) | ExprKind::If(..));
        let written =
            equation.written.as_ref().filter(|_| equation.body.subterms().any(is_expanded))?;
        let (_, right) = [" = ", " => "]
            .iter()
            .filter_map(|sign| written.split_once(sign))
            .min_by_key(|(left, _)| left.len())?;
        let value = |word: String| {
            let mut namesakes = equation.variables.iter().positions(|name| *name == word);
            match (namesakes.next(), namesakes.next()) {
                (Some(only), None) => self.variables[only].clone(),
                _ => word,
            }
        };
        let words =
            right.chars().chunk_by(|&c| c.is_alphanumeric() || matches!(c, '_' | '\'' | '.'));
        Some(words.into_iter().map(|(_, word)| value(word.collect())).collect())
    }

    fn text(&self, term: &Expr) -> String {
        let texts = |parts: &[Expr]| parts.iter().map(|part| self.text(part)).collect_vec();
        let applied = |name: &str, arguments: &[Expr]| match arguments {
            [] => quote(name),
            _ => format!("{}({})", quote(name), texts(arguments).join(", ")),
        };
        match &term.kind {
            ExprKind::Variable(variable) => self.variables[*variable].clone(),
            ExprKind::Numeral(_, value) => value.to_string(),
            ExprKind::Construct(head, parts) => {
                let algebra = &self.definitions.algebra;
                let sort = &algebra[algebra[*head].sort];
                match (&sort.family, sort.shape, &parts[..]) {
                    (Family::Tuple, ..) => format!("({})", texts(parts).join(", ")),
                    (Family::Instance(_), Shape::List { .. }, []) => "[]".into(),
                    (Family::Instance(_), Shape::List { .. }, _) => {
                        format!("({})", texts(parts).join(" :: "))
                    }
                    _ => applied(&algebra[*head].name, parts),
                }
            }
            ExprKind::Call(callee, parts) if self.definitions[*callee].written.has_call_form() => {
                self.definitions[*callee].written.call_text(&texts(parts)).unwrap_or_default()
            }
            ExprKind::Call(callee, parts) => applied(&self.definitions[*callee].name, parts),
            ExprKind::Let(variable, value, body) => {
                let name = &self.variables[*variable];
                format!("let {name} = {} in {}", self.text(value), self.text(body))
            }
            ExprKind::If(test, then, otherwise) => {
                let [left, right, then, otherwise] =
                    [&test.left, &test.right, &**then, &**otherwise].map(|part| self.text(part));
                let test = match test.comparison {
                    Comparison::Equal => format!("{left} == {right}"),
                    Comparison::Unequal => format!("{left} != {right}"),
                    Comparison::IsTrue => left,
                };
                format!("if {test} then {then} else {otherwise}")
            }
        }
    }
}
