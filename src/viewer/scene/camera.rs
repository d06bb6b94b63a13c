//! The chase, orbit and top cameras.

use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;

use super::Origin;
use crate::viewer::palette;
use crate::viewer::playback::Playback;

const CHASE: Orbit = Orbit { azimuth_rad: -0.4, elevation_rad: 0.27 };
const CHASE_DISTANCE_M: f32 = 17.0;
/// How quickly the camera turns after the car, and the top view grows with the platoon.
const SMOOTHING_PER_S: f32 = 3.0;
const HAZE_M: (f32, f32) = (150.0, 1_650.0);

#[derive(Component)]
pub struct SceneCamera;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// From behind the selected car, turning with it.
    Chase,
    /// From wherever the user drags it.
    Orbit,
    /// The whole platoon from above.
    Top,
}

/// The azimuth counts anticlockwise from straight behind.
#[derive(Clone, Copy)]
struct Orbit {
    azimuth_rad: f32,
    elevation_rad: f32,
}

#[derive(Resource)]
pub struct CameraRig {
    pub view: View,
    orbit: Orbit,
    zoom: f32,
    heading: Vec2,
    top_height_m: f32,
}

impl Default for CameraRig {
    fn default() -> Self {
        let orbit = Orbit { azimuth_rad: 2.3, elevation_rad: 0.3 };
        Self { view: View::Chase, orbit, zoom: 1.0, heading: Vec2::X, top_height_m: 100.0 }
    }
}

impl CameraRig {
    /// Dragging any view turns it into the orbit.
    pub fn drag(&mut self, pixels: Vec2) {
        if std::mem::replace(&mut self.view, View::Orbit) == View::Chase {
            self.orbit = CHASE;
        }
        self.orbit.azimuth_rad -= pixels.x * 0.006;
        self.orbit.elevation_rad = (self.orbit.elevation_rad + pixels.y * 0.006).clamp(0.02, 1.5);
    }

    pub fn scroll(&mut self, pixels: f32) {
        self.zoom = (self.zoom * (-pixels * 0.003).exp()).clamp(0.3, 30.0);
    }
}

pub fn spawn(mut commands: Commands) {
    commands.spawn((
        SceneCamera,
        Camera3d::default(),
        Projection::from(PerspectiveProjection { near: 0.5, far: 30_000.0, ..default() }),
        Tonemapping::None,
        DistanceFog { color: palette::HAZE.scene(), ..default() },
    ));
}

pub fn aim(
    time: Res<Time<Real>>,
    playback: Res<Playback>,
    origin: Res<Origin>,
    mut rig: ResMut<CameraRig>,
    camera: Single<(&mut Transform, &mut DistanceFog), With<SceneCamera>>,
) {
    let (mut transform, mut fog) = camera.into_inner();
    let ease = 1.0 - (-SMOOTHING_PER_S * time.delta_secs()).exp();
    let turn_rad =
        rig.heading.angle_to(Vec2::from_angle(playback.pose(playback.selected).heading_rad as f32));
    rig.heading = Vec2::from_angle(rig.heading.to_angle() + turn_rad * ease);
    let forward = super::scene_axes(rig.heading.extend(0.0));

    *transform = if rig.view == View::Top {
        let platoon = playback.selected_platoon();
        let [nose, tail] = [platoon.first(), platoon.last()].map(|car| {
            car.map_or(Vec3::ZERO, |car| origin.scene_from_world(playback.pose(car.car).position, 0.0))
        });
        rig.top_height_m = rig.top_height_m.lerp((1.05 * nose.distance(tail)).clamp(70.0, 1_500.0), ease);
        // Zooming in closes on the selected car, which is at the origin.
        let centre = nose.midpoint(tail) * rig.zoom.min(1.0);
        Transform::from_translation(centre + Vec3::Y * (rig.top_height_m * rig.zoom).min(4_000.0))
            .looking_at(centre, Vec3::Y.cross(forward))
    } else {
        let size = playback
            .frame()
            .looks
            .get(playback.selected.index())
            .map_or(1.0, |look| (look.body.length_m as f32 / 4.5).sqrt());
        let (orbit, lead_m) = if rig.view == View::Chase { (CHASE, 14.0) } else { (rig.orbit, 0.0) };
        let level = Quat::from_rotation_y(orbit.azimuth_rad) * -forward;
        let away = level * orbit.elevation_rad.cos() + Vec3::Y * orbit.elevation_rad.sin();
        Transform::from_translation(Vec3::Y + away * CHASE_DISTANCE_M * size * rig.zoom)
            .looking_at(Vec3::Y + forward * lead_m * rig.zoom.min(1.0), Vec3::Y)
    };
    // The haze hides where the drawn road ends. A high camera must still see the ground.
    let height_m = transform.translation.y;
    let (start_m, end_m) = playback.frame().sensor_faults.visibility_m.map_or(HAZE_M, |visible_m| {
        // From the car, not from the camera.
        let behind_m = transform.translation.xz().length();
        (behind_m, (behind_m + 1.5 * visible_m as f32).min(HAZE_M.1))
    });
    fog.falloff = FogFalloff::Linear { start: start_m + height_m, end: end_m + height_m };
}
