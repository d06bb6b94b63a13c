//! The 3D picture. Everything is drawn relative to the selected car, so f32 stays exact far down the road.
//!
//! Each pane of a comparison is a scene of its own, on the render layer `SIDE`.

mod attackers;
mod beliefs;
mod camera;
mod car_assets;
mod car_mesh;
mod cars;
mod coverage;
mod daylight;
mod director;
mod hops;
mod lidar;
mod mesh;
mod origin;
mod overlays;
mod paths;
mod road;
mod roadside;
mod shared;
mod sky;
mod town;
mod tree;

use bevy::camera::visibility::RenderLayers;
use bevy::prelude::*;

pub use attackers::MAST_M;
pub use camera::{CameraRig, SceneCamera, View};
pub use daylight::Daylight;
pub use origin::Origin;
pub use overlays::{LinkHealth, warning_arrivals};
pub use roadside::{SIGN_M, UNIT_M};
pub use shared::{Graphics, Layers};

use super::playback::Playback;
use shared::{Anchored, Luminous, Matte, OfRun, On};

/// One pane's lines.
#[derive(Default, Reflect, GizmoConfigGroup)]
struct Lines<const SIDE: usize>;

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct Preparation;

/// How a window or a film starts.
#[derive(Clone, Copy)]
pub struct Staging {
    pub view: View,
    pub graphics: Graphics,
    pub daylight: Daylight,
    pub layers: Layers,
}

pub fn plugin(app: &mut App, Staging { view, graphics, daylight, layers }: Staging) {
    app.insert_resource(graphics)
        .insert_resource(daylight)
        .insert_resource(CameraRig::new(view))
        .insert_resource(layers)
        .init_resource::<Luminous>()
        .init_resource::<Matte>()
        .init_resource::<car_assets::CarAssets>()
        .init_resource::<roadside::PropMeshes>()
        .add_systems(
            Update,
            (clear.run_if(must_rebuild), reset_layers.run_if(run_is_new), director::direct, camera::ease)
                .chain()
                .in_set(Preparation),
        );
    side::<0>(app);
    side::<1>(app);
}

fn side<const SIDE: usize>(app: &mut App) {
    let config = GizmoConfig { render_layers: RenderLayers::layer(SIDE), ..default() };
    let is_shown = |playback: Res<Playback>| playback.panes.len() > SIDE;
    let systems = (
        (
            cars::spawn::<SIDE>,
            paths::spawn::<SIDE>,
            sky::spawn::<SIDE>,
            town::spawn::<SIDE>,
            coverage::spawn::<SIDE>,
        )
            .run_if(must_rebuild),
        road::stream::<SIDE>,
        (
            place_anchored::<SIDE>,
            cars::pose::<SIDE>,
            coverage::update::<SIDE>,
            roadside::place::<SIDE>,
            town::place::<SIDE>,
            town::switch_lights::<SIDE>,
            camera::aim::<SIDE>,
            widen_lines::<SIDE>,
            draw_lines::<SIDE>,
        ),
        (sky::follow_camera::<SIDE>, cars::paint::<SIDE>),
    );
    app.insert_gizmo_config(Lines::<SIDE>, config)
        .add_systems(Startup, camera::spawn::<SIDE>)
        .add_systems(Update, systems.chain().distributive_run_if(is_shown).after(Preparation));
}

fn run_is_new(playback: Res<Playback>, mut seen: Local<Option<u64>>) -> bool {
    seen.replace(playback.run_number) != Some(playback.run_number)
}

fn must_rebuild(
    playback: Res<Playback>,
    (graphics, daylight): (Res<Graphics>, Res<Daylight>),
    mut seen: Local<Option<(u64, Graphics, Daylight)>>,
) -> bool {
    let now = (playback.run_number, *graphics, *daylight);
    seen.replace(now) != Some(now)
}

fn clear(mut commands: Commands, old: Query<Entity, With<OfRun>>) {
    old.iter().for_each(|entity| commands.entity(entity).despawn());
}

/// A platoon that only follows has nothing to gain from ghosts.
fn reset_layers(playback: Res<Playback>, mut layers: ResMut<Layers>) {
    *layers = Layers {
        ghosts: playback.scenario.town.is_none()
            && playback.scenario.settings.platoons.first().is_none_or(|platoon| platoon.cars == 1),
        lidar: true,
        unit: layers.unit.filter(|_| playback.run_number == 0),
        ..*layers
    };
}

fn place_anchored<const SIDE: usize>(
    playback: Res<Playback>,
    mut anchored: Query<(&Anchored, &mut Transform), With<On<SIDE>>>,
) {
    let origin = Origin::of(&playback.panes[SIDE]);
    for (anchor, mut transform) in &mut anchored {
        transform.translation = origin.scene_from_world(anchor.0, 0.0);
    }
}

fn widen_lines<const SIDE: usize>(
    camera: Single<&Camera, With<On<SIDE>>>,
    mut store: ResMut<GizmoConfigStore>,
) {
    let height = camera.physical_target_size().map_or(720.0, |size| size.y as f32);
    store.config_mut::<Lines<SIDE>>().0.line.width = (3.0 * height / 720.0).max(2.0);
}

fn draw_lines<const SIDE: usize>(
    playback: Res<Playback>,
    (layers, daylight): (Res<Layers>, Res<Daylight>),
    mut gizmos: Gizmos<Lines<SIDE>>,
) {
    let pane = &playback.panes[SIDE];
    let origin = Origin::of(pane);
    overlays::draw(pane, origin, &mut gizmos);
    hops::draw(pane, origin, &mut gizmos);
    attackers::draw(pane, origin, &mut gizmos);
    beliefs::draw(pane, origin, layers.ghosts, &mut gizmos);
    if layers.links {
        coverage::draw_links(pane, &layers, origin, &mut gizmos);
    }
    if layers.lidar {
        lidar::draw(pane, origin, !daylight.has_lamps() && !layers.coverage, &mut gizmos);
    }
}
