//! A recursion as an explicit function from one state to the next. A state is a call that is to be
//! made, or a value that is being returned, with a stack of the work that waits for it.

use super::draft::Draft;
use super::terms::{parts_mut, sort_of, variable_sorts};
use super::tuples::in_a_name;
use itertools::Itertools;
use prstv_algebra::{ConstructorId, SortId};
use prstv_expand::{Equation, Expr, ExprKind, FunctionId, Pattern, PatternKind, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Steps {
    pub state: SortId,
    pub step: FunctionId,
    /// How many kinds of frame the stack can hold.
    pub frame_count: usize,
    calling: FxHashMap<FunctionId, ConstructorId>,
    returning: Vec<(SortId, ConstructorId)>,
    /// The empty stack. If each recursive call is the last thing that its caller does, none is needed.
    bottom: Option<ConstructorId>,
}

/// The variables of the equation at hand.
struct Scope {
    names: Vec<String>,
    sorts: Vec<Option<SortId>>,
    stack: Variable,
}

struct Maker<'a> {
    draft: &'a Draft,
    steps: &'a Steps,
    frames: Vec<(String, Vec<SortId>)>,
    /// The equations for a value that returns to a frame.
    returns: Vec<Equation>,
    stack: Option<SortId>,
}

fn recurs(term: &Expr, is_own: &dyn Fn(FunctionId) -> bool) -> bool {
    term.callees().any(is_own)
}

/// The most recursive calls that one evaluation of an equation of the group makes.
pub fn most_calls(draft: &Draft, group: &[FunctionId]) -> usize {
    fn count(term: &Expr, group: &[FunctionId]) -> usize {
        let parts = term.parts().into_iter().map(|part| count(part, group)).collect_vec();
        match &term.kind {
            ExprKind::If(..) => parts[0] + parts[1] + parts[2].max(parts[3]),
            ExprKind::Call(callee, _) if group.contains(callee) => 1 + parts.iter().sum::<usize>(),
            _ => parts.iter().sum(),
        }
    }
    let equations = group.iter().flat_map(|&id| draft.definitions[id].reachable_equations());
    // After a recursive call in a condition, a later equation may make another.
    let calls = |it: &Equation| {
        2 * it.terms().map(|term| count(term, group)).sum::<usize>() - count(&it.body, group)
    };
    equations.map(calls).max().unwrap_or(0)
}

/// Whether each recursive call is the last thing that its caller does.
pub fn has_only_tail_calls(draft: &Draft, group: &[FunctionId]) -> bool {
    fn is_tail(term: &Expr, is_own: &dyn Fn(FunctionId) -> bool) -> bool {
        let last = match &term.kind {
            ExprKind::If(..) => 2,
            ExprKind::Let(..) => 1,
            _ => 0,
        };
        let parts = term.parts();
        let (before, after) = parts.split_at(parts.len() - last);
        !before.iter().any(|it| recurs(it, is_own)) && after.iter().all(|it| is_tail(it, is_own))
    }
    let is_own = |id| group.contains(&id);
    let mut equations = group.iter().flat_map(|&id| draft.definitions[id].reachable_equations());
    equations.all(|equation| {
        let mut tests = equation.conditions.iter().flat_map(|it| [&it.left, &it.right]);
        !tests.any(|test| recurs(test, &is_own)) && is_tail(&equation.body, &is_own)
    })
}

/// A step cannot wait for a condition's recursive call. So such conditions become `if`s, whose `else`
/// calls a new function with the later equations. Gives the group with those functions.
fn without_recursive_conditions(draft: &mut Draft, group: &[FunctionId]) -> Vec<FunctionId> {
    let (mut all, mut done, is_own) = (group.to_vec(), 0, |id| group.contains(&id));
    while let Some(&id) = all.get(done) {
        done += 1;
        let mut equations = draft.equations(id);
        let waits = |equation: &Equation| {
            equation
                .conditions
                .iter()
                .any(|it| recurs(&it.left, &is_own) || recurs(&it.right, &is_own))
        };
        let Some(at) = equations.iter().position(waits) else { continue };
        let (parameters, result) =
            (draft.definitions[id].parameters.clone(), draft.definitions[id].result);
        let later = draft.declare(&format!("{}_otherwise", draft.name(id)), parameters, result);
        draft.set(later, equations.split_off(at + 1));
        let Equation { patterns, conditions, body, variables, .. } = &mut equations[at];
        let arguments = patterns.iter_mut().map(|it| matched(draft, it, variables)).collect();
        let otherwise = Box::new(draft.call(later, arguments));
        while let Some(test) = conditions.pop() {
            *body =
                draft.term(ExprKind::If(Box::new(test), Box::new(body.clone()), otherwise.clone()));
        }
        let mut names = Vec::new();
        let all_of = draft.parameters(&mut names, id);
        equations.push(draft.equation(
            &names,
            draft.bind_all(&all_of),
            draft.call(later, draft.read_all(&all_of)),
        ));
        draft.set(id, equations);
        all.push(later);
    }
    all
}

