//! Sheets of exercises. A question is drawn at random, and its answer is computed by the
//! interpreter, the analysis or the verifier: none is written down beforehand.

mod adaptation;
mod attempt;
mod definition;
mod fault;
mod fingerprint;
mod invention;
mod level;
mod pool;
mod program;
mod recipes;
mod remarks;
mod scheme;
mod sheet;
mod specimen;
mod structure;
#[cfg(test)]
mod tests;
mod trace;
mod variant;

pub use sheet::{Part, Sheet, SheetFormat};

use attempt::{Attempt, Posed, Reuse, Task};
use fastrand::Rng;
use itertools::iproduct;
use level::Level;
use pool::{Owner, Pool};
use prstv_driver::Project;
use prstv_syntax::Diagnostic;
use sheet::Exercise;

/// How often a kind is tried at one level, before the level counts as having no more of it.
const ATTEMPTS: usize = 80;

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

    fn is_about_a_program(self) -> bool {
        !matches!(self, Kind::Structure | Kind::Scheme)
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
    /// The sheet has fewer if there are not as many different tasks.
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
            Some(given) => Pool::new(given, Owner::Teacher),
            None => {
                library = definition::library();
                Pool::new(&library, Owner::Library)
            }
        };
        let mut random = Rng::with_seed(self.seed);
        let mut kinds =
            if self.kinds.is_empty() { Kind::ALL.to_vec() } else { self.kinds.to_vec() };
        let (mut exercises, mut tasks, mut moved_up) = (Vec::new(), Vec::<Task>::new(), Vec::new());
        let mut turn = 0;
        while tasks.len() < self.count && !kinds.is_empty() {
            turn %= kinds.len();
            let (kind, due) = (kinds[turn], self.level_after(tasks.len()));
            // A teacher's file may have a single function, and must still give each kind that is named.
            let reuses: &[Reuse] = if pool.owner == Owner::Teacher && self.kinds.contains(&kind) {
                &[Reuse::Never, Reuse::InAnotherKind]
            } else {
                &[Reuse::Never]
            };
            let Some((level, posed)) = search((kind, reuses), due, &pool, &tasks, &mut random)
            else {
                if self.kinds.contains(&kind) && tasks.iter().all(|task| task.kind != kind) {
                    return Err(remarks::no_exercise(Some(kind), &pool));
                }
                kinds.remove(turn);
                continue;
            };
            let Posed { subject, question, answer } = posed;
            tasks.push(Task { kind, subject });
            moved_up.extend((level > due).then_some(tasks.len()));
            let (kind, title) = kind.names();
            exercises.push(Exercise { kind, title, level: level.number(), question, answer });
            turn += 1;
        }
        if kinds.is_empty() && tasks.is_empty() {
            return Err(remarks::no_exercise(None, &pool));
        }
        let has_schemes = tasks.iter().any(|task| task.kind == Kind::Scheme);
        let schemes = if has_schemes { scheme::glossary() } else { Vec::new() };
        let remarks = [
            remarks::left_out(&pool),
            remarks::moved_up(&moved_up),
            remarks::shared_programs(&tasks),
            remarks::too_few(tasks.len(), self.count),
        ];
        let remarks = remarks.into_iter().flatten().collect();
        Ok(Sheet { seed: self.seed, exercises, schemes, remarks })
    }

    /// The level that is due once the sheet has this many exercises.
    fn level_after(&self, exercises: usize) -> Level {
        Level::ALL[self.level.map_or(3 * exercises / self.count, |number| number - 1)]
    }
}

/// An exercise at the level that is `due`, or else at the lowest above it that has one.
fn search(
    (kind, reuses): (Kind, &[Reuse]),
    due: Level,
    pool: &Pool<'_>,
    earlier: &[Task],
    random: &mut Rng,
) -> Option<(Level, Posed)> {
    iproduct!(reuses, due.upwards(), 0..ATTEMPTS).find_map(|(&reuse, level, failures)| {
        Some((level, pose(Attempt { random, pool, kind, level, earlier, reuse, failures })?))
    })
}

fn pose(mut attempt: Attempt<'_>) -> Option<Posed> {
    match attempt.kind {
        Kind::Structure => structure::pose(&mut attempt),
        Kind::Trace => trace::pose(&mut attempt),
        Kind::Scheme => scheme::pose(&mut attempt),
        Kind::Variant => variant::pose(&mut attempt),
        Kind::Fault => fault::pose(&mut attempt),
        Kind::Program => program::pose(&mut attempt),
    }
}
