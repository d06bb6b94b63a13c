//! The left panel: everything that sends a command.

use bevy_egui::egui::{self, Color32, Slider, Ui};

use super::{button_ui, heading_ui};
use crate::driving::{Controller, Headway, Mode};
use crate::radio::{Impairment, Scope};
use crate::scenario::Command;
use crate::viewer::palette;
use crate::viewer::playback::Playback;

const G_MPS2: f64 = 9.8;

#[derive(Clone, Copy, PartialEq)]
enum Target {
    All,
    SelectedCar,
    Stretch,
}

/// Where the sliders stand.
pub struct Controls {
    run_number: u64,
    target: Target,
    stretch_m: (f64, f64),
    loss_percent: f64,
    delay_ms: f64,
    jitter_ms: f64,
    good_packets: f64,
    lost_packets: f64,
    brake_g: f64,
    /// While its slider is being dragged.
    headway_s: Option<f64>,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            run_number: 0,
            target: Target::All,
            stretch_m: (0.0, 0.0),
            loss_percent: 0.0,
            delay_ms: 0.0,
            jitter_ms: 0.0,
            good_packets: 20.0,
            lost_packets: 10.0,
            brake_g: 0.8,
            headway_s: None,
        }
    }
}

/// Whether the user has settled on a new value. A drag sends one command, when it ends.
fn slider_ui(ui: &mut Ui, slider: Slider, hint: &str) -> bool {
    let response = ui.add(slider.update_while_editing(false)).on_hover_text(hint);
    response.drag_stopped() || response.changed() && !response.dragged()
}

impl Controls {
    pub fn ui(&mut self, ui: &mut Ui, playback: &mut Playback) {
        if self.run_number != playback.run_number {
            *self = Self { run_number: playback.run_number, ..Self::default() };
        }
        ui.spacing_mut().slider_width = 95.0;
        ui.add_enabled_ui(!playback.frame().finished, |ui| {
            self.network_ui(ui, playback);
            if !playback.selected_platoon().is_empty() {
                ui.separator();
                self.brake_ui(ui, playback);
                ui.separator();
                self.platoon_ui(ui, playback);
            }
        });
        if playback.command_pending && playback.paused {
            ui.colored_label(palette::DEGRADED.ui(), "The command acts when the run goes on.");
        }
    }

    fn network_ui(&mut self, ui: &mut Ui, playback: &mut Playback) {
        heading_ui(ui, "Break the network");
        self.target_ui(ui, playback);
        let mut chosen = None;
        ui.horizontal_wrapped(|ui| {
            for (preset, label, hint) in [
                (Impairment::Outage, "Outage", "Nothing gets through."),
                (Impairment::DenialOfService, "DoS", "On/off denial of service: 5 s on, 5 s off, on average"),
                (Impairment::Congestion, "Congestion", "1 s of beacons, then 4 s without, on average"),
            ] {
                let active = playback.frame().impairments.iter().any(|&(_, impairment)| impairment == preset);
                let size = egui::vec2(66.0, 26.0);
                if button_ui(ui, label, hint, |button| button.selected(active).min_size(size)) {
                    chosen = Some(preset);
                }
            }
        });
        let loss = Slider::new(&mut self.loss_percent, 0.0..=100.0).integer().suffix(" %").text("loss");
        if slider_ui(ui, loss, "Each packet is lost independently.") {
            chosen = Some(Impairment::Loss { probability: self.loss_percent / 100.0 });
        }
        let milliseconds = |value, text| Slider::new(value, 0.0..=1_000.0).integer().suffix(" ms").text(text);
        if slider_ui(ui, milliseconds(&mut self.delay_ms, "delay"), "Added to every packet")
            | slider_ui(ui, milliseconds(&mut self.jitter_ms, "jitter"), "A uniform delay on top")
        {
            chosen = Some(Impairment::Delay { delay_s: self.delay_ms / 1e3, jitter_s: self.jitter_ms / 1e3 });
        }
        let packets = |value, text| Slider::new(value, 1.0..=1_000.0).logarithmic(true).integer().text(text);
        if slider_ui(
            ui,
            packets(&mut self.good_packets, "good run"),
            "Burst loss: mean packets between bursts",
        ) | slider_ui(
            ui,
            packets(&mut self.lost_packets, "lost burst"),
            "Burst loss: mean packets in a burst",
        ) {
            chosen =
                Some(Impairment::Burst { good_packets: self.good_packets, lost_packets: self.lost_packets });
        }
        if let Some(impairment) = chosen {
            let (from_m, to_m) = self.stretch_m;
            playback.send(match self.target {
                Target::All => Command::Impair(impairment),
                Target::SelectedCar => Command::ImpairCars { cars: vec![playback.selected], impairment },
                Target::Stretch => Command::ImpairStretch { from_m, to_m, impairment },
            });
        }
        let size = egui::vec2(ui.available_width(), 24.0);
        if button_ui(ui, "Restore", "End every impairment.", |button| button.min_size(size)) {
            (self.loss_percent, self.delay_ms, self.jitter_ms) = (0.0, 0.0, 0.0);
            playback.send(Command::Restore);
        }
    }

