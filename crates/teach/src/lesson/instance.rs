//! An equation with its variables filled in, as in `add(2, 3) = s(add(1, 3)) = 5`.

use itertools::Itertools;
use prstv_algebra::{Family, Form, Printer, Shape, SortId, Term, Terms, quote};
use prstv_pr::{
    Comparison, Definitions, Equation, Expr, ExprKind, FunctionId, Pattern, PatternKind,
};
use serde::Serialize;

const SHOWN_BYTES: usize = 80;

#[derive(Serialize)]
pub struct Instance {
    pub call: String,
    /// `None` if no equation is known, or if its right side is the value itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
}

/// An argument that is not known is shown as `_`.
pub fn call_text(
    definitions: &Definitions,
    terms: &Terms,
    function: FunctionId,
    arguments: &[Option<Term>],
) -> String {
    let function = &definitions[function];
    let printer = Printer::new(&definitions.algebra, terms, Form::Literals);
    let shown = |(&sort, argument): (&SortId, &Option<Term>)| {
        argument.map_or("_".into(), |term| printer.abridged(sort, term, SHOWN_BYTES))
    };
    let shown = function.parameters.iter().zip(arguments).map(shown).collect_vec();
    match function.written.call_text(&shown) {
        Some(text) => text,
        None if shown.is_empty() => quote(&function.label),
        None => format!("{}({})", quote(&function.label), shown.join(", ")),
    }
}

impl Instance {
    pub fn of(
        definitions: &Definitions,
        terms: &mut Terms,
        (id, equation): (FunctionId, Option<usize>),
        arguments: &[Option<Term>],
        value: Option<Term>,
    ) -> Instance {
        let function = &definitions[id];
        let body = equation.map(|at| {
            let equation = &function.equations()[at];
            let variables = equation.variables.iter().map(|name| quote(name)).collect();
            let mut substitution = Substitution { definitions, terms, variables };
            for (at, pattern) in equation.patterns.iter().enumerate() {
                if let Some(argument) = arguments[at] {
                    substitution.bind(pattern, function.parameters[at], argument);
                }
            }
            let text = substitution
                .as_written(equation)
                .unwrap_or_else(|| substitution.text(&equation.body));
            match equation.body.kind {
                // The value follows, and must not seem to be part of the last branch.
                ExprKind::Let(..) | ExprKind::If(..) => format!("({text})"),
                _ => text,
            }
        });
        let printer = Printer::new(&definitions.algebra, terms, Form::Literals);
        let value = value.map(|term| printer.abridged(function.result, term, SHOWN_BYTES));
        let body = body.filter(|body| Some(body) != value.as_ref());
        Instance { call: call_text(definitions, terms, id, arguments), body, value }
    }
}

struct Substitution<'a> {
    definitions: &'a Definitions,
    terms: &'a mut Terms,
    /// The text of each variable's value; for those of `let`, its name.
    variables: Vec<String>,
}

impl Substitution<'_> {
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
                let fields = patterns.iter().zip(&algebra[*head].fields);
                for ((pattern, &sort), argument) in fields.zip(arguments) {
                    self.bind(pattern, sort, argument);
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
