//! What a name or a sign means.

use super::words::{Place, Word};
use super::{Program, signs};
use crate::comments::comment_above;
use crate::index::{Entity, Role};
use crate::{Hover, Kind};
use itertools::Itertools;
use prstv_algebra::{ConstructorId, SortId};
use prstv_stv::{Identifier, Kind as IdentifierKind, Token, quote};

pub fn at(program: &Program, offset: usize) -> Option<Hover> {
    of_sign(program, offset).or_else(|| {
        let mention = program.index.mention_at(program.file, offset)?;
        let entity = &program.index.entities[mention.entity];
        let mut notes = Vec::from_iter(program.nature(entity));
        notes.extend(program.comment(entity));
        Some(Hover { range: mention.span.range(), signature: program.signature(entity), notes })
    })
}

fn of_sign(program: &Program, offset: usize) -> Option<Hover> {
    let at = program.words.partition_point(|word| word.span.end as usize <= offset);
    let word = program.words.get(at).filter(|word| word.span.start as usize <= offset)?;
    if word.next == Place::NewConstructor {
        return None;
    }
    let subject = if word.token == Token::Drop { at + 1 } else { at.saturating_sub(1) };
    let subject = program.words.get(subject).and_then(|word| program.index.entity_at(word.span));
    let revised = subject.and_then(|entity| program.identifier(entity)).map(|it| it.kind);
    let (form, meaning) = signs::meaning(word.token, revised.unwrap_or(IdentifierKind::Function))?;
    Some(Hover { range: word.span.range(), signature: form.into(), notes: vec![meaning.into()] })
}

impl Program {
    /// Its declaration, as it would be written alone.
    pub(super) fn signature(&self, entity: &Entity) -> String {
        let (algebra, name) = (&self.header.algebra, quote(&entity.name));
        if let Some(identifier) = self.identifier(entity) {
            return self.port_signature(entity).unwrap_or_else(|| {
                match (identifier.kind, identifier.arity) {
                    (IdentifierKind::Function, 0) => format!("token {name}"),
                    (IdentifierKind::Function, 1) => format!("pointer {name}"),
                    (IdentifierKind::Function, arity) => format!("function {name}/{arity}"),
                    (IdentifierKind::Relation, arity) => format!("relation {name}/{arity}"),
                }
            });
        }
        let sort = match entity.kind {
            Kind::Sort => algebra.sort_named(&entity.name),
            _ => algebra.constructor_named(&entity.name).map(|id| algebra[id].sort),
        };
        sort.map_or(name, |sort| self.data_declaration(sort))
    }

    /// `None` for a sort, and for a constructor as `data` names it.
    fn identifier(&self, entity: &Entity) -> Option<&Identifier> {
        let vocabulary = &self.header.vocabulary;
        let id = vocabulary.named(&entity.name)?;
        (vocabulary.place(id) == Some(entity.declaration)).then(|| &vocabulary[id])
    }

    fn port_signature(&self, entity: &Entity) -> Option<String> {
        let root = self.header.vocabulary.named(&entity.name)?;
        let inputs = self.header.inputs.iter().map(|port| ("input", port));
        let outputs = self.header.outputs.iter().map(|port| ("output", port));
        let mut lines =
            inputs.chain(outputs).filter(|(_, port)| port.root == root).map(|(word, port)| {
                let suffix = if port.inverses.is_some() { " with inverses" } else { "" };
                let sort = quote(&self.header.algebra[port.sort].name);
                format!("{word} {} : {sort}{suffix}", quote(&entity.name))
            });
        let text = lines.join("\n");
        (!text.is_empty()).then_some(text)
    }

    fn data_declaration(&self, sort: SortId) -> String {
        let algebra = &self.header.algebra;
        let alternative = |&id: &ConstructorId| {
            let name = quote(&algebra[id].name);
            let fields = algebra[id].fields.iter().map(|&it| quote(&algebra[it].name)).join(", ");
            if fields.is_empty() { name } else { format!("{name}({fields})") }
        };
        let alternatives = algebra[sort].constructors.iter().map(alternative).join(" | ");
        format!("data {} = {alternatives}", quote(&algebra[sort].name))
    }

    fn nature(&self, entity: &Entity) -> Option<String> {
        let kind = self.identifier(entity)?.describe();
        let name = |id: usize| &self.index.entities[id].name;
        Some(match entity.role {
            Role::Derived { port, constructor, inverse: None } => {
                format!("{kind}: the constructor {} of {}", name(constructor), name(port))
            }
            Role::Derived { port, constructor, inverse: Some(at) } => format!(
                "{kind}: from a node that {}.{} made to its argument {at}",
                name(port),
                name(constructor)
            ),
            _ if self.port_signature(entity).is_some() => format!("{kind}: the root of the term"),
            _ => kind,
        })
    }

    /// The comment at the end of its declaration's line, or else the one above.
    fn comment(&self, entity: &Entity) -> Option<String> {
        let Role::Global { extent } = entity.role else { return None };
        let (text, start) = (self.text(), extent.start as usize);
        let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let passed = self.words.partition_point(|word| (word.span.start as usize) < line_end);
        match self.words[..passed].last() {
            Some(Word { token: Token::Comment, span, .. }) => {
                Some(text[span.range()][1..].trim().into())
            }
            _ => comment_above(text, start, '%'),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{NAT, hovered};

    #[test]
    fn an_identifier_has_its_declaration_and_comment_beside_a_fault() {
        let hover = hovered("a.stv", "pointer next % the list\n} ‸next");
        assert!(hover.starts_with("pointer next\n") && hover.ends_with("\nthe list"), "{hover}");
        let hover = hovered("a.stv", &format!("{NAT}input x : Nat\n‸x.s(x) ↑"));
        assert!(hover.ends_with("the constructor s of x"), "{hover}");
    }

    #[test]
    fn a_sign_is_explained_for_what_it_revises() {
        assert!(hovered("a.stv", "token a\nrelation R/1\nR ‸↓ (a)").ends_with("adds the tuple."));
        assert!(hovered("a.stv", "token a, b\na ‸↓ b").starts_with("f(a) ↓ b"));
    }
}
