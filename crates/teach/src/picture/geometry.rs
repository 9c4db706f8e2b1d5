//! Points and boxes, in pixels, with y downwards; and the room that text takes.

use serde::Serialize;
use std::ops::{Add, Mul, RangeInclusive, Sub};

pub const NODE_HEIGHT: f64 = 26.0;
pub const LABEL_HEIGHT: f64 = 14.0;
/// The width of a character on a node, and on an edge or a tag. Both are set in a fixed-width font.
const NODE_CHARACTER: f64 = 7.9;
const LABEL_CHARACTER: f64 = 6.7;

fn columns(text: &str) -> f64 {
    // From the CJK radicals on, nearly every character is twice as wide.
    text.chars().map(|c| if c >= '\u{2e80}' { 2.0 } else { 1.0 }).sum()
}

pub fn node_width(text: &str) -> f64 {
    (columns(text) * NODE_CHARACTER + 16.0).max(NODE_HEIGHT).round()
}

pub fn label_width(text: &str) -> f64 {
    (columns(text) * LABEL_CHARACTER + 6.0).round()
}

pub fn are_contemporary(a: &RangeInclusive<usize>, b: &RangeInclusive<usize>) -> bool {
    a.start() <= b.end() && b.start() <= a.end()
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub fn length(self) -> f64 {
        self.x.hypot(self.y)
    }

    pub fn towards(self, other: Point, part: f64) -> Point {
        self + (other - self) * part
    }

    pub fn rounded(self) -> [i64; 2] {
        [self.x.round() as i64, self.y.round() as i64]
    }
}

impl Serialize for Point {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.rounded().serialize(serializer)
    }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        point(self.x * factor, self.y * factor)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rectangle {
    pub least: Point,
    pub most: Point,
}

impl Rectangle {
    pub fn around(centre: Point, width: f64, height: f64) -> Rectangle {
        let half = point(width, height) * 0.5;
        Rectangle { least: centre - half, most: centre + half }
    }

    pub fn size(self) -> Point {
        self.most - self.least
    }

    pub fn centre(self) -> Point {
        self.least.towards(self.most, 0.5)
    }

    pub fn grown(self, margin: f64) -> Rectangle {
        let margin = point(margin, margin);
        Rectangle { least: self.least - margin, most: self.most + margin }
    }

    pub fn union(self, other: Rectangle) -> Rectangle {
        Rectangle {
            least: point(self.least.x.min(other.least.x), self.least.y.min(other.least.y)),
            most: point(self.most.x.max(other.most.x), self.most.y.max(other.most.y)),
        }
    }

    pub fn overlaps(self, other: Rectangle) -> bool {
        self.least.x < other.most.x
            && other.least.x < self.most.x
            && self.least.y < other.most.y
            && other.least.y < self.most.y
    }

    pub fn contains(self, point: Point) -> bool {
        self.overlaps(Rectangle { least: point, most: point })
    }
}
