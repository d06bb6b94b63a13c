//! A recording as a program reads it.

use std::path::Path;

use super::reader::Recording;
use crate::metrics::{Snapshot, Summary};
use crate::scenario::{Command, Registry};
use crate::sim::{Error, Event};

/// The frames of a recording, in order of time. No model runs, so they show what was recorded.
pub struct Replay {
    recording: Recording,
    has_failed: bool,
}

/// One instant of a recording.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RecordedFrame {
    /// Every vehicle, with its numbers rounded to four decimals.
    pub snapshot: Snapshot,
    /// The figures so far.
    pub summary: Summary,
    /// What happened since the frame before.
    pub events: Vec<Event>,
    /// The commands since the frame before, each with its time in seconds.
    pub commands: Vec<(f64, Command)>,
}

impl Replay {
    /// Opens an MCAP file that Convoy wrote.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Ok(Self { recording: Recording::open(path, &Registry::new())?, has_failed: false })
    }

    /// Whether its writer was stopped before it could close the file.
    pub fn was_cut(&self) -> bool {
        self.recording.was_cut
    }
}

/// An error is its last item.
impl Iterator for Replay {
    type Item = Result<RecordedFrame, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let frame = (!self.has_failed).then(|| self.recording.next_frame())?.transpose()?;
        self.has_failed = frame.is_err();
        Some(frame.map(|frame| RecordedFrame {
            snapshot: frame.snapshot,
            summary: frame.summary,
            events: frame.happenings.events,
            commands: frame.happenings.commands.into_iter().map(|(at, what)| (at.secs(), what)).collect(),
        }))
    }
}
