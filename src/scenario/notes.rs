//! Settings that are allowed, but may not do what their author expects.

use bevy::math::DVec2;

use super::command::Command;
use super::platoon::Lineup;
use super::settings::Settings;
use crate::radio::Tech;
use crate::road::network::RoadNetwork;
use crate::v2x::apps::intersection_warning::IntersectionWarning;
use crate::v2x::{Place, Policy, UnitLink};

/// A place that is farther from every road was probably given in another frame.
const BESIDE_ROADS_M: f64 = 5_000.0;

impl Settings {
    pub(super) fn notes(&self, lineups: &[Lineup], has_lights: bool) -> Vec<String> {
        let overruled = self.platoons.iter().enumerate().filter_map(|(index, platoon)| {
            let key = platoon.key_overruling_headway(&lineups[index])?;
            Some(format!("platoon {index} takes its gap from `{key}`, and not from `headway`"))
        });
        let of_radio = self.radio.notes().into_iter().chain(self.rounding_note()).chain(self.power_note());
        overruled.chain(of_radio).chain(self.application_notes(has_lights)).collect()
    }

    pub(super) fn network_notes(&self, network: &RoadNetwork) -> impl Iterator<Item = String> {
        let of_commands = self.timeline.iter().filter_map(|entry| match entry.command {
            Command::AddUnit { x_m, y_m } | Command::Attack { place: Place::At { x_m, y_m }, .. } => {
                Some((DVec2::new(x_m, y_m), 0.0))
            }
            Command::ImpairZone { x_m, y_m, radius_m, .. } => Some((DVec2::new(x_m, y_m), radius_m)),
            _ => None,
        });
        let of_units =
            self.roadside.units.iter().filter_map(|unit| unit.at).map(|at| (DVec2::new(at.x_m, at.y_m), 0.0));
        let [low, high] = network.bounds();
        let astray = of_commands
            .chain(of_units)
            .find(|&(point, radius_m)| point.distance(point.clamp(low, high)) > radius_m + BESIDE_ROADS_M);
        let astray = astray.map(|(DVec2 { x, y }, _)| format!("the place ({x}, {y}) is far from every road; `convoy map MAP --edges` prints the world's coordinates"));
        let is_unblocked =
            !network.buildings.is_empty() && self.radio.buildings.block && !self.radio.has_channel();
        astray.into_iter().chain(is_unblocked.then(|| {
            "this radio delivers frames whatever their power, so buildings do not block it".to_owned()
        }))
    }

    /// Where an application has no way onto the air, or nothing to hear.
    fn application_notes(&self, has_lights: bool) -> impl Iterator<Item = String> {
        let has_mute_units = !self.roadside.units.is_empty() && self.roadside.link == UnitLink::Budget;
        let runs = |name| self.applications.iter().any(|application| application.name() == name);
        let has_units = !self.roadside.units.is_empty()
            || self.timeline.iter().any(|entry| matches!(entry.command, Command::AddUnit { .. }));
        let mut warnings =
            self.applications.iter().filter(|application| application.name() == "IntersectionWarning");
        let relays = warnings.any(|choice| {
            choice.read_settings::<IntersectionWarning>().is_ok_and(|warning| warning.relays())
        });
        let notes = [
            (relays && !has_units, "`IntersectionWarning` relays nothing, because `roadside.units` is empty"),
            (runs("Spat") && !has_lights, "the map has no traffic lights, so `Spat` sends nothing"),
            (runs("Glosa") && !runs("Spat"), "`Glosa` hears no light, because `applications` lacks `Spat`"),
            (
                self.radio.tech == Tech::Tdma,
                "under TDMA an application's message waits for room in its sender's slot, and a slot that \
 beacons fill has none; such messages count in `loss.unsent`",
            ),
            (
                has_mute_units,
                "with `roadside.link: Budget` the units have no radio, so no application runs on them",
            ),
        ];
        let has_applications = !self.applications.is_empty();
        notes.into_iter().filter(move |note| note.0 && has_applications).map(|note| note.1.to_owned())
    }

    /// The published policies draw up to 96 mW, which is just under the default power.
    fn power_note(&self) -> Option<String> {
        let draws_power =
            matches!(self.beacons.policy.read_variant(), Ok(Policy::Random(_) | Policy::Kloiber { .. }));
        (draws_power && self.radio.power_dbm < 19.8).then(|| {
            "the beacon policy draws powers of up to 19.8 dBm, whatever `radio.power_dbm` says".to_owned()
        })
    }

    /// For the first policy of the run whose rate a sidelink changes.
    fn rounding_note(&self) -> Option<String> {
        let rates = Some(self.radio.rates()).filter(|rates| rates.are_limited())?;
        let later = self.timeline.iter().filter_map(|entry| match entry.command {
            Command::SetBeaconing(policy) => Some(policy),
            Command::UseBeaconing(ref choice) => choice.read_variant().ok(),
            _ => None,
        });
        let change =
            self.beacons.policy.read_variant::<Policy>().into_iter().chain(later).find_map(|policy| {
                match policy.hz() {
                    Some(hz) => {
                        let sent_hz = rates.nearest_hz(hz);
                        ((sent_hz / hz - 1.0).abs() > 1e-3)
                            .then(|| format!("beacons go at {sent_hz:.2} Hz, and not at {hz}"))
                    }
                    None if matches!(policy, Policy::Cam | Policy::Ivtrc | Policy::IvtrcTh) => None,
                    None => Some(format!("the rates that {policy:?} chooses are rounded")),
                }
            })?;
        Some(format!(
            "{change}, to fit a period that the sidelink can reserve; `radio.sidelink.round_intervals=false` turns that off"
        ))
    }
}
