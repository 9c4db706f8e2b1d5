//! Definitions that are loaded once, and then asked about many terms.

use crate::project::{Project, TERM_NAME};
use prstv_read::{File, Files};
use prstv_syntax::{Diagnostics, FileId, Sources, normalise};

/// A project, with its messages and the texts that they point into.
pub struct Loaded {
    pub project: Project,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
}

pub struct Workspace {
    /// The definitions without any term.
    pub loaded: Loaded,
    /// An empty source whose text is replaced by that of each term in turn. It comes before the
    /// files, so that messages about the term are shown first.
    term_file: FileId,
}

impl Workspace {
    pub fn open(main: File, files: &dyn Files) -> Workspace {
        let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let term_file = sources.add(TERM_NAME, "");
        let project = Project::load(main, None, files, &mut sources, &mut diagnostics);
        Workspace { loaded: Loaded { project, sources, diagnostics }, term_file }
    }

    /// What [`Project::load`] gives for this term, but no file is read or parsed again. The
    /// definitions are checked again only where the term may change their sorts.
    pub fn with_term(&self, text: &str) -> Loaded {
        let (text, mut sources) = (normalise(text), self.loaded.sources.clone());
        sources.replace(self.term_file, &text);
        let mut diagnostics = self.loaded.project.reading_diagnostics.clone();
        let term = self.loaded.project.modules.read_term(self.term_file, &text, &mut diagnostics);
        if !diagnostics.has_errors()
            && let Some(term) = &term
            && let Some(project) = self.loaded.project.with_term_alone(term)
        {
            return Loaded { project, sources, diagnostics: self.loaded.diagnostics.clone() };
        }
        let project = self.loaded.project.with_term_together(term.as_ref(), &mut diagnostics);
        Loaded { project, sources, diagnostics }
    }
}

#[cfg(test)]
mod tests {
    use super::{Loaded, Workspace};
    use crate::testing::{value_of, workspace};
    use crate::{Memory, Project};
    use prstv_read::File;
    use prstv_syntax::{Diagnostics, Sources};
    use std::sync::Arc;

    #[derive(Debug, PartialEq)]
    enum Definitions {
        Reused,
        CheckedAgain,
    }

    /// Also asserts that the value and the messages are those of loading the file with the term.
    fn ask(name: &str, source: &str, term: &str) -> (String, Definitions) {
        let workspace = workspace(name, source);
        let asked = workspace.with_term(term);
        let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let project = Project::load(
            File::new(name, source),
            Some(term),
            &Memory::default(),
            &mut sources,
            &mut diagnostics,
        );
        assert_eq!(
            asked.diagnostics.render(&asked.sources, false),
            diagnostics.render(&sources, false)
        );
        assert_eq!(value_of(&asked), value_of(&Loaded { project, sources, diagnostics }));
        let [before, after] =
            [&workspace.loaded, &asked].map(|l| &l.project.definitions.functions[0]);
        (
            value_of(&asked),
            if Arc::ptr_eq(before, after) {
                Definitions::Reused
            } else {
                Definitions::CheckedAgain
            },
        )
    }

    #[test]
    fn a_term_is_checked_alone_where_the_file_fixes_its_sorts() {
        let source =
            "use list\nfib(0) = 0\nfib(1) = 1\nfib(n+2) = add(fib(n), fib(n+1))\nfirst(x, y) = x";
        assert_eq!(ask("main.pr", source, "fib(10)"), ("55".into(), Definitions::Reused));
        assert_eq!(
            ask("main.pr", source, "[fib(fib(5)), 1]"),
            ("[5, 1]".into(), Definitions::Reused)
        );
        let rec = "REC-SPEC Id SORTS S CONS a : -> S b : -> S OPNS f : S -> S VARS X : S RULES f(X) -> X EVAL f(f(a)) END-SPEC";
        assert_eq!(ask("id.rec", rec, "f(f(b))"), ("b".into(), Definitions::Reused));
    }

    #[test]
    fn a_term_still_settles_the_sorts_that_the_file_leaves_open() {
        let open = "use list\nfirst(x, y) = x";
        assert_eq!(
            ask("main.pr", open, "first([1], true)"),
            ("[1]".into(), Definitions::CheckedAgain)
        );
        let ambiguous = "data A = a | a'(A)\ndata B = b | b'(B)\nf(0) = a\nf(_) = a'(a)";
        assert_eq!(ask("main.pr", ambiguous, "f(b)"), ("0".into(), Definitions::Reused));
        let ari = "(format TRS) (fun a 0) (fun b 0) (fun id 1) (rule (id x) x)";
        assert_eq!(ask("id.ari", ari, "id(b)"), ("b".into(), Definitions::CheckedAgain));
    }

    #[test]
    fn a_faulty_term_gets_the_same_messages_either_way() {
        for term in ["first(1", "frist(1, 2)", "add([1], 2)", ""] {
            ask("main.pr", "use list\nfirst(x, y) = x\nf(x) = 1\nf(z) = z", term);
        }
    }

    #[test]
    fn threads_can_share_a_workspace() {
        fn is_shared<T: Send + Sync>() {}
        is_shared::<Workspace>();
    }
}
