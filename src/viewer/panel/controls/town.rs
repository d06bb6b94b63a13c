//! The tab of a network: the tools that act where the picture is clicked.

use std::mem::discriminant;

use bevy_egui::egui::Ui;

use super::roadside::unit_switches_ui;
use crate::viewer::panel::pointer::Tool;
use crate::viewer::panel::widgets::button_ui;
use crate::viewer::playback::Playback;

const TOOLS: [(Tool, &str, &str); 4] = [
    (Tool::Jammer, "Jammer", "Click where a jammer is to stand."),
    (Tool::Unit, "Unit", "Click where a roadside unit is to stand."),
    (Tool::Zone(None), "Outage", "Drag from the middle of the zone to its rim."),
    (Tool::Light, "Light", "Click a junction to end its lights' phase."),
];

pub fn ui(ui: &mut Ui, playback: &mut Playback, chosen: &mut Tool) {
    let is_chosen = |tool: &Tool, chosen: &Tool| discriminant(tool) == discriminant(chosen);
    ui.horizontal_wrapped(|ui| {
        for (tool, label, hint) in TOOLS {
            if button_ui(ui, label, hint, |button| button.selected(is_chosen(&tool, chosen))) {
                *chosen = if is_chosen(&tool, chosen) { Tool::Select } else { tool };
            }
        }
    });
    ui.label(
        TOOLS
            .iter()
            .find(|tool| is_chosen(&tool.0, chosen))
            .map_or("Choose a tool, and use it in the picture.", |tool| tool.2),
    );
    unit_switches_ui(ui, playback).into_iter().for_each(|command| playback.send(command));
}
