//! Reads other tools' files into our types.

pub mod built_in;
pub mod cycle;
mod input;
mod map_facts;
pub mod maps;
mod opendrive;
mod osm;
pub mod sumo;
mod table;
mod trace;

pub use input::{encoding_of, seekable, unpacked};
pub use map_facts::MapFacts;
pub use trace::{Outline, Trace, TraceSettings};
