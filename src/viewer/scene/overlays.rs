//! What cannot be seen on a real road: links, warnings, impaired stretches and the selection.

use std::f32::consts::PI;

use bevy::math::DVec2;
use bevy::prelude::*;

use super::origin::{DRAWN_RANGE_M, Origin, level};
use crate::driving::Mode;
use crate::metrics::CarState;
use crate::radio::Scope;
use crate::sim::{CarId, EventKind};
use crate::viewer::palette::{self, Rgb};
use crate::viewer::pane::Pane;

/// A warning crosses a platoon in under a millisecond, so it is drawn at this speed instead.
const WARNING_DRAWN_MPS: f64 = 70.0;
const FLASH_S: f64 = 0.7;
const ARC_SEGMENTS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LinkHealth {
    Good,
    Lossy,
    Down,
}

impl LinkHealth {
    /// The link from a follower's predecessor, if its controller needs that.
    pub fn of(car: &CarState, pane: &Pane) -> Option<Self> {
        let timeout_s = pane.scenario.settings.platoons[car.platoon?].control.beacon_timeout_s;
        Some(match pane.history.delivery(car.car) {
            _ if matches!(car.mode, Mode::Acc | Mode::BySight | Mode::Cautious) => return None,
            _ if car.beacon_age_s? > timeout_s => Self::Down,
            Some(share) if share < 0.85 => Self::Lossy,
            _ => Self::Good,
        })
    }

    pub fn look(self) -> (Rgb, &'static str) {
        match self {
            Self::Good => (palette::GOOD, "link good"),
            Self::Lossy => (palette::DEGRADED, "link lossy"),
            Self::Down => (palette::ALARM, "link down"),
        }
    }
}

/// One hop of the warning as it is drawn.
pub struct WarningHop {
    pub from: CarId,
    pub to: CarId,
    leaves_s: f64,
    pub arrives_s: f64,
}

/// Each hop leaves once it really happened and its sender's own pulse has arrived.
pub fn warning_arrivals(pane: &Pane) -> Vec<WarningHop> {
    let mut hops: Vec<WarningHop> = Vec::new();
    for event in &pane.history.warnings {
        let from = if let EventKind::Warned { by, .. } = event.kind { by } else { event.car };
        let sender_knew_s = hops.iter().find(|hop| hop.to == from).map_or(0.0, |hop| hop.arrives_s);
        let leaves_s = event.at.secs().max(sender_knew_s);
        let distance_m = pane.pose(from).position.distance(pane.pose(event.car).position);
        hops.push(WarningHop {
            from,
            to: event.car,
            leaves_s,
            arrives_s: leaves_s + distance_m / WARNING_DRAWN_MPS,
        });
    }
    hops
}

