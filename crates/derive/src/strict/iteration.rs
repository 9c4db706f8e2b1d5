//! Repeats the step of a recursion often enough to reach its end.

use super::counting::{Counting, Size};
use super::draft::Draft;
use super::steps::{Steps, has_only_tail_calls, matched, most_calls};
use itertools::Itertools;
use prstv_algebra::SortId;
use prstv_expand::{Expr, ExprKind, FunctionId};
use prstv_schemes::Depth;

/// Three levels outgrow any fixed stack of powers; see `docs/deriving.md`.
pub const LEVELS_FOR_POWERS: usize = 3;
const OUTERMOST_ROUNDS: u64 = 9;

/// A function that is called from outside its recursion.
pub struct Entry {
    pub function: FunctionId,
    /// How deep its calls nest, if that is linear in the sizes of its arguments.
    pub depth: Option<(Depth, Size)>,
}

pub struct Iteration<'a> {
    pub group: &'a [FunctionId],
    pub entries: Vec<Entry>,
    /// The levels that a tower must have.
    pub levels: usize,
    /// The construction's name, and a sentence on why this recursion is no recurrence.
    pub why: String,
}

impl Iteration<'_> {
    pub fn derive(&self, draft: &mut Draft, counting: &mut Counting) {
        let name = draft.name(self.entries[0].function);
        let is_linear = self.levels == LEVELS_FOR_POWERS
            && most_calls(draft, self.group) <= 1
            && self.entries.iter().all(|it| it.depth.is_some());
        let state = match has_only_tail_calls(draft, self.group) {
            true => "A state is the call that is to be made, or the value that was found",
            false => "A state is a call or a value, with a stack of the work that waits for it",
        };
        let enough = match &self.entries[0].depth {
            Some((depth, _)) if is_linear => {
                let sizes =
                    depth.arguments.iter().map(|at| format!("argument {}", at + 1)).join(" and ");
                let limit = if sizes.is_empty() {
                    "a constant".into()
                } else {
                    format!("the size of {sizes}")
                };
                format!(
                    "a recurrence repeats that. How deep the calls nest is bounded by {limit}, so the last \
                     equation asks for a multiple of that, with some steps to spare"
                )
            }
            _ => format!(
                "a tower of recurrences repeats that. Each level runs the one below once more than steps have been \
                 made, and skips the rest once there is a result. {OUTERMOST_ROUNDS} rounds of the top level \
                 outgrow any number of steps that the recursion can need"
            ),
        };
        draft.begin(Some(format!(
            "{} {state}. One explicit function makes a step from state to state, and {enough}. \
             The result is read from the last state.",
            self.why
        )));
        let steps = Steps::of(draft, self.group, &name);
        let (repeat, last) = match is_linear {
            true => (repeated(draft, &format!("{name}_steps"), steps.step), steps.state),
            false => self.tower(draft, &steps, &name),
        };
        let mut results: Vec<(SortId, FunctionId)> = Vec::new();
        for Entry { function, depth } in &self.entries {
            let (sorts, sort) = (
                draft.definitions[*function].parameters.clone(),
                draft.definitions[*function].result,
            );
            let known = results.iter().find(|(own, _)| *own == sort).map(|(_, result)| *result);
            let result = known.unwrap_or_else(|| result_of(draft, &steps, last, *function));
            results.push((sort, result));
            let mut names = Vec::new();
            let parameters = draft.parameters(&mut names, *function);
            let start = steps.start(draft, *function, draft.read_all(&parameters));
            let (positions, size) = match depth {
                Some((depth, size)) => (depth.arguments.clone(), *size),
                None => ((0..sorts.len()).collect(), Size::All),
            };
            let sized =
                positions.iter().map(|&at| (draft.read(parameters[at]), sorts[at])).collect_vec();
            let constant = depth.as_ref().map_or(0, |(depth, _)| depth.constant);
            let total = counting.total(draft, sized, size, if is_linear { constant } else { 0 });
            let arguments = match depth {
                Some((depth, _)) if is_linear => {
                    // A call takes one step, and one for each frame that it pushes.
                    let factor = depth.factor.saturating_mul(1 + steps.frame_count as u64);
                    vec![counting.multiple(draft, factor, total), start]
                }
                _ => {
                    let rounds = ExprKind::Numeral(draft.numbers().sort, OUTERMOST_ROUNDS.into());
                    let clocked = draft.definitions.algebra[last].constructors[0];
                    vec![draft.term(rounds), draft.build(clocked, vec![total, start])]
                }
            };
            let body = draft.call(result, vec![draft.call(repeat, arguments)]);
            draft
                .define(*function, vec![draft.equation(&names, draft.bind_all(&parameters), body)]);
        }
    }

    /// Gives the outermost level, and the sort of a state with its count of steps.
    fn tower(&self, draft: &mut Draft, steps: &Steps, name: &str) -> (FunctionId, SortId) {
        let (numbers, sort) = (draft.numbers(), draft.declare_sort(&format!("Clocked_{name}")));
        let clocked = draft
            .define_sort(sort, vec![(format!("{name}_after"), vec![numbers.sort, steps.state])])[0];
        let mut names = Vec::new();
        let [count, state] = ["count", "state"].map(|name| draft.variable(&mut names, name));
        let whole = draft.matching(clocked, draft.bind_all(&[count, state]));
        let unchanged = draft.build(clocked, draft.read_all(&[count, state]));

        let tick = draft.declare(&format!("{name}_tick"), vec![sort], sort);
        let counted = draft.build(numbers.successor, vec![draft.read(count)]);
        let body =
            draft.build(clocked, vec![counted, draft.call(steps.step, vec![draft.read(state)])]);
        draft.define(tick, vec![draft.equation(&names, vec![whole.clone()], body)]);
        let mut level = repeated(draft, &format!("{name}_level1"), tick);
        let results = self
            .entries
            .iter()
            .map(|it| draft.definitions[it.function].result)
            .unique()
            .collect_vec();
        let value = draft.variable(&mut names, "value");
        for height in 2..=self.levels {
            let round = draft.declare(&format!("{name}_round{height}"), vec![sort], sort);
            let mut equations = Vec::new();
            for &result in &results {
                let mut ended = draft.matching(
                    clocked,
                    vec![draft.bind(count), steps.ended(draft, result, draft.bind(value))],
                );
                let same = matched(draft, &mut ended, &mut names);
                equations.push(draft.equation(&names, vec![ended], same));
            }
            let times = draft.build(numbers.successor, vec![draft.read(count)]);
            let body = draft.call(level, vec![times, unchanged.clone()]);
            equations.push(draft.equation(&names, vec![whole.clone()], body));
            draft.define(round, equations);
            level = repeated(draft, &format!("{name}_level{height}"), round);
        }
        (level, sort)
    }
}

