//! Reports each function whose equations with `when` leave out some value, or may do so.

use prstv_algebra::{Listing, Term, Terms};
use prstv_eval::{Budget, Counting, Evaluator, Gap, NoExterns, Stop};
use prstv_expand::{Definitions, Function};
use prstv_schemes::{Conditions, Cover};
use prstv_syntax::{Diagnostic, Diagnostics};

const SMALLEST_INPUTS: usize = 200;
const BUDGET: Budget = Budget { steps: 1_000, nodes: 1_000 };

pub fn report_uncovered(definitions: &Definitions, diagnostics: &mut Diagnostics) {
    let (mut conditions, may_evaluate) = (None, !diagnostics.has_errors());
    for id in definitions.function_ids() {
        let (function, mut terms) = (&definitions[id], Terms::default());
        let Some(fault) =
            function.unless_conditions_cover.as_deref().filter(|_| !diagnostics.is_full())
        else {
            continue;
        };
        let (suspects, why) = match conditions
            .get_or_insert_with(|| Conditions::new(definitions))
            .cover(id, &mut terms)
        {
            Cover::Complete => continue,
            Cover::Suspects(suspects) => {
                (suspects, "only comparisons of sums, and remainders by a numeral, are decided")
            }
            Cover::OutOfWork => (Vec::new(), "the search ran out of its budget"),
        };
        let missed = if may_evaluate {
            missed_call(definitions, function, suspects, &mut terms)
        } else {
            None
        };
        diagnostics.push(match missed {
            Some(call) => Diagnostic {
                message: format!(
                    "no equation applies to `{call}`, since each condition fails there"
                ),
                ..fault.clone()
            },
            None => {
                let mut doubt = fault.clone();
                doubt.hints.insert(
                    0,
                    format!("prstv cannot tell whether the conditions leave out a value: {why}")
                        .into(),
                );
                doubt
            }
        });
    }
}

/// A call of the function to which direct evaluation finds no equation to apply.
fn missed_call(
    definitions: &Definitions,
    function: &Function,
    suspects: Vec<Vec<Term>>,
    terms: &mut Terms,
) -> Option<String> {
    if function.written.takes_function
        || definitions.tree.defect_within(function.source().0).is_some()
    {
        return None;
    }
    let mut evaluator =
        Evaluator::new(&definitions.tree, &definitions.sorts, &NoExterns, Counting::Direct);
    let smallest =
        Listing::smallest(&definitions.algebra, terms, &function.parameters, SMALLEST_INPUTS);
    smallest.iter().chain(&suspects).find_map(|arguments| {
        match evaluator.call(terms, function.source(), arguments, BUDGET) {
            Err(Stop::Undefined(at)) if at.gap == Gap::Equation && at.span == function.span => {
                Some(at.text)
            }
            _ => None,
        }
    })
}