/// The term that a pattern matches. Its wildcards become variables.
pub fn matched(draft: &Draft, pattern: &mut Pattern, names: &mut Vec<String>) -> Expr {
    match &mut pattern.kind {
        PatternKind::Variable(variable) => draft.read(*variable),
        PatternKind::Constructor(head, fields) => {
            draft.build(*head, fields.iter_mut().map(|it| matched(draft, it, names)).collect())
        }
        PatternKind::Wildcard => {
            let variable = draft.variable(names, "other");
            *pattern = draft.bind(variable);
            draft.read(variable)
        }
    }
}

/// The sorts of the group's results, and of each `if` and `let` that waits for one.
fn returned_sorts(draft: &Draft, group: &[FunctionId]) -> Vec<SortId> {
    let (definitions, mut sorts) = (&draft.definitions, Vec::new());
    for function in group.iter().map(|&id| &definitions[id]) {
        sorts.push(function.result);
        for equation in function.reachable_equations() {
            let variables = variable_sorts(definitions, &function.parameters, equation);
            let waits = |term: &&Expr| {
                matches!(term.kind, ExprKind::If(..) | ExprKind::Let(..))
                    && recurs(term, &|id| group.contains(&id))
            };
            let waiting = equation.body.subterms().filter(waits);
            sorts.extend(waiting.map(|term| sort_of(definitions, term, &variables)));
        }
    }
    sorts.into_iter().unique().collect()
}

impl Steps {
    /// Defines the states and the step, under names that start with `name`.
    pub fn of(draft: &mut Draft, group: &[FunctionId], name: &str) -> Steps {
        let needs_stack = !has_only_tail_calls(draft, group);
        let group = without_recursive_conditions(draft, group);
        let state = draft.declare_sort(&format!("State_{name}"));
        let stack = needs_stack.then(|| draft.declare_sort(&format!("Stack_{name}")));
        let (sorts, mut states) = (returned_sorts(draft, &group), Vec::new());
        let stacked = |fields: &[SortId]| fields.iter().copied().chain(stack).collect_vec();
        for function in group.iter().map(|&id| &draft.definitions[id]) {
            states.push((format!("{}_call", function.name), stacked(&function.parameters)));
        }
        for &sort in &sorts {
            let which = match sorts.len() {
                1 => String::new(),
                _ => format!("_{}", in_a_name(&draft.definitions.algebra, sort)),
            };
            states.push((format!("{name}_return{which}"), stacked(&[sort])));
        }
        let mut heads = draft.define_sort(state, states);
        let returning = sorts.into_iter().zip(heads.split_off(group.len())).collect();
        // The stack's constructors are the next to be defined, so their numbers are known.
        let bottom =
            stack.map(|_| ConstructorId(draft.definitions.algebra.constructors().count() as u32));
        let step = draft.declare(&format!("{name}_step"), vec![state], state);
        let calling = group.iter().copied().zip(heads).collect();
        let mut steps = Steps { state, step, frame_count: 0, calling, returning, bottom };

        let mut maker =
            Maker { draft, steps: &steps, frames: Vec::new(), returns: Vec::new(), stack };
        let mut equations = group.iter().flat_map(|&id| maker.calls_of(id)).collect_vec();
        let Maker { frames, returns, .. } = maker;
        equations.extend(returns);
        let mut names = Vec::new();
        let value = draft.variable(&mut names, "value");
        for &(sort, head) in &steps.returning {
            let fields =
                [draft.read(value)].into_iter().chain(bottom.map(|it| draft.build(it, vec![])));
            let ended = steps.ended(draft, sort, draft.bind(value));
            equations.push(draft.equation(
                &names,
                vec![ended],
                draft.build(head, fields.collect()),
            ));
        }
        steps.frame_count = frames.len();
        if let Some(stack) = stack {
            draft.define_sort(stack, [vec![(format!("{name}_bottom"), vec![])], frames].concat());
        }
        draft.define(step, equations);
        steps
    }

    fn returning(&self, sort: SortId) -> ConstructorId {
        self.returning.iter().find(|(own, _)| *own == sort).expect("the sort is returned").1
    }

    /// The state in which a call from outside starts.
    pub fn start(&self, draft: &Draft, function: FunctionId, mut arguments: Vec<Expr>) -> Expr {
        arguments.extend(self.bottom.map(|bottom| draft.build(bottom, vec![])));
        draft.build(self.calling[&function], arguments)
    }

    /// The state in which it has ended with a `value` of this sort. A step leaves that as it is.
    pub fn ended(&self, draft: &Draft, sort: SortId, value: Pattern) -> Pattern {
        let bottom = self.bottom.map(|bottom| draft.matching(bottom, vec![]));
        draft.matching(self.returning(sort), [value].into_iter().chain(bottom).collect())
    }
}

