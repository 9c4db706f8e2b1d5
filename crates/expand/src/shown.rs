//! Shows the functions of the expansion as the user wrote them, through the printer of the tree.

use crate::captures::own_slots;
use crate::definitions::{Definitions, Equation, Function, Origin};
use crate::text::{expanded_equation, expanded_signature, signature_of};
use crate::written::{Capture, FunctionId, Usage};
use itertools::Itertools;
use prstv_algebra::{Algebra, Term, Terms, quote};
use prstv_check::print::{Context, Operand, Phrase};
use prstv_check::tree::{Node, NodeKind};
use prstv_check::{Printer, SortTable};
use std::rc::Rc;

/// The arguments of an expanded call. A captured value that is `None` is written as it stands.
type Arguments<'a, 'b> = &'b mut dyn Iterator<Item = Option<Operand<'a>>>;

fn blank<'a>() -> Operand<'a> {
    Operand::Text(Phrase::word("_"))
}

/// The operand for the next parameter, which may be a function with all that it has captured.
fn next_operand<'a>(
    definitions: &'a Definitions,
    closure: Option<FunctionId>,
    arguments: Arguments<'a, '_>,
) -> Option<Operand<'a>> {
    let Some(id) = closure else { return arguments.next().flatten() };
    Some(match &definitions[id].written.usage {
        None => Operand::Text(Phrase::word(quote(&definitions[id].name))),
        Some(usage @ Usage { node: Some(_), .. }) => {
            let (within, _) = operands(definitions, (id, usage), arguments, 0);
            within.map(|(node, context)| Operand::Closure(node, Rc::new(context)))?
        }
        Some(usage) => Operand::Named(usage.definition),
    })
}

/// For a function within a clause, its node with what it has captured; and then as many of the
/// function's own arguments as are `wanted`.
fn operands<'a>(
    definitions: &'a Definitions,
    (id, usage): (FunctionId, &Usage),
    arguments: Arguments<'a, '_>,
    wanted: usize,
) -> (Option<(&'a Node, Context<'a>)>, Vec<Operand<'a>>) {
    let (tree, mut closures) = (&*definitions.tree, usage.functions.iter());
    let mut next = |slot| {
        let closure = if tree.is_function(slot) { closures.next() } else { None };
        next_operand(definitions, closure.map(|closure| closure.function), arguments)
    };
    let within = usage.node.map(|at| {
        let (clause, node) = tree.definitions[usage.definition].node(at);
        let mut context = Context::new(clause, tree.bindings(usage.definition, &usage.sorts));
        for &(capture, slot) in &definitions[id].written.captures {
            match capture {
                Capture::Variable(variable) => {
                    context.operands.extend(next(slot).map(|value| (variable, value)))
                }
                Capture::Result(call) => {
                    context.results.extend(next(slot).map(|value| (call, value)))
                }
            }
        }
        (node, context)
    });
    let slots = within.as_ref().map_or_else(
        || tree.signature(usage.definition).parameters.clone(),
        |(node, _)| own_slots(node).0,
    );
    (within, slots.into_iter().take(wanted).map(|slot| next(slot).unwrap_or_else(blank)).collect())
}

/// Writes calls with their values, as closed terms that the main file reads.
pub struct CallPrinter<'a> {
    definitions: &'a Definitions,
    sorts: SortTable,
    /// The most bytes of one value.
    limit: usize,
}

