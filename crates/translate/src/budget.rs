//! How large a program may get. The styles of the lemma write every call out, so a short source
//! can stand for an exponentially long program. That is refused before it fills the memory.

use crate::ir::{ENTRY, RoutineId, Unit};
use crate::source_map::Generated;
use prstv_stv::statements;
use rustc_hash::FxHashMap;

/// A routine's weight is its number of instructions and blocks. Up to this weight, with its calls
/// written out, its listing has some hundreds of lines.
const READABLE_WEIGHT: u64 = 250;
/// A program with its calls written out may have this many statements. A long source is allowed
/// more: this many for each unit of its weight.
const MOST_STATEMENTS: u64 = 200_000;
const STATEMENTS_FOR_EACH_WEIGHT: u64 = 200;
/// The literal style holds the program of each function whole, and all of them share this room.
const ROOM_FOR_PROGRAMS: u64 = 1_000_000;

pub struct TooLarge;

pub fn is_readable(unit: &Unit<'_>) -> bool {
    unit.graph[ENTRY].inlined_weight <= READABLE_WEIGHT
}

/// Estimates the statements that it takes to write out every call.
pub fn check_written_out(unit: &Unit<'_>) -> Result<(), TooLarge> {
    let source: u64 = unit.graph.order.iter().map(|&id| unit.graph[id].weight).sum();
    let mut room = Spare(MOST_STATEMENTS.max(STATEMENTS_FOR_EACH_WEIGHT * source));
    // A construction takes about eight statements, and one more to mark its node for each rank.
    let entry = &unit.graph[ENTRY];
    room.spend(entry.inlined_weight.saturating_mul(8 + entry.rank as u64))
}

/// A number of statements that may still be written.
#[derive(Clone, Copy)]
pub struct Spare(u64);

impl Spare {
    fn spend(&mut self, size: u64) -> Result<(), TooLarge> {
        self.0 = self.0.checked_sub(size).ok_or(TooLarge)?;
        Ok(())
    }

    /// Makes room for a program, and gives its size. Its names count too, since each grows by a
    /// prefix for each call that it lies within.
    pub fn take(&mut self, Generated { program, .. }: &Generated) -> Result<u64, TooLarge> {
        let letters: usize = program.vocabulary.names().map(str::len).sum();
        let size = (statements(&program.body).count() + letters / 10) as u64;
        self.spend(size).map(|()| size)
    }
}

/// The room of the literal style, less the programs that it has made so far.
pub struct Budget {
    room: Spare,
    sizes: FxHashMap<RoutineId, u64>,
}

impl Budget {
    pub fn new() -> Budget {
        Budget { room: Spare(ROOM_FOR_PROGRAMS), sizes: FxHashMap::default() }
    }

    pub fn room(&self) -> Spare {
        self.room
    }

    pub fn keep(&mut self, routine: RoutineId, program: &Generated) -> Result<(), TooLarge> {
        self.sizes.insert(routine, self.room.take(program)?);
        Ok(())
    }

    /// Whether there is room for a copy of the program of each of the `callees`.
    pub fn check_calls(&self, callees: &[RoutineId]) -> Result<(), TooLarge> {
        self.room().spend(callees.iter().filter_map(|callee| self.sizes.get(callee)).sum())
    }
}