    fn target_ui(&mut self, ui: &mut Ui, playback: &Playback) {
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.target, Target::All, "all cars");
            ui.selectable_value(&mut self.target, Target::SelectedCar, format!("car {}", playback.selected));
            if ui.selectable_value(&mut self.target, Target::Stretch, "road ahead").clicked() {
                self.stretch_m = stretch_ahead_m(playback);
            }
        });
        if self.target == Target::Stretch {
            ui.horizontal(|ui| {
                let (from_m, to_m) = &mut self.stretch_m;
                ui.add(egui::DragValue::new(from_m).range(0.0..=1e7).prefix("from ").suffix(" m"));
                ui.add(egui::DragValue::new(to_m).range(*from_m..=1e7).prefix("to ").suffix(" m"));
            });
        }
    }

    fn brake_ui(&mut self, ui: &mut Ui, playback: &mut Playback) {
        heading_ui(ui, "Hazard");
        let leader = playback.selected_platoon()[0].car;
        let size = egui::vec2(ui.available_width(), 34.0);
        let clicked = ui.scope(|ui| {
            ui.visuals_mut().override_text_color = Some(Color32::WHITE);
            let fill = palette::mode(Mode::Emergency).0.ui();
            let hint = "The leader brakes to a stop and warns the platoon.";
            button_ui(ui, "Emergency brake", hint, |button| button.fill(fill).min_size(size))
        });
        if clicked.inner {
            let decel_mps2 = (100.0 * self.brake_g * G_MPS2).round() / 100.0;
            playback.send(Command::EmergencyBrake { car: leader, decel_mps2 });
        }
        ui.horizontal(|ui| {
            ui.add(Slider::new(&mut self.brake_g, 0.2..=1.0).fixed_decimals(1).suffix(" g"));
            if button_ui(ui, "Resume", "Release the brakes and drive on.", |button| button) {
                playback.send(Command::Resume);
            }
        });
    }

    fn platoon_ui(&mut self, ui: &mut Ui, playback: &mut Playback) {
        let Some(follower) = playback.selected_platoon().get(1).copied() else { return };
        let choice = playback.frame().looks[follower.car.index()].choice;
        let (Some(platoon), Some((controller, headway))) = (follower.platoon, choice) else { return };
        heading_ui(ui, "Controller");
        ui.horizontal(|ui| {
            use Controller::*;
            for (other, label) in [(Cacc, "CACC"), (Acc, "ACC"), (Ploeg, "Ploeg"), (Path, "PATH")] {
                if button_ui(ui, label, "Hand the platoon over gently.", |button| {
                    button.selected(other == controller)
                }) {
                    playback.send(Command::SetController { platoon, controller: other });
                }
            }
        });
        if controller == Controller::Path {
            return;
        }
        let present_s =
            if let Headway::Fixed(fixed_s) = headway { Some(fixed_s) } else { follower.headway_s };
        let mut headway_s = self.headway_s.or(present_s).unwrap_or(1.0);
        let mut adaptive = headway == Headway::Adaptive;
        let toggled = ui.checkbox(&mut adaptive, "adaptive headway").changed();
        let slider = Slider::new(&mut headway_s, 0.2..=2.0).clamping(egui::SliderClamping::Edits);
        let moved = slider_ui(
            ui,
            slider.max_decimals(2).suffix(" s").text("headway"),
            "Moving this fixes the headway.",
        );
        self.headway_s = ui.ctx().dragged_id().map(|_| headway_s);
        if toggled || moved {
            let headway = if toggled && adaptive { Headway::Adaptive } else { Headway::Fixed(headway_s) };
            playback.send(Command::SetHeadway { platoon, headway });
        }
    }
}

/// 500 m of road that the selected platoon is about to reach.
fn stretch_ahead_m(playback: &Playback) -> (f64, f64) {
    let leader = playback.selected_platoon().first();
    let sign = leader
        .and_then(|car| car.platoon)
        .map_or(1.0, |index| playback.scenario.settings.platoons[index].direction.sign());
    let middle_m =
        playback.scenario.road.wrap(leader.map_or(0.0, |car| car.station_m) + sign * 400.0).round();
    ((middle_m - 250.0).max(0.0), middle_m.max(0.0) + 250.0)
}

/// An active impairment in a few words.
pub fn describe(scope: &Scope, impairment: Impairment) -> Option<String> {
    let what = match impairment {
        Impairment::Outage => "Outage".to_owned(),
        Impairment::DenialOfService => "Denial of service".to_owned(),
        Impairment::Congestion => "Congestion".to_owned(),
        Impairment::Burst { good_packets, lost_packets } => {
            format!("Bursts: {good_packets} good, {lost_packets} lost")
        }
        Impairment::Loss { probability: 0.0 } | Impairment::Delay { delay_s: 0.0, jitter_s: 0.0 } => {
            return None;
        }
        Impairment::Loss { probability } => format!("{:.0} % loss", 100.0 * probability),
        Impairment::Delay { delay_s, jitter_s } => {
            format!("Delay {:.0} + {:.0} ms", 1e3 * delay_s, 1e3 * jitter_s)
        }
    };
    Some(match scope {
        Scope::All => what,
        Scope::Cars(cars) if cars.len() == 1 => format!("{what} at car {}", cars[0]),
        Scope::Cars(cars) => format!("{what} at {} cars", cars.len()),
        Scope::Stretch { from_m, to_m } => format!("{what} from {from_m:.0} to {to_m:.0} m"),
    })
}
