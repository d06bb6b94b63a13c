//! A network in the scene. All of it is made from the map, when the run opens.

mod facade;
mod greenery;
mod houses;
mod markings;
mod paving;
mod signal_heads;
mod strip;
mod tiles;
mod verges;

use std::collections::BTreeMap;
use std::time::Instant;

use bevy::light::NotShadowCaster;
use bevy::math::DVec3;
use bevy::prelude::*;

use super::daylight::Daylight;
use super::origin::{DRAWN_RANGE_M, Origin};
use super::shared::{Graphics, Luminous, Matte, OfRun, On, on};
use crate::viewer::playback::Playback;
use paving::Paving;
use signal_heads::Head;
use tiles::{Layer, TILE_M, Tiles, corner_of, height_m};

/// One for each pane that shows a network.
#[derive(Component)]
pub struct Terrain {
    /// Of the ground, which lies under the lowest road.
    pub elevation_m: f64,
}

/// Stands still at a point of the world, and is hidden when that is far away.
#[derive(Component)]
pub struct Fixed(DVec3);

/// The lamps of one signal. Each phase gets its mesh when it is first shown.
#[derive(Component)]
pub struct Lamps {
    signal: usize,
    heads: Vec<Head>,
    by_phase: BTreeMap<usize, Handle<Mesh>>,
}

pub(super) fn spawn<const SIDE: usize>(
    mut commands: Commands,
    (playback, matte, luminous): (Res<Playback>, Res<Matte>, Res<Luminous>),
    (graphics, daylight): (Res<Graphics>, Res<Daylight>),
    (mut meshes, mut images): (ResMut<Assets<Mesh>>, ResMut<Assets<Image>>),
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let (pane, started) = (&playback.panes[SIDE], Instant::now());
    let (Some(map), mut tiles) = (&pane.streets, Tiles::default()) else { return };
    let paving = Paving::lay(map, &mut tiles);
    markings::paint(map, &paving, &mut tiles);
    verges::build(map, &paving, &mut tiles);
    greenery::cover_ground(&map.landscape, paving.lowest_m, &mut tiles);
    if *graphics == Graphics::Full {
        greenery::plant(&map.landscape, (&paving, &pane.buildings), &mut tiles);
    }
    map.landscape.buildings.iter().for_each(|building| houses::build(building, &paving, &mut tiles));
    for (signal, heads) in signal_heads::build(map, &paving, &mut tiles) {
        let site = Fixed(heads[0].foot());
        let lamps = Lamps { signal, heads, by_phase: BTreeMap::new() };
        commands.spawn((
            OfRun,
            on::<SIDE>(),
            site,
            lamps,
            Mesh3d::default(),
            MeshMaterial3d(luminous.solid.clone()),
            NotShadowCaster,
        ));
    }
    let facade = materials.add(StandardMaterial {
        base_color_texture: Some(images.add(facade::by_day())),
        emissive_texture: daylight.has_lamps().then(|| images.add(facade::lit_windows())),
        emissive: if daylight.has_lamps() { LinearRgba::WHITE } else { LinearRgba::BLACK },
        ..Matte::material()
    });
    for ((tile, layer), mesh) in tiles.0.into_iter().filter(|(_, mesh)| !mesh.is_empty()) {
        let material = match layer {
            Layer::Flat | Layer::Solid => &matte.0,
            Layer::Facade => &facade,
            Layer::Glow if daylight.has_lamps() => &luminous.glow,
            Layer::Glow => continue,
        };
        let drawn = (Mesh3d(meshes.add(mesh.build())), MeshMaterial3d(material.clone()));
        let mut entity = commands.spawn((OfRun, on::<SIDE>(), Fixed(corner_of(tile)), drawn));
        entity.insert_if(NotShadowCaster, || matches!(layer, Layer::Flat | Layer::Glow));
    }
    commands.spawn((OfRun, on::<SIDE>(), Terrain { elevation_m: paving.lowest_m + height_m::GROUND }));
    debug!("the town's scene took {:.2} s", started.elapsed().as_secs_f64());
}

pub(super) fn place<const SIDE: usize>(
    playback: Res<Playback>,
    mut fixed: Query<(&Fixed, &mut Transform, &mut Visibility), With<On<SIDE>>>,
) {
    let origin = Origin::of(&playback.panes[SIDE]);
    for (Fixed(point), mut transform, mut visibility) in &mut fixed {
        let at = origin.scene_from_road(point.truncate(), point.z, 0.0);
        let is_near = at.xz().length() < DRAWN_RANGE_M + 2.0 * TILE_M as f32;
        visibility.set_if_neq(if is_near { Visibility::Inherited } else { Visibility::Hidden });
        if is_near {
            transform.translation = at;
        }
    }
}

pub(super) fn switch_lights<const SIDE: usize>(
    playback: Res<Playback>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut signals: Query<(&Fixed, &mut Lamps, &mut Mesh3d), With<On<SIDE>>>,
) {
    let pane = &playback.panes[SIDE];
    for (Fixed(site), lamps, mut mesh) in &mut signals {
        let Lamps { signal, heads, by_phase } = lamps.into_inner();
        let Some(&phase) = pane.frame().scene.phases.get(*signal) else { continue };
        let shown = by_phase.entry(phase).or_insert_with(|| {
            let lights = pane.streets.as_ref().and_then(|map| map.programmes.get(*signal)?.get(phase));
            meshes.add(signal_heads::lit(heads, lights.map_or(&[], Vec::as_slice), *site).build())
        });
        if mesh.0 != *shown {
            mesh.0 = shown.clone();
        }
    }
}
