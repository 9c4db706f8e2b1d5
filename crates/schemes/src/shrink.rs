//! Looks for some arguments of each function whose total size falls around every cycle of calls.
//! Then the depth of the recursion is bounded in advance by the size of the arguments, which is
//! what keeps it primitive recursive. The two searches only propose; [`credits`] decides.

use super::calls::Recursion;
use itertools::Itertools;
use std::collections::VecDeque;

/// For each function, some of its argument positions.
pub type Choice = Vec<Vec<usize>>;

/// Keeps a function of many arguments from making the search exponential.
const MAX_TRIES: usize = 2_000_000;

pub fn find(recursion: &Recursion<'_>) -> Option<Choice> {
    let mut search = Search { recursion, eligible: eligible_positions(recursion), tries: 0 };
    let order = callers_outward(recursion);
    (1..=3)
        .find_map(|size| {
            let mut choice = vec![None; order.len()];
            search.tries = 0;
            search.extend(&order, size, &mut choice)
        })
        .or_else(|| search.grow_from_seeds())
}

/// Why the total size falls around every cycle.
pub struct Credits {
    /// No call raises the sum of the total size and its function's credit.
    pub credits: Vec<i64>,
    /// The functions, each after those that it calls without lowering that sum.
    pub order: Vec<usize>,
}

fn shrinks(recursion: &Recursion<'_>, choice: &Choice) -> bool {
    credits(recursion, choice).is_some()
}

/// `None` unless the total size falls around every cycle. A single call may raise it by a constant,
/// as when a helper rebuilds a cell that its caller took apart.
pub fn credits(recursion: &Recursion<'_>, choice: &Choice) -> Option<Credits> {
    let decreases = recursion
        .calls
        .iter()
        .map(|call| call.decrease(&choice[call.caller], &choice[call.callee]));
    let decreases = decreases.collect::<Option<Vec<i64>>>()?;
    // As in Bellman and Ford's algorithm, look for a constant credit for each function, such that no
    // call raises the sum of size and credit. Then the calls that keep that sum must form no cycle.
    let mut credits = vec![0; choice.len()];
    let slack = |credits: &[i64], at: usize| {
        let call = &recursion.calls[at];
        decreases[at] + credits[call.caller] - credits[call.callee]
    };
    for _ in 0..=choice.len().min(100) {
        let mut is_settled = true;
        for (at, call) in recursion.calls.iter().enumerate() {
            let deficit = -slack(&credits, at).min(0);
            credits[call.caller] += deficit;
            is_settled &= deficit == 0;
        }
        if is_settled {
            let order = recursion.order_by(|at| slack(&credits, at) == 0).ok()?;
            return Some(Credits { credits, order });
        }
    }
    None
}

/// The positions that only ever receive constructors over the variables of such positions.
fn eligible_positions(recursion: &Recursion<'_>) -> Choice {
    let mut eligible: Choice =
        (0..recursion.functions.len()).map(|f| (0..recursion.arity(f)).collect()).collect();
    let mut calls_from = vec![Vec::new(); eligible.len()];
    recursion.calls.iter().for_each(|call| calls_from[call.caller].push(call));
    let mut pending: Vec<usize> = (0..eligible.len()).collect();
    while let Some(caller) = pending.pop() {
        for call in &calls_from[caller] {
            let is_fed = |&position: &usize| {
                let tally = call.tallies[position].as_ref();
                tally.is_some_and(|t| {
                    t.variables.iter().all(|v| eligible[caller].contains(&call.context.homes[v]))
                })
            };
            let kept: Vec<usize> = eligible[call.callee].iter().copied().filter(is_fed).collect();
            if kept.len() < eligible[call.callee].len() {
                eligible[call.callee] = kept;
                pending.push(call.callee);
            }
        }
    }
    eligible
}

/// The functions, each after one that it calls, with the calls between it and those before it.
fn callers_outward(recursion: &Recursion<'_>) -> Vec<(usize, Vec<usize>)> {
    let mut ranks = vec![None; recursion.functions.len()];
    let (mut order, mut queue) = (Vec::new(), VecDeque::from([0]));
    while let Some(function) = queue.pop_front() {
        if ranks[function].is_none() {
            ranks[function] = Some(order.len());
            order.push((function, Vec::new()));
            queue.extend(recursion.calls_to[function].iter().map(|&at| recursion.calls[at].caller));
        }
    }
    for (at, call) in recursion.calls.iter().enumerate() {
        order[ranks[call.caller].max(ranks[call.callee]).unwrap_or(0)].1.push(at);
    }
    order
}

struct Search<'a> {
    recursion: &'a Recursion<'a>,
    eligible: Choice,
    tries: usize,
}

impl Search<'_> {
    /// Backtracks over choices of `size` arguments for each function, under which no call grows.
    fn extend(
        &mut self,
        order: &[(usize, Vec<usize>)],
        size: usize,
        choice: &mut Vec<Option<Vec<usize>>>,
    ) -> Option<Choice> {
        let recursion = self.recursion;
        let Some(((function, calls), rest)) = order.split_first() else {
            self.tries += recursion.calls.len();
            let whole: Choice = choice.iter().flatten().cloned().collect();
            return if shrinks(recursion, &whole) { Some(whole) } else { None };
        };
        let eligible = self.eligible[*function].clone();
        let size_here = size.min(eligible.len());
        for positions in eligible.into_iter().combinations(size_here) {
            self.tries += calls.len();
            if self.tries > MAX_TRIES + 20 * recursion.calls.len() {
                return None;
            }
            choice[*function] = Some(positions);
            let does_not_grow = |&at: &usize| {
                let call = &recursion.calls[at];
                let decrease =
                    || call.decrease(choice[call.caller].as_ref()?, choice[call.callee].as_ref()?);
                decrease() >= Some(i64::from(call.caller == call.callee))
            };
            if calls.iter().all(does_not_grow)
                && let Some(found) = self.extend(rest, size, choice)
            {
                return Some(found);
            }
        }
        None
    }

    /// Starts from a few arguments of one function, and adds those that feed them.
    fn grow_from_seeds(&self) -> Option<Choice> {
        let recursion = self.recursion;
        let seeds = (1..=3).flat_map(|size| {
            let of_function = move |(function, eligible): (usize, &Vec<usize>)| {
                eligible
                    .clone()
                    .into_iter()
                    .combinations(size)
                    .map(move |positions| (function, positions))
            };
            self.eligible.iter().enumerate().flat_map(of_function)
        });
        let grown =
            seeds.take(MAX_TRIES / 100 / recursion.calls.len() + 1).map(|(function, positions)| {
                let mut choice = vec![Vec::new(); self.eligible.len()];
                let mut pending: Vec<(usize, usize)> =
                    positions.into_iter().map(|at| (function, at)).collect();
                while let Some((function, position)) = pending.pop() {
                    if let Err(at) = choice[function].binary_search(&position) {
                        choice[function].insert(at, position);
                        for call in
                            recursion.calls_to[function].iter().map(|&at| &recursion.calls[at])
                        {
                            let variables =
                                call.tallies[position].iter().flat_map(|tally| &tally.variables);
                            pending.extend(
                                variables
                                    .map(|variable| (call.caller, call.context.homes[variable])),
                            );
                        }
                    }
                }
                choice
            });
        grown.chain([self.eligible.clone()]).find(|choice| shrinks(recursion, choice))
    }
}
