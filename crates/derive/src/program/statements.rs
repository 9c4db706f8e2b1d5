//! Each statement as a function from a structure to the next.

use super::writer::Writer;
use itertools::Itertools;
use prstv_stv::{Action, Guard, Id, Revision, Statement, Term};
use prstv_syntax::Sources;

/// A longer block is cut into parts, so that no term nests deeply.
const LONGEST_BLOCK: usize = 12;

pub struct Statements<'a, 'p> {
    pub out: &'a mut Writer<'p>,
    pub sources: &'a Sources,
}

enum Step<'a> {
    Revise(&'a Revision),
    Call(String),
}

impl Statements<'_, '_> {
    /// Defines a function for the block, with a name like `wanted`, and gives that name.
    pub fn block(&mut self, block: &[Statement], wanted: &str, comment: &str) -> String {
        let mut steps = block.iter().filter_map(|statement| self.step(statement)).collect_vec();
        while steps.len() > LONGEST_BLOCK {
            let part = format!("{wanted}_part");
            let parts = steps
                .chunks(LONGEST_BLOCK)
                .map(|chunk| self.in_turn(chunk, &part, comment, "A part of "));
            steps = parts.map(Step::Call).collect();
        }
        self.in_turn(&steps, wanted, comment, "All of ")
    }

