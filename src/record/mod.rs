//! Writes runs to disk.

mod results;

pub use results::{ResultsFolder, summary_json};
