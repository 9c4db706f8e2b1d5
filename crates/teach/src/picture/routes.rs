//! The curves of each entry, bent until they and their names keep clear of nodes and other names.

use super::Layout;
use super::geometry::{LABEL_HEIGHT, Point, Rectangle, are_contemporary, label_width, point};
use super::stroke::Stroke;
use crate::run::{Guide, Recording};
use itertools::Itertools;
use prstv_stv::Kind;
use rustc_hash::FxHashSet;
use serde::Serialize;
use std::ops::RangeInclusive;

/// Past this many edges a picture is too large to take in, and each takes the first route tried.
const MOST_UNTANGLED: usize = 700;
/// How far a curve's middle is from the straight line, in the order tried.
const BENDS: [f64; 14] =
    [0., 24., 40., -24., 56., -40., -56., 72., -72., 90., -90., 106., -106., 122.];
/// Where along its curve a name may stand.
const STATIONS: [f64; 5] = [0.5, 0.36, 0.64, 0.24, 0.76];

/// The cost of a place that tags seldom reach. A tree keeps its shape rather than avoid it.
const SELDOM: f64 = 3.0;
/// The ways that a loop may leave its node.
const OUTWARDS: [(f64, f64); 5] = [(0.0, 1.0), (1.0, 0.0), (-1.0, 0.0), (0.7, 0.7), (-0.7, 0.7)];

/// An entry with one argument is an arrow. With more, a numbered line leads from each argument to
/// the entry's name, and a function's arrow from there to the value.
#[derive(Clone, Debug, Serialize)]
pub struct Route {
    pub name_at: Point,
    pub lines: Vec<Line>,
    pub arrow: Option<Stroke>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Line {
    pub stroke: Stroke,
    pub number_at: Point,
    /// Whether it comes from a node of a lower sort, such as a tree's label. Drawn faintly, such
    /// lines let the shape of the tree stand out.
    pub is_faint: bool,
}

impl Route {
    pub fn strokes(&self) -> impl Iterator<Item = Stroke> {
        self.lines.iter().map(|line| line.stroke).chain(self.arrow)
    }
}

/// A route for each `wanted` entry that joins nodes. Tokens and unary relations are tags instead.
pub fn routes(
    guide: &Guide<'_>,
    recording: &Recording,
    layout: &Layout,
    wanted: impl Fn(usize) -> bool,
) -> Vec<Option<Route>> {
    let program = guide.program;
    let is_edge = |&at: &usize| wanted(at) && recording.entries[at].nodes.len() > 1;
    let mut edges = (0..recording.entries.len()).filter(is_edge).collect_vec();
    // The terms themselves choose first, then the helpers that are seen most. Loops have few ways
    // to go, so they come before other arrows.
    let built: FxHashSet<_> = guide.phases.iter().flat_map(|phase| &phase.own).collect();
    edges.sort_by_key(|&at| {
        let id = recording.entries[at].id;
        (
            guide.role(id).constructor().is_none(),
            guide.role(id).is_helper(),
            !built.contains(&id),
            !recording.entries[at].nodes.iter().all_equal(),
        )
    });
    let is_small = edges.len() <= MOST_UNTANGLED && layout.boxes.len() <= 4 * MOST_UNTANGLED;
    let mut obstacles =
        if is_small { nodes_and_tags(guide, recording, layout) } else { Vec::new() };
    let mut all = vec![None; recording.entries.len()];
    for at in edges {
        let (entry, life) = (&recording.entries[at], &recording.entry_lives[at]);
        let identifier = &program.vocabulary[entry.id];
        let last = &layout.ancestries[entry.nodes[entry.nodes.len() - 1]];
        let is_foreign = |&node: &usize| {
            let own = layout.ancestries[node].sort;
            own != last.sort
                && last.sort.is_some_and(|sort| !program.algebra.sorts_within(own).contains(&sort))
        };
        let edge = Edge {
            ends: entry.nodes.iter().map(|&node| layout.boxes[node]).collect(),
            has_value: identifier.kind == Kind::Function,
            name_width: label_width(&identifier.name),
            is_ancestry: last.entry == Some(at) && (last.sort.is_some() || entry.nodes.len() == 2),
            is_foreign: entry.nodes.iter().map(is_foreign).collect(),
        };
        let reach = edge.ends.iter().copied().reduce(Rectangle::union).unwrap_or_default();
        let is_near = |obstacle: &&Obstacle<'_>| {
            are_contemporary(obstacle.life, life) && obstacle.area.overlaps(reach.grown(150.0))
        };
        let route = edge.route(&obstacles.iter().filter(is_near).collect_vec());
        if is_small {
            let area = edge.name_box(route.name_at).grown(1.0);
            let to_line = if edge.is_ancestry { 2.0 } else { 0.3 };
            obstacles.push(Obstacle { area, life, to_name: 30.0, to_line });
            let numbers =
                route.lines.iter().map(|line| Rectangle::around(line.number_at, 10.0, 10.0));
            obstacles.extend(numbers.map(|area| Obstacle {
                area,
                life,
                to_name: 8.0,
                to_line: 0.0,
            }));
        }
        all[at] = Some(route);
    }
    all
}

