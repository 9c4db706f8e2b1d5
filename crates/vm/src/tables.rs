//! Functions and relations that are neither pointers nor bits.
//!
//! A row belongs to its argument with the highest number, which is usually the newest. A node keeps
//! one of its rows at hand, and only further ones are hashed. So building on a new node touches no
//! distant memory. Each cell of a row is also linked to the other cells that hold the same node, so
//! that deleting a node visits only its own rows.

use hashbrown::HashTable;
use prstv_stv::Kind;

/// Cell 0 is never used, so 0 ends a chain.
#[derive(Clone, Copy, Default)]
struct Cell {
    node: u32,
    previous: u32,
    next: u32,
    /// An index into [`Tables::positions`].
    position: u32,
}

#[derive(Clone, Copy, Default)]
struct NodeRows {
    /// The head of the chain of cells that hold this node.
    first_cell: u32,
    /// One of the rows that belong to it, or 0; and how many others do.
    at_hand: u32,
    hashed: u32,
}

struct Table {
    arity: usize,
    width: usize,
    first_position: u32,
    /// The first cell of each row that is not at hand.
    rows: HashTable<u32>,
    spare_rows: Vec<u32>,
}

/// How many arguments a row has, and how many cells.
type Shape = (usize, usize);

/// The commonest shape. Code for it is compiled apart, with its loops unrolled.
const PAIR_TO_NODE: Shape = (2, 3);

impl Table {
    fn shape(&self) -> Shape {
        (self.arity, self.width)
    }
}

pub struct Tables {
    tables: Vec<Table>,
    cells: Vec<Cell>,
    nodes: Vec<NodeRows>,
    /// Each position of each table: the table, and the offset in its rows.
    positions: Vec<(u32, u32)>,
}

#[inline(always)]
fn hash(nodes: impl Iterator<Item = u32>) -> u64 {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = nodes
        .fold(0, |hash: u64, node| (hash.rotate_left(26) ^ u64::from(node)).wrapping_mul(GOLDEN));
    mixed ^ (mixed >> 32)
}

fn nodes_of(cells: &[Cell], row: u32, count: usize) -> impl Iterator<Item = u32> + Clone {
    cells[row as usize..][..count].iter().map(|cell| cell.node)
}

#[inline(always)]
fn owner(arguments: impl Iterator<Item = u32>) -> usize {
    arguments.fold(0, u32::max) as usize
}

impl Tables {
    pub fn new(shapes: &[(usize, Kind)]) -> Tables {
        let mut all = Tables {
            tables: Vec::new(),
            cells: vec![Cell::default()],
            nodes: Vec::new(),
            positions: Vec::new(),
        };
        for (table, &(arity, kind)) in (0..).zip(shapes) {
            let width = arity + usize::from(kind == Kind::Function);
            let first_position = all.positions.len() as u32;
            all.positions.extend((0..width as u32).map(|offset| (table, offset)));
            all.tables.push(Table {
                arity,
                width,
                first_position,
                rows: HashTable::new(),
                spare_rows: Vec::new(),
            });
        }
        all
    }

    #[inline(always)]
    pub fn arity(&self, table: u32) -> usize {
        self.tables[table as usize].arity
    }

    pub fn has_values(&self, table: u32) -> bool {
        self.tables[table as usize].width > self.arity(table)
    }

    pub fn bytes(&self) -> usize {
        Tables::row_bytes(self.cells.len())
    }

    pub fn row_bytes(width: usize) -> usize {
        width * size_of::<Cell>()
    }

    #[inline(always)]
    pub fn row(
        &self,
        table: u32,
        arguments: impl ExactSizeIterator<Item = u32> + Clone,
    ) -> Option<u32> {
        let matches = |&row: &u32| {
            nodes_of(&self.cells, row, arguments.len()).zip(arguments.clone()).all(|(a, b)| a == b)
        };
        let NodeRows { at_hand, hashed, .. } = *self.nodes.get(owner(arguments.clone()))?;
        let Table { first_position, rows, .. } = &self.tables[table as usize];
        if at_hand != 0
            && self.cells[at_hand as usize].position == *first_position
            && matches(&at_hand)
        {
            Some(at_hand)
        } else if hashed == 0 {
            None
        } else {
            rows.find(hash(arguments.clone()), matches).copied()
        }
    }

    /// The last node of a row: a function's value, or any node to say that a relation holds.
    #[inline(always)]
    pub fn value(&self, table: u32, row: u32) -> u32 {
        self.cells[row as usize + self.tables[table as usize].width - 1].node
    }

