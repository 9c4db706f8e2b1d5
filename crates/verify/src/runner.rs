//! Runs a program from terms to terms: it builds the bare term structures, and reads the outputs.

use prstv_algebra::{Term, Terms};
use prstv_stv::{
    Id, Limit, Limits, Malformed, Program, Run, Structure, input_structure, plain, read_term,
};
use prstv_syntax::Watch;
use prstv_vm::{Branch, Engine, Executable};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Interpreter {
    /// The fast one, with the engine that suits the run.
    #[default]
    Fast,
    Forced(Engine),
    Plain,
}

/// What an output's root denotes; `None` if it is undefined.
pub type Output = Result<Option<Term>, Malformed>;

#[derive(Clone, Debug)]
pub struct Finished {
    pub outputs: Vec<Output>,
    /// The notes of the tokens that ended defined.
    pub notes: Vec<String>,
    /// The nodes that are in no output.
    pub leftover: usize,
    pub input_size: u64,
    pub steps: u64,
    pub peak_size: u64,
    pub peak_nodes: u64,
}

pub struct Runner<'a> {
    pub program: &'a Program,
    /// `None` for the plain interpreter.
    executable: Option<Executable>,
}

impl<'a> Runner<'a> {
    pub fn new(program: &'a Program, interpreter: Interpreter) -> Runner<'a> {
        let executable = match interpreter {
            Interpreter::Fast => Some(Executable::new(program, Engine::Automatic)),
            Interpreter::Forced(engine) => Some(Executable::new(program, engine)),
            Interpreter::Plain => None,
        };
        Runner { program, executable }
    }

    pub(crate) fn with_coverage(program: &'a Program) -> Runner<'a> {
        Runner { program, executable: Some(Executable::with_coverage(program)) }
    }

    pub(crate) fn branches(&self) -> &[Branch] {
        self.executable.as_ref().map_or(&[], Executable::branches)
    }

    /// Runs on any structure, and gives all of the final one.
    pub fn on_structure(&self, input: Structure, limits: Limits) -> Result<Run, Limit> {
        self.on_structure_watched(input, limits, Watch::default())
    }

    pub fn on_structure_watched(
        &self,
        input: Structure,
        limits: Limits,
        watch: Watch<'_>,
    ) -> Result<Run, Limit> {
        let all: Vec<Id> = self.program.vocabulary.ids().collect();
        self.execute(input, limits, watch, &all, &mut [])
    }

    pub fn on_terms(
        &self,
        terms: &mut Terms,
        arguments: &[Term],
        limits: Limits,
    ) -> Result<Finished, Limit> {
        self.on_terms_watched(terms, arguments, limits, Watch::default())
    }

    pub fn on_terms_watched(
        &self,
        terms: &mut Terms,
        arguments: &[Term],
        limits: Limits,
        watch: Watch<'_>,
    ) -> Result<Finished, Limit> {
        self.between_terms(terms, arguments, limits, watch, &mut [])
    }

    /// Also sets the flag in `taken` of each branch that the run takes.
    pub(crate) fn covering(
        &self,
        terms: &mut Terms,
        arguments: &[Term],
        limits: Limits,
        taken: &mut [bool],
    ) -> Result<Finished, Limit> {
        self.between_terms(terms, arguments, limits, Watch::default(), taken)
    }

    fn between_terms(
        &self,
        terms: &mut Terms,
        arguments: &[Term],
        limits: Limits,
        watch: Watch<'_>,
        taken: &mut [bool],
    ) -> Result<Finished, Limit> {
        let program = self.program;
        let input = input_structure(program, terms, arguments, limits.nodes)?;
        let input_size = input.size(&program.vocabulary);
        let mut wanted: Vec<Id> = program.outputs.iter().flat_map(|port| port.ids()).collect();
        wanted.extend(program.noted_identifiers());
        let Run { structure, steps, peak_size, peak_nodes } =
            self.execute(input, limits, watch, &wanted, taken)?;
        let mut leftover = structure.node_count();
        let read = |port| {
            let found = read_term(program, port, &structure, terms)?;
            leftover = leftover.saturating_sub(found.map_or(0, |(_, nodes)| nodes));
            Ok(found.map(|(term, _)| term))
        };
        let outputs = program.outputs.iter().map(read).collect();
        let notes = program.notes_at(&structure);
        Ok(Finished { outputs, notes, leftover, input_size, steps, peak_size, peak_nodes })
    }

    fn execute(
        &self,
        input: Structure,
        limits: Limits,
        watch: Watch<'_>,
        wanted: &[Id],
        taken: &mut [bool],
    ) -> Result<Run, Limit> {
        match &self.executable {
            Some(executable) => executable.run(input, limits, watch, wanted, taken),
            None => plain::run(self.program, &input, limits, watch),
        }
    }
}
