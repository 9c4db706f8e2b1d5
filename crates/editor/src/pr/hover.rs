//! What a name or a sign means.

use super::{Definitions, built_in, tree};
use crate::Hover;
use crate::comments::comment_above;
use crate::index::{Entity, Role};
use crate::language::Language;

pub fn at(definitions: &Definitions, offset: usize) -> Option<Hover> {
    let mention = definitions.index.mention_at(definitions.file(), offset);
    let of_name = || {
        let entity = &definitions.index.entities[mention?.entity];
        let notes = scheme(definitions, entity).into_iter().chain(comment(definitions, entity));
        let signature = definitions.signature(entity);
        Some(Hover { range: mention?.span.range(), signature, notes: notes.collect() })
    };
    match mention {
        Some(mention) if offset < mention.span.end as usize => of_name(),
        _ => of_built_in(definitions, offset).or_else(of_name),
    }
}

fn of_built_in(definitions: &Definitions, offset: usize) -> Option<Hover> {
    let token = definitions.token_at(definitions.file(), offset)?;
    if definitions.index.entity_at(tree::span(definitions.file(), &token)).is_some() {
        return None;
    }
    let of_name = || built_in::named(token.text()).map(|it| (it.signature, it.note));
    let (signature, note) = built_in::sign(token.kind()).or_else(of_name)?;
    let range = token.text_range().into();
    Some(Hover { range, signature: signature.into(), notes: vec![note.into()] })
}

fn comment(definitions: &Definitions, entity: &Entity) -> Option<String> {
    let Role::Global { extent } = entity.role else { return None };
    comment_above(definitions.sources().text(extent.file), extent.start as usize, '#')
}

fn scheme(definitions: &Definitions, entity: &Entity) -> Option<String> {
    definitions.sound_function(entity.declaration)?;
    let (project, id) = (definitions.project(), definitions.functions[&entity.declaration]);
    let mut parts = vec![format!("scheme: {}", project.analysis[id].scheme.name())];
    parts.extend(project.remarks_on_scheme(id, definitions.sources()));
    Some(parts.join("; "))
}

#[cfg(test)]
mod tests {
    use crate::testing::hovered;

    #[test]
    fn a_function_has_its_sorts_scheme_and_comment_beside_a_fault() {
        let hover = hovered("a.pr", "use \"lib.pr\"\nbroken(x) = (\nf(x) = ‸double(x)");
        assert!(hover.starts_with("double : Nat -> Nat\nscheme: plain"), "{hover}");
        assert!(hover.ends_with("\nTwice x."), "{hover}");
    }

    #[test]
    fn constructors_variables_and_signs_are_explained() {
        assert_eq!(hovered("a.pr", "data T = e | ‸n(T, Nat)"), "n : T, Nat -> T");
        assert_eq!(hovered("a.pr", "data T = e | n(T)\npartial f(n(t)) = ‸t"), "t : T");
        assert_eq!(hovered("a.pr", "f(x) = x‸-1"), "x - y\nSubtraction that stops at 0.");
    }
}