fn nodes_and_tags<'a>(
    guide: &Guide<'_>,
    recording: &'a Recording,
    layout: &Layout,
) -> Vec<Obstacle<'a>> {
    let mut widest_tags = vec![0.0_f64; layout.boxes.len()];
    for entry in &recording.entries {
        if let [node] = entry.nodes[..] {
            let width = label_width(&guide.program.vocabulary[entry.id].name);
            widest_tags[node] = widest_tags[node].max(width);
        }
    }
    let mut obstacles = Vec::new();
    for (node, &area) in layout.boxes.iter().enumerate().filter(|(_, area)| area.size().x > 0.0) {
        let life = &recording.node_lives[node];
        obstacles.push(Obstacle { area: area.grown(3.0), life, to_name: 60.0, to_line: 6.0 });
        // The higher a row of tags, the less often it is filled.
        for (height, to_name) in [(28.0, 24.0), (46.0, 12.0), (64.0, SELDOM)] {
            let area =
                Rectangle::around(area.centre() - point(0.0, height), widest_tags[node], 16.0);
            obstacles.extend((widest_tags[node] > 0.0).then_some(Obstacle {
                area,
                life,
                to_name,
                to_line: 0.0,
            }));
        }
    }
    obstacles
}

struct Obstacle<'a> {
    area: Rectangle,
    life: &'a RangeInclusive<usize>,
    /// The cost of covering it with a name, and of each point of a line within it.
    to_name: f64,
    to_line: f64,
}

struct Edge {
    ends: Vec<Rectangle>,
    has_value: bool,
    name_width: f64,
    /// Whether its value stands where it does because of this entry.
    is_ancestry: bool,
    /// For each end, whether it is of a lower sort than the last one.
    is_foreign: Vec<bool>,
}

impl Edge {
    fn name_box(&self, at: Point) -> Rectangle {
        Rectangle::around(at, self.name_width, LABEL_HEIGHT)
    }

