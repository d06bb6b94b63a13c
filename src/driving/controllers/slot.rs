//! The controller slot: the trait that the built-in controllers and a user's own implement.

use std::cell::Cell;

use dyn_clone::DynClone;

use super::spacing::Spacing;
use crate::driving::knowledge::{Demand, Knowledge};
use crate::sensing::SeenCar;
use crate::sim::{CallbackResult, CarId, SimTime};
use crate::v2x::{HeardCar, HeardWarning, Neighbours, Warning};

/// Decides how a platoon car accelerates. It is called every 0.1 s, and each car has a copy of its own.
///
/// Unless it [needs](Self::needs) to be `Unassisted`, the controller only has to follow the car ahead. Convoy drives
/// while there is none and holds the car at a standstill. It also brakes harder than the controller asks where a
/// warning, a pedestrian or collision avoidance demands that, as it does for the built-in controllers.
pub trait VehicleController: DynClone + Send + Sync + 'static {
    /// What the car is to do for the next 0.1 s. An error or a NaN ends the run.
    fn control(&mut self, input: &ControlInput) -> CallbackResult<Action>;

    /// Cars whose controllers give the same number here form a batch. In each period, one call of
    /// [`control_all`](Self::control_all) then serves them all. The number must not change during a run.
    fn batch(&self) -> Option<u64> {
        None
    }

    /// One action for each input, which are in order of car number. It is called on the copy of the batch's first car.
    fn control_all(&mut self, inputs: &[ControlInput]) -> CallbackResult<Vec<Action>> {
        inputs.iter().map(|input| self.control(input)).collect()
    }

    /// What the controller drives on, which decides when it is called. It must not change during a run.
    fn needs(&self) -> Needs {
        Needs::BeaconsIfAny
    }

    /// The gap that it keeps between vehicles of a length, if the platoon's `headway` does not decide that.
    fn own_spacing(&self, _length_m: f64) -> Option<Spacing> {
        None
    }

    /// The gap at which it settles at a speed, as a multiple of the gap that its spacing gives.
    fn steady_gap_factor(&self, _speed_mps: f64) -> f64 {
        1.0
    }

    /// The hardest that it may brake, if it is not to be held to the platoon's limits of comfort.
    fn max_decel_mps2(&self) -> Option<f64> {
        None
    }

    /// For a model of a person: the braking above which the car sends a collision warning. Convoy then does not
    /// brake for warnings or obey ordered gaps, and leaves both to the model.
    fn warn_decel_mps2(&self) -> Option<f64> {
        None
    }

    /// Whether it reads the neighbour table. Returning false saves time, but may leave that table empty. The beacons
    /// of the predecessor and the leader come all the same.
    fn uses_neighbours(&self) -> bool {
        true
    }

    /// Refuses settings that make no sense. It is called when the scenario is loaded.
    fn check(&self) -> CallbackResult {
        Ok(())
    }
}

dyn_clone::clone_trait_object!(VehicleController);

/// What a controller drives on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Needs {
    /// LiDAR, and beacons while there are any. It is called with or without them, and during handovers too.
    BeaconsIfAny,
    /// LiDAR alone. Convoy's own law drives during a handover.
    Lidar,
    /// LiDAR and the predecessor's beacons. Convoy's own law drives without them, and during a handover.
    Predecessor,
    /// The same, with the leader's beacons too.
    PredecessorAndLeader,
    /// The exact state of the vehicle ahead, as a driver sees it. It is also called when there is none.
    Sight,
    /// No help from Convoy. It is called in every period, and nothing keeps the car from crashing. Only an
    /// `EmergencyBrake` of the car itself overrules it.
    Unassisted,
}

/// All that a controller knows: what its car has sensed and heard, and never the true state of a hidden car.
#[derive(Clone, Copy)]
pub struct ControlInput<'a> {
    /// The car that is being driven.
    pub car: CarId,
    /// The simulated time.
    pub time_s: f64,
    /// The car's centre as it measures it, east of the map's origin.
    pub x_m: f64,
    /// The same, north of the map's origin.
    pub y_m: f64,
    /// The car's speed.
    pub speed_mps: f64,
    /// The car's acceleration.
    pub accel_mps2: f64,
    /// The car's length.
    pub length_m: f64,
    /// The lane that the car keeps or is heading for, from 0 at its own edge of the road.
    pub lane: u32,
    /// The acceleration that the drivetrain is being asked for at this instant.
    pub demand_mps2: f64,
    /// The speed that the platoon's leader was told to drive. Every member knows it without any radio, so a study of
    /// packet loss must not let followers use it.
    pub planned_mps: f64,
    /// Whether the car has no predecessor in its platoon.
    pub leads: bool,
    /// The gap to keep. During a handover it moves gently from the gap that the car had.
    pub spacing: Spacing,
    /// The vehicle ahead.
    pub ahead: Option<SeenCar>,
    /// The length of that vehicle. Only a controller that drives by sight knows it.
    pub ahead_length_m: Option<f64>,
    /// Whether that vehicle's brake lights are on. Only a controller that drives by sight sees them.
    pub brake_lights_ahead: bool,
    /// The predecessor's newest beacon, if it is fresh and trusted. An unassisted controller gets it however old.
    pub predecessor: Option<HeardCar>,
    /// The same for the platoon's leader.
    pub leader: Option<HeardCar>,
    /// The most urgent warning that the car holds.
    pub warning: Option<HeardWarning>,
    neighbours: Option<&'a Neighbours>,
    now: SimTime,
}

