//! Lowers a function and all that it calls, one routine after another.

use super::agenda::{Agenda, Job};
use super::emitter::{Emits, Emitter};
use super::inlining::{Inline, Inlining};
use super::matching::{Variables, apply_equations};
use super::terms::{TermLowering, zero_and_successor};
use crate::ir::{
    Body, Citation, Descent, End, Instruction, OperandId, Recurrence, Routine, RoutineId, Routines,
    Test,
};
use crate::source_map::{Part, Source};
use prstv_algebra::SortId;
use prstv_expand::{Definitions, Function, FunctionId, PatternKind, measure_text};
use prstv_schemes::{Analysis, Component, Evidence, Loops, Scheme};
use prstv_syntax::FreshNames;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub fn lower(
    definitions: &Definitions,
    analysis: &Analysis,
    entry: FunctionId,
    inline: Inline,
) -> Routines {
    let mut lowering = Lowering {
        definitions,
        analysis,
        emitter: Emitter::new(&definitions.algebra),
        agenda: Agenda::default(),
        inlining: Inlining::of(definitions, analysis, entry, inline),
        recurrences: FxHashMap::default(),
    };
    lowering.agenda.routine_for(Job::Function(entry));
    let (mut list, mut names) = (Vec::new(), FreshNames::default());
    while let Some(job) = lowering.agenda.job_of(RoutineId(list.len())) {
        lowering.emitter.start_routine(RoutineId(list.len()));
        let routine = match job {
            Job::Function(id) | Job::Measured(id, _) => lowering.function(id, job),
            Job::Double(sort) => lowering.double(sort),
        };
        list.push(Routine { name: names.take(&routine.name), ..routine });
    }
    Routines { list, operands: lowering.emitter.operands }
}

/// The counts that `docs/clock.md` shows to be enough.
fn clock_levels(component: &Component) -> usize {
    let for_loops = usize::from(component.loops == Loops::Opened);
    for_loops
        + match &component.evidence {
            Evidence::Ranked(ranked) if ranked.scheme == Scheme::Ranked => 2,
            Evidence::Ranked(ranked) => ranked.stage_count() + 3,
            _ => 1,
        }
}

struct Lowering<'a> {
    definitions: &'a Definitions,
    analysis: &'a Analysis,
    emitter: Emitter<'a>,
    agenda: Agenda,
    inlining: Inlining,
    /// For each component of the analysis, what the members of its recurrence have in common.
    recurrences: FxHashMap<usize, (Rc<[RoutineId]>, Rc<Descent>)>,
}

impl<'a> Lowering<'a> {
    fn terms(&mut self, job: Job, depth: Option<OperandId>) -> TermLowering<'a, '_> {
        let Lowering { definitions, analysis, emitter, agenda, inlining, .. } = self;
        TermLowering { definitions, analysis, emitter, agenda, inlining, job, depth }
    }

    fn function(&mut self, id: FunctionId, job: Job) -> Routine {
        let (definitions, function) = (self.definitions, &self.definitions[id]);
        let arguments: Vec<OperandId> =
            parameter_names(function).iter().map(|name| self.emitter.local(Some(name))).collect();
        let mut parameters: Vec<(OperandId, SortId)> =
            arguments.iter().copied().zip(function.parameters.iter().copied()).collect();
        let (mut name, mut depth) = (function.name.clone(), None);
        if let Job::Measured(_, sort) = job {
            let local = self.emitter.local(Some("depth"));
            parameters.push((local, sort));
            depth = Some(local);
            name += ".measured";
        }
        let starts_measure = depth.is_none()
            && function.measure.is_some()
            && self.analysis.component(id).scheme() == Scheme::Measure;
        let mut terms = self.terms(job, depth);
        let body = if let prstv_expand::Body::Extern { .. } = function.body {
            Body::Extern(id)
        } else if starts_measure {
            Body::Code(terms.block(|terms| start_measure(terms, id, arguments)))
        } else {
            Body::Code(terms.block(|terms| apply_equations(terms, definitions, id, &arguments)))
        };
        let (result, recurrence) = (function.result, self.recurrence(id));
        let levels = clock_levels(self.analysis.component(id));
        Routine { name, function: Some(id), parameters, result, body, levels, recurrence }
    }

