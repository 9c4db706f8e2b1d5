//! Decides which routines there are, and lowers each.

use super::inlining::{Inline, Inlining};
use super::scope::Scope;
use super::{
    Address, Block, Body, End, Lowered, Place, Recurrence, Routine, RoutineId, Step, Test,
    call_graph,
};
use crate::Externs;
use prstv_algebra::{Shape, SortId};
use prstv_pr::{Analysis, Definitions, Function, FunctionId, PatternKind, Scheme, measure_text};
use prstv_syntax::FreshNames;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Function(FunctionId),
    /// A function under a measure. Its last parameter says how much deeper calls may nest.
    Measured(FunctionId, SortId),
    /// Doubles a numeral. Large literals are built with it, bit by bit.
    Double(SortId),
}

pub struct Lowering<'a> {
    pub definitions: &'a Definitions,
    pub analysis: &'a Analysis,
    pub inlining: Inlining,
    pub lowered: Lowered,
    pub addresses: FxHashMap<Place, Address>,
    sources: Vec<Source>,
    routine_ids: FxHashMap<Source, RoutineId>,
    routine_names: FreshNames,
    recurrences: FxHashMap<usize, (Rc<[RoutineId]>, Rc<super::Descent>)>,

    pub routine: RoutineId,
    pub scope: Scope,
    pub weight: u64,
    callees: Vec<RoutineId>,
    /// In a measured routine: its component, and its last parameter with that one's sort.
    pub allowance: Option<(usize, Address, SortId)>,
}

/// Lowers `entry` and all that it calls.
pub fn lower(
    definitions: &Definitions,
    analysis: &Analysis,
    externs: &Externs,
    entry: FunctionId,
    inline: Inline,
) -> Lowered {
    let mut lowering = Lowering {
        definitions,
        analysis,
        inlining: Inlining::of(definitions, analysis, entry, inline),
        lowered: Lowered::default(),
        addresses: FxHashMap::default(),
        sources: Vec::new(),
        routine_ids: FxHashMap::default(),
        routine_names: FreshNames::default(),
        recurrences: FxHashMap::default(),
        routine: super::ENTRY,
        scope: Scope::default(),
        weight: 0,
        callees: Vec::new(),
        allowance: None,
    };
    lowering.routine_id(Source::Function(entry));
    while let Some(&source) = lowering.sources.get(lowering.lowered.routines.len()) {
        let routine = lowering.routine(source);
        lowering.lowered.routines.push(routine);
    }
    call_graph::summarise(&mut lowering.lowered, externs);
    lowering.lowered
}

