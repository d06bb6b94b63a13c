//! The shape of a tree.

use bevy::prelude::*;

use super::mesh::{MeshBuilder, ring};
use crate::viewer::palette::{self, Rgb};

#[derive(Clone, Copy)]
pub enum Crown {
    Conifer,
    Broad,
}

pub fn tree(mesh: &mut MeshBuilder, foot: Vec3, height_m: f32, crown: Crown, colour: Rgb) {
    let level = |(share, radius): (f32, f32)| {
        ring::<6>(foot + Vec3::Z * share * height_m, [Vec3::X, Vec3::Y], radius * height_m)
    };
    mesh.loft(&[(-0.02, 0.03), (0.4, 0.02)].map(level), palette::BARK);
    let outlines = match crown {
        Crown::Conifer => [(0.18, 0.24), (0.5, 0.13), (0.52, 0.17), (1.1, 0.0)],
        Crown::Broad => [(0.35, 0.12), (0.54, 0.29), (0.78, 0.26), (0.97, 0.08)],
    };
    mesh.loft(&outlines.map(level), colour);
}
