//! Applies the combinators. Evaluation is by value, so each argument is evaluated once, whether it
//! is used or not.

use super::cases::{Lets, wrap};
use super::{CHECKED, Copied, Meaning, Part, Specialiser};
use crate::definitions::{Pattern, PatternKind};
use crate::rule::{Arm, Rule, RuleTerm, RuleTermKind};
use crate::written::Capture;
use prstv_algebra::Shape;
use prstv_check::TooLarge;
use prstv_check::tree::{Combinator, LambdaKind, Node, NodeKind};

impl Specialiser<'_, '_> {
    #[inline(never)]
    pub(super) fn applied(&mut self, node: &Node) -> Copied<RuleTerm> {
        let (arguments, mut lets) = (self.arguments(&node.parts[1..])?, Lets::new());
        let result = self.apply_function(&node.parts[0], arguments, &mut lets)?;
        Ok(wrap(lets, RuleTerm { span: node.span, ..result.into_term() }))
    }

    /// One equation of the function for a `Pr`.
    pub(super) fn recurrence(mut self, node: &Node, part: Part) -> Copied<Rule> {
        let NodeKind::Combinator(Combinator::Recurrence { counts, arguments: slots }) = &node.kind
        else {
            unreachable!("{CHECKED}")
        };
        let (counted, span) = (counts.position(slots.len()), node.span);
        let (mut arguments, mut place) = (Vec::new(), 0);
        for (at, &slot) in slots.iter().enumerate() {
            let name = if at == counted {
                "y".into()
            } else {
                format!("x{}", at + usize::from(at < counted))
            };
            place = if at == counted { self.patterns.len() } else { place };
            arguments.push(self.parameter(&name, slot, span));
        }
        let sort = self.expander.sort(self.bindings, slots[counted]).map_err(|TooLarge| span)?;
        let Shape::Numeral { zero, successor } = self.expander.expansion.sorts.algebra[sort].shape
        else {
            unreachable!("{CHECKED}")
        };
        let (function, pattern) = match part {
            Part::Base => {
                arguments.remove(counted);
                (&node.parts[0], PatternKind::Constructor(zero, Vec::new()))
            }
            Part::Step => {
                // So far the variables are just the parameters.
                let own =
                    (0..self.variables.len()).map(|variable| RuleTerm::variable(variable, span));
                arguments.insert(
                    counted + 1,
                    Meaning::Term(RuleTerm::new(RuleTermKind::Call(self.id), own.collect(), span)),
                );
                (
                    &node.parts[1],
                    PatternKind::Constructor(successor, vec![self.patterns[place].clone()]),
                )
            }
        };
        self.patterns[place] = Pattern { kind: pattern, span };
        let mut lets = Lets::new();
        let body = self.apply_function(function, arguments, &mut lets)?.into_term();
        Ok(self.finish(wrap(lets, body)))
    }

    /// The result stands within the `lets` that this adds.
    fn apply_function(
        &mut self,
        function: &Node,
        arguments: Vec<Meaning>,
        lets: &mut Lets,
    ) -> Copied<Meaning> {
        let mut all_named = |this: &mut Self, arguments: Vec<Meaning>| -> Vec<Meaning> {
            arguments.into_iter().map(|argument| this.named(argument, lets)).collect()
        };
        let result = match &function.kind {
            NodeKind::Combinator(Combinator::Projection { at, .. }) => {
                return Ok(all_named(self, arguments).swap_remove(*at));
            }
            NodeKind::Combinator(Combinator::Composition) => {
                let (arguments, mut results) = (all_named(self, arguments), Vec::new());
                for inner in &function.parts[1..] {
                    results.push(self.apply_function(inner, arguments.clone(), lets)?);
                }
                return self.apply_function(&function.parts[0], results, lets);
            }
            NodeKind::Combinator(Combinator::Recurrence { .. }) => {
                let (used, terms) = self.usage_within(function, arguments)?;
                RuleTerm::new(
                    RuleTermKind::Call(self.copy_for(used, function.span)?),
                    terms,
                    function.span,
                )
            }
            NodeKind::Combinator(Combinator::Zero { .. }) => {
                all_named(self, arguments);
                self.numeral("0", None, function)?
            }
            // Its body has each of its variables just once, and in order.
            NodeKind::Lambda(LambdaKind::Implied) => {
                let (patterns, body) = function.abstraction();
                patterns
                    .iter()
                    .zip(arguments)
                    .for_each(|(pattern, argument)| self.give(pattern, argument));
                self.term(body)?
            }
            NodeKind::Lambda(LambdaKind::Written) => {
                let arguments = all_named(self, arguments);
                self.apply_lambda(function, arguments)?
            }
            _ => {
                all_named(self, arguments);
                self.term(function)?
            }
        };
        Ok(Meaning::Term(result))
    }

    fn give(&mut self, pattern: &Node, argument: Meaning) {
        if let NodeKind::Bind(variable) = pattern.kind {
            self.meanings.insert(Capture::Variable(variable), argument);
        }
    }

    /// The arguments must be named.
    fn apply_lambda(&mut self, lambda: &Node, arguments: Vec<Meaning>) -> Copied<RuleTerm> {
        let ((patterns, body), mut tests) = (lambda.abstraction(), Vec::new());
        for (pattern, argument) in patterns.iter().zip(arguments) {
            match argument {
                Meaning::Term(RuleTerm { kind: RuleTermKind::Variable(subject), .. }) => {
                    tests.push((subject, self.lambda_pattern(pattern)?))
                }
                function => self.give(pattern, function),
            }
        }
        Ok(RuleTerm::new(
            RuleTermKind::Case(vec![Arm { tests, span: None }]),
            vec![self.term(body)?],
            lambda.span,
        ))
    }
}
