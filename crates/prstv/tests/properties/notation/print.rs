//! Prints a tree with as few parentheses as the notation allows, so that a wrong precedence in the
//! parser changes a value.

use super::tree::{
    Body, Bounded, BoundedOperator, Combinator, Constructor, Equation, Function, Operator,
    Signature, Sort, Term,
};
use itertools::Itertools;

#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Ascii,
    /// Also starts each arm of a `case` on a line of its own.
    Unicode,
}

/// From the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Or,
    And,
    Not,
    Comparison,
    List,
    Sum,
    Product,
    Power,
    Atom,
}

/// What comes after a term. One that reaches as far right as it can must not swallow it.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    End,
    Arm,
    Operator,
}

/// The levels of the operator's left side, of the whole, and of its right side.
fn levels(operator: Operator) -> [Level; 3] {
    use Operator::*;
    match operator {
        Or => [Level::Or, Level::Or, Level::And],
        And => [Level::And, Level::And, Level::Not],
        Equal | Unequal | Less | AtMost | Greater | AtLeast => {
            [Level::List, Level::Comparison, Level::List]
        }
        Cons | Append => [Level::Sum, Level::List, Level::List],
        Add | Subtract => [Level::Sum, Level::Sum, Level::Product],
        Multiply | Divide | Remainder => [Level::Product, Level::Product, Level::Power],
        Power => [Level::Atom, Level::Power, Level::Power],
    }
}

impl Spelling {
    fn either(self, ascii: &'static str, unicode: &'static str) -> &'static str {
        if self == Spelling::Ascii { ascii } else { unicode }
    }

    pub fn function(self, function: &Function) -> String {
        let Signature { name, parameters, result } = &function.signature;
        let mut text = String::new();
        if function.shows_signature {
            let partial = if function.is_partial { "partial " } else { "" };
            let (parameters, arrow) = (sorts(parameters), self.either("->", "→"));
            text += &format!("{partial}{name} : {parameters} {arrow} {}\n", sort(result));
        }
        match &function.body {
            Body::Combinator(body) => text += &format!("{name} = {}\n", combinator(body)),
            Body::Equations(equations) => {
                for Equation { patterns, conditions, body } in equations {
                    text += &format!("{name}({}) = {}", self.terms(patterns), self.term(body));
                    if !conditions.is_empty() {
                        text += &format!("  when {}", self.terms(conditions));
                    }
                    text += "\n";
                }
            }
        }
        text
    }

    pub fn term(self, term: &Term) -> String {
        self.within(term, Level::Or, Next::End)
    }

    fn terms(self, terms: &[Term]) -> String {
        terms.iter().map(|term| self.term(term)).join(", ")
    }

    /// In a place that takes nothing looser than `level`.
    fn within(self, term: &Term, level: Level, next: Next) -> String {
        let needs_parentheses = match term {
            Term::Binary(operator, _) => levels(*operator)[1] < level,
            Term::Not(_) => Level::Not < level,
            Term::If(_) | Term::Let(_) | Term::Bounded(_) => next == Next::Operator,
            Term::Case(..) => next != Next::End,
            _ => false,
        };
        if needs_parentheses {
            return format!("({})", self.bare(term, Next::End));
        }
        self.bare(term, next)
    }

    fn bare(self, term: &Term, next: Next) -> String {
        let last = |term| self.within(term, Level::Or, next);
        match term {
            Term::Name(name) => name.clone(),
            Term::Wildcard => "_".into(),
            Term::Number(value) => value.to_string(),
            Term::Construct(head, fields) if fields.is_empty() => constructor(*head).into(),
            Term::Construct(head, fields) => {
                format!("{}({})", constructor(*head), self.terms(fields))
            }
            Term::List(items) => format!("[{}]", self.terms(items)),
            Term::Tuple(parts) => format!("({})", self.terms(parts)),
            Term::Binary(operator, sides) => {
                let [left, _, right] = levels(*operator);
                let left = self.within(&sides[0], left, Next::Operator);
                format!(
                    "{left} {} {}",
                    self.operator(*operator),
                    self.within(&sides[1], right, next)
                )
            }
            Term::Not(operand) => {
                format!("{}{}", self.either("not ", "¬"), self.within(operand, Level::Not, next))
            }
            Term::If(parts) => {
                let [test, then, otherwise] = &**parts;
                format!("if {} then {} else {}", self.term(test), self.term(then), last(otherwise))
            }
            Term::Let(parts) => {
                let [pattern, value, body] = &**parts;
                format!("let {} = {} in {}", self.term(pattern), self.term(value), last(body))
            }
            Term::Case(examined, arms) => self.case(examined, arms),
            Term::Bounded(bounded) => {
                let Bounded { operator, variable, includes_bound, bound, body } = &**bounded;
                let sign = if *includes_bound { self.operator(Operator::AtMost) } else { "<" };
                let word = self.bounded_operator(*operator);
                format!("{word}[{variable} {sign} {}] {}", self.term(bound), last(body))
            }
            Term::Call(name, arguments) => format!("{name}({})", self.terms(arguments)),
            Term::Lambda(parameters, body) => match &parameters[..] {
                [only] => format!("{} => {}", self.term(only), last(body)),
                _ => format!("({}) => {}", self.terms(parameters), last(body)),
            },
            Term::Applied(head, arguments) => {
                format!("{}({})", combinator(head), self.terms(arguments))
            }
        }
    }

    fn case(self, examined: &Term, arms: &[[Term; 2]]) -> String {
        let mut text = format!("case {} of", self.term(examined));
        for (at, [pattern, body]) in arms.iter().enumerate() {
            let bar = self.either(if at == 0 { " " } else { " | " }, "\n  | ");
            let next = if at + 1 == arms.len() { Next::End } else { Next::Arm };
            let body = self.within(body, Level::Or, next);
            text += &format!("{bar}{} {} {body}", self.term(pattern), self.either("->", "→"));
        }
        text
    }

    pub fn operator(self, operator: Operator) -> &'static str {
        match operator {
            Operator::Or => self.either("or", "∨"),
            Operator::And => self.either("and", "∧"),
            Operator::Equal => "==",
            Operator::Unequal => self.either("!=", "≠"),
            Operator::Less => "<",
            Operator::AtMost => self.either("<=", "≤"),
            Operator::Greater => ">",
            Operator::AtLeast => self.either(">=", "≥"),
            Operator::Cons => "::",
            Operator::Append => "++",
            Operator::Add => "+",
            Operator::Subtract => self.either("-", "∸"),
            Operator::Multiply => self.either("*", "·"),
            Operator::Divide => "/",
            Operator::Remainder => "%",
            Operator::Power => "^",
        }
    }

    fn bounded_operator(self, operator: BoundedOperator) -> &'static str {
        match operator {
            BoundedOperator::Sum => self.either("sum", "Σ"),
            BoundedOperator::Product => self.either("prod", "Π"),
            BoundedOperator::All => self.either("all", "∀"),
            BoundedOperator::Exists => self.either("exists", "∃"),
            BoundedOperator::Least => self.either("least", "μ"),
        }
    }
}

