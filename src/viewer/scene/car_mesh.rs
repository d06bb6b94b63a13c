//! The shapes of vehicles, about a point on the ground under their centre.

use bevy::prelude::*;

use super::mesh::{MeshBuilder, ring};
use crate::road::Side;
use crate::viewer::palette::{self, Rgb};

/// The mesh's own colour where a material supplies the real one.
const UNTINTED: Rgb = palette::SELECTION;
const BOTH_SIDES: [f32; 2] = [-1.0, 1.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Model {
    Saloon,
    Hatchback,
    Estate,
    OffRoader,
    Van,
    Bus,
    BoxTruck,
    /// The two parts of an articulated truck. The tractor's origin is its hitch.
    Trailer,
    Tractor,
}

/// Which of a vehicle's lamps are on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lit {
    pub brakes: bool,
    pub headlights: bool,
    pub indicator: Option<Side>,
}

/// The middle and the size of the left one of a pair.
type Lamp = (Vec3, Vec3);

#[derive(Default)]
pub struct CarMeshes {
    pub paint: MeshBuilder,
    pub trim: MeshBuilder,
    /// Where each axle is, with whether it steers.
    pub axles: Vec<(f32, bool)>,
    pub half_track_m: f32,
    pub wheel_radius_m: f32,
    headlight: Option<Lamp>,
    tail_light: Option<Lamp>,
}

impl Model {
    pub const CARS: [Self; 4] = [Self::Saloon, Self::Hatchback, Self::Estate, Self::OffRoader];
    /// How far ahead of a trailer's centre its tractor is hitched.
    pub const HITCH_M: f32 = 4.4;

    /// The length, width and height of the vehicle that it stands for.
    pub fn size_m(self) -> Vec3 {
        Vec3::from(match self {
            Self::Saloon | Self::Hatchback | Self::Estate | Self::OffRoader => [4.5, 1.8, 1.45],
            Self::Van => [6.5, 2.16, 2.86],
            Self::Bus => [12.0, 2.5, 3.4],
            Self::BoxTruck => [12.0, 2.5, 3.6],
            Self::Trailer | Self::Tractor => [16.5, 2.55, 4.0],
        })
    }
}

/// A cross-section with bevelled shoulders, at `x`.
fn section(x: f32, half_width: f32, bottom: f32, top: f32, bevel: f32) -> [Vec3; 6] {
    let shoulder = (top - bevel).max(bottom);
    let roof = half_width - bevel;
    [
        (-half_width, bottom),
        (half_width, bottom),
        (half_width, shoulder),
        (roof, top),
        (-roof, top),
        (-half_width, shoulder),
    ]
    .map(|(y, z)| Vec3::new(x, y, z))
}

fn lamp(middle: [f32; 3], size: [f32; 3]) -> Option<Lamp> {
    Some((middle.into(), size.into()))
}

impl CarMeshes {
    pub fn of(model: Model) -> Self {
        let mut meshes = Self::default();
        match model {
            Model::Saloon => meshes.car(0.0, [-1.68, -1.0], 1.4),
            Model::Hatchback => meshes.car(0.02, [-2.1, -1.3], 1.45),
            Model::Estate => meshes.car(0.0, [-2.14, -1.85], 1.43),
            Model::OffRoader => meshes.car(0.14, [-2.14, -1.92], 1.66),
            Model::Van => meshes.van(),
            Model::Bus => meshes.bus(),
            Model::BoxTruck => meshes.box_truck(),
            Model::Trailer => meshes.trailer(),
            Model::Tractor => meshes.tractor(),
        }
        // From afar these stand for the wheels, and near by they lie within them.
        let radius_m = meshes.wheel_radius_m;
        for (x, _) in meshes.axles.clone() {
            let ends =
                BOTH_SIDES.map(|side| Vec3::new(x, side * (meshes.half_track_m + 0.05 * radius_m), radius_m));
            meshes
                .trim
                .loft(&ends.map(|hub| ring::<6>(hub, [Vec3::Z, Vec3::X], 0.9 * radius_m)), palette::RUBBER);
        }
        meshes
    }

