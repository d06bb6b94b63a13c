//! A running scenario.

use std::collections::VecDeque;

use bevy::prelude::*;

use super::settings::Settings;
use super::{Command, Error, Scenario, spawn};
use crate::driving::CONTROL_PERIOD;
use crate::metrics::{Expectation, Snapshot, Summary};
use crate::sim::{Advance, Clock, Event, EventLog, Observe, SimTime};

/// One run: a headless Bevy app that advances only when told to.
///
/// One scenario, seed and list of commands give the same result, however the run is stepped.
pub struct Simulation {
    app: App,
    name: String,
    settings: Settings,
    periods: [SimTime; 3],
    end: SimTime,
    /// Commands that are still to come, in order of time.
    timeline: VecDeque<(SimTime, Command)>,
    applied: Vec<(SimTime, Command)>,
}

impl Simulation {
    /// Places the cars at time 0.
    pub fn new(scenario: &Scenario) -> Self {
        let settings = scenario.settings.clone();
        let mut timeline: Vec<_> = settings
            .timeline
            .iter()
            .map(|entry| (SimTime::from_secs(entry.at_s), entry.command.clone()))
            .collect();
        timeline.sort_by_key(|&(at, _)| at);
        let step = SimTime::from_secs(settings.step_s);
        let mut app = spawn::app(scenario);
        app.world_mut().run_schedule(Observe);
        Self {
            app,
            name: scenario.name.clone(),
            periods: [
                step,
                CONTROL_PERIOD,
                if scenario.census.automated > 0 || settings.positioning.is_noisy() {
                    settings.lidar.period()
                } else {
                    step
                },
            ],
            end: SimTime::from_secs(settings.duration_s),
            timeline: timeline.into(),
            applied: Vec::new(),
            settings,
        }
    }

    /// The simulated time.
    pub fn time_s(&self) -> f64 {
        self.now().secs()
    }

    /// Whether the scenario's duration is over.
    pub fn is_finished(&self) -> bool {
        self.now() >= self.end
    }

    /// Queues a command for the present instant, exactly as a timeline entry at that instant.
    pub fn send(&mut self, command: Command) -> Result<(), Error> {
        command.validate(&self.settings, *self.app.world().resource())?;
        let now = self.now();
        self.timeline.insert(self.timeline.partition_point(|&(at, _)| at <= now), (now, command));
        Ok(())
    }

    /// Advances by one step, or less where a sensor, a controller or a command is due sooner.
    /// Does nothing once the run is finished.
    pub fn step(&mut self) {
        if self.is_finished() {
            return;
        }
        let now = self.now();
        let world = self.app.world_mut();
        world.resource_mut::<EventLog>().0.clear();
        self.applied.clear();
        while let Some((at, command)) = self.timeline.pop_front_if(|(at, _)| *at <= now) {
            command.apply(world, &self.settings, now);
            self.applied.push((at, command));
        }
        let deadline = self.timeline.front().map_or(self.end, |&(at, _)| at.min(self.end));
        let mut clock = world.resource_mut::<Clock>();
        *clock = clock.next(&self.periods, deadline);
        world.run_schedule(Advance);
        world.resource_mut::<EventLog>().0.sort_by_key(|event| (event.at, event.car));
        world.run_schedule(Observe);
    }

    /// Steps until the time is at least `time_s`, or the run is finished.
    pub fn run_until(&mut self, time_s: f64) {
        while !self.is_finished() && self.now() < SimTime::from_secs(time_s) {
            self.step();
        }
    }

    /// Runs to the end and returns the figures.
    pub fn run(&mut self) -> Summary {
        self.run_until(self.end.secs());
        self.summary()
    }

    /// The state of every vehicle now.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::of(self.app.world())
    }

    /// The figures so far, with the `expect` checks judged on them.
    pub fn summary(&self) -> Summary {
        let mut summary = self.figures();
        summary.expectations = Expectation::judge_all(&self.settings.expect, &summary);
        if let (true, Some((at, command))) = (self.is_finished(), self.timeline.front()) {
            summary.notes.push(format!("the run ended before `{command}` at {} s took effect", at.secs()));
        }
        summary
    }

    /// The summary without its verdicts, which is cheap enough for every frame.
    pub(crate) fn figures(&self) -> Summary {
        Summary { scenario: self.name.clone(), seed: self.settings.seed, ..Summary::of(self.app.world()) }
    }

    pub(crate) fn now(&self) -> SimTime {
        self.app.world().resource::<Clock>().end
    }

    /// What happened in the last step, in order of time.
    pub(crate) fn events(&self) -> &[Event] {
        &self.app.world().resource::<EventLog>().0
    }

    /// The commands that the last step began with.
    pub(crate) fn applied_commands(&self) -> &[(SimTime, Command)] {
        &self.applied
    }

    /// Keeps a trace of the channel at one car.
    pub(crate) fn watch(&mut self, car: crate::sim::CarId) {
        self.app.world_mut().resource_mut::<crate::v2x::Network>().radio.watch(car);
    }

    pub(crate) fn world(&self) -> &World {
        self.app.world()
    }
}
