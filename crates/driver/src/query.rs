//! Runs a term: translates its function, forecasts its size, runs the program, and explains a
//! result that is undefined.

use crate::answer::{Answer, Value};
use crate::forecast::Method;
use crate::long_search::LongSearch;
use crate::messages::{rounded, run_stopped, with_style_hint};
use crate::program::Arguments;
use crate::project::Project;
use crate::race::{Contender, race};
use crate::run::run_within;
use crate::settings::RunSettings;
use prstv_expand::{FunctionId, Origin, Query};
use prstv_stv::{Limit, Limits, probes};
use prstv_syntax::{Diagnostic, Hint, Remedy, Watch};
use prstv_translate::{InputForm, Options, Style, Translation};

/// Probing takes about a tenth of a second for this many.
const MOST_PROBES: u64 = 2_000_000;
/// The steps that a scan may take before the machine starts: enough for a small job, and for one
/// that is linear in its input.
const HEAD_START: u64 = 20_000;
const HEAD_START_FOR_A_NODE: u64 = 150;
const HEAD_START_FOR_A_PROBE: u64 = 20;

/// What a term is translated for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Nobody will read the program. So unless a style is asked for, a term with nested calls gets
    /// the optimised machine, and any other gets whichever style finishes first.
    Result,
    /// A trace, a figure or a lesson, which must all show the listing that `translate` prints.
    Reading,
}

/// A term with the program that computes it.
pub struct PreparedQuery<'a> {
    project: &'a Project,
    query: &'a Query,
    /// `None` if the term calls no function, and so is its own value.
    pub translation: Option<Translation>,
    /// What the user should know before the run.
    pub notices: Vec<Diagnostic>,
    /// The machine that races a `shared` translation, and the head start that it gives.
    rival: Option<(Translation, u64)>,
}

impl Project {
    pub fn prepare<'a>(
        &'a self,
        query: &'a Query,
        mut options: Options,
        purpose: Purpose,
    ) -> Result<PreparedQuery<'a>, Diagnostic> {
        let mut prepared = PreparedQuery {
            project: self,
            query,
            translation: None,
            notices: Vec::new(),
            rival: None,
        };
        let Some(function) = query.function else { return Ok(prepared) };
        let (nodes, probes) = self.size_of_input(function, query);
        if options.inputs.is_none() && probes > MOST_PROBES && self.check_inverses(function).is_ok()
        {
            options.inputs = Some(InputForm::WithInverses);
            prepared.notices.push(inverses_notice(probes));
        }
        let is_style_free = purpose == Purpose::Result && options.style.is_none();
        options.optimise |= is_style_free && self.definitions[function].origin == Origin::Query;
        let translation = self.translate(function, options)?;
        if is_style_free && translation.style == Style::Shared {
            let probes = if options.inputs == Some(InputForm::WithInverses) { 0 } else { probes };
            let head_start = (nodes.saturating_mul(HEAD_START_FOR_A_NODE))
                .saturating_add(probes.saturating_mul(HEAD_START_FOR_A_PROBE))
                .saturating_add(HEAD_START);
            let machine = Options { style: Some(Style::Machine), ..options };
            prepared.rival = Some((self.translate(function, machine)?, head_start));
        }
        let terms = &self.definitions.terms;
        if let Some(search) = LongSearch::of(&translation.program, terms, &query.arguments) {
            let hint: Hint = match self.check_inverses(function) {
                Ok(()) => {
                    "leave out `--bare`, so that the program takes its input with inverses".into()
                }
                Err(_) => Remedy::AskWhyNoInverses.into(),
            };
            prepared.notices.push(search.warning("").hint(hint));
        }
        prepared.notices.extend(self.foresee_search(function, query));
        Ok(PreparedQuery { translation: Some(translation), ..prepared })
    }

    /// The nodes of the query's arguments, and the probes that it takes to find them if they are bare.
    fn size_of_input(&self, function: FunctionId, query: &Query) -> (u64, u64) {
        let (algebra, terms) = (&self.definitions.algebra, &self.definitions.terms);
        let (mut nodes, mut all_probes) = (0u64, 0u64);
        for (&sort, &argument) in self.definitions[function].parameters.iter().zip(&query.arguments)
        {
            nodes = nodes.saturating_add(terms.census(algebra, sort, argument).values().sum());
            if !algebra.is_chain(sort) {
                all_probes = all_probes.saturating_add(probes(algebra, terms, sort, argument));
            }
        }
        (nodes, all_probes)
    }
}

