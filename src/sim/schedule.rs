//! The schedules of a step, and their phases.

use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor};
use bevy::prelude::*;

use super::clock::Clock;
use super::event::EventLog;
use super::failure::CallbackFailure;
use super::fleet::Fleet;
use super::refusal::Refusals;

/// Carries the world from the start of a step to its end.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Advance;

/// Looks at the world at the end of a step, and once before the first.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Observe;

/// The phases of a step, in order. Commands are applied before the first.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    /// Applications advise drivers.
    Advise,
    /// Drivers decide from what they knew at the start of the step.
    Decide,
    /// The radio plays the step, event by event.
    Communicate,
    /// Drivers act on warnings, from the instant that each arrived.
    React,
    /// Vehicles move to the end of the step.
    Move,
    /// Background traffic enters and leaves the road.
    Populate,
    /// The index of who is where catches up.
    Locate,
    /// Sensors sample the new state.
    Sense,
    /// Metrics watch.
    Measure,
}

/// The two schedules, held outside their world. Looking them up in it would cost a twentieth of a small step.
pub struct StepSchedules {
    pub advance: Schedule,
    pub observe: Schedule,
}

impl StepSchedules {
    pub fn take_from(world: &mut World) -> Self {
        let mut schedules = world.resource_mut::<Schedules>();
        let taken = schedules.remove(Advance).zip(schedules.remove(Observe));
        let (advance, observe) = taken.expect("the plugin has added both");
        Self { advance, observe }
    }
}

pub fn plugin(app: &mut App) {
    app.add_schedule(deterministic_schedule(Advance))
        .add_schedule(deterministic_schedule(Observe))
        .configure_sets(
            Advance,
            (Phase::Advise, Phase::Decide, Phase::Communicate, Phase::React, Phase::Move, Phase::Populate)
                .chain(),
        )
        .configure_sets(Observe, (Phase::Locate, Phase::Sense, Phase::Measure).chain())
        .init_resource::<Clock>()
        .init_resource::<EventLog>()
        .init_resource::<Refusals>()
        .init_resource::<CallbackFailure>()
        .init_resource::<Fleet>();
}

fn deterministic_schedule(label: impl ScheduleLabel) -> Schedule {
    let mut schedule = Schedule::new(label);
    schedule.set_executor(SingleThreadedExecutor::new());
    schedule.set_build_settings(ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..default() });
    schedule
}
