//! Writes values so that they read back, and takes them apart by patterns.

use super::context::{Context, Operand, Printer};
use super::phrase::Phrase;
use crate::tree::{Node, NodeKind, Slot};
use prstv_algebra::{ConstructorId, Family, Form, Shape, SortId, Term, quote};
use std::mem::discriminant;

/// Whether the text around a term says which sort it has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Fixed,
    Open,
}

impl<'a> Printer<'a> {
    pub(super) fn sort(&mut self, context: &mut Context<'a>, slot: Slot) -> Option<SortId> {
        self.tree.sort(self.values.as_mut()?.0, &mut context.sorts, slot).ok()
    }

    /// Whether a literal of this sort could as well be of another, and would then be refused.
    fn is_ambiguous(&self, sort: SortId) -> bool {
        let (Some((table, _)), sorts) = (&self.values, &self.tree.scope.sorts) else {
            return false;
        };
        let Some(declared) = table.declaration(sort) else { return false };
        let (outline, shape) = (&sorts.outline, table.algebra[sort].shape);
        let is_preferred = outline[declared].name == "Nat" || sorts.is_general_list(declared);
        let is_rival = |other: SortId| {
            other != declared && discriminant(&outline[other].shape) == discriminant(&shape)
        };
        self.marks_sorts
            && shape != Shape::Other
            && !is_preferred
            && outline.sorts().take(sorts.declared).any(is_rival)
    }

    /// The constructors to write for `[]` and `::`, if those would be ambiguous here.
    pub(super) fn list_constructors(
        &mut self,
        context: &mut Context<'a>,
        list: &Node,
        place: Place,
    ) -> Option<[Phrase; 2]> {
        let sort = self
            .sort(context, list.slot)
            .filter(|&sort| place == Place::Open && self.is_ambiguous(sort))?;
        let algebra = &self.values.as_ref()?.0.algebra;
        let Shape::List { nil, cons } = algebra[sort].shape else { return None };
        Some([nil, cons].map(|head| Phrase::word(quote(&algebra[head].name))))
    }

    /// A closed term for the value.
    pub fn value(&mut self, sort: SortId, term: Term) -> Phrase {
        self.value_at(sort, term, Place::Open)
    }

    pub(super) fn value_at(&mut self, sort: SortId, term: Term, place: Place) -> Phrase {
        let Some((table, terms)) = &self.values else { return Phrase::word("_") };
        let algebra = &table.algebra;
        // The constructors of a general sort do not tell which sorts their fields have.
        let is_general = algebra[sort].family != Family::Single;
        let within = if is_general { algebra.sorts_within([sort]) } else { vec![sort] };
        if place == Place::Fixed || !within.into_iter().any(|sort| self.is_ambiguous(sort)) {
            let printer = prstv_algebra::Printer::new(algebra, terms, Form::Literals);
            return Phrase::word(printer.abridged(sort, term, self.limit));
        }
        self.nested(|this| {
            this.constructed(sort, term, if is_general { Place::Open } else { Place::Fixed })
        })
    }

    /// Writes the outermost constructor, which fixes the sort.
    fn constructed(&mut self, sort: SortId, term: Term, place: Place) -> Phrase {
        let (head, parts) = self.split(sort, term);
        let algebra = &self.values.as_ref().expect("values are filled in").0.algebra;
        let (name, fields) = (quote(&algebra[head].name), algebra[head].fields.clone());
        let is_tuple = algebra[sort].shape == Shape::Tuple;
        let parts = fields
            .into_iter()
            .zip(parts)
            .map(|(sort, part)| self.value_at(sort, part, place))
            .collect();
        if is_tuple { Phrase::tuple(parts) } else { Phrase::word(name).applied(parts) }
    }

    fn split(&mut self, sort: SortId, term: Term) -> (ConstructorId, Vec<Term>) {
        let (table, terms) = self.values.as_mut().expect("values are filled in");
        match (term, table.algebra[sort].shape) {
            (Term::Node(node), _) => (terms.node(node).0, terms.node(node).1.to_vec()),
            (_, Shape::Numeral { zero, successor }) => match terms.subtract(term, 1) {
                Some(before) => (successor, vec![before]),
                None => (zero, Vec::new()),
            },
            _ => unreachable!("only a number is stored without a node"),
        }
    }

    /// Gives the variables of a pattern their parts of an operand that matches it.
    pub(super) fn bind(&mut self, context: &mut Context<'a>, pattern: &Node, operand: Operand<'a>) {
        let (Operand::Value(term), Some((_, terms)), false) =
            (&operand, &mut self.values, matches!(pattern.kind, NodeKind::Bind(_)))
        else {
            for part in pattern.all() {
                if let NodeKind::Bind(variable) = part.kind {
                    context.operands.insert(variable, operand.clone());
                }
            }
            return;
        };
        let parts = match (&pattern.kind, *term) {
            (NodeKind::List, mut rest) => std::iter::from_fn(|| {
                let Term::Node(node) = rest else { return None };
                let &[item, next] = terms.node(node).1 else { return None };
                rest = next;
                Some(item)
            })
            .collect(),
            (NodeKind::Successors(times, _), number) => {
                Vec::from_iter(terms.subtract(number, *times as u32))
            }
            (_, Term::Node(node)) => terms.node(node).1.to_vec(),
            (_, number) => Vec::from_iter(terms.subtract(number, 1)),
        };
        for (pattern, part) in pattern.parts.iter().zip(parts) {
            self.bind(context, pattern, Operand::Value(part));
        }
    }
}
