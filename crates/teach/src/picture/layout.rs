//! A place for each node, for all of its life. Numbers, words and lists lie in rows, as in the
//! paper, and trees stand on their leaves. A general graph layout would do neither.

use super::ancestry::{Ancestry, ancestries};
use super::geometry::{NODE_HEIGHT, Point, Rectangle, label_width, node_width, point};
use super::packing::{Parcel, pack};
use crate::run::{Edit, Guide, Recording};
use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use prstv_algebra::SortId;
use prstv_stv::Program;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// From row to row: room for tags above the nodes, and for arcs below.
const ROW: f64 = 104.0;
/// A chain of more nodes than this winds to and fro.
const LONGEST_ROW: usize = 10;
/// A graph that is no term stands in a ring, up to this many nodes.
const LARGEST_RING: usize = 16;
/// The least distance between the middles of two nodes, so that their tags stay apart.
const LEAST_COLUMN: f64 = 76.0;

/// Between the nodes of a tree's level: room for the lines that pass on their way up.
const TREE_GAP: f64 = 64.0;

/// Constants gather the most tags, so the level above them stands this much higher.
const OVER_LEAVES: f64 = 30.0;

pub struct Layout {
    /// By birth. A node that was not asked for has an empty one.
    pub boxes: Vec<Rectangle>,
    pub ancestries: Vec<Ancestry>,
}

impl Layout {
    pub fn of(guide: &Guide<'_>, recording: &Recording, wanted: &[bool]) -> Layout {
        let (ancestries, order) = ancestries(guide, recording, wanted);
        let mut widths: Vec<Option<f64>> = vec![None; wanted.len()];
        for edit in recording.all_edits() {
            if let Edit::Relabel { node, label } = *edit {
                let width = node_width(&recording.labels[label].short);
                widths[node] = Some(width.max(widths[node].unwrap_or(0.0)));
            }
        }
        let nameless = |node: usize| node_width(&format!("#{node}")) - 8.0;
        let widths = (0..).zip(widths).map(|(n, w)| w.unwrap_or_else(|| nameless(n))).collect();
        let planner =
            Planner { program: guide.program, recording, ancestries: &ancestries, widths };

        let mut families = UnionFind::new(wanted.len());
        for &node in &order {
            ancestries[node].arguments.iter().for_each(|&below| _ = families.union(node, below));
        }
        let families = order.iter().copied().into_group_map_by(|&node| families.find_mut(node));
        let (loose, families): (Vec<Vec<usize>>, Vec<Vec<usize>>) = families
            .into_values()
            .sorted_by_key(|family| family.iter().min().copied())
            .partition(|family| family.len() == 1 && ancestries[family[0]].sort.is_none());
        let mut groups: Vec<Places> = families.iter().map(|nodes| planner.family(nodes)).collect();
        groups.extend((!loose.is_empty()).then(|| planner.grid(&loose.concat())));

        let parcels: Vec<Parcel> = groups.iter().map(|places| planner.parcel(places)).collect();
        let mut boxes = vec![Rectangle::default(); wanted.len()];
        for (places, corner) in groups.iter().zip(pack(&parcels)) {
            let shift = corner - planner.extent(places).least;
            for &(node, at) in places {
                boxes[node] = Rectangle::around(at + shift, planner.widths[node], NODE_HEIGHT);
            }
        }
        Layout { boxes, ancestries }
    }
}

/// Nodes with their middles.
type Places = Vec<(usize, Point)>;

struct Planner<'a> {
    program: &'a Program,
    recording: &'a Recording,
    ancestries: &'a [Ancestry],
    widths: Vec<f64>,
}

