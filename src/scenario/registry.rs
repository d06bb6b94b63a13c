//! The controllers, beacon policies and applications that a scenario can pick by name.

use std::fmt;
use std::path::PathBuf;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::factory::Factory;
use super::registry_entries::{Entries, Entry, accepted, with_defaults, without_settings};
use crate::driving::{ControlSettings, HumanFollower, IdmFollower, VehicleController};
use crate::sim::check::Checked;
use crate::sim::{Choice, Chosen, Error};
use crate::v2x::{AdaptiveBeaconing, Application, Beaconing, Policy, apps};

/// The names that scenarios can use: Convoy's own, and those that your program adds.
///
/// A type's fields are its settings, which a scenario writes after its name. Give it `#[serde(default)]`, so that a
/// scenario may leave settings out, and mark the fields that hold its state `#[serde(skip)]`.
#[derive(Clone)]
pub struct Registry {
    pub(crate) controllers: Entries<dyn VehicleController, ControlSettings>,
    pub(crate) policies: Entries<dyn Beaconing, AdaptiveBeaconing>,
    pub(crate) applications: Entries<dyn Application, ()>,
    /// The names that the program has added.
    own: Vec<&'static str>,
    /// The first name that could not be added. Loading a scenario reports it.
    fault: Option<Error>,
    /// What stands for the added code in a study's fingerprint, in place of the program's own file.
    pub(crate) code_version: Option<String>,
    /// What starts this command line, where that is not the running executable.
    pub(crate) launcher: Option<PathBuf>,
}

impl Registry {
    /// With the built-in names alone.
    pub fn new() -> Self {
        let empty = Self {
            controllers: Entries::new("controller"),
            policies: Entries::new("beacon policy"),
            applications: Entries::new("application"),
            own: Vec::new(),
            fault: None,
            code_version: None,
            launcher: None,
        };
        let built_in = empty
            .tuned_controller("Cacc", |_, control| Ok(Box::new(control.cacc)))
            .tuned_controller("Acc", |_, control| Ok(Box::new(control.acc)))
            .tuned_controller("Ploeg", |_, control| Ok(Box::new(control.ploeg)))
            .tuned_controller("Path", |_, control| Ok(Box::new(control.path)))
            .tuned_controller("Idm", |_, &ControlSettings { idm, desired_mps, .. }| {
                Ok(Box::new(IdmFollower { idm, desired_mps }))
            })
            .tuned_controller("Human", |_, control| {
                Ok(Box::new(HumanFollower::new(control.human, control.standstill_gap_m)))
            })
            .application::<apps::spat::Spat>("Spat")
            .application::<apps::glosa::Glosa>("Glosa")
            .application::<apps::intersection_warning::IntersectionWarning>("IntersectionWarning");
        Self { own: Vec::new(), ..Policy::NAMES.into_iter().fold(built_in, Self::released_policy) }
    }

    /// Adds a controller, which a platoon picks with `controller: NAME`.
    #[must_use]
    pub fn controller<C: VehicleController + Serialize + DeserializeOwned>(
        mut self,
        name: &'static str,
    ) -> Self {
        let added = self.controllers.add(Entry::new(name, with_defaults::<C>, |choice, _| {
            let controller: C = choice.read_settings()?;
            accepted(controller.check()).map(|()| Box::new(controller) as _)
        }));
        self.note(name, added)
    }

    /// Adds a beacon policy, which a scenario picks with `beacons: (policy: NAME)`.
    #[must_use]
    pub fn beaconing<B: Beaconing + Serialize + DeserializeOwned>(mut self, name: &'static str) -> Self {
        let added = self.policies.add(Entry::new(name, with_defaults::<B>, |choice, _| {
            let policy: B = choice.read_settings()?;
            accepted(policy.check()).map(|()| Box::new(policy) as _)
        }));
        self.note(name, added)
    }

    /// Adds an application, which a scenario picks with `applications: [NAME]`.
    #[must_use]
    pub fn application<A: Application + Serialize + DeserializeOwned>(mut self, name: &'static str) -> Self {
        let added = self.applications.add(Entry::new(name, with_defaults::<A>, |choice, ()| {
            let application: A = choice.read_settings()?;
            accepted(application.check()).map(|()| Box::new(application) as _)
        }));
        self.note(name, added)
    }

    /// Adds a controller that a [`Factory`] makes.
    #[must_use]
    pub fn controller_from(
        mut self,
        name: &'static str,
        factory: impl Factory<Code: VehicleController>,
    ) -> Self {
        let entry = Entry::of_factory(name, factory, |code| code.check().map(|()| Box::new(code) as _));
        let added = self.controllers.add(entry);
        self.note(name, added)
    }

    /// Adds a beacon policy that a [`Factory`] makes.
    #[must_use]
    pub fn beaconing_from(mut self, name: &'static str, factory: impl Factory<Code: Beaconing>) -> Self {
        let entry = Entry::of_factory(name, factory, |code| code.check().map(|()| Box::new(code) as _));
        let added = self.policies.add(entry);
        self.note(name, added)
    }

    /// Adds an application that a [`Factory`] makes.
    #[must_use]
    pub fn application_from(mut self, name: &'static str, factory: impl Factory<Code: Application>) -> Self {
        let entry = Entry::of_factory(name, factory, |code| code.check().map(|()| Box::new(code) as _));
        let added = self.applications.add(entry);
        self.note(name, added)
    }

    /// Names the version of added code that is not in the program's own file, such as a script. A study resumes only
    /// under the same version.
    #[must_use]
    pub fn with_code_version(self, version: impl Into<String>) -> Self {
        Self { code_version: Some(version.into()), ..self }
    }

    fn released_policy(mut self, name: &'static str) -> Self {
        let added = self.policies.add(Entry::new(
            name,
            |choice| choice.read_variant::<Policy>().map(|policy| Choice::of(&policy)),
            |choice, &tuning| {
                let policy: Policy = choice.read_variant()?;
                policy.check().map(|()| policy.code(tuning))
            },
        ));
        self.note(name, added)
    }

    /// One that takes its settings from the platoon's `control`.
    fn tuned_controller(
        mut self,
        name: &'static str,
        make: fn(&Choice, &ControlSettings) -> Checked<Box<dyn VehicleController>>,
    ) -> Self {
        let added = self.controllers.add(Entry::new(name, without_settings, make));
        self.note(name, added)
    }

    fn note(mut self, name: &'static str, added: Result<(), Error>) -> Self {
        self.own.push(name);
        Self { fault: self.fault.or(added.err()), ..self }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.fault.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn has_own(&self) -> bool {
        !self.own.is_empty()
    }

    /// No built-in controller does.
    pub(crate) fn reads_neighbours(&self, controller: &Chosen<dyn VehicleController>) -> bool {
        self.own.contains(&controller.choice.name()) && controller.code.uses_neighbours()
    }
}

impl Default for Registry {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Registry").field("own", &self.own).finish_non_exhaustive()
    }
}
