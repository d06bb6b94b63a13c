//! The viewer's clock: which instant of the run is on screen.

use std::f64::consts::{PI, TAU};

use bevy::math::DVec2;
use bevy::prelude::*;

use super::history::History;
use super::runner::{Frame, Request, Runner};
use crate::driving::Mode;
use crate::metrics::CarState;
use crate::scenario::{Command, Scenario};
use crate::sim::{CarId, SimTime};
use crate::v2x::Attacker;
use crate::vehicle::Posture;

/// A stall of the window is not made up for in one leap.
const LONGEST_FRAME_S: f64 = 0.5;

#[derive(Resource)]
pub struct Playback {
    pub scenario: Scenario,
    /// Counts restarts, so that the scene knows when to rebuild.
    pub run_number: u64,
    pub speed: f64,
    pub paused: bool,
    pub selected: CarId,
    pub history: History,
    /// Whether a command was sent that no frame on screen has carried out yet.
    pub command_pending: bool,
    runner: Runner,
    shown: SimTime,
    current: Frame,
    next: Option<Frame>,
    frames_to_step: u32,
    watched: Option<CarId>,
}

/// A vehicle between two frames.
pub struct Pose {
    pub position: DVec2,
    pub heading_rad: f64,
    pub odometer_m: f64,
    pub posture: Posture,
}

pub fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, |time: Res<Time<Real>>, mut playback: ResMut<Playback>| {
        playback.advance(time.delta_secs_f64().min(LONGEST_FRAME_S));
    });
}

impl Playback {
    pub fn new(scenario: Scenario, speed: f64) -> Self {
        let runner = Runner::start(scenario.clone());
        let current = runner.frames.recv().expect("a checked scenario always starts");
        let settings = &scenario.settings;
        // A few cars down the first platoon, the chase camera has the leader in view.
        let in_traffic = (scenario.census.vehicles / 8) as u32;
        let otherwise = if scenario.census.vehicles > 0 { in_traffic } else { settings.parked.cars / 2 };
        let selected = settings.platoons.first().map_or(otherwise, |platoon| (platoon.cars - 1).min(4));
        Self {
            scenario,
            run_number: 0,
            speed,
            paused: false,
            selected: CarId(selected),
            history: History::default(),
            command_pending: false,
            runner,
            shown: SimTime::ZERO,
            current,
            next: None,
            frames_to_step: 0,
            watched: None,
        }
    }

    pub fn restart(&mut self, scenario: Scenario) {
        let fresh = Self::new(scenario, self.speed);
        let selected = if fresh.scenario.name == self.scenario.name { self.selected } else { fresh.selected };
        *self = Self { run_number: self.run_number + 1, selected, ..fresh };
    }

    pub fn send(&mut self, command: Command) {
        self.command_pending = true;
        self.runner.request(Request::Send(command));
    }

    /// Pauses, one frame further on.
    pub fn step(&mut self) {
        self.paused = true;
        self.frames_to_step += 1;
    }

    /// The latest frame at or before the instant on screen.
    pub fn frame(&self) -> &Frame {
        &self.current
    }

    pub fn time_s(&self) -> f64 {
        self.shown.secs()
    }

    /// `None` when a parked car is selected.
    pub fn selected_car(&self) -> Option<&CarState> {
        self.current.snapshot.cars.get(self.selected.index())
    }

    /// The selected car's platoon, from its leader on.
    pub fn selected_platoon(&self) -> Vec<CarState> {
        let Some(selected) = self.selected_car() else { return Vec::new() };
        let cars = &self.current.snapshot.cars[..self.scenario.census.automated];
        let mut members: Vec<CarState> =
            cars.iter().filter(|car| car.leader == selected.leader).copied().collect();
        let ahead_m = |car: &CarState| self.ahead_of_selected_m(car);
        members.sort_by(|a, b| ahead_m(b).total_cmp(&ahead_m(a)));
        members
    }

