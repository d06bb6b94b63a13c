//! The top bar: what is open, what it is compared with, the camera, and saving.

use bevy_egui::egui::{self, Rect, RichText, Ui};

use super::state::PanelState;
use super::widgets::button_ui;
use crate::radio::Tech;
use crate::record::Overwrite;
use crate::scenario::{Kind, catalogue};
use crate::viewer::palette;
use crate::viewer::playback::Playback;
use crate::viewer::scene::View;
use crate::viewer::session::{Session, free_path};

const TECHS: [(Tech, &str); 6] = [
    (Tech::Dsrc, "802.11p"),
    (Tech::LteMode4, "LTE Mode 4"),
    (Tech::NrMode2, "NR Mode 2"),
    (Tech::Tdma, "TDMA clusters"),
    (Tech::SingleDomain, "Single domain"),
    (Tech::Ideal, "Ideal radio"),
];

pub const VIEWS: [(View, &str, &str); 5] = [
    (View::Chase, "Chase", "Follow the selected car. Scroll to zoom."),
    (View::Orbit, "Orbit", "Drag the picture to look around the selected car."),
    (View::Top, "Top", "The whole platoon from above"),
    (View::Driver, "Driver", "From the selected car's seat"),
    (View::Director, "Director", "Cut to wherever something happens."),
];

#[derive(Default)]
pub struct Toolbar {
    /// What the command line opened, so that the picker can return to it.
    opened: Option<Session>,
    builtins: Vec<(&'static str, &'static str)>,
    /// The seed while it is being edited.
    seed: Option<u64>,
    versus: String,
}

impl Toolbar {
    pub(super) fn ui(&mut self, ui: &mut Ui, state: &mut PanelState, help_is_open: &mut bool) {
        ui.add_space(3.0);
        ui.horizontal(|ui| {
            self.scenario_ui(ui, state);
            ui.add_enabled_ui(!state.playback.is_replay(), |ui| {
                tech_ui(ui, state);
                self.seed_ui(ui, state);
                self.compare_ui(ui, state);
            });
            ui.separator();
            for (view, name, hint) in VIEWS {
                if button_ui(ui, name, hint, |button| button.selected(state.rig.view == view)) {
                    state.rig.view = view;
                }
            }
            ui.separator();
            saving_ui(ui, state.playback);
            ui.separator();
            *help_is_open ^=
                button_ui(ui, "Help", "Keys and the mouse (F1)", |button| button.selected(*help_is_open));
        });
    }

    fn scenario_ui(&mut self, ui: &mut Ui, state: &mut PanelState) {
        if self.opened.is_none() {
            self.builtins = catalogue(Kind::Scenario);
        }
        let (opened, scenario) =
            (self.opened.get_or_insert_with(|| state.session.clone()), &state.playback.scenario);
        let mut picked = None;
        let picker = egui::ComboBox::from_id_salt("scenario").width(170.0).height(600.0).truncate();
        let shown = picker.selected_text(short_name(&scenario.name)).show_ui(ui, |ui| {
            if let Some(name) = &opened.name
                && ui.selectable_label(false, format!("{} (as opened)", short_name(name))).clicked()
            {
                picked = Some(opened.clone());
            }
            for &(name, description) in &self.builtins {
                if ui.selectable_label(scenario.name == name, name).on_hover_text(description).clicked() {
                    picked = Some(Session::of(name));
                }
            }
        });
        shown.response.on_hover_text(format!(
            "{}\nDrop a scenario, a map or a recording on the window to open it.",
            scenario.settings.description
        ));
        if let Some(picked) = picked {
            state.session.change(state.playback, |session| *session = picked);
        }
    }

    fn seed_ui(&mut self, ui: &mut Ui, state: &mut PanelState) {
        let present = state.playback.scenario.settings.seed;
        let mut seed = self.seed.unwrap_or(present);
        let field = egui::DragValue::new(&mut seed).prefix("seed ").speed(0.1).update_while_editing(false);
        let response = ui.add(field).on_hover_text("Changing the seed restarts the run.");
        self.seed = response.dragged().then_some(seed);
        if self.seed.is_none() && seed != present {
            state.session.change(state.playback, |session| session.seed = Some(seed));
        }
    }

