//! The cameras. Both panes of a comparison share one rig.

use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;

use super::daylight::Daylight;
use super::origin::{Origin, scene_axes};
use super::shared::{Graphics, On, on};
use crate::vehicle::VehicleKind;
use crate::viewer::pane::Pane;
use crate::viewer::playback::Playback;

pub const CHASE: Shot = Shot { azimuth_rad: -0.4, elevation_rad: 0.27, distance_m: 17.0, lead_m: 14.0 };
/// How quickly the camera turns after the car, and the top view grows with the platoon.
const SMOOTHING_PER_S: f32 = 3.0;
const STEEPEST_RAD: f32 = 1.5;
/// Among buildings, the top view is at least this high.
const OVER_ROOFS_M: f32 = 110.0;
const HAZE_M: (f32, f32) = (150.0, 1_650.0);

/// Of the pane with this index.
#[derive(Component)]
pub struct SceneCamera(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// From behind the selected car, turning with it.
    Chase,
    /// From wherever the user drags it.
    Orbit,
    /// The whole platoon from above.
    Top,
    Driver,
    Director,
}

/// The azimuth counts anticlockwise from straight behind. The camera looks `lead_m` ahead of the car.
#[derive(Clone, Copy)]
pub struct Shot {
    pub azimuth_rad: f32,
    pub elevation_rad: f32,
    pub distance_m: f32,
    pub lead_m: f32,
}

#[derive(Resource)]
pub struct CameraRig {
    pub view: View,
    orbit: Shot,
    directed: Shot,
    pub zoom: f32,
    /// By pane: the heading that the camera follows, and the height of the top view. `None` after a cut.
    eased: [Option<(f32, f32)>; 2],
    /// By pane: how much higher than its shot the camera looks down, to see over the buildings.
    lifts_rad: [Option<f32>; 2],
}

impl CameraRig {
    pub fn new(view: View) -> Self {
        let orbit = Shot { azimuth_rad: 2.3, elevation_rad: 0.3, lead_m: 0.0, ..CHASE };
        Self { view, orbit, directed: CHASE, zoom: 1.0, eased: [None; 2], lifts_rad: [None; 2] }
    }

    /// Dragging any view turns it into the orbit.
    pub fn drag(&mut self, pixels: Vec2) {
        if std::mem::replace(&mut self.view, View::Orbit) != View::Orbit {
            self.orbit = Shot { lead_m: 0.0, ..CHASE };
        }
        self.orbit.azimuth_rad -= pixels.x * 0.006;
        self.orbit.elevation_rad = (self.orbit.elevation_rad + pixels.y * 0.006).clamp(0.02, 1.5);
    }

    pub fn scroll(&mut self, pixels: f32) {
        self.zoom = (self.zoom * (-pixels * 0.003).exp()).clamp(0.3, 30.0);
    }

    pub(super) fn cut_to(&mut self, shot: Shot) {
        (self.directed, self.eased, self.lifts_rad) = (shot, [None; 2], [None; 2]);
    }
}

pub(super) fn spawn<const SIDE: usize>(mut commands: Commands) {
    // The first camera clears the whole target, and the second must not clear it again.
    let clear_color = if SIDE == 0 { ClearColorConfig::Default } else { ClearColorConfig::None };
    commands.spawn((
        (SceneCamera(SIDE), on::<SIDE>()),
        Camera3d::default(),
        Camera { order: SIDE as isize, is_active: SIDE == 0, clear_color, ..default() },
        Projection::from(PerspectiveProjection { near: 0.5, far: 30_000.0, ..default() }),
        Tonemapping::None,
        DistanceFog::default(),
    ));
}

fn platoon_ends(pane: &Pane) -> [Vec3; 2] {
    let (platoon, origin) = (pane.selected_platoon(), Origin::of(pane));
    [platoon.first(), platoon.last()]
        .map(|car| car.map_or(Vec3::ZERO, |car| origin.scene_from_world(pane.pose(car.car).position, 0.0)))
}

/// The share of the way to its goal that a camera goes in one picture.
fn smoothing(playback: &Playback) -> f32 {
    1.0 - (-SMOOTHING_PER_S * playback.picture_s as f32).exp()
}

/// The lowest elevation, from one on, at which no building comes between the car and a sphere around the eye.
fn clear_rad(pane: &Pane, eye: &dyn Fn(f32) -> Vec3, from_rad: f32, margin_m: f32) -> f32 {
    let (origin, car) = (Origin::of(pane), pane.pose(pane.selected).position);
    let is_clear = |elevation_rad: &f32| {
        let around = [Vec3::ZERO, Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z]
            .map(|side| eye(*elevation_rad) + side * margin_m);
        around.into_iter().all(|point| !pane.buildings.hide_from_above(origin.world_from_scene(point), car))
    };
    let mut tried_rad =
        (0_u8..).map(|step| from_rad + 0.04 * f32::from(step)).take_while(|&rad| rad < STEEPEST_RAD);
    tried_rad.find(is_clear).unwrap_or(STEEPEST_RAD.max(from_rad))
}

