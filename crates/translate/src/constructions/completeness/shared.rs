//! The `shared` style: the induction of Theorem 7, with the code of each call and each clause
//! written in its place. All of it works on the one store, so no argument is ever copied.

use super::bindings::{Bindings, TokenNames};
use super::composition::Linker;
use super::explicit::{Calls, Coder, Definedness};
use super::parts::outline_around;
use super::recurrence::{Results, scan, walk_of};
use super::skeleton::Skeleton;
use super::store::OnBirth;
use super::subterms::Walk;
use crate::ir::{Body, Call, ENTRY, OperandId, RoutineId, Unit};
use crate::outline::{Callee, Main, Outline, Plan, Step};
use crate::source_map::{Generated, PhaseKind};
use prstv_stv::Term;
use rustc_hash::FxHashSet;

pub fn shared_program<'a>(unit: &'a Unit<'a>) -> Generated {
    write(unit, None).0.stv.finish()
}

/// Writes the same program again, and notes its pieces.
pub fn shared_outline<'a>(unit: &'a Unit<'a>) -> Outline {
    let (skeleton, plan) = write(unit, Some(Plan::new()));
    outline_around(skeleton, Main::Shared(plan))
}

fn write<'a>(unit: &'a Unit<'a>, plan: Option<Plan>) -> (Skeleton<'a>, Plan) {
    let skeleton = Skeleton::of_routine(unit, ENTRY, &walks(unit));
    let (inputs, output) = (skeleton.input_roots(), skeleton.output_root());
    let bindings = Bindings::new(&unit.routines, TokenNames::PerRoutine);
    let mut coder = Coder::new(skeleton, bindings, OnBirth::Nothing);
    coder.plan = plan;
    let mut inliner =
        Inliner { unit, linker: &mut Linker::new(unit), results: &Results::default() };
    let (main, ()) = coder.block(|coder| {
        if unit.routines[ENTRY].recurrence.is_none() {
            coder.stv.phase(PhaseKind::Compute, "Compute the result from the equations.");
        }
        inliner.inline(coder, ENTRY, inputs.into_iter().map(Term::from).collect(), &output.into());
    });
    let plan = coder.plan.take().unwrap_or_default();
    let mut skeleton = coder.into_skeleton();
    skeleton.write_around(main, OnBirth::Nothing, &[]);
    (skeleton, plan)
}

/// One for each recurrence, and one for each argument that is copied for an extern.
fn walks(unit: &Unit<'_>) -> Vec<Walk> {
    let (mut walks, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![ENTRY]);
    while let Some(id) = pending.pop() {
        if !seen.insert(id) {
            continue;
        }
        let routine = &unit.routines[id];
        pending.extend(&unit.graph[id].callees);
        if let Body::Extern(_) = routine.body {
            walks.extend(Walk::over_arguments(unit, id));
        } else if let Some(recurrence) = &routine.recurrence {
            if id == recurrence.members[0] {
                walks.push(walk_of(unit, id));
                pending.extend(recurrence.members.iter());
            }
            pending.push(recurrence.members[0]);
        }
    }
    walks
}

struct Inliner<'a, 'w> {
    unit: &'a Unit<'a>,
    linker: &'w mut Linker<'a>,
    /// Those of the innermost scan around the code that is being written.
    results: &'w Results,
}

impl<'a> Inliner<'a, '_> {
    /// Sets `target` to the value of a call, with the routine's own code.
    fn inline(
        &mut self,
        coder: &mut Coder<'a>,
        id: RoutineId,
        mut arguments: Vec<Term>,
        target: &Term,
    ) {
        let (unit, routine) = (self.unit, &self.unit.routines[id]);
        for (argument, &(parameter, _)) in arguments.iter_mut().zip(&routine.parameters) {
            // A nested term goes into a token. Otherwise it would grow with each call that passes
            // on a part of it, and a scan would evaluate it again in each pass.
            let is_nested = argument.arguments.iter().any(|inner| !inner.arguments.is_empty());
            if is_nested || (unit.graph[id].is_recursive && !argument.arguments.is_empty()) {
                let token = coder.bindings.bind_to_token(&mut coder.stv, parameter);
                coder.assign(&token, std::mem::replace(argument, token.clone()));
            }
        }
        coder.stv.enter_function(routine.source());
        coder.call_task(routine, (&arguments.clone(), target), |coder| {
            match (routine.code(), &routine.recurrence) {
                (None, _) => _ = self.linker.call(coder, (id, None), arguments, target),
                (Some(code), None) => {
                    for (&(local, _), argument) in routine.parameters.iter().zip(&arguments) {
                        coder.bindings.bind(local, argument.clone());
                    }
                    let (body, _) =
                        coder.planned(|coder| coder.compute(self, code.whole(), target));
                    let callee = Callee::of(unit, id);
                    coder.note(|| Step::Call { callee, arguments, target: target.clone(), body });
                }
                (Some(_), Some(_)) => {
                    scan(coder, unit, id, arguments, target, |coder, results, member, value| {
                        let code = unit.routines[member].code().expect("an extern does not recur");
                        let mut inliner = Inliner { unit, linker: self.linker, results };
                        coder.compute(&mut inliner, code.whole(), value);
                    });
                }
            }
        });
    }
}

impl<'a> Calls<'a> for Inliner<'a, '_> {
    fn known_value(
        &mut self,
        coder: &mut Coder<'a>,
        _: OperandId,
        call: &Call,
    ) -> Option<(Term, Definedness)> {
        let value = self.results.of_call(coder, self.unit, call)?;
        Some((value, Definedness::sometimes_if(self.unit.graph[call.callee].is_partial)))
    }

    fn write(&mut self, coder: &mut Coder<'a>, call: &Call, target: &Term) -> Definedness {
        let arguments = coder.terms(&call.arguments);
        self.inline(coder, call.callee, arguments, target);
        Definedness::sometimes_if(self.unit.graph[call.callee].is_partial)
    }
}

#[cfg(test)]
mod tests {
    use crate::Style;
    use crate::testing::Example;

    #[test]
    fn a_call_is_written_within_the_scan_and_each_statement_knows_its_equation() {
        let example =
            Example::new("pred(z) = z\npred(s(n)) = n\nf(x, z) = x\nf(x, s(n)) = s(pred(f(x, n)))");
        insta::assert_snapshot!(example.provenances(Style::Shared), @"
        f                Start the store, which has one node for each term, with the constants.
        f                Enumerate, invert and duplicate x into the store, in one walk up.
        f                Enumerate, invert and duplicate w into the store, in one walk up.
        f                Enumerate the subterms of w that f recurs on, smallest first.
        f                Scan them, as the variant: f.r takes each to its value under f.
        f, equation 1    Scan them, as the variant: f.r takes each to its value under f.
        f, equation 2    Scan them, as the variant: f.r takes each to its value under f.
        pred             Scan them, as the variant: f.r takes each to its value under f.
        pred, equation 1 Scan them, as the variant: f.r takes each to its value under f.
        pred, equation 2 Scan them, as the variant: f.r takes each to its value under f.
        f, equation 2    Scan them, as the variant: f.r takes each to its value under f.
        f                Scan them, as the variant: f.r takes each to its value under f.
        f                Collect: keep the subterms of the result, and delete every other node.
        ");
    }
}
