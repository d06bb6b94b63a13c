//! Carries frames between cars, event by event. It knows nothing of what they say.

mod access_category;
mod airtime;
mod channel;
mod copies;
mod coverage;
mod curve;
mod dsrc;
mod error_table;
mod ideal;
mod impairment;
mod jammer;
mod link_table;
mod medium;
mod packet;
mod settings;
mod sidelink;
mod single_domain;
mod tally;
mod tap;
mod tdma;
mod technology;
mod timers;
mod trace;
mod units;

pub use access_category::AccessCategory;
pub use airtime::Airtime;
pub use channel::Obstacle;
pub use coverage::{Coverage, Reception};
pub use impairment::{Impairment, Scope};
pub use jammer::{Jammer, MAX_ATTACKERS, Pattern};
pub use medium::{Delivery, Radio};
pub use packet::{Fate, Packet, Service};
pub use settings::{RadioSettings, Tech};
pub use sidelink::Rates;
pub use single_domain::{Access, Burst, BurstLog};
pub use tally::{COUNTED_RANGE_M, Counting, Outcomes};
pub use tap::Met;
pub use tdma::Slot;
pub use timers::Timers;
pub use trace::{Activity, Mark, TRACE_SPAN};
pub use units::{Db, Dbm};

#[cfg(test)]
mod properties;
#[cfg(test)]
mod tests;
