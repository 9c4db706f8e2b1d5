//! The structure of a run. Nodes are numbered from 1, and their numbers are used again.
//!
//! Nothing lists the pointer entries that lead *to* a node, so a deletion leaves them in place. It
//! marks the node dead, which makes them read as undefined, and the number is freed when the last
//! of them goes.

#[cfg(feature = "native")]
mod exposed;

use crate::column::Column;
use crate::layout::{Layout, SETS, Storage};
use crate::tables::Tables;
use prstv_stv::{Id, Limit, Limits, Structure};
use std::collections::BTreeSet;

/// In [`NodeState::flags`]: the node has been deleted.
pub const DEAD: u32 = 1 << 31;
/// In [`NodeState::flags`]: a token that deletions do not scan may hold the node.
const TRACKED: u32 = 1 << 30;
/// The other bits of the flags. Bit k says that the node may have an entry in a column whose number
/// is k modulo this, so a deletion looks only into those columns.
const COLUMN_CLASSES: u32 = 30;

/// Columns are mostly address space, so they may take this much whatever the limit on entries.
/// Windows charges even untouched pages against its memory, so it gets less.
const FREE_COLUMN_BYTES: u64 = if cfg!(windows) { 1 << 30 } else { 12 << 30 };

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct NodeState {
    /// A bit for each set that holds it.
    pub marks: u64,
    /// How many pointer entries have this node as their value.
    pub references: u32,
    pub flags: u32,
}

/// The flag of the nodes that may have an entry of `pointer`.
pub fn class_of(pointer: u32) -> u32 {
    1 << (pointer % COLUMN_CLASSES)
}

pub struct Store {
    columns: Vec<Column>,
    pub tables: Tables,
    states: Vec<NodeState>,
    births: Vec<u64>,
    free: Vec<u32>,
    /// Dead nodes that a pointer still leads to.
    lingering: usize,
    pub registers: Vec<u32>,
    /// The node that each unscanned token holds.
    tracked: Vec<u32>,
    /// The same as pairs of a node and a token, so that a deletion finds the node's tokens.
    holders: BTreeSet<(u32, u32)>,
    scanned_tokens: usize,
    column_bytes: usize,
    born: u64,
    nodes: u64,
    max_nodes: u64,
    max_bytes: u64,
    /// How far the size is below its peak. One number is cheaper to keep up than two.
    headroom: u64,
    pub peak_size: u64,
    pub peak_nodes: u64,
}

impl Store {
    pub fn load(layout: &Layout, input: Structure, limits: Limits) -> Result<Store, Limit> {
        let nodes = input.node_count() as u64;
        if nodes > limits.nodes {
            return Err(Limit::Nodes);
        }
        let mut store = Store {
            columns: (0..layout.pointers).map(|pointer| Column::new(class_of(pointer))).collect(),
            tables: Tables::new(&layout.tables),
            states: vec![NodeState::default(); nodes as usize + 1],
            births: std::iter::once(0).chain(0..nodes).collect(),
            free: Vec::new(),
            lingering: 0,
            registers: vec![0; layout.registers as usize],
            tracked: vec![0; layout.tokens as usize],
            holders: BTreeSet::new(),
            scanned_tokens: layout.scanned_tokens as usize,
            column_bytes: 0,
            born: nodes,
            nodes,
            max_nodes: limits.nodes.min(Limits::MOST_NODES),
            max_bytes: limits.entry_bytes(),
            headroom: 0,
            peak_size: 0,
            peak_nodes: nodes,
        };
        for (&storage, mut entries) in layout.storage.iter().zip(input.entries) {
            entries.iter_mut().for_each(|node| *node += 1);
            match storage {
                Storage::Token(token) => {
                    let node = entries.first().copied().unwrap_or(0);
                    store.registers[token as usize] = node;
                    if token >= layout.scanned_tokens {
                        store.track(token, node);
                    }
                }
                Storage::Pointer(pointer) => {
                    entries.chunks(2).try_for_each(|row| store.assign(pointer, row[0], row[1]))?
                }
                Storage::Set(set) => entries.iter().for_each(|&node| store.mark(set, node)),
                Storage::Table(table) => {
                    let width =
                        store.tables.arity(table) + usize::from(store.tables.has_values(table));
                    entries
                        .chunks(width)
                        .try_for_each(|row| store.insert(table, row.iter().copied()))?
                }
            }
        }
        Ok(store)
    }

