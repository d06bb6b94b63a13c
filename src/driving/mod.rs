//! Decisions. A driver sees a [`DriverInput`] or by sight, and cannot read the true state of the road.

mod arbiter;
mod avoidance;
mod batches;
mod compliance;
pub mod controllers;
mod driver;
mod driver_input;
mod kinematics;
mod knowledge;
mod lane_change;
mod manoeuvres;
mod mode;
mod obstacles;
mod platoon;
pub mod street;
mod systems;
mod traffic;

pub use controllers::{
    Action, ControlInput, ControlLaw, ControlLawAdapter, ControlSettings, Controller, DriverView, Headway,
    HumanFollower, Idm, IdmFollower, Needs, OUTSIDE_ACCEL_MPS2, Spacing, VehicleController,
};
pub use driver::Driver;
pub use driver_input::Outstanding;
pub use knowledge::Knowledge;
pub use manoeuvres::{ManoeuvreSettings, Overtaker, OvertakingSettings, PlatoonManoeuvres, Request, Rule};
pub use mode::Mode;
pub use platoon::{
    AdaptiveSettings, CycleSettings, DriveCycle, Follower, Interruption, Leader, LeaderSettings,
    SpeedProfile, SpeedUnit,
};
pub use systems::plugin;
pub use traffic::{Human, LaneChanges, Mobil, TrafficModels};
