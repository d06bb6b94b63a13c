//! What lies where the asphalt ends: kerbs, pavements and street lamps, or the banks and sides of a raised road.

use bevy::math::DVec3;
use bevy::prelude::*;

use super::markings::TOWN_MPS;
use super::paving::Paving;
use super::strip::{Section, Strip};
use super::tiles::{Layer, Tiles, height_m};
use crate::road::network::StreetMap;
use crate::viewer::palette;
use crate::viewer::scene::mesh::ring;

const PAVEMENT_M: f64 = 2.4;
const KERB: [(f64, f64); 4] = [(0.0, -0.02), (0.0, 0.11), (0.2, 0.11), (0.2, height_m::PAVEMENT)];
const PARAPET: [(f64, f64); 4] = [(0.0, -0.02), (0.05, 0.9), (0.35, 0.9), (0.35, -DECK_M)];
/// The thickness of a bridge.
const DECK_M: f64 = 0.7;
/// A road that is higher above the ground needs a bank, whose foot is this many times as far away as it is high.
const RAISED_M: f64 = 0.25;
const BANK: f64 = 1.5;
/// A road is a bridge where another passes this much below, within this distance.
const BRIDGE_M: [f64; 2] = [3.0, 9.0];
const PIER_SPACING_M: f64 = 16.0;
const LAMP_SPACING_M: f64 = 45.0;
const LAMP_M: f32 = 7.5;
const POOL_M: f32 = 13.0;

#[derive(Clone, Copy, PartialEq)]
enum Verge {
    Level,
    Bank,
    /// There is no room for a bank.
    Wall,
    Bridge,
}

fn verge_at(section: Section, paving: &Paving) -> Option<Verge> {
    let Section { point, left } = section;
    if paving.owners(section.beside(0.15)).next().is_some()
        || paving.owners(section.beside(0.6)).next().is_some()
    {
        return None;
    }
    let raised_m = point.z - paving.lowest_m;
    let is_over_road = |step: i32| {
        let near = section.beside(-1.0) + section.ahead() * BRIDGE_M[1] * f64::from(step) / 3.0;
        paving.at(near.truncate()).any(|(height_m, _)| height_m < point.z - BRIDGE_M[0])
    };
    let has_room = || {
        (1..=8).all(|step| {
            paving.is_free((point + left * (0.6 + BANK * raised_m * f64::from(step) / 8.0)).truncate())
        })
    };
    Some(match raised_m {
        ..RAISED_M => Verge::Level,
        _ if (-3..=3).any(is_over_road) => Verge::Bridge,
        _ if has_room() => Verge::Bank,
        _ => Verge::Wall,
    })
}

pub fn build(map: &StreetMap, paving: &Paving, tiles: &mut Tiles) {
    let ground_m = paving.lowest_m + height_m::GROUND;
    for (border, limit_mps) in &paving.borders {
        let is_in_town = limit_mps.is_none_or(|limit_mps| limit_mps <= TOWN_MPS);
        for (verge, stretch) in border.stretches(|section, _| verge_at(section, paving)) {
            match verge {
                Verge::Level if is_in_town => {
                    tiles.extrude(Layer::Flat, &stretch, &KERB, palette::KERB);
                    tiles.band(
                        &lengthened(&stretch),
                        [0.0, PAVEMENT_M],
                        height_m::PAVEMENT,
                        palette::PAVEMENT,
                    );
                    let places_m = (0..).map(|lamp| (f64::from(lamp) + 0.4) * LAMP_SPACING_M);
                    let feet = places_m.map_while(|along_m| stretch.at(along_m));
                    feet.filter(|foot| paving.is_free(foot.beside(1.2).truncate()))
                        .for_each(|foot| street_lamp(tiles, foot));
                }
                Verge::Level => {
                    tiles.band(&lengthened(&stretch), [0.0, 1.2], height_m::PAVEMENT - 0.02, palette::VERGE)
                }
                Verge::Bank => skirt(tiles, &stretch, ground_m, BANK, palette::VERGE),
                Verge::Wall => skirt(tiles, &stretch, ground_m, 0.0, palette::CONCRETE),
                Verge::Bridge => piers(tiles, &stretch, paving),
            }
            if matches!(verge, Verge::Wall | Verge::Bridge) && stretch.0[0].point.z > ground_m + 1.5 {
                tiles.extrude(Layer::Solid, &stretch, &PARAPET, palette::CONCRETE);
            }
        }
    }
    // Asphalt is seen only from above, and casts no shadow.
    for lane in map.motor_lanes() {
        if lane.points.iter().any(|point| point[2] > ground_m + BRIDGE_M[0]) {
            let half_m = lane.width_m / 2.0 + 0.3;
            tiles.extrude(
                Layer::Solid,
                &Strip::of_lane(lane),
                &[(half_m, -DECK_M), (-half_m, -DECK_M), (half_m, -DECK_M)],
                palette::CONCRETE,
            );
        }
    }
}

