//! The one door into a running simulation: the timeline, the panel and tests all send a [`Command`].

use serde::{Deserialize, Serialize};

use super::fault::Fault;
use crate::driving::{Controller, Headway, Rule};
use crate::radio::Impairment;
use crate::road::{Direction, Side};
use crate::sim::{CarId, Choice, Error, ron_text};
use crate::v2x::{ACCIDENT_SPEED_MPS, Attack, Lie, Order, Place, Policy};

/// Something done to a run at one instant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Command {
    /// Impairs every link.
    Impair(Impairment),
    /// Impairs every link to or from these cars.
    ImpairCars {
        /// The cars' numbers.
        cars: Vec<CarId>,
        /// What happens to their links.
        impairment: Impairment,
    },
    /// Impairs every link to or from a car on a stretch of road.
    ImpairStretch {
        /// The station at which the stretch starts.
        from_m: f64,
        /// The station at which it ends.
        to_m: f64,
        /// What happens to the links.
        impairment: Impairment,
    },
    /// Impairs every link to or from a car or a unit within a circle.
    ImpairZone {
        /// Its centre, east of the map's origin.
        x_m: f64,
        /// And north of it.
        y_m: f64,
        /// Its radius.
        radius_m: f64,
        /// What happens to the links.
        impairment: Impairment,
    },
    /// Starts an attacker, or changes one.
    Attack {
        /// Which of eight; 0 by default.
        #[serde(default)]
        attacker: usize,
        /// What it sends.
        attack: Attack,
        /// How strongly; 20 dBm by default.
        #[serde(default = "default_power_dbm")]
        power_dbm: f64,
        /// Where it is.
        place: Place,
    },
    /// Takes one attacker away.
    EndAttack {
        /// Which; 0 by default.
        #[serde(default)]
        attacker: usize,
    },
    /// Makes a car lie in its beacons.
    Falsify {
        /// The car's number.
        car: CarId,
        /// How it lies.
        lie: Lie,
    },
    /// Ends every impairment, attack and lie.
    Restore,
    /// Makes sensors fail or the road slippery.
    Fault(Fault),
    /// Ends every such fault.
    ClearFaults,
    /// Switches a platoon's check of beacons against LiDAR.
    SetPlausibility {
        /// The platoon's index; 0 by default.
        #[serde(default)]
        platoon: usize,
        /// Whether its followers check.
        enabled: bool,
    },
    /// Switches automatic emergency braking on LiDAR, for every car of a platoon.
    SetAeb {
        /// The platoon's index; 0 by default.
        #[serde(default)]
        platoon: usize,
        /// Whether its cars have it.
        enabled: bool,
    },
    /// Makes a car brake to a stop and warn those behind it.
    EmergencyBrake {
        /// The car; 0 by default, the leader of the first platoon.
        #[serde(default)]
        car: CarId,
        /// How hard it brakes; 0.8 g by default.
        #[serde(default = "default_decel_mps2")]
        decel_mps2: f64,
    },
    /// Ends every emergency stop and collision warning. Wrecks stay where they are.
    Resume,
    /// Hands a platoon over to another headway.
    SetHeadway {
        /// The platoon's index; 0 by default.
        #[serde(default)]
        platoon: usize,
        /// Its new headway.
        headway: Headway,
    },
    /// Hands a platoon over to another controller.
    SetController {
        /// The platoon's index; 0 by default.
        #[serde(default)]
        platoon: usize,
        /// Its new controller.
        controller: Controller,
    },
    /// Hands a platoon over to any controller that is registered, with its settings.
    UseController {
        /// The platoon's index; 0 by default.
        #[serde(default)]
        platoon: usize,
        /// Its new controller.
        controller: Choice,
    },
    /// Makes a car on its own overtake the vehicle ahead, as soon as its rule allows.
    Overtake {
        /// The car; 0 by default.
        #[serde(default)]
        car: CarId,
        /// Its rule from now on; by default, the one that it has.
        #[serde(default)]
        rule: Option<Rule>,
    },
    /// Gives a car's platoon or a vehicle of the traffic another speed to hold.
    SetSpeed {
        /// The car; 0 by default.
        #[serde(default)]
        car: CarId,
        /// The speed.
        speed_mps: f64,
        /// How hard a leader gets there; 2 m/s² by default. The traffic does so as IDM has it.
        #[serde(default = "default_accel_mps2")]
        accel_mps2: f64,
    },
    /// Makes a leader speed up at an instant, by an amount and at a rate that the seed decides.
    Surprise {
        /// The car.
        car: CarId,
        /// The instant is uniform from now to this much later.
        within_s: f64,
        /// The amount is one of these.
        gains_mps: Vec<f64>,
        /// The rate is one of these.
        accels_mps2: Vec<f64>,
    },
    /// Makes a leader, with any cars behind it, join the tail of a platoon.
    Join {
        /// The car that joins.
        car: CarId,
        /// Any car of that platoon; 0 by default.
        #[serde(default)]
        with: CarId,
    },
    /// Makes a car leave its platoon.
    Leave {
        /// The car.
        car: CarId,
    },
    /// Makes a whole platoon change lane, once that is clear for every member.
    ChangeLane {
        /// Any car of the platoon; 0 by default.
        #[serde(default)]
        car: CarId,
        /// Which way.
        side: Side,
    },
    /// Makes the nearest car of the traffic in the next lane squeeze in.
    CutIn {
        /// The platoon car that it cuts off.
        ahead_of: CarId,
    },
    /// Hands every car over to another beaconing policy.
    SetBeaconing(Policy),
    /// Hands every car over to any beacon policy that is registered, with its settings.
    UseBeaconing(Choice),
    /// Drives a platoon car from outside, from its next control period on. Nothing keeps it from crashing.
    Drive {
        /// The car; 0 by default.
        #[serde(default)]
        car: CarId,
        /// The acceleration to hold. Without one, its own controller drives again.
        #[serde(default)]
        accel_mps2: Option<f64>,
        /// A lane of its direction to change to, from 0 at the edge of the road.
        #[serde(default)]
        lane: Option<u32>,
    },
    /// Makes a car send the resume message, on which warned human-like drivers close up again.
    EaseWarning {
        /// The car; 0 by default.
        #[serde(default)]
        car: CarId,
    },
    /// Has the controller give platoons' leaders an order.
    Order {
        /// The one unit that is to give it; by default, all and the cellular link.
        #[serde(default)]
        unit: Option<usize>,
        /// What it says.
        order: Order,
    },
    /// Has the controller announce a speed limit.
    SpeedLimit {
        /// The lower station of its stretch.
        from_m: f64,
        /// The higher.
        to_m: f64,
        /// The limit.
        speed_mps: f64,
        /// Whom it is for; `Forward` by default.
        #[serde(default)]
        direction: Direction,
    },
    /// Has the controller announce an accident, which cars pass slowly.
    Accident {
        /// Where it is.
        station_m: f64,
        /// How slowly; 30 km/h by default.
        #[serde(default = "default_accident_mps")]
        speed_mps: f64,
        /// Whom it concerns; `Forward` by default.
        #[serde(default)]
        direction: Direction,
    },
    /// Ends every speed limit and accident.
    ClearSigns,
    /// Sends a pedestrian across the road.
    Pedestrian {
        /// Where.
        station_m: f64,
        /// From which side of the reference line; `Right` by default.
        #[serde(default = "default_side")]
        from: Side,
        /// How fast; 1.4 m/s by default.
        #[serde(default = "default_walk_mps")]
        speed_mps: f64,
    },
    /// Puts up one more roadside unit on a network. It gets the next index.
    AddUnit {
        /// East of the map's origin.
        x_m: f64,
        /// North of it.
        y_m: f64,
    },
    /// Ends the present phase of a network's traffic lights. Their programme goes on with the next.
    SwitchLight {
        /// Their name, as `convoy map --lights` lists it.
        light: String,
    },
    /// Switches a roadside unit.
    SetUnit {
        /// Its index.
        unit: usize,
        /// Whether it works.
        on: bool,
    },
    /// Puts something in the way of a roadside unit, or takes that away.
    Obstruct {
        /// Its index.
        unit: usize,
        /// What is added to the path-loss exponent of its links from now on.
        extra_exponent: f64,
    },
    /// Cuts or mends the line between the units and the controller.
    SetBackhaul {
        /// Whether it works.
        on: bool,
    },
}

