//! The recursive calls within one component, and how their arguments compare with the patterns.

use super::context::{Context, Sight, Tally};
use itertools::Itertools;
use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use prstv_expand::{Definitions, Equation, Expr, ExprKind, Function, FunctionId, Variable};
use prstv_syntax::Span;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The functions that a function calls, in its reachable equations and in its measure.
pub fn callees_of(function: &Function) -> Vec<FunctionId> {
    let terms = function.reachable_equations().flat_map(Equation::terms);
    let terms = terms.chain(function.measure.iter().map(|measure| &measure.bound));
    terms.flat_map(Expr::callees).sorted().dedup().collect()
}

/// The largest sets of functions that all call each other, each after those that it calls.
pub fn components_of(definitions: &Definitions) -> Vec<Vec<FunctionId>> {
    let mut graph = DiGraph::<(), ()>::new();
    definitions.function_ids().for_each(|_| _ = graph.add_node(()));
    for id in definitions.function_ids() {
        graph.extend_with_edges(callees_of(&definitions[id]).iter().map(|callee| (id.0, callee.0)));
    }
    let functions = |nodes: Vec<NodeIndex>| {
        nodes.iter().map(|node| FunctionId(node.index() as u32)).sorted().collect()
    };
    kosaraju_scc(&graph).into_iter().map(functions).collect()
}

pub struct Recursion<'a> {
    pub definitions: &'a Definitions,
    pub functions: Vec<FunctionId>,
    pub calls: Vec<Call<'a>>,
    /// For each function, the calls to it, by their positions in `calls`.
    pub calls_to: Vec<Vec<usize>>,
}

/// Its functions are given by their positions in [`Recursion::functions`].
pub struct Call<'a> {
    pub caller: usize,
    pub callee: usize,
    pub span: Span,
    pub equation: &'a Equation,
    pub arguments: &'a [Expr],
    pub context: Rc<Context<'a>>,
    /// For each argument, what it is made of; `None` if its size is unknown.
    pub tallies: Vec<Option<Tally>>,
}

impl<'a> Recursion<'a> {
    pub fn new(
        definitions: &'a Definitions,
        functions: &[FunctionId],
        sight: Sight,
    ) -> Recursion<'a> {
        let (mut calls, mut calls_to) = (Vec::new(), vec![Vec::new(); functions.len()]);
        for (caller, &id) in functions.iter().enumerate() {
            for equation in definitions[id].reachable_equations() {
                let context = Rc::new(Context::new(&definitions.algebra, equation, sight));
                for term in equation.terms().flat_map(Expr::subterms) {
                    if let ExprKind::Call(callee, arguments) = &term.kind
                        && let Ok(callee) = functions.binary_search(callee)
                    {
                        let tallies =
                            arguments.iter().map(|argument| context.tally(argument)).collect();
                        calls_to[callee].push(calls.len());
                        calls.push(Call {
                            caller,
                            callee,
                            span: term.span,
                            equation,
                            arguments,
                            context: context.clone(),
                            tallies,
                        });
                    }
                }
            }
        }
        Recursion { definitions, functions: functions.to_vec(), calls, calls_to }
    }

    pub fn arity(&self, function: usize) -> usize {
        self.definitions[self.functions[function]].parameters.len()
    }

    pub fn function(&self, function: usize) -> &'a Function {
        &self.definitions[self.functions[function]]
    }

    pub fn name(&self, function: usize) -> &'a str {
        self.function(function).shown_name()
    }

    /// The functions, each after those that it reaches by the `chosen` calls; or else a function
    /// on a cycle of such calls.
    pub fn order_by(&self, chosen: impl Fn(usize) -> bool) -> Result<Vec<usize>, usize> {
        let mut graph = DiGraph::<(), ()>::new();
        self.functions.iter().for_each(|_| _ = graph.add_node(()));
        let calls = self.calls.iter().enumerate().filter(|&(at, _)| chosen(at));
        graph.extend_with_edges(calls.map(|(_, call)| (call.callee as u32, call.caller as u32)));
        let order = toposort(&graph, None).map_err(|cycle| cycle.node_id().index())?;
        Ok(order.into_iter().map(|node| node.index()).collect())
    }
}

impl Call<'_> {
    /// By how much, at least, the total size of the callee's arguments `after` is below that of
    /// the caller's arguments `before`. `None` if it could be larger by any amount.
    pub fn decrease(&self, before: &[usize], after: &[usize]) -> Option<i64> {
        let mut decrease: i64 = before.iter().map(|&position| self.context.sizes[position]).sum();
        let mut used = FxHashSet::default();
        for &position in after {
            let tally = self.tallies[position].as_ref()?;
            let is_from_before = |&variable: &Variable| {
                before.contains(&self.context.homes[&variable]) && used.insert(variable)
            };
            if !tally.variables.iter().all(is_from_before) {
                return None;
            }
            decrease -= tally.size;
        }
        Some(decrease)
    }
}
