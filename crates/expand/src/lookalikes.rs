//! In a pattern, a variable and a constant are written alike. This finds the places where one
//! stands and the other seems to be meant.

use crate::{Equation, ExprKind, Function, Pattern, PatternKind, Variable};
use itertools::Itertools;
use prstv_algebra::{Algebra, Constructor, ConstructorId, SortId, quote};
use prstv_check::NameIndex;
use prstv_check::advice::{looks_like_variable, rename_variable};
use prstv_syntax::{Diagnostic, Diagnostics, Span, count, edit_distance};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each variable is compared with each constructor of its sort, so vast sorts are left alone.
const MOST_CONSTRUCTORS: usize = 1000;
const LONGEST_NAME: usize = 100;

/// What a sort's one constant is called elsewhere.
const NAMES_OF_ZERO: [&str; 6] = ["zero", "Zero", "ZERO", "O", "Z", "z"];
const NAMES_OF_EMPTY: [&str; 9] =
    ["empty", "Empty", "EMPTY", "null", "Null", "NULL", "nil", "Nil", "NIL"];

/// A place within a function's arguments, by a number that is the same in all of its equations.
type Position = usize;

/// A pattern, or a part of one.
struct Place<'a> {
    equation: &'a Equation,
    pattern: &'a Pattern,
    sort: SortId,
    parent: Option<ConstructorId>,
    position: Position,
}

/// All the patterns of a function.
struct Places<'a> {
    all: Vec<Place<'a>>,
    /// The constructors that some equation matches at each position.
    matched: FxHashMap<Position, FxHashSet<ConstructorId>>,
}

