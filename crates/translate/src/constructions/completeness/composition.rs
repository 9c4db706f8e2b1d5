//! Theorem 7 for composition: one program calls another. Lemma 6 calls the program of a clause in
//! the same way.
//!
//! The callee's identifiers are renamed apart from the caller's. It runs on disjoint copies of its
//! arguments, and its output is taken into the caller's store. No node of the call is left, so it
//! can run again.

use super::duplication::duplicate;
use super::explicit::{Coder, Definedness};
use super::intake::Intake;
use super::journal::Journal;
use super::ledger::Ledger;
use crate::builder::{Builder, defined};
use crate::ir::{Body, RoutineId, Unit};
use crate::passes::{rename_apart, renamed_port};
use crate::source_map::{Generated, PhaseKind};
use crate::task::TaskKind;
use prstv_stv::{Block, Port, Term, quote};
use rustc_hash::FxHashMap;

/// What a program is known to leave at its output.
#[derive(Clone, Copy)]
pub enum Guarantee {
    /// Exactly a term structure; or no node at all, where its result is undefined.
    Term(Definedness),
    /// A user's program may leave anything.
    Nothing,
}

pub struct Argument {
    pub value: Term,
    /// An undefined argument is handed over as no structure at all.
    pub definedness: Definedness,
    /// What the listing calls it, such as "the parameter y".
    pub description: String,
}

impl Argument {
    pub fn of_call(value: Term) -> Argument {
        Argument { value, definedness: Definedness::Always, description: "an argument".into() }
    }
}

/// A program whose identifiers have been renamed into its caller's vocabulary.
pub struct Callee {
    /// As the listing shows it.
    name: String,
    inputs: Vec<Port>,
    output: Port,
    body: Block,
    guarantee: Guarantee,
    /// For a user's program, unless its result is a number or a word: probing finds those at once.
    journal: Option<Journal>,
}

impl Callee {
    /// The program must be over the caller's algebra, and have one output.
    pub fn new(stv: &mut Builder, name: &str, code: &Generated, guarantee: Guarantee) -> Callee {
        let (renaming, body) = rename_apart(stv, name, code);
        let rename = |port| renamed_port(port, &renaming);
        let (inputs, output) = (&code.program.inputs, &code.program.outputs[0]);
        let (inputs, output) = (inputs.iter().map(rename).collect(), rename(output));
        let is_noted =
            matches!(guarantee, Guarantee::Nothing) && !stv.program.algebra.is_chain(output.sort);
        let journal = is_noted.then(|| Journal::new(stv, &output));
        Callee { name: quote(name), inputs, output, body, guarantee, journal }
    }

    /// Sets `target` to the program's result on `arguments`.
    pub fn call(&self, coder: &mut Coder<'_>, arguments: &[Argument], target: &Term) {
        let (name, on_birth) = (&self.name, coder.on_birth);
        let Coder { stv, store, .. } = coder;
        let ledger = matches!(self.guarantee, Guarantee::Nothing).then(|| Ledger::new(stv));
        for (input, Argument { value, definedness, description }) in
            self.inputs.iter().zip(arguments)
        {
            let root = quote(stv.name(input.root));
            let heading = format!("Duplicate {description} as {root}, on nodes of its own.");
            stv.phase(PhaseKind::Duplicate, &heading);
            let mut copy = |stv: &mut Builder| {
                // The output may have this input's constructors, and so start with its entries.
                let block = stv.block(|stv| {
                    stv.begin_task(
                        TaskKind::HandOver,
                        std::slice::from_ref(value),
                        &input.root.into(),
                    );
                    duplicate(stv, store, value, input, ledger);
                });
                self.append_noted(stv, block);
            };
            match definedness {
                Definedness::Always => copy(stv),
                Definedness::Sometimes => stv.when(defined(value), copy),
            }
        }

        let heading =
            format!("Run the program for {name}, whose identifiers have that prefix here.");
        stv.phase(PhaseKind::Call, &heading);
        let mut body = stv.adopt(self.body.clone());
        if let Some(ledger) = ledger {
            body = ledger.record_inceptions(stv, body);
        }
        self.append_noted(stv, body);
        stv.remark(&format!("Here the program for {name} ends."));

        let mut intake = Intake { store, on_birth, port: &self.output };
        match self.guarantee {
            Guarantee::Term(Definedness::Always) => intake.take_term(stv, target),
            Guarantee::Term(Definedness::Sometimes) => {
                let then = stv.block(|stv| intake.take_term(stv, target));
                let otherwise = stv.block(|stv| stv.contract(target));
                stv.branch(defined(self.output.root), then, otherwise);
            }
            Guarantee::Nothing => intake.take_anything(stv, self.journal.as_ref(), target),
        }
        if let Some(ledger) = ledger {
            stv.remark(&format!("Delete every node that {name} had, so that it can run again."));
            ledger.delete_all(stv);
        }
    }

    fn append_noted(&self, stv: &mut Builder, mut block: Block) {
        if let Some(journal) = &self.journal {
            block = journal.note_extensions(stv, block);
        }
        stv.append(block);
    }
}

/// Calls routines as whole programs. Each is renamed once, however often it is called.
pub struct Linker<'a> {
    unit: &'a Unit<'a>,
    callees: FxHashMap<RoutineId, Callee>,
}

impl<'a> Linker<'a> {
    pub fn new(unit: &'a Unit<'a>) -> Linker<'a> {
        Linker { unit, callees: FxHashMap::default() }
    }

    /// Sets `target` to the value of a call. `program` is the routine's own program, or `None` if
    /// it is an extern.
    pub fn call(
        &mut self,
        coder: &mut Coder<'_>,
        (id, program): (RoutineId, Option<&Generated>),
        arguments: Vec<Term>,
        target: &Term,
    ) -> Definedness {
        let (unit, routine) = (self.unit, &self.unit.routines[id]);
        let definedness = Definedness::sometimes_if(unit.graph[id].is_partial);
        let callee = self.callees.entry(id).or_insert_with(|| match (program, &routine.body) {
            (Some(program), _) => {
                Callee::new(&mut coder.stv, &routine.name, program, Guarantee::Term(definedness))
            }
            (None, Body::Extern(function)) => {
                let program = Generated::written(unit.externs[function].clone());
                Callee::new(&mut coder.stv, &routine.name, &program, Guarantee::Nothing)
            }
            (None, Body::Code(_)) => unreachable!("a callee's program is made before its caller's"),
        });
        let arguments: Vec<Argument> = arguments.into_iter().map(Argument::of_call).collect();
        callee.call(coder, &arguments, target);
        definedness
    }
}
