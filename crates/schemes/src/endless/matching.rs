//! Compares values with patterns and with each other. An answer holds whatever the unknowns are.

use super::numbers::{Id, Number, Question};
use super::values::{Value, Values};
use prstv_expand::{Pattern, PatternKind};
use prstv_syntax::{GaveUp, Work};
use rustc_hash::FxHashMap;

pub enum Answer {
    Yes,
    No,
    Depends(Question),
}

/// A clash anywhere settles a comparison, so an unknown is asked about only if there is none.
fn unless_open(question: Option<Question>) -> Answer {
    question.map_or(Answer::Yes, Answer::Depends)
}

/// Pairs for a stack, so that the first is taken first.
fn stacked<'a, T>(left: &'a [T], right: &[Value]) -> impl Iterator<Item = (&'a T, Value)> {
    left.iter().zip(right.iter().copied()).rev()
}

/// Whether the `arguments` match the `patterns`. If so, their `variables` are bound.
pub fn matches(
    values: &Values,
    (patterns, arguments): (&[Pattern], &[Value]),
    variables: &mut [Option<Value>],
    work: &Work,
) -> Result<Answer, GaveUp> {
    work.spend(patterns.len())?;
    let mut pending: Vec<_> = stacked(patterns, arguments).collect();
    let mut question = None;
    while let Some((pattern, value)) = pending.pop() {
        let (head, parts) = match &pattern.kind {
            PatternKind::Wildcard => continue,
            PatternKind::Variable(variable) => {
                variables[*variable] = Some(value);
                continue;
            }
            PatternKind::Constructor(head, parts) => (*head, parts),
        };
        work.spend(parts.len())?;
        match value {
            Value::Unknown(id) | Value::Number(Number { unknown: Some(id), least: 0 }) => {
                question = question.or(Some(Question::Head(id)));
            }
            Value::Number(number) => match (parts.first(), number.minus(1)) {
                (None, None) => {}
                (Some(part), Some(before)) => pending.push((part, Value::Number(before))),
                _ => return Ok(Answer::No),
            },
            Value::Node(node) => {
                let (found, fields) = values.parts(node);
                if found != head {
                    return Ok(Answer::No);
                }
                pending.extend(stacked(parts, fields));
            }
        }
    }
    Ok(unless_open(question))
}

pub fn equal(values: &Values, left: Value, right: Value, work: &Work) -> Result<Answer, GaveUp> {
    let (mut pending, mut question) = (vec![(&left, right)], None);
    while let Some((&left, right)) = pending.pop() {
        match (left, right) {
            _ if left == right => {}
            (Value::Unknown(id), _) | (_, Value::Unknown(id)) => {
                question = question.or(Some(Question::Head(id)));
            }
            (Value::Number(left), Value::Number(right)) => match left.equals(right) {
                Ok(true) => {}
                Ok(false) => return Ok(Answer::No),
                Err(open) => question = question.or(Some(open)),
            },
            (Value::Node(left), Value::Node(right)) => {
                let ((head, lefts), (other, rights)) = (values.parts(left), values.parts(right));
                if head != other {
                    return Ok(Answer::No);
                }
                work.spend(lefts.len())?;
                pending.extend(stacked(lefts, rights));
            }
            _ => unreachable!("both sides have one sort"),
        }
    }
    Ok(unless_open(question))
}

/// Whether some choice for the unknowns in `general` turns it into `special`.
pub fn is_instance(
    values: &Values,
    (general, special): (&[Value], &[Value]),
    work: &Work,
) -> Result<bool, GaveUp> {
    work.spend(general.len())?;
    let mut pending: Vec<_> = stacked(general, special).collect();
    let mut choices = FxHashMap::<Id, Value>::default();
    while let Some((&general, special)) = pending.pop() {
        let (unknown, choice) = match (general, special) {
            (Value::Unknown(id), _) => (id, special),
            (Value::Number(Number { unknown: Some(id), least }), Value::Number(number)) => {
                let Some(rest) = number.minus(least) else { return Ok(false) };
                (id, Value::Number(rest))
            }
            (Value::Number(_), _) if general == special => continue,
            (Value::Node(left), Value::Node(right)) => {
                let ((head, lefts), (other, rights)) = (values.parts(left), values.parts(right));
                if head != other {
                    return Ok(false);
                }
                work.spend(lefts.len())?;
                pending.extend(stacked(lefts, rights));
                continue;
            }
            _ => return Ok(false),
        };
        if let Some(earlier) = choices.insert(unknown, choice)
            && !matches!(equal(values, earlier, choice, work)?, Answer::Yes)
        {
            return Ok(false);
        }
    }
    Ok(true)
}
