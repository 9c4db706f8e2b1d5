//! A REC or ARI file is a rewrite system, in which any rule that matches may be applied. We take
//! the first. This finds the rules for which that makes a difference.

use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, Form, Listing, Printer, SortId, Term, Terms};
use prstv_eval::{Budget, Counting, Evaluator, NoExterns, Stop};
use prstv_expand::{Definitions, Equation, Function, FunctionId, Pattern, PatternKind};
use prstv_read::Format;
use prstv_syntax::{Diagnostic, Diagnostics};

// Every command pays for this search, so each of its parts is bounded.
const MOST_PAIRS_COMPARED: usize = 200_000;
const MOST_PAIRS_TRIED: usize = 200;
const MOST_RULES_SEARCHED: usize = 1000;
const CALLS_PER_PAIR: usize = 12;
const BUDGET: Budget = Budget { steps: 100, nodes: 1000 };
const SHOWN_BYTES: usize = 80;

/// Warns of each rule that is never used, and of one pair of rules in each function that give
/// different results for some small call.
pub fn report_overlaps(definitions: &Definitions, diagnostics: &mut Diagnostics) {
    let mut usable = Vec::new();
    for id in definitions.function_ids().filter(|&id| definitions[id].format != Format::Pr) {
        for rule in definitions[id].equations().iter().filter(|rule| !rule.is_reachable) {
            diagnostics.push(never_used(&definitions[id], rule));
        }
        usable.push(id);
    }
    let pairs_of = |function: FunctionId| {
        let rules = definitions[function].reachable_equations().collect_vec();
        rules.into_iter().tuple_combinations().map(move |(first, second)| Pair {
            function,
            first,
            second,
        })
    };
    let pairs = usable.into_iter().flat_map(pairs_of).take(MOST_PAIRS_COMPARED);
    let pairs = pairs.filter(|pair| overlap(&pair.first.patterns, &pair.second.patterns));
    let pairs = pairs
        .take(10 * MOST_PAIRS_TRIED)
        .filter(|pair| definitions.tree.defect_within(pair.function.index()).is_none());
    try_pairs(definitions, &pairs.take(MOST_PAIRS_TRIED).collect_vec(), diagnostics);
}

fn never_used(function: &Function, rule: &Equation) -> Diagnostic {
    let earlier = function.equations().iter().take_while(|other| other.span != rule.span);
    let cause = earlier
        .take(MOST_RULES_SEARCHED)
        .find(|other| other.conditions.is_empty() && covers(&other.patterns, &rule.patterns));
    // A term can join the sorts of an ARI file, and so reach a rule that no single one hides.
    let scope = if cause.is_none() && function.format == Format::Ari {
        " on terms of the inferred sorts"
    } else {
        ""
    };
    Diagnostic::warning(format!("this rule of `{}` is never used{scope}", function.name))
        .at(rule.span)
        .also(cause.map(|cause| cause.span), "this one comes first")
        .hint("the first rule that matches is taken, and those above take all of its cases")
        .hint("results and schemes leave it out, so they may not hold for the rewrite system")
}

fn covers(general: &[Pattern], special: &[Pattern]) -> bool {
    general.iter().zip(special).all(|(general, special)| match (parts(general), parts(special)) {
        (None, _) => true,
        (Some(_), None) => false,
        (Some((head, general)), Some((other, special))) => {
            head == other && covers(general, special)
        }
    })
}

fn overlap(first: &[Pattern], second: &[Pattern]) -> bool {
    first.iter().zip(second).all(|(first, second)| match (parts(first), parts(second)) {
        (Some((head, first)), Some((other, second))) => head == other && overlap(first, second),
        _ => true,
    })
}

fn parts(pattern: &Pattern) -> Option<(ConstructorId, &[Pattern])> {
    match &pattern.kind {
        PatternKind::Constructor(head, parts) => Some((*head, parts)),
        _ => None,
    }
}

/// Two rules of a function, in the order of the file.
struct Pair<'a> {
    function: FunctionId,
    first: &'a Equation,
    second: &'a Equation,
}

