//! Gathers the signature, equations and measure of each function.

use crate::advice;
use crate::names::Occurrences;
use crate::scope::{Meaning, Scope};
use crate::sorts::data::twice;
use crate::tree::DefinitionId;
use itertools::Itertools;
use prstv_algebra::quote;
use prstv_read::ast::{Equation, Module, Name, Signature};
use prstv_syntax::{Diagnostic, Diagnostics, nearest};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// All that a module says about one function.
pub struct Declared<'a> {
    pub name: &'a Name,
    pub module: usize,
    pub signature: Option<&'a Signature>,
    pub equations: Vec<&'a Equation>,
    pub measure: Option<&'a Equation>,
    pub is_partial: bool,
}

/// Adds the functions to the scope, and gives them in the order of their ids.
pub fn declare_functions<'a>(
    modules: &'a [Arc<Module>],
    scope: &mut Scope,
    names: &mut Occurrences,
    diagnostics: &mut Diagnostics,
) -> Vec<Declared<'a>> {
    let mut gatherer =
        Gatherer { scope, names, diagnostics, functions: Vec::new(), own: FxHashMap::default() };
    for (index, module) in modules.iter().enumerate() {
        gatherer.module(index, module);
    }
    gatherer.functions
}

struct Gatherer<'a, 'b> {
    scope: &'b mut Scope,
    names: &'b mut Occurrences,
    diagnostics: &'b mut Diagnostics,
    functions: Vec<Declared<'a>>,
    /// The functions of the current module; `None` for one that could not be declared.
    own: FxHashMap<&'a str, Option<DefinitionId>>,
}

impl<'a> Gatherer<'a, '_> {
    fn module(&mut self, index: usize, module: &'a Module) {
        self.own = FxHashMap::default();
        let signatures = module.signatures.iter().map(|signature| &signature.name);
        let heads = signatures.chain(module.equations.iter().map(|equation| &equation.name));
        for name in heads.sorted_by_key(|name| name.span) {
            if !self.own.contains_key(name.text.as_str()) {
                let id = self.declare(index, name);
                self.own.insert(&name.text, id);
            }
        }
        for signature in &module.signatures {
            if let Some(function) = self.find(&signature.name)
                && let Some(earlier) = function.signature.replace(signature)
            {
                self.diagnostics.push(twice("signature of", &signature.name, earlier.name.span));
            }
        }
        for equation in &module.equations {
            if let Some(function) = self.find(&equation.name) {
                function.equations.push(equation);
            }
        }
        for name in &module.partial {
            match self.find(name) {
                Some(function) => function.is_partial = true,
                None => self.report_undefined(name),
            }
        }
        for measure in &module.measures {
            let Some(function) = self.find(&measure.name) else {
                self.report_undefined(&measure.name);
                continue;
            };
            if let Some(earlier) = function.measure.replace(measure) {
                self.diagnostics.push(twice("measure of", &measure.name, earlier.name.span));
            }
        }
    }

    fn declare(&mut self, module: usize, name: &'a Name) -> Option<DefinitionId> {
        let algebra = &self.scope.sorts.outline;
        if let Some(constructor) = algebra.constructor_named(&name.text)
            && self.scope.declares(module, algebra[constructor].sort)
        {
            let sort = &algebra[algebra[constructor].sort].name;
            let fault = Diagnostic::fault(format!(
                "`{}` is a constructor of `{sort}`, so it cannot be defined",
                name.text
            ));
            let hint = advice::define_no_constructor(self.scope.modules[module].format);
            self.diagnostics.push(fault.at(name.span).hint(hint));
            return None;
        }
        self.scope.add_function(module, name);
        self.functions.push(Declared {
            name,
            module,
            signature: None,
            equations: Vec::new(),
            measure: None,
            is_partial: false,
        });
        Some(self.functions.len() - 1)
    }

    /// The current module's function of this name. The name is also entered in the index.
    fn find(&mut self, name: &Name) -> Option<&mut Declared<'a>> {
        let id = (*self.own.get(name.text.as_str())?)?;
        self.names.add(name.span, self.scope.referent(Meaning::Function(id)));
        Some(&mut self.functions[id])
    }

    fn report_undefined(&mut self, name: &Name) {
        if self.scope.is_damaged(&name.text) {
            return;
        }
        let fault = Diagnostic::fault(format!("this file defines no function `{}`", name.text));
        self.diagnostics.push(match nearest(&name.text, self.own.keys().copied()) {
            Some(near) => fault.at(name.span).did_you_mean(near, quote),
            None => fault.at(name.span).hint("add its equations"),
        });
    }
}
