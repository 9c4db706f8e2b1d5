//! Programs as they are written, before any expansion. Nothing here comes from the product.

#[derive(Clone, Debug, PartialEq)]
pub enum Sort {
    Nat,
    Bool,
    List(Box<Sort>),
    Tree(Box<Sort>),
    Tuple(Vec<Sort>),
    /// Only a parameter has this sort.
    Function(Vec<Sort>, Box<Sort>),
    Parameter(char),
}

/// A term or a pattern.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// A variable, or a function that is passed as an argument.
    Name(String),
    Wildcard,
    Number(u64),
    Construct(Constructor, Vec<Term>),
    List(Vec<Term>),
    Tuple(Vec<Term>),
    Binary(Operator, Box<[Term; 2]>),
    Not(Box<Term>),
    If(Box<[Term; 3]>),
    /// The pattern, the value and the body.
    Let(Box<[Term; 3]>),
    /// Each arm has a pattern and a body.
    Case(Box<Term>, Vec<[Term; 2]>),
    Bounded(Box<Bounded>),
    /// Of a function, or of a variable that stands for one.
    Call(String, Vec<Term>),
    Lambda(Vec<Term>, Box<Term>),
    Applied(Combinator, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constructor {
    False,
    True,
    Successor,
    Nil,
    Cons,
    Leaf,
    Node,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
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

#[derive(Clone, Debug, PartialEq)]
pub struct Bounded {
    pub operator: BoundedOperator,
    pub variable: String,
    pub includes_bound: bool,
    pub bound: Term,
    pub body: Term,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BoundedOperator {
    Sum,
    Product,
    All,
    Exists,
    Least,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Combinator {
    /// With its arity.
    Zero(usize),
    Successor,
    /// The position, counted from 1, and the arity.
    Projection(usize, usize),
    Composition(Box<Combinator>, Vec<Combinator>),
    Recursion(Box<[Combinator; 2]>),
    Named(String),
}

#[derive(Clone)]
pub struct Signature {
    pub name: String,
    pub parameters: Vec<Sort>,
    pub result: Sort,
}

pub struct Function {
    pub signature: Signature,
    pub shows_signature: bool,
    pub is_partial: bool,
    pub body: Body,
}

pub enum Body {
    Equations(Vec<Equation>),
    Combinator(Combinator),
}

pub struct Equation {
    pub patterns: Vec<Term>,
    pub conditions: Vec<Term>,
    pub body: Term,
}

impl Sort {
    pub fn list(self) -> Sort {
        Sort::List(Box::new(self))
    }

    pub fn tree(self) -> Sort {
        Sort::Tree(Box::new(self))
    }

    pub fn function<const N: usize>(parameters: [Sort; N], result: Sort) -> Sort {
        Sort::Function(parameters.into(), Box::new(result))
    }

    pub fn is_function(&self) -> bool {
        matches!(self, Sort::Function(..))
    }
}

impl Term {
    pub fn binary(operator: Operator, left: Term, right: Term) -> Term {
        Term::Binary(operator, Box::new([left, right]))
    }

    pub fn constant(constructor: Constructor) -> Term {
        Term::Construct(constructor, Vec::new())
    }

    pub fn truth(holds: bool) -> Term {
        Term::constant(if holds { Constructor::True } else { Constructor::False })
    }
}
