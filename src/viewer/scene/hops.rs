//! Lines for what goes beyond one hop: cells, clusters, zones, and how stale each record is.

use bevy::math::DVec2;
use bevy::prelude::*;

use super::origin::{DRAWN_RANGE_M, Origin, level};
use super::roadside::UNIT_M;
use crate::driving::Mode;
use crate::sim::CarId;
use crate::v2x::ZoneKind;
use crate::viewer::palette;
use crate::viewer::pane::Pane;

const ZONE_STEP_M: f64 = 10.0;

pub fn draw(pane: &Pane, origin: Origin, gizmos: &mut Gizmos<impl GizmoConfigGroup>) {
    let (scene, cars) = (&pane.frame().scene, &pane.frame().snapshot.cars);
    let above = |car: CarId, height_m| origin.scene_from_world(pane.pose(car).position, height_m);
    for (unit, index) in scene.roadside.units.iter().zip(0..).filter(|(unit, _)| unit.on) {
        let at = |height_m| origin.scene_from_world(unit.position.into(), height_m);
        // Among buildings a cell is no circle.
        for height_m in [0.2, 3.0, 6.0].into_iter().filter(|_| pane.buildings.is_empty()) {
            gizmos.circle(level(at(height_m)), unit.radius_m as f32, palette::UNIT.scene()).resolution(256);
        }
        let served = cars[..pane.scenario.census.automated].iter().filter(|car| car.unit == Some(index));
        for leader in served.filter(|car| car.predecessor.is_none()) {
            gizmos.line(at(UNIT_M), above(leader.car, 1.5), palette::UNIT.scene().with_alpha(0.7));
        }
    }
    for (look, car) in scene.looks.iter().zip(cars).filter(|(_, car)| car.mode != Mode::Absent) {
        let Some(seat) = look.seat.filter(|_| above(car.car, 0.0).length() < DRAWN_RANGE_M) else { continue };
        let (colour, height_m) =
            (palette::FREQUENCIES[seat.frequency % palette::FREQUENCIES.len()].scene(), 4.5);
        gizmos.line(above(car.car, 1.5), above(car.car, height_m), colour);
        match seat.parent {
            Some(parent) => gizmos.line(above(car.car, height_m), above(parent, height_m), colour),
            None => _ = gizmos.sphere(above(car.car, height_m), 0.6, colour),
        }
    }
    // From high enough to see several hops, a car alone is too small to show its colour.
    let radius_m = 0.1 * pane.scenario.settings.vcast.hop_m as f32;
    for (&age_s, number) in pane.beliefs().staleness_s.iter().zip(0..).filter(|_| pane.scenario.is_off_road())
    {
        let (at, (_, colour, _)) =
            (above(CarId(number), 0.3), palette::STALENESS[palette::staleness_band(age_s)]);
        if cars.get(number as usize).is_none_or(|car| car.mode != Mode::Absent) {
            for share in [0.7, 0.8, 0.9, 1.0] {
                gizmos.circle(level(at), share * radius_m, colour.scene()).resolution(12);
            }
        }
    }
    zones(pane, origin, gizmos);
}

/// A line along the edge of each limit, a cross at each accident, and stripes where someone crosses.
fn zones(pane: &Pane, origin: Origin, gizmos: &mut Gizmos<impl GizmoConfigGroup>) {
    let (road, wayside) = (&pane.scenario.road, &pane.frame().scene.roadside);
    let point = |station_m: f64, offset_m: f64| {
        origin.scene_from_world(road.line_at(station_m).beside(offset_m), 0.1)
    };
    let here_m = road.wrap(pane.selected_car().map_or(0.0, |car| car.station_m));
    for zone in &wayside.zones {
        let edge_m = road.lanes.edge_offset_m(zone.direction);
        let (from_m, to_m) = (
            zone.from_m.max(here_m - f64::from(DRAWN_RANGE_M)),
            zone.to_m.min(here_m + f64::from(DRAWN_RANGE_M)),
        );
        let stations_m =
            (0..).map(|step| from_m + f64::from(step) * ZONE_STEP_M).take_while(|&at_m| at_m < to_m);
        if from_m < to_m {
            gizmos
                .linestrip(stations_m.chain([to_m]).map(|at_m| point(at_m, edge_m)), palette::ALARM.scene());
        }
        if let ZoneKind::Accident { station_m } = zone.kind {
            for DVec2 { x, y } in [DVec2::new(2.0, 1.0), DVec2::new(2.0, -1.0)] {
                gizmos.line(
                    point(station_m - x, edge_m - y),
                    point(station_m + x, edge_m + y),
                    palette::ALARM.scene(),
                );
            }
        }
    }
    for crossing in &wayside.pedestrians {
        let (right_m, _, left_m) = road.lanes.rails_m();
        for offset_m in (1..(left_m - right_m) as u32).map(|stripe| right_m + f64::from(stripe)) {
            let [from, to] = [-1.2, 1.2].map(|along_m| point(crossing.station_m + along_m, offset_m));
            gizmos.line(from, to, palette::MARKING.scene());
        }
    }
}
