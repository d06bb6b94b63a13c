//! The right panel: the run's figures, the selected car, and the log.

use bevy_egui::egui::{self, Color32, RichText, Ui};

use super::heading_ui;
use crate::metrics::{CarState, Summary};
use crate::viewer::palette;
use crate::viewer::playback::Playback;

const NO_VALUE: &str = "–";

pub fn figures_ui(ui: &mut Ui, playback: &Playback) {
    let summary = &playback.frame().summary;
    if !summary.platoons.is_empty() {
        notification_ui(ui, summary);
        let threshold_s = playback.scenario.settings.metrics.ttc_threshold_s;
        let colour = if summary.tet_s > 0.0 { palette::DEGRADED } else { palette::GOOD };
        let caption = format!("time within {threshold_s} s of a collision, all cars");
        large_figure_ui(ui, "TET", &format!("{:.2} s", summary.tet_s), colour.ui(), &caption);
    }
    egui::Grid::new("run").min_col_width(105.0).min_row_height(0.0).show(ui, |ui| {
        ui.label("collisions");
        let colour =
            if summary.collisions > 0 { palette::ALARM.ui() } else { ui.visuals().strong_text_color() };
        ui.colored_label(colour, summary.collisions.to_string());
        ui.end_row();
        row_ui(ui, "least gap", summary.min_gap_m, 1, "m");
        row_ui(ui, "flow", summary.flow_veh_h, 0, "veh/h");
        row_ui(ui, "delivered so far", summary.link.pdr.map(|share| 100.0 * share), 1, "%");
        row_ui(ui, "channel busy", summary.link.cbr.map(|share| 100.0 * share), 1, "%");
        row_ui(ui, "data age", summary.link.data_age_ms, 0, "ms");
        row_ui(ui, "beacon rate", summary.awareness.beacon_hz, 1, "Hz");
        row_ui(ui, "position error", summary.awareness.position_error_m, 2, "m");
        let seen = &summary.manoeuvres;
        if seen.overtakes_completed + seen.overtakes_aborted > 0 || seen.min_oncoming_margin_s.is_some() {
            ui.label("overtakes");
            ui.strong(format!("{}, {} aborted", seen.overtakes_completed, seen.overtakes_aborted));
            ui.end_row();
            row_ui(ui, "oncoming margin", seen.min_oncoming_margin_s, 1, "s");
        }
    });
    if playback.frame().finished {
        verdicts_ui(ui, summary);
    }
    if let Some(car) = playback.selected_car() {
        ui.separator();
        inspector_ui(ui, car);
    }
    ui.separator();
    heading_ui(ui, "Events, newest first");
    for line in playback.history.log.iter().rev().take(40) {
        ui.add(egui::Label::new(RichText::new(line).size(11.0)).truncate());
    }
}

fn notification_ui(ui: &mut Ui, summary: &Summary) {
    let members = summary.notified_cars + summary.unnotified_cars.len();
    let heard = format!("{} of {members} cars have heard", summary.notified_cars);
    let (value, colour, caption) = match (summary.hazard_at_s, summary.notify_all_ms) {
        (None, _) => (NO_VALUE.to_owned(), Color32::GRAY, "no emergency brake yet".to_owned()),
        (Some(_), Some(all_ms)) if all_ms < 1e3 => (format!("{all_ms:.2} ms"), palette::GOOD.ui(), heard),
        (Some(_), Some(all_ms)) => (format!("{:.2} s", all_ms / 1e3), palette::DEGRADED.ui(), heard),
        (Some(at_s), None) => (format!("over {:.1} s", summary.time_s - at_s), palette::ALARM.ui(), heard),
    };
    large_figure_ui(ui, "Notification time", &value, colour, &caption);
}

fn large_figure_ui(ui: &mut Ui, title: &str, value: &str, colour: Color32, caption: &str) {
    heading_ui(ui, title);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.label(RichText::new(value).size(34.0).color(colour));
        ui.label(RichText::new(caption).size(11.0));
    });
    ui.add_space(3.0);
}

fn row_ui(ui: &mut Ui, label: &str, value: Option<f64>, decimals: usize, unit: &str) {
    ui.label(label);
    ui.strong(value.map_or_else(|| NO_VALUE.to_owned(), |value| format!("{value:.decimals$} {unit}")));
    ui.end_row();
}

fn inspector_ui(ui: &mut Ui, car: &CarState) {
    heading_ui(ui, &format!("Car {}: {}", car.car, palette::mode(car.mode).1));
    egui::Grid::new("car").min_col_width(105.0).min_row_height(0.0).show(ui, |ui| {
        row_ui(ui, "speed", Some(car.speed_mps), 1, "m/s");
        row_ui(ui, "acceleration", Some(car.accel_mps2), 2, "m/s²");
        row_ui(ui, "gap", car.gap_m, 2, "m");
        row_ui(ui, "gap by LiDAR", car.estimated_gap_m, 2, "m");
        row_ui(ui, "headway", car.headway_s, 2, "s");
        row_ui(ui, "last beacon", car.beacon_age_s, 2, "s ago");
        row_ui(ui, "link reliability", car.reliability, 2, "");
    });
}

fn verdicts_ui(ui: &mut Ui, summary: &Summary) {
    ui.separator();
    heading_ui(ui, "The run is over");
    for verdict in &summary.expectations {
        let (word, colour) = if verdict.passed { ("ok", palette::GOOD) } else { ("failed", palette::ALARM) };
        ui.label(RichText::new(format!("{word}: {verdict}")).size(11.0).color(colour.ui()));
    }
    for note in &summary.notes {
        ui.label(RichText::new(note).size(11.0));
    }
    ui.label(RichText::new(format!("state hash {}", summary.state_hash)).size(11.0));
}
