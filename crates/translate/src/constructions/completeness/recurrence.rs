//! Lemma 6: recurrence over a free algebra.
//!
//! The program lists the subterms of the recurrence argument w, each after its own. It then scans
//! that list as its variant, and at each subterm ν sets the pointer `r` to the function's value
//! there. A recursive call is on an earlier subterm, so `r` has its value already. The result is
//! `r(w)`. Functions that recur together share one scan, with an `r` each.

use super::explicit::Coder;
use super::subterms::{SubtermList, Walk};
use crate::ir::{Call, Recurrence, RoutineId, Unit};
use crate::outline::{Callee, Member, Scan, Step};
use crate::source_map::{PhaseKind, Role};
use crate::task::TaskKind;
use itertools::Itertools;
use prstv_stv::{Block, Id, Term, quote};
use rustc_hash::FxHashMap;

/// The pointers `r` of a scan that is being written.
#[derive(Clone, Default)]
pub struct Results {
    pointers: FxHashMap<RoutineId, Id>,
}

impl Results {
    /// The value of `member` at the `subterm`.
    pub fn at(&self, member: RoutineId, subterm: Term) -> Term {
        self.pointers[&member].of(subterm)
    }

    /// Where the value of a call is; `None` if it is no recursive call.
    pub fn of_call(&self, coder: &mut Coder<'_>, unit: &Unit<'_>, call: &Call) -> Option<Term> {
        let pointer = self.pointers.get(&call.callee)?;
        let position = recurrence_of(unit, call.callee).position;
        Some(pointer.of(coder.term(call.arguments[position])))
    }
}

pub fn recurrence_of<'a>(unit: &'a Unit<'_>, id: RoutineId) -> &'a Recurrence {
    unit.routines[id].recurrence.as_ref().expect("only a recurrence is scanned")
}

/// The walk that the scan for a routine makes.
pub fn walk_of(unit: &Unit<'_>, id: RoutineId) -> Walk {
    Walk { descent: recurrence_of(unit, id).descent.clone(), rank: unit.graph[id].rank }
}

/// Sets `target` to the value of a recurrence on `arguments`.
///
/// `clauses` writes the code that sets a term to a member's value at ν. When it is called, the
/// member's recurrence argument is bound to ν, and its other parameters to those of this call.
pub fn scan<'a>(
    coder: &mut Coder<'a>,
    unit: &Unit<'_>,
    id: RoutineId,
    mut arguments: Vec<Term>,
    target: &Term,
    mut clauses: impl FnMut(&mut Coder<'a>, &Results, RoutineId, &Term),
) {
    let (name, recurrence) = (&unit.routines[id].name, recurrence_of(unit, id));
    let (root, parameters) = (arguments.remove(recurrence.position), arguments);
    let (walk, function) = (walk_of(unit, id), quote(name));

    let cursor = coder.stv.token(&format!("{name}.ν"), Role::ScanCursor);
    let next = coder.stv.pointer(&format!("{name}.next"), Role::SubtermList);
    let (list, argument) = (SubtermList { cursor, next }, quote(coder.stv.name(root.head)));
    coder.stv.phase(
        PhaseKind::Enumerate,
        &format!("Enumerate the subterms of {argument} that {function} recurs on, smallest first."),
    );
    walk.list(&mut coder.stv, &coder.store, &root, list);

    let mut results = Results::default();
    for &member in recurrence.members.iter() {
        let name = format!("{}.r", unit.routines[member].name);
        results.pointers.insert(member, coder.stv.pointer(&name, Role::Results));
    }
    let pointer = quote(coder.stv.name(results.pointers[&id]));
    coder.stv.phase(
        PhaseKind::Scan,
        &format!("Scan them, as the variant: {pointer} takes each to its value under {function}."),
    );
    let has_one_sort = walk.sorts(unit.algebra).len() == 1;
    let write_pass = |coder: &mut Coder<'a>| {
        for &member in recurrence.members.iter() {
            let (routine, position) =
                (&unit.routines[member], recurrence_of(unit, member).position);
            let mut values = parameters.clone();
            values.insert(position, cursor.into());
            for (&(local, _), value) in routine.parameters.iter().zip(&values) {
                coder.bindings.bind(local, value.clone());
            }
            let value = results.at(member, cursor.into());
            let (code, (body, ())) = coder.block(|coder| {
                coder.stv.enter_function(routine.source());
                if let Some(function) = routine.function {
                    coder.stv.begin_task(TaskKind::Clause { function, position }, &values, &value);
                }
                coder.planned(|coder| clauses(coder, &results, member, &value))
            });
            let callee = Callee::of(unit, member);
            let clause = Step::Call { callee, arguments: values, target: value, body };
            if has_one_sort {
                coder.note(|| clause);
                coder.stv.append(code);
            } else {
                let sort = routine.parameters[position].1;
                let is_own_sort = coder.store.has_sort(&mut coder.stv, &cursor.into(), sort);
                let guard = is_own_sort.clone();
                coder.note(|| Step::Test { guard, yes: vec![clause], no: Vec::new() });
                coder.stv.branch(is_own_sort, code, Block::new());
            }
        }
    };
    let (pass, (body, ())) = coder.planned(|coder| coder.block(write_pass));
    walk.scan(&mut coder.stv, list, body);

    let marks = walk.marks(&mut coder.stv);
    coder.note(|| {
        let member = |&id: &RoutineId| Member::of(unit, id, results.pointers[&id]);
        let mut sorts = unit.routines[id].parameters.iter().map(|&(_, sort)| sort).collect_vec();
        let whole = (root.head, sorts.remove(recurrence.position));
        Step::Scan(Box::new(Scan {
            cursor,
            link: next,
            marks,
            descent: walk.descent.iter().copied().collect(),
            sorts: walk.sorts(unit.algebra),
            called: member(&id),
            companions: recurrence.members.iter().filter(|&&it| it != id).map(member).collect(),
            whole,
            parameters: parameters.iter().map(|token| token.head).zip(sorts).collect(),
            pass,
        }))
    });
    coder.assign(target, results.at(id, root));
}
