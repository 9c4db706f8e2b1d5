//! The algebra that the `data` declarations of all modules make together.

use crate::ast::{Data, Module, Name};
use crate::{Format, advice};
use prstv_algebra::{Algebra, SortId};
use prstv_syntax::{Diagnostic, Diagnostics, FreshNames, Span, nearest};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Why constants are made up for a sort. Sorts without constructors get theirs first, since that may
/// give other sorts a finite term.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lack {
    Constructors,
    FiniteTerms,
}

/// The algebra, and for each sort the modules that declare it.
pub fn build_algebra(
    modules: &[Arc<Module>],
    diagnostics: &mut Diagnostics,
) -> (Algebra, Vec<Vec<usize>>) {
    let mut algebra = Algebra::default();
    let (mut declarations, mut owners): (Vec<&Data>, Vec<Vec<usize>>) = Default::default();
    // Imported modules come first, so that a clash is reported in the file that the user wrote.
    for (index, module) in modules.iter().enumerate().rev() {
        for data in &module.sorts {
            let Some(SortId(sort)) = algebra.sort_named(&data.name.text) else {
                algebra.declare(&data.name.text);
                declarations.push(data);
                owners.push(vec![index]);
                continue;
            };
            let (earlier, owners) = (declarations[sort as usize], &mut owners[sort as usize]);
            if owners.contains(&index) || alternatives(earlier) != alternatives(data) {
                diagnostics.push(twice("sort", &data.name, earlier.name.span));
            }
            owners.push(index);
        }
    }
    let mut constructors = Vec::new();
    let mut places = FxHashMap::<&str, Span>::default();
    for (sort, data) in algebra.sorts().zip(&declarations) {
        let format = modules[owners[sort.0 as usize][0]].format;
        let mut resolved = Vec::new();
        for (name, fields) in &data.constructors {
            let mut field_sort = |field: &Name| {
                algebra.sort_named(&field.text).unwrap_or_else(|| {
                    diagnostics.push(unknown_sort(&algebra, field, format, diagnostics));
                    sort
                })
            };
            let fields: Vec<SortId> = fields.iter().filter_map(|f| f.as_name()).map(&mut field_sort).collect();
            match places.insert(&name.text, name.span) {
                Some(earlier) => diagnostics.push(twice("constructor", name, earlier)),
                None => resolved.push((name.text.clone(), fields)),
            }
        }
        constructors.push(resolved);
    }
    let define = |constructors: &[Vec<(String, Vec<SortId>)>]| {
        let mut defined = algebra.clone();
        algebra.sorts().zip(constructors).for_each(|(sort, all)| defined.define(sort, all.clone()));
        defined
    };
    let mut names = FreshNames::default();
    let functions =
        modules.iter().flat_map(|module| &module.signatures).map(|s| s.name.text.as_str());
    places.into_keys().chain(functions).for_each(|name| _ = names.take(name));
    let had_errors = diagnostics.has_errors();
    for lack in [Lack::Constructors, Lack::FiniteTerms] {
        let lowest = define(&constructors).lowest_constructors();
        for (at, own) in constructors.iter_mut().enumerate() {
            if lowest[at].is_some() || (lack == Lack::Constructors && !own.is_empty()) {
                continue;
            }
            let name = &declarations[at].name;
            if !modules[owners[at][0]].is_foreign() && !had_errors {
                diagnostics.push(
                    Diagnostic::fault(format!("the sort `{}` has no finite term", name.text))
                        .at(name.span)
                        .hint("add a constructor to start from, such as the `z` of `z | s(Nat)`"),
                );
            }
            let stem = name.text.to_lowercase();
            let letters = match lack {
                Lack::Constructors => &["a", "b", "c"][..],
                Lack::FiniteTerms => &["a", "b"],
            };
            own.extend(
                letters.iter().map(|letter| (names.take(&format!("{stem}_{letter}")), Vec::new())),
            );
        }
    }
    (define(&constructors), owners)
}

fn alternatives(data: &Data) -> Vec<Vec<&str>> {
    let words = data.constructors.iter().map(|(name, fields)| [name].into_iter().chain(fields.iter().filter_map(|f| f.as_name())));
    let mut all: Vec<Vec<&str>> =
        words.map(|words| words.map(|word| &word.text[..]).collect()).collect();
    all.sort();
    all
}

pub fn twice(what: &str, name: &Name, earlier: Span) -> Diagnostic {
    Diagnostic::fault(format!("the {what} `{}` is declared twice", name.text))
        .at(name.span)
        .also(earlier, "also declared here")
        .hint("remove or rename one of the two")
}

/// If `so_far` is full, the fault will only be counted, and no time is spent on its hint.
pub fn unknown_sort(
    algebra: &Algebra,
    Name { text, span }: &Name,
    format: Format,
    so_far: &Diagnostics,
) -> Diagnostic {
    let fault = Diagnostic::fault(format!("unknown sort `{text}`")).at(*span);
    if so_far.is_full() {
        return fault;
    }
    let known = algebra.sorts().map(|sort| algebra[sort].name.as_str());
    fault.hint(
        if format == Format::Pr
            && let Some(module) = prstv_library::module_declaring(text)
        {
            format!("add `use {module}`, or declare it: `data {text} = …`")
        } else if let Some(near) = nearest(text, known) {
            format!("did you mean `{near}`?")
        } else {
            advice::declare_sort(format, text)
        },
    )
}
