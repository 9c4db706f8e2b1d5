//! Theorem 7, by induction on the definition. This is the `literal` style.
//!
//! Every function gets a whole program, after the functions that it calls. An explicit definition
//! composes their programs. A recurrence is Lemma 6, with a whole program for each clause.

use super::bindings::{Bindings, TokenNames};
use super::clauses::{Clause, Input, InputKind, clauses_of};
use super::composition::Linker;
use super::explicit::{Calls, Coder, Definedness};
use super::invocation::{ClauseProgram, Invocation};
use super::recurrence::{recurrence_of, scan, walk_of};
use super::skeleton::Skeleton;
use super::store::OnBirth;
use super::subterms::Walk;
use crate::budget::{Budget, TooLarge};
use crate::interface::InputForm;
use crate::ir::{Call, CodeBlock, ENTRY, Operand, OperandId, RoutineId, Unit};
use crate::passes::tidy;
use crate::source_map::{Generated, PhaseKind, Role};
use itertools::Itertools;
use prstv_stv::{Term, quote};
use prstv_syntax::FreshNames;
use rustc_hash::FxHashMap;

pub fn literal_program<'a>(unit: &'a Unit<'a>) -> Result<Generated, TooLarge> {
    let mut induction = Induction { unit, programs: FxHashMap::default(), budget: Budget::new() };
    let is_called = called_from_outside(unit);
    for &id in &unit.graph.order {
        if is_called[id.0] && unit.routines[id].code().is_some() {
            let mut program = induction.program_of(id)?;
            tidy(&mut program);
            induction.budget.keep(id, &program)?;
            induction.programs.insert(id, program);
        }
    }
    let mut whole = induction.program_of(ENTRY)?;
    // Only a caller has a use for those, and a listing cannot declare them.
    whole.program.outputs[0].inverses = None;
    Ok(whole)
}

/// For each routine, whether one that does not recur with it calls it.
fn called_from_outside(unit: &Unit<'_>) -> Vec<bool> {
    let mut is_called = vec![false; unit.routines.list.len()];
    for &caller in &unit.graph.order {
        for &callee in &unit.graph[caller].callees {
            is_called[callee.0] |= !unit.routines.recur_together(caller, callee);
        }
    }
    is_called
}

struct Induction<'a> {
    unit: &'a Unit<'a>,
    /// The induction hypothesis: a program for each routine so far.
    programs: FxHashMap<RoutineId, Generated>,
    budget: Budget,
}

impl<'a> Induction<'a> {
    fn program_of(&self, id: RoutineId) -> Result<Generated, TooLarge> {
        if self.unit.routines[id].recurrence.is_some() {
            self.by_recurrence(id)
        } else {
            self.budget.check_calls(&self.unit.graph[id].callees)?;
            Ok(self.by_explicit_definition(id))
        }
    }

    fn by_explicit_definition(&self, id: RoutineId) -> Generated {
        let (unit, routine) = (self.unit, &self.unit.routines[id]);
        let walks = match routine.code() {
            Some(code) => self.walks_for_calls(id, code),
            None => Walk::over_arguments(unit, id).collect(),
        };
        let skeleton = Skeleton::of_routine(unit, id, &walks);
        self.program_of_call(skeleton, id, |coder, inputs, output| {
            coder.stv.phase(PhaseKind::Compute, "Compute the result from the equations.");
            let mut composer = self.composer();
            let Some(code) = routine.code() else {
                composer.linker.call(coder, (id, None), inputs, output);
                return;
            };
            for (&(local, _), input) in routine.parameters.iter().zip(inputs) {
                coder.bindings.bind(local, input);
            }
            coder.compute(&mut composer, code.whole(), output);
        })
    }