    /// Adds a row whose arguments have none yet.
    #[inline(always)]
    pub fn insert(&mut self, table: u32, mut row_nodes: impl Iterator<Item = u32>) {
        match self.tables[table as usize].shape() {
            PAIR_TO_NODE => {
                let row_nodes = [(); 3].map(|()| row_nodes.next().unwrap_or(0));
                self.insert_shaped(table, PAIR_TO_NODE, row_nodes.iter().copied());
            }
            shape => self.insert_shaped(table, shape, row_nodes),
        }
    }

    #[inline(always)]
    fn insert_shaped(
        &mut self,
        table: u32,
        (arity, width): Shape,
        row_nodes: impl Iterator<Item = u32>,
    ) {
        let Tables { tables, cells, nodes, .. } = self;
        let Table { first_position, rows, spare_rows, .. } = &mut tables[table as usize];
        let row = spare_rows.pop().unwrap_or_else(|| {
            cells.resize(cells.len() + width, Cell::default());
            (cells.len() - width) as u32
        });
        for (offset, node) in (0..width as u32).zip(row_nodes) {
            if nodes.len() <= node as usize {
                nodes.resize(node as usize + 1, NodeRows::default());
            }
            let next = std::mem::replace(&mut nodes[node as usize].first_cell, row + offset);
            cells[next as usize].previous = row + offset;
            cells[(row + offset) as usize] =
                Cell { node, previous: 0, next, position: *first_position + offset };
        }
        let owner = &mut nodes[owner(nodes_of(cells, row, arity))];
        if owner.at_hand == 0 {
            owner.at_hand = row;
        } else {
            owner.hashed += 1;
            let hash_of = |&row: &u32| hash(nodes_of(cells, row, arity));
            rows.insert_unique(hash_of(&row), row, hash_of);
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, table: u32, row: u32) {
        match self.tables[table as usize].shape() {
            PAIR_TO_NODE => self.remove_shaped(table, PAIR_TO_NODE, row),
            shape => self.remove_shaped(table, shape, row),
        }
    }

    #[inline(always)]
    fn remove_shaped(&mut self, table: u32, (arity, width): Shape, row: u32) {
        let Tables { tables, cells, nodes, .. } = self;
        let (cells, nodes) = (&mut cells[..], &mut nodes[..]);
        let Table { rows, spare_rows, .. } = &mut tables[table as usize];
        let arguments = || nodes_of(cells, row, arity);
        let owner = &mut nodes[owner(arguments())];
        if owner.at_hand == row {
            owner.at_hand = 0;
        } else if let Ok(entry) = rows.find_entry(hash(arguments()), |&other| other == row) {
            owner.hashed -= 1;
            entry.remove();
        }
        for offset in 0..width {
            let Cell { node, previous, next, .. } = cells[row as usize + offset];
            cells[next as usize].previous = previous;
            match previous {
                0 => nodes[node as usize].first_cell = next,
                _ => cells[previous as usize].next = next,
            }
        }
        spare_rows.push(row);
    }

    /// Removes every row that holds `node`, and gives their number.
    #[inline(always)]
    pub fn remove_touching(&mut self, node: u32) -> u64 {
        let mut removed = 0;
        while let Some(&NodeRows { first_cell: cell @ 1.., .. }) = self.nodes.get(node as usize) {
            let (table, offset) = self.positions[self.cells[cell as usize].position as usize];
            self.remove(table, cell - offset);
            removed += 1;
        }
        removed
    }

    /// For each table, its rows that nodes keep at hand.
    pub fn rows_at_hand(&self) -> Vec<Vec<u32>> {
        let mut rows = vec![Vec::new(); self.tables.len()];
        for row in self.nodes.iter().map(|node| node.at_hand).filter(|&row| row != 0) {
            let (table, _) = self.positions[self.cells[row as usize].position as usize];
            rows[table as usize].push(row);
        }
        rows
    }

    /// The nodes of all rows of a table, one row after another.
    pub fn contents(&self, table: u32, at_hand: &[u32]) -> impl Iterator<Item = u32> {
        let Table { rows, width, .. } = &self.tables[table as usize];
        let mut rows: Vec<u32> = rows.iter().chain(at_hand).copied().collect();
        rows.sort_unstable();
        rows.into_iter().flat_map(|row| nodes_of(&self.cells, row, *width))
    }
}
