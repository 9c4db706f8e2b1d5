//! Puts the states, the dispatch and the clock together as one program.

use super::chain::Garbage;
use super::collector::Collector;
use super::control::Control;
use super::dispatch::{bits, dispatch};
use super::states::{NoCalls, States};
use super::tower::{BEATS, SPARE_LEVELS, Tower};
use crate::builder::defined;
use crate::constructions::completeness::{
    Bindings, Coder, OnBirth, Skeleton, TokenNames, Walk, outline_around,
};
use crate::ir::{self, ENTRY, Liveness, Unit};
use crate::outline::{Clock, Dispatch, Machine, Main, Outline, Plan, Register};
use crate::source_map::{Generated, PhaseKind};
use prstv_stv::{Block, Id};

const BITS_A_LINE: usize = 4;

/// The number of levels that is enough for the routines, and for equations of this rank. Theirs can
/// be the higher, since lowering drops the calls in a branch that is never taken.
pub fn tower_height(unit: &Unit<'_>, rank_of_equations: usize) -> usize {
    let entry = &unit.graph[ENTRY];
    (entry.rank + usize::from(!entry.is_recursive)).max(rank_of_equations) + SPARE_LEVELS
}

pub fn machine_program<'a>(unit: &'a Unit<'a>, height: usize, garbage: Garbage) -> Generated {
    write(unit, height, garbage, None).0.stv.finish()
}

/// Writes the same program again, and notes its pieces.
pub fn machine_outline<'a>(unit: &'a Unit<'a>, height: usize) -> Outline {
    let (skeleton, machine) = write(unit, height, Garbage::KeptToTheEnd, Some(Plan::new()));
    outline_around(skeleton, Main::Machine(machine))
}

fn write<'a>(
    unit: &'a Unit<'a>,
    height: usize,
    garbage: Garbage,
    plan: Option<Plan>,
) -> (Skeleton<'a>, Machine) {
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
    let output = skeleton.output_root();
    let mut coder = Coder::new(skeleton, bindings, OnBirth::Nothing);
    coder.plan = plan;
    match unit.routines[ENTRY].code() {
        Some(code) if !code.has_calls() => without_clock(coder, code, output),
        _ => under_clock(coder, unit, output, height, garbage),
    }
}

fn without_clock<'a>(
    mut coder: Coder<'a>,
    code: &'a ir::CodeBlock,
    output: Id,
) -> (Skeleton<'a>, Machine) {
    let (main, _) = coder.block(|coder| {
        coder
            .stv
            .phase(PhaseKind::Compute, "Compute the result. It needs no call, and so no clock.");
        coder.compute(&mut NoCalls, code.whole(), &output.into())
    });
    let code = Dispatch::State(coder.plan.take().unwrap_or_default());
    let mut skeleton = coder.into_skeleton();
    skeleton.write_around(main, OnBirth::Nothing, &[]);
    (skeleton, Machine { result: output, code, clock: None })
}

fn under_clock<'a>(
    mut coder: Coder<'a>,
    unit: &'a Unit<'a>,
    output: Id,
    height: usize,
    garbage: Garbage,
) -> (Skeleton<'a>, Machine) {
    let stv = &mut coder.stv;
    let control @ Control { state, result, frame, frames, .. } = Control::new(stv, garbage);
    let collector = (garbage == Garbage::CollectedBetweenPasses).then(|| Collector::new(stv));
    let tower = Tower::new(stv, height, garbage);
    let run = stv.declare_phase(PhaseKind::Run, &tower.description());
    stv.continue_phase(run);

    coder.on_birth = collector.as_ref().map_or(OnBirth::Nothing, |c| OnBirth::Count(c.credit));
    let states = States::write_all(&mut coder, unit, &Liveness::of(&unit.routines), control);
    let Skeleton { mut stv, store } = coder.into_skeleton();
    let between_passes = match &collector {
        Some(collector) => collector.collection(&mut stv, &store, control, &states),
        None => Block::new(),
    };

    stv.phase(
        PhaseKind::Start,
        "A node for the bottom frame, and one for each state: a function's entry, or a place to go \
         on after a call.",
    );
    let (bottom, fuelled) = (stv.helper(Register::Bottom), OnBirth::Mark(tower.outermost_fuel));
    let tokens: Vec<Id> = states.list.iter().map(|state| state.token).collect();
    for &token in [&bottom].into_iter().chain(&tokens) {
        stv.new_line();
        stv.incept(token);
        store.enlist(&mut stv, token, fuelled);
    }
    tower.create_beats(&mut stv, &store);

    let (outer, bits) = (stv.suspend(), bits(&tokens, 0));
    stv.begin_phase(run);
    if let Some(collector) = &collector {
        collector.start(&mut stv, &store);
    }
    for (at, &(bit, token)) in bits.iter().enumerate() {
        if at % BITS_A_LINE == 0 {
            stv.new_line();
        }
        let bit = stv.helper(Register::Bit(bit));
        stv.mark(bit, token);
    }
    stv.new_line();
    stv.assign(frame, bottom);
    stv.assign(state, tokens[0]);
    let around_pass = stv.suspend();
    let code = dispatch(&mut stv, state, states.list, 0);
    let pass = stv.resume(around_pass);
    tower.run(&mut stv, &store, state, pass, between_passes);

    stv.phase(PhaseKind::Collect, "Take the result. A machine that has not halted has none.");
    stv.when(defined(state), |stv| stv.contract(result));
    stv.assign(output, result);
    frames.delete_loose(&mut stv, frame, bottom);
    tower.delete_loose_ticks(&mut stv);
    let main = stv.resume(outer);

    let mut skeleton = Skeleton { stv, store };
    skeleton.write_around(main, fuelled, &[]);
    let (levels, routines) = (tower.height, states.routines);
    let clock = Clock { levels, beats: BEATS, states: tokens, bits, routines };
    (skeleton, Machine { result, code, clock: Some(clock) })
}

#[cfg(test)]
mod tests {
    use super::{Garbage, machine_program};
    use crate::passes::finish;
    use crate::testing::Example;
    use prstv_algebra::Terms;
    use prstv_stv::{Limits, input_structure, plain, read_term};
    use prstv_syntax::Watch;

    /// 2¹², by a machine whose tower has this height, and the number of its nodes.
    fn power_under(height: usize, garbage: Garbage) -> Option<(String, usize)> {
        let example =
            Example::new("d(z) = z\nd(s(n)) = s(s(d(n)))\nf(z) = s(z)\nf(s(n)) = d(f(n))");
        let program =
            finish(machine_program(&example.unit(), height, garbage), &[]).unwrap().program;
        let mut terms = Terms::default();
        let twelve = terms.numeral(12u32.into());
        let input = input_structure(&program, &terms, &[twelve], 100).unwrap();
        let run = plain::run(&program, &input, Limits::default(), Watch::default()).unwrap();
        let result = read_term(&program, &program.outputs[0], &run.structure, &mut terms).unwrap();
        result.map(|(term, nodes)| (terms.value(term).unwrap().to_string(), nodes))
    }

    #[test]
    fn a_machine_whose_clock_runs_out_leaves_no_result() {
        for garbage in [Garbage::KeptToTheEnd, Garbage::CollectedBetweenPasses] {
            assert_eq!(power_under(2, garbage), None);
            assert_eq!(power_under(3, garbage), Some(("4096".into(), 4097)));
        }
    }
}
