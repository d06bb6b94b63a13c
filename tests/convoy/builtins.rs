//! Every built-in scenario meets its `expect`, and only because of the effect that it is named for.

use crate::support::{in_repository, run, start};

const DEAD_RADIO: &str = "radio.power_dbm=-40";

/// Each scenario, with a setting that takes away each of the things that it shows.
const WITHOUT_EFFECT: [(&str, &[&str]); 25] = [
    ("beaconing", &["beacons.policy=Fixed(hz: 10)", "beacons.policy=DcBtr"]),
    (
        "blind-corner",
        &["applications.0.relay=false", "radio.buildings.block=false", "traffic.equipped_share=0"],
    ),
    ("broadcast", &["radio.tech=Ideal"]),
    ("collision-warning", &["alerts.brakes=false", "platoons.2.unconnected=[0]", DEAD_RADIO]),
    (
        "controller-benchmark",
        &["platoons.0.controller=Ploeg", "platoons.1.headway=Fixed(0.3)", "platoons.2.headway=Fixed(0.1)"],
    ),
    ("dos", &["timeline=[]", "platoons.0.headway=Fixed(1)"]),
    ("emergency-brake", &["timeline=[]", "platoons.0.unconnected=[0]"]),
    ("emulator-crowd", &["radio.single_domain.capture=false"]),
    ("green-wave", &["applications=[Spat]", "timeline=[(at_s: 0, command: Impair(Outage))]"]),
    ("highway", &["platoons.0.manoeuvres.passing=false", "timeline=[]"]),
    ("jammer", &["timeline=[]", "timeline.0.command.place=Beside(car: 0)"]),
    ("long-platoon", &["warnings.relay=Off", "timeline=[]"]),
    ("outage", &["timeline=[]", "timeline.1.command=Impair(Outage)", "platoons.0.headway=Fixed(1)"]),
    ("overtake", &["timeline=[]", DEAD_RADIO]),
    ("overtake-abort", &["timeline.1.command=Restore", DEAD_RADIO]),
    ("overtake-incident", &["timeline.0.command=Impair(Outage)", "timeline.2.command=Restore"]),
    ("overtake-outage", &["timeline.1.command=Restore", "timeline.4.command=Impair(Outage)"]),
    ("pedestrian", &["roadside.units.0.on=false", "timeline=[]"]),
    ("platoon", &[DEAD_RADIO, "platoons.0.controller=Acc"]),
    ("platoon-join", &[DEAD_RADIO, "timeline.0.command=Restore", "timeline.1.command=Restore"]),
    ("rsu-highway", &["roadside.units.0.on=false", "roadside.units.1.on=false", "roadside.units.2.on=false"]),
    ("shockwave", &["platoons.0.connected_share=0"]),
    ("tdma-clusters", &["roadside=()", "radio.tech=Dsrc", "timeline=[]"]),
    ("town", &["radio.buildings.block=false", "applications=[Glosa]"]),
    ("vcast", &["vcast.forwarding=Off", "vcast.suppression=false"]),
];

#[test]
fn each_meets_its_expectations_and_fails_them_without_its_effect() {
    let entries = std::fs::read_dir(in_repository("scenarios")).unwrap();
    assert_eq!(
        entries.filter(|entry| entry.as_ref().unwrap().path().is_file()).count(),
        WITHOUT_EFFECT.len()
    );
    let mut faults = Vec::new();
    for (name, settings) in WITHOUT_EFFECT {
        let summary = run(name, &[]);
        if !summary.passed() || !summary.notes.is_empty() {
            faults.push(format!("{name}: {:?} {:?}", summary.expectations, summary.notes));
        }
        let ineffective = settings.iter().filter(|setting| run(name, &[setting]).passed());
        faults.extend(ineffective.map(|setting| format!("{name} passes with {setting}")));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_platoon_on_acc_with_a_dead_radio_does_not_pass_for_a_cooperative_one() {
    assert!(!run("platoon", &[DEAD_RADIO, "platoons.0.controller=Acc", "dynamics=PointMass"]).passed());
}

#[test]
fn the_emergency_brake_holds_for_5_to_50_cars() {
    for cars in (5..=50).step_by(5) {
        let summary = run("emergency-brake", &[&format!("platoons.0.cars={cars}")]);
        assert!(summary.passed(), "{cars} cars: {:#?}", summary.expectations);
        assert_eq!(summary.notified_cars, cars - 1);
    }
}

#[test]
fn one_seed_gives_one_hash_and_another_seed_another() {
    for dynamics in crate::support::BOTH_DYNAMICS {
        let hash = |seed| run("dos", &[dynamics, "duration_s=40", seed]).state_hash;
        assert_eq!(hash("seed=1"), hash("seed=1"));
        assert_ne!(hash("seed=1"), hash("seed=2"));
    }
}

#[test]
fn a_sent_command_equals_a_timeline_entry() {
    let mut steered = start("outage", &["duration_s=30", "timeline=[]"]);
    steered.run_until(20.0);
    steered.send(convoy::Command::Impair(convoy::Impairment::Outage)).unwrap();
    assert_eq!(steered.run().state_hash, run("outage", &["duration_s=30"]).state_hash);
}
