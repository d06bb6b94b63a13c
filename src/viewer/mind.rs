//! What one car believes and plans.

use bevy::math::DVec2;
use bevy::prelude::*;

use crate::driving::Driver;
use crate::road::Road;
use crate::sensing::Perception;
use crate::sim::{CarId, Clock, Fleet};
use crate::v2x::Station;
use crate::vehicle::Course;

const PATH_STEP_M: f64 = 4.0;
const MAX_PATH_POINTS: usize = 300;

#[derive(Clone, Default)]
pub struct Mind {
    pub car: CarId,
    /// Its neighbour table.
    pub ghosts: Vec<Ghost>,
    /// Until its last planned lane change is over.
    pub path: Vec<DVec2>,
}

#[derive(Clone, Copy)]
pub struct Ghost {
    pub position: DVec2,
    pub forward: DVec2,
    pub length_m: f32,
    pub age_s: f32,
}

impl Mind {
    pub fn of(world: &World, car: CarId) -> Self {
        let (road, now) = (world.resource::<Road>(), world.resource::<Clock>().end);
        let entity = world.entity(world.resource::<Fleet>().entity(car));
        let table =
            entity.get::<Station>().into_iter().flat_map(|station| station.inbox.neighbours.iter(now));
        let ghosts = table.map(|(_, heard)| Ghost {
            position: heard.beacon.position,
            forward: road.line_at(heard.beacon.station_m).tangent,
            length_m: heard.beacon.length_m,
            age_s: (now - heard.sent_at).secs() as f32,
        });
        Self { car, ghosts: ghosts.collect(), path: path(entity, road).unwrap_or_default() }
    }
}

fn path(entity: EntityRef, road: &Road) -> Option<Vec<DVec2>> {
    let (own, course) = (entity.get::<Perception>()?.own, *entity.get::<Course>()?);
    let planned = entity.get::<Driver>()?.overtaker.plan(&own, course, &road.lanes);
    let (last_m, last) = planned.last().copied().unwrap_or((own.odometer_m, course));
    let readings_m = (0..MAX_PATH_POINTS).map(|point| own.odometer_m + PATH_STEP_M * point as f64);
    let points =
        readings_m.take_while(|&at_m| at_m < last_m || last.is_shifting(at_m - PATH_STEP_M)).map(|at_m| {
            let course =
                planned.iter().rfind(|(from_m, _)| *from_m <= at_m).map_or(&course, |(_, course)| course);
            road.line_at(own.station_m + own.lane.direction.sign() * (at_m - own.odometer_m))
                .beside(course.at(at_m).offset_m)
        });
    Some(points.collect())
}