    fn recurrence(&mut self, id: FunctionId) -> Option<Recurrence> {
        let (placement, component) = (&self.analysis[id], self.analysis.component(id));
        let Evidence::Recurrence(recurrence) = &component.evidence else { return None };
        let shared = self.recurrences.entry(placement.component).or_insert_with(|| {
            let routine = |&member: &FunctionId| self.agenda.routine_for(Job::Function(member));
            (recurrence.order.iter().map(routine).collect(), Rc::new(recurrence.descent.clone()))
        });
        let (members, descent) = shared.clone();
        Some(Recurrence { position: recurrence.positions[&id], members, descent })
    }

    fn double(&mut self, sort: SortId) -> Routine {
        let (zero, successor) = zero_and_successor(&self.definitions.algebra, sort);
        let (job, number) = (Job::Double(sort), self.emitter.local(Some("w")));
        let remark = |text: &str| Instruction::Remark(format!("{text}, to build a large numeral"));
        let body = self.terms(job, None).block(|terms| {
            terms.branch(Test::Is(number, zero), |terms, is_zero| {
                if is_zero {
                    terms.emitter.instructions.push(remark("double(0) = 0"));
                    return End::Value(number);
                }
                terms.emitter.instructions.push(remark("double(n+1) = double(n)+2"));
                let before = terms.emitter.field(number, successor, 0);
                let twice = terms.call_job(job, vec![before], None);
                let odd = terms.emitter.build(successor, vec![twice], None);
                End::Value(terms.emitter.build(successor, vec![odd], None))
            })
        });
        let members = [self.agenda.routine_for(job)].into();
        let descent = Rc::new([(successor, 0)].into());
        Routine {
            name: "double".into(),
            function: None,
            parameters: vec![(number, sort)],
            result: sort,
            body: Body::Code(body),
            levels: 1,
            recurrence: Some(Recurrence { position: 0, members, descent }),
        }
    }
}

/// With the measure `t`, the function is `f(x) = f.measured(x, t(x))`.
fn start_measure(
    terms: &mut TermLowering<'_, '_>,
    id: FunctionId,
    mut arguments: Vec<OperandId>,
) -> End {
    let function = &terms.definitions[id];
    let (Some(measure), Some(text)) =
        (&function.measure, measure_text(terms.definitions, function))
    else {
        unreachable!("only a function with a measure starts one");
    };
    let source = Source { function: id, part: Part::Measure };
    terms.emitter.instructions.push(Instruction::Begin(Citation { source, text }));
    let mut variables = Variables::new(&measure.variables);
    for (variable, &argument) in arguments.iter().enumerate() {
        variables.bind(variable, argument);
    }
    arguments.push(terms.value(&measure.bound, &mut variables, None));
    End::Value(terms.call_job(Job::Measured(id, measure.sort), arguments, None))
}

/// A parameter takes a name that the equations give to the whole argument. Failing that it is the
/// paper's `w`, unless the equations use that name for something else.
fn parameter_names(function: &Function) -> Vec<String> {
    let mut all = FreshNames::default();
    for name in function.equations().iter().flat_map(|equation| &equation.variables) {
        if !all.is_taken(name) {
            all.take(name);
        }
    }
    let given = |position: usize| {
        function.equations().iter().rev().filter_map(move |e| match e.patterns[position].kind {
            PatternKind::Variable(variable) => Some(&e.variables[variable]),
            _ => None,
        })
    };
    let mut taken = FreshNames::default();
    let own: Vec<Option<String>> = (0..function.parameters.len())
        .map(|at| given(at).find(|name| !taken.is_taken(name)).map(|name| taken.take(name)))
        .collect();
    let is_alone = own.iter().filter(|name| name.is_none()).count() == 1;
    let mut invent = |at: usize| {
        let wanted =
            if is_alone && !all.is_taken("w") { "w".into() } else { format!("w{}", at + 1) };
        all.take(&wanted)
    };
    own.into_iter().enumerate().map(|(at, name)| name.unwrap_or_else(|| invent(at))).collect()
}

#[cfg(test)]
mod tests {
    use crate::testing::Example;

    #[test]
    fn a_measure_becomes_a_parameter_that_each_call_counts_down() {
        let example = Example::new("measure f(x, y) = y\nf(x, z) = x\nf(x, s(y)) = f(y, x)");
        insta::assert_debug_snapshot!(example.unit(), @"
        routine f(x, w)
          begin measure f(x, y) = y
          t1 = call f.measured(x, w, w)
          value t1
        routine f.measured(x, w, depth)
          if w is z
            begin f(x, z) = x
            value x
          else
            begin f(x, s(y)) = f(y, x)
            require depth is s
            t1 = call f.measured(w.s1, x, depth.s1)
            value t1
        ");
    }
}
