//! Chooses for each recursion the construction that its scheme calls for.

use super::counting::{Counting, Size};
use super::draft::Draft;
use super::earlier::Descent;
use super::iteration::{Entry, Iteration, LEVELS_FOR_POWERS};
use super::measures::{Counted, count_down};
use super::terms::{calls, path_to};
use super::tuples::with_tuples;
use itertools::Itertools;
use prstv_algebra::TERM_KEYWORDS;
use prstv_expand::{Definitions, Expr, ExprKind, FunctionId, PatternKind, first_order};
use prstv_schemes::{Analysis, Component, Depth, Evidence, Loops, Scheme};
use prstv_syntax::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A measure with a larger numeral is likely to be far more than the work.
const LARGEST_TIGHT_NUMERAL: u32 = 1000;

/// What is known of a recursion together with all that it calls.
#[derive(Clone, Copy)]
struct Standing {
    is_total: bool,
    /// As `docs/clock.md` defines it.
    rank: usize,
}

pub fn strict_form(
    definitions: &Definitions,
    analysis: &Analysis,
    root: FunctionId,
) -> Result<Draft, Diagnostic> {
    if let Some(refusal) = analysis.refusal(definitions, root) {
        return Err(refusal);
    }
    let (mut plain, sorts) = first_order(definitions, &[root]);
    plain.algebra = with_tuples(&plain.algebra, &definitions.algebra);
    // In backquotes, a function that is called `if` can keep its name.
    if TERM_KEYWORDS.contains(&definitions[root].name.as_str()) {
        Arc::make_mut(&mut plain.functions[root.index()]).name = definitions[root].name.clone();
    }
    let (mut needed, mut pending, mut entries) =
        (FxHashSet::default(), vec![root], FxHashSet::from_iter([root]));
    while let Some(id) = pending.pop() {
        if needed.insert(id) {
            let callees = &analysis[id].callees;
            entries.extend(
                callees.iter().filter(|&&it| analysis[it].component != analysis[id].component),
            );
            pending.extend(callees);
        }
    }
    let needed = needed.into_iter().sorted().collect_vec();
    let (mut draft, mut counting) = (Draft::new(plain, sorts, &needed, root), Counting::default());
    let mut standings = FxHashMap::<usize, Standing>::default();
    for at in needed.iter().map(|&id| analysis[id].component).sorted().dedup() {
        let component = &analysis.components[at];
        let callees = component.functions.iter().flat_map(|&id| &analysis[id].callees);
        let below = callees.filter_map(|&id| standings.get(&analysis[id].component)).collect_vec();
        let standing = Standing {
            is_total: below.iter().all(|it| it.is_total)
                && component.scheme() != Scheme::Measure
                && component.functions.iter().all(|&id| definitions[id].is_complete),
            rank: counts_for(component) + below.iter().map(|it| it.rank).max().unwrap_or(0),
        };
        standings.insert(at, standing);
        let entries =
            component.functions.iter().copied().filter(|id| entries.contains(id)).collect_vec();
        let recursion = Recursion { source: definitions, component, entries: &entries, standing };
        recursion.derive(&mut draft, &mut counting)?;
    }
    Ok(draft)
}

fn counts_for(component: &Component) -> usize {
    let own = match &component.evidence {
        Evidence::Explicit => 0,
        Evidence::Ranked(ranked) if ranked.scheme == Scheme::Ranked => 2,
        Evidence::Ranked(ranked) => ranked.stage_count() + 3,
        _ => 1,
    };
    own + usize::from(component.loops == Loops::Opened)
}

struct Recursion<'a> {
    source: &'a Definitions,
    component: &'a Component,
    /// Its functions that are called from outside it.
    entries: &'a [FunctionId],
    standing: Standing,
}

