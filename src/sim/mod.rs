//! What every model shares: time, the phases of a step, random streams, events and checks.

pub mod check;
mod choice;
mod clock;
mod error;
mod event;
mod failure;
mod fleet;
mod histogram;
mod manoeuvre;
mod random;
pub mod ratio;
mod refusal;
pub mod ron_text;
mod root;
mod schedule;
mod time;

pub use choice::{Choice, Chosen};
pub use clock::{CONTROL_PERIOD, CONTROL_PERIOD_S, Clock};
pub use error::{CallbackError, CallbackResult, Error, ErrorKind};
pub use event::{Alert, Event, EventKind, EventLog};
pub use failure::CallbackFailure;
pub use fleet::{CarId, Census, Fleet};
pub use histogram::Histogram;
pub use manoeuvre::{Manoeuvre, Progress, Reason, Stage};
pub use random::{Purpose, Seed, Stream};
pub use ratio::ratio;
pub use refusal::{Refusal, Refusals};
pub use ron_text::{MAX_DEPTH, explain, from_text};
pub use root::falling_root;
pub use schedule::{Advance, Observe, Phase, StepSchedules, plugin};
pub use time::SimTime;
