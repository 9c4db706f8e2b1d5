//! Definitions as written, before any name is resolved. Every reader yields this.

use crate::files::Format;
use crate::syntax::SyntaxTree;
use prstv_syntax::{FileId, Span};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub name: String,
    /// Only a `.pr` file has one.
    pub tree: Option<SyntaxTree>,
    pub format: Format,
    /// The text that its places lie in, and its file.
    pub source: Option<(FileId, Arc<str>)>,
    pub uses: Vec<Use>,
    /// The modules that `uses` names, by their positions among all modules.
    pub imports: Vec<usize>,
    /// Whether a REC file, or one that it includes, could not be read at all.
    pub lacks_a_file: bool,
    /// The symbols of an ARI file, each with its arity. The checker makes sorts and signatures of them.
    pub symbols: Vec<(Name, usize)>,
    pub sorts: Vec<Data>,
    pub signatures: Vec<Signature>,
    pub partial: Vec<Name>,
    pub measures: Vec<Equation>,
    pub equations: Vec<Equation>,
    /// The terms that a REC file asks to evaluate.
    pub queries: Vec<Expr>,
    /// Names in declarations that did not parse. Their later uses are not faults of their own.
    pub damaged: Vec<String>,
}

impl Module {
    /// From a REC or ARI file. There a missing case is no fault, and a rule that does not define a
    /// function by cases, such as `f(x, x) -> x`, makes only its own function unusable.
    pub fn is_foreign(&self) -> bool {
        self.format != Format::Pr
    }

    /// Whether its text names no sorts, as in ARI, so that they are inferred from its rules.
    pub fn has_inferred_sorts(&self) -> bool {
        !self.symbols.is_empty()
    }
}

#[derive(Clone, Debug)]
pub enum Use {
    Library(Name),
    File(Name),
}

#[derive(Clone, Debug)]
pub struct Data {
    pub name: Name,
    /// The `a` of `data Tree(a)`.
    pub parameters: Vec<Name>,
    pub constructors: Vec<(Name, Vec<SortExpr>)>,
}

impl Data {
    /// A sort without parameters, whose constructors are still to be added.
    pub fn named(name: Name) -> Data {
        Data { name, parameters: Vec::new(), constructors: Vec::new() }
    }
}

/// A sort, as a field or a signature names it.
#[derive(Clone, Debug)]
pub struct SortExpr {
    pub kind: SortKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum SortKind {
    /// `Nat`, `List(a)`, or a parameter.
    Named(Name, Vec<SortExpr>),
    /// Two or more sorts.
    Tuple(Vec<SortExpr>),
    /// `(a, b -> c)`, which only a parameter of a signature can have.
    Function(Vec<SortExpr>, Box<SortExpr>),
}

impl SortExpr {
    /// Its name, if it is nothing more.
    pub fn as_name(&self) -> Option<&Name> {
        match &self.kind {
            SortKind::Named(name, arguments) if arguments.is_empty() => Some(name),
            _ => None,
        }
    }
}

impl From<Name> for SortExpr {
    fn from(name: Name) -> SortExpr {
        SortExpr { span: name.span, kind: SortKind::Named(name, Vec::new()) }
    }
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub name: Name,
    pub parameters: Vec<SortExpr>,
    pub result: SortExpr,
    /// The file of an `extern`.
    pub program: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub name: Name,
    pub patterns: Vec<Expr>,
    pub body: Expr,
    pub conditions: Vec<Expr>,
    pub span: Span,
}

/// A term that is to be computed, apart from any file of definitions.
#[derive(Debug)]
pub struct WrittenTerm {
    pub term: Expr,
    pub text: String,
}

/// A term, a pattern or a condition.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A constructor or a function with its arguments; in `.pr`, also a variable.
    Apply(Name, Vec<Expr>),
    /// A name that a REC or ARI file says is a variable.
    Variable(String),
    /// Digits: a numeral, or a constant or function of that name.
    Digits(String),
    Text(String),
    List(Vec<Expr>),
    /// `n+2`: a term and digits.
    Plus(Box<Expr>, String),
    Wildcard,
    Let(Name, Box<Expr>, Box<Expr>),
    /// `let (a, b) = value in body`: the pattern, the value and the body.
    LetPattern(Box<[Expr; 3]>),
    If(Box<[Expr; 3]>),
    Compare {
        is_equal: bool,
        sides: Box<[Expr; 2]>,
    },
    Binary(Operator, Box<[Expr; 2]>),
    Not(Box<Expr>),
    /// Two or more terms.
    Tuple(Vec<Expr>),
    /// The term that is examined, and each arm's pattern and body.
    Case(Box<Expr>, Vec<[Expr; 2]>),
    /// The patterns of the parameters, and the body.
    Lambda(Vec<Expr>, Box<Expr>),
    Bounded(Box<Bounded>),
    /// A name with square brackets: `Z[2]`, `P[1, 3]`, `Cn[f, g]`, `Pr[f, g]`. The name may be any.
    Combinator(Name, Vec<Expr>),
    /// A combinator with arguments: `Cn[S, S](2)`.
    Applied(Box<Expr>, Vec<Expr>),
}

/// The infix operators, apart from `==` and `!=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Or,
    And,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Cons,
    Append,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

impl Operator {
    pub fn sign(self) -> &'static str {
        match self {
            Operator::Or => "or",
            Operator::And => "and",
            Operator::Less => "<",
            Operator::AtMost => "<=",
            Operator::Greater => ">",
            Operator::AtLeast => ">=",
            Operator::Cons => "::",
            Operator::Append => "++",
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Remainder => "%",
            Operator::Power => "^",
        }
    }
}

/// `sum[i <= bound] body`
#[derive(Clone, Debug)]
pub struct Bounded {
    pub operator: BoundedOperator,
    pub variable: Name,
    pub range: Range,
    pub bound: Expr,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoundedOperator {
    Sum,
    Product,
    All,
    Exists,
    Least,
}

impl BoundedOperator {
    pub fn name(self) -> &'static str {
        match self {
            BoundedOperator::Sum => "sum",
            BoundedOperator::Product => "prod",
            BoundedOperator::All => "all",
            BoundedOperator::Exists => "exists",
            BoundedOperator::Least => "least",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    /// `[i < t]`
    Below,
    /// `[i <= t]`
    UpTo,
}
