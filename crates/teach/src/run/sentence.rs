//! One plain sentence for each step.

use itertools::Itertools;
use prstv_stv::plain::{Birth, Change, Configuration, Effect};
use prstv_stv::{Action, Guard, Id, Notation, Printer, Program, Revision, Statement, Term, quote};
use serde::Serialize;

/// A sentence's wording is apart from its nodes and numbers, so that many steps can share it.
#[derive(Clone, Debug, Default)]
pub struct Sentence {
    pub words: Vec<Word>,
    /// One for each [`Word::Node`] and [`Word::Number`], in order.
    pub values: Vec<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "is", content = "text", rename_all = "lowercase")]
pub enum Word {
    Prose(String),
    Code(String),
    Node,
    Number,
}

impl Sentence {
    fn say(mut self, text: &str) -> Sentence {
        match self.words.last_mut() {
            Some(Word::Prose(last)) => *last += text,
            _ => self.words.push(Word::Prose(text.into())),
        }
        self
    }

    fn code(mut self, text: String) -> Sentence {
        self.words.push(Word::Code(text));
        self
    }

    fn value(mut self, word: Word, value: u64) -> Sentence {
        self.words.push(word);
        self.values.push(value);
        self
    }

    fn node(self, node: Birth) -> Sentence {
        self.value(Word::Node, node)
    }

    fn number(self, number: u64) -> Sentence {
        self.value(Word::Number, number)
    }

    fn count(self, number: u64, one: &str, many: &str) -> Sentence {
        self.number(number).say(" ").say(if number == 1 { one } else { many })
    }

    fn tuple(self, nodes: &[Birth]) -> Sentence {
        let (open, close) = if nodes.len() == 1 { ("", "") } else { ("(", ")") };
        let add = |sentence: Sentence, (at, &node): (usize, &Birth)| {
            sentence.say(if at == 0 { open } else { ", " }).node(node)
        };
        nodes.iter().enumerate().fold(self, add).say(close)
    }

    /// The words with their nodes and numbers filled in, as prose.
    pub fn filled(&self, name: impl Fn(Birth) -> String) -> Vec<Word> {
        let mut values = self.values.iter().copied();
        let fill = |word: &Word| match word {
            Word::Node => Word::Prose(values.next().map(&name).unwrap_or_default()),
            Word::Number => Word::Prose(values.next().unwrap_or_default().to_string()),
            _ => word.clone(),
        };
        self.words.iter().map(fill).collect()
    }

    pub fn text(&self, name: impl Fn(Birth) -> String) -> String {
        let text = |word| match word {
            Word::Prose(text) | Word::Code(text) => text,
            Word::Node | Word::Number => String::new(),
        };
        self.filled(name).into_iter().map(text).collect()
    }
}

fn say(text: &str) -> Sentence {
    Sentence::default().say(text)
}

pub struct Narrator<'a> {
    program: &'a Program,
    printer: Printer<'a>,
}

