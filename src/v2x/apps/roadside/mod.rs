//! Roadside units, the central controller behind them, and the cellular link where none is in reach
//! (Dhawankar, 2021).

mod application;
mod backhaul;
mod budget;
mod controller;
mod downlink;
mod figures;
mod reports;
mod settings;
mod unit;
mod uplink;

pub use controller::{Roadside, RoadsideOrder};
pub use figures::{RoadsideSummary, UnitSummary};
pub use settings::{Point, RoadsideSettings, UnitLink, check_extra_exponent};
pub use unit::Unit;
