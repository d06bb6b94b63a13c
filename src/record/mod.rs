//! Writes runs to disk, and reads them back.

mod format;
mod frame;
mod reader;
mod recorder;
mod results;
mod writer;

pub use frame::{Frame, Happenings};
pub use reader::Recording;
pub use recorder::{Overwrite, Recorder};
pub use results::{ResultsFolder, summary_json};
