//! What can stand at a place in a program.

use super::Program;
use super::words::Place;
use crate::index::{Entity, Role};
use crate::{Completion, Kind};
use prstv_stv::{KEYWORDS, Token, quote};

pub fn at(program: &Program, offset: usize) -> Vec<Completion> {
    let passed = program.words.partition_point(|word| (word.span.start as usize) < offset);
    let place = match program.words[..passed].last() {
        None => Place::Identifier,
        Some(word) if offset > word.span.end as usize => word.next,
        Some(word) if matches!(word.token, Token::Comment | Token::ForeignComment) => {
            return Vec::new();
        }
        Some(word) if program.text()[word.span.range()].starts_with(char::is_alphanumeric) => {
            word.place
        }
        Some(word) => word.next,
    };
    let declared = |is_wanted: fn(&Entity) -> bool| {
        program.index.entities.iter().filter(move |entity| is_wanted(entity)).map(|entity| {
            Completion {
                label: quote(&entity.name),
                kind: entity.kind,
                detail: program.signature(entity),
            }
        })
    };
    match place {
        Place::NewSort | Place::NewConstructor | Place::Arity => Vec::new(),
        Place::Sort => declared(|entity| entity.kind == Kind::Sort).collect(),
        Place::Identifier | Place::WithInverses => {
            let keywords = KEYWORDS.into_iter().chain(["with inverses"]).map(Completion::keyword);
            declared(is_identifier).chain(keywords).collect()
        }
    }
}

fn is_identifier(entity: &Entity) -> bool {
    matches!(entity.role, Role::Derived { .. })
        || matches!(entity.kind, Kind::Variable | Kind::Function)
}

#[cfg(test)]
mod tests {
    use crate::testing::{NAT, labels};

    #[test]
    fn the_place_decides_what_is_offered() {
        assert_eq!(labels("a.stv", &format!("{NAT}input x : ‸")), ["Nat"]);
        let in_body = labels("a.stv", &format!("{NAT}input x : Nat\ndo [!x.‸"));
        assert!(in_body.contains(&"x.s".into()) && !in_body.contains(&"Nat".into()));
        assert!(labels("a.stv", "token a % a‸").is_empty());
    }
}