impl<'a> Places<'a> {
    fn of(algebra: &Algebra, function: &'a Function) -> Places<'a> {
        let mut places = Places { all: Vec::new(), matched: FxHashMap::default() };
        let mut positions = FxHashMap::default();
        for equation in function.equations() {
            let mut pending = vec![(None, &equation.patterns, &function.parameters)];
            while let Some((above, patterns, sorts)) = pending.pop() {
                for (at, (pattern, &sort)) in patterns.iter().zip(sorts).enumerate() {
                    let next = positions.len();
                    let position = *positions.entry((above, at)).or_insert(next);
                    let parent = above.map(|(_, head)| head);
                    places.all.push(Place { equation, pattern, sort, parent, position });
                    if let PatternKind::Constructor(head, parts) = &pattern.kind {
                        places.matched.entry(position).or_default().insert(*head);
                        pending.push((Some((position, *head)), parts, &algebra[*head].fields));
                    }
                }
            }
        }
        places
    }
}

/// Warns of each variable that seems meant as a constructor of its sort.
pub fn report_variables(algebra: &Algebra, function: &Function, diagnostics: &mut Diagnostics) {
    let places = Places::of(algebra, function);
    let used = used_variables(function);
    let used_names: FxHashSet<&str> = used.values().copied().collect();
    for place @ Place { equation, pattern, sort, position, .. } in &places.all {
        let PatternKind::Variable(variable) = pattern.kind else { continue };
        let name = equation.variables[variable].as_str();
        let is_among_cases = places.matched.contains_key(position);
        let is_used = used.contains_key(&(equation.span, variable));
        if algebra.is_numeral(*sort)
            && algebra.constructor_named(name).is_none()
            && stands_for_zero(function, &places, place, (name, is_used))
        {
            let warning = Diagnostic::warning(format!(
                "`{name}` is a variable here, so it matches any number"
            ))
            .at(pattern.span);
            let otherwise = if is_used { "rename it" } else { "write `_`" };
            let warning = warning.hint(format!("for zero, write `0`; for a variable, {otherwise}"));
            diagnostics.push(if is_used { warning } else { warning.respell(pattern.span, "0") });
            continue;
        }
        // An accumulator `s` is an ordinary variable, even in an equation that drops it.
        if used_names.contains(name) && !is_among_cases {
            continue;
        }
        let namesake = algebra.constructor_named(name).map(|id| &algebra[id]);
        if let Some(constructor) = namesake.filter(|constructor| constructor.sort == *sort) {
            if !(is_used && looks_like_variable(name)) {
                diagnostics.push(bare_constructor(constructor).at(pattern.span));
            }
            continue;
        }
        // A variable that is used needs more evidence: a constant that has no case of its own.
        let matched = places.matched.get(position);
        let lacks_case = |constant: ConstructorId| {
            algebra[constant].fields.is_empty()
                && name.chars().count() > 2
                && matched.is_some_and(|matched| !matched.contains(&constant))
        };
        let is_among_constants =
            || matched.into_iter().flatten().any(|&id| algebra[id].fields.is_empty());
        let close = misspelt(algebra, *sort, name, is_among_cases)
            .filter(|&near| !is_used || (lacks_case(near) && is_among_constants()))
            .map(|near| (near, "is close to"));
        let synonym = || {
            let constant = called_elsewhere(algebra, *sort, name)?;
            (is_among_cases && (!is_used || lacks_case(constant)))
                .then_some((constant, "seems to stand for"))
        };
        if let Some((meant, relation)) = close.or_else(synonym) {
            let (kind, otherwise) =
                if is_used { ("variable", "rename it") } else { ("unused variable", "`_`") };
            let message = format!("the {kind} `{name}` {relation} `{}`", algebra[meant].name);
            diagnostics.push(Diagnostic::warning(message).at(pattern.span).hint(format!(
                "a variable matches anything; write `{}` for the constructor, or else {otherwise}",
                pattern_for(&algebra[meant])
            )));
        }
    }
}

/// Whether a variable for a number seems meant as zero. `f(x, y, z)` and `f(X, Y, Z)` are not.
fn stands_for_zero(
    function: &Function,
    places: &Places<'_>,
    place: &Place<'_>,
    (name, is_used): (&str, bool),
) -> bool {
    if !NAMES_OF_ZERO.contains(&name) {
        return false;
    }
    let is_capital =
        |other: &String| other != name && other.len() == 1 && other.starts_with(char::is_uppercase);
    let has_later = place.equation.conditions.is_empty()
        && function.equations().last().is_some_and(|last| last.span != place.equation.span);
    let is_like_others = name.len() == 1 && place.equation.variables.iter().any(is_capital);
    match (name.starts_with(char::is_uppercase) && !is_like_others, is_used) {
        (true, _) => true,
        (false, true) => has_later && places.matched.contains_key(&place.position),
        (false, false) => {
            let hides_later = has_later
                && (places.matched.contains_key(&place.position) || function.parameters.len() == 1);
            name == "zero" || hides_later || (place.parent.is_some() && has_later)
        }
    }
}

/// The only constant of `sort`, if other languages call it `name`.
fn called_elsewhere(algebra: &Algebra, sort: SortId, name: &str) -> Option<ConstructorId> {
    let names: &[&str] =
        if algebra.is_numeral(sort) { &NAMES_OF_ZERO[..4] } else { &NAMES_OF_EMPTY };
    if !names.contains(&name) {
        return None;
    }
    let constructors = algebra[sort].constructors.iter().copied();
    constructors.filter(|&id| algebra[id].fields.is_empty()).exactly_one().ok()
}

/// The name of each variable that a term mentions, by its equation's place and its number there.
fn used_variables(function: &Function) -> FxHashMap<(Span, Variable), &str> {
    let mut used = FxHashMap::default();
    for equation in function.equations() {
        for term in equation.terms().flat_map(|term| term.subterms()) {
            if let ExprKind::Variable(variable) = term.kind {
                used.insert((equation.span, variable), equation.variables[variable].as_str());
            }
        }
    }
    used
}

fn bare_constructor(constructor: &Constructor) -> Diagnostic {
    let (name, arguments) = (&constructor.name, count(constructor.fields.len(), "argument"));
    Diagnostic::warning(format!(
        "`{name}` takes {arguments}, so here it is a variable that matches anything"
    ))
    .hint(format!(
        "write `{}` for the constructor, or else rename the variable",
        pattern_for(constructor)
    ))
}

/// The pattern for all the terms that this constructor heads.
fn pattern_for(constructor: &Constructor) -> String {
    match constructor.fields.len() {
        0 => quote(&constructor.name),
        arity => format!("{}({})", quote(&constructor.name), vec!["_"; arity].join(", ")),
    }
}

/// The constructor of `sort` that `name` is one slip away from. The evidence must be stronger
/// unless the variable `is_among_cases`: other equations match constructors in its place.
fn misspelt(
    algebra: &Algebra,
    sort: SortId,
    name: &str,
    is_among_cases: bool,
) -> Option<ConstructorId> {
    let constructors = &algebra[sort].constructors;
    if name.starts_with('_') || name.len() > LONGEST_NAME || constructors.len() > MOST_CONSTRUCTORS
    {
        return None;
    }
    // Short names are all close to each other: `left` is only two edits from `leaf`.
    let tolerance = match name.chars().count() {
        ..=2 if !is_among_cases => return None,
        ..=2 => 0,
        3..=5 => 1,
        _ => 2,
    };
    // `node1` and `node'` are how one names a variable after a constructor.
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
    constructors
        .iter()
        .map(|&id| (id, &algebra[id]))
        .filter(|(_, candidate)| candidate.name != stem && candidate.name.len() <= LONGEST_NAME)
        .filter(|(_, candidate)| candidate.fields.is_empty() || is_among_cases)
        .map(|(id, candidate)| (edit_distance(name, &candidate.name), id))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, id)| id)
}

