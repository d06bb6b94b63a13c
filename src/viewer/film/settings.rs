//! What is to be filmed, and how.

use std::path::PathBuf;

use bevy::prelude::*;

use crate::record::Overwrite;
use crate::sim::CarId;
use crate::viewer::scene::Staging;

pub struct Film {
    pub path: PathBuf,
    pub overwrite: Overwrite,
    pub size: UVec2,
    /// By default 30, and 15 for a GIF.
    pub fps: Option<f64>,
    pub speed: f64,
    pub from_s: Option<f64>,
    pub to_s: Option<f64>,
    pub staging: Staging,
    pub zoom: f32,
    pub car: Option<CarId>,
    pub overlay: bool,
}