    fn route(&self, obstacles: &[&Obstacle<'_>]) -> Route {
        let bends = &BENDS[usize::from(!self.is_ancestry && obstacles.is_empty())..];
        let name_cost = |at: Point| -> f64 {
            let covered = obstacles.iter().filter(|o| o.area.overlaps(self.name_box(at)));
            covered
                .map(|o| o.to_name)
                .filter(|&cost| cost > SELDOM || !(self.is_ancestry && self.ends.len() > 2))
                .sum()
        };
        if let [start, end] = self.ends[..]
            && start == end
        {
            let loops = OUTWARDS.into_iter().zip(0..).map(|((x, y), rank)| {
                let arrow = Stroke::looping(start, point(x, y));
                let name_at = arrow.at(0.5) + point(x * (self.name_width / 2.0 + 1.0), y * 9.0);
                let cost = line_cost(arrow, obstacles) + name_cost(name_at) + f64::from(rank) * 0.1;
                (Route { name_at, lines: Vec::new(), arrow: Some(arrow) }, cost)
            });
            return cheapest(loops);
        }
        if let [start, end] = self.ends[..] {
            // Along a row, a flat arc could not be told from the row's own arrows.
            let is_along_row = start.centre().y == end.centre().y;
            let bends = bends.iter().filter(|bend| !(is_along_row && bend.abs() == BENDS[1]));
            let arrows = bends.map(|&bend| Stroke::between(start, end, bend));
            let arrows = self.branching(start, end).into_iter().chain(arrows);
            let candidates = arrows.zip(0..).flat_map(|(arrow, rank)| {
                let cost = line_cost(arrow, obstacles) + f64::from(rank) * 0.5;
                STATIONS.into_iter().map(move |t| (arrow, t, cost + (t - 0.5).abs() * 8.0))
            });
            let (arrow, name_at) = cheapest(candidates.map(|(arrow, t, cost)| {
                // The paper sets the name of a level arrow above it.
                let is_level = (arrow.from.y - arrow.control.y).abs() < 1.0;
                let name_at = arrow.at(t) - point(0.0, if is_level { 9.0 } else { 0.0 });
                // Terms keep their straight arrows, and other names make way.
                let covering = if self.is_ancestry && is_level { 0.0 } else { name_cost(name_at) };
                let hides_head = !is_level && self.name_box(name_at).grown(7.0).contains(arrow.to);
                ((arrow, name_at), cost + covering + if hides_head { 10.0 } else { 0.0 })
            }));
            return Route { name_at, lines: Vec::new(), arrow: Some(arrow) };
        }
        let hubs = bends.iter().map(|&bend| self.hub(bend)).zip(0..);
        let name_at =
            cheapest(hubs.map(|(hub, rank)| (hub, name_cost(hub) + f64::from(rank) * 0.1)));
        let hub = self.name_box(name_at);
        let (arguments, value) = self.ends.split_at(self.ends.len() - usize::from(self.has_value));
        let mut numbers = Vec::<Point>::new();
        let line = |(at, &argument): (usize, &Rectangle)| {
            // Lines from one node fan out, the first argument's to the left.
            let twins = arguments.iter().positions(|&other| other == argument).collect_vec();
            let rank = twins.iter().filter(|&&twin| twin < at).count() as f64;
            let fan = (rank - (twins.len() - 1) as f64 / 2.0) * 44.0;
            let lean = if 2 * at + 1 < arguments.len() { -1.0 } else { 1.0 };
            let strokes =
                BENDS.iter().map(|bend| Stroke::between(argument, hub, fan + bend * lean));
            let strokes = self
                .branching(argument, hub)
                .filter(|_| !self.is_foreign[at] && value.iter().any(|v| v.centre().y == name_at.y))
                .into_iter()
                .chain(strokes);
            let cost =
                |(stroke, rank)| (stroke, line_cost(stroke, obstacles) + f64::from(rank) * 0.7);
            let stroke = cheapest(strokes.zip(0..).map(cost));
            let length = (stroke.to - stroke.from).length();
            let places = [13.0, 27.0, 41.0].map(|back| stroke.at(1.0 - (back / length).min(0.6)));
            let is_clear = |at: &Point| numbers.iter().all(|&other| (*at - other).length() > 12.0);
            let number_at = places.into_iter().find(is_clear).unwrap_or(places[0]);
            numbers.push(number_at);
            Line { stroke, number_at, is_faint: self.is_ancestry && self.is_foreign[at] }
        };
        let arrow = value.first().map(|&value| Stroke::between(hub, value, 0.0));
        Route { name_at, lines: arguments.iter().enumerate().map(line).collect(), arrow }
    }

    /// Where a word or a list branches off into a lower row, it enters that row from the left.
    fn branching(&self, start: Rectangle, end: Rectangle) -> Option<Stroke> {
        let corner = point(start.centre().x, end.centre().y);
        let branches = self.is_ancestry && start.most.y < end.least.y && start.most.x < end.least.x;
        branches.then(|| Stroke::by_way_of(start, corner, end))
    }

    /// A place for the name of an entry with several arguments.
    fn hub(&self, shift: f64) -> Point {
        let value = self.ends[self.ends.len() - 1];
        let centres = self.ends.iter().map(|end| end.centre());
        let middle = centres.fold(Point::default(), |sum, centre| sum + centre);
        let is_to_the_left = |end: &Rectangle| {
            end.most.x < value.least.x && end.centre().y <= value.centre().y + 1.0
        };
        let is_level_with = |end: &Rectangle| (end.centre().y - value.centre().y).abs() < 1.0;
        let before = &self.ends[..self.ends.len() - 1];
        let beside = self.name_width / 2.0 + 20.0;
        match self.is_ancestry {
            true if before.iter().any(is_to_the_left) => {
                point(value.least.x - beside, value.centre().y + shift)
            }
            true if before.iter().any(is_level_with) => {
                point(value.most.x + beside, value.centre().y + shift)
            }
            true => value.centre() + point(shift, 40.0),
            // Nearer to the first argument, so that f(a, b) and f(b, a) stand apart.
            false => {
                let middle = middle * (1.0 / self.ends.len() as f64);
                middle.towards(self.ends[0].centre(), 0.25) + point(shift, shift + 34.0)
            }
        }
    }
}

fn line_cost(stroke: Stroke, obstacles: &[&Obstacle<'_>]) -> f64 {
    let ends = [stroke.from, stroke.to];
    let is_in_the_way = |obstacle: &&&Obstacle<'_>| {
        obstacle.to_line > 0.0 && !ends.iter().any(|&end| obstacle.area.contains(end))
    };
    let samples = stroke.samples().collect_vec();
    let cost = |obstacle: &&Obstacle<'_>| {
        samples.iter().filter(|&&at| obstacle.area.contains(at)).count() as f64 * obstacle.to_line
    };
    obstacles.iter().filter(is_in_the_way).map(cost).sum()
}

/// The first candidate that costs nothing, or else the one that costs least.
fn cheapest<T>(candidates: impl Iterator<Item = (T, f64)>) -> T {
    let tried = candidates.take_while_inclusive(|(_, cost)| *cost > 0.0);
    tried.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is always a candidate").0
}
