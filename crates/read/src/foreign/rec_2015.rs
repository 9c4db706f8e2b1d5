//! REC files of 2015 have `#include "file"` and `%` comments. In later ones `#` starts a comment and
//! `%` may start a name, so each is read the old way only where the later way makes no sense.

use crate::ast::{ExprKind, Module, Name};
use prstv_syntax::{FileId, Span};
use rustc_hash::FxHashSet;

/// The path in each `#include` line.
pub fn include_lines(file: FileId, text: &str) -> Vec<Name> {
    let (mut paths, mut start) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        if let Some(path) = included_path(line) {
            let span = Span::new(file, start..start + line.trim_end().len());
            paths.push(Name { text: path.into(), span });
        }
        start += line.len();
    }
    paths
}

fn included_path(line: &str) -> Option<&str> {
    let quotes = ['"', '“', '”'];
    let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?;
    Some(rest.trim_start().strip_prefix(quotes)?.split_once(quotes)?.0)
}

/// Whether the module has rules, and declares all the sorts and names that it uses.
pub fn stands_alone(module: &Module) -> bool {
    let sorts: FxHashSet<&str> = module.sorts.iter().map(|data| &data.name.text[..]).collect();
    let constructors = || module.sorts.iter().flat_map(|data| &data.constructors);
    let mut used_sorts = (module.signatures.iter())
        .flat_map(|signature| signature.parameters.iter().chain([&signature.result]))
        .chain(constructors().flat_map(|(_, fields)| fields));
    let names: FxHashSet<&str> = (constructors().map(|(name, _)| name))
        .chain(module.signatures.iter().map(|signature| &signature.name))
        .chain(module.equations.iter().map(|rule| &rule.name))
        .map(|name| &name.text[..])
        .collect();
    let mut pending: Vec<_> = module.queries.iter().collect();
    for rule in &module.equations {
        pending.extend(rule.patterns.iter().chain(&rule.conditions).chain([&rule.body]));
    }
    while let Some(term) = pending.pop() {
        match &term.kind {
            ExprKind::Apply(name, _) if !names.contains(&name.text[..]) => return false,
            ExprKind::Apply(_, arguments) => pending.extend(arguments),
            ExprKind::Compare { sides, .. } => pending.extend(sides.iter()),
            _ => {}
        }
    }
    !module.equations.is_empty()
        && used_sorts.all(|sort| sort.as_name().is_some_and(|name| sorts.contains(&name.text[..])))
}

/// The words that start with `%` and stand in a declaration. Any other starts a comment.
pub fn percent_names(text: &str) -> Vec<&str> {
    let (mut names, mut is_in_variables) = (Vec::new(), false);
    for line in text.lines() {
        let (declared, sorts) = line.split_once(':').unwrap_or((line, ""));
        let mut words: Vec<&str> = declared.split_whitespace().collect();
        if let Some(&section @ ("CONS" | "OPNS" | "VARS" | "RULES")) = words.first() {
            is_in_variables = section == "VARS";
            words.remove(0);
        }
        let is_operation = words.len() == 1 && (sorts.contains("->") || sorts.contains('→'));
        let are_variables =
            is_in_variables && sorts.split_whitespace().count() == 1 && !words.contains(&"%");
        if is_operation || are_variables {
            names.extend(words.into_iter().filter(|word| word.starts_with('%')));
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::{included_path, percent_names};

    #[test]
    fn only_a_quoted_path_makes_a_comment_an_include() {
        assert_eq!(included_path("  #include \"../nat.rec\" % numbers"), Some("../nat.rec"));
        assert_eq!(included_path("# includes the \"fast\" rules"), None);
    }

    #[test]
    fn a_percent_sign_is_a_name_only_where_it_is_declared() {
        let text = "OPNS % : N N -> N\n% old : N -> N\n%note: slow\nVARS %X Y : N\n% Z : N\nRULES";
        assert_eq!(percent_names(text), ["%", "%X"]);
    }
}
