//! Gives each definition the slots of its parameters and its result.

use super::{Generality, Inference, Signature};
use crate::notation::Notation;
use crate::sorts::reader::{Parameters, SortReader};
use crate::sorts::terms::{Head, SortTerm};
use crate::tree::{Definition, Slot};
use prstv_read::ast;
use prstv_syntax::Diagnostic;
use std::sync::Arc;

impl Inference<'_> {
    pub(super) fn add_signature(
        &mut self,
        definition: &Definition,
        written: Option<&ast::Signature>,
    ) {
        (self.definition, self.module) = (self.solution.signatures.len(), definition.module);
        let slots = &mut self.solution.slots;
        let has_fault = definition.defect.is_some();
        let Some(written) = written else {
            let parameters = (0..definition.arity.unwrap_or(0)).map(|_| slots.anything()).collect();
            let signature =
                Signature { parameters, result: slots.data(), has_fault, ..Signature::default() };
            return self.solution.signatures.push(signature);
        };
        let (sorts, module) = (&self.scope.sorts, &self.scope.modules[self.module]);
        let may_be_general = sorts.notation() == Notation::Extended && !module.is_foreign();
        let mut reader = SortReader {
            sorts,
            format: module.format,
            parameters: Vec::new(),
            new_parameters: if may_be_general { Parameters::Implicit } else { Parameters::Fixed },
            diagnostics: self.diagnostics,
        };
        let mut read: Vec<Option<SortTerm>> =
            written.parameters.iter().map(|sort| reader.parameter(sort)).collect();
        read.push(reader.data(&written.result));

        let mut own: Vec<Slot> = Vec::new();
        for (at, name) in reader.parameters.into_iter().enumerate() {
            let mut all = read.iter().flatten().flat_map(SortTerm::all);
            let origin =
                all.find(|sort| sort.head == Head::Parameter(at)).and_then(|sort| sort.span);
            own.push(slots.sort(
                Head::Parameter(self.solution.parameter_names.len()),
                Vec::new(),
                origin,
            ));
            self.solution.parameter_names.push(name);
        }
        let is_first_order =
            own.is_empty() && read.iter().flatten().all(|sort| sort.head != Head::Function);
        let mut general = Generality { parameters: own.clone(), ..Generality::default() };
        let mut parameters = Vec::new();
        for sort in &read {
            parameters.push(match sort {
                Some(sort) => slots.written(sort, &own),
                // Each use gets an unknown of its own, so that no further fault comes of this one.
                None => {
                    general.parameters.push(slots.anything());
                    general.parameters[general.parameters.len() - 1]
                }
            });
        }
        general.by_default = general.parameters.clone();
        self.solution.signatures.push(Signature {
            result: parameters.pop().expect("every signature has a result"),
            parameters,
            general: (sorts.notation() == Notation::Extended).then(|| Arc::new(general)),
            has_fault: has_fault || read.iter().any(Option::is_none),
            ..Signature::default()
        });
        if written.program.is_some() && !is_first_order {
            let fault = format!(
                "`{}` is `extern`, so it has no sort parameters and takes no function",
                written.name.text
            );
            self.report(
                Diagnostic::fault(fault)
                    .at(written.name.span)
                    .hint("name the sorts of its program, as in `List(Nat)`"),
            );
        }
    }
}
