//! The one line that says what a name is.

use super::{Definitions, tree};
use crate::Kind;
use crate::index::{Entity, Role};
use itertools::Itertools;
use prstv_algebra::{SortId, quote};
use prstv_expand::{Body, Function, Pattern, PatternKind, general_signature_text};
use prstv_read::{SyntaxKind, SyntaxNode};
use prstv_syntax::Span;

impl Definitions {
    /// Only the name, if a fault hides the rest.
    pub(super) fn signature(&self, entity: &Entity) -> String {
        let signature = match entity.kind {
            Kind::Sort => self.declaring(entity).map(|data| tree::one_line(tree::tokens(&data))),
            Kind::Constructor => self.constructor_signature(entity),
            Kind::Function => self.function_signature(entity),
            _ => self.variable_signature(entity),
        };
        signature.unwrap_or_else(|| quote(&entity.name))
    }

    /// The function that is declared at this place, unless its equations have a fault.
    pub(super) fn sound_function(&self, declaration: Span) -> Option<&Function> {
        let function = &self.project().definitions[*self.functions.get(&declaration)?];
        (!matches!(function.body, Body::Unusable(_))).then_some(function)
    }

    /// The node that holds the name in its declaration.
    fn declaring(&self, entity: &Entity) -> Option<SyntaxNode> {
        self.token_at(entity.declaration.file, entity.declaration.start as usize)?.parent()
    }

    fn constructor_signature(&self, entity: &Entity) -> Option<String> {
        let alternative =
            self.declaring(entity).filter(|it| it.kind() == SyntaxKind::Alternative)?;
        let after_keyword = tree::tokens(&alternative.parent()?).skip(1);
        let sort = tree::one_line(after_keyword.take_while(|it| it.kind() != SyntaxKind::Equals));
        let fields = alternative.children().map(|it| tree::one_line(tree::tokens(&it))).join(", ");
        let arrow = if fields.is_empty() { "" } else { " -> " };
        Some(format!("{} : {fields}{arrow}{sort}", quote(&entity.name)))
    }

    fn function_signature(&self, entity: &Entity) -> Option<String> {
        if let Some(function) = self.sound_function(entity.declaration) {
            return Some(general_signature_text(&self.project().definitions.algebra, function));
        }
        let written = self.declaring(entity)?;
        matches!(written.kind(), SyntaxKind::Signature | SyntaxKind::Extern)
            .then(|| tree::one_line(tree::tokens(&written)))
    }

    /// A variable of a general function has another sort in each copy, so it is given none.
    fn variable_signature(&self, entity: &Entity) -> Option<String> {
        let Role::Local { scope } = entity.role else { return None };
        let declaration =
            self.declaring(entity)?.ancestors().find(|it| it.kind() == SyntaxKind::Equation)?;
        let owner = self.index.entity_at(tree::span(scope.file, &tree::head(&declaration)?))?;
        let function = self.sound_function(owner.declaration)?;
        if function.written.general_sorts.is_some() {
            return None;
        }
        let algebra = &self.project().definitions.algebra;
        let mut pending: Vec<(&Pattern, &SortId)> = function
            .equations()
            .iter()
            .flat_map(|equation| equation.patterns.iter().zip(&function.parameters))
            .collect();
        while let Some((pattern, &sort)) = pending.pop() {
            match &pattern.kind {
                PatternKind::Constructor(head, parts) => {
                    pending.extend(parts.iter().zip(&algebra[*head].fields));
                }
                _ if pattern.span == entity.declaration => {
                    return Some(format!("{} : {}", quote(&entity.name), algebra.sort_text(sort)));
                }
                _ => {}
            }
        }
        None
    }
}