    /// Along the road, in the selected car's direction.
    pub fn ahead_of_selected_m(&self, car: &CarState) -> f64 {
        let Some(selected) = self.selected_car() else { return 0.0 };
        let road = &self.scenario.road;
        let sign =
            DVec2::from_angle(selected.heading_rad).dot(road.line_at(selected.station_m).tangent).signum();
        sign * road.station_change_m(selected.station_m, car.station_m)
    }

    pub fn pose(&self, car: CarId) -> Pose {
        let index = car.index();
        let Some(from) = self.current.snapshot.cars.get(index) else {
            let position = self.scenario.settings.parked.position(index - self.current.looks.len());
            return Pose { position, heading_rad: 0.0, odometer_m: 0.0, posture: default() };
        };
        let next = self.next.as_ref().unwrap_or(&self.current);
        // A vehicle that enters does not come from where it left.
        let to = if from.mode == Mode::Absent { from } else { &next.snapshot.cars[index] };
        let share = (self.shown - self.current.at).secs() / (next.at - self.current.at).secs().max(1e-9);
        let turn_rad = (to.heading_rad - from.heading_rad + PI).rem_euclid(TAU) - PI;
        Pose {
            position: DVec2::new(from.x_m, from.y_m).lerp(DVec2::new(to.x_m, to.y_m), share),
            heading_rad: from.heading_rad + turn_rad * share,
            odometer_m: from.odometer_m.lerp(to.odometer_m, share),
            posture: self.current.looks[index].posture,
        }
    }

    pub fn attacker_position(&self, attacker: &Attacker) -> DVec2 {
        let station_m = |car: CarId| {
            let road = &self.scenario.road;
            road.road_from_world(self.pose(car).position, self.current.snapshot.cars[car.index()].station_m)
                .station_m
        };
        attacker.place.position(&self.scenario.road, (self.shown - attacker.since).secs(), station_m)
    }

    fn advance(&mut self, real_s: f64) {
        if self.watched.replace(self.selected) != Some(self.selected) {
            self.runner.request(Request::Watch(self.selected));
        }
        let stride = SimTime::from_secs(if self.paused { 0.0 } else { real_s * self.speed });
        let wanted = self.shown + stride;
        loop {
            self.next = self.next.take().or_else(|| self.runner.frames.try_recv().ok());
            let Some(frame) = self.next.take_if(|next| next.at <= wanted || self.frames_to_step > 0) else {
                break;
            };
            self.frames_to_step = self.frames_to_step.saturating_sub(1);
            self.command_pending &= frame.commands.is_empty();
            self.history.record(&frame);
            self.current = frame;
        }
        // The picture waits for a simulation that cannot keep up.
        self.shown = if self.next.is_some() { wanted.max(self.current.at) } else { self.current.at };
        // Just far enough ahead to draw the next picture, so that a click acts on what was seen.
        self.runner.request(Request::RunUntil(self.shown + stride * 2 + SimTime::from_millis(25)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::radio::Impairment;
    use crate::scenario::Simulation;

    fn play_out(playback: &mut Playback) -> String {
        while !playback.frame().finished {
            playback.advance(1.0 / 60.0);
            std::thread::yield_now();
        }
        playback.frame().summary.state_hash.clone()
    }

    #[test]
    fn any_speed_gives_the_headless_hash() {
        let scenario = Scenario::load("platoon", &["duration_s=12"]).unwrap();
        let headless = Simulation::new(&scenario).run().state_hash;
        for speed in [0.1, 1.0, 1_000.0] {
            assert_eq!(play_out(&mut Playback::new(scenario.clone(), speed)), headless, "at {speed}");
        }
    }

    #[test]
    fn a_step_shows_exactly_one_more_frame() {
        let mut playback = Playback::new(Scenario::load("platoon", &[]).unwrap(), 1.0);
        playback.send(Command::Impair(Impairment::Outage));
        playback.step();
        while playback.frames_to_step > 0 || playback.next.is_none() {
            playback.advance(1.0);
        }
        assert_eq!(playback.time_s(), 0.025);
        assert!(!playback.command_pending && playback.frame().impairments.len() == 1);
    }
}
