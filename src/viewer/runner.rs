//! The simulation's thread. It runs as far as it is asked to, and sends back frames.

use std::thread;

use bevy::prelude::*;
use crossbeam_channel::{Receiver, Sender, TryRecvError};

use super::mind::Mind;
use crate::driving::{CONTROL_PERIOD, Controller, Driver, Follower, Headway};
use crate::metrics::{Snapshot, Summary};
use crate::radio::{Impairment, Mark, Scope};
use crate::scenario::{Command, Scenario, Simulation};
use crate::sensing::SensorFaults;
use crate::sim::{CarId, Event, Fleet, SimTime};
use crate::v2x::{Attacker, Lie, Network, Policy, Station};
use crate::vehicle::{Body, Posture, Surface};

/// Shorter steps are not worth a frame each.
const FRAME_INTERVAL: SimTime = SimTime::from_millis(20);
/// The thread waits once this many frames are unread, which bounds the memory.
const QUEUED_FRAMES: usize = 1_024;

/// All that the viewer knows of one instant.
#[derive(Clone)]
pub struct Frame {
    pub at: SimTime,
    pub snapshot: Snapshot,
    /// By car number, beside `snapshot.cars`.
    pub looks: Vec<Look>,
    pub summary: Summary,
    pub impairments: Vec<(Scope, Impairment)>,
    pub attackers: Vec<SeenAttacker>,
    pub sensor_faults: SensorFaults,
    pub surface: Surface,
    /// What the watched car's antenna has lately met.
    pub marks: Vec<Mark>,
    pub mind: Mind,
    pub policy: Policy,
    /// Since the frame before.
    pub events: Vec<Event>,
    pub commands: Vec<(SimTime, Command)>,
    pub finished: bool,
}

#[derive(Clone, Copy)]
pub struct Look {
    pub body: Body,
    pub posture: Posture,
    /// A follower's.
    pub choice: Option<(Controller, Headway)>,
    pub checks_beacons: bool,
    pub lie: Option<Lie>,
}

#[derive(Clone, Copy)]
pub struct SeenAttacker {
    pub index: usize,
    pub attacker: Attacker,
    /// How far it makes the channel busy.
    pub reach_m: f64,
}

impl Frame {
    fn of(
        simulation: &Simulation,
        watched: Option<CarId>,
        events: Vec<Event>,
        commands: Vec<(SimTime, Command)>,
    ) -> Self {
        let (world, finished) = (simulation.world(), simulation.is_finished());
        let looks = world.resource::<Fleet>().0.iter().map_while(|&entity| {
            let follower = world.get::<Driver>(entity).and_then(Driver::following);
            Some(Look {
                body: *world.get(entity)?,
                posture: *world.get(entity)?,
                choice: follower.map(Follower::choice),
                checks_beacons: follower.is_some_and(Follower::checks_beacons),
                lie: world.get::<Station>(entity).and_then(|station| Some(station.liar.as_ref()?.lie)),
            })
        });
        let network = world.resource::<Network>();
        let impairments = network.radio.impairments();
        let attackers = network.attackers().map(|(index, attacker)| SeenAttacker {
            index,
            attacker,
            reach_m: network.radio.busy_range_m(attacker.power),
        });
        Self {
            at: simulation.now(),
            snapshot: simulation.snapshot(),
            looks: looks.collect(),
            summary: if finished { simulation.summary() } else { simulation.figures() },
            impairments: impairments.map(|(scope, impairment)| (scope.clone(), impairment)).collect(),
            attackers: attackers.collect(),
            sensor_faults: world.resource::<SensorFaults>().clone(),
            surface: *world.resource(),
            marks: network.radio.trace().collect(),
            mind: watched.map(|car| Mind::of(world, car)).unwrap_or_default(),
            policy: network.policy(),
            events,
            commands,
            finished,
        }
    }
}

pub enum Request {
    RunUntil(SimTime),
    Send(Command),
    Watch(CarId),
}

/// Dropping it ends the thread.
pub struct Runner {
    requests: Sender<Request>,
    pub frames: Receiver<Frame>,
}

impl Runner {
    /// The first frame, of time 0, comes unasked.
    pub fn start(scenario: Scenario) -> Self {
        let (requests, inbox) = crossbeam_channel::unbounded();
        let (outbox, frames) = crossbeam_channel::bounded(QUEUED_FRAMES);
        thread::spawn(move || serve(Simulation::new(&scenario), &inbox, &outbox));
        Self { requests, frames }
    }

    pub fn request(&self, request: Request) {
        // The thread ends with its run, after which there is nothing left to ask for.
        let _ = self.requests.send(request);
    }
}

/// Returns when the run is over or the viewer has hung up.
fn serve(mut simulation: Simulation, inbox: &Receiver<Request>, outbox: &Sender<Frame>) -> Option<()> {
    let (mut events, mut commands) = (Vec::new(), Vec::new());
    let (mut goal, mut last_frame_at, mut watched) = (SimTime::ZERO, SimTime::ZERO, None);
    outbox.send(Frame::of(&simulation, None, Vec::new(), Vec::new())).ok()?;
    while !simulation.is_finished() {
        let request = if last_frame_at >= goal { Ok(inbox.recv().ok()?) } else { inbox.try_recv() };
        match request {
            Ok(Request::Watch(car)) => simulation.watch(*watched.insert(car)),
            Ok(Request::RunUntil(at)) => goal = at,
            Ok(Request::Send(command)) => simulation.send(command).unwrap_or_else(|error| error!("{error}")),
            Err(TryRecvError::Disconnected) => return None,
            Err(TryRecvError::Empty) => {
                simulation.step();
                events.extend_from_slice(simulation.events());
                commands.extend_from_slice(simulation.applied_commands());
                let now = simulation.now();
                if now - last_frame_at >= FRAME_INTERVAL
                    || now.is_multiple_of(CONTROL_PERIOD)
                    || simulation.is_finished()
                {
                    last_frame_at = now;
                    let frame = Frame::of(
                        &simulation,
                        watched,
                        std::mem::take(&mut events),
                        std::mem::take(&mut commands),
                    );
                    outbox.send(frame).ok()?;
                }
            }
        }
    }
    Some(())
}
