//! What machine code needs of the store. It reads and writes the nodes' states and the columns in
//! place, so nothing here may move those while it runs.

use super::{FREE_COLUMN_BYTES, NodeState, Store};
use crate::tables::Tables;
use prstv_syntax::address_space_cap;

impl Store {
    /// Widens the columns of these `pointers` to every number that a node can get before the states
    /// must move, and puts their addresses in `columns`. Gives the address of the states, unless
    /// the columns would take too much room.
    pub fn expose(&mut self, pointers: &[u32], columns: &mut [usize]) -> Option<*mut NodeState> {
        let nodes = self.states.capacity();
        // Most of the address space must be left for the columns that the program really fills.
        let room = address_space_cap().map_or(u64::MAX, |cap| cap as u64 / 16);
        let cells = pointers.len() as u64 * nodes as u64;
        if cells * size_of::<u32>() as u64 > room.min(FREE_COLUMN_BYTES / 4) {
            return None;
        }
        for (&pointer, column) in pointers.iter().zip(columns) {
            let (address, added) = self.columns[pointer as usize].expose(nodes);
            *column = address.expose_provenance();
            self.column_bytes += added;
        }
        Some(self.states.as_mut_ptr())
    }

    /// The columns' addresses hold for as long as this stays the same.
    pub fn exposure(&self) -> (usize, usize) {
        (self.states.capacity(), self.column_bytes)
    }

    pub fn size(&self) -> u64 {
        self.peak_size - self.headroom
    }

    /// Machine code keeps the size and its peak itself, and hands them back through this.
    pub fn set_size(&mut self, size: u64, peak_size: u64) {
        (self.headroom, self.peak_size) = (peak_size - size, peak_size);
    }

    /// A new node; or 0, with nothing changed, if that would pass the limit or move the states.
    #[inline(always)]
    pub fn incept_in_place(&mut self) -> u32 {
        let must_move = self.free.is_empty() && self.states.len() == self.states.capacity();
        if must_move || self.nodes >= self.max_nodes { 0 } else { self.incept().unwrap_or(0) }
    }

    /// Deletes a node, and gives the number of entries that go with it.
    #[inline(always)]
    pub fn delete_counting(&mut self, registers: &mut [u32], node: u32) -> u64 {
        let before = self.headroom;
        self.delete(registers, node);
        self.headroom - before
    }

    /// Accounts for a pointer entry that no longer leads to a dead node.
    pub fn release_dead(&mut self, node: u32) {
        self.release(node);
    }

    /// Whether one more row of this many arguments is sure to stay within the limit on memory.
    #[inline(always)]
    pub fn has_room_for_row(&self, arity: usize) -> bool {
        (self.tables.bytes() + Tables::row_bytes(arity + 1)) as u64 <= self.max_bytes
    }
}
