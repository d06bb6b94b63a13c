//! The left panel: everything that sends a command.

pub mod attacks;
mod driving;
mod faults;
pub mod impairments;
mod manoeuvres;
mod picture;
mod place;
mod roadside;
mod set_up;
mod town;

use bevy_egui::egui::{self, Ui};

use super::state::PanelState;
use super::widgets::{button_ui, choice_ui};
use crate::scenario::Command;
use crate::viewer::palette;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Impair,
    Attack,
    Faults,
    Drive,
    Road,
    SetUp,
}

#[derive(Default)]
pub struct Controls {
    run_number: u64,
    tab: Tab,
    impairments: impairments::Impairments,
    attacks: attacks::Attacks,
    faults: faults::Faults,
    driving: driving::Driving,
    roadside: roadside::Roadside,
    set_up: set_up::SetUp,
    manoeuvres: manoeuvres::Manoeuvres,
}

impl Controls {
    pub(super) fn ui(&mut self, ui: &mut Ui, state: &mut PanelState) {
        if self.run_number != state.playback.run_number {
            *self = Self { run_number: state.playback.run_number, tab: self.tab, ..Self::default() };
        }
        ui.spacing_mut().slider_width = 95.0;
        ui.add_space(4.0);
        let is_town = state.playback.streets.is_some();
        let tabs = [
            (Tab::Impair, "Network"),
            (Tab::Attack, "Attacks"),
            (Tab::Faults, "Faults"),
            (Tab::Drive, "Drive"),
            (Tab::Road, if is_town { "Town" } else { "Roadside" }),
            (Tab::SetUp, "Set-up"),
        ];
        let chosen = ui.scope(|ui| {
            (ui.spacing_mut().button_padding.x, ui.spacing_mut().item_spacing.x) = (3.0, 1.0);
            choice_ui(ui, tabs, |tab| *tab == self.tab)
        });
        self.tab = chosen.inner.unwrap_or(self.tab);
        ui.separator();
        if self.tab == Tab::SetUp {
            return self.set_up.ui(ui, state);
        }
        if self.tab == Tab::Road && is_town {
            picture::radio_and_light_ui(ui, state);
            ui.separator();
        }
        let playback = &mut *state.playback;
        if playback.is_replay() {
            ui.label("This is a recording. Take over to steer it.");
        }
        ui.add_enabled_ui(!playback.frame().scene.finished && !playback.is_replay(), |ui| {
            match self.tab {
                Tab::Impair => self.impairments.ui(ui, playback),
                Tab::Attack => self.attacks.ui(ui, playback),
                Tab::Faults => self.faults.ui(ui, playback),
                Tab::Road if is_town => town::ui(ui, playback, state.tool),
                Tab::Road => self.roadside.ui(ui, playback),
                Tab::Drive | Tab::SetUp => self.manoeuvres.ui(ui, playback, state.layers),
            }
            let size = egui::vec2(ui.available_width(), 24.0);
            if (matches!(self.tab, Tab::Impair | Tab::Attack) || self.tab == Tab::Road && is_town)
                && button_ui(ui, "Restore", "End every impairment, attack and lie.", |button| {
                    button.min_size(size)
                })
            {
                self.impairments.reset_sliders();
                playback.send(Command::Restore);
            }
            self.driving.ui(ui, playback);
        });
        if playback.command_pending && playback.paused {
            ui.colored_label(palette::DEGRADED.ui(), "The command acts when the run goes on.");
        }
    }
}
