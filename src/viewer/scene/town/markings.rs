//! What is painted on the asphalt: lines between lanes, stop and give-way lines, and arrows.

use bevy::math::{DVec2, DVec3};

use super::paving::{Owner, Paving, motor_neighbours};
use super::strip::{Section, Strip};
use super::tiles::{Layer, Tiles, height_m};
use crate::road::network::{DrawnConnector, Priority, StreetMap, Turning};
use crate::viewer::palette;

const LINE_M: f64 = 0.13;
/// A dash, and the gap after it.
const DASH_M: [f64; 2] = [3.0, 5.0];
const STOP_LINE_M: f64 = 0.45;
/// Slower roads have kerbs, and faster ones have lines along their edges.
pub const TOWN_MPS: f64 = 17.0;
/// An arrow's tail is this far before the stop line.
const ARROW_M: f64 = 11.0;

pub fn paint(map: &StreetMap, paving: &Paving, tiles: &mut Tiles) {
    for (edge, lanes) in map.edges.iter().enumerate() {
        for (index, lane) in lanes.iter().enumerate().filter(|(_, lane)| lane.is_for_motors) {
            let [has_outer, has_inner] = motor_neighbours(lanes, index);
            let (strip, inward_m) = (Strip::of_lane(lane), map.side.inward_sign() * lane.width_m / 2.0);
            let mut line = |left_m: f64, is_dashed: bool| {
                let stretches = strip.border(left_m).stretches(|section, along_m| {
                    let is_own =
                        paving.owners(section.beside(-1.5 * LINE_M)).all(|owner| owner == Owner::Edge(edge));
                    // Without a kerb there, the line parts two roads or ends a fast one.
                    let is_needed = || {
                        lane.limit_mps > TOWN_MPS
                            || paving.owners(section.beside(0.4)).any(|owner| owner != Owner::Junction)
                    };
                    (is_own
                        && if is_dashed {
                            along_m % (DASH_M[0] + DASH_M[1]) < DASH_M[0]
                        } else {
                            is_needed()
                        })
                    .then_some(())
                });
                stretches.iter().for_each(|(_, stretch)| {
                    tiles.band(stretch, [-LINE_M, 0.0], height_m::MARKING, palette::MARKING)
                });
            };
            line(inward_m, has_inner);
            if !has_outer {
                line(-inward_m, false);
            }
        }
    }
    let exits = map.exits();
    for of_edge in exits.chunk_by(|a, b| a.1[0].from[0] == b.1[0].from[0]) {
        let connectors = || of_edge.iter().flat_map(|(_, own)| own);
        let has_choice = connectors().any(|exit| matches!(exit.turning, Turning::Left | Turning::Right))
            && (of_edge.len() > 1 || connectors().any(|exit| exit.signal.is_some()));
        for (lane, own) in of_edge {
            let strip = Strip::of_lane(lane);
            strip.0.last().into_iter().for_each(|&end| stop_line(tiles, end, lane.width_m, own));
            let tail = strip
                .at(strip.length_m() - ARROW_M)
                .filter(|_| has_choice && strip.length_m() > ARROW_M + 2.0);
            let is_own = |tail: &Section| {
                paving
                    .owners(tail.point + tail.ahead() * 2.0)
                    .all(|owner| owner == Owner::Edge(own[0].from[0]))
            };
            tail.filter(is_own).into_iter().for_each(|tail| arrow(tiles, tail, own));
        }
    }
}

/// The corners are metres ahead of a section, and to its left.
fn shape<const N: usize>(tiles: &mut Tiles, at: Section, corners: [(f64, f64); N]) {
    let placed = corners
        .map(|(ahead_m, left_m)| at.beside(left_m) + at.ahead() * ahead_m + DVec3::Z * height_m::MARKING);
    tiles.face(Layer::Flat, placed, DVec3::Z, palette::MARKING);
}

/// A bar where drivers stop, and a row of triangles where they give way.
fn stop_line(tiles: &mut Tiles, end: Section, width_m: f64, exits: &[&DrawnConnector]) {
    let half_m = width_m / 2.0;
    if exits
        .iter()
        .any(|exit| exit.signal.is_some() || matches!(exit.priority, Priority::Stop | Priority::AllWayStop))
    {
        shape(tiles, end, [(0.0, -half_m), (0.0, half_m), (-STOP_LINE_M, half_m), (-STOP_LINE_M, -half_m)]);
    } else if exits.iter().all(|exit| exit.priority == Priority::Minor) {
        for middle_m in [-0.75, -0.25, 0.25, 0.75].map(|share| share * half_m) {
            shape(tiles, end, [(0.0, middle_m - 0.28), (0.0, middle_m + 0.28), (-0.75, middle_m)]);
        }
    }
}

fn arrow(tiles: &mut Tiles, tail: Section, exits: &[&DrawnConnector]) {
    let leads = |turning| exits.iter().any(|exit| exit.turning == turning);
    let branches = [
        (Turning::Straight, DVec2::new(2.4, 0.0)),
        (Turning::Left, DVec2::new(1.0, 1.1)),
        (Turning::Right, DVec2::new(1.0, -1.1)),
    ];
    for (_, span) in branches.into_iter().filter(|branch| leads(branch.0)) {
        shape(tiles, tail, [(0.0, -0.09), (0.0, 0.09), (2.05, 0.09), (2.05, -0.09)]);
        let point = |share: f64, left_m: f64| {
            (DVec2::X * 2.0 + span * share + span.normalize().perp() * left_m).into()
        };
        shape(tiles, tail, [point(0.0, -0.09), point(0.0, 0.09), point(0.5, 0.09), point(0.5, -0.09)]);
        shape(tiles, tail, [point(0.48, -0.33), point(0.48, 0.33), point(1.0, 0.0)]);
    }
}
