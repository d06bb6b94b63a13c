//! The meshes and materials that all vehicles share. Each mesh is made when it is first needed.

use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::car_mesh::{CarMeshes, Lit, Model, wheel};
use crate::driving::Mode;
use crate::sim::CarId;
use crate::viewer::palette::{self, Rgb};

#[derive(Resource)]
pub struct CarAssets {
    kits: HashMap<Model, Kit>,
    paints: [(Mode, Handle<StandardMaterial>); palette::MODES.len()],
    traffic: [Handle<StandardMaterial>; palette::TRAFFIC.len()],
    pub stalenesses: [Handle<StandardMaterial>; palette::STALENESS.len()],
}

/// The parts of one model.
pub struct Kit {
    pub shape: CarMeshes,
    pub paint: Handle<Mesh>,
    pub trim: Handle<Mesh>,
    pub wheel: Handle<Mesh>,
    pub beam: Option<Handle<Mesh>>,
    lamps: HashMap<Lit, Handle<Mesh>>,
}

impl FromWorld for CarAssets {
    fn from_world(world: &mut World) -> Self {
        let mut material = |colour: Rgb, unlit| {
            world.add_asset(StandardMaterial {
                base_color: colour.scene(),
                perceptual_roughness: 0.45,
                unlit,
                ..default()
            })
        };
        Self {
            kits: HashMap::new(),
            paints: palette::MODES.map(|mode| (mode, material(palette::mode(mode).0, false))),
            traffic: palette::TRAFFIC.map(|colour| material(colour, false)),
            stalenesses: palette::STALENESS.map(|(_, colour, _)| material(colour, true)),
        }
    }
}

impl CarAssets {
    pub fn kit(&mut self, model: Model, meshes: &mut Assets<Mesh>) -> &mut Kit {
        self.kits.entry(model).or_insert_with(|| {
            let shape = CarMeshes::of(model);
            Kit {
                paint: meshes.add(shape.paint.clone().build()),
                trim: meshes.add(shape.trim.clone().build()),
                wheel: meshes.add(wheel(shape.wheel_radius_m).build()),
                beam: shape.beam().map(|beam| meshes.add(beam.build())),
                lamps: HashMap::new(),
                shape,
            }
        })
    }

    pub fn paint(&self, mode: Mode, car: CarId) -> &Handle<StandardMaterial> {
        match mode {
            Mode::Human => &self.traffic[car.index() % self.traffic.len()],
            _ => &self.paints.iter().find(|paint| paint.0 == mode).unwrap_or(&self.paints[0]).1,
        }
    }
}

impl Kit {
    pub fn lamps(&mut self, lit: Lit, meshes: &mut Assets<Mesh>) -> Handle<Mesh> {
        self.lamps.entry(lit).or_insert_with(|| meshes.add(self.shape.lamps(lit).build())).clone()
    }
}
