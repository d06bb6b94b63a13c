//! Takes a frame in every control period, and has another thread write it.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use mcap::McapResult;

use super::frame::{Frame, Happenings};
use super::writer::{Failure, Writer};
use crate::scenario::Scenario;
use crate::sim::{CONTROL_PERIOD, Error};
use crate::simulation::Simulation;

/// The most that a kill can lose, in real time.
const FLUSH_INTERVAL: Duration = Duration::from_millis(1_000);
/// The simulation waits for a disk that is farther behind.
const QUEUED_FRAMES: usize = 32;

/// What becomes of a file that exists already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overwrite {
    /// It is replaced.
    Allowed,
    /// It stays, and there is an error.
    Refused,
}

impl Overwrite {
    pub(crate) fn create(self, path: &Path) -> Result<File, Error> {
        let created = if self == Self::Allowed { File::create(path) } else { File::create_new(path) };
        created.map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => {
                Error::new(path.display(), "this file exists", "choose another name, or add `--force`")
            }
            _ => Error::unwritable(path, error),
        })
    }
}

/// Writes a run to an MCAP file, for `convoy replay`, `convoy render` and [`Replay`](crate::Replay).
pub struct Recorder {
    path: PathBuf,
    frames: Sender<Frame>,
    thread: JoinHandle<()>,
    failure: Failure,
    happenings: Happenings,
}

impl Recorder {
    /// Writes the scenario at once, so that a bad path or a full disk shows before the run starts.
    pub fn create(path: &Path, scenario: &Scenario, overwrite: Overwrite) -> Result<Self, Error> {
        let failure = Failure::default();
        let writer = Writer::new(overwrite.create(path)?, scenario, failure.clone())
            .map_err(|error| Error::unwritable(path, error))?;
        let ((frames, inbox), noted) = (crossbeam_channel::bounded(QUEUED_FRAMES), failure.clone());
        let thread = thread::spawn(move || {
            write(writer, &inbox).unwrap_or_else(|error| _ = noted.set(error.to_string()))
        });
        check(path, &failure)?;
        Ok(Self { path: path.to_owned(), frames, thread, failure, happenings: Happenings::default() })
    }

    /// Call it at time 0 and after every step.
    pub fn observe(&mut self, simulation: &Simulation) -> Result<(), Error> {
        self.happenings.collect(simulation);
        if simulation.now().is_multiple_of(CONTROL_PERIOD) || simulation.is_finished() {
            // A thread that has ended has noted why.
            let _ = self.frames.send(Frame::of(simulation, std::mem::take(&mut self.happenings)));
        }
        check(&self.path, &self.failure)
    }

    /// Closes the file. It then ends with the last whole 0.1 s that was observed, or with the end of the run.
    pub fn finish(self) -> Result<(), Error> {
        drop(self.frames);
        self.thread.join().map_err(|_| Error::unwritable(&self.path, "the writer stopped"))?;
        check(&self.path, &self.failure)
    }
}

fn check(path: &Path, failure: &Failure) -> Result<(), Error> {
    failure.get().map_or(Ok(()), |cause| Err(Error::unwritable(path, cause)))
}

fn write(mut writer: Writer, frames: &Receiver<Frame>) -> McapResult<()> {
    // The first frame goes to disk at once, so that there is always something to open.
    let mut flush_at = Some(Instant::now());
    let Ok(first) = frames.recv() else { return writer.finish() };
    writer.frame(&first)?;
    loop {
        if flush_at.take_if(|at| *at <= Instant::now()).is_some() {
            writer.flush()?;
        }
        match flush_at.map_or_else(|| Ok(frames.recv()?), |at| frames.recv_deadline(at)) {
            Ok(frame) => {
                writer.frame(&frame)?;
                flush_at.get_or_insert_with(|| Instant::now() + FLUSH_INTERVAL);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return writer.finish(),
        }
    }
}
