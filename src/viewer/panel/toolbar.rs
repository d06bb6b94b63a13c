//! The top bar: scenario, seed, transport, speed and camera.

use bevy_egui::egui::{self, Key, Ui};

use super::button_ui;
use crate::radio::Tech;
use crate::scenario::{Error, Kind, Scenario, catalogue};
use crate::viewer::palette;
use crate::viewer::playback::Playback;
use crate::viewer::scene::{CameraRig, View};

#[derive(Default)]
pub struct Toolbar {
    /// What the command line opened, with its overrides, so that the picker can return to it.
    opened: Option<Scenario>,
    builtins: Vec<(&'static str, &'static str)>,
    /// The seed while it is being edited.
    seed: Option<u64>,
    error: Option<Error>,
}

impl Toolbar {
    pub fn ui(&mut self, ui: &mut Ui, playback: &mut Playback, rig: &mut CameraRig) {
        ui.add_space(3.0);
        ui.horizontal_wrapped(|ui| {
            self.scenario_ui(ui, playback);
            self.tech_ui(ui, playback);
            self.seed_ui(ui, playback);
            ui.separator();
            transport_ui(ui, playback);
            ui.separator();
            for (view, name, hint) in [
                (View::Chase, "Chase", "Follow the selected car. Scroll to zoom."),
                (View::Orbit, "Orbit", "Drag the picture to look around the selected car."),
                (View::Top, "Top", "The whole platoon from above"),
            ] {
                if button_ui(ui, name, hint, |button| button.selected(rig.view == view)) {
                    rig.view = view;
                }
            }
            ui.separator();
            let duration_s = playback.scenario.settings.duration_s;
            let progress = egui::ProgressBar::new((playback.time_s() / duration_s) as f32);
            ui.add(progress.text(format!("{:.2} of {duration_s} s", playback.time_s())).corner_radius(2));
        });
        if let Some(error) = &self.error {
            ui.colored_label(palette::ALARM.ui(), error.to_string());
        }
        ui.add_space(1.0);
    }

    fn scenario_ui(&mut self, ui: &mut Ui, playback: &mut Playback) {
        if self.opened.is_none() {
            self.builtins = catalogue(Kind::Scenario);
        }
        let opened = self.opened.get_or_insert_with(|| playback.scenario.clone());
        let mut picked = None;
        let picker = egui::ComboBox::from_id_salt("scenario").width(170.0).height(500.0).truncate();
        let shown = picker.selected_text(short_name(&playback.scenario.name)).show_ui(ui, |ui| {
            if ui.selectable_label(false, format!("{} (as opened)", short_name(&opened.name))).clicked() {
                picked = Some(Ok(opened.clone()));
            }
            ui.separator();
            for (name, description) in &self.builtins {
                if ui
                    .selectable_label(playback.scenario.name == *name, *name)
                    .on_hover_text(*description)
                    .clicked()
                {
                    picked = Some(Scenario::load(name, &[]));
                }
            }
        });
        shown.response.on_hover_text(&playback.scenario.settings.description);
        if let Some(picked) = picked {
            self.error = picked.map(|scenario| playback.restart(scenario)).err();
        }
    }

    fn tech_ui(&mut self, ui: &mut Ui, playback: &mut Playback) {
        let names = [
            (Tech::Dsrc, "802.11p"),
            (Tech::LteMode4, "LTE Mode 4"),
            (Tech::NrMode2, "NR Mode 2"),
            (Tech::Ideal, "Ideal radio"),
        ];
        let present = playback.scenario.settings.radio.tech;
        let name = names.iter().find(|(tech, _)| *tech == present).map_or("", |(_, name)| name);
        let picker = egui::ComboBox::from_id_salt("radio").width(100.0).selected_text(name);
        let shown = picker.show_ui(ui, |ui| {
            names
                .into_iter()
                .filter(|&(tech, name)| ui.selectable_label(tech == present, name).clicked())
                .last()
        });
        shown.response.on_hover_text("Changing the radio restarts the run.");
        if let Some(Some((tech, _))) = shown.inner {
            let changed = playback.scenario.changed(&[&format!("radio.tech={tech:?}")]);
            self.error = changed.map(|scenario| playback.restart(scenario)).err();
        }
    }

    fn seed_ui(&mut self, ui: &mut Ui, playback: &mut Playback) {
        let present = playback.scenario.settings.seed;
        let mut seed = self.seed.unwrap_or(present);
        let field = egui::DragValue::new(&mut seed).prefix("seed ").speed(0.1).update_while_editing(false);
        let response = ui.add(field).on_hover_text("Changing the seed restarts the run.");
        self.seed = response.dragged().then_some(seed);
        if self.seed.is_none() && seed != present {
            playback.restart(playback.scenario.clone().with_seed(seed));
        }
    }
}

fn short_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

fn transport_ui(ui: &mut Ui, playback: &mut Playback) {
    let typing = ui.ctx().egui_wants_keyboard_input();
    let pressed = |ui: &Ui, key| !typing && ui.input(|input| input.key_pressed(key));
    let label = if playback.paused { "Play" } else { "Pause" };
    if button_ui(ui, label, "Space", |button| button.min_size(egui::vec2(50.0, 0.0)))
        || pressed(ui, Key::Space)
    {
        playback.paused ^= true;
    }
    if button_ui(ui, "Step", "Pause one step further on (full stop key)", |button| button)
        || pressed(ui, Key::Period)
    {
        playback.step();
    }
    if button_ui(ui, "Restart", "The same scenario and seed, from the start", |button| button) {
        playback.restart(playback.scenario.clone());
    }
    let slider = egui::Slider::new(&mut playback.speed, 0.05..=100.0).clamping(egui::SliderClamping::Edits);
    ui.add(slider.logarithmic(true).suffix("×").max_decimals(2))
        .on_hover_text("Simulated seconds for each real second. It never changes the result.");
}
