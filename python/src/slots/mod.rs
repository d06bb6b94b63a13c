//! Python objects in Convoy's three slots, and what they are given.

mod application;
mod beaconing;
mod code;
mod context;
mod controller;
mod maker;
mod views;

pub use application::{Outgoing, PythonApplication, Received};
pub use beaconing::{BeaconDecision, BeaconView, PythonBeaconing};
pub use code::{Code, Slot, forking, lasting_name};
pub use context::{AppContext, Node, NodeState};
pub use controller::{Action, PythonController};
pub use maker::Maker;
pub use views::{HeardCar, HeardWarning, SeenCar, Spacing, View};