fn inverses_notice(probes: u64) -> Diagnostic {
    let why = format!("finding a bare input would take {} probes", rounded(probes));
    Diagnostic::note(format!("the program takes its input with inverses, since {why}"))
        .hint(Remedy::ChooseInputForm)
}

impl PreparedQuery<'_> {
    pub fn arguments(&self) -> Arguments {
        Arguments {
            terms: self.project.definitions.terms.clone(),
            values: self.query.arguments.clone(),
        }
    }

    /// Gives one value. Fails if the run reaches a limit or is sure to, or if it is cancelled.
    pub fn run(&self, settings: RunSettings<'_>) -> Result<Answer<'_>, Diagnostic> {
        let (project, query) = (self.project, self.query);
        let Some(translation) = &self.translation else {
            return project.evaluate(query, settings);
        };
        let limits = settings.limits.for_program(&translation.program);
        project.check_room(query, Method::Translation, limits, Some(settings.form))?;
        let answer = match &self.rival {
            None => self.run_one(translation, settings, limits),
            Some((machine, head_start)) => {
                race(limits, *head_start, settings.watch, |contender, limits, watch| {
                    let own = if contender == Contender::Scan { translation } else { machine };
                    self.run_one(own, RunSettings { watch, ..settings }, limits)
                })
            }
        };
        let mut answer = answer.map_err(|limit| {
            // After a race, the machine has been tried already.
            let is_avoidable = self.rival.is_none() && limit != Limit::Cancelled;
            with_style_hint(run_stopped(limit, limits), is_avoidable.then_some(&translation.map))
        })?;
        if let Value::Undefined(why) = &mut answer.values[0] {
            // The search for the reason can be cancelled too, but adds no steps to the run.
            let steps = answer.cost.map_or(0, |cost| cost.steps);
            let report_run = |_| settings.watch.report(steps);
            *why = project.explain_undefined(query, &mut answer.terms, Watch::new(&report_run));
        }
        Ok(answer)
    }

    fn run_one<'t>(
        &'t self,
        translation: &'t Translation,
        settings: RunSettings<'_>,
        limits: Limits,
    ) -> Result<Answer<'t>, Limit> {
        let answer = run_within(&translation.program, self.arguments(), settings, limits)?;
        // The program has the same constructors, but may have had to rename some.
        let algebra = &self.project.definitions.algebra;
        Ok(Answer { translation: Some(translation), algebra, ..answer })
    }
}

#[cfg(test)]
mod tests {
    use super::Purpose;
    use crate::testing::workspace;
    use crate::{RunSettings, Value};
    use insta::assert_snapshot;
    use prstv_translate::Options;

    /// The value, or the message that stands for it.
    fn run(term: &str) -> String {
        let source = "use nat\npartial less : Nat -> Nat\nless(s(n)) = n";
        let project = workspace("main.pr", source).with_term(term).project;
        let query = &project.definitions.queries[0];
        let prepared = project.prepare(query, Options::default(), Purpose::Result).unwrap();
        match prepared.run(RunSettings::default()) {
            Ok(answer) => match &answer.values[0] {
                Value::Term(..) => answer.texts().unwrap().remove(0).unwrap(),
                Value::Undefined(why) | Value::Malformed(why) => why.message.clone(),
            },
            Err(refusal) => refusal.message,
        }
    }

    #[test]
    fn a_term_gets_its_value_or_the_reason_why_not() {
        assert_eq!(run("add(less(3), 2)"), "4");
        assert_eq!(run("s(6)"), "7");
        assert_snapshot!(run("less(less(1))"), @"the result is undefined: no equation applies to `less(0)`");
        assert_snapshot!(run("mul(100000, 100000)"), @"the run needs more than 25000000 nodes");
    }
}