fn try_pairs(definitions: &Definitions, pairs: &[Pair<'_>], diagnostics: &mut Diagnostics) {
    if pairs.is_empty() {
        return;
    }
    let mut evaluator =
        Evaluator::new(&definitions.tree, &definitions.sorts, &NoExterns, Counting::Direct);
    let mut reported = None;
    for pair in pairs {
        if reported != Some(pair.function)
            && let Some(warning) = disagreement(definitions, &mut evaluator, pair)
        {
            diagnostics.push(warning);
            reported = Some(pair.function);
        }
    }
}

fn disagreement(
    definitions: &Definitions,
    evaluator: &mut Evaluator<'_>,
    pair: &Pair<'_>,
) -> Option<Diagnostic> {
    let (algebra, function) = (&definitions.algebra, &definitions[pair.function]);
    let mut terms = Terms::default();
    for arguments in common_calls(algebra, &mut terms, &function.parameters, pair) {
        let results = [pair.first, pair.second].map(|rule| {
            match evaluator.call_by_clause(
                &mut terms,
                (function.source().0, rule.clause),
                &arguments,
                BUDGET,
            )? {
                Ok(term) => Some(Some(term)),
                Err(Stop::Undefined(_)) => Some(None),
                Err(_) => None,
            }
        });
        if let [Some(first), Some(second)] = results
            && first != second
        {
            let printer = Printer::new(algebra, &terms, Form::Literals);
            let call = printer.call(&function.name, &function.parameters, &arguments, SHOWN_BYTES);
            let [first, second] = [first, second].map(|result| match result {
                Some(term) => format!("`{}`", printer.abridged(function.result, term, SHOWN_BYTES)),
                None => "no value".into(),
            });
            return Some(
                Diagnostic::warning(format!(
                    "two rules give different results for `{call}`; the first is taken"
                ))
                .at(pair.second.span)
                .also(pair.first.span, "this one comes first")
                .hint(format!("the first gives {first}, and the second {second}"))
                .hint("a rewrite system may apply either; make their left sides disjoint"),
            );
        }
    }
    None
}

/// The terms that two patterns both match.
enum Common {
    Any,
    Constructor(ConstructorId, Vec<Common>),
}

/// The smallest arguments that both rules match.
fn common_calls(
    algebra: &Algebra,
    terms: &mut Terms,
    sorts: &[SortId],
    pair: &Pair<'_>,
) -> Vec<Vec<Term>> {
    let mut open = Vec::new();
    let common =
        intersect(algebra, sorts, [&pair.first.patterns, &pair.second.patterns], &mut open);
    let fillings = if open.is_empty() {
        vec![Vec::new()]
    } else {
        Listing::smallest(algebra, terms, &open, CALLS_PER_PAIR)
    };
    fillings
        .into_iter()
        .map(|values| fill(algebra, terms, &common, &mut values.into_iter()))
        .collect()
}

/// An empty side stands for variables. The sort of each place that stays `open` is added there.
fn intersect(
    algebra: &Algebra,
    sorts: &[SortId],
    sides: [&[Pattern]; 2],
    open: &mut Vec<SortId>,
) -> Vec<Common> {
    let mut common = Vec::new();
    for (at, &sort) in sorts.iter().enumerate() {
        let [first, second] = sides.map(|side| side.get(at).and_then(parts));
        if let Some((head, _)) = first.or(second) {
            let below = [first, second].map(|side| side.map_or(&[][..], |(_, parts)| parts));
            common.push(Common::Constructor(
                head,
                intersect(algebra, &algebra[head].fields, below, open),
            ));
        } else {
            open.push(sort);
            common.push(Common::Any);
        }
    }
    common
}

fn fill(
    algebra: &Algebra,
    terms: &mut Terms,
    common: &[Common],
    values: &mut impl Iterator<Item = Term>,
) -> Vec<Term> {
    let mut filled = Vec::new();
    for part in common {
        filled.push(match part {
            Common::Any => values.next().expect("each open place has a value"),
            Common::Constructor(head, parts) => {
                let arguments = fill(algebra, terms, parts, values);
                terms.build(algebra, *head, &arguments)
            }
        });
    }
    filled
}

#[cfg(test)]
mod tests {
    use super::report_overlaps;
    use insta::assert_snapshot;
    use itertools::Itertools;
    use prstv_expand::testing::checked_ari;

    fn warnings(rules: &str) -> String {
        let (definitions, mut found) =
            checked_ari(&format!("(fun z 0) (fun s 1) (fun f 2) {rules}"), None);
        report_overlaps(&definitions, &mut found);
        found.iter().map(|warning| &warning.message).join("\n")
    }

    #[test]
    fn rules_that_overlap_but_agree_are_left_alone() {
        let addition = "(rule (f z y) y) (rule (f (s x) (s y)) (s (f (s x) y))) (rule (f x z) x)";
        assert_eq!(warnings(addition), "");
    }

    #[test]
    fn one_disagreement_is_reported_for_a_function() {
        let rules = "(rule (f z (s y)) y) (rule (f (s z) y) z) (rule (f x y) (s x))";
        assert_snapshot!(warnings(rules), @"two rules give different results for `f(0, 1)`; the first is taken");
    }

    #[test]
    fn a_rule_that_only_the_sorts_hide_is_reported_as_such() {
        assert_snapshot!(warnings("(rule (f z y) y) (rule (f x y) y)"), @"this rule of `f` is never used on terms of the inferred sorts");
    }

    #[test]
    fn each_rule_that_is_never_used_is_reported() {
        assert_snapshot!(warnings("(rule (f x y) x) (rule (f z y) y) (rule (f (s x) y) y)"), @"
        this rule of `f` is never used
        this rule of `f` is never used
        ");
    }
}
