//! Curves from box to box.

use super::geometry::{Point, Rectangle, point};
use serde::Serialize;

/// A quadratic curve.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Stroke {
    pub from: Point,
    pub control: Point,
    pub to: Point,
}

impl Stroke {
    pub fn at(self, t: f64) -> Point {
        self.from.towards(self.control, t).towards(self.control.towards(self.to, t), t)
    }

    /// From the edge of one box to the edge of another. A positive bend is downwards or rightwards.
    pub fn between(start: Rectangle, end: Rectangle, bend: f64) -> Stroke {
        let (from, to) = (start.centre(), end.centre());
        let along = (to - from) * (1.0 / (to - from).length().max(1.0));
        let across = point(-along.y, along.x);
        let across = if across.y + across.x * 0.01 < 0.0 { across * -1.0 } else { across };
        Stroke::by_way_of(start, from.towards(to, 0.5) + across * (2.0 * bend), end)
    }

    pub fn by_way_of(start: Rectangle, control: Point, end: Rectangle) -> Stroke {
        let whole = Stroke { from: start.centre(), control, to: end.centre() };
        let (first, last) =
            (whole.leaves(start.grown(1.0), 0.0), whole.leaves(end.grown(2.0), 1.0));
        let blend = |t: f64| whole.from.towards(whole.control, t);
        let control = blend(first).towards(whole.control.towards(whole.to, first), last);
        Stroke { from: whole.at(first), control, to: whole.at(last) }
    }

    /// Out of a box and back, in one of the directions of the compass.
    pub fn looping(area: Rectangle, outwards: Point) -> Stroke {
        let half = area.size() * 0.5;
        let foot = area.centre() + point(outwards.x * half.x, outwards.y * half.y);
        let side = point(outwards.y, -outwards.x) * 9.0;
        Stroke { from: foot - side, control: foot + outwards * 44.0, to: foot + side }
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

    pub fn samples(self) -> impl Iterator<Item = Point> {
        let count = ((self.to - self.from).length() / 12.0).clamp(4.0, 40.0) as usize;
        (1..count).map(move |at| self.at(at as f64 / count as f64))
    }
}
