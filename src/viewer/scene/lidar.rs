//! The selected car's LiDAR returns, cast again at the vehicles as they are drawn.

use bevy::math::DVec2;
use bevy::prelude::*;

use super::origin::Origin;
use crate::driving::Mode;
use crate::sim::CarId;
use crate::vehicle::Footprint;
use crate::viewer::palette;
use crate::viewer::pane::Pane;

/// A finer fan would only blur.
const LEAST_SPACING_DEG: f64 = 0.4;
const HEIGHT_M: f32 = 0.55;
/// A return is drawn this far before the outline, clear of the body.
const STAND_OFF_M: f64 = 0.1;

/// Even a faint beam would cut a dark line into light on the ground, so `with_beams` is off where there is some.
pub fn draw(pane: &Pane, origin: Origin, with_beams: bool, gizmos: &mut Gizmos<impl GizmoConfigGroup>) {
    let (frame, lidar) = (pane.frame(), &pane.scenario.settings.lidar);
    let faults = &frame.scene.sensor_faults;
    let Some(own) = pane.selected_car().filter(|car| car.platoon.is_some() && !faults.is_blind(car.car))
    else {
        return;
    };
    let outline = |car: CarId| {
        let pose = pane.pose(car);
        let half_size_m = frame.scene.looks[car.index()].body().half_size_m();
        Footprint { centre: pose.position, forward: DVec2::from_angle(pose.heading_rad), half_size_m }
    };
    let range_m = lidar.range_m.min(faults.visibility_m.unwrap_or(f64::MAX));
    let near = frame.snapshot.cars.iter().filter(|car| {
        car.car != own.car
            && car.mode != Mode::Absent
            && (car.x_m - own.x_m).hypot(car.y_m - own.y_m) < range_m + 10.0
    });
    let (others, own): (Vec<Footprint>, _) = (near.map(|car| outline(car.car)).collect(), outline(own.car));
    let spacing_deg = lidar.beam_spacing_deg.max(LEAST_SPACING_DEG);
    let each_side = (lidar.field_of_view_deg / 2.0 / spacing_deg) as i32;
    for number in -each_side..=each_side {
        let beam = own.forward.rotate(DVec2::from_angle((f64::from(number) * spacing_deg).to_radians()));
        let hits_m = others.iter().filter_map(|other| other.ray_distance_m(own.front(), beam));
        let Some(hit_m) = hits_m.reduce(f64::min).filter(|&hit_m| {
            hit_m <= range_m && !pane.buildings.hide(own.front(), own.front() + beam * hit_m)
        }) else {
            continue;
        };
        let [start, hit] = [0.0, hit_m - STAND_OFF_M]
            .map(|along_m| origin.scene_from_world(own.front() + beam * along_m, HEIGHT_M));
        let colour = palette::LIDAR.scene();
        gizmos.line(hit - Vec3::Y * 0.07, hit + Vec3::Y * 0.07, colour);
        if with_beams {
            gizmos.line_gradient(start, hit, colour.with_alpha(0.0), colour.with_alpha(0.1));
        }
    }
}
