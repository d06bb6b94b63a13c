//! The switches that change only the picture.

use bevy_egui::egui::Ui;

use crate::viewer::panel::state::PanelState;
use crate::viewer::panel::widgets::choice_ui;
use crate::viewer::scene::Daylight;

pub(super) fn radio_and_light_ui(ui: &mut Ui, state: &mut PanelState) {
    ui.horizontal_wrapped(|ui| {
        let hint = "The mean signal of the selected car, or of the unit that was clicked, with nothing else on the air";
        ui.checkbox(&mut state.layers.coverage, "coverage").on_hover_text(hint);
        ui.checkbox(&mut state.layers.links, "links").on_hover_text(hint);
        if state.playback.streets.is_some() {
            ui.checkbox(&mut state.layers.minimap, "minimap");
        }
    });
    *state.daylight =
        choice_ui(ui, Daylight::ALL, |daylight| daylight == state.daylight).unwrap_or(*state.daylight);
}
