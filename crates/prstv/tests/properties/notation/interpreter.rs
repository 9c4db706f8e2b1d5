//! Evaluates the unexpanded tree, with closures and machine integers.

use super::tree::{
    Body, Bounded, BoundedOperator, Combinator, Constructor, Function, Operator, Term,
};
use std::rc::Rc;

/// The product counts in unary, so a case with a larger value or more steps would be slow.
const LARGEST: u64 = 300;
const MOST_STEPS: u64 = 3000;

#[derive(Clone, PartialEq)]
pub enum Value<'a> {
    Number(u64),
    Truth(bool),
    List(Vec<Value<'a>>),
    Tuple(Vec<Value<'a>>),
    /// A leaf has no fields, and a node has three.
    Tree(Vec<Value<'a>>),
    Function(&'a str),
    Closure(&'a [Term], &'a Term, Rc<Scope<'a>>),
}

/// A later variable hides an earlier one.
type Scope<'a> = Vec<(&'a str, Value<'a>)>;

#[derive(Clone, Copy, PartialEq)]
pub enum Stop {
    Undefined,
    /// A bounded search has both an answer and an undefined case, so its order would matter.
    Unspecified,
    TooLarge,
}

type Outcome<'a> = Result<Value<'a>, Stop>;

/// The value of a closed term, as a literal.
pub fn interpret(functions: &[Function], term: &Term) -> Result<Term, Stop> {
    Ok(Interpreter { functions, steps: 0 }.term(term, &Scope::new())?.literal())
}

struct Interpreter<'a> {
    functions: &'a [Function],
    steps: u64,
}

impl<'a> Interpreter<'a> {
    fn step(&mut self) -> Result<(), Stop> {
        self.steps += 1;
        if self.steps > MOST_STEPS { Err(Stop::TooLarge) } else { Ok(()) }
    }

    fn terms(&mut self, terms: &'a [Term], scope: &Scope<'a>) -> Result<Vec<Value<'a>>, Stop> {
        terms.iter().map(|term| self.term(term, scope)).collect()
    }

    fn term(&mut self, term: &'a Term, scope: &Scope<'a>) -> Outcome<'a> {
        self.step()?;
        let value = match term {
            Term::Name(name) => named(name, scope),
            Term::Wildcard => unreachable!("`_` is only a pattern"),
            Term::Number(value) => Value::Number(*value),
            Term::Construct(head, fields) => construct(*head, self.terms(fields, scope)?),
            Term::List(items) => Value::List(self.terms(items, scope)?),
            Term::Tuple(parts) => Value::Tuple(self.terms(parts, scope)?),
            Term::Binary(operator, sides) => match (operator, self.term(&sides[0], scope)?) {
                (Operator::And, left @ Value::Truth(false)) => left,
                (Operator::Or, left @ Value::Truth(true)) => left,
                (_, left) => operate(*operator, left, self.term(&sides[1], scope)?),
            },
            Term::Not(operand) => Value::Truth(!self.term(operand, scope)?.holds()),
            Term::If(parts) => {
                let branch = if self.term(&parts[0], scope)?.holds() { 1 } else { 2 };
                self.term(&parts[branch], scope)?
            }
            Term::Let(parts) => {
                let (value, mut inner) = (self.term(&parts[1], scope)?, scope.clone());
                assert!(bind(&parts[0], &value, &mut inner));
                self.term(&parts[2], &inner)?
            }
            Term::Case(examined, arms) => self.case(examined, arms, scope)?,
            Term::Bounded(bounded) => self.bounded(bounded, scope)?,
            Term::Call(name, arguments) => {
                let arguments = self.terms(arguments, scope)?;
                self.apply(&named(name, scope), &arguments)?
            }
            Term::Lambda(parameters, body) => {
                Value::Closure(parameters, body, Rc::new(scope.clone()))
            }
            Term::Applied(head, arguments) => {
                let arguments = self.terms(arguments, scope)?;
                self.combinator(head, &arguments)?
            }
        };
        if value.size() > LARGEST { Err(Stop::TooLarge) } else { Ok(value) }
    }

    fn case(
        &mut self,
        examined: &'a Term,
        arms: &'a [[Term; 2]],
        scope: &Scope<'a>,
    ) -> Outcome<'a> {
        let value = self.term(examined, scope)?;
        for [pattern, body] in arms {
            let mut inner = scope.clone();
            if bind(pattern, &value, &mut inner) {
                return self.term(body, &inner);
            }
        }
        unreachable!("the arms cover every case")
    }

    fn bounded(&mut self, bounded: &'a Bounded, scope: &Scope<'a>) -> Outcome<'a> {
        let end = self.term(&bounded.bound, scope)?.number() + u64::from(bounded.includes_bound);
        let (mut values, mut has_gap) = (Vec::new(), false);
        for index in 0..end {
            let mut inner = scope.clone();
            inner.push((&bounded.variable, Value::Number(index)));
            match self.term(&bounded.body, &inner) {
                Err(Stop::Undefined) => has_gap = true,
                outcome => values.push(outcome?),
            }
        }
        let (numbers, mut truths) = (values.iter().map(Value::number), values.iter());
        let (value, is_decided_early) = match bounded.operator {
            BoundedOperator::Sum => (Value::Number(numbers.sum()), false),
            BoundedOperator::Product => {
                // Every factor but 0 counts, since a later 0 does not spare the work before it.
                if numbers.clone().filter(|&n| n > 0).fold(1, u64::saturating_mul) > LARGEST {
                    return Err(Stop::TooLarge);
                }
                (Value::Number(numbers.product()), false)
            }
            BoundedOperator::All => {
                let holds = truths.all(Value::holds);
                (Value::Truth(holds), !holds)
            }
            BoundedOperator::Exists => {
                let holds = truths.any(Value::holds);
                (Value::Truth(holds), holds)
            }
            BoundedOperator::Least => {
                let found = truths.position(Value::holds);
                (Value::Number(found.map_or(end, |at| at as u64)), found.is_some())
            }
        };
        match (has_gap, is_decided_early) {
            (false, _) => Ok(value),
            (true, false) => Err(Stop::Undefined),
            (true, true) => Err(Stop::Unspecified),
        }
    }

    fn apply(&mut self, function: &Value<'a>, arguments: &[Value<'a>]) -> Outcome<'a> {
        self.step()?;
        let name = match function {
            Value::Closure(parameters, body, captured) => {
                let mut scope = Scope::clone(captured);
                assert!(bind_all(parameters, arguments, &mut scope));
                return self.term(body, &scope);
            }
            Value::Function(name) => *name,
            _ => unreachable!("only a function is called"),
        };
        let functions = self.functions;
        let equations = match functions.iter().find(|f| f.signature.name == name).map(|f| &f.body) {
            None => return self.prelude(name, arguments),
            Some(Body::Combinator(head)) => return self.combinator(head, arguments),
            Some(Body::Equations(equations)) => equations,
        };
        'equations: for equation in equations {
            let mut scope = Scope::new();
            if !bind_all(&equation.patterns, arguments, &mut scope) {
                continue;
            }
            for condition in &equation.conditions {
                if !self.term(condition, &scope)?.holds() {
                    continue 'equations;
                }
            }
            return self.term(&equation.body, &scope);
        }
        Err(Stop::Undefined)
    }

    fn combinator(&mut self, head: &'a Combinator, arguments: &[Value<'a>]) -> Outcome<'a> {
        self.step()?;
        match head {
            Combinator::Zero(_) => Ok(Value::Number(0)),
            Combinator::Successor => Ok(Value::Number(arguments[0].number() + 1)),
            Combinator::Projection(position, _) => Ok(arguments[position - 1].clone()),
            Combinator::Named(name) => self.apply(&Value::Function(name), arguments),
            Combinator::Composition(outer, inner) => {
                let values = inner.iter().map(|inner| self.combinator(inner, arguments));
                let values = values.collect::<Result<Vec<_>, _>>()?;
                self.combinator(outer, &values)
            }
            Combinator::Recursion(parts) => {
                let (count, others) = arguments.split_last().unwrap();
                let mut value = self.combinator(&parts[0], others)?;
                for below in 0..count.number() {
                    let arguments = [others, &[Value::Number(below), value]].concat();
                    value = self.combinator(&parts[1], &arguments)?;
                }
                Ok(value)
            }
        }
    }

    fn prelude(&mut self, name: &str, arguments: &[Value<'a>]) -> Outcome<'a> {
        match (name, arguments) {
            ("map", [f, Value::List(items)]) => {
                let images = items.chunks(1).map(|item| self.apply(f, item));
                Ok(Value::List(images.collect::<Result<_, _>>()?))
            }
            ("filter", [test, Value::List(items)]) => {
                let mut kept = Vec::new();
                for item in items.chunks(1) {
                    if self.apply(test, item)?.holds() {
                        kept.extend_from_slice(item);
                    }
                }
                Ok(Value::List(kept))
            }
            ("fold", [f, start, Value::List(items)]) => items
                .iter()
                .try_fold(start.clone(), |done, item| self.apply(f, &[done, item.clone()])),
            ("zip", [Value::List(left), Value::List(right)]) => {
                let pairs = left.iter().zip(right).map(|(a, b)| vec![a.clone(), b.clone()]);
                Ok(Value::List(pairs.map(Value::Tuple).collect()))
            }
            ("iterate", [f, Value::Number(times), start]) => {
                (0..*times).try_fold(start.clone(), |value, _| self.apply(f, &[value]))
            }
            ("labels", [tree]) => Ok(Value::List(tree.labels())),
            ("head", [Value::List(items)]) => items.first().cloned().ok_or(Stop::Undefined),
            _ => unreachable!("the prelude has no such `{name}`"),
        }
    }
}

fn named<'a>(name: &'a str, scope: &Scope<'a>) -> Value<'a> {
    let variable = scope.iter().rfind(|(own, _)| *own == name);
    variable.map_or(Value::Function(name), |(_, value)| value.clone())
}

fn construct(head: Constructor, fields: Vec<Value>) -> Value {
    match head {
        Constructor::False | Constructor::True => Value::Truth(head == Constructor::True),
        Constructor::Successor => Value::Number(fields[0].number() + 1),
        Constructor::Nil => Value::List(fields),
        Constructor::Cons => operate(Operator::Cons, fields[0].clone(), fields[1].clone()),
        Constructor::Leaf | Constructor::Node => Value::Tree(fields),
    }
}

/// For `and` and `or`, the left side has not decided the result.
fn operate<'a>(operator: Operator, left: Value<'a>, right: Value<'a>) -> Value<'a> {
    use Value::{List, Number, Truth};
    match (operator, left, right) {
        (Operator::And | Operator::Or, _, right) => right,
        (Operator::Equal, left, right) => Truth(left == right),
        (Operator::Unequal, left, right) => Truth(left != right),
        (Operator::Cons, first, List(rest)) => List([vec![first], rest].concat()),
        (Operator::Append, List(front), List(back)) => List([front, back].concat()),
        (Operator::Less, Number(x), Number(y)) => Truth(x < y),
        (Operator::AtMost, Number(x), Number(y)) => Truth(x <= y),
        (Operator::Greater, Number(x), Number(y)) => Truth(x > y),
        (Operator::AtLeast, Number(x), Number(y)) => Truth(x >= y),
        (Operator::Add, Number(x), Number(y)) => Number(x + y),
        (Operator::Subtract, Number(x), Number(y)) => Number(x.saturating_sub(y)),
        (Operator::Multiply, Number(x), Number(y)) => Number(x * y),
        (Operator::Divide, Number(x), Number(y)) => Number(x.checked_div(y).unwrap_or(0)),
        (Operator::Remainder, Number(x), Number(y)) => Number(x.checked_rem(y).unwrap_or(x)),
        (Operator::Power, Number(x), Number(y)) => Number(x.saturating_pow(y as u32)),
        _ => unreachable!("the sides of {operator:?} have the wrong sorts"),
    }
}

fn bind_all<'a>(patterns: &'a [Term], values: &[Value<'a>], scope: &mut Scope<'a>) -> bool {
    patterns.len() == values.len()
        && patterns.iter().zip(values).all(|(pattern, value)| bind(pattern, value, scope))
}

/// Whether the value matches. If it does, the pattern's variables are added to the scope.
fn bind<'a>(pattern: &'a Term, value: &Value<'a>, scope: &mut Scope<'a>) -> bool {
    let mut bind_less = |pattern, by| {
        let rest = value.number().checked_sub(by);
        rest.is_some_and(|rest| bind(pattern, &Value::Number(rest), scope))
    };
    match (pattern, value) {
        (Term::Wildcard, _) => true,
        (Term::Number(number), _) => *number == value.number(),
        (Term::Construct(Constructor::Successor, fields), _) => bind_less(&fields[0], 1),
        (Term::Binary(Operator::Add, sides), _) => match &**sides {
            [rest, Term::Number(by)] => bind_less(rest, *by),
            _ => unreachable!("a pattern adds a numeral"),
        },
        (Term::Name(name), _) => {
            scope.push((name, value.clone()));
            true
        }
        (Term::Construct(Constructor::Cons, fields), Value::List(items)) => {
            bind_cell(fields, items, scope)
        }
        (Term::Binary(Operator::Cons, sides), Value::List(items)) => {
            bind_cell(&**sides, items, scope)
        }
        (Term::Construct(_, patterns), Value::List(values) | Value::Tree(values))
        | (Term::List(patterns), Value::List(values))
        | (Term::Tuple(patterns), Value::Tuple(values)) => bind_all(patterns, values, scope),
        (_, Value::Truth(holds)) => *pattern == Term::truth(*holds),
        _ => unreachable!("{pattern:?} is no pattern of this sort"),
    }
}