impl<'a> Narrator<'a> {
    pub fn new(program: &'a Program) -> Narrator<'a> {
        Narrator { program, printer: Printer::new(program, Notation::Paper) }
    }

    /// `now` is the configuration after the step. Where a reason is given, the step changed
    /// nothing, so it is also the one before.
    pub fn sentence(
        &self,
        statement: &Statement,
        effect: &Effect,
        now: &Configuration,
    ) -> Sentence {
        let sentence = match (&statement.action, effect) {
            (Action::Revise(revision), Effect::Revised(changes)) if changes.is_empty() => {
                self.idle(revision, now)
            }
            (Action::Revise(revision), Effect::Revised(changes)) => {
                self.revised(revision, changes, now)
            }
            (Action::If { guard, otherwise, .. }, &Effect::Branched(holds)) => {
                let opening = match holds {
                    true => "The guard holds, so the first block runs: ",
                    false if otherwise.is_empty() => "The guard fails, so the block is skipped: ",
                    false => "The guard fails, so the second block runs: ",
                };
                self.reason(say(opening), guard, now)
            }
            (Action::Do { guard, variant, .. }, &Effect::Looped { passes, holds, consumed }) => {
                let stops = || say("The loop stops after ").count(passes, "pass", "passes");
                match (holds, consumed) {
                    (true, true) => {
                        let opening = say("Pass ").number(passes + 1).say(" of the loop begins: ");
                        self.reason(opening, guard, now)
                    }
                    (true, false) => stops()
                        .say(", though its guard holds: the last pass contracted nothing of its variant ")
                        .code(variant.iter().flatten().map(|&id| self.name(id)).join(", ")),
                    _ if passes == 0 => {
                        self.reason(say("The loop makes no pass, as its guard fails: "), guard, now)
                    }
                    _ => self.reason(stops().say(", as its guard fails: "), guard, now),
                }
            }
            _ => unreachable!("an effect is of its statement's kind"),
        };
        sentence.say(".")
    }

    fn name(&self, id: Id) -> String {
        quote(&self.program.vocabulary[id].name)
    }

    fn revised(&self, revision: &Revision, changes: &[Change], now: &Configuration) -> Sentence {
        use Change::{EntryAdded, EntryRemoved, NodeAdded, NodeRemoved};
        let head = self.name(revision.terms().0.head);
        // "The token a now denotes ", or "The function f no longer takes #1 to ".
        let has = |when: &str, arguments: &[Birth]| match arguments {
            [] => say("The token ").code(head.clone()).say(when).say(" denotes "),
            _ => {
                let kind = if arguments.len() == 1 { "The pointer " } else { "The function " };
                say(kind).code(head.clone()).say(when).say(" takes ").tuple(arguments).say(" to ")
            }
        };
        let relation = || say("The relation ").code(head.clone());
        match (revision, changes) {
            (Revision::ExtendRelation(_), [EntryAdded(_, tuple, _)]) => {
                relation().say(" now holds of ").tuple(tuple)
            }
            (Revision::ContractRelation(_), [EntryRemoved(_, tuple, _)]) => {
                relation().say(" no longer holds of ").tuple(tuple)
            }
            (_, [NodeAdded(node), EntryAdded(_, arguments, _)]) => {
                has(" now", arguments).say("a new node, ").node(*node)
            }
            (_, [entries @ .., NodeRemoved(node)]) => say("The node ")
                .node(*node)
                .say(" is deleted, and with it ")
                .count(entries.len() as u64, "entry", "entries"),
            (_, [EntryRemoved(_, arguments, old), EntryAdded(_, _, new)]) if old == new => {
                has(" still", arguments).node(*new)
            }
            (_, [EntryRemoved(_, arguments, old), EntryAdded(_, _, new)]) => {
                has(" now", arguments).node(*new).say(", in place of ").node(*old)
            }
            (_, [EntryAdded(_, arguments, value)]) => has(" now", arguments).node(*value),
            (Revision::Assign(target, value), [EntryRemoved(_, arguments, old)]) => {
                // The contraction can undefine the target's own arguments.
                let missing = target.arguments.iter().find(|term| now.value(term).is_none());
                let lost = has(" no longer", arguments).node(*old).say(", and gets no new value: ");
                lost.code(self.printer.term(missing.unwrap_or(value))).say(" is undefined")
            }
            (_, [EntryRemoved(_, arguments, old)]) => has(" no longer", arguments).node(*old),
            _ => unreachable!("no revision makes other changes"),
        }
    }

    fn idle(&self, revision: &Revision, now: &Configuration) -> Sentence {
        let opening = say("Nothing changes, because ");
        let (target, value) = revision.terms();
        if let Some(missing) = target.arguments.iter().find(|term| now.value(term).is_none()) {
            return self.term(opening, missing, now);
        }
        let already = |opening: Sentence| opening.code(self.printer.term(target)).say(" already ");
        match (revision, now.value(target), value) {
            (Revision::ExtendRelation(_), ..) => already(opening).say("holds"),
            (Revision::ContractRelation(_), ..) => self.relation(opening, target, now),
            (_, Some(node), _) => already(opening).say("denotes ").node(node),
            (_, None, Some(value)) => self.term(opening, value, now),
            (_, None, None) => self.term(opening, target, now),
        }
    }

    /// Says what a term denotes, or which part of it is undefined.
    fn term(&self, sentence: Sentence, mut term: &Term, now: &Configuration) -> Sentence {
        if let Some(node) = now.value(term) {
            return sentence.code(self.printer.term(term)).say(" denotes ").node(node);
        }
        while let Some(inner) = term.arguments.iter().find(|inner| now.value(inner).is_none()) {
            term = inner;
        }
        sentence.code(self.printer.term(term)).say(" is undefined")
    }

    fn relation(&self, sentence: Sentence, tuple: &Term, now: &Configuration) -> Sentence {
        let Some(nodes) = now.arguments(tuple) else { return self.term(sentence, tuple, now) };
        let verb = if now.value(tuple).is_some() { " holds of " } else { " does not hold of " };
        sentence.code(self.name(tuple.head)).say(verb).tuple(&nodes)
    }

    /// The tests that decide a guard.
    fn reason(&self, sentence: Sentence, guard: &Guard, now: &Configuration) -> Sentence {
        match guard {
            Guard::Defined(term) => self.term(sentence, term, now),
            Guard::Holds(tuple) => self.relation(sentence, tuple, now),
            Guard::Equal(left, right) => match (now.value(left), now.value(right)) {
                (None, _) => self.term(sentence, left, now),
                (_, None) => self.term(sentence, right, now),
                (Some(node), Some(other)) if node == other => {
                    let both = sentence.code(self.printer.term(left)).say(" and ");
                    both.code(self.printer.term(right)).say(" both denote ").node(node)
                }
                _ => self.term(self.term(sentence, left, now).say(", but "), right, now),
            },
            Guard::Not(inner) => self.reason(sentence, inner, now),
            Guard::And(parts) | Guard::Or(parts) => {
                let decisive = matches!(guard, Guard::Or(_));
                match parts.iter().find(|part| now.satisfies(part) == decisive) {
                    Some(part) => self.reason(sentence, part, now),
                    None => parts.iter().enumerate().fold(sentence, |sentence, (at, part)| {
                        self.reason(sentence.say(if at == 0 { "" } else { "; " }), part, now)
                    }),
                }
            }
        }
    }
}
