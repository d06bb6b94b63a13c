//! Spawns the world of a scenario, steps it, and applies commands to it.

mod applications;
mod commands;
mod fork;
mod own_code;
mod run;
mod spawn;
mod town;

pub use run::Simulation;
