//! First-order equations over sorts without parameters.

use crate::operators::Arithmetic;
use crate::written::{FunctionId, StandsFor, Written};
use num_bigint::BigUint;
use prstv_algebra::{Algebra, ConstructorId, SortId, Term, Terms};
use prstv_check::tree::DefinitionId;
use prstv_check::{SortTable, Tree};
use prstv_read::Format;
use prstv_syntax::{Diagnostic, Span, nearest};
use std::ops::Index;
use std::sync::Arc;

/// A variable of one equation, by its position in [`Equation::variables`].
pub type Variable = usize;

#[derive(Clone, Default)]
pub struct Definitions {
    /// What the user wrote. The modules' functions have the same numbers there as here.
    pub tree: Arc<Tree>,
    /// Says which sort of the algebra each sort of the tree is.
    pub sorts: Arc<SortTable>,
    pub algebra: Algebra,
    /// Shared, so that a copy of the definitions for another term is cheap.
    pub functions: Vec<Arc<Function>>,
    /// The term that was asked for, or else those of a REC file's `EVAL`.
    pub queries: Vec<Query>,
    /// The values in the queries.
    pub terms: Terms,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    /// What the main file calls it: its name, or `module.name` where that would be ambiguous.
    pub label: String,
    pub span: Span,
    pub origin: Origin,
    /// The format of the file that defines it.
    pub format: Format,
    pub parameters: Vec<SortId>,
    pub result: SortId,
    pub body: Body,
    pub measure: Option<Measure>,
    /// Whether the equations are known to cover every case that a call can have.
    pub is_complete: bool,
    /// The fault that it lacks a case, if that is for its conditions to decide.
    pub unless_conditions_cover: Option<Arc<Diagnostic>>,
    pub written: Written,
    /// What it computes, if it is an operator on numbers.
    pub arithmetic: Option<Arithmetic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    MainFile,
    Imported,
    /// Made from a query with several calls, so that it can be translated as one function.
    Query,
    /// Made by the expansion: a copy of a general function for one use, or the function that an
    /// operator, a lambda or a `case` stands for.
    Expansion,
}

#[derive(Clone, Debug)]
pub enum Body {
    Equations(Vec<Equation>),
    /// Computed by the STV program at `path`, which is relative to the file that holds `span`.
    Extern {
        path: String,
        span: Span,
    },
    /// Its equations have a fault, or are rewrite rules that do not define a function by cases.
    Unusable(Diagnostic),
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub patterns: Vec<Pattern>,
    pub conditions: Vec<Condition>,
    pub body: Expr,
    /// The name of each variable: those of the patterns, then those of `let`.
    pub variables: Vec<String>,
    pub span: Span,
    /// False if earlier equations take all of its cases.
    pub is_reachable: bool,
    /// The position of the written equation that it comes from.
    pub clause: usize,
    /// The arms of that equation which cannot apply here.
    pub omitted: Vec<Span>,
}

/// Its variables are the function's parameters, in order, and then those of `let`.
#[derive(Clone, Debug)]
pub struct Measure {
    pub bound: Expr,
    pub sort: SortId,
    pub variables: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    /// The constructors that a literal is spelled out in all have the literal's place.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Variable(Variable),
    Wildcard,
    Constructor(ConstructorId, Vec<Pattern>),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// The constructors that a literal is spelled out in all have the literal's place.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Variable(Variable),
    Construct(ConstructorId, Vec<Expr>),
    Numeral(SortId, BigUint),
    Call(FunctionId, Vec<Expr>),
    Let(Variable, Box<Expr>, Box<Expr>),
    If(Box<Condition>, Box<Expr>, Box<Expr>),
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub left: Expr,
    pub comparison: Comparison,
    pub right: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    /// Written as the left side alone; the right side is the constant `true`.
    IsTrue,
}

/// A closed term, as one call on values.
#[derive(Clone, Debug)]
pub struct Query {
    /// The term as it was written, in the tree.
    pub definition: DefinitionId,
    /// `None` if the term has no call, and so is its one argument.
    pub function: Option<FunctionId>,
    pub arguments: Vec<Term>,
    pub sort: SortId,
    pub span: Span,
}

