//! The variant rule: no loop's body extends a component of the loop's variant.

use crate::{Action, Program, Revision, Statement, statements};
use prstv_syntax::{Diagnostic, Diagnostics};

/// Checks the variant rule in every loop that has a variant. A program without such faults is STV,
/// unless it has a [`loop_without_variant`].
pub fn check_variants(program: &Program) -> Diagnostics {
    let consumers = vec![Vec::new(); program.vocabulary.ids().len()];
    let mut checker = Checker { program, consumers, diagnostics: Diagnostics::default() };
    checker.block(&program.body);
    checker.diagnostics
}

/// The first loop that makes the program ST and not STV.
pub fn loop_without_variant(program: &Program) -> Option<&Statement> {
    statements(&program.body).find(|s| matches!(s.action, Action::Do { variant: None, .. }))
}

struct Checker<'a> {
    program: &'a Program,
    /// For each identifier, the loops around this place that have it in their variant.
    consumers: Vec<Vec<&'a Statement>>,
    diagnostics: Diagnostics,
}

impl<'a> Checker<'a> {
    fn block(&mut self, block: &'a [Statement]) {
        for statement in block {
            let variant = match &statement.action {
                Action::Do { variant: Some(variant), .. } => &variant[..],
                Action::Revise(revision) => {
                    self.revision(statement, revision);
                    continue;
                }
                _ => &[],
            };
            for &component in variant {
                let identifier = &self.program.vocabulary[component];
                if identifier.arity > 0 {
                    self.consumers[component.index()].push(statement);
                    continue;
                }
                self.diagnostics.push(
                    Diagnostic::fault(format!("the token `{}` is in a variant", identifier.name))
                        .at(statement.span)
                        .hint("a variant holds functions and relations of positive arity"),
                );
            }
            statement.blocks().for_each(|block| self.block(block));
            for component in variant {
                self.consumers[component.index()].pop();
            }
        }
    }

    fn revision(&mut self, statement: &Statement, revision: &Revision) {
        let Some(extended) = revision.extends() else { return };
        let Some(consumer) = self.consumers[extended.index()].last() else { return };
        let name = &self.program.vocabulary[extended].name;
        let mut fault =
            Diagnostic::fault(format!("`{name}` is extended in a loop that consumes it"))
                .at(statement.span)
                .also(consumer.span, format!("`{name}` is in this loop's variant"));
        if let Revision::Assign(..) = revision {
            fault = fault.hint("an assignment is a contraction followed by an extension");
        }
        let remedy = "write to a second identifier here, and move its entries back in a later loop";
        self.diagnostics.push(fault.hint(remedy));
    }
}

#[cfg(test)]
mod tests {
    use super::check_variants;
    use crate::parse::example;

    fn faults(body: &str) -> Vec<String> {
        check_variants(&example(body).unwrap()).iter().map(|fault| fault.message.clone()).collect()
    }

    #[test]
    fn every_way_of_adding_an_entry_to_a_variant_is_a_fault_at_any_depth() {
        for (revision, name) in
            [("f a ↓ b", "f"), ("f a := b", "f"), ("f a ⇓", "f"), ("R ↓ (a)", "R")]
        {
            let body =
                format!("do [!a] [f, R] {{ do [!a] [g] {{ if [!b] {{ }} {{ {revision} }} }} }}");
            assert_eq!(faults(&body), [format!("`{name}` is extended in a loop that consumes it")]);
        }
    }

    #[test]
    fn a_variant_may_be_read_and_contracted_in_its_loop_and_extended_after_it() {
        assert!(faults("do [!a] [f] { g(f a) ↓ f b; f a ↑; a ⇑ }; f a ↓ b").is_empty());
    }

    #[test]
    fn an_inner_loop_does_not_release_the_variant_of_an_outer_one() {
        assert_eq!(faults("do [!a] [f] { do [!a] [f] { f a ↑ }; f a ↓ b }").len(), 1);
    }

    #[test]
    fn a_token_is_no_variant() {
        assert_eq!(faults("do [!a] [a] { a ↑ }"), ["the token `a` is in a variant"]);
    }
}
