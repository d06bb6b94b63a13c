//! The summary of a run, laid out for people.

use crate::metrics::{
    AwarenessSummary, LinkSummary, ManoeuvreSummary, PlatoonSummary, Summary, TrafficSummary, short_number,
};
use crate::scenario::{Scenario, Settings};
use crate::v2x::VcastSummary;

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

pub fn text(summary: &Summary, scenario: &Scenario) -> String {
    let settings = &scenario.settings;
    let mut report = Report(format!(
        "{}: {} cars for {} s, {:?} dynamics, {:?} radio, seed {}\n",
        summary.scenario,
        scenario.census.automated
            + (scenario.census.cars - scenario.census.vehicles)
            + summary.traffic.vehicles.unwrap_or(0.0).round() as usize,
        summary.time_s,
        settings.dynamics,
        settings.radio.tech,
        summary.seed,
    ));
    if scenario.census.vehicles > 0 {
        safety(&mut report, summary, settings);
    }
    manoeuvres(&mut report, &summary.manoeuvres);
    traffic(&mut report, &summary.traffic, scenario);
    for (index, figures) in summary
        .platoons
        .iter()
        .enumerate()
        .filter(|(index, _)| settings.platoons[*index].cars > 1 || settings.platoons.len() == 1)
    {
        let platoon = &settings.platoons[index];
        report.heading(&format!("Platoon {index}: {} cars, {}", platoon.cars, platoon.controller));
        self::platoon(&mut report, figures);
    }
    if summary.accel_error_mps2.is_some() {
        report.heading("Estimation, mean absolute error");
        report.figure("acceleration ahead", summary.accel_error_mps2, 3, "m/s²");
        report.figure("gap", summary.gap_error_m, 3, "m");
    }
    report.heading(&format!("Radio, links up to {} m", settings.metrics.link_range_m));
    radio(&mut report, &summary.link);
    beaconing(&mut report, &summary.awareness);
    counts(&mut report, summary);
    vcast(&mut report, &summary.vcast);
    roadside(&mut report, summary);
    for (application, figures) in &summary.apps {
        report.heading(application);
        figures
            .iter()
            .filter_map(|(name, value)| Some((name, (*value)?)))
            .for_each(|(name, value)| report.text(name, short_number(value)));
    }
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
    report.figure("pedestrian hit at", summary.pedestrian_hit_mps, 1, "m/s");
    report.figure("least gap", summary.min_gap_m, 2, "m");
    report.figure("least time to collision", summary.min_ttc_s, 2, "s");
    report.figure(&format!("TET (TTC <= {} s)", settings.metrics.ttc_threshold_s), summary.tet_s, 3, "s");
    report.figure("hazard at", summary.hazard_at_s, 3, "s");
    report.figure("least gap after the hazard", summary.min_gap_after_hazard_m, 2, "m");
    report.figure("time to notify all", summary.notify_all_ms, 3, "ms");
    report.figure(
        &format!("and {} of other platoons", summary.notified_others),
        summary.notify_others_ms,
        3,
        "ms",
    );
    if !summary.unnotified_cars.is_empty() {
        let cars: Vec<String> = summary.unnotified_cars.iter().map(ToString::to_string).collect();
        report.text("never notified", format!("car {}", cars.join(", ")));
    }
}

fn platoon(report: &mut Report, platoon: &PlatoonSummary) {
    report.figure("leader's distance", platoon.leader_distance_m, 1, "m");
    report.figure("last car arrived at", platoon.trip_time_s, 1, "s");
    report.figure("string stability, speed", platoon.string_stability, 5, "");
    report.figure("string stability, acceleration", platoon.string_stability_accel, 5, "");
    report.figure("string stability, rate error", platoon.string_stability_rate, 5, "");
    report.figure("brake lights, first to last", platoon.brake_wave_s, 1, "s");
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
    report.figure("delay, 95th percentile", link.delay_p95_ms, 3, "ms");
    report.figure("mean inter-arrival time", link.inter_arrival_ms, 1, "ms");
    report.figure("longest silence", link.max_inter_arrival_ms, 1, "ms");
    report.figure("mean data age", link.data_age_ms, 1, "ms");
}

fn manoeuvres(report: &mut Report, seen: &ManoeuvreSummary) {
    if *seen == ManoeuvreSummary::default() {
        return;
    }
    report.heading("Manoeuvres");
    for (label, completed, aborted) in [
        ("overtakes", seen.overtakes_completed, seen.overtakes_aborted),
        ("joins", seen.joins_completed, seen.joins_aborted),
        ("leaves", seen.leaves_completed, seen.leaves_aborted),
        ("platoon lane changes", seen.lane_changes_completed, seen.lane_changes_aborted),
    ] {
        if completed + aborted > 0 {
            report.text(label, format!("{completed} completed, {aborted} aborted"));
        }
    }
    if seen.incidents > 0 {
        report.text("incidents detected", format!("{} of {}", seen.incidents_detected, seen.incidents));
    }
    let counts = [
        ("overtakes called off", seen.overtakes_cancelled),
        ("false alarms", seen.false_alarms),
        ("cut-ins", seen.cut_ins),
        ("splits", seen.splits),
    ];
    counts.into_iter().filter(|&(_, count)| count > 0).for_each(|(label, count)| report.text(label, count));
    report.figure("least margin to oncoming", seen.min_oncoming_margin_s, 2, "s");
}