fn bind_cell<'a>(patterns: &'a [Term], items: &[Value<'a>], scope: &mut Scope<'a>) -> bool {
    let Some((first, rest)) = items.split_first() else { return false };
    bind_all(patterns, &[first.clone(), Value::List(rest.into())], scope)
}

impl<'a> Value<'a> {
    fn number(&self) -> u64 {
        let Value::Number(number) = self else { unreachable!("a number is expected") };
        *number
    }

    fn holds(&self) -> bool {
        let Value::Truth(holds) = self else { unreachable!("a truth value is expected") };
        *holds
    }

    fn labels(&self) -> Vec<Value<'a>> {
        let Value::Tree(fields) = self else { unreachable!("a tree is expected") };
        let [left, label, right] = &fields[..] else { return Vec::new() };
        [left.labels(), vec![label.clone()], right.labels()].concat()
    }

    fn size(&self) -> u64 {
        match self {
            Value::Number(number) => *number,
            Value::List(parts) | Value::Tuple(parts) | Value::Tree(parts) => {
                parts.iter().map(|part| 1 + part.size()).sum()
            }
            _ => 0,
        }
    }

    fn literal(&self) -> Term {
        let literals = |values: &[Value]| values.iter().map(Value::literal).collect();
        match self {
            Value::Number(number) => Term::Number(*number),
            Value::Truth(holds) => Term::truth(*holds),
            Value::List(items) => Term::List(literals(items)),
            Value::Tuple(parts) => Term::Tuple(literals(parts)),
            Value::Tree(fields) if fields.is_empty() => Term::constant(Constructor::Leaf),
            Value::Tree(fields) => Term::Construct(Constructor::Node, literals(fields)),
            Value::Function(_) | Value::Closure(..) => unreachable!("no function is returned"),
        }
    }
}
