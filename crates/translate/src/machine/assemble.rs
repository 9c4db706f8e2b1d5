//! Puts the states, the dispatch and the clock together as one program.

use super::collector::Collector;
use super::control::Control;
use super::dispatch::{create_states, dispatch};
use super::states::{NoCalls, States};
use super::tower::Tower;
use crate::constructions::completeness::{Bindings, Coder, OnBirth, Skeleton, TokenNames, Walk};
use crate::ir::{self, ENTRY, Liveness, Unit};
use crate::source_map::{Generated, PhaseKind, Role};
use prstv_stv::Block;

/// When a machine deletes the nodes that it no longer needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Garbage {
    KeptToTheEnd,
    CollectedBetweenPasses,
}

pub fn machine_program<'a>(unit: &'a Unit<'a>, liveness: &Liveness, garbage: Garbage) -> Generated {
    let externs = unit.graph.order.iter().filter(|&&id| unit.routines[id].code().is_none());
    let walks: Vec<Walk> = externs.flat_map(|&id| Walk::over_arguments(unit, id)).collect();
    let skeleton = Skeleton::of_routine(unit, ENTRY, &walks);
    let mut bindings = Bindings::new(&unit.routines, TokenNames::Shared);
    for (&(parameter, _), root) in
        unit.routines[ENTRY].parameters.iter().zip(skeleton.input_roots())
    {
        bindings.adopt_token(parameter, root);
        bindings.bind(parameter, root.into());
    }
    match unit.routines[ENTRY].code() {
        Some(code) if !code.has_calls() => without_clock(skeleton, bindings, code),
        _ => under_clock(skeleton, bindings, unit, liveness, garbage),
    }
}

fn without_clock<'a>(
    skeleton: Skeleton<'a>,
    bindings: Bindings<'a>,
    code: &'a ir::CodeBlock,
) -> Generated {
    let output = skeleton.output_root().into();
    let mut coder = Coder::new(skeleton, bindings, OnBirth::Nothing);
    let (main, _) = coder.block(|coder| {
        coder
            .stv
            .phase(PhaseKind::Compute, "Compute the result. It needs no call, and so no clock.");
        coder.compute(&mut NoCalls, code.whole(), &output)
    });
    coder.into_skeleton().enclose(main, OnBirth::Nothing, &[])
}

fn under_clock<'a>(
    mut skeleton: Skeleton<'a>,
    bindings: Bindings<'a>,
    unit: &'a Unit<'a>,
    liveness: &Liveness,
    garbage: Garbage,
) -> Generated {
    let (output, stv) = (skeleton.output_root(), &mut skeleton.stv);
    let control = Control::new(stv);
    let collector = (garbage == Garbage::CollectedBetweenPasses).then(|| Collector::new(stv));
    let tower = Tower::new(stv, &unit.graph[ENTRY]);
    let run = stv.declare_phase(PhaseKind::Run, &tower.description());
    stv.continue_phase(run);

    let on_birth = collector.as_ref().map_or(OnBirth::Nothing, |c| OnBirth::Count(c.credit));
    let mut coder = Coder::new(skeleton, bindings, on_birth);
    let states = States::write_all(&mut coder, unit, liveness, control);
    let Skeleton { mut stv, store } = coder.into_skeleton();
    let between_passes = match &collector {
        Some(collector) => collector.collection(&mut stv, &store, control, &states),
        None => Block::new(),
    };

    stv.phase(
        PhaseKind::Start,
        "A node for each state: a function's entry, or a place to go on after a call.",
    );
    create_states(&mut stv, &store, &states.list);
    tower.create_beats(&mut stv, &store);

    let Control { state, result, frame, callee, .. } = control;
    let main = stv.block(|stv| {
        stv.begin_phase(run);
        if let Some(collector) = &collector {
            collector.start(stv, &store);
        }
        let bottom = stv.token("bottom", Role::Machine);
        stv.incept(frame);
        stv.assign(bottom, frame);
        stv.assign(state, states.list[0].token);
        let pass = stv.block(|stv| dispatch(stv, state, states.list));
        tower.run(stv, &store, state, pass, between_passes);

        stv.phase(PhaseKind::Collect, "Take the result, and delete the frames and the clock.");
        stv.assign(output, result);
        if states.has_frames {
            stv.delete_list(bottom, callee);
        } else {
            stv.delete(frame);
        }
        tower.delete_ticks(stv);
    });
    Skeleton { stv, store }.enclose(main, OnBirth::Mark(tower.outermost_fuel), &[])
}