impl Recursion<'_> {
    fn derive(&self, draft: &mut Draft, counting: &mut Counting) -> Result<(), Diagnostic> {
        let (group, scheme) = (&self.component.functions[..], self.component.scheme());
        let is_opened = self.component.loops == Loops::Opened;
        if scheme == Scheme::Extern {
            let function = &self.source[group[0]];
            return Err(Diagnostic::fault(format!(
                "`{}` is an `extern`, so it has no equations to derive from",
                function.label
            ))
            .at(function.span)
            .hint(
                "`prstv derive` takes its .stv program, and gives definitions to use in its place",
            ));
        }
        if !is_opened && (scheme <= Scheme::Plain || self.is_simultaneous(draft)) {
            draft.begin(None);
            group.iter().for_each(|&id| draft.keep(id));
            return Ok(());
        }
        // A table has the values at all subterms, so one missing value would spoil the others.
        if scheme == Scheme::Fixed
            && self.standing.is_total
            && !is_opened
            && let Some(descent) = Descent::of(draft, group, self.component.shrinking(group[0])[0])
        {
            descent.derive(draft, self.entries);
            return Ok(());
        }
        if scheme == Scheme::Measure {
            for Counted { group, entries } in count_down(draft, group) {
                let entry = |function: FunctionId| {
                    // A high tower outgrows the measure from the other arguments, without counting up to it.
                    let count = draft.definitions[function].parameters.len() - 1;
                    let arguments =
                        if self.has_loose_measure() { (0..count).collect() } else { vec![count] };
                    let depth = Depth { factor: group.len() as u64, arguments, constant: 1 };
                    Entry { function, depth: Some((depth, Size::All)) }
                };
                let entries = entries.into_iter().map(entry).collect();
                let why =
                    "Iteration up to the measure. The arguments change from call to call.".into();
                Iteration { group: &group, entries, levels: self.levels(), why }
                    .derive(draft, counting);
            }
            return Ok(());
        }
        let entry = |&function: &FunctionId| Entry { function, depth: self.depth(draft, function) };
        let entries = self.entries.iter().map(entry).collect();
        Iteration { group, entries, levels: self.levels(), why: self.why(draft) }
            .derive(draft, counting);
        Ok(())
    }

    fn has_loose_measure(&self) -> bool {
        let measures = self.component.functions.iter().flat_map(|&id| &self.source[id].measure);
        measures.flat_map(|measure| measure.bound.subterms()).any(|term| {
            matches!(&term.kind, ExprKind::Numeral(_, value) if *value > LARGEST_TIGHT_NUMERAL.into())
        })
    }

    fn levels(&self) -> usize {
        let scheme = self.component.scheme();
        // These can make as many calls as the values that they compute are large.
        if scheme == Scheme::Lexicographic
            || self.component.loops == Loops::Opened
            || self.has_loose_measure()
        {
            return self.standing.rank + 4;
        }
        LEVELS_FOR_POWERS
    }

    fn why(&self, draft: &Draft) -> String {
        let name = draft.name(self.entries[0]);
        match self.component.scheme() {
            _ if self.component.loops == Loops::Opened => {
                format!("Iteration up to a bound. `{name}` calls itself within a bounded operator.")
            }
            Scheme::Fixed => format!(
                "Iteration up to a bound. `{name}` recurs on deeper parts of its argument, or through other functions."
            ),
            Scheme::Substitution => format!(
                "Parameter substitution. The calls of `{name}` change other arguments than the one that shrinks, which a recurrence cannot do."
            ),
            Scheme::Combined => format!(
                "Iteration up to a bound. The calls of `{name}` shrink several arguments between them, and a recurrence has only one."
            ),
            _ => format!(
                "Iteration up to a bound. The calls of `{name}` end because a ranking falls, and not because they take parts of an argument."
            ),
        }
    }

    /// Whether it is the paper's recurrence over several sorts that are declared through each other.
    fn is_simultaneous(&self, draft: &Draft) -> bool {
        let (group, definitions) = (&self.component.functions, &draft.definitions);
        if self.component.scheme() != Scheme::Fixed {
            return false;
        }
        let position = |id| self.component.shrinking(id)[0];
        let takes_fields = |&id: &FunctionId| {
            definitions[id].reachable_equations().all(|equation| {
                calls(equation, group).all(|(callee, arguments)| {
                    let (PatternKind::Constructor(_, fields), ExprKind::Variable(part)) =
                        (&equation.patterns[position(id)].kind, &arguments[position(callee)].kind)
                    else {
                        return false;
                    };
                    fields
                        .iter()
                        .any(|it| matches!(it.kind, PatternKind::Variable(own) if own == *part))
                })
            })
        };
        !group.iter().map(|&id| definitions[id].parameters[position(id)]).all_equal()
            && group.iter().all(takes_fields)
    }

    fn depth(&self, draft: &Draft, entry: FunctionId) -> Option<(Depth, Size)> {
        if self.component.loops == Loops::Opened {
            return None;
        }
        if let Evidence::Ranked(ranked) = &self.component.evidence {
            return Some((ranked.depth(entry, self.source)?, Size::All));
        }
        let (group, definitions) = (&self.component.functions, &draft.definitions);
        let (mut only_descends, mut built) = (true, 0u64);
        for &id in group {
            let (function, own) = (&definitions[id], self.component.shrinking(id));
            for equation in function.reachable_equations() {
                for (callee, arguments) in calls(equation, group) {
                    let passed = self
                        .component
                        .shrinking(callee)
                        .iter()
                        .map(|&at| &arguments[at])
                        .collect_vec();
                    let is_part = |(term, &at): (&&Expr, &usize)| {
                        path_to(
                            &definitions.algebra,
                            term,
                            &equation.patterns[at],
                            function.parameters[at],
                        )
                        .is_some()
                    };
                    only_descends &=
                        passed.len() == own.len() && passed.iter().zip(own).all(is_part);
                    for term in passed.into_iter().flat_map(Expr::subterms) {
                        built = built.saturating_add(match &term.kind {
                            ExprKind::Numeral(_, value) => {
                                u64::try_from(value).unwrap_or(u64::MAX / 2) + 1
                            }
                            ExprKind::Variable(_) => 0,
                            _ => 1,
                        });
                    }
                }
            }
        }
        // Within a cycle of several functions, a call may first add what it builds to the size.
        let (constant, size) = match only_descends {
            true => (0, Size::OwnSort),
            false if group.len() == 1 => (0, Size::All),
            false => (built.min(u64::MAX / 2), Size::All),
        };
        let arguments = self.component.shrinking(entry).to_vec();
        Some((Depth { factor: group.len() as u64, arguments, constant }, size))
    }
}
