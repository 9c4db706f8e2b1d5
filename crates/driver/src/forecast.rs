//! Refuses at once a computation that is sure to reach the limit on nodes.

use crate::Project;
use prstv_algebra::{Form, Printer, Shape, Terms};
use prstv_forecast::{Forecast, Foreseen, Room};
use prstv_pr::{FunctionId, Origin, Query};
use prstv_stv::Limits;
use prstv_syntax::{Diagnostic, count};

impl Project {
    /// Fails if every translation would need more nodes than the `limits` allow.
    pub fn check_room_to_run(&self, query: &Query, limits: Limits) -> Result<(), Diagnostic> {
        let room = |_| Room { number: limits.nodes, other: limits.nodes };
        let Some((foreseen, what)) = self.too_long(query, limits, room) else { return Ok(()) };
        let refusal = format!("the run needs more than {}", count(limits.nodes, "node"));
        let hint = match (foreseen.length < Limits::MOST_NODES, self.is_number(&foreseen)) {
            (true, true) => "allow more with `--max-nodes`; a number n takes n + 1 nodes",
            (true, false) => "allow more with `--max-nodes`, or try a smaller input",
            (false, _) => "try a smaller input",
        };
        Err(Diagnostic::limit(refusal).at(query.span).hint(what).hint(hint))
    }

    pub(crate) fn check_room_to_evaluate(
        &self,
        query: &Query,
        limits: Limits,
    ) -> Result<(), Diagnostic> {
        // A number is held as its value, but is reached by counting from a given one; and each
        // number that is passed beyond the small ones is kept as a term.
        let room = |function: FunctionId| Room {
            number: self.greatest_given(function).max(u32::MAX.into()).saturating_add(limits.nodes),
            other: limits.nodes.saturating_add(self.definitions.terms.weight() as u64),
        };
        let Some((foreseen, what)) = self.too_long(query, limits, room) else { return Ok(()) };
        let refusal = format!("the evaluation needs more than {}", count(limits.nodes, "term"));
        let hint = match self.is_number(&foreseen) {
            true => "equations reach a number by counting up to it; try a smaller input",
            false => "allow more with `--max-nodes`, or try a smaller input",
        };
        Err(Diagnostic::limit(refusal).at(query.span).hint(what).hint(hint))
    }

    /// A term that the query needs and that has no room, with the words for it.
    fn too_long(
        &self,
        query: &Query,
        limits: Limits,
        room: impl Fn(FunctionId) -> Room,
    ) -> Option<(Foreseen, String)> {
        // So few steps would end the work before it made that many nodes.
        let function = query.function.filter(|_| limits.steps > limits.nodes)?;
        let Project { definitions, analysis, .. } = self;
        let forecast =
            Forecast { definitions, analysis, room: room(function), long: Forecast::USUALLY_LONG };
        let mut terms = definitions.terms.clone();
        let foreseen = forecast.longest(&mut terms, function, &query.arguments)?;
        let what = foreseen.is_too_long.then(|| self.describe(&foreseen, &terms))?;
        Some((foreseen, what))
    }

    fn is_number(&self, foreseen: &Foreseen) -> bool {
        matches!(self.definitions.algebra[foreseen.sort].shape, Shape::Numeral { .. })
    }

    fn describe(&self, foreseen: &Foreseen, terms: &Terms) -> String {
        let (definitions, length) = (&self.definitions, foreseen.length);
        let sort = &definitions.algebra[foreseen.sort];
        let what = match sort.shape {
            Shape::Numeral { .. } => format!("a number of at least {length}"),
            Shape::List { .. } => format!("a list of at least {length} items"),
            Shape::Word { .. } => format!("a word of at least {length} letters"),
            Shape::Other => format!("a term of `{}` that is at least {length} deep", sort.name),
        };
        match foreseen.within.as_ref().map(|(id, arguments)| (&definitions[*id], arguments)) {
            Some((function, arguments)) if function.origin != Origin::Query => {
                let printer = Printer::new(&definitions.algebra, terms, Form::Literals);
                let call = printer.call(&function.label, &function.parameters, arguments, 40);
                format!("by the equations, `{call}` makes {what}")
            }
            _ => format!("by the equations, it makes {what}"),
        }
    }

    /// The greatest numeral that is written in a query, or in what the function needs.
    fn greatest_given(&self, function: FunctionId) -> u64 {
        let needed = self.analysis.needed_by(function);
        let literals = needed.iter().flat_map(|&id| self.definitions[id].numerals());
        let greatest = literals.chain(self.definitions.terms.big_numerals()).max();
        greatest.map_or(0, |value| value.try_into().unwrap_or(u64::MAX))
    }
}