impl Lowering<'_> {
    pub fn is_lowering(&self, function: FunctionId) -> bool {
        self.sources[self.routine.0] == Source::Function(function)
    }

    fn routine_id(&mut self, source: Source) -> RoutineId {
        *self.routine_ids.entry(source).or_insert_with(|| {
            self.sources.push(source);
            RoutineId(self.sources.len() - 1)
        })
    }

    pub fn call_routine(
        &mut self,
        source: Source,
        arguments: Vec<Address>,
        name: Option<&str>,
    ) -> Address {
        let (local, callee) = (self.local(name), self.routine_id(source));
        self.callees.push(callee);
        self.scope.steps.push(Step::Call(local, callee, arguments));
        local
    }

    fn routine(&mut self, source: Source) -> Routine {
        self.routine = RoutineId(self.lowered.routines.len());
        (self.scope, self.weight, self.allowance) = Default::default();
        let (id, depth_sort) = match source {
            Source::Function(id) => (id, None),
            Source::Measured(id, sort) => (id, Some(sort)),
            Source::Double(sort) => return self.double(sort),
        };
        let function = &self.definitions[id];
        let mut parameters: Vec<(Address, SortId)> = (parameter_names(function).iter())
            .map(|name| self.local(Some(name)))
            .zip(function.parameters.iter().copied())
            .collect();
        let arguments: Vec<Address> = parameters.iter().map(|&(address, _)| address).collect();
        let mut name = function.name.clone();
        if let Some(sort) = depth_sort {
            let depth = self.local(Some("depth"));
            self.allowance = Some((self.analysis[id].component, depth, sort));
            parameters.push((depth, sort));
            name += ".measured";
        }
        let starts_measure = depth_sort.is_none()
            && function.measure.is_some()
            && self.analysis.component(id).scheme == Scheme::Measure;
        let body = match function.body {
            prstv_pr::Body::Extern { .. } => Body::Extern(id),
            _ if starts_measure => Body::Code(self.block(|this| this.measure(id, arguments))),
            _ => Body::Code(self.block(|this| this.equations(function, &arguments))),
        };
        let recurrence = self.recurrence(id);
        self.finish(&name, parameters, function.result, body, recurrence)
    }

    fn finish(
        &mut self,
        name: &str,
        parameters: Vec<(Address, SortId)>,
        result: SortId,
        body: Body,
        recurrence: Option<Recurrence>,
    ) -> Routine {
        Routine {
            name: self.routine_names.take(name),
            parameters,
            result,
            body,
            recurrence,
            callees: std::mem::take(&mut self.callees),
            weight: self.weight,
            is_recursive: false,
            is_partial: false,
            rank: 0,
            inlined_weight: 0,
        }
    }

    fn recurrence(&mut self, id: FunctionId) -> Option<Recurrence> {
        let (placement, component) = (&self.analysis[id], self.analysis.component(id));
        if !matches!(component.scheme, Scheme::Plain | Scheme::Fixed) {
            return None;
        }
        if !self.recurrences.contains_key(&placement.component) {
            let members = component.functions.iter().map(|&f| self.routine_id(Source::Function(f)));
            let shared = (members.collect(), Rc::new(component.descent.clone()));
            self.recurrences.insert(placement.component, shared);
        }
        let (members, descent) = self.recurrences[&placement.component].clone();
        Some(Recurrence { position: placement.shrinking[0], members, descent })
    }

    /// `f(x) = f.measured(x, t(x))`, where `t` is the measure.
    fn measure(&mut self, id: FunctionId, mut arguments: Vec<Address>) -> End {
        let function = &self.definitions[id];
        let Some((measure, text)) =
            function.measure.as_ref().zip(measure_text(self.definitions, function))
        else {
            return End::Undefined;
        };
        self.scope.steps.push(Step::Note(text, Some(measure.span)));
        let mut variables = super::terms::Variables::new(&measure.variables);
        arguments.iter().enumerate().for_each(|(at, &argument)| variables.bind(at, argument));
        arguments.push(self.value(&measure.bound, &mut variables, None));
        End::Value(self.call_routine(Source::Measured(id, measure.sort), arguments, None))
    }

    fn double(&mut self, sort: SortId) -> Routine {
        let Shape::Numeral { zero, successor } = self.definitions.algebra[sort].shape else {
            unreachable!("only a sort of numerals has numeral literals");
        };
        let number = self.local(Some("w"));
        let note = |text: &str| Step::Note(format!("{text}, to build a large numeral"), None);
        let body: Block = self.block(|this| {
            this.branch(Test::Is(number, zero), |this, is_zero| {
                if is_zero {
                    this.scope.steps.push(note("double(0) = 0"));
                    return End::Value(number);
                }
                this.scope.steps.push(note("double(n+1) = double(n)+2"));
                let before = this.field(number, successor, 0);
                let twice = this.call_routine(Source::Double(sort), vec![before], None);
                let odd = this.build(successor, vec![twice], None);
                End::Value(this.build(successor, vec![odd], None))
            })
        });
        let descent = Rc::new([(successor, 0)].into());
        let recurrence = Recurrence { position: 0, members: [self.routine].into(), descent };
        self.finish("double", vec![(number, sort)], sort, Body::Code(body), Some(recurrence))
    }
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
    let mut other = |at: usize| match is_alone && !all.is_taken("w") {
        true => all.take("w"),
        false => all.take(&format!("w{}", at + 1)),
    };
    own.into_iter().enumerate().map(|(at, name)| name.unwrap_or_else(|| other(at))).collect()
}
