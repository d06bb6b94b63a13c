//! The shapes of a car and a truck, about a point on the ground under their centre.

use bevy::prelude::*;

use super::mesh::{MeshBuilder, ring};
use crate::vehicle::{Body, VehicleKind};
use crate::viewer::palette::{self, Rgb};

/// The mesh's own colour where a material supplies the real one.
const UNTINTED: Rgb = palette::SELECTION;

#[derive(Default)]
pub struct CarMeshes {
    pub paint: MeshBuilder,
    pub trim: MeshBuilder,
    pub tail_lights: MeshBuilder,
    /// About its own hub.
    pub wheel: MeshBuilder,
}

/// A cross-section with bevelled shoulders, at `x`.
fn section(x: f32, half_width: f32, bottom: f32, top: f32, bevel: f32) -> [Vec3; 6] {
    let shoulder = (top - bevel).max(bottom);
    let roof = half_width - bevel;
    [
        (-half_width, bottom),
        (half_width, bottom),
        (half_width, shoulder),
        (roof, top),
        (-roof, top),
        (-half_width, shoulder),
    ]
    .map(|(y, z)| Vec3::new(x, y, z))
}

impl CarMeshes {
    pub fn of(body: &Body) -> Self {
        let mut meshes = Self::default();
        match body.kind {
            VehicleKind::Car => meshes.saloon(),
            VehicleKind::Truck => meshes.box_truck(),
        }
        meshes.spoked_wheel(body.wheel_radius_m as f32);
        meshes
    }

    fn saloon(&mut self) {
        let hull = [
            section(-2.25, 0.76, 0.38, 0.88, 0.08),
            section(-2.05, 0.86, 0.26, 0.98, 0.1),
            section(-0.2, 0.88, 0.22, 0.96, 0.08),
            section(1.0, 0.88, 0.22, 0.93, 0.1),
            section(1.95, 0.84, 0.24, 0.8, 0.12),
            section(2.25, 0.68, 0.32, 0.66, 0.08),
        ];
        self.paint.loft(&hull, UNTINTED);
        let level = |z: f32, rear: f32, front: f32, half_width: f32| {
            [(rear, -1.0), (front, -1.0), (front, 1.0), (rear, 1.0)]
                .map(|(x, side)| Vec3::new(x, side * half_width, z))
        };
        let (sill, roof) = (level(0.92, -1.68, 1.08, 0.78), level(1.4, -1.0, 0.3, 0.62));
        self.trim.loft(&[sill, roof], palette::GLASS);
        self.paint.loft(&[level(1.39, -1.05, 0.35, 0.64), level(1.45, -0.9, 0.2, 0.56)], UNTINTED);
        for (sill, roof) in sill
            .into_iter()
            .zip(roof)
            .chain([(0, 1), (3, 2)].map(|(a, b)| (sill[a].midpoint(sill[b]), roof[a].midpoint(roof[b]))))
        {
            let pillar = [sill, roof].map(|end| ring::<4>(end, [Vec3::X, Vec3::Y], 0.06));
            self.paint.loft(&pillar, UNTINTED);
        }
        for side in [-1.0, 1.0] {
            self.paint.block(Vec3::new(0.78, side * 0.92, 1.0), Vec3::new(0.1, 0.18, 0.11), UNTINTED);
            self.trim.block(
                Vec3::new(2.17, side * 0.52, 0.62),
                Vec3::new(0.18, 0.34, 0.1),
                palette::HEADLIGHT,
            );
            self.tail_lights.block(Vec3::new(-2.19, side * 0.56, 0.77), Vec3::new(0.18, 0.5, 0.17), UNTINTED);
        }
        self.tail_lights.block(Vec3::new(-1.08, 0.0, 1.38), Vec3::new(0.08, 0.5, 0.06), UNTINTED);
        self.trim.block(Vec3::new(-2.16, 0.0, 0.38), Vec3::new(0.22, 1.6, 0.18), palette::RUBBER);
        self.trim.block(Vec3::new(-2.25, 0.0, 0.59), Vec3::new(0.03, 0.48, 0.12), palette::MARKING);
        self.trim.block(Vec3::new(2.2, 0.0, 0.42), Vec3::new(0.12, 1.0, 0.18), palette::RUBBER);
    }

    fn box_truck(&mut self) {
        let cab = [
            section(3.75, 1.2, 0.6, 3.5, 0.15),
            section(5.4, 1.2, 0.6, 3.1, 0.2),
            section(6.0, 1.15, 0.5, 2.9, 0.2),
        ];
        self.paint.loft(&cab, UNTINTED);
        self.paint.block(Vec3::new(-1.22, 0.0, 2.37), Vec3::new(9.56, 2.5, 2.46), UNTINTED);
        self.trim.block(Vec3::new(-0.2, 0.0, 0.85), Vec3::new(11.5, 1.7, 0.6), palette::RUBBER);
        self.trim.block(Vec3::new(5.95, 0.0, 2.2), Vec3::new(0.14, 2.0, 0.85), palette::GLASS);
        self.trim.block(Vec3::new(5.1, 0.0, 2.2), Vec3::new(1.0, 2.43, 0.7), palette::GLASS);
        self.trim.block(Vec3::new(5.97, 0.0, 1.15), Vec3::new(0.1, 1.3, 0.7), palette::RUBBER);
        self.trim.block(Vec3::new(-6.0, 0.0, 2.37), Vec3::new(0.03, 0.05, 2.4), palette::RUBBER);
        for side in [-1.0, 1.0] {
            self.trim.block(Vec3::new(5.97, side * 0.9, 0.9), Vec3::new(0.1, 0.35, 0.22), palette::HEADLIGHT);
            self.tail_lights.block(
                Vec3::new(-5.95, side * 0.95, 0.95),
                Vec3::new(0.14, 0.55, 0.28),
                UNTINTED,
            );
        }
    }

    fn spoked_wheel(&mut self, radius: f32) {
        let disc = |radius: f32, half_width: f32| {
            [-half_width, half_width].map(|y| ring::<14>(Vec3::Y * y, [Vec3::X, Vec3::Z], radius))
        };
        let half_width = 0.38 * radius;
        self.wheel.loft(&disc(radius, half_width), palette::RUBBER);
        self.wheel.loft(&disc(0.66 * radius, half_width + 0.005), palette::ASPHALT);
        for along in [Vec3::X, Vec3::Z] {
            let across = Vec3::new(0.22 * radius, 2.0 * half_width + 0.02, 0.22 * radius);
            self.wheel.block(Vec3::ZERO, across + along * 1.1 * radius, palette::STEEL);
        }
    }
}
