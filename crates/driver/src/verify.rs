//! Compares a program with direct evaluation of a function.

use crate::causes::{Cause, causes, wrong_input_order};
use crate::project::Project;
use prstv_expand::FunctionId;
use prstv_stv::{Port, Program};
use prstv_syntax::{Diagnostic, Sources};
use prstv_translate::{InputForm, Options, Translation, fit_to_function};
use prstv_verify::{Author, Oracle, Report, Settings, Verdict};
use std::sync::OnceLock;

/// One function's cases with their results, for any number of programs.
pub struct Examiner<'a> {
    project: &'a Project,
    function: FunctionId,
    settings: Settings,
    usual: Oracle<'a>,
    large: OnceLock<Option<Oracle<'a>>>,
}

impl Examiner<'_> {
    /// The program must be [fitted](Project::fit) to the function. If none of its inputs has to be
    /// found by probing, it gets the large cases too.
    pub fn compare(
        &self,
        program: &Program,
        author: Author,
        advance: &(dyn Fn(f64) + Sync),
    ) -> Report {
        let mut report = self.usual.compare_showing(program, author, advance);
        let is_at_hand =
            |input: &Port| input.inverses.is_some() || program.algebra.is_chain(input.sort);
        if program.inputs.iter().all(is_at_hand) {
            // Making it spawns tasks, and a thread that waited here might be given one of those.
            if self.large.get().is_none() {
                let _ = self.large.set(self.project.large_oracle(self.function, self.settings));
            }
            if let Some(Some(large)) = self.large.get() {
                large.add_to(&mut report, program, author);
            }
        }
        report
    }

    /// Why the program failed, the best guess first: the causes of the report's mismatch, or else
    /// the loop that was running at a suspicious stop. `report` is what [`Examiner::compare`] gave
    /// for this program, and `sources` hold its text.
    pub fn causes(&self, program: &Program, report: &Report, sources: &Sources) -> Vec<Cause> {
        // The first test is quick to say no, and the second adds the large cases.
        let passes = |other: &Program| {
            !self.usual.rejects(other, Author::User)
                && self.compare(other, Author::User, &|_| {}).verdict() == Verdict::Passed
        };
        if report.mismatch.is_some()
            && let Some(cause) = wrong_input_order(program, passes)
        {
            return vec![cause];
        }
        causes(program, &self.usual.diagnose(program, report), sources)
    }
}

impl Project {
    /// Compares a translation, which was made with these `options`. `advance` is told of each further
    /// share of the cases that is done. Unless the options ask for bare inputs, the large cases are
    /// tried too, on the same translation with inverses.
    pub fn verify_translation(
        &self,
        function: FunctionId,
        (translation, options): (&Translation, Options),
        settings: Settings,
        advance: &(dyn Fn(f64) + Sync),
    ) -> Result<Report, Diagnostic> {
        let (oracle, author) = (self.oracle(function, settings)?, Author::of(translation.style));
        let mut report = oracle.compare_showing(&translation.program, author, advance);
        let with_inverses = Options {
            style: Some(translation.style),
            inputs: Some(InputForm::WithInverses),
            ..options
        };
        if options.inputs != Some(InputForm::Bare)
            && let Some(large) = self.large_oracle(function, settings)
            && let Ok(twin) = self.translate(function, with_inverses)
        {
            large.add_to(&mut report, &twin.program, author);
        }
        Ok(report)
    }

    /// What compares given programs with the function.
    pub fn examiner(
        &self,
        function: FunctionId,
        settings: Settings,
    ) -> Result<Examiner<'_>, Diagnostic> {
        let usual = self.oracle(function, settings)?;
        Ok(Examiner { project: self, function, settings, usual, large: OnceLock::new() })
    }

    fn large_oracle(&self, function: FunctionId, settings: Settings) -> Option<Oracle<'_>> {
        Oracle::of_large_cases(&self.definitions, &self.analysis, &self.externs, function, settings)
    }

    /// The function's cases with their results, to compare several programs with.
    pub fn oracle(
        &self,
        function: FunctionId,
        settings: Settings,
    ) -> Result<Oracle<'_>, Diagnostic> {
        self.check_usable(function)?;
        Ok(Oracle::new(&self.definitions, &self.analysis, &self.externs, function, settings))
    }

    /// The program over this project's algebra, if its inputs and output are those of the function.
    pub fn fit(&self, function: FunctionId, program: &Program) -> Result<Program, Diagnostic> {
        fit_to_function(program, &self.definitions.algebra, &self.definitions[function])
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::workspace;
    use prstv_syntax::with_deep_stack;
    use prstv_translate::Options;
    use prstv_verify::{Settings, Verdict};

    /// The verdict on `f` as it is `written`, if the expansion took it for the `expanded` text.
    fn verdict(written: &str, expanded: &str) -> Verdict {
        let work = || {
            let [right, mut project] =
                [written, expanded].map(|text| workspace("f.pr", text).loaded.project);
            project.definitions.tree = right.definitions.tree;
            let (f, options) =
                (project.definitions.function_named("f").unwrap(), Options::default());
            let translation = project.translate(f, options).unwrap();
            let settings = Settings { smallest: Some(10), random: 0, ..Settings::default() };
            let verdict = project
                .verify_translation(f, (&translation, options), settings, &|_| {})
                .unwrap()
                .verdict();
            let proofs = project.proofs("f.pr", &["f".into()], Default::default());
            assert_eq!(
                proofs.is_err_and(|fault| fault.message.ends_with("nothing is proved")),
                verdict == Verdict::Failed
            );
            verdict
        };
        with_deep_stack(work).unwrap()
    }

    #[test]
    fn a_wrong_expansion_is_a_mismatch() {
        let twice = "twice(g, x) = g(g(x))\nf(n) = twice";
        for (written, expanded) in [
            (
                "f(n) = case n of 0 -> 1 | _ -> 2".into(),
                "f(n) = case n of _ + 1 -> 1 | _ -> 2".to_owned(),
            ),
            ("f(n) = n / 2".into(), "f(n) = n % 2".into()),
            ("f(n) = sum[i < n] i".into(), "f(n) = sum[i <= n] i".into()),
            (format!("{twice}(x => x + n, 1)"), format!("{twice}(x => x + x, 1)")),
        ] {
            assert_eq!(verdict(&written, &written), Verdict::Passed, "{written}");
            assert_eq!(verdict(&written, &expanded), Verdict::Failed, "{written}");
        }
    }
}
