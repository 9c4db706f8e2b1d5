//! Definitions as they were written, with each name resolved and a sort for each term.

use prstv_algebra::ConstructorId;
use prstv_read::ast::{BoundedOperator, Name, Operator, Range};
use prstv_syntax::{Diagnostic, Span};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The modules' functions come first, then those of the prelude, then the queries.
pub type DefinitionId = usize;

/// A variable of one clause, by its position in [`Clause::variables`]. It is bound in one place.
pub type Variable = usize;

/// A sort that inference works on.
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
    /// How many nodes it has.
    pub size: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Function,
    /// A function of the prelude, with the way that a call of it is written.
    Prelude(CallForm),
    /// A closed term, as a function without arguments.
    Query,
}

/// No user can name a function of the prelude, so a call of one is shown in the notation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CallForm {
    Infix(Operator),
    /// Its arguments are the body, as a function of the index, and the bound.
    Bounded(BoundedOperator),
    /// `n - 1`
    Predecessor,
    /// `(x / y, x % y)`
    QuotientAndRemainder,
}

impl CallForm {
    /// By the function's name in the prelude.
    pub(crate) fn of(name: &str) -> Option<CallForm> {
        Some(match name {
            "plus" => CallForm::Infix(Operator::Add),
            "minus" => CallForm::Infix(Operator::Subtract),
            "times" => CallForm::Infix(Operator::Multiply),
            "quotient" => CallForm::Infix(Operator::Divide),
            "remainder" => CallForm::Infix(Operator::Remainder),
            "power" => CallForm::Infix(Operator::Power),
            "less" => CallForm::Infix(Operator::Less),
            "at_most" => CallForm::Infix(Operator::AtMost),
            "append" => CallForm::Infix(Operator::Append),
            "sum" => CallForm::Bounded(BoundedOperator::Sum),
            "prod" => CallForm::Bounded(BoundedOperator::Product),
            "all" => CallForm::Bounded(BoundedOperator::All),
            "exists" => CallForm::Bounded(BoundedOperator::Exists),
            "least" => CallForm::Bounded(BoundedOperator::Least),
            "pred" => CallForm::Predecessor,
            "divide" => CallForm::QuotientAndRemainder,
            _ => return None,
        })
    }

    /// The operator that the user wrote in order to need it.
    pub fn sign(self) -> &'static str {
        match self {
            CallForm::Infix(operator) => operator.sign(),
            CallForm::Bounded(operator) => operator.name(),
            CallForm::Predecessor => Operator::Subtract.sign(),
            CallForm::QuotientAndRemainder => Operator::Divide.sign(),
        }
    }
}

/// An equation or a measure.
#[derive(Clone)]
pub struct Clause {
    /// The function's name on the left side.
    pub head: Span,
    pub patterns: Vec<Node>,
    pub conditions: Vec<Node>,
    pub body: Node,
    /// The name of each variable, those of its lambdas included.
    pub variables: Arc<[String]>,
    pub span: Span,
    /// Whether it is written without arguments, as in `plus = Pr[f, g]`. Its patterns are then
    /// variables that were made up, and its body applies the function to them.
    pub is_point_free: bool,
}

/// A term, a pattern, or a function in the place of an argument or of a combinator's part.
#[derive(Clone)]
pub struct Node {
    pub kind: NodeKind,
    pub parts: Vec<Node>,
    pub span: Span,
    /// Its sort, which inference fills in. For a combinator, that is the sort of its result.
    pub slot: Slot,
    /// Its position in [`Definition::nodes`].
    pub number: usize,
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
    Successors(usize, Increment),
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
    /// Any infix operator but `::`.
    Operator(Operator),
    /// Its parts are the bound, the index as a pattern, and the body.
    Bounded(BoundedOperator, Range),
    /// Its parts are the subject, and then each arm's pattern and body.
    Case(CaseKind),
    /// Its parts are the patterns and the body.
    Lambda(LambdaKind),
    /// Its first part is a combinator or a lambda, and the others are the arguments.
    Applied,
    /// Each part is a combinator, a lambda, or a term as a function of no arguments.
    Combinator(Combinator),
    /// Its fault is reported.
    Faulty,
}

