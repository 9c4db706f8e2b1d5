//! The checker's messages, each at a place in the document.

use crate::Document;
use crate::texts::last_part;
use prstv_syntax::{Diagnostic, Hint, Span, printable};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }

    fn of(diagnostic: &Diagnostic) -> Severity {
        use prstv_syntax::Severity::{Fault, Limit, Note, Usage, Warning};
        match diagnostic.severity {
            Note => Severity::Note,
            Warning => Severity::Warning,
            Fault | Limit | Usage => Severity::Error,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// Empty where something is missing.
    pub range: Range<usize>,
    pub severity: Severity,
    pub message: String,
    pub hints: Vec<Hint>,
    pub fixes: Vec<Fix>,
}

/// Puts `text` in the place of `range`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub range: Range<usize>,
    pub text: String,
}

impl Document {
    /// What `prstv check` reports, in the order of the text. An error in another file stands where
    /// that file is brought in. Its warnings are left to it.
    pub fn problems(&self) -> Vec<Problem> {
        let diagnostics = self.language.diagnostics().into_iter();
        let mut problems: Vec<Problem> = diagnostics.filter_map(|it| self.problem(it)).collect();
        problems.sort_by_key(|problem| problem.range.start);
        problems
    }

    fn problem(&self, diagnostic: &Diagnostic) -> Option<Problem> {
        let (severity, message) = (Severity::of(diagnostic), &diagnostic.message);
        let (range, message) = match diagnostic.span {
            None => (0..0, message.clone()),
            Some(span) if span.file == self.language.file() => (span.range(), message.clone()),
            Some(span) if severity == Severity::Error => (
                self.language.place_of_import(span.file).unwrap_or_default(),
                format!("{}: {message}", self.line_of(span)),
            ),
            Some(_) => return None,
        };
        let related = diagnostic.related.iter();
        let related = related.map(|(span, label)| format!("{}: {label}", self.line_of(*span)));
        let fixes = diagnostic.fixes.iter().filter(|fix| fix.span.file == self.language.file());
        let fixes = fixes.map(|fix| Fix {
            title: printable(&fix.title),
            range: self.given(fix.span.range()),
            text: self.source().with_own_line_ends(&fix.text),
        });
        let shown = |hint| match hint {
            Hint::Words(words) => printable(&words).into(),
            remedy => remedy,
        };
        Some(Problem {
            range: self.given(range),
            severity,
            message: printable(&message),
            hints: related.map(Hint::from).chain(diagnostic.hints.clone()).map(shown).collect(),
            fixes: fixes.collect(),
        })
    }

    /// "line 3", or "nat.pr, line 3".
    pub(crate) fn line_of(&self, span: Span) -> String {
        let sources = self.language.sources();
        if span.file == self.language.file() {
            format!("line {}", sources.line(span))
        } else {
            self.file_and_line_of(span)
        }
    }

    pub(crate) fn file_and_line_of(&self, span: Span) -> String {
        let sources = self.language.sources();
        format!("{}, line {}", last_part(sources.name(span.file)), sources.line(span))
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{NAT, edited, open};

    fn fixed(name: &str, text: &str) -> String {
        let fix = open(name, text).problems().remove(0).fixes.remove(0);
        edited(text, vec![(fix.range, fix.text)])
    }

    #[test]
    fn a_misspelt_name_is_respelled() {
        assert_eq!(
            fixed("a.pr", "twice(é) = é\r\nf(x) = twcie(x)"),
            "twice(é) = é\r\nf(x) = twice(x)"
        );
        assert_eq!(fixed("a.stv", "token root\r\nrot ⇓"), "token root\r\nroot ⇓");
    }

    #[test]
    fn missing_cases_are_added_with_the_file_s_line_ends() {
        assert_eq!(fixed("a.pr", "f(true) = 1 # yes\r\n"), "f(true) = 1 # yes\r\nf(false) = _\r\n");
        let text = format!("{NAT}f(x) = case x of | z -> z");
        assert_eq!(fixed("a.pr", &text), format!("{text} | s(_) -> _"));
    }

    #[test]
    fn a_right_side_that_is_left_open_asks_for_a_result() {
        let hint = |text| open("a.pr", text).problems().remove(0).hints[0].to_string();
        assert!(hint("f(0) = _\nf(S(n)) = n").starts_with("write the result"));
        assert!(hint("f(x) = case x of | 0 -> _ | S(n) -> n").starts_with("write the result"));
        assert!(hint("f(_) = 1 == _").starts_with("give the argument a name"));
    }

    #[test]
    fn a_library_name_brings_in_its_module() {
        let text = fixed("a.pr", "f(x) = gcd(x, 2)");
        assert_eq!(text, "use nat\nf(x) = gcd(x, 2)");
        assert_eq!(open("a.pr", &text).problems(), []);
    }

    #[test]
    fn a_fault_in_another_file_stands_at_its_import() {
        let text = "use \"lib.pr\"\nuse \"bad.pr\"";
        let problem = open("a.pr", text).problems().remove(0);
        assert_eq!(&text[problem.range], "\"bad.pr\"");
        assert!(problem.message.starts_with("bad.pr, line 2: "), "{}", problem.message);
    }

    #[test]
    fn a_refused_recursion_is_a_problem() {
        assert_eq!(
            open("a.pr", &format!("{NAT}f(z) = z\nf(s(x)) = f(s(s(x)))")).problems().len(),
            1
        );
    }
}
