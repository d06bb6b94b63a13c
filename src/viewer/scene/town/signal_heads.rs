//! Traffic lights: a mast over each road, with a head for each way out of each lane.

use std::collections::BTreeMap;

use bevy::math::DVec3;
use bevy::prelude::*;

use super::paving::Paving;
use super::strip::{Section, Strip};
use super::tiles::{Layer, Tiles, height_m};
use crate::road::network::{DrawnConnector, Light, SignalLink, StreetMap};
use crate::viewer::palette::{self, Rgb};
use crate::viewer::scene::mesh::{MeshBuilder, ring};

/// Of a head's middle lamp. Heads are a little larger than life, so that a film shows them.
const HEAD_M: f32 = 5.3;
const LAMP_M: f32 = 0.42;
/// A bar on the road repeats each light, for cameras that cannot see its head. It lies between these distances before
/// the end of the lane.
const BAR_M: [f32; 2] = [0.6, 1.1];

pub struct Head {
    /// Its place in its signal's phases.
    index: usize,
    /// The middle and the width of its share of the stop line.
    line: Section,
    width_m: f32,
}

fn lamps(light: Light) -> [Option<Rgb>; 3] {
    let [red, amber] = [palette::BRAKE_LIGHT, palette::DEGRADED].map(Some);
    match light {
        Light::Go => [None, None, Some(palette::LIGHT_GO)],
        Light::GoAndYield | Light::StopThenGo => [None, None, Some(palette::LIGHT_YIELD)],
        Light::Amber => [None, amber, None],
        Light::RedAmber => [red, amber, None],
        Light::Red => [red, None, None],
        Light::Off | Light::OffAndYield => [None; 3],
    }
}

impl Head {
    pub fn foot(&self) -> DVec3 {
        self.line.point
    }

    /// A lamp's lens, from the top one down, which stands out of its housing by a depth.
    fn lens(&self, mesh: &mut MeshBuilder, foot: Vec3, lamp: usize, depth_m: f32, colour: Rgb) {
        let (ahead, left) = (self.line.ahead().as_vec3(), self.line.left.as_vec3());
        let centre = foot + Vec3::Z * (HEAD_M + LAMP_M * (1.0 - lamp as f32));
        mesh.loft(
            &[depth_m, 0.0].map(|out_m| {
                ring::<8>(centre - ahead * out_m, [left, Vec3::Z], 0.4 * LAMP_M + depth_m / 5.0)
            }),
            colour,
        );
    }

    fn housing(&self, tiles: &mut Tiles) {
        let (mesh, foot) = tiles.at(Layer::Solid, self.line.point);
        let outline = |ahead_m: f32| {
            [(-0.6, -1.6), (0.6, -1.6), (0.6, 1.6), (-0.6, 1.6)].map(|(left, up)| {
                foot + (self.line.ahead().as_vec3() * ahead_m + self.line.left.as_vec3() * left * LAMP_M)
                    + Vec3::Z * (HEAD_M + up * LAMP_M)
            })
        };
        mesh.loft(&[outline(0.0), outline(0.25)], palette::RUBBER);
        (0..3).for_each(|lamp| self.lens(mesh, foot, lamp, 0.02, palette::ASPHALT));
    }
}

/// What is lit in one phase, about a point of the world.
pub fn lit(heads: &[Head], lights: &[Light], origin: DVec3) -> MeshBuilder {
    let mut mesh = MeshBuilder::default();
    for head in heads {
        let (foot, lamps) = (
            (head.line.point - origin).as_vec3(),
            lamps(lights.get(head.index).copied().unwrap_or(Light::Off)),
        );
        for (lamp, colour) in lamps.into_iter().enumerate() {
            colour.into_iter().for_each(|colour| head.lens(&mut mesh, foot, lamp, 0.1, colour));
        }
        let bar = [(-0.44, BAR_M[0]), (0.44, BAR_M[0]), (0.44, BAR_M[1]), (-0.44, BAR_M[1])].map(
            |(side, back_m)| {
                foot + head.line.left.as_vec3() * side * head.width_m - head.line.ahead().as_vec3() * back_m
                    + Vec3::Z * height_m::LIGHT as f32
            },
        );
        mesh.face(&bar, Vec3::Z, lamps.into_iter().flatten().next_back().unwrap_or(palette::GLASS));
    }
    mesh
}

/// Builds the masts and the housings, and returns the heads of each signal.
pub fn build(map: &StreetMap, paving: &Paving, tiles: &mut Tiles) -> BTreeMap<usize, Vec<Head>> {
    let mut heads = BTreeMap::<usize, Vec<Head>>::new();
    let programme = |SignalLink { signal, index }| {
        map.programmes.get(signal).into_iter().flatten().map(move |phase| phase.get(index))
    };
    let mut exits = map.exits();
    exits.retain(|(_, own)| own.iter().any(|exit| exit.signal.is_some()));
    for of_edge in exits.chunk_by_mut(|a, b| a.1[0].from[0] == b.1[0].from[0]) {
        let mut ends = Vec::new();
        for (lane, own) in of_edge {
            let Some(&end) = Strip::of_lane(lane).0.last() else { continue };
            // The lane's width is shared among its heads, each on the side to which it leads.
            let leftness = |exit: &&DrawnConnector| {
                exit.lane
                    .points
                    .last()
                    .map_or(0.0, |&point| end.left.dot((DVec3::from(point) - end.point).normalize_or_zero()))
            };
            own.sort_by(|a, b| leftness(a).total_cmp(&leftness(b)));
            let mut links: Vec<SignalLink> = own.iter().filter_map(|exit| exit.signal).collect();
            links.dedup_by(|a, b| a.signal == b.signal && programme(*a).eq(programme(*b)));
            let share_m = lane.width_m / links.len() as f64;
            for (link, place) in links.into_iter().zip(0..) {
                let point = end.beside((f64::from(place) + 0.5) * share_m - lane.width_m / 2.0);
                let head =
                    Head { index: link.index, line: Section { point, ..end }, width_m: share_m as f32 };
                head.housing(tiles);
                heads.entry(link.signal).or_default().push(head);
            }
            ends.push((end, lane.width_m / 2.0));
        }
        let Some((&(outer, outer_m), &(inner, inner_m))) = ends.first().zip(ends.last()) else { continue };
        let inward = map.side.inward_sign();
        let mut feet = (1..12).map(|step| outer.beside(-inward * (outer_m + 0.5 * f64::from(step))));
        let foot = feet.find(|&foot| paving.owners(foot).next().is_none());
        mast(
            tiles,
            [foot.unwrap_or(outer.beside(-inward * outer_m)), inner.beside(inward * inner_m * 0.8)]
                .map(|end| end + outer.ahead() * 0.3),
            foot.is_some(),
        );
    }
    heads
}

fn mast(tiles: &mut Tiles, [foot, tip]: [DVec3; 2], has_pole: bool) {
    let (mesh, at) = tiles.at(Layer::Solid, foot);
    let (arm, top) = ((tip - foot).as_vec3(), at + Vec3::Z * (HEAD_M + LAMP_M));
    mesh.loft(
        &[top, top + arm].map(|end| ring::<4>(end, [Vec3::Z, arm.normalize_or_zero().cross(Vec3::Z)], 0.08)),
        palette::STEEL,
    );
    if has_pole {
        mesh.loft(
            &[at - Vec3::Z * 0.2, top + Vec3::Z * 0.2].map(|end| ring::<6>(end, [Vec3::X, Vec3::Y], 0.11)),
            palette::STEEL,
        );
    }
}
