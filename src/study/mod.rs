//! Many runs: sweeps over settings and seeds, their statistics, and a report.
//!
//! A study file becomes a [`Plan`] of numbered jobs. Each finished job is a line of a journal, and every
//! output is made from the journals alone, so it cannot depend on who ran which job, or when.

mod chart;
mod file;
mod folder;
mod job;
mod journal;
mod outcome;
mod plan;
mod planning;
mod report;
mod settings;
pub mod slurm;
mod statistics;
mod sweep;
mod tables;

pub use file::Study;
pub use folder::{Verdicts, merge};
pub use journal::{MAX_SHARDS, Shard};
pub use sweep::Sweep;
