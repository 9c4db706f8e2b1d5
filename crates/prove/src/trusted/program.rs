//! A program, statement for statement, under its own names.

use super::spelling::{lines, list, string};
use super::terms::Gallina;
use prstv_stv::{Action, Block, Guard, Id, Port, Program, Revision, Term};

impl Gallina<'_> {
    /// Gives each identifier of the program a Coq name.
    pub fn identifiers(&mut self, program: &Program) -> Identifiers {
        let names = program.vocabulary.names();
        Identifiers(names.map(|name| self.name("id", name, string(name))).collect())
    }

    pub fn port(&self, ids: &Identifiers, port: &Port) -> String {
        let made =
            |&(head, id): &(_, Id)| format!("({}, {})", self.constructor(head), ids.name(id));
        let mut inverses = Vec::new();
        for (&head, pointers) in port.inverses.iter().flatten() {
            for (at, &pointer) in pointers.iter().enumerate() {
                inverses.push(format!("({}, {at}, {})", self.constructor(head), ids.name(pointer)));
            }
        }
        let (root, constructors) = (ids.name(port.root), list(port.constructors.iter().map(made)));
        format!("Port {root} {} {constructors} {}", self.sort(port.sort), list(inverses))
    }
}

pub struct Identifiers(Vec<String>);

impl Identifiers {
    pub fn name(&self, id: Id) -> &str {
        &self.0[id.index()]
    }

    /// `depth` sets only the indentation.
    pub fn block(&self, block: &Block, depth: usize) -> String {
        let inner = |block| self.block(block, depth + 1);
        let statements = block.iter().filter_map(|statement| match &statement.action {
            Action::Revise(revision) => Some(format!("Revise ({})", self.revision(revision))),
            Action::If { guard, then, otherwise } => {
                Some(format!("If ({}) ({}) ({})", self.guard(guard), inner(then), inner(otherwise)))
            }
            Action::Do { guard, variant, body } => {
                let variant = match variant {
                    Some(ids) => format!("(Some {})", list(ids.iter().map(|&id| self.name(id)))),
                    None => "None".into(),
                };
                Some(format!("Do ({}) {variant} ({})", self.guard(guard), inner(body)))
            }
            Action::Comment(_) | Action::BlankLine => None,
        });
        format!("block {}", lines(statements, depth + 1))
    }

    fn revision(&self, revision: &Revision) -> String {
        let kind = match revision {
            Revision::Extend(..) => "Extend",
            Revision::Contract(_) => "Contract",
            Revision::ExtendRelation(_) => "ExtendRelation",
            Revision::ContractRelation(_) => "ContractRelation",
            Revision::Incept(_) => "Incept",
            Revision::Delete(_) => "Delete",
            Revision::Assign(..) => "Assign",
        };
        match revision.terms() {
            (target, Some(value)) => {
                format!("{kind} ({}) ({})", self.term(target), self.term(value))
            }
            (target, None) => format!("{kind} ({})", self.term(target)),
        }
    }

    fn guard(&self, guard: &Guard) -> String {
        let joined = |connective: &str, parts: &[Guard]| {
            let parts = parts.iter().rev().map(|part| self.guard(part));
            let all = parts.reduce(|rest, first| format!("{connective} ({first}) ({rest})"));
            all.expect("a connective has operands")
        };
        match guard {
            Guard::Defined(term) => format!("Defined ({})", self.term(term)),
            Guard::Holds(tuple) => format!("Holds ({})", self.term(tuple)),
            Guard::Equal(a, b) => format!("Equal ({}) ({})", self.term(a), self.term(b)),
            Guard::Not(inner) => format!("Not ({})", self.guard(inner)),
            Guard::And(parts) => joined("And", parts),
            Guard::Or(parts) => joined("Or", parts),
        }
    }

    fn term(&self, Term { head, arguments }: &Term) -> String {
        format!("Address {} {}", self.name(*head), list(arguments.iter().map(|it| self.term(it))))
    }
}