impl Command {
    /// Whether it works with lanes that lie side by side along one line.
    pub(crate) fn needs_one_road(&self) -> bool {
        matches!(
            self,
            Self::Overtake { .. }
                | Self::Join { .. }
                | Self::Leave { .. }
                | Self::ChangeLane { .. }
                | Self::CutIn { .. }
                | Self::Pedestrian { .. }
                | Self::SpeedLimit { .. }
                | Self::Accident { .. }
                | Self::Drive { lane: Some(_), .. }
        )
    }

    /// The registered code that it names.
    pub(crate) fn choice(&self) -> Option<&Choice> {
        match self {
            Self::UseController { controller: choice, .. } | Self::UseBeaconing(choice) => Some(choice),
            _ => None,
        }
    }
}

fn default_accident_mps() -> f64 {
    ACCIDENT_SPEED_MPS
}

fn default_side() -> Side {
    Side::Right
}

fn default_walk_mps() -> f64 {
    1.4
}

fn default_power_dbm() -> f64 {
    20.0
}

fn default_accel_mps2() -> f64 {
    2.0
}

fn default_decel_mps2() -> f64 {
    7.84
}

/// As it is written in a timeline.
impl std::fmt::Display for Command {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let one_line = ron::ser::PrettyConfig::new().depth_limit(0);
        f.write_str(&ron::ser::to_string_pretty(self, one_line).map_err(|_| std::fmt::Error)?)
    }
}

/// From the text of a timeline, such as `Impair(Outage)`.
impl std::str::FromStr for Command {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        ron_text::from_text(text).map_err(|error| {
            let (cause, remedy) = ron_text::explain(&error.code);
            Error::new(format!("the command `{text}`"), cause, remedy)
        })
    }
}
