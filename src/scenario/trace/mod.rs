//! Recorded mobility as traffic: SUMO's floating car data, ns-2 traces and GPS logs.

mod fcd;
mod gps;
mod ns2;
mod playback;
mod spool;
mod spooler;
mod text;

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use playback::{Playback, plugin};

use super::Error;
use crate::road::Geodetic;
use crate::sim::check::{Checked, MAX_TIME_S, within};
use spool::Spool;
use spooler::Spooler;
use text::{MAX_PIECE_BYTES, Text};

const HEAD_LINES: usize = 400;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TraceSettings {
    /// Empty for none.
    pub file: String,
    /// The trace's time at the start of the run; by default, its earliest.
    pub start_s: Option<f64>,
    /// A vehicle of a GPS log is off the road during a longer gap.
    pub max_gap_s: f64,
    /// Whether an ns-2 node is there only from its first command to its last arrival.
    pub only_while_moving: bool,
    /// Whether the `x` and `y` of floating car data are degrees, if its header does not say so.
    pub geographic: bool,
}

impl Default for TraceSettings {
    fn default() -> Self {
        Self {
            file: String::new(),
            start_s: None,
            max_gap_s: 30.0,
            only_while_moving: false,
            geographic: false,
        }
    }
}

impl TraceSettings {
    pub fn check(&self) -> Checked {
        within("start_s", self.start_s.unwrap_or(0.0), -1e11..=1e11)?;
        within("max_gap_s", self.max_gap_s, 0.001..=MAX_TIME_S)
    }
}

/// All that a recording needs of a trace.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Outline {
    /// The most that are there at a time.
    pub cars: usize,
    /// How often a vehicle moved impossibly far between two samples.
    pub jumps: usize,
    pub fingerprint: String,
    pub origin: Option<Geodetic>,
    /// Enough of the legs to draw the roads.
    pub paths: Vec<[[f64; 2]; 2]>,
}

#[derive(Clone, Debug)]
pub struct Trace {
    pub outline: Arc<Outline>,
    /// `None` in a recording, which is only shown.
    pub(super) spool: Option<Arc<Spool>>,
}

/// What is wrong at the present line.
struct Flaw {
    cause: String,
    remedy: String,
}

impl Flaw {
    fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { cause: cause.into(), remedy: remedy.into() }
    }
}

/// The first lines, by which the format is told. XML may have them all on one.
fn head(text: &mut Text) -> Result<String, Flaw> {
    let mut head = String::new();
    for _ in 0..HEAD_LINES {
        let Some(line) = text.next_line()?.filter(|_| head.len() < MAX_PIECE_BYTES) else { break };
        head.extend([line, "\n"]);
    }
    if head.contains('\0') {
        Err(Flaw::new("this is not a text file", "unpack it, or export it as CSV"))
    } else {
        Ok(head)
    }
}

impl Trace {
    pub(super) fn read(
        path: &Path,
        settings: &TraceSettings,
        origin: Option<Geodetic>,
    ) -> Result<Self, Error> {
        let at_file = |flaw: Flaw| Error::new(path.display(), flaw.cause, flaw.remedy);
        let open = || Text::open(path).map_err(|error| at_file(error.into()));
        let (mut text, mut spooler) = (open()?, Spooler::new(origin).map_err(|error| at_file(error.into()))?);
        let is_xml = open()?
            .next_markup()
            .is_ok_and(|markup| markup.is_some_and(|first| first.trim_start().starts_with('<')));
        let head = if is_xml { String::new() } else { head(&mut open()?).map_err(at_file)? };
        let read = match head.contains("$node_(") {
            _ if is_xml => fcd::read(&mut text, settings, &mut spooler),
            true => ns2::read(&mut text, settings, &mut spooler),
            false => gps::read(&head, &mut text, settings, &mut spooler),
        };
        read.map_err(|flaw| {
            Error::new(format!("{}:{}", path.display(), text.line), flaw.cause, flaw.remedy)
        })?;
        let (outline, spool) = spooler.finish(settings.start_s).map_err(at_file)?;
        Ok(Self { outline: Arc::new(outline), spool: Some(Arc::new(spool)) })
    }
}
