//! Writes the translator's outline as the `hints` of `proofs/Certificate/Check.v`, or of
//! `proofs/Machine/Check.v`.

mod machine;

use crate::claim::Claim;
use crate::trusted::{FunctionNames, Gallina, lines, list, string};
use itertools::Itertools;
use prstv_algebra::SortId;
use prstv_expand::{Definitions, StandsFor};
use prstv_stv::{Guard, Id, Term};
use prstv_translate::outline::{Callee, Main, Member, Outline, Part, Plan, Scan, Step};
use rustc_hash::FxHashMap;

/// Defines `the_hints`.
pub fn define(file: &mut Gallina<'_>, claim: Claim<'_>, outline: &Outline, names: &FunctionNames) {
    let mut values = FxHashMap::<Id, String>::default();
    for term in &outline.closed_terms {
        let arguments = list(term.arguments.iter().map(|argument| &values[argument]));
        let node = format!("Node {} {arguments}", file.constructor(term.head));
        values.insert(
            term.token,
            file.name("term", &outline.identifiers[term.token.index()].0, node),
        );
    }
    let states = (0..).map(Id).zip(&outline.identifiers);
    let states = states.filter(|(_, (_, part))| matches!(part, Some(Part::State)));
    let states = states.map(|(id, (name, _))| (id, machine::define_state(file, name))).collect();
    let writer = Writer { file, definitions: claim.definitions, outline, names, values, states };
    let roles = (0..).map(Id).zip(&outline.identifiers).filter(|(_, (_, part))| part.is_some());
    let roles = roles.map(|(id, (name, _))| format!("({}, {})", string(name), writer.name(id)));
    let closed_terms = outline.closed_terms.iter().map(|term| &writer.values[&term.token]);
    let birthmarks = outline.birthmarks.iter().map(|(head, marks)| {
        format!("({}, {})", file.constructor(*head), list(marks.iter().map(|mark| mark.index())))
    });
    let groups =
        claim.program.inputs.iter().map(|input| {
            list(file.algebra.strata(input.sort).iter().map(|sorts| writer.sorts(sorts)))
        });
    let (roles, closed_terms, groups) = (lines(roles, 2), list(closed_terms), list(groups));
    let fields = match &outline.main {
        Main::Shared(plan) => {
            vec![closed_terms, list(birthmarks), groups, format!("({})", writer.plan(plan, 1))]
        }
        Main::Machine(machine) => writer.machine(machine, &closed_terms, groups),
    };
    let hints = format!("Hints\n  {roles}\n  {}", fields.join("\n  "));
    file.define("the_hints", "hints", hints);
}

struct Writer<'w> {
    file: &'w Gallina<'w>,
    definitions: &'w Definitions,
    outline: &'w Outline,
    names: &'w FunctionNames,
    /// The Coq name of the closed term that each token holds.
    values: FxHashMap<Id, String>,
    /// The Coq name of the constructor of each of a machine's states.
    states: FxHashMap<Id, String>,
}

