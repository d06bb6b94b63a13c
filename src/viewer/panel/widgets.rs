//! The small pieces that every panel is made of.

use bevy::log::debug;
use bevy_egui::egui::{self, Ui};

/// Adds a button and returns whether it was clicked. Its place goes to the debug log, where
/// scripts that drive the window find it.
pub fn button_ui(
    ui: &mut Ui,
    label: &str,
    hint: &str,
    style: impl FnOnce(egui::Button) -> egui::Button,
) -> bool {
    let response = ui.add(style(egui::Button::new(label)));
    let response = if hint.is_empty() { response } else { response.on_hover_text(hint) };
    let centre = response.rect.center() * ui.pixels_per_point();
    debug!("button `{label}` at {:.0} {:.0}", centre.x, centre.y);
    response.clicked()
}

/// A row of options. Returns the one that was clicked.
pub fn choice_ui<T>(
    ui: &mut Ui,
    options: impl IntoIterator<Item = (T, &'static str)>,
    is_current: impl Fn(&T) -> bool,
) -> Option<T> {
    let row = ui.horizontal_wrapped(|ui| {
        let mut chosen = None;
        for (option, label) in options {
            let current = is_current(&option);
            if button_ui(ui, label, "", |button| button.selected(current).frame_when_inactive(current)) {
                chosen = Some(option);
            }
        }
        chosen
    });
    row.inner
}

pub fn heading_ui(ui: &mut Ui, title: &str) {
    ui.add_space(6.0);
    ui.label(egui::RichText::new(title).strong().size(14.0));
}
