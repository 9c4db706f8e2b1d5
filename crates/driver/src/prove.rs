//! Writes the certificate for a translation, or says why there is none.

use crate::messages::mismatch_lines;
use crate::project::Project;
use prstv_expand::{FunctionId, StandsFor};
use prstv_prove::{Certificate, Claim};
use prstv_schemes::{Loops, Scheme};
use prstv_syntax::Diagnostic;
use prstv_translate::{Options, Style, Translation, outline_of};
use prstv_verify::Settings;

const TEST_INSTEAD: &str = "`prstv verify` tests it on some hundreds of inputs";

/// Fails if no listing that is made with these options can be proved.
pub(crate) fn check_options(options: Options) -> Result<(), Diagnostic> {
    let subject = match options {
        Options { optimise: true, .. } => "a machine with `--optimise`",
        Options { style: Some(Style::Literal), .. } => "the literal style",
        _ => return Ok(()),
    };
    let refusal =
        format!("{subject} is not proved; only `shared`, and `machine` without `--optimise`, are");
    Err(Diagnostic::fault(refusal).hint("`prstv verify` tests every style"))
}

impl Project {
    /// The certificate for the very program that [`Project::translate`] gives in its style.
    pub fn certificate(
        &self,
        function: FunctionId,
        options: Options,
    ) -> Result<Certificate, Diagnostic> {
        check_options(options)?;
        self.check_first_order(function)?;
        self.check_provable(function)?;
        let Project { definitions, analysis, .. } = self;
        let (Translation { program, style, .. }, options) = self.to_prove(function, options)?;
        if style == Style::Machine {
            self.check_numerals(function)?;
        }
        let inputs = options.inputs.unwrap_or_default();
        let outline = outline_of(definitions, analysis, function, inputs, style);
        Ok(Certificate::new(Claim { definitions, function, program: &program }, &outline, analysis))
    }

    /// The translation, and the options that give it. If they name no style, it is `shared` wherever
    /// that can be written, however long it is.
    fn to_prove(
        &self,
        function: FunctionId,
        options: Options,
    ) -> Result<(Translation, Options), Diagnostic> {
        let inputs = Some(options.inputs.unwrap_or_default());
        let in_style = |style| {
            let options = Options { inputs, ..Options::in_style(style) };
            Ok((self.translate(function, options)?, options))
        };
        match options.style {
            Some(style) => in_style(style),
            None => in_style(Style::Shared).or_else(|_| in_style(Style::Machine)),
        }
    }

    /// Coq sees only the expansion. So this first tests that against the text, by way of the listing
    /// that is to be proved equal to it.
    pub fn check_expansion(
        &self,
        function: FunctionId,
        options: Options,
    ) -> Result<(), Diagnostic> {
        let (translation, options) = self.to_prove(function, options)?;
        let report = self.verify_translation(
            function,
            (&translation, options),
            Settings::default(),
            &|_| {},
        )?;
        let Some(mismatch) = &report.mismatch else { return Ok(()) };
        let function = &self.definitions[function];
        let [call, expected, found] =
            mismatch_lines(&translation.program, function, &report.terms, mismatch);
        let fault = format!(
            "`{call}` is {expected} as it is written, but its translation gives {found}, so nothing is proved"
        );
        Err(Diagnostic::fault(fault)
            .at(function.span)
            .hint("this is a fault in prstv; please report it with your input"))
    }

    /// The proof of a machine takes 2^64 as a bound on all that is written in it.
    fn check_numerals(&self, function: FunctionId) -> Result<(), Diagnostic> {
        for needed in self.analysis.needed_by(function).into_iter().map(|id| &self.definitions[id])
        {
            if let Some(numeral) = needed.numerals().find(|&it| *it > (1u128 << 64).into()) {
                let fault = format!(
                    "`{}` has the numeral {numeral}, and a machine is proved only with numerals up to 2^64",
                    needed.label
                );
                return Err(Diagnostic::fault(fault).at(needed.span).hint(TEST_INSTEAD));
            }
        }
        Ok(())
    }

    /// Which recursion keeps the function's certificate from claiming that the clock is enough.
    pub fn why_within_clock(&self, function: FunctionId) -> Option<String> {
        self.analysis.needed_by(function).into_iter().rev().find_map(|id| {
            let (component, needed) = (self.analysis.component(id), &self.definitions[id]);
            let how = match component.scheme() {
                _ if needed.written.stands_for != StandsFor::NamedFunction => return None,
                scheme @ (Scheme::Ranked | Scheme::Lexicographic) => {
                    format!("is {}", scheme.name())
                }
                _ if component.loops == Loops::Opened => {
                    "calls itself on a bounded operator's index".into()
                }
                _ => return None,
            };
            Some(format!("the recursion of `{}` {how}", needed.label))
        })
    }

    fn check_provable(&self, function: FunctionId) -> Result<(), Diagnostic> {
        let Project { definitions, analysis, .. } = self;
        if let Some(refusal) = analysis.refusal(definitions, function) {
            return Err(refusal);
        }
        let is_extern = |id: &FunctionId| analysis.component(*id).scheme() == Scheme::Extern;
        let Some(culprit) = analysis.needed_by(function).into_iter().find(is_extern) else {
            return Ok(());
        };
        let (name, own) = (&definitions[culprit].label, &definitions[function].label);
        let subject = if culprit == function {
            format!("`{own}`")
        } else {
            format!("`{own}` calls `{name}`, which")
        };
        let fault = format!("{subject} is an `extern`, and a user's own program is not proved");
        Err(Diagnostic::fault(fault).at(definitions[culprit].span).hint(TEST_INSTEAD))
    }
}
