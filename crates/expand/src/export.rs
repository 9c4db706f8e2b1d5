//! The expanded definitions as a first-order `.pr` file.

use crate::first_order::first_order;
use crate::text::{body_with_values, function_text};
use crate::written::FunctionId;
use crate::{Body, Definitions, Function, Origin, Query};
use itertools::Itertools;
use prstv_algebra::{Form, Printer, SortId, quote};
use prstv_syntax::Sources;

/// The definitions of one REC or ARI file as a tidy `.pr` file. A function that `.pr` cannot
/// express is named in a comment. `unusable` gives such a function that another needs.
pub fn export(
    definitions: &Definitions,
    unusable: &dyn Fn(FunctionId) -> Option<FunctionId>,
) -> String {
    export_with(definitions, unusable, &definitions.algebra.sorts().collect_vec())
}

/// The first-order file that the main file expands to, with all that it needs of other modules.
pub fn export_expanded(
    definitions: &Definitions,
    unusable: &dyn Fn(FunctionId) -> Option<FunctionId>,
) -> String {
    let (expanded, sorts) = first_order(definitions);
    export_with(&expanded, unusable, &sorts)
}

fn export_with(
    definitions: &Definitions,
    unusable: &dyn Fn(FunctionId) -> Option<FunctionId>,
    sorts: &[SortId],
) -> String {
    let algebra = &definitions.algebra;
    let data = |sort| match algebra.declaration(sort, quote) {
        long if long.chars().count() > 100 && !long.contains('`') => {
            long.replace(" | ", "\n    | ")
        }
        short => short,
    };
    let mut parts = vec![sorts.iter().map(|&sort| data(sort) + "\n").collect::<String>()];
    for id in definitions.own_functions() {
        let function = &definitions[id];
        parts.push(match unusable(id).map(|culprit| &definitions[culprit]) {
            Some(Function { name, body: Body::Unusable(why), .. }) => {
                format!("# `{}` is left out. In `{name}`, {}.\n", function.name, why.message)
            }
            _ => function_text(definitions, function),
        });
    }
    let query = |query: &Query| {
        let printer = Printer::new(algebra, &definitions.terms, Form::Literals);
        let Some(function) = query.function.map(|id| &definitions[id]) else {
            return printer.abridged(query.sort, query.arguments[0], 1 << 20);
        };
        let values = function
            .parameters
            .iter()
            .zip(&query.arguments)
            .map(|(&s, &t)| printer.abridged(s, t, 1 << 20));
        match function.equations() {
            [equation] if function.origin == Origin::Query => {
                body_with_values(definitions, equation, values.collect())
            }
            _ => printer.call(&function.name, &function.parameters, &query.arguments, 1 << 20),
        }
    };
    if !definitions.queries.is_empty() {
        let terms = definitions.queries.iter().map(|each| format!("#   {}\n", query(each)));
        parts.push("# Terms to evaluate:\n".to_owned() + &terms.collect::<String>());
    }
    let text = parts.join("\n");
    prstv_read::format(Sources::default().add("", &text), &text).unwrap_or(text)
}
