//! Lets every driver on a network decide, in the order of their numbers.

use std::sync::Arc;

use bevy::prelude::*;

use super::carelessness::{self, Fright};
use super::lane_choice::{self, Choice};
use super::platoon;
use super::stops::Dwell;
use super::way_ahead::{self, Outlook};
use super::zipper;
use crate::driving::driver::Driver;
use crate::driving::traffic::LaneChanges;
use crate::road::network::RoadNetwork;
use crate::sim::{CONTROL_PERIOD, CarId, Census, Clock, Fleet, SimTime};
use crate::v2x::{Horizon, Station};
use crate::vehicle::streets::Streets;

/// A driver thinks of the lane that its route needs in one of the first many control periods, and of a better lane
/// in one of the second.
const PERIODS_PER_THOUGHT: [i64; 2] = [5, 15];
const CALM_AFTER_CHANGE: SimTime = SimTime::from_millis(6_000);

/// What a driver keeps to itself.
#[derive(Clone, Copy, Debug, Default)]
struct StreetDriver {
    dwell: Dwell,
    calm_until: SimTime,
    /// While it looks for a gap: the most that it should accelerate, and until when.
    dropping_back: Option<(f64, SimTime)>,
    /// A vehicle that it lets in, the gap to it less the difference of their odometers, and until when.
    lets_in: Option<(CarId, f64, SimTime)>,
    waits_for_successor: bool,
    fright: Option<Fright>,
}

#[derive(Resource, Clone)]
pub struct StreetDrivers {
    by_car: Vec<StreetDriver>,
    /// Whether any driver may overlook a sign, so that all must watch out.
    has_careless: bool,
}

impl StreetDrivers {
    pub fn new(vehicles: usize, has_careless: bool) -> Self {
        Self { by_car: vec![StreetDriver::default(); vehicles], has_careless }
    }

    /// For a number that another vehicle takes over.
    pub fn forget(&mut self, car: CarId) {
        self.by_car[car.index()] = StreetDriver::default();
    }

    /// Returns whether the driver has changed lane.
    #[inline]
    fn choose_lane(&mut self, streets: &mut Streets, car: CarId, may_choose: bool, now: SimTime) -> bool {
        let (state, driver) = (&streets[car], &self.by_car[car.index()]);
        let (lane, turn) = (&streets.network[state.step().lane], now / CONTROL_PERIOD + i64::from(car.0));
        if turn % PERIODS_PER_THOUGHT[0] != 0
            || state.is_shifting()
            || lane.connector.is_some()
            || driver.dwell.is_on()
        {
            return false;
        }
        let may_choose = may_choose && turn % PERIODS_PER_THOUGHT[1] == 0 && now >= driver.calm_until;
        let choice = match state.is_parked {
            true => lane_choice::move_to(streets, car, state.step().lane, true),
            false if streets.network[lane.edge].lanes().len() == 1 => return false,
            false => lane_choice::choose(streets, car, may_choose),
        };
        let until = now + CONTROL_PERIOD * PERIODS_PER_THOUGHT[0];
        match choice {
            Choice::Stay => false,
            Choice::Change(lane) => {
                let is_change = !state.is_parked;
                streets.change_lane(car, lane);
                let driver = &mut self.by_car[car.index()];
                (driver.calm_until, driver.dropping_back) = (now + CALM_AFTER_CHANGE, None);
                is_change
            }
            Choice::Ask { of, ceiling_mps2 } => {
                self.by_car[car.index()].dropping_back = Some((ceiling_mps2, until));
                if let Some(behind) = of {
                    let offset_m = behind.gap_m - (state.odometer_m - streets[behind.car].odometer_m);
                    self.by_car[behind.car.index()].lets_in = Some((car, offset_m, until));
                }
                false
            }
        }
    }

