//! One shard's finished jobs, a line of JSON each. It is only ever added to, so a kill loses at most a line.

use std::fmt;
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::job::Done;
use super::plan::Plan;
use crate::sim::Error;

pub const MAX_SHARDS: usize = 10_000;

/// One part of a study's jobs. It is parsed from `I/N`, and is every N-th job from job I on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Shard {
    pub(crate) count: usize,
    /// From 1.
    pub(crate) number: usize,
}

impl Shard {
    /// All jobs.
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    pub(crate) fn jobs(self, jobs: usize) -> impl Iterator<Item = usize> {
        (self.number - 1..jobs).step_by(self.count)
    }

    fn is_valid(&self) -> bool {
        (1..=self.count).contains(&self.number) && self.count <= MAX_SHARDS
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text
            .split_once('/')
            .and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        let shard = parts.map(|(number, count)| Self { number, count }).filter(Self::is_valid);
        shard.ok_or_else(|| format!("write I/N, such as 2/8, with I from 1 to N and N at most {MAX_SHARDS}"))
    }
}

#[derive(Serialize, Deserialize)]
struct Header {
    fingerprint: String,
    shard: Shard,
}

pub struct Journal {
    path: PathBuf,
    file: File,
}

impl Journal {
    /// Opens it for this process alone, without any line that was cut short.
    pub fn open(folder: &Path, plan: &Plan, shard: Shard) -> Result<Self, Error> {
        let path = folder.join(format!("shard-{}-of-{}.jsonl", shard.number, shard.count));
        let unwritable = |error| Error::unwritable(&path, error);
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)
            .map_err(unwritable)?;
        // Some network file systems have no locks, and then it is up to the user.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::new(
                path.display(),
                "another process is running this shard",
                "wait for it, or stop it",
            ));
        }
        let (_, whole_bytes) = read_from(&path, &file, plan, |_| Ok(()))?;
        file.set_len(whole_bytes)
            .and_then(|()| std::io::Seek::seek(&mut &file, std::io::SeekFrom::End(0)))
            .map_err(unwritable)?;
        let mut journal = Self { path, file };
        if whole_bytes == 0 {
            journal.add(&Header { fingerprint: plan.fingerprint.clone(), shard })?;
        }
        Ok(journal)
    }

    pub fn add(&mut self, line: &impl Serialize) -> Result<(), Error> {
        let text = serde_json::to_string(line).expect("a line is plain data with named keys") + "\n";
        self.file.write_all(text.as_bytes()).map_err(|error| Error::unwritable(&self.path, error))
    }
}

/// Hands over each job. Returns the shard, unless the file is empty.
pub fn read(
    path: &Path,
    plan: &Plan,
    each: impl FnMut(Done) -> Result<(), Error>,
) -> Result<Option<Shard>, Error> {
    let file = File::open(path).map_err(|error| unreadable(path, error))?;
    Ok(read_from(path, &file, plan, each)?.0)
}

pub fn unreadable(path: &Path, error: impl fmt::Display) -> Error {
    Error::new(
        path.display(),
        format!("cannot read it: {error}"),
        "name a folder that `convoy sweep --out` wrote",
    )
}

/// Also returns the length of the whole lines.
fn read_from(
    path: &Path,
    file: &File,
    plan: &Plan,
    mut each: impl FnMut(Done) -> Result<(), Error>,
) -> Result<(Option<Shard>, u64), Error> {
    let (mut reader, mut line, mut shard, mut whole_bytes) = (BufReader::new(file), Vec::new(), None, 0);
    for number in 1.. {
        line.clear();
        reader.read_until(b'\n', &mut line).map_err(|error| unreadable(path, error))?;
        if !line.ends_with(b"\n") {
            break;
        }
        whole_bytes += line.len() as u64;
        let damaged = || {
            Error::new(
                format!("{}:{number}", path.display()),
                "this line is damaged",
                "delete it, and run the sweep again",
            )
        };
        if shard.is_some() {
            let is_sound = |done: &Done| {
                done.job < plan.jobs()
                    && done.rows.iter().all(|row| row.figures.split(',').count() == plan.metrics.len().max(1))
            };
            each(serde_json::from_slice(&line).ok().filter(is_sound).ok_or_else(damaged)?)?;
            continue;
        }
        let header: Header = serde_json::from_slice(&line)
            .ok()
            .filter(|header: &Header| header.shard.is_valid())
            .ok_or_else(damaged)?;
        if header.fingerprint != plan.fingerprint {
            let cause =
                format!("shard {} is from another study, or from another version of this one", header.shard);
            return Err(Error::new(path.display(), cause, "remove this file, and run that shard again"));
        }
        shard = Some(header.shard);
    }
    Ok((shard, whole_bytes))
}
