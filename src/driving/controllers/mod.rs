//! The laws by which followers drive, and the slot that they fill.

mod acc;
mod cacc;
pub mod control_law;
mod human;
mod idm;
mod path;
mod ploeg;
mod settings;
mod situation;
mod slot;
mod spacing;

pub use control_law::{ControlLaw, ControlLawAdapter, DriverView, OUTSIDE_ACCEL_MPS2};
pub use human::HumanFollower;
pub use idm::{Idm, IdmFollower};
pub use ploeg::PloegGains;
pub use settings::{ControlSettings, Controller, HandoverSettings, PlausibilitySettings};
pub use situation::Situation;
pub use slot::{Action, ControlInput, Needs, Turn, VehicleController, ask};
pub use spacing::{HEADWAY_RANGE_S, Headway, Spacing};

#[cfg(test)]
mod tests;