pub fn ease(playback: Res<Playback>, mut rig: ResMut<CameraRig>) {
    let share = smoothing(&playback);
    for (pane, eased) in playback.panes.iter().zip(&mut rig.eased) {
        let [nose, tail] = platoon_ends(pane);
        let wanted = match pane.scenario.is_off_road() {
            // A car that darts about would swing the whole picture round.
            true => (0.0, 1_000.0),
            false => (
                pane.pose(pane.selected).heading_rad as f32,
                (1.05 * nose.distance(tail)).clamp(70.0, 1_500.0),
            ),
        };
        let (heading_rad, height_m) = eased.unwrap_or(wanted);
        let turn_rad = Vec2::from_angle(heading_rad).angle_to(Vec2::from_angle(wanted.0));
        *eased =
            Some(((heading_rad + turn_rad * share) % std::f32::consts::TAU, height_m.lerp(wanted.1, share)));
    }
}

pub(super) fn aim<const SIDE: usize>(
    playback: Res<Playback>,
    mut rig: ResMut<CameraRig>,
    (graphics, daylight): (Res<Graphics>, Res<Daylight>),
    camera: Single<(&mut Transform, &mut DistanceFog, &mut Msaa), (With<SceneCamera>, With<On<SIDE>>)>,
) {
    let (pane, (mut transform, mut fog, mut msaa)) = (&playback.panes[SIDE], camera.into_inner());
    msaa.set_if_neq(if *graphics == Graphics::Full { Msaa::Sample4 } else { Msaa::Off });
    let (heading_rad, top_m) = rig.eased[SIDE].unwrap_or_default();
    let toward = |heading_rad: f32| scene_axes(Vec2::from_angle(heading_rad).extend(0.0));
    let (forward, scene) = (toward(heading_rad), &pane.frame().scene);
    let body = scene.looks.get(pane.selected.index()).map_or(VehicleKind::Car.body(), |look| look.body());
    let (zoom, mut lift_rad) = (rig.zoom, rig.lifts_rad[SIDE]);
    let mut around = |mut shot: Shot| {
        // Cars that are spread over a plane are best seen from higher up.
        if pane.scenario.is_off_road() {
            let spread_m = if pane.scenario.settings.vcast.is_on() {
                4.5 * pane.scenario.settings.vcast.hop_m as f32
            } else {
                80.0
            };
            (shot.distance_m, shot.elevation_rad) =
                (spread_m.min(1_000.0), (shot.elevation_rad + 0.4).min(1.5));
        }
        // Half a picture has no room to look far past the car.
        if playback.panes.len() > 1 {
            (shot.lead_m, shot.azimuth_rad) =
                (0.7 * shot.lead_m, shot.azimuth_rad - 0.35 * shot.azimuth_rad.sin());
        }
        let level = Quat::from_rotation_y(shot.azimuth_rad) * -forward;
        let distance_m = shot.distance_m * (body.length_m as f32 / 4.5).sqrt() * zoom;
        let eye = |elevation_rad: f32| {
            Vec3::Y + (level * elevation_rad.cos() + Vec3::Y * elevation_rad.sin()) * distance_m
        };
        // It starts to rise while a building is still beside it, and never lags so far that one hides the car.
        let [needed_rad, wanted_rad] = [0.8, 2.5]
            .map(|margin_m| clear_rad(pane, &eye, shot.elevation_rad, margin_m) - shot.elevation_rad);
        let eased_rad = lift_rad
            .map_or(wanted_rad, |lift_rad| lift_rad.lerp(wanted_rad, smoothing(&playback)))
            .max(needed_rad);
        let elevation_rad = (shot.elevation_rad + *lift_rad.insert(eased_rad)).min(STEEPEST_RAD);
        let lead_m = shot.lead_m * zoom.min(1.0) * (1.0 - eased_rad).max(0.0).powi(2);
        Transform::from_translation(eye(elevation_rad)).looking_at(Vec3::Y + forward * lead_m, Vec3::Y)
    };
    *transform = match rig.view {
        // A street has little room to the side.
        View::Chase if pane.streets.is_some() => around(Shot { azimuth_rad: -0.12, ..CHASE }),
        View::Chase => around(CHASE),
        View::Orbit => around(rig.orbit),
        View::Director => around(rig.directed),
        View::Driver => {
            let pose = pane.pose(pane.selected);
            let ahead = toward(pose.heading_rad as f32);
            let eye = ahead * (body.length_m as f32 / 2.0 - 1.9)
                + Vec3::Y.cross(ahead) * 0.38
                + Vec3::Y * 0.82 * body.height_m as f32;
            Transform::from_translation(eye)
                .looking_to(ahead - Vec3::Y * (0.03 + pose.posture.pitch_rad), Vec3::Y)
        }
        View::Top => {
            let [nose, tail] = platoon_ends(pane);
            // Zooming in closes on the selected car, which is at the origin.
            let centre = nose.midpoint(tail) * rig.zoom.min(1.0);
            let least_m = if pane.buildings.is_empty() { 0.0 } else { OVER_ROOFS_M * zoom.max(1.0) };
            Transform::from_translation(
                centre + Vec3::Y * (top_m * zoom).clamp(least_m.min(4_000.0), 4_000.0),
            )
            .looking_at(centre, Vec3::Y.cross(forward))
        }
    };
    rig.lifts_rad[SIDE] = lift_rad;
    // The haze hides where the drawn road ends. A high camera must still see the ground.
    let height_m = transform.translation.y;
    let (start_m, end_m) = scene.sensor_faults.visibility_m.map_or(HAZE_M, |visible_m| {
        // From the car, not from the camera.
        let behind_m = transform.translation.xz().length();
        (behind_m, (behind_m + 1.5 * visible_m as f32).min(HAZE_M.1))
    });
    fog.color = daylight.ambience().haze.scene();
    fog.falloff = FogFalloff::Linear { start: start_m + height_m, end: end_m + height_m };
}
