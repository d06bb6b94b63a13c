//! How long the latest hazard took to reach each platoon member behind it.

use bevy::prelude::*;

use crate::sim::{CarId, EventKind, EventLog, Fleet, SimTime};
use crate::v2x::Station;

#[derive(Resource, Default)]
pub struct Notification(pub Option<Hazard>);

pub struct Hazard {
    pub at: SimTime,
    origin: CarId,
    /// For each member behind the origin, in order.
    delays: Vec<Option<SimTime>>,
}

impl Hazard {
    /// `None` while any member has not heard.
    pub fn notify_all(&self) -> Option<SimTime> {
        self.delays.iter().try_fold(SimTime::ZERO, |latest, delay| Some(latest.max((*delay)?)))
    }

    pub fn notified(&self) -> usize {
        self.delays.iter().flatten().count()
    }

    pub fn unnotified(&self) -> Vec<CarId> {
        let members = (self.origin.0 + 1..).map(CarId).zip(&self.delays);
        members.filter(|(_, delay)| delay.is_none()).map(|(car, _)| car).collect()
    }

    /// The time from the hazard until a car knew of it.
    pub fn delay_of(&self, car: CarId) -> Option<SimTime> {
        match car.index().checked_sub(self.origin.index())? {
            0 => Some(SimTime::ZERO),
            behind => *self.delays.get(behind - 1)?,
        }
    }
}

pub fn watch(
    log: Res<EventLog>,
    fleet: Res<Fleet>,
    stations: Query<&Station>,
    mut notification: ResMut<Notification>,
) {
    for event in &log.0 {
        match (event.kind, &mut notification.0) {
            (EventKind::Hazard, latest) => {
                let Ok(station) = stations.get(fleet.entity(event.car)) else { continue };
                let behind = station.inbox.membership.platoon.end.index() - event.car.index() - 1;
                *latest = Some(Hazard { at: event.at, origin: event.car, delays: vec![None; behind] });
            }
            (EventKind::Warned { origin, .. }, Some(hazard)) if origin == hazard.origin => {
                let behind = event.car.index().checked_sub(origin.index() + 1);
                if let Some(delay) = behind.and_then(|index| hazard.delays.get_mut(index)) {
                    delay.get_or_insert(event.at - hazard.at);
                }
            }
            _ => {}
        }
    }
}
