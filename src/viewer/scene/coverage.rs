//! The radio of the selected car or unit: a map of its signal on the ground, and its links to the cars around.

use bevy::asset::RenderAssetUsages;
use bevy::image::ImageSampler;
use bevy::light::{NotShadowCaster, NotShadowReceiver};
use bevy::math::DVec2;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};

use super::origin::Origin;
use super::roadside::UNIT_M;
use super::shared::{Layers, OfRun, On, on};
use crate::driving::Mode;
use crate::radio::{Coverage, Dbm, Reception};
use crate::viewer::palette;
use crate::viewer::pane::Pane;
use crate::viewer::playback::Playback;

const CELLS: u32 = 220;
/// The side of a cell among buildings, and in open country.
const CELL_M: [f64; 2] = [3.0, 12.0];
/// The map is worked out again when its antenna has moved by this share of a cell.
const MOVED: f64 = 0.5;
const MAX_LINKS: usize = 30;
const LINK_RANGE_M: f64 = 250.0;
const DASHES: u32 = 12;

#[derive(Clone, Copy, PartialEq)]
struct Antenna {
    position: DVec2,
    elevation_m: f64,
    height_m: f32,
    power: Dbm,
    extra_exponent: f64,
}

#[derive(Component)]
pub struct CoverageMap {
    image: Handle<Image>,
    /// The antenna that it shows, and its own middle.
    shown: Option<(Antenna, DVec2)>,
}

impl Antenna {
    /// `None` for one that is off.
    fn selected(pane: &Pane, layers: &Layers) -> Option<Self> {
        let (settings, scene, pose) =
            (&pane.scenario.settings, &pane.frame().scene, pane.pose(pane.selected));
        if let Some(unit) = layers.unit.and_then(|unit| scene.roadside.units.get(unit)) {
            let (position, power) = (unit.position.into(), Dbm(settings.roadside.power_dbm));
            return unit.on.then_some(Self {
                position,
                elevation_m: pose.elevation_m,
                height_m: UNIT_M,
                power,
                extra_exponent: unit.extra_exponent,
            });
        }
        let is_on = scene.looks.get(pane.selected.index()).is_none_or(|look| !look.lacks_radio)
            && pane.selected_car().is_none_or(|car| car.mode != Mode::Absent);
        let power = Dbm(settings.radio.power_dbm);
        is_on.then_some(Self {
            position: pose.position,
            elevation_m: pose.elevation_m,
            height_m: 1.5,
            power,
            extra_exponent: 0.0,
        })
    }

    fn reception(self, pane: &Pane) -> impl FnMut(DVec2) -> Reception {
        let mut coverage = Coverage::new(&pane.scenario.settings.radio, &pane.buildings, self.power);
        move |point| coverage.between([self.position, point], self.extra_exponent)
    }
}

fn cell_m(pane: &Pane) -> f64 {
    CELL_M[usize::from(pane.buildings.is_empty())]
}

pub(super) fn spawn<const SIDE: usize>(
    mut commands: Commands,
    playback: Res<Playback>,
    (mut meshes, mut images): (ResMut<Assets<Mesh>>, ResMut<Assets<Image>>),
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let size = Extent3d { width: CELLS, height: CELLS, depth_or_array_layers: 1 };
    let blank = Image::new_fill(
        size,
        TextureDimension::D2,
        &[0; 4],
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::all(),
    );
    let image = images.add(Image { sampler: ImageSampler::linear(), ..blank });
    let material = StandardMaterial {
        base_color_texture: Some(image.clone()),
        unlit: true,
        alpha_mode: AlphaMode::Blend,
        ..default()
    };
    let side_m = (cell_m(&playback.panes[SIDE]) * f64::from(CELLS)) as f32;
    commands.spawn((
        (
            OfRun,
            on::<SIDE>(),
            CoverageMap { image, shown: None },
            Visibility::Hidden,
            NotShadowCaster,
            NotShadowReceiver,
        ),
        Mesh3d(meshes.add(Plane3d::default().mesh().size(side_m, side_m).subdivisions(15))),
        MeshMaterial3d(materials.add(material)),
    ));
}