    pub fn lamps(&self, Lit { brakes, headlights, indicator }: Lit) -> MeshBuilder {
        let mut mesh = MeshBuilder::default();
        let tail = match (brakes, headlights) {
            (true, _) => palette::BRAKE_LIGHT,
            (false, true) => palette::LIT_TAIL_LIGHT,
            (false, false) => palette::TAIL_LIGHT,
        };
        let head = if headlights { palette::HEADLIGHT } else { palette::STEEL };
        for (side, sign) in [(Side::Left, 1.0), (Side::Right, -1.0)] {
            for ((middle, size), colour) in
                self.headlight.zip(Some(head)).into_iter().chain(self.tail_light.zip(Some(tail)))
            {
                mesh.block(middle * Vec3::new(1.0, sign, 1.0), size, colour);
                if indicator == Some(side) {
                    let corner = middle.with_y(sign * (middle.y + 0.35 * size.y));
                    mesh.block(corner, Vec3::new(size.x + 0.08, 0.26, size.z + 0.07), palette::INDICATOR);
                }
            }
        }
        mesh
    }

    /// The light that its lamps throw on the road. `None` for a trailer.
    pub fn beam(&self) -> Option<MeshBuilder> {
        let (mut mesh, (middle, _)) = (MeshBuilder::default(), self.headlight?);
        mesh.glow(
            Vec3::new(middle.x + 10.0, 0.0, 0.13),
            [Vec3::X * 12.0, Vec3::Y * 3.6],
            palette::HEADLIGHT,
            0.26,
        );
        Some(mesh)
    }

    /// `raised_m` lifts the bonnet. The cabin ends at the first of `rear_m` on the sill, and the second on the roof.
    fn car(&mut self, raised_m: f32, rear_m: [f32; 2], roof_m: f32) {
        let hull = [
            (-2.25, 0.76, 0.38, 0.88, 0.08),
            (-2.05, 0.86, 0.26, 0.98, 0.1),
            (-0.2, 0.88, 0.22, 0.96, 0.08),
            (1.0, 0.88, 0.22, 0.93, 0.1),
            (1.95, 0.84, 0.24, 0.8, 0.12),
            (2.25, 0.68, 0.32, 0.66, 0.08),
        ];
        self.paint.loft(
            &hull.map(|(x, half, bottom, top, bevel)| {
                section(x, half, bottom + raised_m / 2.0, top + raised_m, bevel)
            }),
            UNTINTED,
        );
        let level = |z: f32, rear: f32, front: f32, half_width: f32| {
            [(rear, -1.0), (front, -1.0), (front, 1.0), (rear, 1.0)]
                .map(|(x, side)| Vec3::new(x, side * half_width, z))
        };
        let (sill, roof) =
            (level(0.92 + raised_m, rear_m[0], 1.08, 0.78), level(roof_m, rear_m[1], 0.3, 0.62));
        self.trim.loft(&[sill, roof], palette::GLASS);
        self.paint.loft(
            &[
                level(roof_m - 0.01, rear_m[1] - 0.05, 0.35, 0.64),
                level(roof_m + 0.05, rear_m[1] + 0.1, 0.2, 0.56),
            ],
            UNTINTED,
        );
        let middles = [(0, 1), (3, 2)].map(|(a, b)| (sill[a].midpoint(sill[b]), roof[a].midpoint(roof[b])));
        for (sill, roof) in sill.into_iter().zip(roof).chain(middles) {
            self.paint.loft(&[sill, roof].map(|end| ring::<4>(end, [Vec3::X, Vec3::Y], 0.06)), UNTINTED);
        }
        for side in BOTH_SIDES {
            self.paint.block(
                Vec3::new(0.78, side * 0.92, 1.0 + raised_m),
                Vec3::new(0.1, 0.18, 0.11),
                UNTINTED,
            );
        }
        self.trim.block(Vec3::new(-2.16, 0.0, 0.38), Vec3::new(0.22, 1.6, 0.18), palette::RUBBER);
        self.trim.block(Vec3::new(-2.25, 0.0, 0.59), Vec3::new(0.03, 0.48, 0.12), palette::MARKING);
        self.trim.block(Vec3::new(2.2, 0.0, 0.42), Vec3::new(0.12, 1.0, 0.18), palette::RUBBER);
        self.headlight = lamp([2.17, 0.52, 0.62 + raised_m], [0.18, 0.34, 0.12]);
        self.tail_light = lamp([-2.19, 0.56, 0.77 + raised_m], [0.18, 0.5, 0.17]);
        self.wheels(&[1.35], &[-1.35], 0.78, 0.33 + raised_m / 4.0);
    }