impl Writer<'_> {
    fn name(&self, id: Id) -> String {
        let (file, (name, part)) = (self.file, &self.outline.identifiers[id.index()]);
        match *part {
            Some(Part::Variable(number)) => format!("Var {number}"),
            Some(Part::Constructor(head)) => format!("Cons {}", file.constructor(head)),
            Some(Part::Inverse(head, at)) => format!("Inv {} {at}", file.constructor(head)),
            Some(Part::InputConstructor(input, head)) => {
                format!("Made {input} {}", file.constructor(head))
            }
            Some(Part::InputInverse(input, head, at)) => {
                format!("Part {input} {} {at}", file.constructor(head))
            }
            Some(Part::ClosedTerm) => format!("Literal {}", self.values[&id]),
            Some(Part::Mark) => format!("Mark {}", id.index()),
            Some(Part::Link) => format!("Link {}", id.index()),
            Some(Part::Results) => format!("Results {}", id.index()),
            Some(Part::First(sort)) => format!("First {}", file.sort(sort)),
            Some(Part::Walker(level)) => format!("Walker {level}"),
            Some(Part::Ahead(level)) => format!("Ahead {level}"),
            Some(Part::Behind(level)) => format!("Behind {level}"),
            Some(Part::Single(single)) => format!("{single:?}"),
            Some(Part::State) => format!("Cons {}", self.states[&id]),
            Some(Part::Register(register)) => machine::register_name(register),
            None => format!("Other {}", string(name)),
        }
    }

    fn sorts(&self, sorts: &[SortId]) -> String {
        list(sorts.iter().map(|&sort| self.file.sort(sort)))
    }

    fn term(&self, Term { head, arguments }: &Term) -> String {
        format!("(App ({}) {})", self.name(*head), self.terms(arguments))
    }

    fn terms(&self, terms: &[Term]) -> String {
        list(terms.iter().map(|term| self.term(term)))
    }

    fn test(&self, guard: &Guard) -> String {
        let joined = |connective: &str, parts: &[Guard]| {
            let parts = parts.iter().rev().map(|part| self.test(part));
            parts.reduce(|rest, first| format!("({connective} {first} {rest})")).unwrap_or_default()
        };
        match guard {
            Guard::Defined(term) | Guard::Holds(term) => format!("(Has {})", self.term(term)),
            Guard::Equal(a, b) => format!("(Equals {} {})", self.term(a), self.term(b)),
            Guard::Not(inner) => format!("(Neg {})", self.test(inner)),
            Guard::And(parts) => joined("Both", parts),
            Guard::Or(parts) => joined("Either", parts),
        }
    }

    fn plan(&self, plan: &Plan, depth: usize) -> String {
        let inner = |plan| format!("({})", self.plan(plan, depth + 1));
        let steps = plan.iter().map(|step| match step {
            Step::Move { target, source } => {
                format!("Move {} {}", self.term(target), self.term(source))
            }
            Step::Clear(target) => format!("Clear {}", self.term(target)),
            Step::Make { target, head, parts } => {
                let head = self.file.constructor(*head);
                format!("Make {} {head} {}", self.term(target), self.terms(parts))
            }
            Step::Test { guard, yes, no } => {
                format!("Test {} {} {}", self.test(guard), inner(yes), inner(no))
            }
            Step::Reject => "Reject".into(),
            Step::IfRejected(rest) => format!("IfRejected {}", inner(rest)),
            Step::Call { callee, arguments, target, body } => {
                let (view, name) = (self.view(callee), self.callee(callee));
                let (arguments, target) = (self.terms(arguments), self.term(target));
                format!("Call {view} {name} {arguments} {target} {}", inner(body))
            }
            Step::Scan(scan) => format!("Scan ({}) {}", self.scan(scan), inner(&scan.pass)),
            Step::Command(_) | Step::Unwind { .. } => unreachable!("only a machine has states"),
        });
        format!("in_turn {}", lines(steps, depth + 1))
    }

    fn callee(&self, callee: &Callee) -> String {
        match callee.function {
            Some(id) => format!("(Function {})", self.names[&id]),
            None => format!("(Double {})", self.file.zero_and_successor(callee.result).1),
        }
    }

    fn signature(&self, callee: &Callee) -> String {
        format!("(Signature {} {})", self.file.sort(callee.result), !callee.is_partial)
    }

    /// A `case` takes a term apart only after it has tested the term, so the checker must remember
    /// what such a test found.
    fn view(&self, callee: &Callee) -> String {
        let stands_for = callee.function.map(|id| self.definitions[id].written.stands_for);
        if stands_for == Some(StandsFor::Pattern) {
            return "CaseByCase".into();
        }
        format!("(Summary {})", self.signature(callee))
    }

    fn scan(&self, scan: &Scan) -> String {
        let member = |Member { callee, pointer, position, sort }: &Member| {
            let (name, signature) = (self.callee(callee), self.signature(callee));
            let (pointer, sort) = (pointer.index(), self.file.sort(*sort));
            format!("(Member {pointer} {name} {position} {sort} {signature})")
        };
        let operand = |&(token, sort): &(Id, SortId)| match self.values.get(&token) {
            Some(value) => format!("(Closed {value})"),
            None => format!("(InToken {} {})", self.variable(token), self.file.sort(sort)),
        };
        let marks = scan.marks.iter().map(|mark| mark.index()).format(" ");
        let step = |&(head, at): &(_, usize)| format!("({}, {at})", self.file.constructor(head));
        let fields = [
            format!("Scanning {} {}", self.variable(scan.cursor), scan.link.index()),
            format!("({} {marks})", if scan.marks.len() == 1 { "OneMark" } else { "TwoMarks" }),
            list(scan.descent.iter().map(step)),
            self.sorts(&scan.sorts),
            member(&scan.called),
            list(scan.companions.iter().map(member)),
            operand(&scan.whole),
            list(scan.parameters.iter().map(operand)),
        ];
        fields.join(" ")
    }

    fn variable(&self, token: Id) -> usize {
        let Some(Part::Variable(number)) = self.outline.identifiers[token.index()].1 else {
            unreachable!("a plan keeps its values in variables");
        };
        number
    }
}
