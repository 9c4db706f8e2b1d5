//! Sorts with unknowns in them, and their unification.

use crate::sorts::terms::{Head, LARGEST_SORT, SortTerm};
use crate::tree::Slot;
use petgraph::unionfind::UnionFind;
use prstv_syntax::Span;
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub struct Slots {
    same: UnionFind<Slot>,
    /// What is known of each class, at its representative.
    contents: Vec<Content>,
}

#[derive(Clone)]
enum Content {
    /// The sort of a term or of a function.
    Anything,
    /// The sort of a term.
    Data,
    Known(Known),
}

#[derive(Clone)]
pub struct Known {
    pub head: Head,
    pub arguments: Vec<Slot>,
    /// The place in the text that made it so.
    pub origin: Option<Span>,
}

/// Why two sorts cannot be the same.
#[derive(Clone, Copy)]
pub enum Clash {
    /// These parts of them differ.
    Different(Slot, Slot),
    /// One would have to hold itself.
    Circular,
    /// One is a function, and the other must be a term's.
    Function,
    TooLarge,
}

impl Default for Slots {
    fn default() -> Slots {
        // Slot 0 is that of the nodes which inference has not reached.
        Slots { same: UnionFind::new(1), contents: vec![Content::Data] }
    }
}

impl Slots {
    fn add(&mut self, content: Content) -> Slot {
        self.contents.push(content);
        self.same.new_set()
    }

    pub fn anything(&mut self) -> Slot {
        self.add(Content::Anything)
    }

    pub fn data(&mut self) -> Slot {
        self.add(Content::Data)
    }

    pub fn sort(
        &mut self,
        head: Head,
        arguments: Vec<Slot>,
        origin: impl Into<Option<Span>>,
    ) -> Slot {
        self.add(Content::Known(Known { head, arguments, origin: origin.into() }))
    }

    /// A written sort, with these slots for its parameters.
    pub fn written(&mut self, sort: &SortTerm, parameters: &[Slot]) -> Slot {
        if let Head::Parameter(at) = sort.head {
            return parameters[at];
        }
        let arguments = sort.arguments.iter().map(|each| self.written(each, parameters)).collect();
        self.sort(sort.head, arguments, sort.span)
    }

    pub fn representative(&self, slot: Slot) -> Slot {
        self.same.find(slot)
    }

    pub fn known(&self, slot: Slot) -> Option<&Known> {
        match &self.contents[self.same.find(slot)] {
            Content::Known(known) => Some(known),
            _ => None,
        }
    }

    pub fn head(&self, slot: Slot) -> Option<Head> {
        self.known(slot).map(|known| known.head)
    }

    pub fn origin(&self, slot: Slot) -> Option<Span> {
        self.known(slot)?.origin
    }

    /// The representatives of the sort and of all within it, as often as they occur, from the left.
    /// `None` if there are too many.
    pub fn parts(&self, slot: Slot) -> Option<Vec<Slot>> {
        let (mut parts, mut pending) = (Vec::new(), vec![slot]);
        while let Some(next) = pending.pop() {
            if parts.len() == LARGEST_SORT {
                return None;
            }
            parts.push(self.same.find(next));
            pending.extend(self.known(next).iter().flat_map(|known| known.arguments.iter().rev()));
        }
        Some(parts)
    }

    /// Whether it is an unknown, or a parameter of a signature.
    pub fn is_open(&self, slot: Slot) -> bool {
        matches!(self.head(slot), None | Some(Head::Parameter(_)))
    }

    /// A copy with the `replaced` representatives replaced.
    pub fn copy(&mut self, slot: Slot, replaced: &FxHashMap<Slot, Slot>) -> Slot {
        if let Some(&replacement) = replaced.get(&self.same.find(slot)) {
            return replacement;
        }
        let Some(known) = self.known(slot).cloned() else { return slot };
        let arguments = known.arguments.iter().map(|&each| self.copy(each, replaced)).collect();
        self.sort(known.head, arguments, known.origin)
    }

    pub fn unify(&mut self, a: Slot, b: Slot) -> Result<(), Clash> {
        let (a, b) = (self.same.find_mut(a), self.same.find_mut(b));
        if a == b {
            return Ok(());
        }
        let content = match (&self.contents[a], &self.contents[b]) {
            (Content::Known(first), Content::Known(second)) => {
                if first.head != second.head
                    || first.arguments.len() != second.arguments.len()
                    || matches!(first.head, Head::Parameter(_))
                {
                    return Err(Clash::Different(a, b));
                }
                // Each keeps its own origin, for the messages.
                if first.arguments.is_empty() {
                    return Ok(());
                }
                let (arguments, second) = (first.arguments.clone(), second.clone());
                for (&ours, &theirs) in arguments.iter().zip(&second.arguments) {
                    self.unify(ours, theirs)?;
                }
                Content::Known(second)
            }
            (Content::Known(known), unknown) | (unknown, Content::Known(known)) => {
                if known.head == Head::Function && matches!(unknown, Content::Data) {
                    return Err(Clash::Function);
                }
                for &argument in &known.arguments {
                    let parts = self.parts(argument).ok_or(Clash::TooLarge)?;
                    if parts.contains(&a) || parts.contains(&b) {
                        return Err(Clash::Circular);
                    }
                }
                Content::Known(known.clone())
            }
            (Content::Anything, other) | (other, _) => other.clone(),
        };
        self.same.union(a, b);
        let representative = self.same.find_mut(a);
        self.contents[representative] = content;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{Clash, Head, Slots};
    use prstv_algebra::SortId;

    #[test]
    fn unifying_two_tuples_fills_in_the_unknowns_of_both() {
        let mut slots = Slots::default();
        let nat = slots.sort(Head::Declared(SortId(0)), Vec::new(), None);
        let (a, b) = (slots.data(), slots.data());
        let [first, second] =
            [vec![a, nat], vec![b, b]].map(|parts| slots.sort(Head::Tuple, parts, None));
        assert!(slots.unify(first, second).is_ok());
        assert_eq!(slots.head(a), Some(Head::Declared(SortId(0))));
    }

    #[test]
    fn no_sort_holds_itself_and_no_term_is_a_function() {
        let mut slots = Slots::default();
        let (term, anything) = (slots.data(), slots.anything());
        let [pair, function] =
            [Head::Tuple, Head::Function].map(|head| slots.sort(head, vec![term, term], None));
        assert!(matches!(slots.unify(term, pair), Err(Clash::Circular)));
        assert!(matches!(slots.unify(function, term), Err(Clash::Function)));
        assert!(slots.unify(function, anything).is_ok());
    }
}
