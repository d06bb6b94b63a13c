//! The vehicles in the scene: their pose, turning wheels, lamps and the colour of their mode.

use std::f64::consts::TAU;

use bevy::ecs::system::SystemParam;
use bevy::light::NotShadowCaster;
use bevy::prelude::*;

use super::camera::{CameraRig, View};
use super::car_assets::CarAssets;
use super::car_mesh::{Lit, Model};
use super::daylight::Daylight;
use super::origin::{DRAWN_RANGE_M, Origin, scene_axes};
use super::shared::{Anchored, Luminous, Matte, OfRun, On, on};
use crate::driving::Mode;
use crate::record::{Build, Look};
use crate::sim::CarId;
use crate::vehicle::VehicleKind;
use crate::viewer::palette;
use crate::viewer::playback::Playback;

/// Farther away, nobody sees wheels turn, and then no lamps by day. Every entity costs time in every frame.
const DETAIL_RANGES_M: [f32; 2] = [90.0, 250.0];
/// This many parked cars are drawn, about the one that is selected at the start.
const MAX_PARKED_DRAWN: usize = 2_000;
const BLINK_S: f64 = 0.7;
const UNLIT: Lit = Lit { brakes: false, headlights: false, indicator: None };

/// The painted part of a vehicle.
#[derive(Component)]
pub struct Paint(CarId);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Detail {
    /// Around the camera, which sees only the light that it throws.
    Beam,
    Body,
    Lamps,
    Wheels,
}

/// A moving vehicle, and the pieces that follow its state.
#[derive(Component)]
pub struct Rig {
    car: CarId,
    /// On a network, a number's next trip may be another model's.
    built: Option<(Model, Detail)>,
    pieces: Pieces,
}

#[derive(Default)]
struct Pieces {
    tractor: Option<Entity>,
    lamps: Vec<(Entity, Model, Lit)>,
    /// Each with its radius, and whether it steers.
    wheels: Vec<(Entity, f32, bool)>,
}

#[derive(SystemParam)]
pub(super) struct Workshop<'w, 's> {
    commands: Commands<'w, 's>,
    assets: ResMut<'w, CarAssets>,
    meshes: ResMut<'w, Assets<Mesh>>,
    matte: Res<'w, Matte>,
    luminous: Res<'w, Luminous>,
    daylight: Res<'w, Daylight>,
}

impl Workshop<'_, '_> {
    /// Makes `whole` the painted body, and hangs the other pieces on it.
    fn assemble<const SIDE: usize>(
        &mut self,
        whole: Entity,
        car: CarId,
        (model, detail): (Model, Detail),
        pieces: &mut Pieces,
    ) {
        let Self { commands, assets, meshes, matte, luminous, daylight } = self;
        let paint = MeshMaterial3d(assets.paint(Mode::Cruising, car).clone());
        let kit = assets.kit(model, meshes);
        match detail {
            Detail::Beam => commands.entity(whole).remove::<Mesh3d>(),
            _ => commands.entity(whole).insert((Mesh3d(kit.paint.clone()), paint, Paint(car))),
        };
        let mut piece = |mesh: &Handle<Mesh>, material: &Handle<StandardMaterial>, at: Vec3| {
            let drawn = (
                Mesh3d(mesh.clone()),
                MeshMaterial3d(material.clone()),
                Transform::from_translation(scene_axes(at)),
            );
            commands
                .spawn((drawn, on::<SIDE>(), ChildOf(whole)))
                .insert_if(NotShadowCaster, || *material != matte.0)
                .id()
        };
        if detail >= Detail::Body {
            piece(&kit.trim, &matte.0, Vec3::ZERO);
        }
        if detail >= Detail::Lamps || detail == Detail::Body && daylight.has_lamps() {
            pieces.lamps.push((piece(&kit.lamps(UNLIT, meshes), &luminous.solid, Vec3::ZERO), model, UNLIT));
        }
        if let Some(beam) = kit.beam.as_ref().filter(|_| daylight.has_lamps() && detail != Detail::Body) {
            piece(beam, &luminous.glow, Vec3::ZERO);
        }
        let (shape, radius_m) = (&kit.shape, kit.shape.wheel_radius_m);
        for &(ahead_m, steers) in shape.axles.iter().filter(|_| detail == Detail::Wheels) {
            let hubs = [-1.0, 1.0].map(|side| Vec3::new(ahead_m, side * shape.half_track_m, radius_m));
            pieces.wheels.extend(hubs.map(|hub| (piece(&kit.wheel, &matte.0, hub), radius_m, steers)));
        }
        if model == Model::Trailer {
            let hitch = Transform::from_translation(Vec3::X * Model::HITCH_M);
            let tractor = commands.spawn((on::<SIDE>(), hitch, Visibility::default(), ChildOf(whole))).id();
            self.assemble::<SIDE>(*pieces.tractor.insert(tractor), car, (Model::Tractor, detail), pieces);
        }
    }
}

/// Platoon cars are all alike.
fn model_of(look: &Look, car: CarId, is_in_platoon: bool) -> Model {
    match (look.build, look.kind) {
        (Some(Build::Van), _) => Model::Van,
        (Some(Build::Bus), _) => Model::Bus,
        (Some(Build::Articulated { .. }), _) => Model::Trailer,
        (None, VehicleKind::Truck) => Model::BoxTruck,
        (None, VehicleKind::Car) if is_in_platoon => Model::Saloon,
        (None, VehicleKind::Car) => Model::CARS[(car.index() + car.index() / 6) % Model::CARS.len()],
    }
}

