//! Hints that several passes give. Most depend on the format of the file that they are about.

use itertools::Itertools;
use prstv_algebra::{Algebra, SortId, quote};
use prstv_read::Format;

const IMPORT_FIRST: &str = "convert the file to `.pr` with `prstv import`";

pub fn declare_sort(format: Format, name: &str) -> String {
    match format {
        Format::Pr => format!("declare it: `data {} = …`", quote(name)),
        _ => "declare it under SORTS, and its constructors under CONS".into(),
    }
}

pub fn declare_name(format: Format) -> &'static str {
    match format {
        Format::Pr => "declare it as a constructor, define it, or bind it in a pattern",
        _ => "declare it under CONS, OPNS or VARS",
    }
}

pub fn define_no_constructor(format: Format) -> &'static str {
    match format {
        Format::Pr => {
            "the algebra is free: no equation holds between constructors; give the function another name"
        }
        _ => "no rule holds between constructors; declare it under OPNS, not CONS",
    }
}

pub fn keep_function_out_of_pattern(format: Format) -> &'static str {
    match format {
        Format::Pr => {
            "a pattern holds only constructors; bind a variable here, and test it with `when`"
        }
        Format::Rec => {
            "a pattern holds only constructors; put a variable here, and test it after the rule: `if X = …`"
        }
        Format::Ari => {
            "a pattern holds only symbols that head no rule; match the terms that this call can give"
        }
    }
}

pub fn compare_variables(format: Format, name: &str) -> String {
    match format {
        Format::Pr => format!("use two names, and compare them: `when {name} == {name}'`"),
        Format::Rec => {
            format!("declare a second variable under VARS, and compare them: `if {name} = {name}'`")
        }
        Format::Ari => format!(
            "ARI cannot compare terms: use two names, {IMPORT_FIRST}, and there add `when x == y`"
        ),
    }
}

pub fn shrink_an_argument(format: Format) -> String {
    let example = match format {
        Format::Pr => "f(s(n)) = g(f(n))",
        Format::Rec => "f(s(N)) -> g(f(N))",
        Format::Ari => "(rule (f (s n)) (g (f n)))",
    };
    format!(
        "a recursive call must make an argument smaller, as in `{example}`, or move it towards a fixed bound, always from the same side"
    )
}

/// `call` is the left side of the measure.
pub fn add_measure(format: Format, call: &str) -> String {
    let condition = "if you can say how deep the calls nest";
    match format {
        Format::Pr => format!("{condition}, write `measure {call} = …`"),
        _ => format!("{condition}, {IMPORT_FIRST}, and there write `measure {call} = …`"),
    }
}

/// A sort of a REC or ARI file with its constructors, to follow "the sort is".
pub fn list_constructors(algebra: &Algebra, sort: SortId) -> String {
    let constructors = algebra[sort].constructors.iter();
    let names = constructors.map(|&constructor| format!("`{}`", algebra[constructor].name));
    format!("`{}`, which is made of {}", algebra[sort].name, names.format(", "))
}

pub fn looks_like_variable(name: &str) -> bool {
    name.parse().is_ok_and(char::is_alphabetic)
}

pub fn rename_variable(name: &str) -> String {
    format!("`{name}` is a constructor here; if you meant a variable, rename it")
}
