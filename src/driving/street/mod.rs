//! Driving on a road network, by sight: limits, lights, the right of way and the choice of lane.
//!
//! Background vehicles drive by these rules alone. For a platoon car they are one more ceiling on its controller.

mod carelessness;
mod following;
mod gaps;
mod junctions;
mod lane_choice;
mod platoon;
mod precedence;
mod stops;
mod system;
mod way_ahead;
mod zipper;

pub use following::{can_stop_in_time, fits};
pub use platoon::platoon_style;
pub use system::{StreetDrivers, drive};
