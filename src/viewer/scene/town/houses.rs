//! Buildings: walls with windows, and flat or tiled roofs.

use bevy::math::{DVec2, DVec3};
use bevy::prelude::*;

use super::facade::WINDOWS;
use super::paving::Paving;
use super::tiles::{Layer, Tiles, drawn, height_m, lot_of};
use crate::road::landscape::{Building, STOREY_M};
use crate::viewer::palette::{self, Rgb};

/// The width of the wall that each window has.
const BAY_M: f64 = 2.8;
/// The walls stand this much above a flat roof.
const PARAPET_M: f64 = 0.5;
/// A building with four corners gets a tiled roof if it is smaller and lower than this.
const HOUSE: (f64, f64) = (320.0, 12.0);
const ROOF_SLOPE: f64 = 0.6;
/// The ground is paved this far around a building that is no such house.
const APRON_M: f64 = 5.0;
/// The height of the opening where a road leads through a wall.
const GATEWAY_M: f64 = 4.2;

pub fn build(building: &Building, paving: &Paving, tiles: &mut Tiles) {
    let Building { outline, .. } = building;
    let Some([corner, _]) = outline.sides().next() else { return };
    let (lot, ground_m) = (lot_of(corner), paving.lowest_m + height_m::GROUND);
    // Outlines overlap in many a map, and roofs of one height would flicker.
    let level_m = paving.height_near_m(corner) + (lot % 16) as f64 * 0.02;
    let (foot_m, top_m) = (
        if building.base_m > 0.0 { level_m + building.base_m } else { ground_m },
        level_m + building.height_m,
    );
    let (colour, hips) = (drawn(&palette::WALLS, lot / 16), house_corners(building));
    let eaves_m = if hips.is_some() { top_m - (building.height_m / 3.0).min(3.0) } else { top_m };
    for wall in outline.sides() {
        for (part, is_gateway) in gateways(wall, paving, building.has_passage) {
            let from_m = if is_gateway { (level_m + GATEWAY_M).max(foot_m) } else { foot_m };
            windows(tiles, part, [from_m.min(eaves_m), eaves_m], lot + lot_of(part[0]) % 8, colour);
        }
        if hips.is_none() && building.base_m == 0.0 {
            let (along, z) =
                ((wall[1] - wall[0]).normalize_or_zero() * APRON_M, paving.lowest_m + height_m::SQUARE);
            let apron = [
                wall[0] - along * 0.7,
                wall[1] + along * 0.7,
                wall[1] + along * 0.7 - along.perp(),
                wall[0] - along * 0.7 - along.perp(),
            ];
            tiles.face(Layer::Flat, apron.map(|point| point.extend(z)), DVec3::Z, palette::SQUARE);
        }
    }
    if building.base_m > 0.0 || building.has_passage {
        let ceiling_m = if building.base_m > 0.0 { foot_m } else { (level_m + GATEWAY_M).min(eaves_m - 0.6) };
        tiles.level(Layer::Solid, outline, ceiling_m, DVec3::NEG_Z, palette::CONCRETE);
    }
    if let Some(corners) = hips {
        return hipped_roof(tiles, corners, eaves_m, drawn(&palette::TILED_ROOFS, lot / 128));
    }
    let roof_m = top_m - PARAPET_M.min((top_m - foot_m) / 4.0);
    tiles.level(Layer::Solid, outline, roof_m, DVec3::Z, drawn(&palette::FLAT_ROOFS, lot / 128));
    for [from, to] in outline.sides() {
        // Seen from within, a wall shows only above the roof and in a passage.
        let low_m = if building.has_passage { foot_m } else { roof_m };
        let (inward, parts) =
            ((to - from).perp().extend(0.0), gateways([from, to], paving, building.has_passage));
        for ([from, to], is_gateway) in parts {
            let low_m = if is_gateway { roof_m } else { low_m };
            tiles.face(
                Layer::Solid,
                [from.extend(low_m), to.extend(low_m), to.extend(top_m), from.extend(top_m)],
                inward,
                colour,
            );
        }
    }
}

/// The parts of a wall, each with whether a road leads through it.
fn gateways([from, to]: [DVec2; 2], paving: &Paving, has_passage: bool) -> Vec<([DVec2; 2], bool)> {
    let steps = if has_passage { from.distance(to).ceil().clamp(1.0, 1e3) } else { 1.0 };
    let at = |step: f64| from.lerp(to, step / steps);
    let each: Vec<_> = (0..steps as u32)
        .map(f64::from)
        .map(|step| (step, has_passage && !paving.is_free(at(step + 0.5))))
        .collect();
    each.chunk_by(|a, b| a.1 == b.1)
        .map(|run| ([at(run[0].0), at(run[run.len() - 1].0 + 1.0)], run[0].1))
        .collect()
}

/// A whole number of windows fits each way. `lot` chooses which of them are lit.
fn windows(tiles: &mut Tiles, [from, to]: [DVec2; 2], [foot_m, top_m]: [f64; 2], lot: u64, colour: Rgb) {
    let counts =
        DVec2::new(from.distance(to) / BAY_M, (top_m - foot_m) / (STOREY_M + 0.1) + 0.3).floor().as_vec2();
    let first = Vec2::new((lot % 8) as f32, (lot / 8 % 8) as f32);
    let uv = if counts.min_element() < 1.0 { [first; 2] } else { [first, first + counts] };
    let (mesh, at) = tiles.at(Layer::Facade, from.extend(foot_m));
    mesh.wall(
        [at, at + (to - from).as_vec2().extend(0.0)],
        (top_m - foot_m) as f32,
        uv.map(|uv| uv / WINDOWS as f32),
        colour,
    );
}

/// Those of a small building that is about a rectangle, starting with a long side.
fn house_corners(building: &Building) -> Option<[DVec2; 4]> {
    let [ring] = building.outline.rings() else { return None };
    let mut corners = <[[f64; 2]; 4]>::try_from(&ring[..]).ok()?.map(DVec2::from);
    if corners[0].distance(corners[1]) < corners[1].distance(corners[2]) {
        corners.rotate_left(1);
    }
    let is_convex =
        (0..4).all(|k| (corners[(k + 1) % 4] - corners[k]).perp_dot(corners[(k + 2) % 4] - corners[k]) > 0.0);
    (is_convex
        && building.base_m == 0.0
        && building.outline.area_m2() < HOUSE.0
        && building.height_m <= HOUSE.1)
        .then_some(corners)
}

fn hipped_roof(tiles: &mut Tiles, corners: [DVec2; 4], eaves_m: f64, colour: Rgb) {
    let (ends, half_m) = (
        [corners[3].midpoint(corners[0]), corners[1].midpoint(corners[2])],
        corners[1].distance(corners[2]) / 2.0,
    );
    let share = (0.7 * half_m / ends[0].distance(ends[1])).min(0.5);
    let ridge =
        [share, 1.0 - share].map(|share| ends[0].lerp(ends[1], share).extend(eaves_m + ROOF_SLOPE * half_m));
    let [a, b, c, d] = corners.map(|corner| corner.extend(eaves_m));
    for side in [[a, b, ridge[1], ridge[0]], [c, d, ridge[0], ridge[1]]] {
        tiles.face(Layer::Solid, side, DVec3::Z, colour);
    }
    for end in [[b, c, ridge[1]], [d, a, ridge[0]]] {
        tiles.face(Layer::Solid, end, DVec3::Z, colour);
    }
}
