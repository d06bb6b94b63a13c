//! The markers and resources that every part of the scene uses.

use bevy::camera::visibility::RenderLayers;
use bevy::math::DVec2;
use bevy::prelude::*;

#[derive(Resource, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Graphics {
    Full,
    /// No shadows, smoothing or trees.
    Low,
}

/// What is drawn that a road does not show.
#[derive(Resource, Clone, Copy, Default)]
pub struct Layers {
    pub ghosts: bool,
    pub lidar: bool,
    pub coverage: bool,
    pub links: bool,
    pub minimap: bool,
    /// The roadside unit whose coverage and links are shown in place of the selected car's.
    pub unit: Option<usize>,
}

/// Marks what belongs to one pane.
#[derive(Component)]
pub(super) struct On<const SIDE: usize>;

pub(super) fn on<const SIDE: usize>() -> impl Bundle {
    (On::<SIDE>, RenderLayers::layer(SIDE))
}

/// Marks what belongs to one run.
#[derive(Component)]
pub(super) struct OfRun;

/// Stands still in the world.
#[derive(Component)]
pub(super) struct Anchored(pub DVec2);

/// A white material that takes its colours from the mesh.
#[derive(Resource)]
pub(super) struct Matte(pub Handle<StandardMaterial>);

impl Matte {
    pub fn material() -> StandardMaterial {
        StandardMaterial { perceptual_roughness: 0.9, reflectance: 0.1, ..default() }
    }
}

impl FromWorld for Matte {
    fn from_world(world: &mut World) -> Self {
        Self(world.add_asset(Self::material()))
    }
}

/// Materials that shine by themselves, in the colours of the mesh.
#[derive(Resource)]
pub(super) struct Luminous {
    pub solid: Handle<StandardMaterial>,
    /// It adds its light to what is behind it.
    pub glow: Handle<StandardMaterial>,
}

impl FromWorld for Luminous {
    fn from_world(world: &mut World) -> Self {
        let [solid, glow] = [AlphaMode::Opaque, AlphaMode::Add]
            .map(|alpha_mode| world.add_asset(StandardMaterial { unlit: true, alpha_mode, ..default() }));
        Self { solid, glow }
    }
}
