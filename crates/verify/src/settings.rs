//! How much is tried, and what is asked of a program.

use prstv_stv::Limits;
use prstv_translate::Style;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// How many of the smallest inputs to try; `None` picks by the function's sorts.
    pub smallest: Option<usize>,
    pub random: usize,
    pub seed: u64,
    /// How many equations direct evaluation may apply in one case.
    pub equations: u64,
    /// The limits on the program's run in one case.
    pub limits: Limits,
}

impl Default for Settings {
    fn default() -> Settings {
        let limits = Limits { steps: 5_000_000, nodes: 1_000_000 };
        Settings { smallest: None, random: 100, seed: 1, equations: 20_000, limits }
    }
}

/// Who wrote a program. That decides whether it may leave nodes, and how slow it may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    /// A translation by the lemma. It must leave no node outside its result. It may be far slower
    /// than direct evaluation, since the lemma's scan computes every value, needed or not.
    Translator,
    /// A translation in the machine style. It too must leave no other node. Its steps are
    /// proportional to those of direct evaluation, so only a large case should reach a limit.
    Machine,
    /// A written program. It may leave other nodes, and nothing is known of its speed.
    User,
}

impl Author {
    pub fn of(style: Style) -> Author {
        if style == Style::Machine { Author::Machine } else { Author::Translator }
    }
}