impl<'a> ControlInput<'a> {
    /// Without the vehicles ahead, which depend on what the controller needs.
    pub(crate) fn new(input: &Knowledge<'a>, spacing: Spacing, demand_mps2: f64, planned_mps: f64) -> Self {
        let Knowledge { now, own, fix, inbox, .. } = *input;
        Self {
            car: inbox.membership.own,
            time_s: now.secs(),
            x_m: fix.position.x,
            y_m: fix.position.y,
            speed_mps: own.speed_mps,
            accel_mps2: own.accel_mps2,
            length_m: own.length_m,
            lane: input.lane.index,
            demand_mps2,
            planned_mps,
            leads: inbox.membership.predecessor().is_none(),
            spacing,
            ahead: None,
            ahead_length_m: None,
            brake_lights_ahead: false,
            predecessor: None,
            leader: None,
            warning: inbox.warnings.relayed().map(Warning::heard),
            neighbours: Some(&inbox.neighbours),
            now,
        }
    }

    /// The same without its neighbour table, so that it can be kept.
    fn detached(&self) -> ControlInput<'static> {
        macro_rules! copy {
            ($($field:ident),+) => { ControlInput { $($field: self.$field,)+ neighbours: None } };
        }
        copy! {
            car, time_s, x_m, y_m, speed_mps, accel_mps2, length_m, lane, demand_mps2, planned_mps, leads, spacing,
            ahead, ahead_length_m, brake_lights_ahead, predecessor, leader, warning, now
        }
    }

    pub(crate) fn with_neighbours(self, neighbours: &'a Neighbours) -> Self {
        Self { neighbours: Some(neighbours), ..self }
    }

    pub(crate) fn now(&self) -> SimTime {
        self.now
    }

    /// The car's neighbour table, by car number.
    pub fn neighbours(&self) -> Vec<HeardCar> {
        self.neighbours.map_or_else(Vec::new, |neighbours| HeardCar::all(neighbours, self.now))
    }
}

/// What a controller wants for the next 0.1 s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Action {
    pub(crate) demand: Demand,
    pub(crate) lane: Option<u32>,
    pub(crate) spacing: Option<Spacing>,
    pub(crate) brake_lights: bool,
}

impl Action {
    /// Asks the drivetrain for one acceleration throughout.
    pub fn accel(accel_mps2: f64) -> Self {
        Self::ramp(accel_mps2, accel_mps2)
    }

    /// Asks for an acceleration that changes evenly from one value to another.
    pub fn ramp(from_mps2: f64, to_mps2: f64) -> Self {
        Self { demand: Demand { from_mps2, to_mps2 }, lane: None, spacing: None, brake_lights: false }
    }

    /// Also changes to a lane of the car's direction, counted from 0 at its edge of the road. Convoy does not check
    /// that the lane is free. A lane that the road does not have ends the run.
    #[must_use]
    pub fn in_lane(self, lane: u32) -> Self {
        Self { lane: Some(lane), ..self }
    }

    /// For a model of a person: the spacing that the driver is aiming for now, for the outputs.
    #[must_use]
    pub fn aiming_for(self, spacing: Spacing) -> Self {
        Self { spacing: Some(spacing), ..self }
    }

    /// For a model of a person: whether the brake lights are on even if the car is not slowing down.
    #[must_use]
    pub fn with_brake_lights(self, brake_lights: bool) -> Self {
        Self { brake_lights, ..self }
    }
}

/// How a car's controller gets its question.
pub enum Turn {
    /// By a call for this car.
    Alone,
    /// Not yet: the question is noted here, for a batch.
    Rehearsal(Box<Cell<Option<ControlInput<'static>>>>),
    /// It has had it with its batch. There is no answer if that failed.
    Answered(Option<Action>),
}

impl Turn {
    /// For the controller that an unassisted one has displaced. It is in no batch, and must not be asked twice.
    pub fn of_idle_controller(&self) -> Self {
        match self {
            Self::Rehearsal(_) => Self::Answered(Some(Action::accel(0.0))),
            _ => Self::Alone,
        }
    }
}

/// Calls a controller, and refuses an answer that cannot be carried out.
pub fn ask(
    controller: &mut dyn VehicleController,
    input: &ControlInput,
    (turn, lanes): (&Turn, u32),
) -> CallbackResult<Action> {
    let action = match turn {
        Turn::Alone => controller.control(input)?,
        Turn::Rehearsal(question) => {
            question.set(Some(input.detached()));
            Action::accel(0.0)
        }
        Turn::Answered(action) => action.ok_or("its batch has failed")?,
    };
    let Spacing { standstill_m, headway_s } = action.spacing.unwrap_or(input.spacing);
    if [action.demand.from_mps2, action.demand.to_mps2, standstill_m, headway_s]
        .iter()
        .any(|value| value.is_nan())
    {
        return Err("it returned NaN".into());
    }
    match action.lane {
        Some(lane) if lane >= lanes => {
            Err(format!("it asked for lane {lane}, and the road has lanes 0 to {} this way", lanes - 1)
                .into())
        }
        _ => Ok(action),
    }
}
