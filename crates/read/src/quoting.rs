//! Names such as `+` and `if` are ordinary in REC and ARI, but a term needs backquotes for them.

use crate::ast::Module;
use prstv_algebra::quote;
use std::sync::Arc;

/// A hint for a term that does not parse, if it holds such a name without its backquotes.
pub fn backquote_hint(modules: &[Arc<Module>], term: &str) -> Option<String> {
    let needy = modules
        .iter()
        .flat_map(|module| declared_names(module))
        .filter(|&name| quote(name) != name);
    let name = needy.filter(|name| stands_bare(name, term)).max_by_key(|name| name.len())?;
    Some(format!(
        "in a term, the name {name} needs backquotes: {}; in a shell, put the term in single quotes",
        quote(name)
    ))
}

fn declared_names(module: &Module) -> impl Iterator<Item = &str> {
    let constructors =
        module.sorts.iter().flat_map(|data| &data.constructors).map(|(name, _)| name);
    let symbols = module.symbols.iter().map(|(name, _)| name);
    let signatures = module.signatures.iter().map(|signature| &signature.name);
    let heads = module.equations.iter().map(|equation| &equation.name);
    constructors.chain(symbols).chain(signatures).chain(heads).map(|name| name.text.as_str())
}

/// Whether `name` is in the term outside all backquotes, and is not just a part of a longer word.
fn stands_bare(name: &str, term: &str) -> bool {
    let in_word = char::is_alphanumeric;
    term.split('`').step_by(2).any(|text| {
        text.match_indices(name).any(|(at, _)| {
            let continues_word = text[..at].ends_with(in_word) && name.starts_with(in_word);
            let word_goes_on =
                name.ends_with(in_word) && text[at + name.len()..].starts_with(in_word);
            !continues_word && !word_goes_on
        })
    })
}

#[cfg(test)]
mod tests {
    use super::stands_bare;

    #[test]
    fn a_name_counts_only_as_a_whole_and_outside_backquotes() {
        assert!(stands_bare("+", "`*`(+(0, 0), 0)"));
        assert!(stands_bare("if", "f(if(a, b, c))"));
        assert!(!stands_bare("+", "`+`(0, 0"));
        assert!(!stands_bare("in", "min(inner"));
    }
}
