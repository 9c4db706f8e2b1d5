//! Sheets of exercises. A question is drawn at random, and its answer is computed by the
//! interpreter, the analysis or the verifier: none is written down beforehand.

mod attempt;
mod fault;
mod invention;
mod program;
mod scheme;
mod sheet;
mod specimen;
mod structure;
mod trace;
mod variant;

pub use sheet::{Part, Sheet, SheetFormat};

use attempt::{Attempt, Pool, Posed};
use fastrand::Rng;
use prstv_driver::Project;
use prstv_syntax::Diagnostic;
use sheet::Exercise;

/// How often a kind is tried before the definitions count as unfit for it.
const ATTEMPTS: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Structure,
    Trace,
    Scheme,
    Variant,
    Fault,
    Program,
}

impl Kind {
    /// From the easiest to the hardest.
    pub const ALL: [Kind; 6] =
        [Kind::Structure, Kind::Trace, Kind::Scheme, Kind::Variant, Kind::Fault, Kind::Program];

    pub fn name(self) -> &'static str {
        self.names().0
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Kind::Structure => ("structure", "Draw a term's structure"),
            Kind::Trace => ("trace", "Trace a program"),
            Kind::Scheme => ("scheme", "Name the scheme"),
            Kind::Variant => ("variant", "Find a variant"),
            Kind::Fault => ("fault", "Find the fault"),
            Kind::Program => ("program", "Write a program"),
        }
    }
}

pub struct Exercises<'a> {
    pub seed: u64,
    pub count: usize,
    /// From 1 to 3. `None` rises through the sheet.
    pub level: Option<usize>,
    /// Taken in turn. If empty, all that the definitions allow.
    pub kinds: &'a [Kind],
    /// The teacher's own. `None` draws on the library and on invented definitions.
    pub definitions: Option<&'a Project>,
}

impl Exercises<'_> {
    pub fn sheet(&self) -> Result<Sheet, Diagnostic> {
        let library;
        let pool = match self.definitions {
            Some(given) => Pool::of_given(given),
            None => {
                library = specimen::library();
                Pool::of_library(&library)
            }
        };
        let mut random = Rng::with_seed(self.seed);
        let mut kinds =
            if self.kinds.is_empty() { Kind::ALL.to_vec() } else { self.kinds.to_vec() };
        let (mut exercises, mut turn) = (Vec::<Exercise>::new(), 0);
        while exercises.len() < self.count {
            let (kind, number) = (kinds[turn], exercises.len() + 1);
            let level = self.level.unwrap_or(1 + 3 * (number - 1) / self.count);
            let mut found = None;
            for patience in 0..ATTEMPTS {
                let attempt = Attempt { random: &mut random, pool: &pool, level, number, patience };
                let Some(posed) = pose(kind, attempt) else { continue };
                let is_new = exercises.iter().all(|earlier| !earlier.asks(&posed.0));
                found = Some(posed);
                if is_new || patience > ATTEMPTS / 4 {
                    break;
                }
            }
            match found {
                Some((question, answer)) => {
                    let (kind, title) = kind.names();
                    exercises.push(Exercise { kind, title, level, question, answer });
                    turn += 1;
                }
                None if self.kinds.is_empty() && kinds.len() > 1 => _ = kinds.remove(turn),
                None => return Err(unfit(self.kinds.first().map(|_| kind))),
            }
            turn %= kinds.len();
        }
        let has_schemes = exercises.iter().any(|exercise| exercise.kind == Kind::Scheme.name());
        let schemes = if has_schemes { scheme::glossary() } else { Vec::new() };
        Ok(Sheet { seed: self.seed, exercises, schemes })
    }
}

fn pose(kind: Kind, mut attempt: Attempt<'_>) -> Option<Posed> {
    match kind {
        Kind::Structure => structure::pose(&mut attempt),
        Kind::Trace => trace::pose(&mut attempt),
        Kind::Scheme => scheme::pose(&mut attempt),
        Kind::Variant => variant::pose(&mut attempt),
        Kind::Fault => fault::pose(&mut attempt),
        Kind::Program => program::pose(&mut attempt),
    }
}

fn unfit(kind: Option<Kind>) -> Diagnostic {
    let what = kind.map_or(String::new(), |kind| format!(" of the kind `{}`", kind.name()));
    Diagnostic::fault(format!("these definitions give no exercise{what}"))
        .hint("`structure` needs a sort with terms of a few nodes, and `scheme` a short definition")
        .hint("the other kinds need a short function whose scheme is `plain` or `fixed`")
}
