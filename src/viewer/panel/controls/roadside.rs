//! The tab of roadside units, the controller behind them, and hazards on the road.

use bevy_egui::egui::{Slider, Ui};

use super::place::station_ahead_m;
use crate::road::{Direction, Side};
use crate::scenario::Command;
use crate::v2x::{ACCIDENT_SPEED_MPS, Order};
use crate::viewer::panel::widgets::{button_ui, heading_ui};
use crate::viewer::playback::Playback;

/// Of a long row of units, the nearest are listed.
const LISTED_UNITS: usize = 6;
const LIMIT_LENGTH_M: f64 = 500.0;

pub struct Roadside {
    speed_kmh: f64,
}

impl Default for Roadside {
    fn default() -> Self {
        Self { speed_kmh: 50.0 }
    }
}

impl Roadside {
    pub fn ui(&mut self, ui: &mut Ui, playback: &mut Playback) {
        let mut commands = Vec::new();
        let mut offer_ui = |ui: &mut Ui, label: &str, hint: &str, is_active: bool, command| {
            commands
                .extend(button_ui(ui, label, hint, |button| button.selected(is_active)).then_some(command));
        };
        let (wayside, car) = (&playback.frame().scene.roadside, playback.selected_car());
        let ahead_m = |span_s: f64| {
            station_ahead_m(playback, (span_s * car.map_or(0.0, |car| car.speed_mps)).max(20.0))
        };
        let platoon =
            car.and_then(|car| car.platoon).map(|index| &playback.scenario.settings.platoons[index]);
        let direction = platoon.map_or(Direction::Forward, |platoon| platoon.direction);
        let from = if direction == Direction::Forward { Side::Right } else { Side::Left };
        let pedestrian = Command::Pedestrian { station_m: ahead_m(5.0), from, speed_mps: 1.4 };
        offer_ui(ui, "Pedestrian", "Someone crosses 5 s ahead of the platoon.", false, pedestrian);
        if playback.scenario.settings.roadside.exists() {
            heading_ui(ui, "Central controller");
            ui.add(Slider::new(&mut self.speed_kmh, 10.0..=130.0).integer().suffix(" km/h"));
            let (speed_mps, station_m) = ((self.speed_kmh / 0.036).round() / 100.0, ahead_m(12.0));
            let end_m = (station_m + direction.sign() * LIMIT_LENGTH_M).max(0.0);
            ui.horizontal_wrapped(|ui| {
                let order = Order { speed_mps: Some(speed_mps), ..Order::default() };
                offer_ui(
                    ui,
                    "Order",
                    "Every leader is to hold this speed.",
                    false,
                    Command::Order { unit: None, order },
                );
                let limit = Command::SpeedLimit {
                    from_m: station_m.min(end_m),
                    to_m: station_m.max(end_m),
                    speed_mps,
                    direction,
                };
                offer_ui(ui, "Limit", "This speed, on 500 m of the road ahead", false, limit);
                let accident = Command::Accident { station_m, speed_mps: ACCIDENT_SPEED_MPS, direction };
                offer_ui(ui, "Accident", "Ahead; cars that hear of it pass at 30 km/h.", false, accident);
                offer_ui(ui, "Clear signs", "End every limit and accident.", false, Command::ClearSigns);
                let (is_cut, hint) =
                    (wayside.backhaul_is_cut, "Units keep their last orders, and hear no new ones.");
                offer_ui(ui, "Cut backhaul", hint, is_cut, Command::SetBackhaul { on: is_cut });
            });
            commands.extend(unit_switches_ui(ui, playback));
        } else {
            ui.label("This scenario has no roadside unit.");
        }
        commands.into_iter().for_each(|command| playback.send(command));
    }
}

pub(super) fn unit_switches_ui(ui: &mut Ui, playback: &Playback) -> Option<Command> {
    let here = playback.pose(playback.selected).position;
    let mut units: Vec<_> = playback.frame().scene.roadside.units.iter().enumerate().collect();
    units.sort_by(|a, b| here.distance(a.1.position.into()).total_cmp(&here.distance(b.1.position.into())));
    units.truncate(LISTED_UNITS);
    units.sort_by_key(|&(index, _)| index);
    let row = ui.horizontal_wrapped(|ui| {
        units.retain(|(unit, seen)| {
            button_ui(ui, &format!("Unit {unit}"), "Switch it off or on.", |button| button.selected(seen.on))
        });
        units.first().map(|&(unit, seen)| Command::SetUnit { unit, on: !seen.on })
    });
    row.inner
}
