//! Tupling and course-of-values recursion. Both take a recursion on deeper subterms, or a mutual
//! one, and have one recurrence carry along the earlier values that the equations read.

use super::draft::Draft;
use super::terms::{Path, calls, path_to, rebuilds, rewrite};
use itertools::Itertools;
use prstv_algebra::{ConstructorId, SortId};
use prstv_expand::{Equation, Expr, ExprKind, FunctionId, Pattern, Variable};
use std::collections::BTreeMap;

/// A recursion that only goes down one argument, within that argument's sort.
pub struct Descent<'a> {
    group: &'a [FunctionId],
    position: usize,
    sort: SortId,
    /// The longest way down that a call takes.
    depth: usize,
}

/// How the values at a term and below it are kept.
struct Store {
    sort: SortId,
    /// Its first fields are the group's values at the term itself.
    head: ConstructorId,
    /// What stands for the values below a term that has no such part.
    blank: Expr,
    form: Form,
    /// How many stores from below a new one is made of.
    branches: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// The values at the last few numbers, the newest first.
    Tuple,
    /// The values at a term, and then the histories of its parts.
    History,
}

/// The variable that holds each value that an equation reads, by its place and its function.
type Wanted = BTreeMap<(Path, usize), Variable>;

impl<'a> Descent<'a> {
    pub fn of(draft: &Draft, group: &'a [FunctionId], position: usize) -> Option<Descent<'a>> {
        let (algebra, first) = (&draft.definitions.algebra, &draft.definitions[group[0]]);
        let (sort, mut depth) = (first.parameters[position], 1);
        for function in group.iter().map(|&id| &draft.definitions[id]) {
            if function.parameters != first.parameters {
                return None;
            }
            for equation in function.reachable_equations() {
                for (_, arguments) in calls(equation, group) {
                    let mut pairs = arguments.iter().zip(&equation.patterns).enumerate();
                    let path =
                        path_to(algebra, &arguments[position], &equation.patterns[position], sort)?;
                    if path.is_empty()
                        || !pairs.all(|(at, (a, b))| at == position || rebuilds(algebra, a, b))
                    {
                        return None;
                    }
                    depth = depth.max(path.len());
                }
            }
        }
        Some(Descent { group, position, sort, depth })
    }

    /// Defines the `entries`, which are the functions of the group that are called from outside it.
    pub fn derive(&self, draft: &mut Draft, entries: &[FunctionId]) {
        let store = self.store(draft);
        let next = self.group.iter().map(|&id| self.next(draft, &store, id)).collect_vec();
        let extend = self.extend(draft, &store, &next);
        let table = self.table(draft, &store, extend);
        for &entry in entries {
            let (name, result) = (draft.name(entry), draft.definitions[entry].result);
            let pick = draft.declare(&format!("{name}_newest"), vec![store.sort], result);
            let mut names = Vec::new();
            let value = draft.variable(&mut names, "value");
            let mut fields = vec![draft.any(); draft.definitions.algebra[store.head].fields.len()];
            fields[self.index(entry)] = draft.bind(value);
            let pattern = draft.matching(store.head, fields);
            draft.define(pick, vec![draft.equation(&names, vec![pattern], draft.read(value))]);

            let mut names = Vec::new();
            let parameters = draft.parameters(&mut names, entry);
            let body = draft.call(pick, vec![draft.call(table, draft.read_all(&parameters))]);
            draft.define(entry, vec![draft.equation(&names, draft.bind_all(&parameters), body)]);
        }
    }

    fn index(&self, function: FunctionId) -> usize {
        self.group.iter().position(|&own| own == function).expect("it is in the group")
    }

    fn store(&self, draft: &mut Draft) -> Store {
        let (name, algebra) = (draft.name(self.group[0]), &draft.definitions.algebra);
        let results = self.group.iter().map(|&id| draft.definitions[id].result).collect_vec();
        let constant = |&sort: &SortId| {
            let head = algebra[sort].constructors.iter().find(|&&it| algebra[it].fields.is_empty());
            Some(draft.build(*head?, vec![]))
        };
        let fillers: Option<Vec<Expr>> = results.iter().map(constant).collect();
        let own_fields = |&head: &ConstructorId| {
            algebra[head].fields.iter().filter(|&&field| field == self.sort).count()
        };
        let branches = algebra[self.sort].constructors.iter().map(own_fields).max().unwrap_or(0);
        let all = self.group.iter().map(|&id| format!("`{}`", draft.name(id))).join(" and ");
        let why = match self.group.len() {
            1 => format!("{all} is called on deeper parts of its argument than the immediate ones"),
            _ => format!("{all} call each other"),
        };
        if let Some(fillers) = fillers.filter(|_| algebra.is_numeral(self.sort)) {
            let kept = match self.depth {
                1 => "their values together".into(),
                depth => format!("the values at the last {depth} numbers"),
            };
            draft.begin(Some(format!(
                "Tupling. {why}, which one recurrence cannot do. So a recurrence computes a tuple of \
                 {kept}, and each new value is read off the tuple before it. There `{name}_1_down` is the value at the \
                 argument less 1. The tuple before 0 holds fillers, which no equation reads."
            )));
            let sort = draft.declare_sort(&format!("Tuple_{name}"));
            let head = draft
                .define_sort(sort, vec![(format!("{name}_tuple"), results.repeat(self.depth))])[0];
            let blank = draft.build(head, (0..self.depth).flat_map(|_| fillers.clone()).collect());
            return Store { sort, head, blank, form: Form::Tuple, branches };
        }
        draft.begin(Some(format!(
            "Course-of-values recursion. {why}, which one recurrence cannot do. So a recurrence computes \
             a history of the values at all subterms, and each new value is read off the histories of the parts."
        )));
        let sort = draft.declare_sort(&format!("History_{name}"));
        let fields = [results, vec![sort; branches]].concat();
        let heads = draft.define_sort(
            sort,
            vec![(format!("{name}_none"), vec![]), (format!("{name}_known"), fields)],
        );
        Store {
            sort,
            head: heads[1],
            blank: draft.build(heads[0], vec![]),
            form: Form::History,
            branches,
        }
    }

    fn with_stores(&self, draft: &Draft, store: &Store) -> Vec<SortId> {
        [&draft.definitions[self.group[0]].parameters[..], &vec![store.sort; store.branches]]
            .concat()
    }

    /// The function's own equations, which take the stores from below in place of their calls.
    fn next(&self, draft: &mut Draft, store: &Store, id: FunctionId) -> FunctionId {
        let (name, result) = (format!("{}_next", draft.name(id)), draft.definitions[id].result);
        let next = draft.declare(&name, self.with_stores(draft, store), result);
        let mut equations = draft.equations(id);
        for equation in &mut equations {
            let wanted = self.take_out_calls(draft, equation);
            let below = (0..store.branches).map(|at| self.pattern(draft, store, &wanted, vec![at]));
            equation.patterns.extend(below);
        }
        draft.define(next, equations);
        next
    }

    fn take_out_calls(&self, draft: &Draft, equation: &mut Equation) -> Wanted {
        let (mut wanted, mut names) = (Wanted::new(), equation.variables.clone());
        let pattern = equation.patterns[self.position].clone();
        rewrite(equation, &mut |term| {
            if let ExprKind::Call(callee, arguments) = &term.kind
                && self.group.contains(callee)
            {
                let path = path_to(
                    &draft.definitions.algebra,
                    &arguments[self.position],
                    &pattern,
                    self.sort,
                );
                let path = path.expect("a descent has a path for each call");
                let name = format!("{}_{}_down", draft.name(*callee), path.len());
                let variable = wanted.entry((path, self.index(*callee)));
                *term = draft.read(*variable.or_insert_with(|| draft.variable(&mut names, &name)));
            }
        });
        equation.variables = names;
        wanted
    }

    /// Takes the wanted values out of the store for the subterm at `path`.
    fn pattern(&self, draft: &Draft, store: &Store, wanted: &Wanted, path: Path) -> Pattern {
        if !wanted.keys().any(|(own, _)| own.starts_with(&path)) {
            return draft.any();
        }
        let values = |path: Path| {
            (0..self.group.len()).map(move |function| match wanted.get(&(path.clone(), function)) {
                Some(&variable) => draft.bind(variable),
                None => draft.any(),
            })
        };
        let below = |at| self.pattern(draft, store, wanted, [&path[..], &[at]].concat());
        let fields = match store.form {
            Form::Tuple => (1..=self.depth).flat_map(|down| values(vec![0; down])).collect(),
            Form::History => values(path.clone()).chain((0..store.branches).map(below)).collect(),
        };
        draft.matching(store.head, fields)
    }

    /// Makes the store for a term from those for its parts.
    fn extend(&self, draft: &mut Draft, store: &Store, next: &[FunctionId]) -> FunctionId {
        let name = format!("{}_extend", draft.name(self.group[0]));
        let extend = draft.declare(&name, self.with_stores(draft, store), store.sort);
        let mut names = Vec::new();
        let parameters = draft.parameters(&mut names, self.group[0]);
        let mut numbered = |stem: &str, count: usize| {
            (1..=count).map(|at| draft.variable(&mut names, &format!("{stem}{at}"))).collect_vec()
        };
        let (patterns, stores, older) = if store.form == Form::Tuple {
            let values = numbered("v", self.depth * self.group.len());
            let older = draft.read_all(&values[..values.len() - self.group.len()]);
            let whole = draft.build(store.head, draft.read_all(&values));
            (vec![draft.matching(store.head, draft.bind_all(&values))], vec![whole], older)
        } else {
            let histories = numbered("history", store.branches);
            (draft.bind_all(&histories), draft.read_all(&histories), draft.read_all(&histories))
        };
        let arguments = [draft.read_all(&parameters), stores].concat();
        let newest = next.iter().map(|&next| draft.call(next, arguments.clone()));
        let body = draft.build(store.head, newest.chain(older).collect());
        let patterns = [draft.bind_all(&parameters), patterns].concat();
        draft.define(extend, vec![draft.equation(&names, patterns, body)]);
        extend
    }

    /// The one recurrence.
    fn table(&self, draft: &mut Draft, store: &Store, extend: FunctionId) -> FunctionId {
        let first = self.group[0];
        let name = format!("{}_values", draft.name(first));
        let table = draft.declare(&name, draft.definitions[first].parameters.clone(), store.sort);
        let (algebra, mut equations) = (&draft.definitions.algebra, Vec::new());
        for &head in &algebra[self.sort].constructors {
            let mut names = Vec::new();
            let parameters = draft.parameters(&mut names, first);
            let stem = if algebra.is_numeral(self.sort) { "n" } else { "part" };
            let fields =
                algebra[head].fields.iter().map(|_| draft.variable(&mut names, stem)).collect_vec();
            let at = |term: Expr| {
                let mut arguments = draft.read_all(&parameters);
                arguments[self.position] = term;
                arguments
            };
            let own = fields.iter().zip(&algebra[head].fields).filter(|(_, of)| **of == self.sort);
            let mut below =
                own.map(|(&field, _)| draft.call(table, at(draft.read(field)))).collect_vec();
            below.resize(store.branches, store.blank.clone());
            let whole = at(draft.build(head, draft.read_all(&fields)));
            let mut patterns = draft.bind_all(&parameters);
            patterns[self.position] = draft.matching(head, draft.bind_all(&fields));
            equations.push(draft.equation(
                &names,
                patterns,
                draft.call(extend, [whole, below].concat()),
            ));
        }
        draft.define(table, equations);
        table
    }
}