pub(super) fn update<const SIDE: usize>(
    (playback, layers): (Res<Playback>, Res<Layers>),
    mut images: ResMut<Assets<Image>>,
    map: Single<(&mut CoverageMap, &mut Transform, &mut Visibility), With<On<SIDE>>>,
) {
    let (pane, (mut map, mut transform, mut visibility)) = (&playback.panes[SIDE], map.into_inner());
    let antenna = Antenna::selected(pane, &layers).filter(|_| layers.coverage);
    visibility.set_if_neq(if antenna.is_some() { Visibility::Inherited } else { Visibility::Hidden });
    let Some(antenna) = antenna else { return };
    let is_current = |(shown, _): &(Antenna, DVec2)| {
        shown.position.distance(antenna.position) < MOVED * cell_m(pane)
            && (shown.power, shown.extra_exponent) == (antenna.power, antenna.extra_exponent)
    };
    let middle = map.shown.filter(is_current).map(|shown| shown.1).unwrap_or_else(|| {
        // The cells stand still in the world, so that the edge of a shadow does not crawl.
        let middle = (antenna.position / cell_m(pane)).round() * cell_m(pane);
        images
            .get_mut(&map.image)
            .into_iter()
            .for_each(|mut image| image.data = Some(pixels(pane, antenna, middle)));
        map.shown.insert((antenna, middle)).1
    });
    transform.translation = Origin::of(pane).scene_from_road(middle, antenna.elevation_m, 0.12);
}

/// Row by row from the north. The map fades out toward its rim.
fn pixels(pane: &Pane, antenna: Antenna, middle: DVec2) -> Vec<u8> {
    let (mut reception, half) = (antenna.reception(pane), f64::from(CELLS) / 2.0);
    let each = (0..CELLS * CELLS).flat_map(|cell| {
        let away = DVec2::new(f64::from(cell % CELLS) + 0.5 - half, half - 0.5 - f64::from(cell / CELLS));
        let within = ((1.0 - away.length() / half) * 12.0).clamp(0.0, 1.0);
        let found = if within > 0.0 { reception(middle + away * cell_m(pane)) } else { Reception::None };
        let palette::Rgb(red, green, blue) = palette::reception(found).0;
        [red, green, blue, (within * if found == Reception::None { 30.0 } else { 90.0 }) as u8]
    });
    each.collect()
}

pub fn draw_links(pane: &Pane, layers: &Layers, origin: Origin, gizmos: &mut Gizmos<impl GizmoConfigGroup>) {
    let Some(antenna) = Antenna::selected(pane, layers) else { return };
    let cars = pane.frame().snapshot.cars.iter().zip(&pane.frame().scene.looks);
    let equipped = cars.filter(|(car, look)| car.mode != Mode::Absent && !look.lacks_radio);
    let mut near: Vec<_> = equipped
        .map(|(car, _)| (antenna.position.distance(DVec2::new(car.x_m, car.y_m)), car.car))
        .filter(|link| link.0 < LINK_RANGE_M)
        .collect();
    near.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut reception, from) = (
        antenna.reception(pane),
        origin.scene_from_road(antenna.position, antenna.elevation_m, antenna.height_m),
    );
    for pose in near
        .into_iter()
        .take(MAX_LINKS)
        .map(|link| pane.pose(link.1))
        .filter(|pose| pose.position != antenna.position)
    {
        let (found, to) =
            (reception(pose.position), origin.scene_from_road(pose.position, pose.elevation_m, 1.5));
        let colour = palette::reception(found).0.scene();
        match found {
            Reception::None => (0..DASHES).for_each(|dash| {
                let [start, end] = [0.0, 0.5].map(|part| from.lerp(to, (dash as f32 + part) / DASHES as f32));
                gizmos.line(start, end, colour);
            }),
            _ => gizmos.line(from, to, colour),
        }
    }
}
