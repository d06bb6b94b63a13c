//! Each attacker's mast, and the ground on which it makes the channel busy.

use bevy::prelude::*;

use super::origin::{Origin, level};
use crate::viewer::palette;
use crate::viewer::pane::Pane;

pub const MAST_M: f32 = 9.0;
const WAVES: usize = 4;

pub fn draw(pane: &Pane, origin: Origin, gizmos: &mut Gizmos<impl GizmoConfigGroup>) {
    let colour = palette::ATTACK.scene();
    for seen in &pane.frame().scene.attackers {
        let foot = origin.scene_from_world(pane.attacker_position(&seen.attacker), 0.0);
        let tip = foot + Vec3::Y * MAST_M;
        for leg in [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z] {
            gizmos.line(foot + 0.9 * leg, tip, colour);
        }
        gizmos.sphere(tip, 0.5, colour);
        let mut ring = |radius_m: f32, height_m: f32, colour: Color| {
            gizmos.circle(level(foot + Vec3::Y * height_m), radius_m, colour).resolution(128);
        };
        // A fence at the reach, and waves that run out to it.
        [0.2, 2.0, 4.0].into_iter().for_each(|height_m| ring(seen.reach_m as f32, height_m, colour));
        for wave in 0..WAVES {
            let share = ((pane.time_s() / 8.0 + wave as f64 / WAVES as f64) % 1.0) as f32;
            ring(seen.reach_m as f32 * share * share, 0.3, colour.with_alpha(0.7 * (1.0 - share)));
        }
    }
}
