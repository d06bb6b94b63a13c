//! The built-in applications.

pub mod alerts;
mod clusters;
pub mod glosa;
pub mod intersection_warning;
mod report;
mod roadside;
pub mod spat;
mod vcast;
mod warning_relay;

pub use alerts::{AlertSettings, Alerts};
pub use clusters::{ClusterSettings, ClusterSummary, Clusters, Seat};
pub use roadside::{
    Point, Roadside, RoadsideOrder, RoadsideSettings, RoadsideSummary, Unit, UnitLink, UnitSummary,
    check_extra_exponent,
};
pub use vcast::{HopBin, MAX_HOPS, MAX_VCAST_CARS, Vcast, VcastSettings, VcastSummary};
pub use warning_relay::WarningRelay;