    fn wheels(&mut self, steered_m: &[f32], others_m: &[f32], half_track_m: f32, radius_m: f32) {
        self.axles =
            steered_m.iter().map(|&x| (x, true)).chain(others_m.iter().map(|&x| (x, false))).collect();
        (self.half_track_m, self.wheel_radius_m) = (half_track_m, radius_m);
    }

    fn van(&mut self) {
        let hull = [(-3.25, 2.8), (1.5, 2.86), (1.9, 2.5), (2.55, 1.5), (3.25, 1.1)];
        self.paint.loft(&hull.map(|(x, top)| section(x, 1.04, 0.38, top, 0.14)), UNTINTED);
        let screen = |x: f32, z: f32| {
            [(-0.04, -0.86), (0.04, -0.86), (0.04, 0.86), (-0.04, 0.86)]
                .map(|(ahead, y)| Vec3::new(x + ahead, y, z))
        };
        self.trim.loft(&[screen(2.48, 1.6), screen(1.96, 2.4)], palette::GLASS);
        self.trim.block(Vec3::new(1.45, 0.0, 1.9), Vec3::new(0.95, 2.11, 0.6), palette::GLASS);
        self.trim.block(Vec3::new(0.0, 0.0, 0.48), Vec3::new(6.6, 2.0, 0.22), palette::RUBBER);
        self.trim.block(Vec3::new(-3.25, 0.0, 1.65), Vec3::new(0.03, 0.04, 2.1), palette::RUBBER);
        self.headlight = lamp([3.2, 0.7, 0.9], [0.16, 0.42, 0.2]);
        self.tail_light = lamp([-3.22, 0.9, 1.2], [0.12, 0.22, 0.6]);
        self.wheels(&[2.15], &[-1.9], 0.93, 0.38);
    }

    fn bus(&mut self) {
        self.paint.loft(
            &[(-6.0, 3.1), (5.8, 3.15), (6.0, 3.0)].map(|(x, top)| section(x, 1.25, 0.35, top, 0.16)),
            UNTINTED,
        );
        self.trim.block(Vec3::new(-1.5, 0.0, 3.25), Vec3::new(3.0, 1.7, 0.3), palette::STEEL);
        for window in 0..7_u8 {
            self.trim.block(
                Vec3::new(1.62 * f32::from(window) - 4.8, 0.0, 2.1),
                Vec3::new(1.48, 2.53, 1.15),
                palette::GLASS,
            );
        }
        self.trim.block(Vec3::new(5.97, 0.0, 2.0), Vec3::new(0.1, 2.2, 1.5), palette::GLASS);
        self.trim.block(Vec3::new(-5.98, 0.0, 2.35), Vec3::new(0.08, 1.9, 0.7), palette::GLASS);
        self.headlight = lamp([5.97, 0.9, 0.8], [0.1, 0.4, 0.2]);
        self.tail_light = lamp([-5.97, 1.0, 1.15], [0.12, 0.3, 0.55]);
        self.wheels(&[3.4], &[-2.8], 1.1, 0.5);
    }

