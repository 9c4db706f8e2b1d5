//! Notes a call for the trace, or words the call at which a result became undefined.

use crate::evaluator::{Evaluator, Frame, Value};
use crate::outcome::{Gap, Stop, Undefined};
use crate::trace::Application;
use crate::uses::Use;
use prstv_algebra::{Term, Terms};
use prstv_check::Printer;
use prstv_check::print::{Context, Operand, Phrase};
use prstv_check::tree::Node;
use std::num::NonZeroU32;
use std::rc::Rc;

/// How much of a value a message shows.
const SHOWN_BYTES: usize = 80;
/// A lambda can capture ever longer chains of others. One call's arguments keep this many.
const MOST_CLOSURES: usize = 200;

impl<'a> Evaluator<'a> {
    /// For the call that has just begun.
    #[cold]
    pub(crate) fn record_call(&mut self) {
        if self.trace.len() == self.trace_limit {
            self.untraced += 1;
            return;
        }
        let Use { id, sorts, .. } = &self.uses.all[self.frame().used as usize];
        let caller = self.frames.iter().rev().find_map(|frame| frame.traced);
        self.trace.push(Application {
            definition: *id,
            sorts: sorts.clone(),
            arguments: self.operands(self.frame()),
            depth: caller.map_or(0, |at| self.trace[at.get() as usize - 1].depth + 1),
            clause: None,
            result: None,
        });
        self.frame_mut().traced = NonZeroU32::new(self.trace.len() as u32);
    }

    fn operands(&self, frame: &Frame) -> Vec<Operand<'a>> {
        let mut room = MOST_CLOSURES;
        self.arguments_of(frame).iter().map(|&value| self.operand(value, &mut room)).collect()
    }

    fn operand(&self, value: Value<'a>, room: &mut usize) -> Operand<'a> {
        match value {
            Value::Term(term) => Operand::Value(term),
            Value::Closure(lambda, home) if *room > 0 => {
                *room -= 1;
                let frame = &self.frames[home as usize];
                let Use { id, sorts, .. } = &self.uses.all[frame.used as usize];
                let mut context =
                    Context::new(self.clause_of(frame), self.uses.tree.bindings(*id, sorts));
                for (variable, _) in lambda.free_variables() {
                    let value = self.locals[frame.variables as usize + variable];
                    context.operands.insert(variable, self.operand(value, room));
                }
                Operand::Closure(lambda, Rc::new(context))
            }
            _ => Operand::Text(Phrase::word("…")),
        }
    }

    #[cold]
    pub(crate) fn undefined_call(&mut self, terms: &mut Terms, frame: usize, gap: Gap) -> Stop {
        let arguments = self.operands(&self.frames[frame]);
        let Use { id, definition, sorts, .. } = &self.uses.all[self.frames[frame].used as usize];
        let mut printer =
            Printer::with_values(self.uses.tree, &mut self.uses.table, terms, SHOWN_BYTES);
        let text = printer.call(*id, sorts, arguments).text(10 * SHOWN_BYTES);
        let span = match (gap, &definition.measure, &definition.program) {
            (Gap::Measure(_), Some(measure), _) => measure.span,
            (.., Some(program)) => program.span,
            _ => definition.name.span,
        };
        Stop::Undefined(Box::new(Undefined { gap, name: definition.name.text.clone(), text, span }))
    }

    #[cold]
    pub(crate) fn missing_arm(&mut self, terms: &mut Terms, case: &Node, subject: Term) -> Stop {
        let (tree, Use { id, definition, sorts, .. }) =
            (self.uses.tree, &self.uses.all[self.frame().used as usize]);
        let Ok(sort) =
            tree.sort(&mut self.uses.table, &mut tree.bindings(*id, sorts), case.parts[0].slot)
        else {
            return Stop::Sorts;
        };
        let subject = Printer::with_values(tree, &mut self.uses.table, terms, SHOWN_BYTES)
            .value(sort, subject);
        let (name, text) =
            (definition.name.text.clone(), format!("case {} of …", subject.text(SHOWN_BYTES)));
        Stop::Undefined(Box::new(Undefined { gap: Gap::Arm, name, text, span: case.span }))
    }
}
