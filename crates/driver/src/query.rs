//! Runs a term: translates its function, forecasts its size, runs the program, and explains a
//! result that is undefined.

use crate::answer::{Answer, Value};
use crate::forecast::Method;
use crate::program::Arguments;
use crate::project::Project;
use crate::run::run_on_terms;
use crate::settings::RunSettings;
use prstv_pr::{Origin, Query};
use prstv_syntax::{Diagnostic, Watch};
use prstv_translate::{Options, Translation};

/// What a term is translated for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Nobody will read the program. So unless a style is asked for, a term with nested calls gets
    /// the optimised machine.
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
}

impl Project {
    pub fn prepare<'a>(
        &'a self,
        query: &'a Query,
        mut options: Options,
        purpose: Purpose,
    ) -> Result<PreparedQuery<'a>, Diagnostic> {
        let mut translation = None;
        if let Some(function) = query.function {
            let has_nested_calls = self.definitions[function].origin == Origin::Query;
            options.optimise |=
                purpose == Purpose::Result && options.style.is_none() && has_nested_calls;
            translation = Some(self.translate(function, options)?);
        }
        Ok(PreparedQuery { project: self, query, translation })
    }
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
        let Some(Translation { program, .. }) = &self.translation else {
            return project.evaluate(query, settings);
        };
        let limits = settings.limits.for_program(program);
        project.check_room(query, Method::Translation, limits, Some(settings.form))?;
        let mut answer = run_on_terms(program, self.arguments(), settings)?;
        if let Value::Undefined(why) = &mut answer.values[0] {
            // The search for the reason can be cancelled too, but adds no steps to the run.
            let steps = answer.cost.map_or(0, |cost| cost.steps);
            let report_run = |_| settings.watch.report(steps);
            *why = project.explain_undefined(query, &mut answer.terms, Watch::new(&report_run));
        }
        Ok(answer)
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
