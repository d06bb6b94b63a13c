//! What cars and roadside units say, and when: beacons, warnings, and their way over several hops.

mod advice;
mod app_context;
mod application;
pub mod apps;
mod attacks;
pub mod beaconing;
mod exchange;
mod guidance;
mod hazards;
mod held_warnings;
mod horizon;
mod inbox;
mod messages;
mod neighbour_update;
mod neighbours;
mod network;
mod orders;
mod station;
mod warning_settings;
mod warnings;

use bevy::prelude::*;

pub use advice::{Advice, Limit};
pub use app_context::{AppContext, Node, NodeState, Transmission};
pub use application::{Application, Applications, Outgoing, Received, figures_of};
pub use apps::{
    AlertSettings, Alerts, ClusterSettings, ClusterSummary, Clusters, HopBin, MAX_HOPS, MAX_VCAST_CARS,
    Point, Roadside, RoadsideOrder, RoadsideSettings, RoadsideSummary, Seat, Unit, UnitLink, UnitSummary,
    Vcast, VcastSettings, VcastSummary, WarningRelay, check_extra_exponent,
};
pub use attacks::{Attack, Attacker, DEFAULT_FLOOD_BYTES, Liar, Lie, Place};
pub use beaconing::{
    AdaptiveBeaconing, BeaconDecision, BeaconInput, BeaconPlan, BeaconPolicy, BeaconPolicyAdapter,
    BeaconSettings, BeaconView, Beaconing, Draw, Policy,
};
pub use guidance::Guidance;
pub use hazards::{WarningChange, WarningNews};
pub use horizon::Horizon;
pub use inbox::{Heard, Inbox};
pub use messages::intersection;
pub use messages::{
    Announcement, Awareness, Beacon, Cancellation, Foreign, Formation, HeardWarning, Intent, Link,
    Membership, Message, OrderedGap, Urgency, Warning,
};
pub use neighbours::{HeardAhead, HeardCar, Neighbour, Neighbours};
pub use network::Network;
pub use orders::{ACCIDENT_SPEED_MPS, Order, Zone, ZoneKind};
pub use station::Station;
pub use warning_settings::{Route, WarningSettings};

use crate::sim::{Advance, Phase};

pub fn plugin(app: &mut App) {
    app.add_systems(Advance, exchange::advise_drivers.in_set(Phase::Advise)).add_systems(
        Advance,
        (neighbour_update::sweep, exchange::communicate).chain().in_set(Phase::Communicate),
    );
}
