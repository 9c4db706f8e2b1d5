//! A recursion, with the reason why it is in its scheme.

use crate::lemma::Recurrence;
use crate::ranking::Ranked;
use crate::scheme::Scheme;
use prstv_expand::FunctionId;
use prstv_syntax::Diagnostic;
use std::collections::BTreeMap;

/// Functions that call each other; or one that is not recursive.
#[derive(Clone)]
pub struct Component {
    /// In the order of their numbers.
    pub functions: Vec<FunctionId>,
    pub evidence: Evidence,
    pub loops: Loops,
}

#[derive(Clone)]
pub enum Evidence {
    Extern,
    Explicit,
    /// The lemma's recurrence, `plain` or `fixed`.
    Recurrence(Recurrence),
    /// For each function, the arguments whose total size falls around every cycle of calls.
    Shrinking(BTreeMap<FunctionId, Vec<usize>>),
    Ranked(Ranked),
    /// Every cycle of calls passes a function that has a measure.
    Measure,
    Refused(Diagnostic),
}

/// How the evidence takes the bounded operators that the recursion passes through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loops {
    /// Like any other function. So it is, too, if there are none.
    AsFunctions,
    /// A call in the body is a call of the equation that holds the operator.
    Opened,
}

impl Component {
    /// Its own scheme, whatever it calls.
    pub fn scheme(&self) -> Scheme {
        match &self.evidence {
            Evidence::Extern => Scheme::Extern,
            Evidence::Explicit => Scheme::Explicit,
            Evidence::Recurrence(recurrence) => recurrence.scheme,
            Evidence::Shrinking(all) if all.values().all(|own| own.len() <= 1) => {
                Scheme::Substitution
            }
            Evidence::Shrinking(_) => Scheme::Combined,
            Evidence::Ranked(ranked) => ranked.scheme,
            Evidence::Measure => Scheme::Measure,
            Evidence::Refused(_) => Scheme::Other,
        }
    }

    pub fn is_recursive(&self) -> bool {
        self.scheme() > Scheme::Explicit
    }

    /// The arguments of one of its functions that shrink, counted from 0.
    pub fn shrinking(&self, function: FunctionId) -> &[usize] {
        match &self.evidence {
            Evidence::Recurrence(recurrence) => {
                std::slice::from_ref(&recurrence.positions[&function])
            }
            Evidence::Shrinking(all) => all.get(&function).map_or(&[], Vec::as_slice),
            _ => &[],
        }
    }

    pub fn refusal(&self) -> Option<&Diagnostic> {
        if let Evidence::Refused(why) = &self.evidence { Some(why) } else { None }
    }
}
