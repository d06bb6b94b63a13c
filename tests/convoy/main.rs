//! Tests of the library and the binary from outside. They are one program, so Bevy is linked once.
//!
//! Those marked `#[ignore]` need outside data or programs; `.ci/run` runs them.

// Clippy's exemption for tests does not reach their helper functions.
#![allow(clippy::unwrap_used)]

mod architecture;
mod attacks;
mod bad_input;
mod beaconing;
mod braking;
mod builtins;
mod captures;
mod controllers;
mod cycles;
mod driving;
mod dynamics;
mod embedding;
mod emulation;
mod examples;
mod figures;
#[cfg(feature = "viewer")]
mod films;
mod forks;
mod formats;
mod gzip;
mod hashes;
mod imports;
mod library;
mod manual;
mod networks;
mod outputs;
mod overtaking;
mod radios;
mod random_platoons;
mod random_scenarios;
mod recordings;
mod reference_files;
mod roadside;
mod shockwave;
mod single_domain;
mod slots;
mod studies;
mod support;
mod teamwork;
mod trace_files;
mod traces;
mod traffic;
#[cfg(target_os = "linux")]
mod unkind_systems;
mod validation;
mod vcast;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