    /// A truck's cab, which ends at a distance ahead.
    fn cab(&mut self, front_m: f32) {
        let cab = [(-2.25, 1.2, 0.6, 3.5, 0.15), (-0.6, 1.2, 0.6, 3.1, 0.2), (0.0, 1.15, 0.5, 2.9, 0.2)];
        self.paint.loft(
            &cab.map(|(x, half, bottom, top, bevel)| section(front_m + x, half, bottom, top, bevel)),
            UNTINTED,
        );
        self.trim.block(Vec3::new(front_m - 0.05, 0.0, 2.2), Vec3::new(0.14, 2.0, 0.85), palette::GLASS);
        self.trim.block(Vec3::new(front_m - 0.9, 0.0, 2.2), Vec3::new(1.0, 2.43, 0.7), palette::GLASS);
        self.trim.block(Vec3::new(front_m - 0.03, 0.0, 1.15), Vec3::new(0.1, 1.3, 0.7), palette::RUBBER);
        self.headlight = lamp([front_m - 0.03, 0.9, 0.9], [0.1, 0.35, 0.22]);
    }

    /// A box for freight, with its doors and tail lights at the first distance.
    fn hold(&mut self, [rear_m, front_m]: [f32; 2], [floor_m, roof_m]: [f32; 2]) {
        let (middle, size) = (
            Vec3::new(rear_m + front_m, 0.0, floor_m + roof_m) / 2.0,
            Vec3::new(front_m - rear_m, 2.5, roof_m - floor_m),
        );
        self.paint.block(middle, size, UNTINTED);
        self.trim.block(middle.with_x(rear_m), size.with_x(0.03).with_y(0.05), palette::RUBBER);
        self.tail_light = lamp([rear_m + 0.05, 0.95, 0.95], [0.14, 0.55, 0.28]);
    }

    fn box_truck(&mut self) {
        self.cab(6.0);
        self.hold([-6.0, 3.56], [1.14, 3.6]);
        self.trim.block(Vec3::new(-0.2, 0.0, 0.85), Vec3::new(11.5, 1.7, 0.6), palette::RUBBER);
        self.wheels(&[3.7], &[-3.7], 1.13, 0.52);
    }

    fn trailer(&mut self) {
        self.hold([-8.25, 5.35], [1.25, 4.0]);
        self.trim.block(Vec3::new(-3.2, 0.0, 1.0), Vec3::new(10.0, 1.7, 0.5), palette::RUBBER);
        self.wheels(&[], &[-4.15, -5.45, -6.75], 1.1, 0.52);
    }

    fn tractor(&mut self) {
        self.cab(8.25 - Model::HITCH_M);
        self.trim.block(Vec3::new(1.1, 0.0, 0.85), Vec3::new(4.8, 1.7, 0.6), palette::RUBBER);
        self.wheels(&[2.6], &[-0.5], 1.13, 0.52);
    }
}

/// About its own hub.
pub fn wheel(radius: f32) -> MeshBuilder {
    let mut mesh = MeshBuilder::default();
    let disc = |radius: f32, half_width: f32| {
        [-half_width, half_width].map(|y| ring::<14>(Vec3::Y * y, [Vec3::X, Vec3::Z], radius))
    };
    let half_width = 0.38 * radius;
    mesh.loft(&disc(radius, half_width), palette::RUBBER);
    mesh.loft(&disc(0.66 * radius, half_width + 0.005), palette::ASPHALT);
    for along in [Vec3::X, Vec3::Z] {
        let across = Vec3::new(0.22 * radius, 2.0 * half_width + 0.02, 0.22 * radius);
        mesh.block(Vec3::ZERO, across + along * 1.1 * radius, palette::STEEL);
    }
    mesh
}
