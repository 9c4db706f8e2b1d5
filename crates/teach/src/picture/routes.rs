//! The curves of each entry, bent until they and their names keep clear of nodes and other names.

use super::Layout;
use super::geometry::{LABEL_HEIGHT, Point, Rectangle, are_contemporary, label_width, point};
use crate::run::{Recording, constructors};
use itertools::Itertools;
use prstv_stv::{Kind, Program};
use serde::Serialize;
use std::ops::RangeInclusive;

/// Past this many edges a picture is too large to take in, and each takes the first route tried.
const MOST_UNTANGLED: usize = 700;
/// How far a curve's middle is from the straight line, in the order tried.
const BENDS: [f64; 12] = [0., 26., 42., -26., 58., -42., 74., -58., 92., -74., 112., -96.];
/// Where along its curve a name may stand.
const STATIONS: [f64; 3] = [0.5, 0.36, 0.64];

/// A quadratic curve.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Stroke {
    pub from: Point,
    pub control: Point,
    pub to: Point,
}

/// An entry with one argument is an arrow. With more, a numbered line leads from each argument to
/// the entry's name, and a function's arrow from there to the value.
#[derive(Clone, Debug, Serialize)]
pub struct Route {
    pub name_at: Point,
    /// Each with the place of its number.
    pub lines: Vec<(Stroke, Point)>,
    pub arrow: Option<Stroke>,
}

impl Stroke {
    pub fn at(self, t: f64) -> Point {
        self.from.towards(self.control, t).towards(self.control.towards(self.to, t), t)
    }

    /// From the edge of one box to the edge of another. A positive bend is downwards or rightwards.
    fn between(start: Rectangle, end: Rectangle, bend: f64) -> Stroke {
        let (from, to) = (start.centre(), end.centre());
        if (to - from).length() < 1.0 {
            let (foot, side) = (point(from.x, start.most.y), point(8.0, 0.0));
            let control = foot + point(0.0, 2.0 * bend.abs().max(24.0));
            return Stroke { from: foot - side, control, to: foot + side };
        }
        let along = (to - from) * (1.0 / (to - from).length());
        let across = point(-along.y, along.x);
        let across = if across.y + across.x * 0.01 < 0.0 { across * -1.0 } else { across };
        let whole = Stroke { from, control: from.towards(to, 0.5) + across * (2.0 * bend), to };
        let (first, last) =
            (whole.leaves(start.grown(1.0), 0.0), whole.leaves(end.grown(2.0), 1.0));
        let blend = |t: f64| whole.from.towards(whole.control, t);
        let control = blend(first).towards(whole.control.towards(whole.to, first), last);
        Stroke { from: whole.at(first), control, to: whole.at(last) }
    }

    /// Where the curve crosses the edge of the box that holds its end at `inside`.
    fn leaves(self, area: Rectangle, mut inside: f64) -> f64 {
        let mut outside = 1.0 - inside;
        for _ in 0..12 {
            let middle = (inside + outside) / 2.0;
            *(if area.contains(self.at(middle)) { &mut inside } else { &mut outside }) = middle;
        }
        outside
    }

    fn samples(self) -> impl Iterator<Item = Point> {
        let count = ((self.to - self.from).length() / 12.0).clamp(4.0, 40.0) as usize;
        (1..count).map(move |at| self.at(at as f64 / count as f64))
    }
}

impl Route {
    pub fn strokes(&self) -> impl Iterator<Item = Stroke> {
        self.lines.iter().map(|&(stroke, _)| stroke).chain(self.arrow)
    }
}

