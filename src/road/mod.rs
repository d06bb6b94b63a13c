//! Roads: a network with junctions, or one reference line with lanes on both sides.
//!
//! The world has x east, y north and z up. In the road's frame, the *station* is the distance along
//! the reference line and the *offset* is the distance to its left.

pub mod buildings;
mod earth;
mod geometry;
pub mod landscape;
mod lanes;
mod line;
mod map;
pub mod network;
pub mod polyline;
mod projection;

pub use earth::{Earth, Geodetic};
pub use geometry::{Road, RoadPoint};
pub use lanes::{Direction, Lane, LaneSet, Lanes, SHOULDER_M, Side};
pub use map::{MAP_VERSION, MapSettings};
pub use projection::TransverseMercator;

#[cfg(test)]
pub mod tests;
