//! SUMO's networks, demand and configurations.

mod classes;
mod configuration;
mod definitions;
mod demand;
mod flows;
mod network;
mod polygons;
mod programmes;
mod values;
mod vehicle_types;

pub use configuration::Configuration;
pub use demand::{DemandFiles, read_demand};
pub use flows::Window;
pub(super) use network::read_network;
