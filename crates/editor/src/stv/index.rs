//! Finds what each name of a program refers to. Sorts, constructors and identifiers each have
//! names of their own, and none is local.

use super::words::{Place, Word};
use crate::Kind;
use crate::index::{Entity, EntityId, Index, Mention, Role};
use prstv_stv::{Id, Identifier, Program, Token};
use prstv_syntax::{Span, name_of_token};
use rustc_hash::FxHashMap;

pub fn build(header: &Program, words: &[Word], text: &str) -> Index {
    let names = words.iter().filter(|word| word.token == Token::Name);
    let names = names.map(|word| (word, name_of_token(&text[word.span.range()])));
    let mut index = Index::default();
    let (mut sorts, mut constructors) = (FxHashMap::default(), FxHashMap::default());
    for (word, name) in names.clone() {
        let (known, kind) = match word.place {
            Place::NewSort => (&mut sorts, Kind::Sort),
            Place::NewConstructor => (&mut constructors, Kind::Constructor),
            _ => continue,
        };
        known.entry(name.clone()).or_insert_with(|| index.declare(global(name, kind, word.span)));
    }
    let identifiers = declare_identifiers(header, &constructors, &mut index);
    for (word, name) in names {
        let entity = match word.place {
            Place::NewSort | Place::Sort => sorts.get(&name),
            Place::NewConstructor => constructors.get(&name),
            Place::Identifier => header.vocabulary.named(&name).and_then(|id| identifiers.get(&id)),
            Place::Arity | Place::WithInverses => None,
        };
        index.mentions.extend(entity.map(|&entity| Mention { span: word.span, entity }));
    }
    index
}

fn global(name: String, kind: Kind, declaration: Span) -> Entity {
    Entity { name, kind, declaration, role: Role::Global { extent: declaration } }
}

fn declare_identifiers(
    header: &Program,
    constructors: &FxHashMap<String, EntityId>,
    index: &mut Index,
) -> FxHashMap<Id, EntityId> {
    let mut entities = FxHashMap::default();
    for id in header.vocabulary.ids() {
        let Identifier { name, arity, .. } = &header.vocabulary[id];
        let kind = if *arity == 0 { Kind::Variable } else { Kind::Function };
        if let Some(place) = header.vocabulary.place(id) {
            entities.insert(id, index.declare(global(name.clone(), kind, place)));
        }
    }
    for port in header.inputs.iter().chain(&header.outputs) {
        for &(head, id) in &port.constructors {
            let Some(&constructor) = constructors.get(&header.algebra[head].name) else { continue };
            let derived =
                |inverse| Role::Derived { port: entities[&port.root], constructor, inverse };
            index.entities[entities[&id]].kind = Kind::Constructor;
            index.entities[entities[&id]].role = derived(None);
            let inverses = port.inverses.iter().filter_map(|all| all.get(&head)).flatten();
            for (at, inverse) in inverses.enumerate() {
                index.entities[entities[inverse]].role = derived(Some(at + 1));
            }
        }
    }
    entities
}
