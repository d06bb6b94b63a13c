//! Traffic from a scenario's own keys, and the commands that act at a place of a town.

use convoy::Command;

use super::maps::{STRAIGHT_ON, crossing, floating_cars, reaches_s, start, town};
use crate::bad_input::assert_refused;
use crate::support::{Desk, assert_near};

const PARKED_PAIR: &str =
    r#"platoons=[(cars: 2, route: ["w"], start_m: 100, leader: Constant(speed_mps: 0))]"#;

#[test]
fn a_count_of_cars_fills_a_town_and_keeps_it_filled() {
    let desk = Desk::new();
    let figures = desk.json(&[
        "helsinki",
        "--cars",
        "500",
        "--set",
        "traffic.equipped_share=0",
        "--set",
        "duration_s=200",
        "--set",
        "step_s=0.1",
    ]);
    let traffic = &figures["traffic"];
    assert_eq!((&figures["collisions"], figures["platoons"].as_array().unwrap().len()), (&0.into(), 0));
    assert_near(traffic["vehicles"].as_f64(), 490.0, 10.0, traffic);
    assert!(traffic["arrived"].as_u64() > Some(50) && traffic["entered"].as_u64() > Some(550), "{traffic}");
    assert_refused(&desk.convoy(&["run", "platoon", "--cars", "5"]), &["traffic.cars", "network"]);
}

#[test]
fn a_flow_has_its_rate_its_route_and_its_class() {
    let desk = town(&crossing("m", &[]), "");
    let flows = r#"traffic.flows=[(per_hour: 360, route: ["s", "n"], class: Bus)]"#;
    let traffic = start(&desk, &[flows, "duration_s=9000"]).run().traffic;
    // A Poisson count of 900 has a deviation of 30. A bus enters with its 12 m on the road.
    assert_near(traffic.entered as f64, 900.0, 90.0, "entered");
    assert_near(traffic.trip_length_m, 1_010.0 - 12.1, 0.2, "length");
    let wrong =
        desk.convoy(&["run", "scenario.ron", "--set", r#"traffic.flows=[(per_hour: 1, route: ["n", "s"])]"#]);
    assert_refused(&wrong, &["traffic.flows.0.route", "no way"]);
}

#[test]
fn a_zone_cuts_the_links_of_those_in_it_alone() {
    // The cars stand near x = -400.
    for (x_m, pdr) in [(-420.0, 0.0), (-480.0, 1.0)] {
        let timeline = format!(
            "timeline=[(at_s: 0, command: ImpairZone(x_m: {x_m}, y_m: 30, radius_m: 50, impairment: Loss(probability: 1)))]"
        );
        assert_eq!(
            start(&town(&crossing("m", &[]), ""), &[PARKED_PAIR, "duration_s=5", &timeline]).run().link.pdr,
            Some(pdr)
        );
    }
}

#[test]
fn a_switched_light_goes_on_with_its_next_phase() {
    let demand = format!(r#"{STRAIGHT_ON}<vehicle id="v" route="we" depart="0" departPos="480"/>"#);
    let desk = town(&crossing("m", &[("rG", 100.0), ("ry", 3.0), ("Gr", 40.0)]), &demand);
    let rows = floating_cars(&desk, &[r#"timeline=[(at_s: 20, command: SwitchLight(light: "c"))]"#]);
    // A metre from rest takes 0.9 s.
    assert_near(reaches_s(&rows, "v", ":c_0_0"), 23.9, 0.25, "after the amber");
    assert_eq!(
        desk.convoy(&["map", "map.xml", "--lights"]).stdout,
        "light,phases,cycle_s,x_m,y_m\n\"c\",3,143.0,0.0,0.0\n"
    );
    let unknown = desk.convoy(&[
        "run",
        "scenario.ron",
        "--set",
        r#"timeline=[(at_s: 1, command: SwitchLight(light: "x"))]"#,
    ]);
    assert_refused(&unknown, &["no lights `x`", "--lights"]);
}

#[test]
fn a_unit_that_is_put_up_serves_a_platoon_and_the_spare_ones_run_out_with_a_note() {
    let mut simulation = start(&town(&crossing("m", &[]), ""), &[PARKED_PAIR, "duration_s=10"]);
    simulation.send(Command::SetUnit { unit: 0, on: false }).unwrap();
    simulation.run_until(2.0);
    assert_eq!(
        (simulation.snapshot().cars[0].unit, simulation.summary().roadside.reports_delivered),
        (None, None)
    );
    simulation.send(Command::AddUnit { x_m: -400.0, y_m: 20.0 }).unwrap();
    simulation.run_until(4.0);
    assert_eq!(simulation.snapshot().cars[0].unit, Some(0));
    let mut twin = simulation.fork().unwrap();
    for run in [&mut simulation, &mut twin] {
        (0..16).for_each(|_| run.send(Command::AddUnit { x_m: 400.0, y_m: 20.0 }).unwrap());
    }
    let summary = simulation.run();
    assert_eq!((summary.roadside.units.len(), &summary.state_hash), (16, &twin.run().state_hash));
    assert!(
        ["unit 0 was not there", "every spare unit"]
            .iter()
            .all(|words| summary.notes.iter().any(|note| note.contains(words)))
    );
}

#[test]
fn a_town_that_was_acted_on_replays_and_repeats() {
    let (desk, commands) = (
        Desk::new(),
        [
            "AddUnit(x_m: 5, y_m: 9)",
            r#"SwitchLight(light: "a")"#,
            "ImpairZone(x_m: 0, y_m: 0, radius_m: 300, impairment: Outage)",
        ],
    );
    let timeline =
        format!("timeline=[{}]", commands.map(|command| format!("(at_s: 5, command: {command})")).join(", "));
    let live =
        desk.json(&["green-wave", "--set", "duration_s=30", "--set", &timeline, "--record", "run.mcap"]);
    let replayed: serde_json::Value =
        serde_json::from_str(&desk.convoy(&["replay", "run.mcap", "--json"]).stdout).unwrap();
    assert_eq!(desk.convoy(&["replay", "run.mcap", "--save-scenario", "again.ron"]).status, 0);
    assert_eq!((&replayed, &desk.json(&["again.ron"])["state_hash"]), (&live, &live["state_hash"]));
}
