//! The scenario's main settings, each of which restarts the run, and what is drawn.

use std::ops::RangeInclusive;

use bevy_egui::egui::{self, Slider, SliderClamping, Ui};

use super::picture::radio_and_light_ui;
use crate::scenario::Settings;
use crate::vehicle::Dynamics;
use crate::viewer::panel::state::PanelState;
use crate::viewer::panel::widgets::{choice_ui, heading_ui, slider_ui};
use crate::viewer::scene::Graphics;

/// A key, its label and unit, its range and decimals, and its value if the scenario has one.
type Setting =
    (&'static str, &'static str, &'static str, RangeInclusive<f64>, usize, fn(&Settings) -> Option<f64>);

const SETTINGS: [Setting; 12] = [
    ("platoons.0.cars", "cars", "", 1.0..=50.0, 0, |settings| Some(settings.platoons.first()?.cars.into())),
    ("traffic.density_veh_km", "traffic", " /km", 1.0..=60.0, 0, |settings| {
        let traffic = &settings.traffic;
        traffic.flow_veh_h.is_none().then_some(traffic.density_veh_km.unwrap_or(0.0))
    }),
    ("traffic.flow_veh_h", "traffic", " /h", 50.0..=1_500.0, 0, |settings| settings.traffic.flow_veh_h),
    ("traffic.trips_per_hour", "random trips", " /h", 0.0..=6_000.0, 0, |settings| {
        Some(settings.traffic.trips_per_hour)
    }),
    ("traffic.equipped_share", "with radios", "", 0.0..=1.0, 2, |settings| {
        Some(settings.traffic.equipped_share)
    }),
    ("parked.cars", "parked", "", 2.0..=2_000.0, 0, |settings| {
        Some(settings.parked.cars.into()).filter(|&cars| cars > 0.0)
    }),
    ("platoons.0.connected_share", "connected", "", 0.0..=1.0, 2, |settings| {
        Some(settings.platoons.first()?.connected_share)
    }),
    ("duration_s", "duration", " s", 10.0..=1_800.0, 0, |settings| Some(settings.duration_s)),
    ("radio.power_dbm", "power", " dBm", 0.0..=33.0, 0, |settings| Some(settings.radio.power_dbm)),
    ("beacons.bytes", "beacon", " B", 50.0..=1_000.0, 0, |settings| Some(settings.beacons.bytes.into())),
    ("lidar.noise_m", "LiDAR noise", " m", 0.0..=1.0, 2, |settings| Some(settings.lidar.noise_m)),
    ("platoons.0.vehicle.engine_lag_s", "engine lag", " s", 0.0..=1.0, 2, |settings| {
        Some(settings.platoons.first()?.vehicle.engine_lag_s)
    }),
];

const FOR_ONE_ROAD: [&str; 2] = ["traffic.density_veh_km", "traffic.flow_veh_h"];
const FOR_NETWORK: [&str; 2] = ["traffic.trips_per_hour", "traffic.equipped_share"];

#[derive(Default)]
pub struct SetUp {
    /// The key of the slider that is being dragged, and its value.
    dragged: Option<(&'static str, f64)>,
    typed: String,
}

impl SetUp {
    pub(crate) fn ui(&mut self, ui: &mut Ui, state: &mut PanelState) {
        heading_ui(ui, "Each change restarts the run");
        let settings = &state.playback.scenario.settings;
        let kinds = [(Dynamics::Rigid, "Rigid bodies"), (Dynamics::PointMass, "Point masses")];
        let is_network = state.playback.scenario.town.is_some();
        let mut change =
            if is_network { None } else { choice_ui(ui, kinds, |&kind| kind == settings.dynamics) }
                .map(|kind| format!("dynamics={kind:?}"));
        let dragged = self
            .dragged
            .take()
            .filter(|_| ui.ctx().dragged_id().is_some() || ui.input(|input| input.pointer.any_released()));
        for (key, label, unit, range, decimals, present) in SETTINGS {
            let is_for_this_map = !if is_network { FOR_ONE_ROAD } else { FOR_NETWORK }.contains(&key);
            let Some(present) = present(settings).filter(|_| is_for_this_map) else { continue };
            let mut value = dragged.filter(|dragged| dragged.0 == key).map_or(present, |dragged| dragged.1);
            let slider = Slider::new(&mut value, range)
                .clamping(SliderClamping::Never)
                .fixed_decimals(decimals)
                .suffix(unit)
                .text(label);
            if slider_ui(ui, slider, key) {
                change = Some(format!("{key}={value:.decimals$}"));
            } else if value != present {
                self.dragged = Some((key, value));
            }
        }
        let field = ui.add(egui::TextEdit::singleline(&mut self.typed).hint_text("any other: key=value"));
        if field.lost_focus()
            && ui.input(|input| input.key_pressed(egui::Key::Enter))
            && !self.typed.is_empty()
        {
            change = Some(self.typed.clone());
        }
        change.into_iter().for_each(|setting| state.session.set(state.playback, setting));

        heading_ui(ui, "Picture");
        ui.checkbox(&mut state.layers.lidar, "LiDAR returns (L)");
        ui.checkbox(&mut state.layers.ghosts, "ghosts of the neighbours (G)");
        radio_and_light_ui(ui, state);
        let qualities = [(Graphics::Full, "Full graphics"), (Graphics::Low, "Low graphics")];
        *state.graphics =
            choice_ui(ui, qualities, |quality| quality == state.graphics).unwrap_or(*state.graphics);
    }
}
