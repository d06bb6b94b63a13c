//! Whether the state of the run leaves a command without effect.

use bevy::prelude::*;

use crate::driving::Driver;
use crate::scenario::{Command, Settings};
use crate::sim::{Census, Fleet, Refusal};
use crate::v2x::{Applications, Network, Roadside, Station};
use crate::vehicle::{Body, Drivetrain, Traffic};

impl Command {
    /// Drivers give their own reasons for a manoeuvre that fails.
    pub(super) fn refusal(&self, world: &World, settings: &Settings) -> Option<Refusal> {
        let automated = &world.resource::<Fleet>().0[..world.resource::<Census>().automated];
        let mut inboxes = automated.iter().filter_map(|&entity| Some(&world.get::<Station>(entity)?.inbox));
        let entity = |car| world.resource::<Fleet>().entity(car);
        let is_stopping = |car| world.get::<Driver>(entity(car)).and_then(Driver::stop_decel_mps2).is_some();
        let (census, roadside) =
            (world.resource::<Census>(), world.resource::<Applications>().get::<Roadside>());
        let units = roadside.map_or(0, |roadside| roadside.units.len());
        match *self {
            Self::AddUnit { .. } => (census.cars + units == census.units).then_some(Refusal::NoSpareUnit),
            Self::SetUnit { unit, .. }
            | Self::Obstruct { unit, .. }
            | Self::Order { unit: Some(unit), .. } => (unit >= units).then_some(Refusal::NoSuchUnit(unit)),
            Self::Order { .. } | Self::SetBackhaul { .. } => {
                roadside.is_none().then_some(Refusal::NoSuchUnit(0))
            }
            Self::Join { car, with } => {
                let brakes = |car| world.get::<Drivetrain>(entity(car)).zip(world.get::<Body>(entity(car)));
                let ((own, own_body), (ahead, body_ahead)) = brakes(car).zip(brakes(with))?;
                (own.lag_s() > ahead.lag_s() || own_body.tyre_grip < body_ahead.tyre_grip)
                    .then_some(Refusal::WeakerBrakes { car, than: with })
            }
            Self::SetSpeed { car, .. } | Self::Surprise { car, .. } if is_stopping(car) => {
                Some(Refusal::HeldByStop(car))
            }
            Self::EmergencyBrake { car, .. }
            | Self::SetSpeed { car, .. }
            | Self::Surprise { car, .. }
            | Self::Drive { car, .. } => match world.resource::<Traffic>().get(car).motion {
                motion if !motion.on_road => Some(Refusal::OffTheRoad(car)),
                motion => motion.crashed.then_some(Refusal::Crashed(car)),
            },
            Self::Falsify { car, .. } => {
                (!world.resource::<Network>().radio.is_on(car)).then_some(Refusal::NoRadio(car))
            }
            Self::Resume => {
                inboxes.all(|inbox| inbox.warnings.relayed().is_none()).then_some(Refusal::NothingToResume)
            }
            Self::SetHeadway { platoon, .. }
            | Self::SetController { platoon, .. }
            | Self::UseController { platoon, .. }
            | Self::SetPlausibility { platoon, .. } => {
                let cars = &settings.platoon_cars()[platoon];
                let has_follower = inboxes.any(|inbox| {
                    inbox.membership.predecessor().is_some() && inbox.membership.belongs_with(cars)
                });
                (!has_follower).then_some(Refusal::NoFollowers { platoon })
            }
            _ => None,
        }
    }
}
