//! Says in the user's own terms what a witness has found to fall, and why it does.

use super::guards::guards_along;
use super::trusted::{Linear, Transitions, Yardstick};
use super::witness::{Meaning, Norm, Rule, Stage, Witness};
use crate::calls::Recursion;
use itertools::Itertools;
use num_integer::Integer;
use prstv_algebra::{ConstructorId, quote};
use prstv_expand::{
    Equation, Expr, ExprKind, Function, FunctionId, Origin, PatternKind, StandsFor,
};
use prstv_read::excerpt;
use prstv_syntax::Work;
use prstv_syntax::{Sources, Span};

const MOST_GUARDS: usize = 3;
const MOST_WEIGHTS: usize = 3;

pub struct Reason<'a> {
    pub recursion: &'a Recursion<'a>,
    pub witness: &'a Witness,
    pub sources: &'a Sources,
}

/// One size of one argument, as part of a ranking.
struct Summand<'a> {
    argument: usize,
    norm: &'a Norm,
    weight: i64,
}

impl<'a> Reason<'a> {
    pub fn of(&self, function: FunctionId, work: &Work) -> String {
        let stages =
            |head| self.witness.stages.iter().filter(move |s| !self.summands(s, head).is_empty());
        let functions = &self.recursion.functions;
        let mut heads =
            [&function].into_iter().chain(functions).filter(|&&id| stages(id).count() > 0);
        let is_own = |id: &&FunctionId| {
            self.function(**id).origin != Origin::Expansion
                && self.function(**id).written.stands_for == StandsFor::NamedFunction
        };
        let Some(&head) = heads.clone().find(is_own) else {
            return match heads.next() {
                Some(&head) => format!(
                    "a number computed from the arguments falls each time round through `{}`",
                    self.function(head).shown_name()
                ),
                None => "its calls soon reach a case that does not recur".into(),
            };
        };
        let reason = match stages(head).collect_vec()[..] {
            [stage] => self.of_one_stage(stage, head, work),
            ref several => self.of_several_stages(several, head),
        };
        if head == function {
            return reason;
        }
        format!("in `{}`, which it recurs through, {reason}", self.function(head).shown_name())
    }

