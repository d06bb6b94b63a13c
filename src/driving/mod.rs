//! Decisions. A driver sees a [`Cockpit`] and nothing else, so it cannot read another car's true state.

mod adaptive;
mod control;
mod cycle;
mod follower;
mod laws;
mod leader;
mod plausibility;
mod profile;
mod reliability;
mod spacing;
mod standstill;

use bevy::prelude::*;
use serde::Serialize;

pub use adaptive::AdaptiveSettings;
pub use control::{ControlSettings, Controller};
pub use cycle::{CycleSettings, DriveCycle, SpeedUnit};
pub use follower::Follower;
pub use leader::Leader;
pub use profile::{LeaderSettings, SpeedProfile};
pub use spacing::{Headway, Spacing};

use crate::sensing::{Odometry, Perception, Track};
use crate::sim::{Advance, CarId, Clock, EventKind, EventLog, Phase, SimTime};
use crate::v2x::{Announcement, Inbox, Station};
use crate::vehicle::Drivetrain;

/// Every controller runs at the multiples of this.
pub const CONTROL_PERIOD: SimTime = SimTime::from_millis(100);
const CONTROL_PERIOD_S: f64 = CONTROL_PERIOD.secs();

/// What a car is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Mode {
    /// Leading a platoon.
    Leading,
    /// Following with beacons and LiDAR.
    Cooperative,
    /// Following with LiDAR alone, because beacons are missing.
    Fallback,
    /// Following with LiDAR alone, by design.
    Acc,
    /// Following on beacons alone, because LiDAR has lost the car ahead.
    DeadReckoning,
    /// A follower that knows of nothing ahead.
    Cruising,
    /// Braking or standing for a hazard.
    Emergency,
    /// Stopped by a collision.
    Crashed,
}

/// All that a driver knows.
struct Cockpit<'a> {
    now: SimTime,
    own: &'a Odometry,
    front: Option<Track>,
    blind: bool,
    inbox: &'a Inbox,
    engine_lag_s: f64,
}

/// The acceleration that a driver wants over the next control period.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Demand {
    from_mps2: f64,
    to_mps2: f64,
}

impl Demand {
    fn constant(accel_mps2: f64) -> Self {
        Self { from_mps2: accel_mps2, to_mps2: accel_mps2 }
    }
}

pub enum Role {
    Leader(Box<Leader>),
    Follower(Box<Follower>),
}

/// A car's controller component.
#[derive(Component)]
pub struct Driver {
    pub role: Role,
    mode: Mode,
}

impl Driver {
    pub fn new(role: Role) -> Self {
        let mode = match &role {
            Role::Leader(_) => Mode::Leading,
            Role::Follower(follower) => follower.usual_mode(),
        };
        Self { role, mode }
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn follower(&self) -> Option<&Follower> {
        match &self.role {
            Role::Leader(_) => None,
            Role::Follower(follower) => Some(follower),
        }
    }
}

pub fn plugin(app: &mut App) {
    app.add_systems(Advance, (decide.in_set(Phase::Decide), brake_on_warning.in_set(Phase::React)));
}

fn decide(
    clock: Res<Clock>,
    mut log: ResMut<EventLog>,
    mut cars: Query<(&CarId, &Perception, &mut Driver, &mut Station, &mut Drivetrain)>,
) {
    let now = clock.start;
    if !now.is_multiple_of(CONTROL_PERIOD) {
        return;
    }
    for (&car, perception, mut driver, mut station, mut drivetrain) in &mut cars {
        let own = &perception.own;
        let cockpit = Cockpit {
            now,
            own,
            front: perception.front,
            blind: perception.blind,
            inbox: &station.inbox,
            engine_lag_s: drivetrain.lag_s(),
        };
        let (mut demand, mut mode, reliability) = match &mut driver.role {
            Role::Leader(leader) => (leader.decide(&cockpit), Mode::Leading, 1.0),
            Role::Follower(follower) => {
                let (demand, mode) = follower.decide(&cockpit, drivetrain.demand_mps2(now));
                (demand, mode, follower.reliability())
            }
        };
        if own.crashed {
            (demand, mode) = (Demand::constant(0.0), Mode::Crashed);
        } else if let Some(decel_mps2) = drivetrain.emergency_decel_mps2() {
            (demand, mode) = (Demand::constant(-decel_mps2), Mode::Emergency);
        }
        drivetrain.ramp(now, CONTROL_PERIOD, demand.from_mps2, demand.to_mps2);
        // A standing car that presses its brake is not slowing down.
        let target_accel_mps2 = if own.speed_mps > 0.0 { demand.to_mps2 } else { demand.to_mps2.max(0.0) };
        station.announcement = Announcement { target_accel_mps2, reliability };
        match (std::mem::replace(&mut driver.mode, mode), mode) {
            (Mode::Cooperative, Mode::Fallback) => log.push(now, car, EventKind::FellBack),
            (Mode::Fallback, Mode::Cooperative) => log.push(now, car, EventKind::Reconnected),
            _ => {}
        }
    }
}

/// A warned car brakes as hard as the warning says, from the instant that it arrived.
fn brake_on_warning(mut cars: Query<(&Station, &mut Driver, &mut Drivetrain)>) {
    for (station, mut driver, mut drivetrain) in &mut cars {
        if let Some((warning, heard_at)) = station.inbox.warning()
            && drivetrain.emergency_decel_mps2().is_none_or(|present| warning.decel_mps2 > present)
        {
            drivetrain.brake_from(heard_at, warning.decel_mps2);
            driver.mode = Mode::Emergency;
        }
    }
}