    pub fn unload(self, layout: &Layout, wanted: &[Id]) -> Structure {
        let mut alive: Vec<u32> =
            (1..self.states.len() as u32).filter(|&n| !self.is_dead(n)).collect();
        alive.sort_by_key(|&node| self.births[node as usize]);
        let mut positions = vec![0; self.states.len()];
        (0..).zip(&alive).for_each(|(position, &node)| positions[node as usize] = position);
        let mut entries = vec![Vec::new(); layout.storage.len()];
        let at_hand = self.tables.rows_at_hand();
        for id in wanted {
            let mut nodes: Vec<u32> = match layout.storage[id.index()] {
                Storage::Token(token) => {
                    let node = self.registers[token as usize];
                    if node == 0 { Vec::new() } else { vec![node] }
                }
                Storage::Pointer(pointer) => self.columns[pointer as usize]
                    .entries()
                    .filter(|&(_, to)| !self.is_dead(to))
                    .flat_map(<[u32; 2]>::from)
                    .collect(),
                Storage::Set(set) => {
                    alive.iter().copied().filter(|&n| self.marks(n) >> set & 1 != 0).collect()
                }
                Storage::Table(table) => {
                    self.tables.contents(table, &at_hand[table as usize]).collect()
                }
            };
            nodes.iter_mut().for_each(|node| *node = positions[*node as usize]);
            entries[id.index()] = nodes;
        }
        Structure {
            births: alive.iter().map(|&node| self.births[node as usize]).collect(),
            entries,
        }
    }

    #[inline(always)]
    fn is_dead(&self, node: u32) -> bool {
        self.states[node as usize].flags & DEAD != 0
    }

    #[inline(always)]
    fn count_entry(&mut self) {
        match self.headroom {
            0 => self.peak_size += 1,
            _ => self.headroom -= 1,
        }
    }

    #[inline(always)]
    pub fn get(&self, pointer: u32, node: u32) -> u32 {
        let value = self.columns[pointer as usize].get(node);
        if self.lingering > 0 && self.is_dead(value) {
            std::hint::cold_path();
            return 0;
        }
        value
    }

    #[cold]
    #[inline(never)]
    fn grow_and_assign(&mut self, pointer: u32, node: u32, value: u32) -> Result<(), Limit> {
        self.column_bytes += self.columns[pointer as usize].grow(node);
        if self.column_bytes as u64 > self.max_bytes.max(FREE_COLUMN_BYTES) {
            return Err(Limit::Memory);
        }
        self.assign(pointer, node, value)
    }

    /// Accounts for a pointer entry that no longer leads to `value`. False if there was no entry,
    /// or only one to a dead node.
    #[inline(always)]
    fn release(&mut self, value: u32) -> bool {
        if value == 0 {
            return false;
        }
        let state = &mut self.states[value as usize];
        state.references -= 1;
        if state.flags & DEAD == 0 {
            self.headroom += 1;
            return true;
        }
        if state.references == 0 {
            self.free_lingering(value);
        }
        false
    }

    #[cold]
    #[inline(never)]
    fn free_lingering(&mut self, node: u32) {
        self.lingering -= 1;
        self.free.push(node);
    }

    /// Sets a pointer at a defined node to a defined value.
    #[inline(always)]
    pub fn assign(&mut self, pointer: u32, node: u32, value: u32) -> Result<(), Limit> {
        let column = &mut self.columns[pointer as usize];
        let class = column.class;
        let Some(slot) = column.slot(node) else {
            return self.grow_and_assign(pointer, node, value);
        };
        let old = std::mem::replace(slot, value);
        if old != value {
            self.states[node as usize].flags |= class;
            self.release(old);
            self.states[value as usize].references += 1;
            self.count_entry();
        }
        Ok(())
    }

    #[inline(always)]
    fn take(&mut self, column: u32, node: u32) -> u32 {
        match self.columns[column as usize].slot(node) {
            // Writing a zero over a zero would still give the page its memory.
            Some(slot) if *slot != 0 => std::mem::take(slot),
            _ => 0,
        }
    }

