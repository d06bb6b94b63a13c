//! The asphalt of lanes and junctions. It also tells the rest of the town where the roads are, so that no marking, kerb
//! or tree gets onto one that is not its own.

use bevy::math::{DVec2, DVec3};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::strip::Strip;
use super::tiles::{Layer, Tiles, height_m, triangles};
use crate::road::network::{DrawnLane, StreetMap};
use crate::viewer::palette;

/// Roads whose heights differ by less are on one level.
const LEVEL_M: f64 = 2.0;
/// Asphalt reaches this far beyond a lane's ends and beyond its sides, so that no seam shows. Old SUMO files leave
/// 10 cm between lanes.
const OVERLAP_M: [f64; 2] = [0.25, 0.08];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Edge(usize),
    Junction,
}

pub struct Paving {
    triangles: RTree<GeomWithData<Rectangle<[f64; 2]>, ([DVec3; 3], Owner)>>,
    /// The lines along which it may end, each with the asphalt to its right, and with its speed limit.
    pub borders: Vec<(Strip, Option<f64>)>,
    /// Of the lowest road.
    pub lowest_m: f64,
}

impl Paving {
    pub fn lay(map: &StreetMap, tiles: &mut Tiles) -> Self {
        let (mut laid, mut borders) = (Vec::new(), Vec::new());
        let mut lay = |tiles: &mut Tiles, strip: &Strip, half_m: f64, height_m: f64, owner: Owner| {
            tiles.band(strip, [-half_m - OVERLAP_M[1], half_m + OVERLAP_M[1]], height_m, palette::ASPHALT);
            laid.extend(
                strip
                    .quads([(-half_m, 0.0), (half_m, 0.0)])
                    .flat_map(|[a, b, c, d]| [([a, b, c], owner), ([a, c, d], owner)]),
            );
        };
        for (edge, lanes) in map.edges.iter().enumerate() {
            for (index, lane) in lanes.iter().enumerate() {
                let (half_m, strip) = (lane.width_m / 2.0, Strip::of_lane(lane));
                if !lane.is_for_motors {
                    tiles.band(&strip, [-half_m, half_m], height_m::PAVEMENT, palette::PAVEMENT);
                    continue;
                }
                lay(tiles, &strip, half_m, 0.0, Owner::Edge(edge));
                for end in strip.0.first().into_iter().chain(strip.0.last()) {
                    let seam = Strip::through(
                        &[-OVERLAP_M[0], OVERLAP_M[0]].map(|ahead_m| end.point + end.ahead() * ahead_m),
                    );
                    tiles.band(&seam, [-half_m, half_m], height_m::JUNCTION, palette::ASPHALT);
                }
                for (is_shared, side) in motor_neighbours(lanes, index).into_iter().zip([-1.0, 1.0]) {
                    if !is_shared {
                        borders.push((
                            strip.border(side * map.side.inward_sign() * half_m),
                            Some(lane.limit_mps),
                        ));
                    }
                }
            }
        }
        for connector in &map.connectors {
            let (half_m, strip) = (connector.lane.width_m / 2.0, Strip::of_lane(&connector.lane));
            lay(tiles, &strip, half_m, height_m::JUNCTION, Owner::Junction);
            let limit_mps = connector.source(map).map(|lane| lane.limit_mps);
            borders.extend([-half_m, half_m].map(|left_m| (strip.border(left_m), limit_mps)));
        }
        for outline in &map.junction_outlines {
            let corners: Vec<DVec3> = outline.iter().copied().map(DVec3::from).collect();
            for triangle in triangles(std::slice::from_ref(&corners)) {
                tiles.face(
                    Layer::Flat,
                    triangle.map(|corner| corner + DVec3::Z * height_m::JUNCTION),
                    DVec3::Z,
                    palette::ASPHALT,
                );
                laid.push((triangle, Owner::Junction));
            }
            let sides = || corners.iter().zip(corners.iter().cycle().skip(1));
            let is_anticlockwise =
                sides().map(|(a, b)| (*a - corners[0]).cross(*b - corners[0]).z).sum::<f64>() > 0.0;
            borders.extend(
                sides()
                    .map(|(&a, &b)| (Strip::through(&if is_anticlockwise { [b, a] } else { [a, b] }), None)),
            );
        }
        let lowest_m = laid
            .iter()
            .flat_map(|(triangle, _)| triangle)
            .map(|corner| corner.z)
            .reduce(f64::min)
            .unwrap_or(0.0);
        let boxed = |(triangle, owner): ([DVec3; 3], Owner)| {
            let bounds = AABB::from_points(&triangle.map(|corner| [corner.x, corner.y]));
            GeomWithData::new(Rectangle::from_aabb(bounds), (triangle, owner))
        };
        let mut paving =
            Self { triangles: RTree::bulk_load(laid.into_iter().map(boxed).collect()), borders, lowest_m };
        paving.share_limits(map);
        paving
    }

    /// The border of a junction has the limit of a road that is near it.
    fn share_limits(&mut self, map: &StreetMap) {
        for (border, limit_mps) in self.borders.iter_mut().filter(|border| border.1.is_none()) {
            let near = self.triangles.nearest_neighbor_iter(border.0[0].point.truncate().into()).take(200);
            let mut edges =
                near.filter_map(|found| if let Owner::Edge(edge) = found.data.1 { Some(edge) } else { None });
            *limit_mps = edges.next().and_then(|edge| map.edges[edge].last()).map(|lane| lane.limit_mps);
        }
    }

    /// The height and the owner of each piece of asphalt over or under a point.
    pub fn at(&self, point: DVec2) -> impl Iterator<Item = (f64, Owner)> {
        self.triangles.locate_all_at_point(point.into()).filter_map(move |found| {
            let ([a, b, c], owner) = found.data;
            let weights = DVec3::from(
                [[b, c], [c, a], [a, b]]
                    .map(|[from, to]| (from.truncate() - point).perp_dot(to.truncate() - point)),
            );
            let weights = weights / weights.element_sum();
            weights.cmpge(DVec3::ZERO).all().then(|| (weights.dot(DVec3::new(a.z, b.z, c.z)), owner))
        })
    }

    /// Whose asphalt is at a point, on its level.
    pub fn owners(&self, point: DVec3) -> impl Iterator<Item = Owner> {
        self.at(point.truncate())
            .filter(move |(height_m, _)| (height_m - point.z).abs() < LEVEL_M)
            .map(|found| found.1)
    }

    pub fn is_free(&self, point: DVec2) -> bool {
        self.at(point).next().is_none()
    }

    /// Of the nearest road.
    pub fn height_near_m(&self, point: DVec2) -> f64 {
        self.triangles.nearest_neighbor(point.into()).map_or(self.lowest_m, |found| found.data.0[0].z)
    }
}

/// Whether a lane of an edge has one for motor vehicles on its outer side, and on its inner side.
pub fn motor_neighbours(lanes: &[DrawnLane], index: usize) -> [bool; 2] {
    [index.checked_sub(1), Some(index + 1)]
        .map(|other| other.and_then(|other| lanes.get(other)).is_some_and(|other| other.is_for_motors))
}
