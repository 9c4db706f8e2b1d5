//! Matches a value against a pattern, and binds its variables.

use crate::evaluator::{Evaluator, Value};
use crate::uses::Meaning;
use prstv_algebra::{Term, Terms};
use prstv_check::tree::{Node, NodeKind};
use prstv_check::word;

impl<'a> Evaluator<'a> {
    #[inline(always)]
    pub(crate) fn matches(&mut self, terms: &mut Terms, pattern: &Node, value: Value<'a>) -> bool {
        match pattern.kind {
            NodeKind::Bind(variable) => *self.variable(variable) = value,
            NodeKind::Wildcard => {}
            _ => return self.matches_constructors(terms, pattern, value.term()),
        }
        true
    }

    fn matches_constructors(&mut self, terms: &mut Terms, pattern: &Node, term: Term) -> bool {
        match (self.meaning(pattern), &pattern.kind, term) {
            (
                Meaning::Constructor(head) | Meaning::List { cons: head, .. },
                kind,
                Term::Node(node),
            ) if !matches!(kind, NodeKind::List) => {
                terms.node(node).0 == head
                    && pattern.parts.iter().enumerate().all(|(at, part)| {
                        let field = terms.node(node).1[at];
                        self.matches(terms, part, Value::Term(field))
                    })
            }
            (Meaning::Number(number), ..) => term == Term::Small(number),
            (Meaning::Successors(mut times), ..) => {
                // One subtraction for all the successors, so that no large numeral in between is stored.
                let mut rest = &pattern.parts[0];
                while let Meaning::Successors(more) = self.meaning(rest)
                    && term >= Term::Small(times)
                {
                    (times, rest) = (times + more, &rest.parts[0]);
                }
                terms
                    .subtract(term, times)
                    .is_some_and(|left| self.matches(terms, rest, Value::Term(left)))
            }
            (Meaning::Word(sort), NodeKind::Text(text), _) => {
                word(&self.uses.table.algebra, terms, sort, text) == Some(term)
            }
            (_, NodeKind::Truth(holds), _) => self.is_true(terms, term) == *holds,
            (_, NodeKind::List, mut rest) => {
                for part in &pattern.parts {
                    let Some([item, next]) = first_and_rest(terms, rest) else { return false };
                    if !self.matches(terms, part, Value::Term(item)) {
                        return false;
                    }
                    rest = next;
                }
                first_and_rest(terms, rest).is_none()
            }
            _ => unreachable!("a definition without a defect has no other pattern"),
        }
    }
}

/// `None` for the empty list.
pub(crate) fn first_and_rest(terms: &Terms, list: Term) -> Option<[Term; 2]> {
    let Term::Node(node) = list else { return None };
    terms.node(node).1.try_into().ok()
}
