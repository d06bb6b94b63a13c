//! The settings that name code: filling in their defaults, and turning them into that code.

use std::collections::BTreeSet;

use super::command::Command;
use super::platoon::PlatoonSettings;
use super::registry::Registry;
use super::settings::Settings;
use crate::driving::{Spacing, VehicleController};
use crate::radio::Tech;
use crate::sim::check::{Checked, Invalid, within};
use crate::sim::{Choice, Chosen};
use crate::v2x::{Application, Beaconing};

impl Settings {
    pub(super) fn complete_choices(&mut self, registry: &Registry) {
        self.platoons.iter_mut().for_each(|platoon| registry.controllers.complete(&mut platoon.controller));
        registry.policies.complete(&mut self.beacons.policy);
        self.applications.iter_mut().for_each(|application| registry.applications.complete(application));
        for entry in &mut self.timeline {
            match &mut entry.command {
                Command::UseController { controller, .. } => registry.controllers.complete(controller),
                Command::UseBeaconing(policy) => registry.policies.complete(policy),
                _ => {}
            }
        }
    }

    pub(super) fn make_application(
        &self,
        index: usize,
        registry: &Registry,
    ) -> Checked<Chosen<dyn Application>> {
        let choice = &self.applications[index];
        let application = registry.applications.make(choice, &())?;
        if self.applications[..index].iter().any(|earlier| earlier.name() == choice.name()) {
            let remedy = "list it once, or register it under a second name";
            return Err(Invalid::new("", format!("`{}` is listed twice", choice.name()), remedy));
        }
        check_figures(&*application.code).map(|()| application)
    }

    /// A beacon policy, if it can work on this scenario's radio.
    pub fn make_policy(&self, choice: &Choice, registry: &Registry) -> Checked<Chosen<dyn Beaconing>> {
        let policy = registry.policies.make(choice, &self.beacons.adaptive)?;
        self.check_policy(&policy).map(|()| policy)
    }

    pub fn check_policy(&self, Chosen { choice, code }: &Chosen<dyn Beaconing>) -> Checked {
        let refuse = |cause: &str, remedy| Err(Invalid::new("", cause, remedy));
        match (self.radio.tech, code.fixed_hz()) {
            (Tech::Ideal, _) if code.uses_busy_time() => refuse(
                &format!("the ideal radio has no busy ratio for `{}` to steer by", choice.name()),
                "choose another policy or another `radio.tech`",
            ),
            (Tech::SingleDomain, _) if code.uses_neighbours() => refuse(
                "this policy needs neighbour tables, which the cars of a single domain do not keep",
                "choose another policy, or `radio.tech=Dsrc`",
            ),
            (Tech::Tdma, Some(hz)) if hz * self.radio.tdma.frame_s > 1.0 + 1e-9 => refuse(
                &format!("a TDMA frame has one slot for each car, too few for {hz} Hz"),
                "lower the rate, or shorten `radio.tdma.frame_s`",
            ),
            (_, hz) => within("hz", hz.unwrap_or(1.0), 0.01..=1_000.0),
        }
    }
}

impl PlatoonSettings {
    /// This platoon's own controller, or another for it.
    pub fn make_controller(
        &self,
        choice: &Choice,
        registry: &Registry,
    ) -> Checked<Chosen<dyn VehicleController>> {
        let controller = registry.controllers.make(choice, &self.control)?;
        check_controller(&*controller.code, self.vehicle.body().length_m).map(|()| controller)
    }
}

/// The numbers by which a controller describes itself.
pub fn check_controller(controller: &dyn VehicleController, length_m: f64) -> Checked {
    let Spacing { standstill_m, headway_s } =
        controller.own_spacing(length_m).unwrap_or(Spacing::new(1.0, 1.0));
    // A person's gap at rest may be given between centres that are closer than the vehicles are long.
    let checks = [
        ("its gap at rest", standstill_m, -length_m..=1_000.0),
        ("its headway", headway_s, 0.0..=100.0),
        ("its steady gap factor at rest", controller.steady_gap_factor(0.0), 0.01..=100.0),
        ("its hardest braking", controller.max_decel_mps2().unwrap_or(1.0), 0.1..=15.0),
    ];
    checks.into_iter().try_for_each(|(what, value, range)| {
        within("", value, range)
            .map_err(|invalid| Invalid { cause: format!("{what} of {}", invalid.cause), ..invalid })
    })
}

/// The names of an application's figures become keys of the outputs.
pub fn check_figures(application: &dyn Application) -> Checked {
    let mut names = BTreeSet::new();
    let is_key = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if let Some((name, _)) =
        application.figures().into_iter().find(|(name, _)| !is_key(name) || !names.insert(*name))
    {
        let remedy = "give each figure a name of its own, made of letters, digits and `_`";
        return Err(Invalid::new("", format!("its figure `{name}` cannot be a key"), remedy));
    }
    Ok(())
}
