//! What a run or an evaluation gives, and how that is printed.

use crate::messages::unprintable;
use prstv_algebra::{Algebra, Form, Printer, SortId, Term, Terms};
use prstv_syntax::Diagnostic;
use prstv_translate::Translation;
use std::io::{self, Write};

pub struct Answer<'a> {
    pub(crate) algebra: &'a Algebra,
    pub(crate) form: Form,
    /// Holds the arguments and the values.
    pub terms: Terms,
    /// The value of a term, or of each output of a program.
    pub values: Vec<Value>,
    /// `None` if no program was run.
    pub cost: Option<Cost>,
    /// The translation that was run; `None` for a given program.
    pub translation: Option<&'a Translation>,
    /// The nodes that the run left outside its outputs.
    pub leftover_nodes: usize,
    /// What the program's header says about the way that it ended.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum Value {
    Term(SortId, Term),
    /// With the reason.
    Undefined(Diagnostic),
    /// The program left something at this output that is no term.
    Malformed(Diagnostic),
}

/// What a run took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    pub input_size: u64,
    pub steps: u64,
    pub peak_size: u64,
    pub peak_nodes: u64,
}

/// A value that is known to be short enough to print.
pub enum Printable<'a> {
    Term(Printer<'a>, SortId, Term),
    Undefined(&'a Diagnostic),
}

impl<'a> Answer<'a> {
    pub(crate) fn without_run(
        algebra: &'a Algebra,
        form: Form,
        terms: Terms,
        value: Value,
    ) -> Answer<'a> {
        Answer {
            algebra,
            form,
            terms,
            values: vec![value],
            cost: None,
            translation: None,
            leftover_nodes: 0,
            notes: Vec::new(),
        }
    }

    /// Each value, or the refusal of one that is too long. If any is malformed, none is given.
    pub fn printable(
        &self,
    ) -> Result<impl Iterator<Item = Result<Printable<'_>, Diagnostic>>, Diagnostic> {
        for value in &self.values {
            if let Value::Malformed(why) = value {
                return Err(why.clone());
            }
        }
        Ok(self.values.iter().map(|value| {
            let printer = Printer::new(self.algebra, &self.terms, self.form);
            match *value {
                Value::Term(sort, term) if printer.fits(sort, term) => {
                    Ok(Printable::Term(printer, sort, term))
                }
                Value::Term(..) => Err(unprintable()),
                Value::Undefined(ref why) | Value::Malformed(ref why) => {
                    Ok(Printable::Undefined(why))
                }
            }
        }))
    }

    /// A warning, if a value is printed with a numeral that is not the number which the user means.
    pub fn numeral_warning(&self) -> Option<Diagnostic> {
        let sorts = self
            .values
            .iter()
            .filter_map(|value| if let Value::Term(sort, _) = value { Some(*sort) } else { None });
        let mut printed = self
            .algebra
            .sorts_within(sorts)
            .into_iter()
            .filter(|&sort| !self.algebra.counts_from_other_than_zero(sort));
        let start = printed
            .find_map(|sort| self.algebra.misleading_start(sort))
            .filter(|_| self.form == Form::Literals)?;
        let warning = format!("a numeral counts successors, so this result has 0 for `{start}`");
        Some(Diagnostic::warning(warning).hint(prstv_syntax::Remedy::PrintConstructors))
    }

    /// The text of each value; `None` for an undefined one.
    pub fn texts(&self) -> Result<Vec<Option<String>>, Diagnostic> {
        let mut texts = Vec::new();
        for value in self.printable()? {
            texts.push(match value? {
                Printable::Undefined(_) => None,
                term => {
                    let mut bytes = Vec::new();
                    term.write(&mut bytes).expect("memory takes every write");
                    Some(String::from_utf8(bytes).expect("a term is printed in UTF-8"))
                }
            });
        }
        Ok(texts)
    }
}

impl Printable<'_> {
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Printable::Term(printer, sort, term) => printer.write(out, *sort, *term),
            Printable::Undefined(_) => out.write_all(b"undefined"),
        }
    }
}