/// A route for each `wanted` entry that joins nodes. Tokens and unary relations are tags instead.
pub fn routes(
    program: &Program,
    recording: &Recording,
    layout: &Layout,
    wanted: impl Fn(usize) -> bool,
) -> Vec<Option<Route>> {
    let constructors = constructors(program);
    let is_edge = |&at: &usize| wanted(at) && recording.entries[at].nodes.len() > 1;
    let mut edges = (0..recording.entries.len()).filter(is_edge).collect_vec();
    // The terms themselves get the straight lines.
    edges.sort_by_key(|&at| constructors[recording.entries[at].id.index()].is_none());
    let is_small = edges.len() <= MOST_UNTANGLED && layout.boxes.len() <= 4 * MOST_UNTANGLED;
    let mut obstacles = Vec::new();
    for (&area, life) in layout.boxes.iter().zip(&recording.node_lives) {
        if is_small && area.size().x > 0.0 {
            let tags = Rectangle::around(area.centre() - point(0.0, 24.0), 56.0, 18.0);
            obstacles.push(Obstacle { area: area.grown(3.0), life, to_name: 40.0, to_line: 6.0 });
            obstacles.push(Obstacle { area: tags, life, to_name: 8.0, to_line: 0.0 });
        }
    }
    let mut all = vec![None; recording.entries.len()];
    for at in edges {
        let (entry, life) = (&recording.entries[at], &recording.entry_lives[at]);
        let identifier = &program.vocabulary[entry.id];
        let edge = Edge {
            ends: entry.nodes.iter().map(|&node| layout.boxes[node]).collect(),
            has_value: identifier.kind == Kind::Function,
            name_width: label_width(&identifier.name),
            is_ancestry: layout.ancestries[entry.nodes[entry.nodes.len() - 1]].entry == Some(at),
        };
        let reach = edge.ends.iter().copied().reduce(Rectangle::union).unwrap_or_default();
        let is_near = |obstacle: &&Obstacle<'_>| {
            are_contemporary(obstacle.life, life) && obstacle.area.overlaps(reach.grown(150.0))
        };
        let route = edge.route(&obstacles.iter().filter(is_near).collect_vec());
        if is_small {
            let area = edge.name_box(route.name_at).grown(1.0);
            let to_line = if edge.is_ancestry { 2.0 } else { 0.3 };
            obstacles.push(Obstacle { area, life, to_name: 20.0, to_line });
            let numbers = route.lines.iter().map(|&(_, at)| Rectangle::around(at, 10.0, 10.0));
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
}

impl Edge {
    fn name_box(&self, at: Point) -> Rectangle {
        Rectangle::around(at, self.name_width, LABEL_HEIGHT)
    }

    fn route(&self, obstacles: &[&Obstacle<'_>]) -> Route {
        let bends = &BENDS[usize::from(!self.is_ancestry && obstacles.is_empty())..];
        let name_cost = |at: Point| -> f64 {
            let covered = obstacles.iter().filter(|o| o.area.overlaps(self.name_box(at)));
            covered.map(|obstacle| obstacle.to_name).sum()
        };
        if let [start, end] = self.ends[..] {
            let arrows = bends.iter().map(|&bend| Stroke::between(start, end, bend));
            let candidates = arrows.zip(0..).flat_map(|(arrow, rank)| {
                let cost = line_cost(arrow, obstacles) + f64::from(rank) * 0.5;
                STATIONS.into_iter().map(move |t| (arrow, t, cost + (t - 0.5).abs() * 8.0))
            });
            let (arrow, name_at) = cheapest(candidates.map(|(arrow, t, cost)| {
                // The paper sets the name of a level arrow above it.
                let is_level = (arrow.from.y - arrow.control.y).abs() < 1.0;
                let name_at = arrow.at(t) - point(0.0, if is_level { 9.0 } else { 0.0 });
                ((arrow, name_at), cost + name_cost(name_at))
            }));
            return Route { name_at, lines: Vec::new(), arrow: Some(arrow) };
        }
        let hubs = bends.iter().map(|&bend| self.hub(bend)).zip(0..);
        let name_at =
            cheapest(hubs.map(|(hub, rank)| (hub, name_cost(hub) + f64::from(rank) * 0.1)));
        let hub = self.name_box(name_at);
        let (arguments, value) = self.ends.split_at(self.ends.len() - usize::from(self.has_value));
        let line = |(at, &argument): (usize, &Rectangle)| {
            // Lines from one node fan out, the first argument's to the left.
            let twins = arguments.iter().positions(|&other| other == argument).collect_vec();
            let rank = twins.iter().filter(|&&twin| twin < at).count() as f64;
            let fan = (rank - (twins.len() - 1) as f64 / 2.0) * 26.0;
            let lean = if 2 * at + 1 < arguments.len() { -1.0 } else { 1.0 };
            let lines = BENDS.iter().map(|bend| Stroke::between(argument, hub, fan + bend * lean));
            let costs =
                lines.zip(0..).map(|(l, n)| (l, line_cost(l, obstacles) + f64::from(n) * 0.5));
            let line = cheapest(costs);
            let back = (22.0 / (line.to - line.from).length()).min(0.5);
            (line, line.at(1.0 - back))
        };
        let arrow = value.first().map(|&value| Stroke::between(hub, value, 0.0));
        Route { name_at, lines: arguments.iter().enumerate().map(line).collect(), arrow }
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
            false => middle * (1.0 / self.ends.len() as f64) + point(0.0, shift + 34.0),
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