pub fn draw(pane: &Pane, origin: Origin, gizmos: &mut Gizmos<impl GizmoConfigGroup>) {
    let frame = pane.frame();
    let roof = |car: CarId| {
        let height_m = frame.scene.looks.get(car.index()).map_or(1.5, |look| look.body().height_m as f32);
        let pose = pane.pose(car);
        origin.scene_from_road(pose.position, pose.elevation_m, height_m)
    };
    let girth_m = |car: CarId| {
        frame.scene.looks.get(car.index()).map_or(3.0, |look| look.body().length_m as f32 / 2.0 + 0.7)
    };

    for car in frame
        .snapshot
        .cars
        .iter()
        .filter(|car| {
            car.predecessor.is_some_and(|ahead| frame.snapshot.cars[ahead.index()].mode != Mode::Absent)
                || car.mode == Mode::Crashed
        })
        .filter(|car| roof(car.car).length() < DRAWN_RANGE_M)
    {
        if let Some((health, predecessor)) = LinkHealth::of(car, pane).zip(car.predecessor) {
            let ends = [roof(predecessor), roof(car.car)];
            for segment in (0..ARC_SEGMENTS).filter(|segment| health != LinkHealth::Down || segment % 2 == 0)
            {
                let [from, to] = [segment, segment + 1].map(|k| arc(ends, k as f32 / ARC_SEGMENTS as f32));
                gizmos.line(from, to, health.look().0.scene());
            }
        }
        if car.mode == Mode::Crashed {
            for radius_m in [0.2, 0.7] {
                ground_ring(gizmos, roof(car.car), girth_m(car.car) + radius_m, palette::ALARM.scene());
            }
        }
    }
    ground_ring(
        gizmos,
        roof(pane.selected),
        girth_m(pane.selected),
        palette::SELECTION.scene().with_alpha(0.6),
    );

    let (now_s, pulse) = (pane.time_s(), palette::WARNING_PULSE.scene());
    for hop in warning_arrivals(pane) {
        if (hop.leaves_s..hop.arrives_s).contains(&now_s) {
            let ends = [roof(hop.from), roof(hop.to)];
            let share = ((now_s - hop.leaves_s) / (hop.arrives_s - hop.leaves_s)) as f32;
            gizmos.linestrip(
                (0..=ARC_SEGMENTS).map(|k| arc(ends, share * k as f32 / ARC_SEGMENTS as f32)),
                pulse,
            );
            gizmos.sphere(arc(ends, share), 0.25, pulse);
        } else if (0.0..FLASH_S).contains(&(now_s - hop.arrives_s)) {
            let age = ((now_s - hop.arrives_s) / FLASH_S) as f32;
            ground_ring(gizmos, roof(hop.to), girth_m(hop.to) + 6.0 * age, pulse.with_alpha(1.0 - age));
        }
    }
    for (scope, _) in &frame.scene.impairments {
        match *scope {
            Scope::Stretch { from_m, to_m } => impaired_stretch(gizmos, pane, origin, from_m, to_m),
            Scope::Zone { x_m, y_m, radius_m } => {
                for height_m in [0.3, 3.5, 7.0, 30.0] {
                    let centre = origin.scene_from_world(DVec2::new(x_m, y_m), height_m);
                    gizmos.circle(level(centre), radius_m as f32, palette::ALARM.scene()).resolution(96);
                }
            }
            Scope::All | Scope::Cars(_) => {}
        }
    }
}

fn arc([from, to]: [Vec3; 2], share: f32) -> Vec3 {
    from.lerp(to, share) + Vec3::Y * (0.4 + 0.06 * from.distance(to)) * (PI * share).sin()
}

fn ground_ring(gizmos: &mut Gizmos<impl GizmoConfigGroup>, above: Vec3, radius_m: f32, colour: Color) {
    gizmos.circle(level(above.with_y(0.06)), radius_m, colour);
}

/// A row of gates over the road.
fn impaired_stretch(
    gizmos: &mut Gizmos<impl GizmoConfigGroup>,
    pane: &Pane,
    origin: Origin,
    from_m: f64,
    to_m: f64,
) {
    const GATE_SPACING_M: f64 = 25.0;
    let road = &pane.scenario.road;
    let here_m = road.wrap(pane.selected_car().map_or(from_m, |car| car.station_m));
    let half_width_m = road.lanes.half_width_m() + 2.0;
    let passed = ((here_m - from_m - f64::from(DRAWN_RANGE_M)) / GATE_SPACING_M).floor().max(0.0);
    let gates = (0..120)
        .map(|gate| from_m + (passed + f64::from(gate)) * GATE_SPACING_M)
        .take_while(|&at_m| at_m < to_m);
    for line in gates.chain([to_m]).map(|station_m| road.line_at(station_m)) {
        let corners = [(-1.0, 0.0), (-1.0, 7.0), (1.0, 7.0), (1.0, 0.0)]
            .map(|(side, height_m)| origin.scene_from_world(line.beside(side * half_width_m), height_m));
        gizmos.linestrip(corners, palette::ALARM.scene().with_alpha(0.45));
    }
}
