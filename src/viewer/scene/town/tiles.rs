//! A town's meshes, in square tiles, so that what is far away or out of sight costs nothing.

use std::collections::BTreeMap;

use bevy::math::{DVec2, DVec3};
use bevy::prelude::*;

use super::strip::Strip;
use crate::road::landscape::Polygon;
use crate::viewer::palette::Rgb;
use crate::viewer::scene::mesh::MeshBuilder;

pub const TILE_M: f64 = 300.0;

/// The heights of the flat layers above a road. Each lies far enough above the last not to flicker.
pub mod height_m {
    pub const GROUND: f64 = -0.26;
    pub const SQUARE: f64 = -0.22;
    pub const PARK: f64 = -0.18;
    pub const WOOD: f64 = -0.14;
    pub const WATER: f64 = -0.1;
    pub const PAVEMENT: f64 = -0.06;
    pub const JUNCTION: f64 = -0.015;
    pub const MARKING: f64 = 0.02;
    pub const LIGHT: f64 = 0.04;
    pub const GLOW: f64 = 0.16;
}

/// Each has its own material.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    /// It casts no shadow.
    Flat,
    Solid,
    /// Walls with windows.
    Facade,
    /// The light of street lamps.
    Glow,
}

/// By the index of the tile's corner.
#[derive(Default)]
pub struct Tiles(pub BTreeMap<([i64; 2], Layer), MeshBuilder>);

pub fn corner_of(tile: [i64; 2]) -> DVec3 {
    (DVec2::from(tile.map(|index| index as f64)) * TILE_M).extend(0.0)
}

/// A number that looks random, and is the same in every picture of a place.
pub fn lot_of(point: DVec2) -> u64 {
    let [x, y] = (point * 10.0).as_i64vec2().to_array().map(|value| value as u64);
    let mixed = (x.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ y).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    (mixed ^ mixed >> 31).wrapping_mul(0x94D0_49BB_1331_11EB) >> 24
}

pub fn drawn<T: Copy>(choices: &[T], lot: u64) -> T {
    choices[lot as usize % choices.len()]
}

impl Tiles {
    /// The mesh of the tile that a point is in, and that point within the tile.
    pub fn at(&mut self, layer: Layer, point: DVec3) -> (&mut MeshBuilder, Vec3) {
        let tile = (point.truncate() / TILE_M).floor().as_i64vec2().to_array();
        (self.0.entry((tile, layer)).or_default(), (point - corner_of(tile)).as_vec3())
    }

    pub fn face<const N: usize>(&mut self, layer: Layer, corners: [DVec3; N], outward: DVec3, colour: Rgb) {
        let (mesh, first) = self.at(layer, corners[0]);
        mesh.face(&corners.map(|corner| first + (corner - corners[0]).as_vec3()), outward.as_vec3(), colour);
    }

    /// A polygon at one height, which faces up or down.
    pub fn level(&mut self, layer: Layer, outline: &Polygon, z: f64, outward: DVec3, colour: Rgb) {
        let lifted = |ring: &Vec<[f64; 2]>| ring.iter().map(|&[x, y]| DVec3::new(x, y, z)).collect();
        for triangle in triangles(&outline.rings().iter().map(lifted).collect::<Vec<_>>()) {
            self.face(layer, triangle, outward, colour);
        }
    }

    /// A flat band between two distances to the left of a strip.
    pub fn band(&mut self, strip: &Strip, offsets_m: [f64; 2], height_m: f64, colour: Rgb) {
        for quad in strip.quads(offsets_m.map(|offset_m| (offset_m, height_m))) {
            self.face(Layer::Flat, quad, DVec3::Z, colour);
        }
    }

    /// A surface along a strip, through points of its cross-section. Each is a distance to the left and a height, and
    /// they run from right to left over the top.
    pub fn extrude(&mut self, layer: Layer, strip: &Strip, profile: &[(f64, f64)], colour: Rgb) {
        for quad in profile.windows(2).flat_map(|side| strip.quads([side[0], side[1]])) {
            self.face(layer, quad, (quad[1] - quad[0]).cross(quad[3] - quad[0]), colour);
        }
    }
}

/// Of a polygon that need not be convex. The rings after the first are its holes.
pub fn triangles(rings: &[Vec<DVec3>]) -> Vec<[DVec3; 3]> {
    let (points, mut corners) = (rings.concat(), Vec::<u32>::new());
    let starts = rings.iter().scan(0, |next, ring| Some(std::mem::replace(next, *next + ring.len() as u32)));
    let holes: Vec<u32> = starts.skip(1).collect();
    earcut::Earcut::new().earcut(points.iter().map(|point| [point.x, point.y]), &holes, &mut corners);
    corners.as_chunks().0.iter().map(|triangle| triangle.map(|corner| points[corner as usize])).collect()
}
