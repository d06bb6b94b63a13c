//! The 3D picture. Everything is drawn relative to the selected car, so f32 stays exact far down the road.

mod attackers;
mod camera;
mod car_mesh;
mod cars;
mod mesh;
mod mind;
mod overlays;
mod road;
mod sky;

use bevy::math::DVec2;
use bevy::prelude::*;

pub use attackers::MAST_M;
pub use camera::{CameraRig, SceneCamera, View};
pub use mind::Ghosts;
pub use overlays::{LinkHealth, warning_arrivals};

use super::playback::Playback;

const DRAWN_RANGE_M: f32 = 1_500.0;

/// The point of the world that lies at the scene's origin.
#[derive(Resource, Default)]
pub struct Origin(DVec2);

impl Origin {
    pub fn scene_from_world(&self, position: DVec2, height_m: f32) -> Vec3 {
        scene_axes((position - self.0).as_vec2().extend(height_m))
    }
}

/// The simulation has z up; Bevy has y up.
fn scene_axes(vector: Vec3) -> Vec3 {
    Vec3::new(vector.x, vector.z, -vector.y)
}

/// Marks what belongs to one run.
#[derive(Component)]
struct OfRun;

/// Stands still in the world.
#[derive(Component)]
struct Anchored(DVec2);

/// A white material that takes its colours from the mesh.
#[derive(Resource)]
struct Matte(Handle<StandardMaterial>);

impl FromWorld for Matte {
    fn from_world(world: &mut World) -> Self {
        Self(world.add_asset(StandardMaterial { perceptual_roughness: 0.9, reflectance: 0.1, ..default() }))
    }
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Origin>()
        .init_resource::<Ghosts>()
        .init_resource::<Matte>()
        .init_resource::<CameraRig>()
        .init_resource::<cars::CarAssets>()
        .add_systems(Startup, (camera::spawn, sky::spawn, overlays::configure))
        .add_systems(
            Update,
            (
                (clear, cars::spawn, mind::reset).chain().run_if(run_is_new),
                follow_selection,
                road::stream,
                (
                    place_anchored,
                    cars::pose,
                    cars::dress,
                    camera::aim,
                    overlays::draw,
                    attackers::draw,
                    mind::draw,
                ),
                sky::follow_camera,
            )
                .chain(),
        );
}

fn run_is_new(playback: Res<Playback>, mut seen: Local<Option<u64>>) -> bool {
    seen.replace(playback.run_number) != Some(playback.run_number)
}

fn clear(mut commands: Commands, old: Query<Entity, With<OfRun>>) {
    old.iter().for_each(|entity| commands.entity(entity).despawn());
}

fn follow_selection(playback: Res<Playback>, mut origin: ResMut<Origin>) {
    origin.0 = playback.pose(playback.selected).position;
}

fn place_anchored(origin: Res<Origin>, mut anchored: Query<(&Anchored, &mut Transform)>) {
    for (anchor, mut transform) in &mut anchored {
        transform.translation = origin.scene_from_world(anchor.0, 0.0);
    }
}
