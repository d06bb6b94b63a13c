//! The cars in the scene: their pose, turning wheels, brake lights and the colour of their mode.

use std::f64::consts::TAU;

use bevy::prelude::*;

use super::car_mesh::CarMeshes;
use super::{Anchored, DRAWN_RANGE_M, Matte, OfRun, Origin, scene_axes};
use crate::driving::Mode;
use crate::sim::CarId;
use crate::vehicle::{Body, VehicleKind, VehicleSettings};
use crate::viewer::palette::{self, Rgb};
use crate::viewer::playback::Playback;

/// Lights come on past the deceleration of mere coasting.
const BRAKE_LIGHT_MPS2: f64 = -0.5;
/// More parked cars than this are simulated but not drawn.
const MAX_PARKED_DRAWN: usize = 2_000;

#[derive(Resource)]
pub struct CarAssets {
    car: Model,
    truck: Model,
    paints: [(Mode, Handle<StandardMaterial>); palette::MODES.len()],
    tail_light: Handle<StandardMaterial>,
    brake_light: Handle<StandardMaterial>,
}

struct Model {
    paint: Handle<Mesh>,
    trim: Handle<Mesh>,
    tail_lights: Handle<Mesh>,
    wheel: Handle<Mesh>,
}

impl FromWorld for CarAssets {
    fn from_world(world: &mut World) -> Self {
        let [car, truck] = [VehicleKind::Car, VehicleKind::Truck].map(|kind| {
            let meshes = CarMeshes::of(&VehicleSettings { kind, ..default() }.body());
            let [paint, trim, tail_lights, wheel] =
                [meshes.paint, meshes.trim, meshes.tail_lights, meshes.wheel]
                    .map(|mesh| world.add_asset(mesh.build()));
            Model { paint, trim, tail_lights, wheel }
        });
        let mut material = |colour: Rgb, unlit| {
            world.add_asset(StandardMaterial {
                base_color: colour.scene(),
                perceptual_roughness: 0.45,
                unlit,
                ..default()
            })
        };
        Self {
            car,
            truck,
            paints: palette::MODES.map(|mode| (mode, material(palette::mode(mode).0, false))),
            tail_light: material(palette::TAIL_LIGHT, false),
            brake_light: material(palette::BRAKE_LIGHT, true),
        }
    }
}

impl CarAssets {
    fn paint(&self, mode: Mode) -> &Handle<StandardMaterial> {
        &self.paints.iter().find(|paint| paint.0 == mode).unwrap_or(&self.paints[0]).1
    }
}

/// A piece of a moving car that follows its state.
#[derive(Component, Clone, Copy)]
pub struct Piece(CarId, Part);

#[derive(Clone, Copy)]
enum Part {
    Whole,
    Paint,
    TailLights,
    Wheel { steers: bool },
}

pub fn spawn(mut commands: Commands, playback: Res<Playback>, assets: Res<CarAssets>, matte: Res<Matte>) {
    let mut spawn_car = |body: &Body, car: Option<CarId>| {
        let model = if body.kind == VehicleKind::Car { &assets.car } else { &assets.truck };
        let whole = commands.spawn((OfRun, Mesh3d(model.trim.clone()), MeshMaterial3d(matte.0.clone()))).id();
        let wheels = body.wheel_positions_m().map(|wheel| {
            let hub = scene_axes(wheel.extend(body.wheel_radius_m as f32));
            (Part::Wheel { steers: wheel.x > 0.0 }, &model.wheel, &matte.0, hub)
        });
        let shell = [
            (Part::Paint, &model.paint, assets.paint(Mode::Cruising), Vec3::ZERO),
            (Part::TailLights, &model.tail_lights, &assets.tail_light, Vec3::ZERO),
        ];
        for (part, mesh, material, at) in shell.into_iter().chain(wheels) {
            let drawn =
                (Mesh3d(mesh.clone()), MeshMaterial3d(material.clone()), Transform::from_translation(at));
            let mut piece = commands.spawn((drawn, ChildOf(whole)));
            if let Some(car) = car {
                piece.insert(Piece(car, part));
            }
        }
        whole
    };
    let moving: Vec<_> = (playback.frame().looks.iter().zip(0..))
        .map(|(look, number)| (spawn_car(&look.body, Some(CarId(number))), Piece(CarId(number), Part::Whole)))
        .collect();
    let parked = playback.scenario.settings.parked;
    let hidden = (parked.cars as usize).saturating_sub(MAX_PARKED_DRAWN);
    let standing: Vec<_> = (parked.positions().skip(hidden / 2).take(MAX_PARKED_DRAWN))
        .map(|position| (spawn_car(&VehicleSettings::default().body(), None), Anchored(position)))
        .collect();
    commands.insert_batch(moving);
    commands.insert_batch(standing);
}

pub fn pose(
    playback: Res<Playback>,
    origin: Res<Origin>,
    mut pieces: Query<(&Piece, &mut Transform, &mut Visibility)>,
) {
    for (&Piece(car, part), mut transform, mut visibility) in &mut pieces {
        let body = &playback.frame().looks[car.index()].body;
        match part {
            Part::Whole => {
                let pose = playback.pose(car);
                let is_drawn = playback.frame().snapshot.cars[car.index()].mode != Mode::Absent
                    && origin.scene_from_world(pose.position, 0.0).length() < DRAWN_RANGE_M;
                visibility.set_if_neq(if is_drawn { Visibility::Inherited } else { Visibility::Hidden });
                let (posture, centre) = (pose.posture, Vec3::Y * body.centre_height_m as f32);
                transform.rotation = Quat::from_rotation_y(pose.heading_rad as f32)
                    * Quat::from_rotation_z(-posture.pitch_rad)
                    * Quat::from_rotation_x(posture.roll_rad);
                transform.translation = origin.scene_from_world(pose.position, posture.heave_m) + centre
                    - transform.rotation * centre;
            }
            Part::Wheel { steers } => {
                let pose = playback.pose(car);
                let rolled_rad = (pose.odometer_m / body.wheel_radius_m % TAU) as f32;
                let steer_rad = if steers { pose.posture.steer_rad } else { 0.0 };
                transform.rotation = Quat::from_rotation_y(steer_rad) * Quat::from_rotation_z(-rolled_rad);
            }
            Part::Paint | Part::TailLights => {}
        }
    }
}

pub fn dress(
    playback: Res<Playback>,
    assets: Res<CarAssets>,
    mut pieces: Query<(&Piece, &mut MeshMaterial3d<StandardMaterial>)>,
) {
    for (&Piece(car, part), mut material) in &mut pieces {
        let state = &playback.frame().snapshot.cars[car.index()];
        let braking = state.accel_mps2 < BRAKE_LIGHT_MPS2 || state.speed_mps == 0.0;
        let wanted = match part {
            Part::Paint => assets.paint(state.mode),
            Part::TailLights if braking => &assets.brake_light,
            Part::TailLights => &assets.tail_light,
            Part::Whole | Part::Wheel { .. } => continue,
        };
        if material.0 != *wanted {
            material.0 = wanted.clone();
        }
    }
}
