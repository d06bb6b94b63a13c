//! What frames say.

mod beacon;
pub mod intersection;
mod membership;
mod message;
mod serial;
mod warning;

pub use beacon::{Announcement, Beacon, Crowd, Formation, Intent, OrderedGap};
pub use membership::{Link, Membership};
pub use message::{Foreign, Message};
pub use serial::{Awareness, Serials};
pub use warning::{Cancellation, HazardId, HeardWarning, Urgency, Warning};
