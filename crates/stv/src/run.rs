//! What every interpreter is given, and what it gives back.

use crate::Structure;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// One step is one revision, one assignment or one guard.
    pub steps: u64,
    /// The most nodes that may exist at one time.
    pub nodes: u64,
}

impl Limits {
    pub const DEFAULT_NODES: u64 = 25_000_000;
    /// A node's number has 32 bits, and deleted nodes may hold on to theirs for a while.
    pub const MOST_NODES: u64 = 2_000_000_000;

    /// A function of arity k can have nᵏ entries on n nodes, so the entries' memory has a limit of
    /// its own.
    pub fn entry_bytes(self) -> u64 {
        self.nodes.saturating_mul(128).max(64_000_000)
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: u64::MAX, nodes: Limits::DEFAULT_NODES }
    }
}

/// Why a run was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps,
    Nodes,
    /// The entries take more than [`Limits::entry_bytes`], as this interpreter holds them.
    Memory,
    /// Its [`prstv_syntax::Watch`] asked for the stop.
    Cancelled,
}

/// A run that came to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub structure: Structure,
    pub steps: u64,
    /// The largest size that the structure had after any step.
    pub peak_size: u64,
    pub peak_nodes: u64,
}
