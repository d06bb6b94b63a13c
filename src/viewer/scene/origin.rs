//! From the world's frame to the scene's, which moves with the selected car.

use bevy::math::{DVec2, DVec3};
use bevy::prelude::*;

use crate::viewer::pane::Pane;

pub(super) const DRAWN_RANGE_M: f32 = 1_500.0;

/// The point of the world that lies at the scene's origin.
#[derive(Clone, Copy)]
pub struct Origin(DVec3);

/// For a circle that lies flat about a point of the scene.
pub fn level(centre: Vec3) -> Isometry3d {
    Isometry3d::new(centre, Quat::from_rotation_x(std::f32::consts::FRAC_PI_2))
}

impl Origin {
    pub fn of(pane: &Pane) -> Self {
        let pose = pane.pose(pane.selected);
        Self(pose.position.extend(pose.elevation_m))
    }

    /// The height counts from the road under the selected car.
    pub fn scene_from_world(&self, position: DVec2, height_m: f32) -> Vec3 {
        scene_axes((position - self.0.truncate()).as_vec2().extend(height_m))
    }

    /// With the height above the road under the selected car.
    pub fn world_from_scene(&self, point: Vec3) -> DVec3 {
        self.0.with_z(0.0) + Vec3::new(point.x, -point.z, point.y).as_dvec3()
    }

    /// The height counts from the road at an elevation.
    pub fn scene_from_road(&self, position: DVec2, elevation_m: f64, height_m: f32) -> Vec3 {
        self.scene_from_world(position, (elevation_m - self.0.z) as f32 + height_m)
    }
}

/// The simulation has z up; Bevy has y up.
pub(super) fn scene_axes(vector: Vec3) -> Vec3 {
    Vec3::new(vector.x, vector.z, -vector.y)
}