impl<'a> CallPrinter<'a> {
    pub fn new(definitions: &'a Definitions, limit: usize) -> CallPrinter<'a> {
        CallPrinter { definitions, sorts: SortTable::clone(&definitions.sorts), limit }
    }

    pub fn value(&mut self, terms: &mut Terms, sort: prstv_algebra::SortId, term: Term) -> Phrase {
        Printer::with_values(&self.definitions.tree, &mut self.sorts, terms, self.limit)
            .value(sort, term)
    }

    pub fn call(&mut self, terms: &mut Terms, id: FunctionId, arguments: &[Term]) -> String {
        let known = arguments.iter().copied().map(Some).collect_vec();
        self.phrase(terms, (id, None), &known).text(10 * self.limit)
    }

    /// The call; or, with an equation, the right side that it comes to. An argument that is not
    /// known is written `_`.
    pub fn phrase(
        &mut self,
        terms: &mut Terms,
        (id, equation): (FunctionId, Option<&Equation>),
        arguments: &[Option<Term>],
    ) -> Phrase {
        let (definitions, function) = (self.definitions, &self.definitions[id]);
        let mut printer =
            Printer::with_values(&definitions.tree, &mut self.sorts, terms, self.limit);
        let Some(usage) = &function.written.usage else { return Phrase::word("…") };
        let definition = &definitions.tree.definitions[usage.definition];
        if function.origin == Origin::Query {
            let clause = &definition.clauses[0];
            return printer.term(&mut Context::new(clause, Default::default()), &clause.body);
        }
        let mut values =
            arguments.iter().map(|value| Some(value.map_or_else(blank, Operand::Value)));
        match (operands(definitions, (id, usage), &mut values, usize::MAX), equation) {
            ((None, own), None) => printer.call(usage.definition, &usage.sorts, own),
            ((None, own), Some(equation)) => printer.instance(
                usage.definition,
                &usage.sorts,
                &definition.clauses[equation.clause],
                own,
            ),
            ((Some((node, mut context)), own), Some(_))
                if matches!(node.kind, NodeKind::Combinator(_)) =>
            {
                let itself = Operand::Text(printer.function(&mut context, node));
                printer.recurrence_on(&mut context, node, itself, own)
            }
            ((Some((node, mut context)), own), _) => {
                let typed = own.into_iter().zip(own_slots(node).0);
                let own = typed
                    .map(|(operand, slot)| printer.operand_of_sort(&mut context, operand, slot))
                    .collect_vec();
                if let NodeKind::Combinator(_) = node.kind {
                    return printer
                        .function(&mut context, node)
                        .applied(own.into_iter().map(|each| printer.written(each)).collect());
                }
                // The notation has no call of a lambda, so a `let` names each argument.
                printer.bound_in(&mut context, node, own, |_| equation.is_some())
            }
        }
    }
}

/// The written equation that this one comes from, on one line.
pub fn equation_text(
    definitions: &Definitions,
    function: &Function,
    equation: &Equation,
) -> String {
    let Some(usage) = &function.written.usage else {
        return expanded_equation(definitions, function, equation);
    };
    let (definition, mut printer) =
        (&definitions.tree.definitions[usage.definition], Printer::new(&definitions.tree));
    printer.omitted = &equation.omitted;
    let phrase = match usage.node.map(|at| definition.node(at)) {
        Some((clause, node)) => {
            printer.function(&mut Context::new(clause, Default::default()), node)
        }
        None if function.origin == Origin::Query => printer.term(
            &mut Context::new(&definition.clauses[0], Default::default()),
            &definition.clauses[0].body,
        ),
        None => printer.clause(usage.definition, &definition.clauses[equation.clause]),
    };
    phrase.text(usize::MAX)
}

/// `measure gcd(x, y) = x + y`
pub fn measure_text(definitions: &Definitions, function: &Function) -> Option<String> {
    let id = function.measure.as_ref().map(|_| function.source().0)?;
    let clause = definitions.tree.definitions[id].measure.as_ref()?;
    Some(format!("measure {}", Printer::new(&definitions.tree).clause(id, clause).text(usize::MAX)))
}

/// `add : Nat, Nat -> Nat`, with the sorts of this one copy.
pub fn signature_text(definitions: &Definitions, id: FunctionId) -> String {
    let (function, algebra) = (&definitions[id], &definitions.algebra);
    let written =
        (0..function.parameters.len()).filter(|&at| function.written.position(at).is_some());
    let parameters = written.map(|at| algebra.sort_text(function.parameters[at])).collect_vec();
    let mut printer = Printer::new(&definitions.tree).within(100);
    let name = match &function.written.usage {
        Some(usage) if function.written.has_call_form() => {
            match operands(definitions, (id, usage), &mut std::iter::empty(), usize::MAX) {
                (Some((node, mut context)), _) => {
                    printer.function(&mut context, node).closed_off().text(200)
                }
                (None, own) => printer.call(usage.definition, &usage.sorts, own).text(200),
            }
        }
        _ => quote(&function.name),
    };
    signature_of(&name, &parameters, &algebra.sort_text(function.result))
}

/// The same with its sort parameters and the functions that it takes: `length : List(a) -> Nat`.
pub fn general_signature_text(algebra: &Algebra, function: &Function) -> String {
    match &function.written.general_sorts {
        Some((parameters, result)) => signature_of(&quote(&function.name), parameters, result),
        None => expanded_signature(algebra, function),
    }
}
