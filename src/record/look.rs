//! What a picture needs to know of one vehicle, beyond its row of `cars.csv`.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::driving::{Driver, Follower, Headway};
use crate::road::Side;
use crate::road::network::{DrivingSide, RoadNetwork, Turning, VehicleClass};
use crate::sim::{CarId, Clock};
use crate::v2x::{Applications, Clusters, Lie, Limit, Network, Seat, Station};
use crate::vehicle::streets::{StreetCar, Streets};
use crate::vehicle::{Body, Course, Placed, Posture, Traffic, VehicleKind};

/// A taller vehicle is drawn as a truck.
const TALL_M: f64 = 2.2;
/// A driver indicates from this far before a turn.
const INDICATING_M: f64 = 40.0;
/// A tractor is this long.
const TRACTOR_M: f64 = 5.5;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Look {
    pub kind: VehicleKind,
    pub posture: Posture,
    /// A follower's controller, by name, and its headway.
    pub choice: Option<(String, Headway)>,
    pub checks_beacons: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_aeb: bool,
    pub lie: Option<Lie>,
    /// Under TDMA.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seat: Option<Seat>,
    /// On a network: its length, width and height, which need not be those of its kind.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size_m: Option<[f64; 3]>,
    /// Of the road under it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub elevation_m: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub build: Option<Build>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub indicator: Option<Side>,
    /// Of a vehicle that is on the road.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub lacks_radio: bool,
    /// What an application tells its driver.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub advice: Option<Limit>,
}

/// The bodies that only a network has.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Build {
    Van,
    Bus,
    /// With how far its tractor is turned to the left of its trailer.
    Articulated {
        hitch_rad: f32,
    },
}

impl Look {
    pub fn body(&self) -> Body {
        let usual = self.kind.body();
        self.size_m.map_or(usual, |[length_m, width_m, height_m]| Body {
            length_m,
            width_m,
            height_m,
            ..usual
        })
    }

    /// `None` for a parked car.
    pub(super) fn of(entity: EntityRef, world: &World) -> Option<Self> {
        let (car, station) = (*entity.get::<CarId>()?, entity.get::<Station>());
        let (follower, now) =
            (entity.get::<Driver>().and_then(Driver::following), world.resource::<Clock>().end);
        let placed =
            world.resource::<Traffic>().vehicles().get(car.index()).filter(|placed| placed.motion.on_road);
        let look = Self {
            kind: entity.get::<Body>()?.kind,
            posture: entity.get().copied().unwrap_or_default(),
            seat: world
                .resource::<Applications>()
                .get::<Clusters>()
                .and_then(|clusters| clusters.seats[car.index()]),
            choice: follower
                .map(Follower::choice)
                .map(|(choice, headway)| (choice.name().to_owned(), headway)),
            has_aeb: entity.get::<Driver>().is_some_and(Driver::has_aeb),
            checks_beacons: follower.is_some_and(Follower::checks_beacons),
            lie: station.and_then(|station| Some(station.liar.as_ref()?.lie)),
            indicator: placed.zip(entity.get()).and_then(|(placed, course)| changing_lane(placed, course)),
            lacks_radio: placed.is_some() && !world.resource::<Network>().radio.is_on(car),
            advice: station.and_then(|station| station.inbox.advice.latest(now)),
            ..default()
        };
        let streets = world.get_resource::<Streets>();
        Some(
            match streets.zip(placed).and_then(|(streets, placed)| Some((streets, streets.get(car)?, placed)))
            {
                Some((streets, state, placed)) => look.on_streets(&streets.network, state, placed),
                None => look,
            },
        )
    }

    fn on_streets(self, network: &RoadNetwork, state: &StreetCar, placed: &Placed) -> Self {
        let [rear, front] = state.axles(network);
        let turn_rad = |back_m: f64| {
            let [from, to] =
                [back_m, 0.0].map(|back_m| state.point_at(network, state.odometer_m - back_m).truncate());
            (to - from).try_normalize().map_or(0.0, |ahead| placed.motion.forward.angle_to(ahead) as f32)
        };
        let build = match state.itinerary.class {
            VehicleClass::Bus | VehicleClass::Coach => Some(Build::Bus),
            VehicleClass::Delivery | VehicleClass::Emergency => Some(Build::Van),
            VehicleClass::Trailer => Some(Build::Articulated { hitch_rad: turn_rad(TRACTOR_M) }),
            _ => None,
        };
        let under_tractor_rad =
            if let Some(Build::Articulated { hitch_rad }) = build { hitch_rad } else { 0.0 };
        Self {
            kind: if placed.height_m > TALL_M { VehicleKind::Truck } else { VehicleKind::Car },
            posture: Posture {
                pitch_rad: (rear.z - front.z).atan2(rear.truncate().distance(front.truncate())) as f32,
                steer_rad: (turn_rad(0.34 * state.length_m) - under_tractor_rad).clamp(-0.6, 0.6),
                ..default()
            },
            size_m: Some([state.length_m, 2.0 * placed.half_size_m.y, placed.height_m]),
            elevation_m: Some((rear.z + front.z) / 2.0).filter(|&elevation_m| elevation_m != 0.0),
            build,
            indicator: turning_off(network, state),
            ..self
        }
    }
}

fn side_of(left: f64) -> Side {
    if left > 0.0 { Side::Left } else { Side::Right }
}

fn changing_lane(Placed { motion, .. }: &Placed, course: &Course) -> Option<Side> {
    let [here_m, there_m] = [motion.odometer_m, f64::INFINITY].map(|at_m| course.at(at_m).offset_m);
    ((there_m - here_m).abs() > 0.3).then(|| side_of((there_m - here_m) * motion.lane.direction.sign()))
}

fn turning_off(network: &RoadNetwork, state: &StreetCar) -> Option<Side> {
    let near =
        state.path[state.front..].iter().take_while(|step| step.start_m < state.odometer_m + INDICATING_M);
    // A bend without a choice is no turn.
    let mut choices = near
        .filter_map(|step| network[step.lane].connector.as_deref())
        .filter(|connector| connector.is_controlled() || !connector.splits.is_empty());
    let turn = || {
        choices.find_map(|connector| match Turning::of(connector, network) {
            Turning::Straight => None,
            Turning::Left => Some(Side::Left),
            Turning::Right => Some(Side::Right),
            Turning::Back => Some(if network.side == DrivingSide::Right { Side::Left } else { Side::Right }),
        })
    };
    state.shift.map(|shift| side_of(-shift.offset_m)).or_else(turn)
}
