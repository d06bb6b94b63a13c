//! Sun, sky, far hills and the ground.

use std::f32::consts::TAU;

use bevy::light::{CascadeShadowConfigBuilder, NotShadowCaster, NotShadowReceiver};
use bevy::math::DVec2;
use bevy::prelude::*;

use super::camera::SceneCamera;
use super::daylight::{Ambience, Daylight};
use super::mesh::{MeshBuilder, ring};
use super::origin::Origin;
use super::shared::{Graphics, Matte, OfRun, On, on};
use super::town::Terrain;
use crate::viewer::palette;
use crate::viewer::playback::Playback;

const HORIZON_M: f32 = 9_000.0;
const SIDES: usize = 120;

/// Stays centred under the camera.
#[derive(Component, PartialEq)]
pub enum Backdrop {
    Ground,
    Horizon,
}

pub(super) fn spawn<const SIDE: usize>(
    mut commands: Commands,
    playback: Res<Playback>,
    matte: Res<Matte>,
    (graphics, daylight): (Res<Graphics>, Res<Daylight>),
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let ambience @ Ambience { sun, ambient, toward_sun, .. } = daylight.ambience();
    commands.insert_resource(GlobalAmbientLight {
        color: ambient.0.scene(),
        brightness: ambient.1,
        ..default()
    });
    commands.spawn((
        (OfRun, on::<SIDE>()),
        DirectionalLight {
            color: sun.0.scene(),
            illuminance: sun.1,
            shadow_maps_enabled: *graphics == Graphics::Full && *daylight != Daylight::Night,
            ..default()
        },
        CascadeShadowConfigBuilder {
            num_cascades: 2,
            first_cascade_far_bound: 45.0,
            maximum_distance: 220.0,
            ..default()
        }
        .build(),
        Transform::from_translation(toward_sun).looking_at(Vec3::ZERO, Vec3::Y),
    ));

    let mut ground = MeshBuilder::default();
    let scenario = &playback.panes[SIDE].scenario;
    let colour =
        if scenario.is_off_road() && scenario.census.traced == 0 { palette::ASPHALT } else { palette::GRASS };
    // In rings, because depth loses its precision across one huge triangle.
    for radii in [0.0, 60.0, 300.0, 1_500.0, HORIZON_M].windows(2) {
        let [inner, outer] =
            [radii[0], radii[1]].map(|radius| ring::<12>(Vec3::ZERO, [Vec3::X, Vec3::Y], radius * 1.05));
        for (one, next) in (0..12).map(|corner| (corner, (corner + 1) % 12)) {
            ground.face(&[outer[one], outer[next], inner[next], inner[one]], Vec3::Z, colour);
        }
    }
    commands.spawn((
        (OfRun, on::<SIDE>(), Backdrop::Ground),
        NotShadowCaster,
        Mesh3d(meshes.add(ground.build())),
        MeshMaterial3d(matte.0.clone()),
    ));

    let glowing = materials.add(StandardMaterial { unlit: true, fog_enabled: false, ..default() });
    commands.spawn((
        (OfRun, on::<SIDE>(), Backdrop::Horizon),
        NotShadowCaster,
        NotShadowReceiver,
        Mesh3d(meshes.add(horizon(&ambience))),
        MeshMaterial3d(glowing),
    ));
}

/// A wall that fades from haze into the clear colour, with a line of hills before it.
fn horizon(ambience: &Ambience) -> Mesh {
    const WALL_M: f32 = 3_200.0;
    let mut mesh = MeshBuilder::default();
    let at = |side: usize, radius: f32, z: f32| {
        (Vec2::from_angle(TAU * side as f32 / SIDES as f32) * radius).extend(z)
    };
    let hill_m = |side: usize| {
        let angle = TAU * side as f32 / SIDES as f32;
        190.0 + 110.0 * (5.0 * angle).sin() + 60.0 * (13.0 * angle + 1.0).sin() + 25.0 * (29.0 * angle).sin()
    };
    for side in 0..SIDES {
        let inward = -at(side, 1.0, 0.0);
        let panel = |radius: f32, top: &dyn Fn(usize) -> f32| {
            [
                at(side, radius, -1.0),
                at(side + 1, radius, -1.0),
                at(side + 1, radius, top(side + 1)),
                at(side, radius, top(side)),
            ]
        };
        let fade_to = |colour: palette::Rgb| {
            move |corner: Vec3| if corner.z > 0.0 { colour } else { ambience.haze }.scene()
        };
        mesh.blended_face(&panel(HORIZON_M, &|_| WALL_M), inward, fade_to(ambience.sky));
        mesh.blended_face(&panel(0.95 * HORIZON_M, &hill_m), inward, fade_to(ambience.hills));
    }
    mesh.build()
}

pub(super) fn follow_camera<const SIDE: usize>(
    (playback, daylight): (Res<Playback>, Res<Daylight>),
    mut clear: ResMut<ClearColor>,
    lowest: Query<&Terrain, With<On<SIDE>>>,
    camera: Single<&Transform, (With<SceneCamera>, With<On<SIDE>>)>,
    mut backdrops: Query<
        (&Backdrop, &mut Transform, &mut Visibility),
        (With<On<SIDE>>, Without<SceneCamera>),
    >,
) {
    let level_m = lowest.iter().next().map_or(-0.08, |lowest| {
        Origin::of(&playback.panes[SIDE]).scene_from_road(DVec2::ZERO, lowest.elevation_m, 0.0).y
    });
    let is_foggy = playback.frame().scene.sensor_faults.visibility_m.is_some();
    clear.0 = if is_foggy { daylight.ambience().haze } else { daylight.ambience().sky }.scene();
    for (backdrop, mut transform, mut visibility) in &mut backdrops {
        transform.translation = camera.translation.with_y(level_m);
        visibility.set_if_neq(if is_foggy && *backdrop == Backdrop::Horizon {
            Visibility::Hidden
        } else {
            Visibility::Inherited
        });
    }
}
