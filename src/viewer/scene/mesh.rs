//! Builds flat-shaded meshes with a colour for each face. Its input has x forward, y left and z up.

use std::f32::consts::TAU;

use bevy::asset::RenderAssetUsages;
use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;

use super::origin::scene_axes;
use crate::viewer::palette::Rgb;

#[derive(Clone, Default)]
pub struct MeshBuilder {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    colours: Vec<[f32; 4]>,
    /// For all corners, or for none.
    uvs: Vec<Vec2>,
}

impl MeshBuilder {
    /// A convex polygon, turned to face along `outward`.
    pub fn face(&mut self, corners: &[Vec3], outward: Vec3, colour: Rgb) {
        self.blended_face(corners, outward, |_| colour.scene());
    }

    pub fn blended_face(&mut self, corners: &[Vec3], outward: Vec3, colour_at: impl Fn(Vec3) -> Color) {
        for pair in corners[1..].windows(2) {
            let mut triangle = [corners[0], pair[0], pair[1]];
            let Some(mut normal) = (pair[0] - corners[0]).cross(pair[1] - corners[0]).try_normalize() else {
                continue;
            };
            if normal.dot(outward) < 0.0 {
                triangle.swap(1, 2);
                normal = -normal;
            }
            self.positions.extend(triangle.map(scene_axes));
            self.normals.extend([scene_axes(normal); 3]);
            self.colours.extend(triangle.map(|corner| colour_at(corner).to_linear().to_f32_array()));
        }
    }

    /// An upright rectangle that faces to the right of its foot. `uv` has the texture's points at two opposite corners.
    pub fn wall(&mut self, foot: [Vec3; 2], height_m: f32, uv: [Vec2; 2], colour: Rgb) {
        let corners = [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)];
        self.positions
            .extend(corners.map(|(end, top)| scene_axes(foot[end] + Vec3::Z * height_m * top as f32)));
        self.uvs.extend(corners.map(|(end, top): (usize, usize)| Vec2::new(uv[end].x, uv[top].y)));
        self.normals.extend([scene_axes((foot[1] - foot[0]).cross(Vec3::Z).normalize_or(Vec3::X)); 6]);
        self.colours.extend([colour.scene().to_linear().to_f32_array(); 6]);
    }

    /// A pool of light on the ground, which fades from its centre to its rim.
    pub fn glow(&mut self, centre: Vec3, axes: [Vec3; 2], colour: Rgb, strength: f32) {
        let levels = [(0.0, 1.0), (0.25, 0.75), (0.6, 0.2), (1.0, 0.0)];
        for pair in levels.windows(2) {
            let [inner, outer] = [pair[0], pair[1]].map(|level| ring::<12>(centre, axes, level.0));
            for (one, next) in (0..12).map(|corner| (corner, (corner + 1) % 12)) {
                let share = |corner: Vec3| {
                    if corner == outer[one] || corner == outer[next] { pair[1].1 } else { pair[0].1 }
                };
                let corners = [outer[one], outer[next], inner[next], inner[one]];
                self.blended_face(&corners, Vec3::Z, |corner| {
                    colour.scene().with_alpha(strength * share(corner))
                });
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
    }

    /// A solid through a series of convex outlines with equally many corners.
    pub fn loft<const N: usize>(&mut self, outlines: &[[Vec3; N]], colour: Rgb) {
        let middle = |corners: &[Vec3]| corners.iter().sum::<Vec3>() / corners.len() as f32;
        for pair in outlines.windows(2) {
            let inside = middle(pair.as_flattened());
            for (one, next) in (0..N).map(|corner| (corner, (corner + 1) % N)) {
                let side = [pair[0][one], pair[0][next], pair[1][next], pair[1][one]];
                self.face(&side, middle(&side) - inside, colour);
            }
        }
        let (first, last) = (&outlines[0], &outlines[outlines.len() - 1]);
        self.face(first, middle(first) - middle(last), colour);
        self.face(last, middle(last) - middle(first), colour);
    }

    pub fn block(&mut self, centre: Vec3, size: Vec3, colour: Rgb) {
        let outline = |x: f32| {
            [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]
                .map(|(y, z)| centre + size * Vec3::new(x, y, z))
        };
        self.loft(&[outline(-0.5), outline(0.5)], colour);
    }

    pub fn build(self) -> Mesh {
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, self.positions)
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, self.normals)
            .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, self.colours);
        if self.uvs.is_empty() { mesh } else { mesh.with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, self.uvs) }
    }
}

/// A regular polygon in the plane of two unit axes.
pub fn ring<const N: usize>(centre: Vec3, axes: [Vec3; 2], radius: f32) -> [Vec3; N] {
    std::array::from_fn(|corner| {
        let around = Vec2::from_angle(TAU * corner as f32 / N as f32) * radius;
        centre + axes[0] * around.x + axes[1] * around.y
    })
}
