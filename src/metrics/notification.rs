//! How long the latest hazard took to reach each platoon member behind it.

use std::collections::BTreeMap;

use bevy::prelude::*;

use crate::driving::Driver;
use crate::sim::{CarId, EventKind, EventLog, Fleet, SimTime};
use crate::v2x::Station;

#[derive(Resource, Default)]
pub struct Notification(pub Option<Hazard>);

pub struct Hazard {
    pub at: SimTime,
    origin: CarId,
    /// For each member behind the origin.
    delays: BTreeMap<CarId, Option<SimTime>>,
}

impl Hazard {
    /// `None` while any member has not heard.
    pub fn notify_all(&self) -> Option<SimTime> {
        self.delays.values().try_fold(SimTime::ZERO, |latest, delay| Some(latest.max((*delay)?)))
    }

    pub fn notified(&self) -> usize {
        self.delays.values().flatten().count()
    }

    pub fn unnotified(&self) -> Vec<CarId> {
        self.delays.iter().filter(|(_, delay)| delay.is_none()).map(|(&car, _)| car).collect()
    }

    /// The time from the hazard until a car knew of it.
    pub fn delay_of(&self, car: CarId) -> Option<SimTime> {
        if car == self.origin { Some(SimTime::ZERO) } else { *self.delays.get(&car)? }
    }
}

pub fn watch(
    log: Res<EventLog>,
    fleet: Res<Fleet>,
    stations: Query<&Station, With<Driver>>,
    mut notification: ResMut<Notification>,
) {
    for event in &log.0 {
        match (event.kind, &mut notification.0) {
            (EventKind::Hazard, latest) => {
                let Ok(station) = stations.get(fleet.entity(event.car)) else { continue };
                let origin = station.inbox.membership.rank;
                let members = stations.iter().map(|station| station.inbox.membership);
                let behind = members.filter(|member| {
                    member.rank.leader == origin.leader && member.rank.position > origin.position
                });
                let delays = behind.map(|member| (member.own, None)).collect();
                *latest = Some(Hazard { at: event.at, origin: event.car, delays });
            }
            (EventKind::Warned { origin, .. }, Some(hazard)) if origin == hazard.origin => {
                if let Some(delay) = hazard.delays.get_mut(&event.car) {
                    delay.get_or_insert(event.at - hazard.at);
                }
            }
            _ => {}
        }
    }
}