    /// Whether an entry was removed.
    #[inline(always)]
    pub fn contract(&mut self, pointer: u32, node: u32) -> bool {
        let old = self.take(pointer, node);
        self.release(old)
    }

    #[inline(always)]
    pub fn marks(&self, node: u32) -> u64 {
        self.states[node as usize].marks
    }

    #[inline(always)]
    pub fn mark(&mut self, set: u32, node: u32) {
        let (marks, bit) = (&mut self.states[node as usize].marks, 1 << (set % SETS));
        if *marks & bit == 0 && node != 0 {
            *marks |= bit;
            self.count_entry();
        }
    }

    /// Whether a mark was removed.
    #[inline(always)]
    pub fn unmark(&mut self, set: u32, node: u32) -> bool {
        let (marks, bit) = (&mut self.states[node as usize].marks, 1 << (set % SETS));
        let was_marked = *marks & bit != 0;
        *marks &= !bit;
        self.headroom += u64::from(was_marked);
        was_marked
    }

    #[inline(always)]
    pub fn insert(&mut self, table: u32, row: impl Iterator<Item = u32>) -> Result<(), Limit> {
        self.tables.insert(table, row);
        self.count_entry();
        if self.tables.bytes() as u64 > self.max_bytes { Err(Limit::Memory) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn find(&self, table: u32, arguments: impl ExactSizeIterator<Item = u32> + Clone) -> u32 {
        self.tables.row(table, arguments).map_or(0, |row| self.tables.value(table, row))
    }

    /// Whether a row was added.
    #[inline(always)]
    pub fn extend_table(
        &mut self,
        table: u32,
        arguments: impl ExactSizeIterator<Item = u32> + Clone,
        value: u32,
    ) -> Result<bool, Limit> {
        let is_new = arguments.clone().all(|node| node != 0)
            && (value != 0 || !self.tables.has_values(table))
            && self.tables.row(table, arguments.clone()).is_none();
        if is_new {
            self.insert(table, arguments.chain([value]))?;
        }
        Ok(is_new)
    }

    pub fn remove(&mut self, table: u32, row: u32) {
        self.tables.remove(table, row);
        self.headroom += 1;
    }

    #[inline(always)]
    pub fn incept(&mut self) -> Result<u32, Limit> {
        self.nodes += 1;
        if self.nodes > self.max_nodes {
            return Err(Limit::Nodes);
        }
        self.peak_nodes = self.peak_nodes.max(self.nodes);
        let node = self.free.pop().unwrap_or_else(|| {
            self.states.push(NodeState::default());
            self.births.push(0);
            self.states.len() as u32 - 1
        });
        self.states[node as usize].flags = 0;
        self.births[node as usize] = self.born;
        self.born += 1;
        Ok(node)
    }

    /// Notes that an unscanned token now holds `node`.
    #[inline(never)]
    pub fn track(&mut self, token: u32, node: u32) {
        let old = std::mem::replace(&mut self.tracked[token as usize], node);
        self.holders.remove(&(old, token));
        if node != 0 {
            self.holders.insert((node, token));
            self.states[node as usize].flags |= TRACKED;
        }
    }

    #[inline(always)]
    pub fn delete(&mut self, registers: &mut [u32], node: u32) {
        for held in &mut registers[..self.scanned_tokens] {
            *held = if *held == node { 0 } else { *held };
        }
        let flags = self.states[node as usize].flags;
        if flags & TRACKED != 0 {
            for (_, token) in self.holders.extract_if((node, 0)..=(node, u32::MAX), |_| true) {
                (registers[token as usize], self.tracked[token as usize]) = (0, 0);
            }
        }
        let mut classes = flags & !TRACKED;
        while classes != 0 {
            let mut column = classes.trailing_zeros();
            classes &= classes - 1;
            while (column as usize) < self.columns.len() {
                self.contract(column, node);
                column += COLUMN_CLASSES;
            }
        }
        self.headroom += self.tables.remove_touching(node);
        let state = &mut self.states[node as usize];
        state.flags = DEAD;
        self.headroom +=
            u64::from(state.references + std::mem::take(&mut state.marks).count_ones());
        self.nodes -= 1;
        match state.references {
            0 => self.free.push(node),
            _ => self.lingering += 1,
        }
    }
}
