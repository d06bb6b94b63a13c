//! The summary of a run, laid out for people.

use crate::metrics::{LinkSummary, PlatoonSummary, Summary};
use crate::scenario::Settings;

#[derive(Default)]
struct Report(String);

impl Report {
    fn heading(&mut self, title: &str) {
        self.0 += &format!("\n{title}\n");
    }

    fn text(&mut self, label: &str, value: impl std::fmt::Display) {
        self.0 += &format!("  {label:<32}{value}\n");
    }

    /// A figure that was not measured gets no line.
    fn figure(&mut self, label: &str, value: impl Into<Option<f64>>, decimals: usize, unit: &str) {
        if let Some(value) = value.into() {
            self.text(label, format!("{value:.decimals$} {unit}").trim_end());
        }
    }

    fn percent(&mut self, label: &str, share: Option<f64>) {
        self.figure(label, share.map(|share| 100.0 * share), 2, "%");
    }
}

pub fn text(summary: &Summary, settings: &Settings) -> String {
    let mut report = Report(format!(
        "{}: {} cars for {} s, {:?} dynamics, {:?} radio, seed {}\n",
        summary.scenario,
        settings.cars(),
        summary.time_s,
        settings.dynamics,
        settings.radio.tech,
        summary.seed,
    ));
    if !summary.platoons.is_empty() {
        safety(&mut report, summary, settings);
    }
    for (index, figures) in summary.platoons.iter().enumerate() {
        let platoon = &settings.platoons[index];
        report.heading(&format!("Platoon {index}: {} cars, {:?}", platoon.cars, platoon.controller));
        self::platoon(&mut report, figures);
    }
    if summary.accel_error_mps2.is_some() {
        report.heading("Estimation, mean absolute error");
        report.figure("acceleration ahead", summary.accel_error_mps2, 3, "m/s²");
        report.figure("gap", summary.gap_error_m, 3, "m");
    }
    report.heading(&format!("Radio, links up to {} m", settings.metrics.link_range_m));
    radio(&mut report, &summary.link);
    if !summary.expectations.is_empty() {
        report.heading("Expectations");
    }
    for verdict in &summary.expectations {
        report.0 += &format!("  {:<8}{verdict}\n", if verdict.passed { "ok" } else { "FAILED" });
    }
    report.0 += "\n";
    for note in &summary.notes {
        report.0 += &format!("note: {note}\n");
    }
    report.0 + &format!("state hash {}\n", summary.state_hash)
}

fn safety(report: &mut Report, summary: &Summary, settings: &Settings) {
    report.heading("Safety");
    report.text("collisions", summary.collisions);
    report.figure("least gap", summary.min_gap_m, 2, "m");
    report.figure("least time to collision", summary.min_ttc_s, 2, "s");
    report.figure(&format!("TET (TTC <= {} s)", settings.metrics.ttc_threshold_s), summary.tet_s, 3, "s");
    report.figure("hazard at", summary.hazard_at_s, 3, "s");
    report.figure("least gap after the hazard", summary.min_gap_after_hazard_m, 2, "m");
    report.figure("time to notify all", summary.notify_all_ms, 3, "ms");
    if !summary.unnotified_cars.is_empty() {
        let cars: Vec<String> = summary.unnotified_cars.iter().map(ToString::to_string).collect();
        report.text("never notified", format!("car {}", cars.join(", ")));
    }
}

fn platoon(report: &mut Report, platoon: &PlatoonSummary) {
    report.figure("leader's distance", platoon.leader_distance_m, 1, "m");
    report.figure("string stability, speed", platoon.string_stability, 5, "");
    report.figure("string stability, acceleration", platoon.string_stability_accel, 5, "");
    report.figure("speed swing, last over leader", platoon.speed_amplification, 3, "");
    report.figure("flow", platoon.flow_veh_h, 0, "veh/h");
    report.percent("time in fallback", platoon.fallback_share);
    report.percent("time distrusting beacons", platoon.distrust_share.filter(|&share| share > 0.0));
    report.figure("widest headway", platoon.max_headway_s, 2, "s");
    report.figure("headway at the end", platoon.final_headway_s, 2, "s");
}

fn radio(report: &mut Report, link: &LinkSummary) {
    report.text("packets", link.packets);
    report.percent("delivered, per pair", link.pdr);
    for (cause, share) in link.loss.by_key().into_iter().filter(|&(_, share)| share > 0.0) {
        report.percent(&format!("  lost: {}", cause.replace('_', " ")), Some(share));
    }
    report.percent("heard by anyone", link.pdr_any);
    report.percent("channel busy", link.cbr);
    report.figure("mean delay", link.delay_ms, 3, "ms");
    report.figure("mean inter-arrival time", link.inter_arrival_ms, 1, "ms");
    report.figure("mean data age", link.data_age_ms, 1, "ms");
}