/// A hint if a constant such as the `z` of `f(x, y, z)` is why one of these cases is `missing`.
pub fn constant_for_variable(
    algebra: &Algebra,
    function: &Function,
    missing: &[&[Pattern]],
    names: &NameIndex,
) -> Option<String> {
    let places = Places::of(algebra, function);
    // The `z` that the numeral `0` stands for is not in the index.
    let is_named = |span: Span| names.at(span.file, span.start).is_some_and(|n| n.span == span);
    for Place { equation, pattern, sort, parent, position } in &places.all {
        let PatternKind::Constructor(head, parts) = &pattern.kind else { continue };
        let name = &algebra[*head].name;
        let is_plain_case = match parent {
            Some(parent) => algebra.is_numeral(algebra[*parent].sort),
            None => function.parameters.len() == 1 && algebra.is_numeral(*sort),
        };
        if !parts.is_empty() || !looks_like_variable(name) || !is_named(pattern.span) {
            continue;
        }
        let is_mentioned = equation.terms().flat_map(|term| term.subterms()).any(|term| {
            matches!(term.kind, ExprKind::Construct(own, _) if own == *head) && is_named(term.span)
        });
        let is_only_case = places.matched[position].len() == 1;
        let is_suspect =
            if is_plain_case { is_mentioned && is_only_case } else { is_mentioned || is_only_case };
        if is_suspect
            && missing.iter().any(|case| overlap_but_for(pattern, &equation.patterns, case))
        {
            return Some(rename_variable(name));
        }
    }
    None
}

/// Whether `patterns` would match some of the `case`, if `constant` in them were a variable.
fn overlap_but_for(constant: &Pattern, patterns: &[Pattern], case: &[Pattern]) -> bool {
    patterns.iter().zip(case).all(|(pattern, case)| match (&pattern.kind, &case.kind) {
        _ if std::ptr::eq(pattern, constant) => true,
        (PatternKind::Constructor(head, parts), PatternKind::Constructor(other, other_parts)) => {
            head == other && overlap_but_for(constant, parts, other_parts)
        }
        _ => true,
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::checked;
    use insta::assert_snapshot;
    use itertools::Itertools;

    fn messages(equations: &str) -> String {
        let source = format!("data Tree = leaf | node(Tree, Tree)\n{equations}");
        checked(&source).1.iter().map(|diagnostic| &diagnostic.message).join("\n")
    }

    fn suggests_renaming(equations: &str) -> bool {
        let (_, diagnostics) = checked(equations);
        assert!(diagnostics.has_errors());
        diagnostics
            .iter()
            .flat_map(|d| &d.hints)
            .any(|hint| hint.to_string().contains("constructor here"))
    }

    #[test]
    fn a_constructor_without_its_arguments_is_reported_at_any_depth() {
        assert_snapshot!(messages("f(leaf) = z\nf(node) = z"), @"`node` takes 2 arguments, so here it is a variable that matches anything");
        assert_snapshot!(messages("f(cons(s, _)) = z\nf(_) = z"), @"`s` takes 1 argument, so here it is a variable that matches anything");
    }

    #[test]
    fn a_misspelt_constant_is_reported_at_any_depth() {
        assert_snapshot!(messages("f(nil) = z\nf(cons(_, nill)) = z"), @"the unused variable `nill` is close to `nil`");
        assert_snapshot!(messages("f(node(_, _)) = z\nf(Leaf) = z"), @"the unused variable `Leaf` is close to `leaf`");
    }

    #[test]
    fn ordinary_variables_are_left_alone() {
        for equations in [
            "f : List -> Nat\nf(s) = z",
            "f(z, s) = z\nf(s(n), s) = f(n, s(s))",
            "f(node(left, right)) = right\nf(leaf) = leaf",
            "f(leaf, leaf) = z\nf(leaf1, _leaf) = z",
            "f : Nat, Nat -> Nat\nf(Y, Z) = Y",
            "f(leaf) = leaf\nf(leafs) = leafs",
            "f(s(n)) = n\nf(o) = z",
            "f : List, Nat -> Nat\nf(empty, zero) = z",
            "f(nil, zero) = zero\nf(cons(x, _), zero) = x",
        ] {
            assert_eq!(messages(equations), "", "{equations}");
        }
    }

    #[test]
    fn a_constant_that_seems_meant_as_a_variable_is_pointed_out() {
        assert!(suggests_renaming("f(0, z) = z\nf(n+1, y) = y"));
        assert!(suggests_renaming("f(nil) = 0\nf(cons(z, _)) = z"));
        assert!(suggests_renaming("f : List -> Nat\nf(z) = 0"));
        assert!(!suggests_renaming("f(0, 0) = 0\nf(n+1, y) = y"));
        assert!(!suggests_renaming("f(z, y) = y\nf(s(z), y) = y"));
    }
}