impl Maker<'_> {
    fn recurs(&self, term: &Expr) -> bool {
        recurs(term, &|id| self.steps.calling.contains_key(&id))
    }

    /// The step's equations for a call of this function.
    fn calls_of(&mut self, id: FunctionId) -> Vec<Equation> {
        let (draft, mut equations) = (self.draft, self.draft.equations(id));
        for equation in &mut equations {
            let mut sorts =
                variable_sorts(&draft.definitions, &draft.definitions[id].parameters, equation);
            let mut names = equation.variables.clone();
            let stack = draft.variable(&mut names, "stack");
            sorts.push(self.stack);
            let mut scope = Scope { names, sorts, stack };
            let below = self.stack.map(|_| draft.read(stack));
            equation.body = self.state_for(equation.body.clone(), below, &mut scope, id);
            equation.patterns.extend(self.stack.map(|_| draft.bind(stack)));
            equation.patterns =
                vec![draft.matching(self.steps.calling[&id], equation.patterns.clone())];
            equation.variables = scope.names;
        }
        equations
    }

    /// The state that computes `term`, and returns its value to the `stack`.
    fn state_for(
        &mut self,
        mut term: Expr,
        stack: Option<Expr>,
        scope: &mut Scope,
        owner: FunctionId,
    ) -> Expr {
        let draft = self.draft;
        if !self.recurs(&term) {
            let head = self.steps.returning(sort_of(&draft.definitions, &term, &scope.sorts));
            return draft.build(head, [term].into_iter().chain(stack).collect());
        }
        if let Some(awaited) = self.awaited(&mut term) {
            let sort = sort_of(&draft.definitions, awaited, &scope.sorts);
            let value = draft.variable(&mut scope.names, "value");
            scope.sorts.push(Some(sort));
            let awaited = std::mem::replace(awaited, draft.read(value));
            let frame = self.frame(term, (value, sort), stack, scope, owner);
            return self.state_for(awaited, Some(frame), scope, owner);
        }
        match &mut term.kind {
            ExprKind::Call(callee, arguments) => {
                let fields = std::mem::take(arguments).into_iter().chain(stack).collect();
                return draft.build(self.steps.calling[callee], fields);
            }
            ExprKind::If(_, then, otherwise) => {
                **then = self.state_for((**then).clone(), stack.clone(), scope, owner);
                **otherwise = self.state_for((**otherwise).clone(), stack, scope, owner);
            }
            ExprKind::Let(_, _, body) => {
                **body = self.state_for((**body).clone(), stack, scope, owner)
            }
            _ => unreachable!("a constructor awaits each call within it"),
        }
        term
    }

    /// The first part with a recursive call whose value the term needs before it can go on.
    fn awaited<'t>(&self, term: &'t mut Expr) -> Option<&'t mut Expr> {
        let needed = match term.kind {
            ExprKind::If(..) => 2,
            ExprKind::Let(..) => 1,
            _ => usize::MAX,
        };
        let part = parts_mut(term).into_iter().take(needed).find(|part| self.recurs(part))?;
        let is_whole = matches!(part.kind, ExprKind::If(..) | ExprKind::Let(..))
            || !part.parts().into_iter().any(|inner| self.recurs(inner));
        if is_whole { Some(part) } else { self.awaited(part) }
    }

    /// Adds a frame that waits for `value` and then computes `rest`. Gives the stack with it on top.
    fn frame(
        &mut self,
        rest: Expr,
        (value, sort): (Variable, SortId),
        stack: Option<Expr>,
        scope: &mut Scope,
        owner: FunctionId,
    ) -> Expr {
        let (draft, mut saved, mut bound) = (self.draft, Vec::new(), FxHashSet::from_iter([value]));
        for term in rest.subterms() {
            match term.kind {
                ExprKind::Let(variable, ..) => _ = bound.insert(variable),
                ExprKind::Variable(variable) if bound.insert(variable) => saved.push(variable),
                _ => {}
            }
        }
        let bottom = self.steps.bottom.expect("only tail calls do without a stack");
        let (at, head) =
            (self.frames.len(), ConstructorId(bottom.0 + 1 + self.frames.len() as u32));
        let sorts = saved.iter().chain([&scope.stack]).filter_map(|&it| scope.sorts[it]).collect();
        self.frames.push((format!("{}_waits{}", draft.name(owner), at + 1), sorts));
        let frame = draft.matching(head, draft.bind_all(&[&saved[..], &[scope.stack]].concat()));
        let pattern = draft.matching(self.steps.returning(sort), vec![draft.bind(value), frame]);
        let position = self.returns.len();
        let body = self.state_for(rest, Some(draft.read(scope.stack)), scope, owner);
        self.returns.insert(position, draft.equation(&scope.names, vec![pattern], body));
        draft.build(head, draft.read_all(&saved).into_iter().chain(stack).collect())
    }
}