/// How successors are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Increment {
    /// `S(n)`
    Named,
    /// `n + 2`
    After,
    /// `2 + n`
    Before,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CaseKind {
    Case,
    /// A `let` with a pattern, which must not fail.
    Let,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LambdaKind {
    Written,
    /// Only a name or a combinator is written. The body applies that to the lambda's variables.
    Implied,
}

#[derive(Clone)]
pub enum Combinator {
    Zero {
        arity: usize,
    },
    /// `at` counts from 0.
    Projection {
        at: usize,
        arity: usize,
    },
    /// Its parts are the outer function and the inner ones.
    Composition,
    /// Its parts are the base and the step. Inference fills in the sorts of its arguments.
    Recurrence {
        counts: Counts,
        arguments: Box<[Slot]>,
    },
}

/// Which argument a recurrence is on. The step takes the value so far right after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counts {
    /// `Rec`
    First,
    /// `Pr`
    Last,
}

impl Counts {
    pub fn position(self, arity: usize) -> usize {
        if self == Counts::First { 0 } else { arity - 1 }
    }

    pub fn combinator(self) -> &'static str {
        if self == Counts::First { "Rec" } else { "Pr" }
    }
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
        Node { kind, parts, span, slot: 0, number: 0 }
    }

    pub fn leaf(kind: NodeKind, span: Span) -> Node {
        Node::new(kind, Vec::new(), span)
    }

    pub fn callee(&self) -> Option<DefinitionId> {
        if let NodeKind::Call(callee) = &self.kind { Some(callee.definition) } else { None }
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

    /// The patterns and the body of a lambda, or the index and the body of a bounded operator.
    pub fn abstraction(&self) -> (&[Node], &Node) {
        let first = usize::from(matches!(self.kind, NodeKind::Bounded(..)));
        let (body, patterns) = self.parts[first..].split_last().expect("it has a body");
        (patterns, body)
    }

    /// The variables that it mentions and does not bind, each with its sort.
    pub fn free_variables(&self) -> Vec<(Variable, Slot)> {
        let (mut bound, mut used) = (BTreeSet::new(), BTreeMap::new());
        for node in self.all() {
            match node.kind {
                NodeKind::Bind(variable) | NodeKind::Let(variable) => _ = bound.insert(variable),
                NodeKind::Variable(variable) => _ = used.insert(variable, node.slot),
                NodeKind::Apply(variable, slot) => _ = used.insert(variable, slot),
                _ => {}
            }
        }
        used.into_iter().filter(|(variable, _)| !bound.contains(variable)).collect()
    }
}

impl Clause {
    /// Its patterns, its conditions and its body.
    pub fn roots(&self) -> impl DoubleEndedIterator<Item = &Node> {
        self.patterns.iter().chain(&self.conditions).chain([&self.body])
    }
}

impl Definition {
    pub fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.clauses.iter().chain(&self.measure).flat_map(Clause::roots).flat_map(Node::all)
    }

    /// The node that has this number, and the clause that holds it.
    pub fn node(&self, number: usize) -> (&Clause, &Node) {
        let clauses = self.clauses.iter().chain(&self.measure);
        let mut roots = clauses.flat_map(|clause| clause.roots().map(move |root| (clause, root)));
        let (clause, mut node) =
            roots.rfind(|(_, root)| root.number <= number).expect("the first root has number 0");
        while node.number != number {
            node = &node.parts[node.parts.partition_point(|part| part.number <= number) - 1];
        }
        (clause, node)
    }

    /// The combinator of `h = Pr[f, g]`. Its value on the number before is a call of `h`.
    pub fn recurrence(&self) -> Option<&Node> {
        let clause = self.clauses.first().filter(|clause| clause.is_point_free)?;
        let function = clause.body.parts.first()?;
        matches!(function.kind, NodeKind::Combinator(Combinator::Recurrence { .. }))
            .then_some(function)
    }

    pub(crate) fn numbered(mut self) -> Definition {
        for clause in self.clauses.iter_mut().chain(&mut self.measure) {
            let Clause { patterns, conditions, body, .. } = clause;
            let roots = patterns.iter_mut().chain(conditions).chain([body]);
            let mut pending: Vec<&mut Node> = roots.rev().collect();
            while let Some(node) = pending.pop() {
                node.number = self.size;
                self.size += 1;
                pending.extend(node.parts.iter_mut().rev());
            }
        }
        self
    }
}
