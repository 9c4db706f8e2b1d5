//! Refuses at once a computation whose terms are sure to be too large.

use crate::messages::{MORE_NODES_FOR_A_NUMBER, unprintable};
use crate::project::Project;
use prstv_algebra::{Form, Shape, Terms};
use prstv_expand::{CallPrinter, Expr, ExprKind, FunctionId, Origin, Query};
use prstv_forecast::{Forecast, Foreseen, Room};
use prstv_stv::Limits;
use prstv_syntax::{Diagnostic, Hint, Remedy, count};
use prstv_translate::MOST_FOLDED_AT_A_CALL;

/// How a query is to be computed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Translation,
    Evaluation,
}

impl Project {
    /// Fails if the query is sure to need more nodes than the `limits` allow, or if its result is to
    /// be `printed` and cannot be.
    pub fn check_room(
        &self,
        query: &Query,
        method: Method,
        limits: Limits,
        printed: Option<Form>,
    ) -> Result<(), Diagnostic> {
        let Some(function) = query.function else { return Ok(()) };
        // A step makes one node at most, so such a low limit on steps is reached first, and soon.
        if limits.steps <= limits.nodes {
            return Ok(());
        }
        self.check_usable(function)?;
        let Project { definitions, analysis, .. } = self;
        let room = self.room(function, method, limits.nodes);
        let forecast = Forecast { definitions, analysis, room, long: Forecast::USUALLY_LONG };
        let mut terms = definitions.terms.clone();
        let outlook = forecast.of_call(&mut terms, function, &query.arguments);
        match outlook.longest {
            Some(term) if term.is_too_long && term.length > self.longest_folded(function) => {
                Err(self.refusal(&term, &terms, method, limits).at(query.span))
            }
            _ if printed.is_some_and(|form| outlook.unprintable.contains(&form)) => {
                let mut refusal = unprintable().at(query.span);
                if !outlook.unprintable.contains(&Form::Literals) {
                    refusal.hints = vec!["leave out `--terms`: with literals it is shorter".into()];
                }
                Err(refusal)
            }
            _ => Ok(()),
        }
    }

    /// Fails if the query's run is sure to be too large for a lesson. A run that only the user's own
    /// low limit on nodes would stop is still worth one.
    pub(crate) fn check_room_for_lesson(
        &self,
        query: &Query,
        limits: Limits,
    ) -> Result<(), Diagnostic> {
        let nodes = limits.nodes.max(Limits::DEFAULT_NODES);
        self.check_room(query, Method::Translation, Limits { nodes, ..limits }, None)
    }

    fn room(&self, function: FunctionId, method: Method, nodes: u64) -> Room {
        match method {
            Method::Translation => Room { number: nodes, other: nodes },
            // The evaluator holds a number as its value, so one below 2³² takes no room. But the
            // equations reach a larger one by counting up from a number that is given, and each
            // number on the way is kept as a term.
            Method::Evaluation => Room {
                number: self.greatest_given(function).max(u32::MAX.into()).saturating_add(nodes),
                other: nodes.saturating_add(self.definitions.terms.weight() as u64),
            },
        }
    }

    fn refusal(
        &self,
        term: &Foreseen,
        terms: &Terms,
        method: Method,
        limits: Limits,
    ) -> Diagnostic {
        let (work, unit) = match method {
            Method::Translation => ("run", "node"),
            Method::Evaluation => ("evaluation", "term"),
        };
        let is_number = self.definitions.algebra.is_numeral(term.sort);
        let hint: Hint = match method {
            Method::Evaluation if is_number => {
                "equations reach a number by counting up to it; try a smaller input".into()
            }
            _ if term.length >= Limits::MOST_NODES => "try a smaller input".into(),
            _ if is_number => MORE_NODES_FOR_A_NUMBER.into(),
            _ => Remedy::MoreNodes { aside: ", or try a smaller input" }.into(),
        };
        let refusal = format!("the {work} needs more than {}", count(limits.nodes, unit));
        Diagnostic::limit(refusal).hint(self.describe(term, terms)).hint(hint)
    }

    fn describe(&self, foreseen: &Foreseen, terms: &Terms) -> String {
        let (definitions, length) = (&self.definitions, foreseen.length);
        let sort = &definitions.algebra[foreseen.sort];
        let what = match sort.shape {
            Shape::Numeral { .. } => format!("a number of at least {length}"),
            Shape::List { .. } => format!("a list of at least {length} items"),
            Shape::Word { .. } => format!("a word of at least {length} letters"),
            Shape::Tuple | Shape::Other => {
                format!("a term of `{}` that is at least {length} deep", sort.name)
            }
        };
        match &foreseen.within {
            Some((id, arguments)) if definitions[*id].origin != Origin::Query => {
                let call =
                    CallPrinter::new(definitions, 40).call(&mut terms.clone(), *id, arguments);
                format!("by the equations, `{call}` makes {what}")
            }
            _ => format!("by the equations, it makes {what}"),
        }
    }

    /// A translation works out some closed terms beforehand, and may never build them. None of
    /// those is longer than this, so only a longer term is a reason to refuse a run.
    fn longest_folded(&self, function: FunctionId) -> u64 {
        const SMALL_NUMERAL: u64 = 16;
        let needed = self.analysis.needed_by(function);
        let terms = needed.iter().flat_map(|&id| self.definitions[id].terms());
        let height = |term: &Expr| match term.kind {
            ExprKind::Construct(..) => 1,
            ExprKind::Call(callee, _) if !self.analysis.component(callee).is_recursive() => {
                MOST_FOLDED_AT_A_CALL
            }
            _ => 0,
        };
        // Of the calls of a recursion, only those of one short loop are ever written out in a row.
        SMALL_NUMERAL
            + MOST_FOLDED_AT_A_CALL
            + terms.flat_map(Expr::subterms).map(height).sum::<u64>()
    }

    /// The greatest numeral that is written in a query, or in what the function needs.
    fn greatest_given(&self, function: FunctionId) -> u64 {
        let needed = self.analysis.needed_by(function);
        let literals = needed.iter().flat_map(|&id| self.definitions[id].numerals());
        let greatest = literals.chain(self.definitions.terms.big_numerals()).max();
        greatest.map_or(0, |value| value.try_into().unwrap_or(u64::MAX))
    }
}
