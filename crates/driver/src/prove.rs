//! Writes the certificate for a translation, or says why there is none.

use crate::messages::mismatch_lines;
use crate::project::Project;
use prstv_expand::FunctionId;
use prstv_prove::{Certificate, Claim};
use prstv_schemes::Scheme;
use prstv_syntax::Diagnostic;
use prstv_translate::{InputForm, Options, Style, outline_of};
use prstv_verify::Settings;

const TEST_INSTEAD: &str = "`prstv verify` tests it on some hundreds of inputs";

impl Project {
    /// The certificate for the very program that [`Project::translate`] gives in the shared style.
    pub fn certificate(
        &self,
        function: FunctionId,
        inputs: InputForm,
    ) -> Result<Certificate, Diagnostic> {
        self.check_first_order(function)?;
        self.check_provable(function)?;
        let options = Options { inputs: Some(inputs), ..Options::in_style(Style::Shared) };
        let program = &self.translate(function, options)?.program;
        let outline = outline_of(&self.definitions, &self.analysis, function, inputs);
        Ok(Certificate::new(Claim { definitions: &self.definitions, function, program }, &outline))
    }

    /// Coq sees only the expansion. So this first tests that against the text, by way of the listing
    /// that is to be proved equal to it.
    pub(crate) fn check_expansion(
        &self,
        function: FunctionId,
        inputs: InputForm,
    ) -> Result<(), Diagnostic> {
        let options = Options { inputs: Some(inputs), ..Options::in_style(Style::Shared) };
        let translation = self.translate(function, options)?;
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

    fn check_provable(&self, function: FunctionId) -> Result<(), Diagnostic> {
        let Project { definitions, analysis, .. } = self;
        if let Some(refusal) = analysis.refusal(definitions, function) {
            return Err(refusal);
        }
        let refuse = |culprit: FunctionId, why: &str| {
            let (name, own) = (&definitions[culprit].label, &definitions[function].label);
            let subject = if culprit == function {
                format!("`{own}`")
            } else {
                format!("`{own}` calls `{name}`, which")
            };
            let fault = Diagnostic::fault(format!("{subject} {why}"));
            Err(fault.at(definitions[culprit].span).hint(TEST_INSTEAD))
        };
        let scheme = analysis[function].scheme;
        if scheme > Scheme::Fixed {
            let why = format!(
                "has the scheme `{}`, so it needs the machine style, and that style is not proved",
                scheme.name()
            );
            return refuse(analysis[function].hardest, &why);
        }
        let is_extern = |id: &FunctionId| analysis.component(*id).scheme() == Scheme::Extern;
        match analysis.needed_by(function).into_iter().find(is_extern) {
            Some(id) => refuse(id, "is an `extern`, and a user's own program is not proved"),
            None => Ok(()),
        }
    }
}
