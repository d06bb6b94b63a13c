//! Writes runs to disk, and reads them back.

mod capture;
mod fcd;
mod format;
mod frame;
mod junit;
mod look;
mod outputs;
pub mod quoting;
mod reader;
mod recorder;
mod replay;
mod results;
mod writer;

pub use frame::{Frame, Happenings};
pub use look::{Build, Look};
pub use outputs::{Destinations, Outputs};
pub use reader::Recording;
pub use recorder::{Overwrite, Recorder};
pub use replay::{RecordedFrame, Replay};
pub use results::summary_json;
