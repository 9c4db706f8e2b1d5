//! Packs the parts of a picture. Parts that never exist at the same time may share a place.

use super::geometry::{Point, Rectangle, point};
use itertools::Itertools;
use std::ops::RangeInclusive;

/// Width over height, of a pane or a slide.
const ASPECT: f64 = 1.9;
/// Among more parts than this, no gap is searched for.
const MOST_NEIGHBOURS: usize = 60;

pub struct Parcel {
    pub size: Point,
    pub life: RangeInclusive<usize>,
    /// Rows start at the left edge, so that numbers can be compared by eye.
    pub is_row: bool,
}

/// The top left corner of each parcel, in the packing that a pane shows largest.
pub fn pack(parcels: &[Parcel]) -> Vec<Point> {
    let widest = parcels.iter().map(|parcel| parcel.size.x).fold(0.0, f64::max);
    let packings = [1.0, 1.3, 1.7, 2.2, 3.0, 5.0, 9.0].map(|times| within(parcels, widest * times));
    let reach = |packing: &Vec<Rectangle>| {
        let size = packing.iter().copied().reduce(Rectangle::union).unwrap_or_default().size();
        size.x.max(size.y * ASPECT)
    };
    let best = packings.into_iter().min_by(|a, b| reach(a).total_cmp(&reach(b)));
    // What lasts was placed first. Turned round, the picture reads from the input to the result.
    let best = best.unwrap_or_default();
    let has_rows = parcels.iter().any(|parcel| parcel.is_row);
    let turned = |place: &Rectangle| {
        point(if has_rows { place.least.x } else { -place.most.x }, -place.most.y)
    };
    best.iter().map(turned).collect()
}

fn within(parcels: &[Parcel], width: f64) -> Vec<Rectangle> {
    let mut places = vec![Rectangle::default(); parcels.len()];
    let (mut present, mut bottom) = (Vec::<usize>::new(), 0.0_f64);
    for (at, parcel) in parcels.iter().enumerate().sorted_by_key(|(_, p)| *p.life.end()).rev() {
        let put = |least: Point| Rectangle { least, most: least + parcel.size };
        let mut corners = vec![point(0.0, bottom)];
        if present.len() <= MOST_NEIGHBOURS {
            present.retain(|&other| parcels[other].life.start() <= parcel.life.end());
        }
        let is_crowded = present.len() > MOST_NEIGHBOURS;
        let neighbours = if is_crowded { &present[present.len() - 1..] } else { &present[..] };
        if !is_crowded {
            corners.push(Point::default());
            for &other in neighbours {
                let Rectangle { least, most } = places[other];
                corners.extend([
                    point(most.x, least.y),
                    point(0.0, most.y),
                    point(least.x, most.y),
                ]);
            }
        } else if let Rectangle { least, most } = places[neighbours[0]]
            && present.len() > MOST_NEIGHBOURS + 1
        {
            // The parcel before this one is the last on a shelf of its own, below all others.
            corners.push(point(most.x, least.y));
        }
        let is_free = |corner: &Point| {
            let place = put(*corner).grown(-0.5);
            (corner.x == 0.0 || place.most.x <= width && (is_crowded || !parcel.is_row))
                && neighbours.iter().all(|&other| !places[other].overlaps(place))
        };
        let highest = |a: &Point, b: &Point| a.y.total_cmp(&b.y).then(a.x.total_cmp(&b.x));
        let corner = corners.into_iter().filter(is_free).min_by(highest);
        places[at] = put(corner.unwrap_or(point(0.0, bottom)));
        bottom = bottom.max(places[at].most.y);
        present.push(at);
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::geometry::are_contemporary;

    #[test]
    fn parcels_that_exist_together_never_overlap() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [5, 40, 300] {
            let mut parcel = |_| {
                let (start, size) = (random.usize(..100), [(); 2].map(|()| random.u8(1..9).into()));
                let life = start..=start + random.usize(..80);
                Parcel { size: point(size[0], size[1]) * 50.0, life, is_row: random.bool() }
            };
            let parcels: Vec<Parcel> = (0..count).map(&mut parcel).collect();
            let placed = parcels.iter().zip(pack(&parcels));
            let placed =
                placed.map(|(p, least)| (&p.life, Rectangle { least, most: least + p.size }));
            for (a, b) in placed.collect_vec().into_iter().tuple_combinations() {
                assert!(!(are_contemporary(a.0, b.0) && a.1.overlaps(b.1)), "{a:?} and {b:?}");
            }
        }
    }
}
