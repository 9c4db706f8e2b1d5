//! Definitions as written, before any name is resolved. Every reader yields this.

use crate::files::Format;
use crate::syntax::SyntaxTree;
use prstv_syntax::Span;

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
    pub constructors: Vec<(Name, Vec<Name>)>,
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub result: Name,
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
pub struct WrittenTerm(pub(crate) Expr);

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