fn traffic(report: &mut Report, traffic: &TrafficSummary, scenario: &Scenario) {
    if traffic.vehicles.is_some() {
        report.heading("Background traffic");
        report.figure("vehicles on the road", traffic.vehicles, 0, "");
        report.figure("mean speed", traffic.mean_speed_mps, 1, "m/s");
        report.text("lane changes", traffic.lane_changes);
        let (label, counts) = match scenario.town {
            Some(_) => ("entered, arrived, stuck", [traffic.entered, traffic.arrived, traffic.stuck]),
            None => ("entered, left, turned away", [traffic.entered, traffic.left, traffic.turned_away]),
        };
        report.text(label, counts.map(|count| count.to_string()).join(", "));
        report.figure("waiting to enter", (traffic.waiting > 0).then_some(traffic.waiting as f64), 0, "");
        report.figure("mean time of a trip", traffic.trip_time_s, 1, "s");
        report.figure("mean length of a trip", traffic.trip_length_m, 0, "m");
        report.figure("stops on a trip", traffic.stops_per_trip, 2, "");
    }
}

fn beaconing(report: &mut Report, awareness: &AwarenessSummary) {
    if awareness.beacon_power_dbm.is_some() {
        report.heading("Beaconing");
        report.figure("mean rate", awareness.beacon_hz, 2, "Hz");
        report.figure("mean power", awareness.beacon_power_dbm, 1, "dBm");
        report.figure("position error, mean over time", awareness.position_error_over_time_m, 2, "m");
        report.figure("its mean over updates", awareness.position_error_m, 2, "m");
        report.figure("its peaks, 95th percentile", awareness.position_error_p95_m, 2, "m");
        report.figure("neighbours", awareness.neighbours, 1, "");
        report.figure("hidden nodes", awareness.hidden_nodes, 1, "");
    }
}

fn vcast(report: &mut Report, vcast: &VcastSummary) {
    if vcast.records_per_s.is_some() {
        report.heading("Forwarding");
        report.figure("records sent by a car", vcast.records_per_s, 0, "/s");
    }
    for bin in vcast.by_hops.iter().take(10) {
        let known = bin.known_share.filter(|&share| share < 1.0);
        let unit = known.map_or("s".to_owned(), |share| {
            format!("s, in the {:.1} % of pairs that have heard", 100.0 * share)
        });
        report.figure(&format!("peak staleness up to {} m", bin.distance_m), bin.staleness_s, 3, &unit);
    }
}

fn roadside(report: &mut Report, Summary { roadside, clusters, .. }: &Summary) {
    if clusters.count.is_some() {
        report.heading("Clusters");
        report.figure("mean number", clusters.count, 1, "");
        report.figure("cars in one", clusters.cars, 1, "");
        report.percent("most of a frame needed", clusters.peak_load);
    }
    if roadside.backhaul_mbps.is_some() {
        report.heading("Roadside");
        report.text("handovers", roadside.handovers);
        report.percent("reports delivered", roadside.reports_delivered);
        report.percent("  of them by cellular", roadside.cellular_share.filter(|&share| share > 0.0));
        report.figure("their mean delay", roadside.report_delay_ms, 1, "ms");
        report.figure("backhaul", roadside.backhaul_mbps, 3, "Mbit/s");
    }
    for (index, unit) in roadside.units.iter().enumerate() {
        let lag = unit.time_lag_s.zip(unit.distance_lag_m);
        let lag =
            lag.map(|(lag_s, lag_m)| format!(", first message after {:.2} ms and {lag_m:.2} m", 1e3 * lag_s));
        report.text(
            &format!("unit {index}"),
            format!("covers {:.0} m{}", unit.coverage_m, lag.unwrap_or_default()),
        );
    }
}

fn counts(report: &mut Report, Summary { bursts, alerts, .. }: &Summary) {
    if bursts.count > 0 {
        report.heading("Bursts");
        report.text("count", bursts.count);
        report.percent("intact", bursts.success_per_burst);
        report.percent("intact, of all packets", bursts.success_per_packet);
    }
    if alerts.forward + alerts.blind_spot > 0 {
        report.heading("Alerts");
        report.text("forward collision", alerts.forward);
        report.figure("  the first at", alerts.first_forward_s, 1, "s");
        report.text("blind spot", alerts.blind_spot);
        report.figure("  the first at", alerts.first_blind_spot_s, 1, "s");
    }
}

pub fn emulation(emulation: &crate::emulate::Report) -> String {
    let (mut report, intake) = (Report::default(), &emulation.intake);
    report.heading("Device");
    report.text("frames to it", format!("{}, and {} damaged", emulation.frames_out, emulation.damaged_out));
    report.text(
        "packets and commands from it",
        format!("{} and {}", intake.packets_accepted, intake.commands_accepted),
    );
    for (label, count) in [
        ("dropped: malformed", intake.dropped_malformed),
        ("dropped: oversized", intake.dropped_oversized),
        ("dropped: flooding", intake.dropped_flooding),
        ("dropped: misplaced", intake.dropped_misplaced),
        ("datagrams that did not go out", emulation.unsent),
    ] {
        report.figure(label, (count > 0).then_some(count as f64), 0, "");
    }
    report.figure("lateness, median", emulation.lateness_median_ms, 2, "ms");
    report.figure("lateness, 99th percentile", emulation.lateness_p99_ms, 2, "ms");
    report.figure("farthest behind the clock", emulation.max_behind_ms, 1, "ms");
    report.0
}
