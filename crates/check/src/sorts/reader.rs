//! Reads the sorts that fields and signatures name.

use crate::advice;
use crate::notation::{Notation, beyond_first_order};
use crate::sorts::declared::Sorts;
use crate::sorts::terms::{Head, LARGEST_SORT, SortTerm, stored_function, too_large};
use prstv_algebra::SortId;
use prstv_read::Format;
use prstv_read::ast::{Name, SortExpr, SortKind};
use prstv_syntax::{Diagnostic, Diagnostics, Span, count, nearest};

/// Whether a name that is no sort may be a new parameter, as in a signature.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameters {
    Fixed,
    Implicit,
}

/// Each method gives `None` after it has reported a fault.
pub struct SortReader<'a> {
    pub sorts: &'a Sorts,
    pub format: Format,
    pub parameters: Vec<String>,
    pub new_parameters: Parameters,
    pub diagnostics: &'a mut Diagnostics,
}

impl SortReader<'_> {
    /// The sort of a signature's parameter, which may be a function.
    pub fn parameter(&mut self, written: &SortExpr) -> Option<SortTerm> {
        let SortKind::Function(takes, gives) = &written.kind else { return self.data(written) };
        self.require_extended(written.span)?;
        let span = Some(written.span);
        let takes = match &takes[..] {
            [one] => self.data(one),
            _ => {
                self.all(takes, 0).map(|arguments| SortTerm { head: Head::Tuple, arguments, span })
            }
        };
        Some(SortTerm { head: Head::Function, arguments: vec![takes?, self.data(gives)?], span })
    }

    /// A sort of terms.
    pub fn data(&mut self, written: &SortExpr) -> Option<SortTerm> {
        let sort = self.within(written, 0)?;
        if sort.all().nth(LARGEST_SORT).is_some() {
            return self.report(too_large(written.span));
        }
        Some(sort)
    }

    fn within(&mut self, written: &SortExpr, depth: usize) -> Option<SortTerm> {
        if written.as_name().is_none() {
            self.require_extended(written.span)?;
        }
        let span = Some(written.span);
        match &written.kind {
            _ if depth > LARGEST_SORT => self.report(too_large(written.span)),
            SortKind::Named(name, arguments) => {
                let arguments = self.all(arguments, depth + 1)?;
                Some(SortTerm { span, ..self.named(name, arguments)? })
            }
            SortKind::Tuple(parts) => {
                Some(SortTerm { head: Head::Tuple, arguments: self.all(parts, depth + 1)?, span })
            }
            SortKind::Function(..) => self.report(stored_function(written.span)),
        }
    }

    fn all(&mut self, written: &[SortExpr], depth: usize) -> Option<Vec<SortTerm>> {
        written.iter().map(|sort| self.within(sort, depth)).collect()
    }

    fn named(&mut self, name: &Name, mut arguments: Vec<SortTerm>) -> Option<SortTerm> {
        let sorts = self.sorts;
        let Some(head) = self.head(name, arguments.len()) else {
            if sorts.is_damaged(&name.text) {
                return None;
            }
            return self.report(self.unknown(name));
        };
        let wanted = match head {
            Head::Declared(sort) => sorts.parameters(sort).len(),
            _ => 0,
        };
        if let Some((list, item)) = sorts.plain_list
            && head == Head::Declared(list)
            && arguments.is_empty()
        {
            arguments
                .push(SortTerm { span: Some(name.span), ..SortTerm::bare(Head::Declared(item)) });
        }
        if wanted != arguments.len() {
            let Name { text, span } = name;
            let (takes, given) = (count(wanted, "sort parameter"), arguments.len());
            let hint = match wanted {
                0 => format!("write `{text}` alone"),
                _ => format!(
                    "write one for each, as in `{text}({})`",
                    vec!["Nat"; wanted].join(", ")
                ),
            };
            let fault = Diagnostic::fault(format!("`{text}` takes {takes}, but is given {given}"));
            return self.report(fault.at(*span).hint(hint));
        }
        Some(SortTerm { head, arguments, span: None })
    }

    fn head(&mut self, Name { text, .. }: &Name, given: usize) -> Option<Head> {
        if let Some(at) = self.parameters.iter().position(|own| own == text) {
            return Some(Head::Parameter(at));
        }
        let is_known =
            |sort: &SortId| self.format == Format::Pr || (sort.0 as usize) < self.sorts.declared;
        if let Some(sort) = self.sorts.named(text, given).filter(is_known) {
            return Some(Head::Declared(sort));
        }
        let algebra = &self.sorts.outline;
        // `nat` is more likely a slip for `Nat` than a parameter.
        let is_miscased = || {
            text.len() > 1
                && algebra.sorts().any(|sort| algebra[sort].name.eq_ignore_ascii_case(text))
        };
        if self.new_parameters == Parameters::Fixed
            || given > 0
            || !text.starts_with(char::is_lowercase)
            || self.sorts.is_damaged(text)
            || is_miscased()
        {
            return None;
        }
        self.parameters.push(text.clone());
        Some(Head::Parameter(self.parameters.len() - 1))
    }

    fn unknown(&self, Name { text, span }: &Name) -> Diagnostic {
        let fault = Diagnostic::fault(format!("unknown sort `{text}`")).at(*span);
        // It will only be counted, so no time is spent on its hint.
        if self.diagnostics.is_full() {
            return fault;
        }
        let algebra = &self.sorts.outline;
        let known = algebra
            .sorts()
            .take(if self.format == Format::Pr { usize::MAX } else { self.sorts.declared })
            .map(|sort| algebra[sort].name.as_str());
        let is_pr = self.format == Format::Pr;
        let hint = if is_pr && let Some(module) = prstv_library::module_declaring(text) {
            format!("add `use {module}`, or declare it: `data {text} = …`")
        } else if is_pr && matches!(text.as_str(), "Int" | "Integer" | "Natural" | "N" | "ℕ") {
            "the sort of the numbers 0, 1, 2, … is `Nat`".into()
        } else if is_pr && text.chars().count() == 1 {
            format!(
                "a sort parameter is in lower case, and `data` lists it: `data Box({0}) = box({0})`",
                text.to_lowercase()
            )
        } else if let Some(near) = nearest(text, known) {
            return fault.did_you_mean(near, prstv_algebra::quote);
        } else {
            advice::declare_sort(self.format, text)
        };
        fault.hint(hint)
    }

    fn require_extended(&mut self, span: Span) -> Option<()> {
        match self.sorts.notation() {
            Notation::Extended => Some(()),
            Notation::FirstOrder => self.report(beyond_first_order(span)),
        }
    }

    fn report<T>(&mut self, fault: Diagnostic) -> Option<T> {
        self.diagnostics.push(fault);
        None
    }
}