    #[inline]
    fn look(&mut self, streets: &mut Streets, network: &RoadNetwork, car: CarId, now: SimTime) -> Outlook {
        let driver = &mut self.by_car[car.index()];
        let stop_m = driver.dwell.update(streets, network, car, now.secs());
        if streets[car].is_parked {
            return Outlook { slowing_mps2: 0.0, halting_mps2: -1.0 };
        }
        let mut outlook = way_ahead::look(streets, network, car, stop_m);
        driver.dropping_back.take_if(|held| now >= held.1);
        driver.lets_in.take_if(|held| now > held.2 || streets.get(held.0).is_none());
        let (own, style) = (&streets[car], &streets[car].style);
        // One that is in a junction makes room for nobody.
        let making_room_mps2 = driver.lets_in.filter(|_| own.front == 0).map(|(other, offset_m, _)| {
            let gap_m = offset_m + streets[other].odometer_m - own.odometer_m;
            style.making_room_mps2(own.speed_mps, gap_m, streets[other].speed_mps)
        });
        let zipping_mps2 = zipper::ceiling_mps2(streets, network, car);
        let fright_mps2 =
            self.has_careless.then(|| carelessness::ceiling_mps2(&mut driver.fright, streets, car, now));
        let others =
            [driver.dropping_back.map(|held| held.0), making_room_mps2, zipping_mps2, fright_mps2.flatten()];
        outlook.halting_mps2 = others.into_iter().flatten().fold(outlook.halting_mps2, f64::min);
        outlook
    }
}

pub fn drive(
    (clock, census, fleet): (Res<Clock>, Res<Census>, Res<Fleet>),
    mut streets: ResMut<Streets>,
    mut drivers: ResMut<StreetDrivers>,
    mut changes: ResMut<LaneChanges>,
    mut equipped: Query<(&mut Station, Option<&mut Driver>)>,
) {
    let (now, streets, drivers) = (clock.start, &mut *streets, &mut *drivers);
    if !now.is_multiple_of(CONTROL_PERIOD) {
        return;
    }
    let (network, has_radios) = (Arc::clone(&streets.network), !equipped.is_empty());
    for index in 0..streets.present.len() {
        let car = streets.present[index];
        let is_background = car.index() >= census.automated;
        if !streets[car].crashed && drivers.choose_lane(streets, car, is_background, now) {
            changes.0 += u64::from(is_background);
        }
        if streets[car].crashed {
            streets[car].stalled_s = f64::INFINITY;
            continue;
        }
        let outlook = drivers.look(streets, &network, car, now);
        let (own, parts) =
            (&streets[car], has_radios.then(|| equipped.get_mut(fleet.entity(car)).ok()).flatten());
        if let Some((mut station, Some(mut driver))) = parts {
            let (inbox, is_waiting) =
                (&mut station.inbox, &mut drivers.by_car[car.index()].waits_for_successor);
            *is_waiting = platoon::waits(*is_waiting, inbox, own.station_m(&network), own.speed_mps, now);
            let predecessor = inbox.membership.predecessor();
            let followed = predecessor.filter(|&ahead| driver.is_left_to_follow(ahead));
            driver.street =
                Some(platoon::ceiling(streets, car, outlook, [predecessor, followed], *is_waiting));
            inbox.horizon = Some(Box::new(Horizon::of(own, &network)));
            continue;
        }
        let (idm, speed_mps) = (own.style.idm(), own.speed_mps);
        let free_mps2 = idm.free_mps2(speed_mps, own.desired_mps(&network[own.step().lane]));
        let behind_mps2 = own
            .leader
            .map_or(0.0, |ahead| idm.interaction_mps2(speed_mps, ahead.gap_m, streets[ahead.car].speed_mps));
        let advised_mps2 = parts.and_then(|(station, _)| station.inbox.advice.ceiling_mps2(speed_mps, now));
        let ceiling_mps2 =
            outlook.slowing_mps2.min(outlook.halting_mps2).min(advised_mps2.unwrap_or(f64::INFINITY));
        streets[car].accel_mps2 = (free_mps2 + behind_mps2).min(ceiling_mps2).max(-idm.max_decel_mps2);
    }
}