impl Planner<'_> {
    fn extent(&self, places: &Places) -> Rectangle {
        let cell = |&(node, at): &(usize, Point)| {
            Rectangle::around(at, (self.widths[node] + 20.0).max(LEAST_COLUMN), ROW)
        };
        places.iter().map(cell).reduce(Rectangle::union).unwrap_or_default()
    }

    fn parcel(&self, places: &Places) -> Parcel {
        let lives = places.iter().map(|&(node, _)| self.recording.node_lives[node].clone());
        let life = lives.reduce(|a, b| *a.start().min(b.start())..=*a.end().max(b.end()));
        let size = self.extent(places).size();
        Parcel { size, life: life.unwrap_or(0..=0), is_row: places.len() > 1 && size.y <= ROW }
    }

    /// Nodes that are built on each other: a band for each stratum of sorts, the lowest last.
    fn family(&self, nodes: &[usize]) -> Places {
        let mut bands = BTreeMap::<Reverse<Vec<SortId>>, Vec<usize>>::new();
        let sorts = nodes.iter().copied().into_group_map_by(|&node| self.ancestries[node].sort);
        let within = |sort: Option<SortId>| self.program.algebra.sorts_within(sort);
        let strata: FxHashMap<_, _> = sorts.keys().map(|&sort| (sort, within(sort))).collect();
        for &node in nodes {
            bands
                .entry(Reverse(strata[&self.ancestries[node].sort].clone()))
                .or_default()
                .push(node);
        }
        let (mut all, mut top) = (Places::new(), 0.0);
        let bands = bands.into_iter().sorted_by_key(|(sorts, _)| Reverse(sorts.0.len()));
        let bands = bands.map(|(_, band)| self.band(&band)).collect_vec();
        let widest = bands.iter().map(|band| self.extent(band).size().x).fold(0.0, f64::max);
        for places in bands {
            let extent = self.extent(&places);
            let shift = point((widest - extent.size().x) / 2.0, top) - extent.least;
            all.extend(places.into_iter().map(|(node, at)| (node, at + shift)));
            top += extent.size().y + OVER_LEAVES / 2.0;
        }
        all
    }

    /// `nodes` has each node after its arguments.
    fn band(&self, nodes: &[usize]) -> Places {
        let local: FxHashMap<usize, usize> = nodes.iter().copied().zip(0..).collect();
        let below = |&node: &usize| {
            self.ancestries[node].arguments.iter().filter_map(|n| local.get(n).copied()).collect()
        };
        let below: Vec<Vec<usize>> = nodes.iter().map(below).collect();
        let mut heights = vec![0; nodes.len()];
        for at in 0..nodes.len() {
            heights[at] = below[at].iter().map(|&lower| heights[lower] + 1).max().unwrap_or(0);
        }
        let is_linear = |&node: &usize| {
            self.ancestries[node].sort.is_none_or(|sort| self.program.algebra.is_linear(sort))
        };
        let places = match nodes.iter().all(is_linear) && below.iter().all(|b| b.len() <= 1) {
            true => self.rows(nodes, &below, &heights),
            false if nodes.len() <= LARGEST_RING && self.ancestries[nodes[0]].sort.is_none() => {
                ring(nodes.len())
            }
            false => self.tree(nodes, &below, &heights),
        };
        nodes.iter().copied().zip(places).collect()
    }

    /// A node stands to the right of its argument. Where words part ways, one takes a new row.
    fn rows(&self, nodes: &[usize], below: &[Vec<usize>], heights: &[usize]) -> Vec<Point> {
        let mut above = vec![Vec::new(); nodes.len()];
        let mut pending = Vec::new();
        for at in (0..nodes.len()).rev() {
            below[at].first().map_or(&mut pending, |&lower| &mut above[lower]).push(at);
        }
        // The one that lasts longest, such as the result, keeps to its row.
        let end = |&at: &usize| *self.recording.node_lives[nodes[at]].end();
        above.iter_mut().for_each(|branches| branches.sort_by_key(end));
        let (mut cells, mut row) = (vec![(0, 0); nodes.len()], 0);
        while let Some(at) = pending.pop() {
            cells[at] = (heights[at], row);
            row += usize::from(above[at].is_empty());
            pending.extend(&above[at]);
        }
        if row == 1 && nodes.len() > LONGEST_ROW {
            let length = LONGEST_ROW.max((nodes.len() as f64 * 2.0).sqrt() as usize);
            let length = nodes.len().div_ceil(nodes.len().div_ceil(length));
            for cell in &mut cells {
                let (row, along) = (cell.0 / length, cell.0 % length);
                *cell = (if row % 2 == 0 { along } else { length - 1 - along }, row);
            }
        }
        let mut columns = vec![0.0_f64; cells.iter().map(|cell| cell.0 + 1).max().unwrap_or(0)];
        for (&node, &(column, _)) in nodes.iter().zip(&cells) {
            columns[column] = columns[column].max(self.widths[node]);
        }
        let gap = nodes.iter().map(|&node| self.gap_before(node)).fold(0.0, f64::max);
        let mut middles = vec![0.0];
        for (left, right) in columns.iter().tuple_windows() {
            let distance = ((left + right) / 2.0 + gap).max(LEAST_COLUMN);
            middles.push(middles[middles.len() - 1] + distance);
        }
        cells.into_iter().map(|(column, row)| point(middles[column], row as f64 * ROW)).collect()
    }

    /// Room for the name on the arrow that leads to `node`.
    fn gap_before(&self, node: usize) -> f64 {
        let entry = self.ancestries[node].entry.map(|entry| &self.recording.entries[entry]);
        entry.filter(|entry| entry.nodes.len() > 1).map_or(0.0, |entry| {
            let name = label_width(&self.program.vocabulary[entry.id].name);
            name + if entry.nodes.len() > 2 { 50.0 } else { 18.0 }
        })
    }

    /// A level for each height. The nodes keep the order in which the terms are written.
    fn tree(&self, nodes: &[usize], below: &[Vec<usize>], heights: &[usize]) -> Vec<Point> {
        let mut is_top = vec![true; nodes.len()];
        below.iter().flatten().for_each(|&lower| is_top[lower] = false);
        let mut pending = (0..nodes.len()).rev().filter(|&at| is_top[at]).collect_vec();
        // Trees that share nodes cannot all be in order. The one that lasts is the result.
        pending.sort_by_key(|&at| self.recording.node_lives[nodes[at]].end());
        let mut levels = vec![Vec::new(); heights.iter().max().map_or(0, |most| most + 1)];
        let mut seen = vec![false; nodes.len()];
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                levels[heights[at]].push(at);
                pending.extend(below[at].iter().rev());
            }
        }
        let mut places = vec![Point::default(); nodes.len()];
        for (height, level) in levels.iter().enumerate() {
            let cell = |at: usize| self.widths[nodes[at]] + TREE_GAP;
            let (mut free, mut pushed) = (f64::MIN, 0.0);
            for &at in level {
                // A node leans away from its tallest branches, so that a left one lies to its left.
                let middle = (below[at].len() as f64 - 1.0) / 2.0;
                let tallest =
                    below[at].iter().zip(0..).filter(|&(&lower, _)| heights[lower] + 1 == height);
                let wishes = tallest
                    .map(|(&lower, place)| {
                        places[lower].x + (middle - f64::from(place)) * cell(lower)
                    })
                    .collect_vec();
                let wished = wishes.iter().sum::<f64>() / wishes.len().max(1) as f64;
                let x = wished.max(free + cell(at) / 2.0);
                (free, pushed) = (x + cell(at) / 2.0, pushed + x - wished);
                places[at] =
                    point(x, height as f64 * -ROW - if height > 0 { OVER_LEAVES } else { 0.0 });
            }
            level.iter().for_each(|&at| places[at].x -= pushed / level.len() as f64);
        }
        places
    }

    /// Nodes that are built on none, such as a machine's frames. One that is gone leaves its cell.
    fn grid(&self, nodes: &[usize]) -> Places {
        let (mut taken, mut free) = (BinaryHeap::new(), BinaryHeap::new());
        let mut cells = Vec::new();
        for &node in nodes {
            let life = &self.recording.node_lives[node];
            while let Some(&Reverse((end, cell))) = taken.peek()
                && end < *life.start()
            {
                taken.pop();
                free.push(Reverse(cell));
            }
            let cell = free.pop().map_or(taken.len(), |Reverse(cell)| cell);
            taken.push(Reverse((*life.end(), cell)));
            cells.push(cell);
        }
        let length = 9.max(((taken.len() + free.len()) as f64 * 2.0).sqrt() as usize);
        let place =
            |cell: usize| point((cell % length) as f64 * 88.0, (cell / length) as f64 * ROW);
        nodes.iter().copied().zip(cells.into_iter().map(place)).collect()
    }
}

fn ring(count: usize) -> Vec<Point> {
    let radius = (count as f64 * 22.0).max(170.0);
    let angle = |at: usize| std::f64::consts::TAU * at as f64 / count as f64;
    (0..count).map(|at| point(-1.3 * angle(at).cos(), -angle(at).sin()) * radius).collect()
}
