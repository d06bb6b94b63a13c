//! Convoy simulates connected vehicles: platoons, their sensors, their radios, and what happens
//! when the network fails.
//!
//! ```
//! use convoy::{Command, Impairment, Mode, Scenario, Simulation};
//!
//! let scenario = Scenario::load("platoon", &["platoons.0.cars=4", "duration_s=30"])?;
//! let mut simulation = Simulation::new(&scenario);
//! simulation.run_until(20.0);
//! simulation.send(Command::Impair(Impairment::Outage))?;
//! let summary = simulation.run();
//!
//! assert_eq!(simulation.snapshot().cars[1].mode, Mode::Fallback);
//! assert_eq!(summary.collisions, 0);
//! # Ok::<(), convoy::Error>(())
//! ```

// A few accessors serve only the viewer. The default build still finds code that nothing uses.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]

mod cli;
mod driving;
mod emulate;
#[cfg(any(test, feature = "fuzz"))]
#[doc(hidden)]
pub mod fuzz;
mod import;
mod metrics;
mod mobility;
mod radio;
mod record;
mod road;
mod scenario;
mod sensing;
mod sim;
mod simulation;
mod study;
mod v2x;
mod vehicle;
#[cfg(feature = "viewer")]
mod viewer;
mod wire;

pub use driving::{ControlLaw, Controller, DriverView, Headway, Mode, Rule};
pub use metrics::{
    AlertSummary, AwarenessSummary, BurstSummary, CarState, DistanceBin, LinkSummary, Losses,
    ManoeuvreSummary, PlatoonSummary, Snapshot, Summary, TrafficSummary, Verdict,
};
pub use mobility::TraceSummary;
pub use radio::{Impairment, Pattern};
pub use road::{Direction, Side};
pub use scenario::{Command, Fault, Scenario};
pub use sensing::SeenCar;
pub use sim::{
    Alert, CallbackError, CallbackResult, CarId, Error, ErrorKind, Event, EventKind, Manoeuvre, Progress,
    Reason, Stage,
};
pub use simulation::Simulation;
pub use v2x::{
    Attack, BeaconPlan, BeaconPolicy, BeaconView, ClusterSummary, Draw, HeardCar, HopBin, Lie, Order, Place,
    Policy, RoadsideSummary, UnitSummary, VcastSummary,
};

#[doc(hidden)]
pub use cli::main as cli_main;
pub use driving::{Action, ControlInput, Needs, Spacing, VehicleController};
pub use radio::AccessCategory;
pub use record::{Overwrite, RecordedFrame, Recorder, Replay};
pub use scenario::{Factory, Registry};
pub use sim::Choice;
pub use study::{Shard, Study};
pub use v2x::{
    Advice, AppContext, Application, Node, NodeState, Outgoing, Received, Transmission, WarningChange,
    WarningNews,
};
pub use v2x::{BeaconDecision, BeaconInput, Beaconing};
pub use v2x::{HeardWarning, Urgency};
