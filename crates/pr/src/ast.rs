//! Definitions as written, before any name is resolved. Every reader yields this.

use prstv_syntax::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct Module {
    pub name: String,
    /// From a REC or ARI file. There a missing case is no fault, and a rule that is outside our job
    /// refuses only its own function.
    pub is_foreign: bool,
    pub uses: Vec<Use>,
    /// The modules that `uses` came to, by position.
    pub imports: Vec<usize>,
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

#[derive(Debug)]
pub enum Use {
    Library(Name),
    File(Name),
}

#[derive(Debug)]
pub struct Data {
    pub name: Name,
    pub constructors: Vec<(Name, Vec<Name>)>,
}

#[derive(Debug)]
pub struct Signature {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub result: Name,
    /// The file of an `extern`.
    pub program: Option<Name>,
}

#[derive(Debug)]
pub struct Equation {
    pub name: Name,
    pub patterns: Vec<Expr>,
    pub body: Expr,
    pub conditions: Vec<Expr>,
    pub span: Span,
}

/// A term, a pattern or a condition.
#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    /// A constructor or a function with its arguments; in `.pr`, also a variable.
    Apply(Name, Vec<Expr>),
    /// A name that a REC or ARI file says is a variable.
    Variable(String),
    /// Digits: a numeral, or a constant or function of that name.
    Digits(String),
    Text(String),
    List(Vec<Expr>),
    /// `n+2`
    Plus(Box<Expr>, String),
    Wildcard,
    Let(Name, Box<Expr>, Box<Expr>),
    If(Box<[Expr; 3]>),
    Compare {
        is_equal: bool,
        sides: Box<[Expr; 2]>,
    },
}
