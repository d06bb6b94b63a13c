//! The vehicles on a road network: who is on which lane, and who has the right of way where.

mod car;
mod collisions;
mod foresight;
mod movement;
mod occupancy;
mod surroundings;

use bevy::prelude::*;

pub use car::{Hold, PathEnd, Step, StreetCar, Style, Ticket};
pub use foresight::Encounter;
pub use occupancy::{Occupant, Streets};
pub use surroundings::{Near, Spot};

use crate::sim::{Advance, Observe, Phase};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Advance, movement::advance.in_set(Phase::Move))
        .add_systems(Observe, (movement::locate, collisions::detect).chain().in_set(Phase::Locate));
}
