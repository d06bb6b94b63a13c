//! What stands beside the roads, as plain data: buildings, green and water, and single trees.

use bevy::math::DVec2;
use serde::{Deserialize, Serialize};

use super::polyline;

/// The height of a building whose map gives none, and that of one storey.
pub const USUAL_HEIGHT_M: f64 = 9.0;
pub const STOREY_M: f64 = 3.0;
/// Antennas, LiDARs and eyes are lower than this.
const HEAD_ROOM_M: f64 = 2.0;

/// Points are x and y in the world, in metres.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Landscape {
    pub buildings: Vec<Building>,
    pub areas: Vec<Area>,
    pub trees: Vec<[f64; 2]>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Building {
    pub outline: Polygon,
    /// Of its roof, and of its underside. A canopy or a bridge between two houses starts above the ground.
    pub height_m: f64,
    pub base_m: f64,
    /// Whether a lane leads through it.
    pub has_passage: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Area {
    pub cover: Cover,
    pub outline: Polygon,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cover {
    /// A square, or land that is built on.
    Paved,
    Park,
    Wood,
    Water,
}

/// The outer ring runs anticlockwise, and the holes after it clockwise. No ring repeats its first point.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Polygon(Vec<Vec<[f64; 2]>>);

impl Building {
    /// Whether it is in the way of a line at the height of a car.
    pub fn stands_on_ground(&self) -> bool {
        self.base_m < HEAD_ROOM_M && self.height_m >= HEAD_ROOM_M
    }
}

fn sides(ring: &[[f64; 2]]) -> impl Iterator<Item = [DVec2; 2]> + Clone {
    (0..ring.len()).map(|corner| [ring[corner].into(), ring[(corner + 1) % ring.len()].into()])
}

/// Positive for a ring that runs anticlockwise.
fn signed_area_m2(ring: &[[f64; 2]]) -> f64 {
    let origin = ring.first().map_or(DVec2::ZERO, |&first| first.into());
    sides(ring).map(|[from, to]| (from - origin).perp_dot(to - origin)).sum::<f64>() / 2.0
}

impl Polygon {
    /// From rings in either winding, closed or not. `None` if the outer one encloses nothing.
    pub fn new(outer: &[DVec2], holes: &[Vec<DVec2>]) -> Option<Self> {
        let wound = |points: &[DVec2], sign: f64| {
            let mut ring: Vec<_> =
                points.iter().map(|&point| ((point * 1e3).round() / 1e3).to_array()).collect();
            ring.dedup();
            ring.truncate(ring.len() - usize::from(ring.len() > 1 && ring.first() == ring.last()));
            let area_m2 = signed_area_m2(&ring);
            if area_m2 * sign < 0.0 {
                ring.reverse();
            }
            (area_m2.abs() > 1e-4).then_some(ring)
        };
        Some(Self(
            [wound(outer, 1.0)?]
                .into_iter()
                .chain(holes.iter().filter_map(|hole| wound(hole, -1.0)))
                .collect(),
        ))
    }

    pub fn rings(&self) -> &[Vec<[f64; 2]>] {
        &self.0
    }

    /// The inside is to the left of each.
    pub fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> + Clone {
        self.0.iter().flat_map(|ring| sides(ring))
    }

    pub fn area_m2(&self) -> f64 {
        self.0.iter().map(|ring| signed_area_m2(ring)).sum()
    }

    /// The lowest and the highest coordinates.
    pub fn bounds(&self) -> [DVec2; 2] {
        polyline::bounds(self.sides().map(|[corner, _]| corner))
    }

    pub fn contains(&self, point: DVec2) -> bool {
        let is_to_the_east = |[from, to]: &[DVec2; 2]| {
            (from.y > point.y) != (to.y > point.y)
                && (*from - point).perp_dot(*to - point) * (to.y - from.y) > 0.0
        };
        self.sides().filter(is_to_the_east).count() % 2 == 1
    }

    fn shift(&mut self, by: DVec2) {
        self.0.iter_mut().flatten().for_each(|point| *point = (DVec2::from(*point) + by).into());
    }
}

impl Landscape {
    /// Takes in another, whose points are moved by this.
    pub fn add(&mut self, mut other: Self, shift: DVec2) {
        other.buildings.iter_mut().for_each(|building| building.outline.shift(shift));
        other.areas.iter_mut().for_each(|area| area.outline.shift(shift));
        self.buildings.append(&mut other.buildings);
        self.areas.append(&mut other.areas);
        self.trees.extend(other.trees.into_iter().map(|tree| (DVec2::from(tree) + shift).to_array()));
    }
}