    fn function(&self, id: FunctionId) -> &'a Function {
        &self.recursion.definitions[id]
    }

    fn quoted(&self, span: Span) -> String {
        let text = excerpt(self.sources.text(span.file), span);
        if text.chars().all(char::is_alphanumeric) { text } else { format!("`{text}`") }
    }

    fn summands(&self, stage: &'a Stage, head: FunctionId) -> Vec<Summand<'a>> {
        let parameters = self.function(head).parameters.iter().enumerate();
        let norms =
            parameters.flat_map(|(at, &sort)| stage.sizes.of(sort).iter().map(move |n| (at, n)));
        let weights = stage.ranking.get(&head).into_iter().flat_map(|form| &form.weights);
        let summands = norms.zip(weights).map(|((argument, norm), &weight)| Summand {
            argument,
            norm,
            weight,
        });
        summands.filter(|summand| summand.weight != 0).collect()
    }

    /// The equation of `head` that holds `site`, or else its first with a recursive call.
    fn recursive_equation(&self, head: FunctionId, site: Option<&Expr>) -> Option<&'a Equation> {
        let mut calls = self.recursion.calls.iter();
        let call = calls.find(|call| {
            self.recursion.functions[call.caller] == head
                && site.is_none_or(|site| site.span == call.span)
        });
        call.map(|call| call.equation)
    }

    fn of_one_stage(&self, stage: &'a Stage, head: FunctionId, work: &Work) -> String {
        let summands = self.summands(stage, head);
        let route = self.falling_route(stage, head, &summands, work);
        let equation = self.recursive_equation(head, route.as_ref().map(|route| route[0]));
        let mut ranking = self.ranking(stage, head, equation);
        let mut falls = if route.is_some() { "falls" } else { "falls around every cycle of calls" };
        if let [Summand { argument, norm, weight: ..0 }] = summands[..] {
            ranking = measured(&norm.meaning, self.argument_name(head, argument, equation));
            falls = "rises towards a fixed bound";
        }
        if summands.iter().any(|summand| summand.norm.meaning == Meaning::Weight) {
            return format!("{ranking} {falls}{}", self.weights(stage, head));
        }
        match route
            .zip(equation)
            .and_then(|(route, equation)| self.cause(&summands, &route, equation))
        {
            Some(cause) => format!("{ranking} {falls}, since {cause}"),
            None => format!("{ranking} {falls}"),
        }
    }

    fn of_several_stages(&self, stages: &[&'a Stage], head: FunctionId) -> String {
        let equation = self.recursive_equation(head, None);
        let rankings = stages.iter().map(|stage| self.ranking(stage, head, equation)).collect_vec();
        let is_weighted = |stage: &&'a Stage| {
            self.summands(stage, head).iter().any(|summand| summand.norm.meaning == Meaning::Weight)
        };
        let order = if rankings.iter().all_unique() && !stages.iter().any(is_weighted) {
            rankings.join(", then ")
        } else {
            format!("the arguments are measured in {} ways, in a fixed order", stages.len())
        };
        format!("{order}: each call lowers one of these, and raises none before it")
    }

    /// Calls that lead from `head` back to it, along which the ranking falls. One that computes a
    /// ranked argument needs a reason more than one that only takes it apart.
    fn falling_route(
        &self,
        stage: &Stage,
        head: FunctionId,
        summands: &[Summand<'_>],
        work: &Work,
    ) -> Option<Vec<&'a Expr>> {
        let Transitions { all, routes } =
            Transitions::of(self.recursion, &self.witness.unfolded, work).ok()?;
        let definitions = self.recursion.definitions;
        let yardstick = Yardstick { definitions, sizes: &stage.sizes, facts: &stage.facts };
        let by_route = all.iter().into_group_map_by(|transition| transition.route);
        let falls = |route: usize| {
            by_route.get(&route).into_iter().flatten().all(|transition| {
                let step = transition.measure(yardstick, work);
                step.and_then(|step| step.is_falling(&stage.ranking, work)) == Ok(true)
            })
        };
        let computes = |route: &Vec<&Expr>| {
            let arguments = route[route.len() - 1].parts();
            summands.iter().any(|summand| arguments[summand.argument].callees().next().is_some())
        };
        let is_loop = |start: FunctionId, route: &[&Expr]| {
            start == head
                && matches!(route[route.len() - 1].kind, ExprKind::Call(end, _) if end == head)
        };
        let loops = routes.into_iter().enumerate().filter(|(at, (start, route))| {
            by_route.contains_key(at) && is_loop(*start, route) && falls(*at)
        });
        loops.map(|(_, (_, route))| route).min_by_key(|route| !computes(route))
    }

    /// Such as "n - i", or "the length of xs".
    fn ranking(&self, stage: &'a Stage, head: FunctionId, equation: Option<&Equation>) -> String {
        let mut summands = self.summands(stage, head);
        summands.sort_by_key(|summand| summand.weight < 0);
        let divisor = summands.iter().fold(0, |divisor: i64, summand| divisor.gcd(&summand.weight));
        let name = |argument| self.argument_name(head, argument, equation);
        if let [Summand { argument, norm, weight: ..0 }] = summands[..] {
            return format!("how far {} is below a bound", measured(&norm.meaning, name(argument)));
        }
        let is_sum = summands.len() > 1;
        let mut text = String::new();
        if summands[0].weight < 0 {
            text = (stage.ranking[&head].constant / divisor).to_string();
        }
        for Summand { argument, norm, weight } in summands {
            if !text.is_empty() {
                text += if weight < 0 { " - " } else { " + " };
            }
            if weight.abs() != divisor {
                text += &format!("{} * ", weight.abs() / divisor);
            }
            let size = measured(&norm.meaning, name(argument));
            text += &if is_sum && size.contains(" of ") { format!("({size})") } else { size };
        }
        text
    }

    fn argument_name(
        &self,
        head: FunctionId,
        argument: usize,
        equation: Option<&Equation>,
    ) -> String {
        let function = self.function(head);
        if let Some(equation) = equation
            && let PatternKind::Variable(variable) = equation.patterns[argument].kind
        {
            return quote(&equation.variables[variable]);
        }
        match function.written.position(argument) {
            Some(_) if function.parameters.len() == 1 => "the argument".into(),
            position => format!("argument {}", position.unwrap_or(argument) + 1),
        }
    }

    /// What the last call of `route` does to the ranked arguments of `equation`, and when.
    fn cause(
        &self,
        summands: &[Summand<'_>],
        route: &[&Expr],
        equation: &Equation,
    ) -> Option<String> {
        let arguments = route.last()?.parts();
        // The last call's text tells the whole story only if the calls before it change nothing.
        for (site, next) in route.iter().tuple_windows() {
            let callee = self.recursion.calls.iter().find(|call| call.span == next.span)?.equation;
            let passed = site.parts().into_iter().zip(&callee.patterns);
            let passed = passed
                .map(|(term, pattern)| [term.span, pattern.span].map(|s| self.quoted(s)))
                .collect_vec();
            let is_passed_on = |summand: &Summand<'_>| {
                let text = self.quoted(equation.patterns[summand.argument].span);
                passed.iter().any(|texts| texts.iter().all(|each| *each == text))
            };
            if !summands.iter().all(is_passed_on) {
                return None;
            }
        }
        let texts =
            |at: usize| (self.quoted(equation.patterns[at].span), self.quoted(arguments[at].span));
        let mut cause = match summands {
            [Summand { argument, norm, weight: 1.. }]
                if let Some(less) = comparative(&norm.meaning) =>
            {
                let (before, after) = texts(*argument);
                // What the expansion has made up has the place of the text around it.
                if before == after {
                    String::new()
                } else {
                    format!("{after} is {less} than {before}")
                }
            }
            _ => {
                let changes = summands.iter().map(|summand| summand.argument).unique().map(texts);
                let changes = changes.filter(|(before, after)| before != after);
                changes.map(|(before, after)| format!("{before} becomes {after}")).join(" and ")
            }
        };
        let guards = guards_along(self.recursion, route, &|span| self.quoted(span));
        if cause.is_empty() || guards.len() > MOST_GUARDS {
            return None;
        } else if !guards.is_empty() {
            cause += &format!(" when {}", guards.join(" and "));
        }
        Some(cause)
    }

    /// The rules for the constructors in the ranked arguments that have fields.
    fn weights(&self, stage: &'a Stage, head: FunctionId) -> String {
        let algebra = &self.recursion.definitions.algebra;
        let summands = self.summands(stage, head);
        let rules = summands.iter().flat_map(|summand| &summand.norm.rules).unique_by(|(c, _)| *c);
        let rules = rules.filter(|(_, rule)| rule.form().as_number() != Some(0)).collect_vec();
        let weighs = |(&constructor, rule): (&ConstructorId, &Rule)| {
            let constructor = &algebra[constructor];
            let is_free = |letter: &char| {
                algebra.constructors().all(|other| algebra[other].name != letter.to_string())
            };
            let letters = ('a'..='z').filter(is_free).chain('α'..='ω');
            let fields = letters.cycle().take(constructor.fields.len()).collect_vec();
            let name = quote(&constructor.name);
            let term = if fields.is_empty() {
                name
            } else {
                format!("{name}({})", fields.iter().join(", "))
            };
            format!("`{term}` weighs {}", sum_text(&rule.form(), &fields))
        };
        let rest = if rules.len() > MOST_WEIGHTS { ", and so on" } else { "" };
        format!(", where {}{rest}", rules.into_iter().take(MOST_WEIGHTS).map(weighs).join(", "))
    }
}

fn sum_text(form: &Linear, variables: &[char]) -> String {
    let summands =
        form.weights.iter().zip(variables).filter_map(|(weight, variable)| match weight {
            0 => None,
            1 => Some(variable.to_string()),
            _ => Some(format!("{weight} * {variable}")),
        });
    summands.chain((form.constant != 0).then(|| form.constant.to_string())).join(" + ")
}

fn measured(meaning: &Meaning, term: String) -> String {
    match meaning {
        Meaning::Number => term,
        Meaning::Tag { .. } => format!("the place of {term} in an order of its constructors"),
        Meaning::Length => format!("the length of {term}"),
        Meaning::Spine => format!("the depth of the last branch of {term}"),
        Meaning::Size => format!("the size of {term}"),
        Meaning::Weight => format!("the weight of {term}"),
        Meaning::Field(at, inner) => measured(inner, format!("part {} of {term}", at + 1)),
    }
}

fn comparative(meaning: &Meaning) -> Option<&'static str> {
    match meaning {
        Meaning::Number => Some("less"),
        Meaning::Length => Some("shorter"),
        Meaning::Size => Some("smaller"),
        _ => None,
    }
}
