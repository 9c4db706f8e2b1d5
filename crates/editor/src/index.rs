//! What is declared, and where it is named, in one form for both languages.

use crate::Kind;
use prstv_syntax::{FileId, Span};

/// A position in [`Index::entities`].
pub type EntityId = usize;

/// Something that has a name.
pub struct Entity {
    pub name: String,
    pub kind: Kind,
    /// The name in its declaration.
    pub declaration: Span,
    pub role: Role,
}

pub enum Role {
    /// It is known everywhere, and `extent` is all of its definition.
    Global { extent: Span },
    /// A variable of the equation at `scope`.
    Local { scope: Span },
    /// An STV identifier such as `x.s` or `x.s.inv1`, whose name is made of two others.
    Derived { port: EntityId, constructor: EntityId, inverse: Option<usize> },
}

#[derive(Clone, Copy)]
pub struct Mention {
    pub span: Span,
    pub entity: EntityId,
}

#[derive(Default)]
pub struct Index {
    pub entities: Vec<Entity>,
    /// In the order of their places. A declaration is also a mention.
    pub mentions: Vec<Mention>,
}

impl Index {
    pub fn declare(&mut self, entity: Entity) -> EntityId {
        self.entities.push(entity);
        self.entities.len() - 1
    }

    /// The name that holds the byte at `offset`, or that ends just before it.
    pub fn mention_at(&self, file: FileId, offset: usize) -> Option<Mention> {
        let start = |mention: &Mention| (mention.span.file, mention.span.start as usize);
        let passed = self.mentions.partition_point(|mention| start(mention) <= (file, offset));
        let last = *self.mentions[..passed].last()?;
        (last.span.file == file && offset <= last.span.end as usize).then_some(last)
    }

    /// What the token at `span` names.
    pub fn entity_at(&self, span: Span) -> Option<&Entity> {
        let at = self.mentions.binary_search_by_key(&span, |mention| mention.span).ok()?;
        Some(&self.entities[self.mentions[at].entity])
    }

    pub fn mentions_of(&self, entity: EntityId) -> impl Iterator<Item = Span> {
        self.mentions.iter().filter(move |each| each.entity == entity).map(|each| each.span)
    }
}