    fn by_recurrence(&self, id: RoutineId) -> Result<Generated, TooLarge> {
        let (unit, members) = (self.unit, &recurrence_of(self.unit, id).members);
        let (mut choices, mut walks) = (FxHashMap::default(), vec![walk_of(unit, id)]);
        let (mut names, mut room) = (FreshNames::default(), self.budget.room());
        for &member in members.iter() {
            let choice = clauses_of(unit, member, &mut |clause: Clause<'a>| {
                let callees = clause.code.calls().map(|(_, call)| call.callee).collect_vec();
                self.budget.check_calls(&callees)?;
                let sorts = clause.inputs.iter().map(|input| input.sort).unique();
                walks.extend(sorts.map(|sort| Walk::over_all(unit.algebra, sort)));
                let name = names.take(&self.clause_name(member, &clause));
                let made = self.program_of_clause(member, clause, name);
                room.take(&made.program)?;
                Ok(made)
            });
            choices.insert(member, choice?);
        }
        let skeleton = Skeleton::of_routine(unit, id, &walks);
        Ok(self.program_of_call(skeleton, id, |coder, inputs, output| {
            let mut composer = self.composer();
            scan(coder, unit, id, inputs, output, |coder, results, member, value| {
                let mut invocation = Invocation { calls: &mut composer, results, member, value };
                invocation.choose(coder, &choices[&member]);
            });
        }))
    }

    /// `g_s`, as in the paper; in a mutual recursion, `even.g_s`.
    fn clause_name(&self, member: RoutineId, clause: &Clause<'_>) -> String {
        let own = match clause.head {
            Some(head) => format!("g_{}", self.unit.algebra[head].name),
            None => "g".into(),
        };
        if recurrence_of(self.unit, member).members.len() == 1 {
            return own;
        }
        format!("{}.{own}", self.unit.routines[member].name)
    }

    /// A clause is an explicit definition, of a function of x⃗, z⃗ and y⃗.
    fn program_of_clause(
        &self,
        id: RoutineId,
        clause: Clause<'a>,
        name: String,
    ) -> ClauseProgram<'a> {
        let (unit, routine) = (self.unit, &self.unit.routines[id]);
        let names = input_names(unit, &clause.inputs);
        let inputs = names.iter().zip(&clause.inputs).map(|(name, input)| (&name[..], input.sort));
        let walks = self.walks_for_calls(id, clause.code);
        let skeleton = Skeleton::new(unit, routine.source(), inputs, routine.result, &walks);
        let optional = clause.inputs.iter().positions(|i| i.definedness == Definedness::Sometimes);
        let mut definedness = Definedness::Always;
        let mut program =
            self.program(skeleton, &optional.collect_vec(), |coder, roots, output| {
                coder
                    .stv
                    .phase(PhaseKind::Compute, &format!("Compute the value of {}.", quote(&name)));
                bind_inputs(coder, unit, &clause, &roots);
                let mut composer = self.composer();
                for (&local, &at) in &clause.results {
                    composer
                        .given
                        .insert(local, (roots[at].clone(), clause.inputs[at].definedness));
                }
                for &(local, copy) in &clause.inherited {
                    coder.set(&mut composer, local, copy);
                }
                definedness = coder.compute(&mut composer, clause.code.whole(), output);
            });
        tidy(&mut program);
        ClauseProgram { clause, name, program, definedness }
    }

    /// The same as [`Induction::program`], where the main part is a whole call of a routine.
    fn program_of_call(
        &self,
        skeleton: Skeleton<'a>,
        id: RoutineId,
        write: impl FnOnce(&mut Coder<'a>, Vec<Term>, &Term),
    ) -> Generated {
        self.program(skeleton, &[], |coder, inputs, output| {
            let routine = &self.unit.routines[id];
            coder.call_task(routine, (&inputs, output), |coder| {
                write(coder, inputs.clone(), output)
            });
        })
    }

    /// The program whose main part `write` writes, given the roots of the inputs and the output.
    fn program(
        &self,
        mut skeleton: Skeleton<'a>,
        optional_inputs: &[usize],
        write: impl FnOnce(&mut Coder<'a>, Vec<Term>, &Term),
    ) -> Generated {
        if self.unit.inputs == InputForm::WithInverses {
            skeleton.offer_output_inverses();
        }
        let inputs = skeleton.input_roots().into_iter().map(Term::from).collect();
        let output = skeleton.output_root().into();
        let bindings = Bindings::new(&self.unit.routines, TokenNames::Shared);
        let mut coder = Coder::new(skeleton, bindings, OnBirth::Nothing);
        let (main, ()) = coder.block(|coder| write(coder, inputs, &output));
        coder.into_skeleton().enclose(main, OnBirth::Nothing, optional_inputs)
    }

    /// The walks that duplicate the arguments of the calls in some of a routine's code.
    fn walks_for_calls(&self, id: RoutineId, code: &CodeBlock) -> Vec<Walk> {
        let callees = code.calls().map(|(_, call)| call.callee).unique();
        let others = callees.filter(|&callee| !self.unit.routines.recur_together(id, callee));
        others.flat_map(|callee| Walk::over_arguments(self.unit, callee)).collect()
    }

    fn composer(&self) -> Composer<'a, '_> {
        Composer { induction: self, linker: Linker::new(self.unit), given: FxHashMap::default() }
    }
}

/// The parameters keep their names, and the rest are the paper's z1, z2, … and y1, y2, ….
fn input_names(unit: &Unit<'_>, inputs: &[Input]) -> Vec<String> {
    let mut results = 0;
    let name = |input: &Input| match input.kind {
        InputKind::Parameter(local) => unit.routines.operands.local_name(local).to_owned(),
        InputKind::Subterm(_, position) => format!("z{}", position + 1),
        InputKind::Result(..) | InputKind::OtherResult(..) => {
            results += 1;
            format!("y{results}")
        }
    };
    inputs.iter().map(name).collect()
}

/// Within a clause's program, the parameters and the parts of ν are found at its inputs.
fn bind_inputs(coder: &mut Coder<'_>, unit: &Unit<'_>, clause: &Clause<'_>, roots: &[Term]) {
    let mut subterms = Vec::new();
    for (input, root) in clause.inputs.iter().zip(roots) {
        match input.kind {
            InputKind::Parameter(local) => coder.bindings.bind(local, root.clone()),
            InputKind::Subterm(head, position) => {
                let field = Operand::Field(clause.subterm, head, position);
                if let Some(id) = unit.routines.operands.find(&field) {
                    coder.bindings.bind(id, root.clone());
                }
                subterms.push(root.clone());
            }
            InputKind::Result(..) | InputKind::OtherResult(..) => {}
        }
    }
    if let (Some(head), true) = (clause.head, clause.rebuilds_subterm) {
        let whole = Term::from(coder.stv.token("whole", Role::Variable));
        coder.store.build(&mut coder.stv, &whole, head, &subterms, OnBirth::Nothing);
        coder.bindings.bind(clause.subterm, whole);
    }
}

/// Makes each call by composition with the callee's program.
struct Composer<'a, 'w> {
    induction: &'w Induction<'a>,
    linker: Linker<'a>,
    /// In a clause, the input that has each recursive call's value, by the call's local.
    given: FxHashMap<OperandId, (Term, Definedness)>,
}

impl<'a> Calls<'a> for Composer<'a, '_> {
    fn known_value(
        &mut self,
        _: &mut Coder<'a>,
        local: OperandId,
        _: &Call,
    ) -> Option<(Term, Definedness)> {
        self.given.get(&local).cloned()
    }

    fn write(&mut self, coder: &mut Coder<'a>, call: &Call, target: &Term) -> Definedness {
        let program = self.induction.programs.get(&call.callee);
        let arguments = coder.terms(&call.arguments);
        self.linker.call(coder, (call.callee, program), arguments, target)
    }
}

#[cfg(test)]
mod tests {
    use crate::Style;
    use crate::testing::Example;

    #[test]
    fn each_clause_is_a_program_that_runs_on_copies() {
        let example = Example::new("f(z, y) = y\nf(s(n), y) = s(f(n, y))");
        insta::assert_snapshot!(example.provenances(Style::Literal), @"
        f                Start the store, which has one node for each term, with the constants.
        f                Enumerate, invert and duplicate w into the store, in one walk up.
        f                Enumerate, invert and duplicate y into the store, in one walk up.
        f                Enumerate the subterms of w that f recurs on, smallest first.
        f                Scan them, as the variant: f.r takes each to its value under f.
        f, equation 1    Duplicate the parameter y as g_z.y, on nodes of its own.
        f                Start the store, which has one node for each term, with the constants.
        f                Enumerate, invert and duplicate y into the store, in one walk up.
        f, equation 1    Compute the value of g_z.
        f                Collect: keep the subterms of the result, and delete every other node.
        f, equation 1    Enumerate, invert and duplicate g_z.out into the store, in one walk up.
        f, equation 2    Duplicate the parameter y as g_s.y, on nodes of its own.
        f, equation 2    Duplicate the subterm s.inv1(f.ν) as g_s.z1, on nodes of its own.
        f, equation 2    Duplicate the result f.r(s.inv1(f.ν)) as g_s.y1, on nodes of its own.
        f                Start the store, which has one node for each term, with the constants.
        f                Enumerate, invert and duplicate y into the store, in one walk up.
        f                Enumerate, invert and duplicate z1 into the store, in one walk up.
        f                Enumerate, invert and duplicate y1 into the store, in one walk up.
        f, equation 2    Compute the value of g_s.
        f                Collect: keep the subterms of the result, and delete every other node.
        f, equation 2    Enumerate, invert and duplicate g_s.out into the store, in one walk up.
        f                Scan them, as the variant: f.r takes each to its value under f.
        f                Collect: keep the subterms of the result, and delete every other node.
        ");
    }
}
