//! How much is tried, and what is asked of a program.

use prstv_stv::Limits;
use prstv_syntax::STACK_BYTES;
use prstv_translate::Style;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// How many of the smallest inputs to try; `None` picks by the function's sorts.
    pub smallest: Option<usize>,
    pub random: usize,
    pub seed: u64,
    /// For each case: the equations that direct evaluation may apply, and the program's limits.
    pub equations: u64,
    pub limits: Limits,
}

impl Default for Settings {
    fn default() -> Settings {
        let limits = Limits { steps: 5_000_000, nodes: 1_000_000 };
        Settings { smallest: None, random: 100, seed: 1, equations: 20_000, limits }
    }
}

/// Who wrote a program decides what is asked of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    /// It must leave no node outside its result. It may be far slower than direct evaluation, since
    /// the lemma's scan computes every value, needed or not.
    Translator,
    /// A translation that keeps step with direct evaluation, so that only a large input can stop it.
    Machine,
    /// It may leave nodes, and nothing is known of its speed.
    User,
}

impl Author {
    pub fn of(style: Style) -> Author {
        if style == Style::Machine { Author::Machine } else { Author::Translator }
    }
}

/// Runs `work` with a thread for each core, on stacks that have room for deep terms.
pub fn on_all_cores<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
