//! What cars say and when: beacons, warnings and their relays.

mod accuracy;
mod attack;
mod exchange;
mod inbox;
mod lie;
mod membership;
mod message;
mod neighbours;
mod network;
mod pacing;
mod settings;
mod station;

use bevy::prelude::*;

pub use attack::{Attack, Attacker, DEFAULT_FLOOD_BYTES, Place};
pub use inbox::{Heard, Inbox};
pub use lie::{Liar, Lie};
pub use membership::{Link, Membership, Rank};
pub use message::{Announcement, HazardId, Intent, Message};
pub use neighbours::{Neighbour, Neighbours};
pub use network::Network;
pub use pacing::{Draw, Policy};
pub use settings::{BeaconSettings, WarningSettings};
pub use station::Station;

use crate::sim::{Advance, Phase};

pub fn plugin(app: &mut App) {
    app.add_systems(Advance, exchange::communicate.in_set(Phase::Communicate));
}