fn constructor(constructor: Constructor) -> &'static str {
    match constructor {
        Constructor::False => "false",
        Constructor::True => "true",
        Constructor::Successor => "S",
        Constructor::Nil => "nil",
        Constructor::Cons => "cons",
        Constructor::Leaf => "leaf",
        Constructor::Node => "node",
    }
}

fn combinator(head: &Combinator) -> String {
    match head {
        Combinator::Zero(1) => "Z".into(),
        Combinator::Zero(arity) => format!("Z[{arity}]"),
        Combinator::Successor => "S".into(),
        Combinator::Projection(position, arity) => format!("P[{position}, {arity}]"),
        Combinator::Composition(outer, inner) => {
            format!("Cn[{}, {}]", combinator(outer), inner.iter().map(combinator).join(", "))
        }
        Combinator::Recursion(parts) => format!("Pr[{}]", parts.iter().map(combinator).join(", ")),
        Combinator::Named(name) => name.clone(),
    }
}

fn sorts(all: &[Sort]) -> String {
    all.iter().map(sort).join(", ")
}

fn sort(whole: &Sort) -> String {
    match whole {
        Sort::Nat => "Nat".into(),
        Sort::Bool => "Bool".into(),
        Sort::List(item) => format!("List({})", sort(item)),
        Sort::Tree(label) => format!("Tree({})", sort(label)),
        Sort::Tuple(parts) => format!("({})", sorts(parts)),
        Sort::Function(parameters, result) => {
            format!("({} -> {})", sorts(parameters), sort(result))
        }
        Sort::Parameter(name) => name.to_string(),
    }
}