/// So that two pavements meet round a corner. What lies under a road is hidden.
fn lengthened(stretch: &Strip) -> Strip {
    let (mut longer, last) = (stretch.clone(), stretch.0.len() - 1);
    for (end, ahead_m) in [(0, -1.0), (last, 1.0)] {
        longer.0[end].point += stretch.0[end].ahead() * ahead_m;
    }
    longer
}

/// From the edge of a road down to the ground, which it meets `run` times as far out as it is high.
fn skirt(tiles: &mut Tiles, stretch: &Strip, ground_m: f64, run: f64, colour: palette::Rgb) {
    let foot = |section: &Section, away: DVec3| {
        (section.point + away * run * (section.point.z - ground_m)).with_z(ground_m)
    };
    for piece in stretch.0.windows(2) {
        let corners =
            [piece[0].point, piece[1].point, foot(&piece[1], piece[1].left), foot(&piece[0], piece[0].left)];
        tiles.face(Layer::Flat, corners, piece[0].left + DVec3::Z * run, colour);
    }
    // Each end is closed, as far in as a lane is wide.
    for (end, sign) in [(&stretch.0[0], -1.0), (&stretch.0[stretch.0.len() - 1], 1.0)] {
        let inner = end.beside(-3.3) - DVec3::Z * 0.3;
        let corners = [end.point - DVec3::Z * 0.03, foot(end, end.left), inner.with_z(ground_m), inner];
        tiles.face(Layer::Flat, corners, end.ahead() * sign, colour);
    }
}

fn piers(tiles: &mut Tiles, stretch: &Strip, paving: &Paving) {
    let tops = (0..)
        .map_while(|pier| stretch.at(1.0 + f64::from(pier) * PIER_SPACING_M))
        .map(|top| top.beside(-0.6));
    for top in tops {
        let around = [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y].map(|side| (top + side).truncate());
        if around
            .into_iter()
            .flat_map(|point| paving.at(point))
            .all(|(height_m, _)| height_m > top.z - BRIDGE_M[0])
        {
            let ((mesh, at), depth_m) =
                (tiles.at(Layer::Solid, top), (top.z - paving.lowest_m - height_m::GROUND) as f32);
            mesh.loft(
                &[depth_m, 0.3].map(|down_m| ring::<8>(at - Vec3::Z * down_m, [Vec3::X, Vec3::Y], 0.5)),
                palette::CONCRETE,
            );
        }
    }
}

fn street_lamp(tiles: &mut Tiles, kerb: Section) {
    let (foot, inward) = (kerb.beside(0.6), -kerb.left.normalize_or_zero().as_vec3());
    let (mesh, at) = tiles.at(Layer::Solid, foot);
    let head = inward * 1.6 + Vec3::Z * LAMP_M;
    let pole = [Vec3::NEG_Z * 0.1, Vec3::Z * (LAMP_M - 0.5), head];
    mesh.loft(&pole.map(|point| ring::<4>(at + point, [Vec3::X, Vec3::Y], 0.075)), palette::ASPHALT);
    mesh.block(at + head, Vec3::new(0.45, 0.45, 0.12), palette::ASPHALT);
    let (mesh, at) = tiles.at(Layer::Glow, foot);
    mesh.block(at + head - Vec3::Z * 0.12, Vec3::new(0.4, 0.4, 0.14), palette::LAMPLIGHT);
    mesh.glow(
        at + inward * 2.5 + Vec3::Z * height_m::GLOW as f32,
        [Vec3::X * POOL_M, Vec3::Y * POOL_M],
        palette::LAMPLIGHT,
        0.11,
    );
}
