//! Definitions whose names are resolved. The checker makes them and finds their sorts, and the
//! expansion turns them into first-order functions.

use crate::ast::Name;
use crate::{Arithmetic, Variable};
use prstv_algebra::ConstructorId;
use prstv_syntax::{Diagnostic, Span};
use std::sync::Arc;

/// The modules' functions come first, then the operators, then queries and lambdas.
pub type DefinitionId = usize;

/// A sort that inference works on. See [`crate::check::Slots`].
pub type Slot = usize;

#[derive(Clone)]
pub struct Definition {
    pub name: Name,
    pub role: Role,
    pub module: usize,
    /// The text that its places lie in.
    pub source: Arc<str>,
    /// `None` if a fault hides it.
    pub arity: Option<usize>,
    pub clauses: Vec<Clause>,
    pub measure: Option<Clause>,
    /// The file of an `extern`.
    pub program: Option<Name>,
    pub is_partial: bool,
    /// Why its equations cannot be used.
    pub defect: Option<Diagnostic>,
}

#[derive(Clone)]
pub enum Role {
    Function,
    Operator(&'static OperatorEntry),
    Query,
    /// Its first parameters are the variables that it captures.
    Lambda {
        label: String,
        captured: usize,
    },
}

/// One of the functions of `operators.pr`.
pub struct OperatorEntry {
    pub name: &'static str,
    /// What messages call it.
    pub label: &'static str,
    /// How a call is written; `{0}` and `{1}` are the arguments.
    pub template: &'static str,
    pub arithmetic: Option<Arithmetic>,
}

const fn entry(
    name: &'static str,
    label: &'static str,
    template: &'static str,
    arithmetic: Option<Arithmetic>,
) -> OperatorEntry {
    OperatorEntry { name, label, template, arithmetic }
}

pub static OPERATORS: [OperatorEntry; 17] = [
    entry("plus", "+", "{0} + {1}", Some(Arithmetic::Add)),
    entry("pred", "pred", "pred({0})", None),
    entry("minus", "-", "{0} - {1}", Some(Arithmetic::Subtract)),
    entry("times", "*", "{0} * {1}", Some(Arithmetic::Multiply)),
    entry("power", "^", "{0} ^ {1}", Some(Arithmetic::Power)),
    entry("remainder", "%", "{0} % {1}", Some(Arithmetic::Remainder)),
    entry("divide", "divide", "divide({0}, {1})", None),
    entry("quotient", "/", "{0} / {1}", Some(Arithmetic::Divide)),
    entry("less", "<", "{0} < {1}", Some(Arithmetic::Less)),
    entry("at_most", "<=", "{0} <= {1}", Some(Arithmetic::AtMost)),
    entry("append", "++", "{0} ++ {1}", None),
    entry("sum", "sum", "sum[i < {1}] {0}(i)", None),
    entry("prod", "prod", "prod[i < {1}] {0}(i)", None),
    entry("all", "all", "all[i < {1}] {0}(i)", None),
    entry("exists", "exists", "exists[i < {1}] {0}(i)", None),
    entry("least", "least", "least[i < {1}] {0}(i)", None),
    entry("recur", "Pr", "Pr[{0}, {1}]({2})", None),
];

/// An equation or a measure.
#[derive(Clone)]
pub struct Clause {
    /// The function's name on the left side.
    pub head: Span,
    pub patterns: Vec<Node>,
    pub conditions: Vec<Node>,
    pub body: Node,
    /// The name of each variable. A lambda shares those of the clause that it stands in.
    pub variables: Arc<[String]>,
    pub span: Span,
}

/// A term or a pattern.
#[derive(Clone)]
pub struct Node {
    pub kind: NodeKind,
    pub parts: Vec<Node>,
    pub span: Span,
    /// Its sort, which inference fills in.
    pub slot: Slot,
}

#[derive(Clone)]
pub enum NodeKind {
    /// A variable in a pattern.
    Bind(Variable),
    Wildcard,
    Variable(Variable),
    /// A declared constructor, with the place of its name.
    Construct(ConstructorId, Span),
    Call(Box<Callee>),
    /// A call of the function that a variable holds, with that function's sort.
    Apply(Variable, Slot),
    /// A numeral, or else the constant that has these digits as its name.
    Digits(String, Option<ConstructorId>),
    /// So many successors of its one part.
    Successors(usize),
    Text(String),
    List,
    Cons,
    Truth(bool),
    Tuple,
    /// Its parts are the value and the body.
    Let(Variable),
    If,
    Compare {
        is_equal: bool,
    },
    Not,
    /// Its parts are the subject, and then each arm's pattern and body.
    Case(CaseKind),
    /// Its parts are the patterns and the body. The text is what messages call it.
    Lambda(String),
    /// A function as an argument; its parts are the variables that it captures. Lifting makes
    /// these of lambdas.
    Closure(Box<Callee>),
    /// Its fault is reported.
    Faulty,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CaseKind {
    Case,
    /// A `let` with a pattern, which must not fail.
    Let,
}

#[derive(Clone)]
pub struct Callee {
    pub definition: DefinitionId,
    /// The place of its name.
    pub span: Span,
    /// What each of its sort parameters stands for here. `None` within its own recursion, where
    /// each stands for itself.
    pub sorts: Option<Vec<Slot>>,
}

/// Stands for a fault that was reported where it was found, and so has no place.
pub fn reported_fault() -> Diagnostic {
    Diagnostic::fault("its definition has a fault")
}

impl Node {
    pub fn new(kind: NodeKind, parts: Vec<Node>, span: Span) -> Node {
        Node { kind, parts, span, slot: 0 }
    }

    pub fn leaf(kind: NodeKind, span: Span) -> Node {
        Node::new(kind, Vec::new(), span)
    }

    /// This node and all within it, outermost first.
    pub fn all(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts.iter().rev());
            Some(next)
        })
    }
}

impl Definition {
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        let clauses = self.clauses.iter().chain(&self.measure);
        let roots = clauses.flat_map(|c| c.patterns.iter().chain(&c.conditions).chain([&c.body]));
        roots.flat_map(Node::all)
    }
}
