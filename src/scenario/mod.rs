//! Reads and checks our own files.

mod builtin;
pub mod catalogue;
mod choices;
mod command;
mod command_check;
mod factory;
mod fault;
mod loaded;
mod loader;
mod notes;
mod opening;
mod outline;
mod overrides;
mod platoon;
mod registry;
mod registry_entries;
pub mod ron_file;
mod saving;
mod settings;
mod source;
mod stand_in;
mod town;

pub use builtin::Kind;
pub use catalogue::catalogue;
pub use choices::{check_controller, check_figures};
pub use command::Command;
pub use factory::Factory;
pub use fault::Fault;
pub use loaded::Scenario;
pub use registry::Registry;
pub use registry_entries::accepted;
pub use settings::Settings;
pub use source::{Attachment, Source};
pub use town::{DrivenTown, Town};
