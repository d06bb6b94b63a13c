//! A running scenario.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use bevy::prelude::*;

use super::fork::copy_state;
use super::spawn;
use crate::driving::Driver;
use crate::metrics::{Expectation, Snapshot, Summary};
use crate::mobility::Playback;
use crate::mobility::trips::Trips;
use crate::radio::Radio;
use crate::scenario::{Command, Scenario};
use crate::sim::check::{MAX_TIME_S, within};
use crate::sim::{
    CONTROL_PERIOD, CallbackFailure, CarId, Clock, Error, ErrorKind, Event, EventLog, Fleet, SimTime,
    StepSchedules,
};
use crate::v2x::{Message, Network, Station};
use crate::vehicle::streets::Streets;

/// One run: a Bevy world that advances only when told to. It can be sent to another thread.
///
/// One scenario, seed and list of commands give the same result, whichever methods step the run, as long as they
/// stop only at the ends of steps.
pub struct Simulation {
    pub(super) world: World,
    schedules: StepSchedules,
    /// A copy of the clock's, which a step asks for many times.
    now: SimTime,
    scenario: Arc<Scenario>,
    periods: [SimTime; 3],
    end: SimTime,
    /// Commands that are still to come, in order of time.
    timeline: VecDeque<(SimTime, Command)>,
    applied: Vec<(SimTime, Command)>,
    /// The released traits do not promise that their code can be copied.
    pub(super) uncopyable: BTreeSet<(CarId, ReleasedTrait)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ReleasedTrait {
    ControlLaw,
    BeaconPolicy,
}

impl Simulation {
    /// Places the cars at time 0.
    pub fn new(scenario: &Scenario) -> Self {
        let settings = &scenario.settings;
        let mut timeline: Vec<_> = settings
            .timeline
            .iter()
            .map(|entry| (SimTime::from_secs(entry.at_s), entry.command.clone()))
            .collect();
        timeline.sort_by_key(|&(at, _)| at);
        let step = SimTime::from_secs(settings.step_s);
        let mut world = spawn::world(scenario);
        let mut schedules = StepSchedules::take_from(&mut world);
        schedules.observe.run(&mut world);
        Self {
            world,
            schedules,
            now: SimTime::ZERO,
            scenario: Arc::new(scenario.clone()),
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
            uncopyable: BTreeSet::new(),
        }
    }

    /// A copy that goes on by itself, with the same state, random streams and commands to come. Given the same
    /// commands, it ends with the same `state_hash` as this run.
    ///
    /// # Errors
    /// If a car runs a [`ControlLaw`](crate::ControlLaw) or a [`BeaconPolicy`](crate::BeaconPolicy), which cannot be
    /// copied. The error names the car.
    pub fn fork(&self) -> Result<Self, Error> {
        if let Some(&(car, released)) = self.uncopyable.first() {
            let remedy = match released {
                ReleasedTrait::ControlLaw => {
                    "implement `VehicleController`, and install it with `set_vehicle_controller`"
                }
                ReleasedTrait::BeaconPolicy => {
                    "implement `Beaconing`, and install it with `set_car_beaconing`"
                }
            };
            let error = Error::new(
                format!("car {car}"),
                format!("its `{released:?}` cannot be copied into a fork"),
                remedy,
            );
            return Err(error.of_kind(ErrorKind::NotForkable).about_car(Some(car)));
        }
        let mut world = spawn::world(&self.scenario);
        copy_state(&self.world, &mut world);
        Ok(Self {
            schedules: StepSchedules::take_from(&mut world),
            world,
            scenario: Arc::clone(&self.scenario),
            timeline: self.timeline.clone(),
            applied: self.applied.clone(),
            uncopyable: BTreeSet::new(),
            ..*self
        })
    }

    /// The simulated time.
    pub fn time_s(&self) -> f64 {
        self.now().secs()
    }

    /// Whether the scenario's duration is over, or with `traffic.until_empty` its last vehicle has arrived.
    pub fn is_finished(&self) -> bool {
        self.now() >= self.end
    }

    /// Queues a command for the present instant, exactly as a timeline entry at that instant.
    pub fn send(&mut self, command: Command) -> Result<(), Error> {
        command.validate(&self.scenario)?;
        let now = self.now();
        self.timeline.insert(self.timeline.partition_point(|&(at, _)| at <= now), (now, command));
        Ok(())
    }

    /// The acceleration that a car will hold by `Drive`, once the commands of this instant have taken effect.
    pub(crate) fn outside_mps2(&self, of: CarId) -> Option<f64> {
        let due = self.timeline.iter().take_while(|(at, _)| *at <= self.now());
        let queued = due.filter_map(|(_, command)| match *command {
            Command::Drive { car, accel_mps2, .. } if car == of => Some(accel_mps2),
            _ => None,
        });
        let driver = self.world().get::<Driver>(self.world().resource::<Fleet>().entity(of));
        queued.last().unwrap_or(driver.and_then(|driver| driver.outside_mps2))
    }

    /// Advances by one step, or less where a sensor, a controller or a command is due sooner.
    /// Does nothing once the run is finished.
    ///
    /// # Errors
    /// If a controller, beacon policy or application fails. The run then stays where it is, and every
    /// later step gives the same error.
    pub fn try_step(&mut self) -> Result<(), Error> {
        self.step_before(self.end)
    }

    /// The same as [`try_step`](Self::try_step).
    ///
    /// # Panics
    /// Where that gives an error.
    pub fn step(&mut self) {
        self.try_step().unwrap_or_else(|error| panic!("{error}"));
    }

