//! OpenStreetMap extracts. The passes are: read the roads, cut them at shared nodes, join those nodes into junctions,
//! and connect the lanes.

mod bridges;
mod extract;
mod facts;
mod formats;
mod junctions;
pub(super) mod land_tags;
mod landscape;
mod lanes;
mod network;
mod segments;
mod signs;
mod tags;
mod turns;

pub use formats::{is_pbf, read_pbf, read_xml};
pub use network::plan;
pub(super) use tags::Tags;