    fn in_turn(&mut self, steps: &[Step<'_>], wanted: &str, comment: &str, share: &str) -> String {
        let (name, mut body, mut now) =
            (self.out.fresh(wanted), String::new(), self.out.fill("now", &[]));
        for (at, step) in steps.iter().enumerate() {
            let next = match step {
                Step::Revise(revision) => self.revision(revision, &now),
                Step::Call(function) => format!("{function}({now})"),
            };
            if at + 1 == steps.len() {
                now = next;
            } else {
                now = self.out.fill(&format!("now{}", at + 1), &[]);
                body += &format!("let {now} = {next} in\n  ");
            }
        }
        self.out.begin(format!("{share}{comment}."));
        let gap = if body.is_empty() { " " } else { "\n  " };
        self.out.line("@ : Structure -> Structure", &[&name]);
        self.out.line("@(now) =@@@", &[&name, gap, &body, &now]);
        name
    }

    fn step<'s>(&mut self, statement: &'s Statement) -> Option<Step<'s>> {
        let line = statement.span.map_or(0, |span| self.sources.line(span));
        match &statement.action {
            Action::Revise(revision) => Some(Step::Revise(revision)),
            Action::If { guard, then, otherwise } => {
                let [then, otherwise] =
                    [("then", then), ("else", otherwise)].map(|(word, block)| {
                        if !block.iter().any(Statement::is_code) {
                            return self.out.fill("now", &[]);
                        }
                        let name = self.block(
                            block,
                            &format!("{word}_{line}"),
                            &format!("the `{word}` of line {line}"),
                        );
                        self.out.fill("@(now)", &[&name])
                    });
                let (name, guard) = (self.out.fresh(&format!("if_{line}")), self.guard(guard));
                self.out.begin(format!("The branch on line {line}."));
                self.out.line(
                    "@(now) = if @ == yes then @ else @",
                    &[&name, &guard, &then, &otherwise],
                );
                Some(Step::Call(name))
            }
            Action::Do { guard, variant, body } => {
                let body = self.block(
                    body,
                    &format!("body_{line}"),
                    &format!("the body of the loop on line {line}"),
                );
                Some(Step::Call(self.repeat(
                    guard,
                    variant.as_deref().unwrap_or_default(),
                    &body,
                    line,
                )))
            }
            Action::Comment(_) | Action::BlankLine => None,
        }
    }

    fn repeat(&mut self, guard: &Guard, variant: &[Id], body: &str, line: usize) -> String {
        let (guard, out) = (self.guard(guard), &mut *self.out);
        let [size, pass, passes, name] =
            ["variant", "pass", "passes", "loop"].map(|it| out.fresh(&format!("{it}_{line}")));
        let zero = out.fill("zero", &[]);
        let count = variant.iter().fold(zero, |sum, &id| {
            out.fill("plus_entries(@, @, entries(now))", &[&sum, &out.identifier(id)])
        });
        out.begin(format!(
            "The loop on line {line}. It goes on only after a pass that made its variant smaller, so it \
             makes at most one pass more than the variant has entries."
        ));
        out.line("@(now) = @", &[&size, &count]);
        out.line("", &[]);
        out.line(
            "@(going(now)) = let after = @(now) in if @(after) == @(now) then stopped(after) else going(after)  when @ == yes",
            &[&pass, body, &size, &size, &guard],
        );
        out.line("@(progress) = stopped(reached(progress))", &[&pass]);
        out.line("", &[]);
        out.line("@(zero, now) = @(going(now))", &[&passes, &pass]);
        out.line("@(next(n), now) = @(@(n, now))", &[&passes, &pass, &passes]);
        out.line("", &[]);
        out.line("@(now) = reached(@(@(now), now))", &[&name, &passes, &size]);
        name
    }

    fn key(&mut self, term: &Term, now: &str) -> String {
        let nodes = term.arguments.iter().map(|argument| self.node(argument, now)).collect_vec();
        self.out.key(&nodes)
    }

    fn node(&mut self, term: &Term, now: &str) -> String {
        let (name, key) = (self.out.identifier(term.head), self.key(term, now));
        self.out.fill("at(@, @, @)", &[&name, &key, now])
    }

    fn revision(&mut self, revision: &Revision, now: &str) -> String {
        let (target, value) = revision.terms();
        let (name, key) = (self.out.identifier(target.head), self.key(target, now));
        let value = value.map_or_else(String::new, |value| self.node(value, now));
        match revision {
            Revision::Extend(..) => {
                self.out.fill("extend(@, @, @, @)", &[&name, &key, &value, now])
            }
            Revision::ExtendRelation(_) => {
                self.out.fill("extend(@, @, member, @)", &[&name, &key, now])
            }
            Revision::Contract(_) | Revision::ContractRelation(_) => {
                self.out.fill("contract(@, @, @)", &[&name, &key, now])
            }
            Revision::Incept(_) => self.out.fill("incept(@, @, @)", &[&name, &key, now]),
            Revision::Delete(_) => {
                self.out.fill("delete(at(@, @, @), @)", &[&name, &key, now, now])
            }
            // The contraction may change what the arguments denote.
            Revision::Assign(..) if target.arguments.iter().any(|it| it.mentions(target.head)) => {
                let between = self.out.fill("contract(@, @, @)", &[&name, &key, now]);
                let key = self.key(target, &between);
                self.out.fill("extend(@, @, @, @)", &[&name, &key, &value, &between])
            }
            Revision::Assign(..) => {
                self.out.fill("assign(@, @, @, @)", &[&name, &key, &value, now])
            }
        }
    }

    fn guard(&mut self, guard: &Guard) -> String {
        let now = self.out.fill("now", &[]);
        let (template, parts) = match guard {
            Guard::Defined(term) | Guard::Holds(term) => {
                ("defined(@)", vec![self.node(term, &now)])
            }
            Guard::Equal(left, right) => {
                ("same(@, @)", vec![self.node(left, &now), self.node(right, &now)])
            }
            Guard::Not(inner) => ("opposite(@)", vec![self.guard(inner)]),
            Guard::And(all) => return self.joined(all, "both(@, @)", "yes"),
            Guard::Or(all) => return self.joined(all, "either(@, @)", "no"),
        };
        self.out.fill(template, &parts.iter().map(String::as_str).collect_vec())
    }

    fn joined(&mut self, guards: &[Guard], template: &str, neutral: &str) -> String {
        match guards {
            [] => self.out.fill(neutral, &[]),
            [only] => self.guard(only),
            _ => {
                let (left, right) = guards.split_at(guards.len() / 2);
                let (left, right) =
                    (self.joined(left, template, neutral), self.joined(right, template, neutral));
                self.out.fill(template, &[&left, &right])
            }
        }
    }
}