    /// Advances by exactly this time, or to the end of the run, and returns what happened meanwhile.
    ///
    /// A time that ends within a step cuts that step in two. That changes the `state_hash`, as a command at that
    /// instant would.
    pub fn advance(&mut self, span_s: f64) -> Result<Vec<Event>, Error> {
        let mut events = Vec::new();
        self.advance_with(span_s, |simulation| {
            events.extend_from_slice(simulation.events());
            Ok::<(), Error>(())
        })?;
        Ok(events)
    }

    /// The same as [`advance`](Self::advance), with a call after every step. An error of that call stops it there, and
    /// the run can go on later.
    pub fn advance_with<E: From<Error>>(
        &mut self,
        span_s: f64,
        mut after_step: impl FnMut(&Self) -> Result<(), E>,
    ) -> Result<(), E> {
        within("", span_s, 0.0..=f64::INFINITY).map_err(|invalid| invalid.at("the time to advance by"))?;
        let until = self.end.min(self.now() + SimTime::from_secs(span_s.min(MAX_TIME_S)));
        while self.now() < until && !self.is_finished() {
            self.step_before(until)?;
            after_step(self)?;
        }
        Ok(self.failure()?)
    }

    fn failure(&self) -> Result<(), Error> {
        self.world.resource::<CallbackFailure>().0.clone().map_or(Ok(()), Err)
    }

    /// One step that ends no later than an instant, which must be in the future.
    pub(crate) fn step_before(&mut self, latest: SimTime) -> Result<(), Error> {
        self.failure()?;
        if self.is_finished() {
            return Ok(());
        }
        let now = self.now();
        let world = &mut self.world;
        world.resource_mut::<EventLog>().0.clear();
        self.applied.clear();
        while let Some((at, command)) = self.timeline.pop_front_if(|(at, _)| *at <= now) {
            command.apply(world, &self.scenario, now);
            self.applied.push((at, command));
        }
        let deadline = self.timeline.front().map_or(self.end, |&(at, _)| at.min(self.end));
        let mut clock = world.resource_mut::<Clock>();
        *clock = clock.next(&self.periods, deadline.min(latest));
        self.now = clock.end;
        self.schedules.advance.run(world);
        world.resource_mut::<EventLog>().sort();
        self.schedules.observe.run(world);
        if self.scenario.settings.traffic.until_empty
            && world.resource::<Trips>().is_spent()
            && world.resource::<Streets>().present.is_empty()
        {
            self.end = self.now();
        }
        self.failure()
    }

    /// Steps until the time is at least `time_s`, or the run is finished. It panics as [`step`](Self::step) does.
    pub fn run_until(&mut self, time_s: f64) {
        while !self.is_finished() && self.now() < SimTime::from_secs(time_s) {
            self.step();
        }
    }

    /// Runs to the end and returns the figures, or the error of [`try_step`](Self::try_step).
    pub fn try_run(&mut self) -> Result<Summary, Error> {
        while !self.is_finished() {
            self.try_step()?;
        }
        self.failure().map(|()| self.summary())
    }

    /// Runs to the end and returns the figures. It panics as [`step`](Self::step) does.
    pub fn run(&mut self) -> Summary {
        self.run_until(self.end.secs());
        self.summary()
    }

    /// The state of every vehicle now.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::of(&self.world)
    }

    /// The figures so far, with the `expect` checks judged on them.
    pub fn summary(&self) -> Summary {
        let mut summary = self.figures();
        summary.expectations = Expectation::judge_all(&self.scenario.settings.expect, &summary);
        if let (true, Some((at, command))) = (self.is_finished(), self.timeline.front()) {
            summary.notes.push(format!("the run ended before `{command}` at {} s took effect", at.secs()));
        }
        summary.notes.extend(self.failure().err().map(|error| format!("the run was stopped: {error}")));
        summary.notes.extend_from_slice(&self.scenario.notes);
        if let Some(error) =
            self.world().get_resource::<Playback>().and_then(|playback| playback.failure.as_ref())
        {
            summary
                .notes
                .push(format!("part of the trace was not played, so these figures are wrong: {error}"));
        }
        summary
    }

    /// The summary without its verdicts, which is cheap enough for every frame.
    pub(crate) fn figures(&self) -> Summary {
        let mut summary = Summary {
            scenario: self.scenario.name.clone(),
            seed: self.scenario.settings.seed,
            trace: self.world().get_resource().map(Playback::summary).unwrap_or_default(),
            ..Summary::of(&self.world)
        };
        if self.is_finished() {
            summary.close(self.world());
        }
        summary
    }

    pub(crate) fn now(&self) -> SimTime {
        self.now
    }

    /// What happened in the last step, in order of time.
    pub fn events(&self) -> &[Event] {
        &self.world.resource::<EventLog>().0
    }

    /// The commands that the last step began with.
    pub(crate) fn applied_commands(&self) -> &[(SimTime, Command)] {
        &self.applied
    }

    pub(crate) fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    pub(crate) fn radio(&self) -> &Radio<Message> {
        &self.world().resource::<Network>().radio
    }

    /// For taps on the radio, and for what an outside device sends.
    pub(crate) fn network_mut(&mut self) -> &mut Network {
        self.world.resource_mut::<Network>().into_inner()
    }

    /// Stops a car's own beacons.
    pub(crate) fn mute(&mut self, car: CarId) {
        let entity = self.world().resource::<Fleet>().entity(car);
        self.world.get_mut::<Station>(entity).into_iter().for_each(|mut station| station.mute());
    }

    /// What the trace calls one of its cars now.
    pub(crate) fn traced_name(&self, car: CarId) -> Option<&str> {
        self.world().get_resource::<Playback>()?.name(car.index().checked_sub(self.scenario.census.vehicles)?)
    }

    pub(crate) fn world(&self) -> &World {
        &self.world
    }
}
