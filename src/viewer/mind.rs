//! What one car has heard. Recordings leave it out, since it is wanted only for the selected car.

use bevy::math::DVec2;
use bevy::prelude::*;

use crate::radio::Mark;
use crate::road::Road;
use crate::sim::{CarId, Clock, Fleet};
use crate::v2x::{Network, Station};

#[derive(Clone, Default)]
pub struct Mind {
    /// Its neighbour table.
    pub ghosts: Vec<Ghost>,
    /// What its antenna has lately met.
    pub marks: Vec<Mark>,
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
        let station =
            world.resource::<Fleet>().0.get(car.index()).and_then(|&entity| world.get::<Station>(entity));
        let ghosts =
            station.into_iter().flat_map(|station| station.inbox.neighbours.iter(now)).map(|(_, heard)| {
                Ghost {
                    position: heard.beacon.position,
                    forward: road.line_at(heard.beacon.station_m).tangent,
                    length_m: heard.beacon.length_m,
                    age_s: (now - heard.sent_at).secs() as f32,
                }
            });
        Self { ghosts: ghosts.collect(), marks: world.resource::<Network>().radio.trace().collect() }
    }
}