impl Definitions {
    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions.len() as u32).map(FunctionId)
    }

    /// The functions of the main file; or, if it only has `use` lines, all of them.
    pub fn own_functions(&self) -> Vec<FunctionId> {
        let from = |origin| self.function_ids().filter(move |&id| self[id].origin == origin);
        let own: Vec<FunctionId> = from(Origin::MainFile).collect();
        if own.is_empty() { from(Origin::Imported).collect() } else { own }
    }

    pub fn function_named(&self, name: &str) -> Result<FunctionId, Diagnostic> {
        let named = || {
            let is_named =
                |id: FunctionId| matches!(self[id].origin, Origin::MainFile | Origin::Imported);
            self.function_ids().filter(move |&id| is_named(id))
        };
        let spelled = prstv_syntax::normalise(name);
        let unquoted = prstv_syntax::name_of_token(&spelled);
        if let Some(id) =
            named().find(|&id| self[id].label == spelled || self[id].label == unquoted)
        {
            return Ok(id);
        }
        let labels = || named().map(|id| self[id].label.as_str());
        let namesake = named().find(|&id| self[id].name == name).map(|id| self[id].label.as_str());
        let hint = match namesake.or_else(|| nearest(name, labels())) {
            _ if self.algebra.constructor_named(name).is_some() => {
                format!("`{name}` is a constructor")
            }
            _ if name.contains('(') => "give the function's name alone, without arguments".into(),
            Some(near) => format!("did you mean `{near}`?"),
            None => "`prstv check` lists the functions".into(),
        };
        Err(Diagnostic::fault(format!("there is no function `{name}`")).hint(hint))
    }
}

impl Index<FunctionId> for Definitions {
    type Output = Function;
    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.index()]
    }
}

impl Function {
    /// A function of the expansion that is nowhere defined, until it is given a body.
    pub fn without_equations(
        name: &str,
        span: Span,
        parameters: Vec<SortId>,
        result: SortId,
    ) -> Function {
        Function {
            name: name.into(),
            label: name.into(),
            span,
            origin: Origin::Expansion,
            format: Format::Pr,
            parameters,
            result,
            body: Body::Equations(Vec::new()),
            measure: None,
            is_complete: false,
            unless_conditions_cover: None,
            written: Written::default(),
            arithmetic: None,
        }
    }

    /// Its name; or the text of the operator or the lambda that it stands for.
    pub fn shown_name(&self) -> &str {
        if self.written.stands_for == StandsFor::NamedFunction { &self.name } else { &self.label }
    }

    /// The definition that it is a copy of, and the sorts that its sort parameters have here.
    pub fn source(&self) -> (DefinitionId, &[SortId]) {
        let usage =
            self.written.usage.as_ref().expect("a function that can be named has a definition");
        (usage.definition, &usage.sorts)
    }
    pub fn equations(&self) -> &[Equation] {
        match &self.body {
            Body::Equations(equations) => equations,
            _ => &[],
        }
    }

    /// False for an extern, and for the stand-in for a function that is passed as an argument.
    /// Nothing is known of what those return.
    pub fn has_equations(&self) -> bool {
        !self.equations().is_empty()
    }

    /// The terms of its equations and its measure.
    pub fn terms(&self) -> impl Iterator<Item = &Expr> {
        let measure = self.measure.iter().map(|measure| &measure.bound);
        self.equations().iter().flat_map(Equation::terms).chain(measure)
    }

    /// The numerals in its equations and its measure.
    pub fn numerals(&self) -> impl Iterator<Item = &BigUint> {
        self.terms().flat_map(Expr::subterms).filter_map(|term| match &term.kind {
            ExprKind::Numeral(_, value) => Some(value),
            _ => None,
        })
    }

    pub fn reachable_equations(&self) -> impl Iterator<Item = &Equation> {
        self.equations().iter().filter(|equation| equation.is_reachable)
    }
}

impl Equation {
    /// An equation without conditions.
    pub fn new(patterns: Vec<Pattern>, body: Expr, variables: Vec<String>, span: Span) -> Equation {
        let (conditions, clause, omitted) = Default::default();
        Equation {
            patterns,
            conditions,
            body,
            variables,
            span,
            is_reachable: true,
            clause,
            omitted,
        }
    }

    /// The sides of its conditions, then its body.
    pub fn terms(&self) -> impl Iterator<Item = &Expr> {
        self.conditions.iter().flat_map(|c| [&c.left, &c.right]).chain([&self.body])
    }
}

impl Expr {
    /// The terms directly inside this one, in the order of the text.
    pub fn parts(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Variable(_) | ExprKind::Numeral(..) => Vec::new(),
            ExprKind::Construct(_, arguments) | ExprKind::Call(_, arguments) => {
                arguments.iter().collect()
            }
            ExprKind::Let(_, value, body) => vec![value, body],
            ExprKind::If(test, then, otherwise) => vec![&test.left, &test.right, then, otherwise],
        }
    }

    /// This term and all within it, outermost first.
    pub fn subterms(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts().into_iter().rev());
            Some(next)
        })
    }

    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.subterms().filter_map(|term| match &term.kind {
            ExprKind::Call(callee, ..) => Some(*callee),
            _ => None,
        })
    }
}
