//! The steps from one call of a head to the next, and how a ranking must behave on them.

use super::explore::{Explorer, Reached};
use super::knowledge::Knowledge;
use super::measuring::{Measuring, Yardstick};
use super::path::{Path, Value};
use crate::calls::Recursion;
use crate::ranking::linear::Linear;
use crate::ranking::witness::Ranking;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use prstv_expand::{Expr, FunctionId};
use prstv_syntax::{Attempt, Work};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A head calls a head, which goes on to call one again. A callee that does not is left out,
/// because the chain of calls ends there.
pub struct Transition<'a> {
    pub path: Path<'a>,
    caller: (FunctionId, Rc<[Value]>),
    callee: (FunctionId, Rc<[Value]>),
    /// The route of this call and that of the next, by their positions in [`Transitions::routes`].
    pub route: usize,
    pub next_route: usize,
}

#[derive(Default)]
pub struct Transitions<'a> {
    pub all: Vec<Transition<'a>>,
    /// Each is a head, and the calls by which it comes to call a head.
    pub routes: Vec<(FunctionId, Vec<&'a Expr>)>,
}

/// A transition as one stage measures it.
pub struct Step {
    pub known: Knowledge,
    /// Each head with the sizes of its arguments.
    pub caller: (FunctionId, Vec<Linear>),
    pub callee: (FunctionId, Vec<Linear>),
}

impl<'a> Transitions<'a> {
    pub fn of(
        recursion: &Recursion<'a>,
        unfolded: &FxHashSet<FunctionId>,
        work: &Work,
    ) -> Attempt<Transitions<'a>> {
        let definitions = recursion.definitions;
        let mut explorer = Explorer::new(definitions, unfolded, &recursion.functions, work);
        let (mut all, mut routes, mut numbers) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut number = |head: FunctionId, route: &[&'a Expr]| {
            let sites: Vec<*const Expr> = route.iter().map(|&site| site as _).collect();
            *numbers.entry(sites).or_insert_with(|| {
                routes.push((head, route.to_vec()));
                routes.len() - 1
            })
        };
        for &head in recursion.functions.iter().filter(|head| !unfolded.contains(head)) {
            let mut path = Path::new(&definitions.algebra);
            let parameters = path.unknowns(&definitions[head].parameters)?;
            for call in explorer.next_calls(head, &parameters, &path)? {
                let route = number(head, &call.route);
                for next in explorer.next_calls(call.head, &call.arguments, &call.path)? {
                    let Reached { mut path, route: next_route, .. } = next;
                    path.focus_on(parameters.iter().chain(call.arguments.iter()).copied());
                    all.push(Transition {
                        path,
                        caller: (head, parameters.clone()),
                        callee: (call.head, call.arguments.clone()),
                        route,
                        next_route: number(call.head, &next_route),
                    });
                }
            }
        }
        Ok(Transitions { all, routes })
    }

    /// Those of the `chosen` transitions that lie on a cycle of chosen ones.
    pub fn on_cycles(&self, chosen: &[usize]) -> Vec<usize> {
        on_cycles(chosen, |at| (self.all[at].route, self.all[at].next_route))
    }
}

/// Those of the `edges` that lie on a cycle of them.
pub fn on_cycles(edges: &[usize], ends: impl Fn(usize) -> (usize, usize)) -> Vec<usize> {
    let pairs = edges.iter().map(|&edge| ends(edge)).map(|(from, to)| (from as u32, to as u32));
    let graph = DiGraph::<(), ()>::from_edges(pairs);
    let mut component = vec![0; graph.node_count()];
    for (number, nodes) in kosaraju_scc(&graph).into_iter().enumerate() {
        nodes.into_iter().for_each(|node| component[node.index()] = number);
    }
    edges
        .iter()
        .copied()
        .filter(|&edge| component[ends(edge).0] == component[ends(edge).1])
        .collect()
}

impl Transition<'_> {
    pub fn measure(&self, yardstick: Yardstick<'_>, work: &Work) -> Attempt<Step> {
        let mut measuring = Measuring::new(yardstick, &self.path, work);
        let caller = (self.caller.0, measuring.sizes(&self.caller.1)?);
        let callee = (self.callee.0, measuring.sizes(&self.callee.1)?);
        Ok(Step { known: measuring.knowledge()?, caller, callee })
    }
}

impl Step {
    /// The claim that the ranking does not rise.
    pub fn never_rises(&self, ranking: &Ranking) -> Attempt<Linear> {
        rank(ranking, &self.caller)?.plus(-1, &rank(ranking, &self.callee)?)
    }

    /// The claims that the ranking falls, and that it was not negative before.
    pub fn falls(&self, ranking: &Ranking) -> Attempt<[Linear; 2]> {
        Ok([self.never_rises(ranking)?.plus(-1, &Linear::number(1))?, rank(ranking, &self.caller)?])
    }

    pub fn is_falling(&self, ranking: &Ranking, work: &Work) -> Attempt<bool> {
        let [falls, is_bounded] = self.falls(ranking)?;
        Ok(self.known.implies(&falls, work)? && self.known.implies(&is_bounded, work)?)
    }
}

fn rank(ranking: &Ranking, (head, sizes): &(FunctionId, Vec<Linear>)) -> Attempt<Linear> {
    ranking.get(head).map_or(Ok(Linear::default()), |form| form.at(sizes))
}