pub(super) fn spawn<const SIDE: usize>(playback: Res<Playback>, mut workshop: Workshop) {
    let pane = &playback.panes[SIDE];
    let (census, parked) = (pane.scenario.census, pane.scenario.settings.parked);
    for car in (0..pane.frame().scene.looks.len()).map(CarId::from_index) {
        let rig = Rig { car, built: None, pieces: default() };
        workshop.commands.spawn((OfRun, on::<SIDE>(), rig, Transform::default(), Visibility::Hidden));
    }
    let hidden = (census.cars - census.moving).saturating_sub(MAX_PARKED_DRAWN);
    let first = pane
        .selected
        .index()
        .saturating_sub(MAX_PARKED_DRAWN / 2)
        .clamp(census.moving, census.moving + hidden);
    for car in (first..census.cars).take(MAX_PARKED_DRAWN).map(CarId::from_index) {
        let whole = workshop
            .commands
            .spawn((OfRun, on::<SIDE>(), Anchored(parked.position(car.index() - census.traced))))
            .id();
        workshop.assemble::<SIDE>(
            whole,
            car,
            (model_of(&default(), car, false), Detail::Body),
            &mut default(),
        );
    }
}

pub(super) fn pose<const SIDE: usize>(
    mut workshop: Workshop,
    (playback, camera): (Res<Playback>, Res<CameraRig>),
    mut rigs: Query<(Entity, &mut Rig, &mut Transform, &mut Visibility), With<On<SIDE>>>,
    mut parts: Query<&mut Transform, Without<Rig>>,
) {
    let pane = &playback.panes[SIDE];
    let (origin, frame) = (Origin::of(pane), pane.frame());
    for (whole, rig, mut transform, mut visibility) in &mut rigs {
        let Rig { car, built, pieces } = rig.into_inner();
        let (state, look, pose) =
            (&frame.snapshot.cars[car.index()], &frame.scene.looks[car.index()], pane.pose(*car));
        let (posture, at) =
            (pose.posture, origin.scene_from_road(pose.position, pose.elevation_m, pose.posture.heave_m));
        let is_drawn = state.mode != Mode::Absent && at.length() < DRAWN_RANGE_M;
        visibility.set_if_neq(if is_drawn { Visibility::Inherited } else { Visibility::Hidden });
        if !is_drawn {
            continue;
        }
        let detail = match at.length() {
            _ if camera.view == View::Driver && *car == pane.selected => Detail::Beam,
            away_m if away_m < DETAIL_RANGES_M[0] => Detail::Wheels,
            away_m if away_m < DETAIL_RANGES_M[1] => Detail::Lamps,
            _ => Detail::Body,
        };
        let (model, body) = (model_of(look, *car, state.platoon.is_some()), look.body());
        if built.replace((model, detail)) != Some((model, detail)) {
            workshop.commands.entity(whole).despawn_children();
            *pieces = default();
            workshop.assemble::<SIDE>(whole, *car, (model, detail), pieces);
        }
        transform.scale = (Vec3::new(body.length_m as f32, body.width_m as f32, body.height_m as f32)
            / model.size_m())
        .xzy();
        let centre = Vec3::Y * body.centre_height_m as f32;
        transform.rotation = Quat::from_rotation_y(pose.heading_rad as f32)
            * Quat::from_rotation_z(-posture.pitch_rad)
            * Quat::from_rotation_x(posture.roll_rad);
        transform.translation = at + centre - transform.rotation * centre;

        let lit = Lit {
            brakes: state.brake_lights || state.speed_mps == 0.0,
            headlights: workshop.daylight.has_lamps(),
            indicator: look
                .indicator
                .filter(|_| (pane.time_s() / BLINK_S + 0.37 * f64::from(car.0)).fract() < 0.6),
        };
        for (lamps, model, shown) in pieces.lamps.iter_mut().filter(|lamps| lamps.2 != lit) {
            let mesh = workshop.assets.kit(*model, &mut workshop.meshes).lamps(lit, &mut workshop.meshes);
            workshop.commands.entity(*lamps).insert(Mesh3d(mesh));
            *shown = lit;
        }
        let wheels = pieces.wheels.iter().map(|&(wheel, radius_m, steers)| {
            let rolled = Quat::from_rotation_z(-(pose.odometer_m / f64::from(radius_m) % TAU) as f32);
            (wheel, Quat::from_rotation_y(if steers { posture.steer_rad } else { 0.0 }) * rolled)
        });
        let hitch_rad = if let Some(Build::Articulated { hitch_rad }) = look.build { hitch_rad } else { 0.0 };
        for (part, rotation) in
            wheels.chain(pieces.tractor.map(|tractor| (tractor, Quat::from_rotation_y(hitch_rad))))
        {
            parts.get_mut(part).into_iter().for_each(|mut transform| transform.rotation = rotation);
        }
    }
}

/// By how stale the selected car's record of each is, or else by mode.
pub(super) fn paint<const SIDE: usize>(
    playback: Res<Playback>,
    assets: Res<CarAssets>,
    mut bodies: Query<(&Paint, &mut MeshMaterial3d<StandardMaterial>), With<On<SIDE>>>,
) {
    let pane = &playback.panes[SIDE];
    for (&Paint(car), mut material) in &mut bodies {
        let age_s = pane.beliefs().staleness_s.get(car.index());
        let mode = pane.frame().snapshot.cars.get(car.index()).map_or(Mode::Cruising, |state| state.mode);
        let wanted = age_s
            .map_or(assets.paint(mode, car), |&age_s| &assets.stalenesses[palette::staleness_band(age_s)]);
        if material.0 != *wanted {
            material.0 = wanted.clone();
        }
    }
}
