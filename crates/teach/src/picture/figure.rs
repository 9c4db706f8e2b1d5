//! One still picture, with everything in its place, and its three formats.

use super::geometry::{LABEL_HEIGHT, Point, Rectangle, label_width, point};
use super::{Layout, Route};
use crate::markup::{Wrapping, render};
use crate::run::{Edit, Guide, Recording, State};
use itertools::Itertools;
use minijinja::context;
use prstv_stv::Kind;
use serde::Serialize;

/// The page's script stacks tags by the same numbers. They stand clear of arrows' heads.
const TAG_LIFT: f64 = 7.0;
const TAG_HEIGHT: f64 = 16.0;
const TAG_GAP: f64 = 2.0;
const LEAST_TAG_ROW: f64 = 72.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FigureFormat {
    Svg,
    Dot,
    Tikz(Wrapping),
}

#[derive(Clone, Debug, Serialize)]
pub struct Figure {
    caption: String,
    /// The top left corner and the size. Figures that are drawn together have the same.
    corner: Point,
    size: Point,
    /// The top and the height of its own content, for where figures stand one below the other.
    band: [i64; 2],
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// Whether it has a tree, which Graphviz should grow upwards.
    stands: bool,
}

#[derive(Clone, Debug, Serialize)]
struct Node {
    birth: usize,
    at: Point,
    width: i64,
    text: String,
    is_marked: bool,
    tags: Vec<Tag>,
}

/// A token, or a unary relation.
#[derive(Clone, Debug, Serialize)]
struct Tag {
    name: String,
    at: Point,
    width: i64,
    is_relation: bool,
    role: Emphasis,
}

#[derive(Clone, Debug, Serialize)]
struct Edge {
    name: String,
    width: i64,
    nodes: Vec<usize>,
    route: Route,
    is_relation: bool,
    /// Whether Graphviz should place nodes by it.
    shapes: bool,
    role: Emphasis,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Emphasis {
    Term,
    Helper,
    Marked,
}

/// What all figures of a run share.
pub struct Stage<'a> {
    pub guide: &'a Guide<'a>,
    pub recording: &'a Recording,
    pub layout: Layout,
    pub routes: Vec<Option<Route>>,
}

impl Stage<'_> {
    /// Draws all of `state`, and marks what the `news` added.
    pub fn figure(&self, caption: String, state: &State, news: &[Edit]) -> Figure {
        let Stage { guide, recording, layout, routes } = self;
        let program = guide.program;
        let role = |entry: usize| match guide.role(recording.entries[entry].id).constructor() {
            _ if news.contains(&Edit::AddEntry(entry)) => Emphasis::Marked,
            Some(_) => Emphasis::Term,
            None => Emphasis::Helper,
        };
        let identifier = |entry: usize| &program.vocabulary[recording.entries[entry].id];
        let tags = state.entries.iter().copied().filter(|&entry| routes[entry].is_none());
        let tags = tags.sorted_by_key(|&entry| recording.entries[entry].id);
        let tags = tags.into_group_map_by(|&entry| recording.entries[entry].nodes[0]);
        let node = |&birth: &usize| {
            let area = layout.boxes[birth];
            let tag = |&entry: &usize| Tag {
                name: identifier(entry).name.clone(),
                at: Point::default(),
                width: label_width(&identifier(entry).name) as i64,
                is_relation: identifier(entry).kind == Kind::Relation,
                role: role(entry),
            };
            let label = state.labels.get(&birth).map(|&label| &recording.labels[label].short);
            Node {
                birth,
                at: area.centre(),
                width: area.size().x.round() as i64,
                text: label.cloned().unwrap_or(format!("#{birth}")),
                is_marked: news.contains(&Edit::AddNode(birth)),
                tags: stacked(tags.get(&birth).into_iter().flatten().map(tag).collect(), area),
            }
        };
        let edge = |&entry: &usize| {
            let nodes = recording.entries[entry].nodes.clone();
            Some(Edge {
                route: routes[entry].clone()?,
                name: identifier(entry).name.clone(),
                width: label_width(&identifier(entry).name) as i64,
                is_relation: identifier(entry).kind == Kind::Relation,
                shapes: guide.role(recording.entries[entry].id).constructor().is_some()
                    || layout.ancestries[nodes[nodes.len() - 1]].entry == Some(entry),
                role: role(entry),
                nodes,
            })
        };
        let edges: Vec<Edge> = state.entries.iter().filter_map(edge).collect();
        let stands = edges.iter().any(|edge| edge.shapes && edge.nodes.len() > 2);
        let (nodes, (corner, size, band)) =
            (state.nodes.iter().map(node).collect(), Default::default());
        Figure { caption, corner, size, band, nodes, edges, stands }
    }
}

/// Puts tags in rows above their node.
fn stacked(mut tags: Vec<Tag>, node: Rectangle) -> Vec<Tag> {
    let room = node.size().x.max(LEAST_TAG_ROW);
    let (mut rest, mut y) = (&mut tags[..], node.least.y - TAG_LIFT - TAG_HEIGHT / 2.0);
    while !rest.is_empty() {
        let width =
            |row: &[Tag]| row.iter().map(|t| t.width as f64 + TAG_GAP).sum::<f64>() - TAG_GAP;
        let count = (2..=rest.len()).take_while(|&n| width(&rest[..n]) <= room).last().unwrap_or(1);
        let (row, others) = rest.split_at_mut(count);
        let mut x = node.centre().x - width(row) / 2.0;
        for tag in row {
            tag.at = point(x + tag.width as f64 / 2.0, y);
            x += tag.width as f64 + TAG_GAP;
        }
        (rest, y) = (others, y - TAG_HEIGHT - TAG_GAP);
    }
    tags
}

impl Figure {
    fn areas(&self) -> impl Iterator<Item = Rectangle> {
        let around = |at: Point, width: i64, height| Rectangle::around(at, width as f64, height);
        let nodes = self.nodes.iter().flat_map(move |node| {
            let tags = node.tags.iter().map(move |tag| around(tag.at, tag.width, TAG_HEIGHT));
            tags.chain([around(node.at, node.width, super::geometry::NODE_HEIGHT)])
        });
        nodes.chain(self.edges.iter().flat_map(move |edge| {
            let points = edge.route.strokes().flat_map(|s| [0.25, 0.5, 0.75].map(|t| s.at(t)));
            let name = around(edge.route.name_at, edge.width, LABEL_HEIGHT);
            points.map(move |at| around(at, 4, 4.0)).chain([name])
        }))
    }
}

/// Gives the figures one frame, so that nothing moves from slide to slide.
pub fn frame(figures: &mut [Figure]) {
    let all = figures.iter().flat_map(Figure::areas).reduce(Rectangle::union);
    let frame = all.unwrap_or_default().grown(8.0);
    for figure in figures {
        (figure.corner, figure.size) = (frame.least, frame.size());
        let own = figure.areas().reduce(Rectangle::union).unwrap_or_default().grown(8.0);
        figure.band = [own.least.y, own.size().y].map(|length| length.round() as i64);
    }
}

/// One file with all the `figures`: one below the other, or a graph or a page for each.
pub fn render_figures(figures: &[Figure], format: FigureFormat) -> String {
    match format {
        FigureFormat::Svg => render("figures.svg", context! { figures }),
        FigureFormat::Dot => render("figures.dot", context! { figures }),
        FigureFormat::Tikz(wrapping) => render("figures.tex", context! { figures, wrapping }),
    }
}