/// The recurrence that applies `once` so many times.
fn repeated(draft: &mut Draft, name: &str, once: FunctionId) -> FunctionId {
    let (numbers, sort, mut names) = (draft.numbers(), draft.definitions[once].result, Vec::new());
    let repeat = draft.declare(name, vec![numbers.sort, sort], sort);
    let [n, state] = ["n", "state"].map(|name| draft.variable(&mut names, name));
    let again: Expr = draft.call(once, vec![draft.call(repeat, draft.read_all(&[n, state]))]);
    let cases = [
        (draft.matching(numbers.zero, vec![]), draft.read(state)),
        (draft.matching(numbers.successor, vec![draft.bind(n)]), again),
    ];
    let equations =
        cases.map(|(count, body)| draft.equation(&names, vec![count, draft.bind(state)], body));
    draft.define(repeat, equations.into());
    repeat
}

/// Takes the value of `function` out of a state that has ended, which is of the sort `last`.
fn result_of(draft: &mut Draft, steps: &Steps, last: SortId, function: FunctionId) -> FunctionId {
    let (sort, mut names) = (draft.definitions[function].result, Vec::new());
    let result = draft.declare(&format!("{}_result", draft.name(function)), vec![last], sort);
    let value = draft.variable(&mut names, "value");
    let mut pattern = steps.ended(draft, sort, draft.bind(value));
    if last != steps.state {
        pattern = draft
            .matching(draft.definitions.algebra[last].constructors[0], vec![draft.any(), pattern]);
    }
    draft.define(result, vec![draft.equation(&names, vec![pattern], draft.read(value))]);
    result
}
