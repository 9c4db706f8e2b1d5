//! What every translation has around its main part. Before it, the inputs are taken into the
//! store. After it, every node outside the result is deleted, so that the program maps
//! T(x1) ⊕ … ⊕ T(xn) to exactly T(f(x1, …, xn)), as Lemma 6 states.

use super::intake::Intake;
use super::store::{Birthmarks, OnBirth, Store};
use super::subterms::Walk;
use crate::builder::{Builder, defined, holds};
use crate::interface::InputForm;
use crate::ir::{RoutineId, Unit};
use crate::outline::Single;
use crate::source_map::{Generated, PhaseKind, Source};
use prstv_algebra::{ConstructorId, SortId};
use prstv_stv::{Block, Id, Inverses, Port};

pub struct Skeleton<'a> {
    pub stv: Builder,
    pub store: Store<'a>,
}

impl<'a> Skeleton<'a> {
    /// Declares the inputs, each by the name wanted and its sort, and the output. The `walks` are
    /// all that the main part will make.
    pub fn new<'n>(
        unit: &'a Unit<'a>,
        source: Option<Source>,
        inputs: impl IntoIterator<Item = (&'n str, SortId)>,
        result: SortId,
        walks: &[Walk],
    ) -> Skeleton<'a> {
        let algebra = unit.algebra;
        let mut stv = Builder::over(algebra);
        stv.enter_function(source);
        for (name, sort) in inputs {
            let input = stv.port(name, sort, unit.inputs);
            stv.program.inputs.push(input);
        }
        let output = stv.port("out", result, InputForm::Bare);
        let mut birthmarks = Birthmarks::default();
        for walk in walks {
            walk.add_birthmarks(&mut stv, algebra, &mut birthmarks);
        }
        let store = Store::new(&mut stv, algebra, &output, birthmarks);
        stv.program.outputs.push(output);
        Skeleton { stv, store }
    }

    /// The skeleton of a routine's program, whose inputs are the routine's parameters.
    pub fn of_routine(unit: &'a Unit<'a>, id: RoutineId, walks: &[Walk]) -> Skeleton<'a> {
        let (routine, operands) = (&unit.routines[id], &unit.routines.operands);
        let inputs = routine.parameters.iter().map(|&(x, sort)| (operands.local_name(x), sort));
        Skeleton::new(unit, routine.source(), inputs, routine.result, walks)
    }

    /// The root token of each input. Once it is taken in, that denotes its copy in the store.
    pub fn input_roots(&self) -> Vec<Id> {
        self.stv.program.inputs.iter().map(|input| input.root).collect()
    }

    pub fn output_root(&self) -> Id {
        self.stv.program.outputs[0].root
    }

    /// Lets a caller of this program use the store's inverses of the output, and so take the output
    /// in without probing.
    pub fn offer_output_inverses(&mut self) {
        let Skeleton { stv, store } = self;
        let mut inverses = Inverses::new();
        for (head, _) in stv.program.outputs[0].constructors.clone() {
            let positions = 0..store.algebra[head].fields.len();
            inverses.insert(head, positions.map(|at| store.inverse(stv, head, at)).collect());
        }
        stv.program.outputs[0].inverses = Some(inverses);
    }

    /// The whole program. Each node that is made before `main` is treated as `on_birth` says. The
    /// inputs at the `optional` positions may be missing.
    pub fn enclose(mut self, main: Block, on_birth: OnBirth, optional: &[usize]) -> Generated {
        self.write_around(main, on_birth, optional);
        self.stv.finish()
    }

    pub fn write_around(&mut self, main: Block, on_birth: OnBirth, optional: &[usize]) {
        let Skeleton { stv, store } = self;
        // This is written first, since it adds to the closed terms, which must be made before it.
        let intake = stv.block(|stv| {
            for (position, port) in stv.program.inputs.clone().iter().enumerate() {
                let mut intake = Intake { store, on_birth, port };
                let mut take = |stv: &mut Builder| intake.take_term(stv, &port.root.into());
                if optional.contains(&position) {
                    stv.when(defined(port.root), take);
                } else {
                    take(stv);
                }
            }
        });
        stv.phase(
            PhaseKind::Start,
            "Start the store, which has one node for each term, with the constants.",
        );
        store.create_closed_terms(stv, on_birth);
        stv.append(intake);
        stv.append(main);
        let output = stv.program.outputs[0].clone();
        collect(stv, store, &output);
    }
}

/// The store's list reaches each node before its arguments, so one pass over it finds all the
/// subterms of the result.
fn collect(stv: &mut Builder, store: &Store<'_>, output: &Port) {
    let (needed, node) = (stv.helper(Single::Needed), stv.helper(Single::Here));
    let constructors: Vec<ConstructorId> = output.constructors.iter().map(|&(c, _)| c).collect();
    stv.phase(
        PhaseKind::Collect,
        "Collect: keep the subterms of the result, and delete every other node.",
    );
    stv.mark(needed, output.root);
    stv.repeat(defined(store.newest), &[store.older], |stv| {
        stv.assign(node, store.newest);
        stv.assign(store.newest, store.older.of(node));
        stv.contract(store.older.of(node));
        let keep = stv.block(|stv| store.mark_arguments(stv, needed, node, &constructors));
        let delete = stv.block(|stv| stv.delete(node));
        if keep.is_empty() {
            stv.branch(!holds(needed, node), delete, keep);
        } else {
            stv.branch(holds(needed, node), keep, delete);
        }
    });
}
