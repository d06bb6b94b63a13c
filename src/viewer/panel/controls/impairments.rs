//! The tab of loss and delay.

use bevy_egui::egui::{self, Slider, Ui};

use super::place::station_ahead_m;
use crate::radio::{Impairment, Scope};
use crate::scenario::Command;
use crate::viewer::panel::widgets::{button_ui, slider_ui};
use crate::viewer::playback::Playback;

#[derive(Clone, Copy, PartialEq)]
enum Target {
    All,
    SelectedCar,
    Stretch,
}

/// Where the sliders stand.
pub struct Impairments {
    target: Target,
    stretch_m: (f64, f64),
    loss_percent: f64,
    delay_ms: f64,
    jitter_ms: f64,
    good_packets: f64,
    lost_packets: f64,
}

impl Default for Impairments {
    fn default() -> Self {
        Self {
            target: Target::All,
            stretch_m: (0.0, 0.0),
            loss_percent: 0.0,
            delay_ms: 0.0,
            jitter_ms: 0.0,
            good_packets: 20.0,
            lost_packets: 10.0,
        }
    }
}

impl Impairments {
    pub fn reset_sliders(&mut self) {
        (self.loss_percent, self.delay_ms, self.jitter_ms) = (0.0, 0.0, 0.0);
    }

    pub fn ui(&mut self, ui: &mut Ui, playback: &mut Playback) {
        self.target_ui(ui, playback);
        let mut chosen = None;
        ui.horizontal_wrapped(|ui| {
            for (preset, label, hint) in [
                (Impairment::Outage, "Outage", "Nothing gets through."),
                (Impairment::DenialOfService, "DoS", "On/off denial of service: 5 s on, 5 s off, on average"),
                (Impairment::Congestion, "Congestion", "1 s of beacons, then 4 s without, on average"),
            ] {
                let active =
                    playback.frame().scene.impairments.iter().any(|&(_, impairment)| impairment == preset);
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
    }

    fn target_ui(&mut self, ui: &mut Ui, playback: &Playback) {
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.target, Target::All, "all cars");
            ui.selectable_value(&mut self.target, Target::SelectedCar, format!("car {}", playback.selected));
            if ui.selectable_value(&mut self.target, Target::Stretch, "road ahead").clicked() {
                let middle_m = station_ahead_m(playback, 400.0);
                self.stretch_m = ((middle_m - 250.0).max(0.0), middle_m + 250.0);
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
        Scope::Zone { radius_m, .. } => format!("{what} in a zone {:.0} m across", 2.0 * radius_m),
        Scope::Stretch { from_m, to_m } => format!("{what} from {from_m:.0} to {to_m:.0} m"),
    })
}