    fn compare_ui(&mut self, ui: &mut Ui, state: &mut PanelState) {
        let radios = TECHS.map(|(tech, name)| (name, format!("radio.tech={tech:?}")));
        let others = [
            ("adaptive headway", "platoons.0.headway=Adaptive"),
            ("a fixed 0.5 s", "platoons.0.headway=Fixed(0.5)"),
            ("the literal overtaking rule", "platoons.0.overtaking.rule=Literal"),
        ];
        let others = others.into_iter().filter(|_| state.playback.scenario.census.automated > 0);
        let offers = radios.into_iter().chain(others.map(|(name, setting)| (name, setting.to_owned())));
        let picker =
            egui::ComboBox::from_id_salt("compare").width(90.0).height(400.0).selected_text("Compare");
        let shown = picker.close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside).show_ui(ui, |ui| {
            let mut picked =
                ui.selectable_label(state.session.versus.is_empty(), "with nothing").clicked().then(Vec::new);
            for (name, setting) in offers {
                if ui
                    .selectable_label(state.session.versus.contains(&setting), format!("with {name}"))
                    .clicked()
                {
                    picked = Some(vec![setting]);
                }
            }
            let field =
                ui.add(egui::TextEdit::singleline(&mut self.versus).hint_text("or key=value; key=value"));
            if field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
                picked = Some(
                    self.versus
                        .split(';')
                        .map(str::trim)
                        .filter(|setting| !setting.is_empty())
                        .map(str::to_owned)
                        .collect(),
                );
            }
            picked.inspect(|_| ui.close())
        });
        shown.response.on_hover_text(
            "Run a second simulation beside this one, with the same seed, clock and commands.",
        );
        if let Some(Some(versus)) = shown.inner {
            state.session.change(state.playback, |session| session.versus = versus);
        }
    }
}

fn short_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

fn tech_ui(ui: &mut Ui, state: &mut PanelState) {
    let present = state.playback.scenario.settings.radio.tech;
    let name = TECHS.iter().find(|(tech, _)| *tech == present).map_or("", |(_, name)| name);
    let picker = egui::ComboBox::from_id_salt("radio").width(100.0).selected_text(name);
    let shown = picker.show_ui(ui, |ui| {
        TECHS.into_iter().filter(|&(tech, name)| ui.selectable_label(tech == present, name).clicked()).last()
    });
    shown.response.on_hover_text("Changing the radio restarts the run.");
    if let Some(Some((tech, _))) = shown.inner {
        state.session.set(state.playback, format!("radio.tech={tech:?}"));
    }
}

fn saving_ui(ui: &mut Ui, playback: &mut Playback) {
    let is_on = playback.recording_to.is_some();
    let hint =
        "Write the run to a file in the working folder, from its start. Of a comparison, the left one.";
    let clicked = ui.add_enabled_ui(!playback.is_replay(), |ui| {
        button_ui(ui, if is_on { "Stop recording" } else { "Record" }, hint, |button| {
            if is_on { button.fill(palette::RECORDING.ui()) } else { button }
        })
    });
    if clicked.inner && is_on {
        playback.stop_recording();
    } else if clicked.inner {
        let path = free_path(&playback.scenario, "mcap");
        playback.notice = Some(
            playback.record(&path, Overwrite::Refused).map(|()| format!("Recording to {}", path.display())),
        );
    }
    if button_ui(
        ui,
        "Save as scenario",
        "Write a file that repeats this run, with every command so far.",
        |button| button,
    ) {
        let path = free_path(&playback.scenario, "ron");
        let lacks = if playback.command_pending { ", without the command that has yet to act" } else { "" };
        let stale = playback.scenario.stale_files().map(|why| format!(", but {why}")).unwrap_or_default();
        playback.notice = Some(
            playback
                .as_scenario()
                .save_new(&path)
                .map(|()| format!("Saved as {}{lacks}{stale}", path.display())),
        );
    }
}

/// Over the foot of the picture, until it is dismissed.
pub fn notice_ui(ui: &Ui, picture: Rect, playback: &mut Playback) {
    let text = match &playback.notice {
        Some(Ok(done)) => RichText::new(done).strong(),
        Some(Err(error)) => RichText::new(error.to_string()).monospace().color(palette::DEGRADED.ui()),
        None => return,
    };
    let area = egui::Area::new("notice".into())
        .pivot(egui::Align2::LEFT_BOTTOM)
        .fixed_pos(picture.left_bottom() + egui::vec2(6.0, -32.0));
    area.show(ui.ctx(), |ui| {
        egui::Frame::popup(ui.style()).show(ui, |ui| {
            ui.set_max_width(picture.width() - 30.0);
            ui.label(text);
            if button_ui(ui, "Dismiss", "Escape", |button| button.small()) {
                playback.notice = None;
            }
        });
    });
}
