//! Calls, and the functions that they pass on.

use super::cases::wrap;
use super::{CHECKED, Copied, Meaning, Specialiser};
use crate::expand::rule::{Arm, RuleTerm, RuleTermKind};
use crate::expand::sorts::TooLarge;
use crate::expand::state::{Closure, Usage};
use crate::tree::{Callee, Node, NodeKind};
use crate::{FunctionId, Pattern, PatternKind, Variable};
use prstv_algebra::Shape;
use prstv_syntax::Span;

impl Specialiser<'_, '_> {
    #[inline(never)]
    pub(super) fn call(&mut self, callee: &Callee, node: &Node) -> Copied<RuleTerm> {
        let (mut arguments, mut functions) = (Vec::with_capacity(node.parts.len()), Vec::new());
        for argument in &node.parts {
            if self.expander.is_function(argument.slot) {
                self.pass_function(argument, &mut arguments, &mut functions)?;
            } else {
                arguments.push(self.term(argument)?);
            }
        }
        Ok(RuleTerm::new(
            RuleTermKind::Call(self.instance(callee, functions, node.span)?),
            arguments,
            node.span,
        ))
    }

    #[inline(never)]
    fn pass_function(
        &mut self,
        node: &Node,
        arguments: &mut Vec<RuleTerm>,
        functions: &mut Vec<Closure>,
    ) -> Copied<()> {
        let (closure, captured) = self.closure(node)?;
        functions.push(closure);
        arguments
            .extend(captured.into_iter().map(|variable| RuleTerm::variable(variable, node.span)));
        Ok(())
    }

    #[inline(never)]
    fn instance(
        &mut self,
        callee: &Callee,
        functions: Vec<Closure>,
        span: Span,
    ) -> Copied<FunctionId> {
        let definition = callee.definition;
        let signature = &self.expander.solution.signatures[definition];
        if signature.has_fault
            || signature.general.is_none()
                && callee.definition < self.expander.scope.function_count()
        {
            return Ok(FunctionId(definition as u32));
        }
        let slots = callee
            .sorts
            .clone()
            .unwrap_or_else(|| self.expander.sort_parameters(definition).to_vec());
        let sorts: Result<_, _> =
            slots.into_iter().map(|slot| self.expander.sort(self.bindings, slot)).collect();
        let copy = sorts.and_then(|sorts| {
            self.expander.instance(Usage { definition, sorts, functions }, Some((self.id, span)))
        });
        copy.map_err(|TooLarge| span)
    }

    /// The function that a node stands for, and the variables that hold what it has captured.
    pub(super) fn closure(&mut self, node: &Node) -> Copied<(Closure, Vec<Variable>)> {
        let meaning = |node: &Node| match node.kind {
            NodeKind::Variable(written) => self.meanings[&written].clone(),
            _ => unreachable!("{CHECKED}"),
        };
        let NodeKind::Closure(callee) = &node.kind else {
            let Meaning::Function(closure, captured) = meaning(node) else {
                unreachable!("{CHECKED}")
            };
            return Ok((closure, captured));
        };
        let (mut captured, mut functions) = (Vec::new(), Vec::new());
        for part in &node.parts {
            match meaning(part) {
                Meaning::Term(variable) => captured.push(variable),
                Meaning::Function(closure, own) => {
                    functions.push(closure);
                    captured.extend(own);
                }
            }
        }
        self.mentioned.extend(&captured);
        let function = self.instance(callee, functions, node.span)?;
        Ok((Closure { function, captured: captured.len() }, captured))
    }

    /// A function of several arguments and a function of their tuple can stand for each other.
    #[inline(never)]
    pub(super) fn apply(&mut self, written: Variable, node: &Node) -> Copied<RuleTerm> {
        let own = self.terms(&node.parts)?;
        self.apply_to(written, own, node)
    }

    #[inline(never)]
    fn apply_to(
        &mut self,
        written: Variable,
        mut own: Vec<RuleTerm>,
        node: &Node,
    ) -> Copied<RuleTerm> {
        let Meaning::Function(closure, captured) = self.meanings[&written].clone() else {
            unreachable!("{CHECKED}")
        };
        let span = node.span;
        let call = |own: Vec<RuleTerm>| {
            let captured = captured.iter().map(|&variable| RuleTerm::variable(variable, span));
            RuleTerm::new(RuleTermKind::Call(closure.function), captured.chain(own).collect(), span)
        };
        let given = self.sort(&node.parts[0])?;
        let expansion = &self.expander.expansion;
        let (algebra, target) =
            (&expansion.sorts.algebra, &expansion.functions[closure.function.index()]);
        match &target.parameters[closure.captured..] {
            [tuple] if own.len() > 1 && algebra[*tuple].shape == Shape::Tuple => {
                Ok(call(vec![RuleTerm::construct(algebra[*tuple].constructors[0], own, span)]))
            }
            parameters
                if own.len() == 1
                    && parameters.len() > 1
                    && algebra[given].shape == Shape::Tuple =>
            {
                let head = algebra[given].constructors[0];
                let fields: Vec<Variable> =
                    (0..algebra[head].fields.len()).map(|_| self.fresh("v")).collect();
                let parts = fields
                    .iter()
                    .map(|&field| Pattern { kind: PatternKind::Variable(field), span })
                    .collect();
                let pattern = Pattern { kind: PatternKind::Constructor(head, parts), span };
                let body =
                    call(fields.iter().map(|&field| RuleTerm::variable(field, span)).collect());
                let mut lets = Vec::new();
                let subject = self.name(own.remove(0), &mut lets, 0);
                let arm = Arm { tests: vec![(subject, pattern)], span: None };
                Ok(wrap(lets, RuleTerm::new(RuleTermKind::Case(vec![arm]), vec![body], span)))
            }
            _ => Ok(call(own)),
        }
    }
}
