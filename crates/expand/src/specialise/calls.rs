//! Calls, and the functions that they pass on.

use super::cases::wrap;
use super::{CHECKED, Copied, Meaning, Specialiser};
use crate::captures::forwarded_call;
use crate::definitions::{Pattern, PatternKind, Variable};
use crate::rule::{Arm, RuleTerm, RuleTermKind};
use crate::written::{Capture, Closure, FunctionId, Usage};
use prstv_algebra::Shape;
use prstv_check::TooLarge;
use prstv_check::tree::{Callee, Node, NodeKind};
use prstv_syntax::Span;

/// The terms that a call passes, and the functions that its callee is copied for.
fn separate(arguments: Vec<Meaning>) -> (Vec<RuleTerm>, Vec<Closure>) {
    let (mut terms, mut functions) = (Vec::new(), Vec::new());
    for argument in arguments {
        match argument {
            Meaning::Term(term) => terms.push(term),
            Meaning::Function(closure, captured) => {
                functions.push(closure);
                terms.extend(captured);
            }
        }
    }
    (terms, functions)
}

impl Specialiser<'_, '_> {
    #[inline(never)]
    pub(super) fn call(&mut self, callee: &Callee, node: &Node) -> Copied<RuleTerm> {
        if self.meanings.contains_key(&Capture::Result(node.number)) {
            return Ok(self.meaning(Capture::Result(node.number), node.span).into_term());
        }
        let (arguments, functions) = separate(self.arguments(&node.parts)?);
        Ok(RuleTerm::new(
            RuleTermKind::Call(self.instance(callee, functions, node.span)?),
            arguments,
            node.span,
        ))
    }

    pub(super) fn arguments(&mut self, nodes: &[Node]) -> Copied<Vec<Meaning>> {
        let mut arguments = Vec::with_capacity(nodes.len());
        for node in nodes {
            let is_function = self.expander.tree.is_function(node.slot);
            arguments.push(if is_function {
                self.closure(node)?
            } else {
                Meaning::Term(self.term(node)?)
            });
        }
        Ok(arguments)
    }

    #[inline(never)]
    fn instance(
        &mut self,
        callee: &Callee,
        functions: Vec<Closure>,
        span: Span,
    ) -> Copied<FunctionId> {
        let (tree, definition) = (self.expander.tree, callee.definition);
        if tree.signature(definition).has_fault || tree.signature(definition).general.is_none() {
            return Ok(FunctionId(definition as u32));
        }
        let sorts = tree
            .sorts_of_call(&mut self.expander.expansion.sorts, self.bindings, callee)
            .map_err(|TooLarge| span)?;
        self.copy_for(Usage { definition, node: None, sorts, functions }, span)
    }

    pub(super) fn copy_for(&mut self, used: Usage, span: Span) -> Copied<FunctionId> {
        self.expander.instance(used, Some((self.id, span))).map_err(|TooLarge| span)
    }

    /// The function that a variable holds, or that a lambda or the body of a bounded operator is.
    #[inline(never)]
    pub(super) fn closure(&mut self, node: &Node) -> Copied<Meaning> {
        let named =
            if let NodeKind::Variable(_) = node.kind { Some(node) } else { forwarded_call(node) };
        let (function, captured) = match named.map(|named| &named.kind) {
            Some(NodeKind::Variable(written) | NodeKind::Apply(written, _)) => {
                return Ok(self.meaning(Capture::Variable(*written), node.span));
            }
            Some(NodeKind::Call(callee)) => {
                (self.instance(callee, Vec::new(), node.span)?, Vec::new())
            }
            _ => {
                let (used, captured) = self.usage_within(node, Vec::new())?;
                (self.copy_for(used, node.span)?, captured)
            }
        };
        Ok(Meaning::Function(Closure { function, captured: captured.len() }, captured))
    }

    /// The use of a function that is written within this clause. With it come the terms for what
    /// it captures, and then for these arguments.
    pub(super) fn usage_within(
        &mut self,
        node: &Node,
        arguments: Vec<Meaning>,
    ) -> Copied<(Usage, Vec<RuleTerm>)> {
        let (definition, mut all) = (self.used.definition, Vec::new());
        for (capture, _) in self.expander.captures(definition, node) {
            all.push(match capture {
                Capture::Result(call) => Meaning::Term(
                    self.term(self.expander.tree.definitions[definition].node(call).1)?,
                ),
                Capture::Variable(_) => self.meaning(capture, node.span),
            });
        }
        all.extend(arguments);
        let (terms, functions) = separate(all);
        Ok((
            Usage {
                definition,
                node: Some(node.number),
                sorts: self.used.sorts.clone(),
                functions,
            },
            terms,
        ))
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
        let Meaning::Function(closure, captured) =
            self.meaning(Capture::Variable(written), node.span)
        else {
            unreachable!("{CHECKED}")
        };
        let span = node.span;
        let call = |own: Vec<RuleTerm>| {
            RuleTerm::new(
                RuleTermKind::Call(closure.function),
                captured.into_iter().chain(own).collect(),
                span,
            )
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
