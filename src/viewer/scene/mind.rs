//! The selected car's mind on the road: its path, the road that it needs, and ghosts of its neighbours.

use bevy::math::DVec2;
use bevy::prelude::*;

use super::Origin;
use crate::sim::Stage;
use crate::viewer::palette;
use crate::viewer::playback::Playback;

const GHOST_SIZE_M: (f32, f32) = (1.9, 1.5);
const GATE_M: f32 = 5.0;

/// Whether ghosts are drawn.
#[derive(Resource, Default)]
pub struct Ghosts(pub bool);

/// A platoon that only follows has nothing to gain from them.
pub fn reset(playback: Res<Playback>, mut ghosts: ResMut<Ghosts>) {
    ghosts.0 = playback.scenario.settings.platoons.first().is_none_or(|platoon| platoon.cars == 1);
}

pub fn draw(playback: Res<Playback>, origin: Res<Origin>, ghosts: Res<Ghosts>, mut gizmos: Gizmos) {
    let mind = &playback.frame().mind;
    let Some(car) = playback.selected_car().filter(|car| car.car == mind.car) else { return };
    let (road, expiry_s) = (&playback.scenario.road, playback.scenario.settings.beacons.expiry_s as f32);
    for ghost in mind.ghosts.iter().filter(|_| ghosts.0) {
        let (width_m, height_m) = GHOST_SIZE_M;
        let outline = Transform::from_translation(origin.scene_from_world(ghost.position, height_m / 2.0))
            .with_rotation(Quat::from_rotation_y(ghost.forward.to_angle() as f32))
            .with_scale(Vec3::new(ghost.length_m.max(4.5), height_m, width_m));
        gizmos.cube(outline, palette::GHOST.scene().with_alpha(0.8 - 0.6 * ghost.age_s / expiry_s));
    }
    let colour = match car.stage {
        Some(Stage::Abort) => palette::ALARM,
        _ if car.reason.is_some() => palette::DEGRADED,
        _ => palette::GOOD,
    };
    for side in [-0.9, 0.9] {
        let edge =
            mind.path.windows(2).map(|pair| pair[0] + (pair[1] - pair[0]).normalize_or_zero().perp() * side);
        gizmos.linestrip(edge.map(|point| origin.scene_from_world(point, 0.08)), colour.scene());
    }
    // A gate over the road where the oncoming car must still be.
    if let Some(needed_m) = car.needed_gap_m {
        let sign = DVec2::from_angle(car.heading_rad).dot(road.line_at(car.station_m).tangent).signum();
        let (line, half_m) = (road.line_at(car.station_m + sign * needed_m), road.lanes.half_width_m());
        let corners = [(-1.0, 0.0), (-1.0, GATE_M), (1.0, GATE_M), (1.0, 0.0)];
        gizmos.linestrip(
            corners.map(|(side, up_m)| origin.scene_from_world(line.beside(side * half_m), up_m)),
            colour.scene(),
        );
    }
}
