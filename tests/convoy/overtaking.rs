//! Overtaking on a two-way road.

use convoy::{Reason, Simulation, Stage, Summary};
use rand::{RngExt, SeedableRng};

use crate::support::{BOTH_DYNAMICS, assert_near, course, run, start, start_with};

#[test]
fn one_scenario_completes_and_the_other_aborts_in_20_seeds() {
    for (dynamics, seed) in BOTH_DYNAMICS.into_iter().flat_map(|d| (1..=20).map(move |seed| (d, seed))) {
        for name in ["overtake", "overtake-abort"] {
            let summary = run(name, &[dynamics, "duration_s=22", &format!("seed={seed}")]);
            assert!(summary.passed(), "{name} {dynamics} {seed}: {:#?}", summary.expectations);
        }
    }
}

#[test]
fn the_car_steers_out_and_back_through_every_stage() {
    use Stage::*;
    for dynamics in BOTH_DYNAMICS {
        for (name, stages, ends_ahead) in [
            ("overtake", &[Follow, Intend, Confirm, Complete][..], true),
            ("overtake-abort", &[Follow, Intend, Confirm, Abort], false),
        ] {
            let mut simulation = start(name, &[dynamics, "duration_s=22"]);
            let course = course(&mut simulation);
            let mut seen: Vec<Stage> = course.iter().filter_map(|now| now.cars[0].stage).collect();
            seen.dedup();
            assert_eq!(seen, stages);
            let leftmost_m = course.iter().map(|now| now.cars[0].offset_m).fold(f64::MIN, f64::max);
            assert_near(leftmost_m, 1.75, 0.3, (name, dynamics));
            let cars = &course.last().unwrap().cars;
            assert_near(cars[0].offset_m, -1.75, 0.1, (name, dynamics));
            assert_eq!(cars[0].station_m > cars[1].station_m, ends_ahead);
            assert!(simulation.summary().platoons[0].max_lane_error_m < 0.5);
        }
    }
}

/// Speeds, distances and a surprise or two, all drawn from the seed.
fn random_incident(seed: u64) -> Summary {
    let mut chance = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    let (speed_mps, kind) =
        (chance.random_range(14.0..20.0), if chance.random_bool(0.3) { "Truck" } else { "Car" });
    let (away_m, oncoming_mps) = (chance.random_range(450.0..900.0), chance.random_range(14.0..26.0));
    let surprise = |car, gains| {
        format!(
            "(at_s: 2, command: Surprise(car: {car}, within_s: 9, gains_mps: {gains}, accels_mps2: [2, 2.5, 3]))"
        )
    };
    let fields = format!(
        "map: \"rural\", duration_s: 30, seed: {seed}, radio: (power_dbm: 26),
         positioning: (noise_m: 1.5, noise_mps: 0.27, noise_mps2: 0.3),
         platoons: [
             (cars: 1, start_m: 1000, start_speed_mps: {speed_mps}, leader: Constant(speed_mps: 25)),
             (cars: 1, start_m: {}, leader: Constant(speed_mps: {speed_mps}), vehicle: (kind: {kind})),
             (cars: 1, start_m: {}, direction: Backward, leader: Constant(speed_mps: {oncoming_mps})),
         ],
         timeline: [(at_s: 1, command: Overtake()), {}, {}]",
        1_007.5 + 1.2 * speed_mps,
        1_000.0 + away_m,
        surprise(2, "[4.17, 5.56, 8.33]"),
        surprise(1, "[0, 0, 0, 0, 3, 8, -6]"),
    );
    start_with(&fields, &[]).run()
}

#[test]
fn the_careful_rule_has_no_collision_in_1000_random_incidents() {
    let (mut completed, mut aborted) = (0, 0);
    for seed in 1..=1_000 {
        let summary = random_incident(seed);
        assert_eq!(summary.collisions, 0, "seed {seed}");
        completed += summary.manoeuvres.overtakes_completed;
        aborted += summary.manoeuvres.overtakes_aborted;
    }
    println!("{completed} completed, {aborted} aborted");
    assert!(completed > 400 && aborted > 100);
}

fn reasons(simulation: &mut Simulation) -> Vec<Reason> {
    let mut reasons: Vec<Reason> = course(simulation).iter().filter_map(|now| now.cars[0].reason).collect();
    reasons.dedup();
    assert_eq!(simulation.summary().collisions, 0, "{reasons:?}");
    reasons
}

#[test]
fn the_careful_rule_names_each_thing_that_the_literal_one_ignores() {
    let overtake = |others: &str| format!("timeline=[(at_s: 3, command: Overtake()), {others}]");
    let third = |fields: &str| format!("platoons.2=(cars: 1, {fields})");
    let cases = [
        (Reason::NoReturnGap, vec![third("start_m: 1562, leader: Constant(speed_mps: 19.44)")]),
        (Reason::TargetTooFast, vec![overtake("(at_s: 5, command: SetSpeed(car: 1, speed_mps: 29, accel_mps2: 3))"), "platoons.2.start_m=5000".into()]),
        (Reason::OutOfRange, vec!["radio.power_dbm=20".into()]),
        (Reason::OutOfRange, vec!["beacons.policy=Posacc".into()]),
        (Reason::NoLink, vec![overtake("(at_s: 0, command: ImpairCars(cars: [1], impairment: Outage))")]),
        (Reason::Blind, vec![overtake("(at_s: 0, command: Fault(Fog(visibility_m: 40)))")]),
        // A wreck without a radio, which only LiDAR finds.
        (Reason::Oncoming, vec![
            third("start_m: 1800, direction: Backward, leader: Constant(speed_mps: 0)"),
            overtake("(at_s: 0, command: ImpairCars(cars: [2], impairment: Outage))"),
        ]),
        (Reason::OtherOvertaker, vec![
            third("start_m: 1469, leader: Constant(speed_mps: 19.44)"),
            "timeline=[(at_s: 1, command: Overtake(car: 2, rule: Literal)), (at_s: 7, command: Overtake())]".into(),
        ]),
    ];
    for (reason, overrides) in cases {
        let overrides: Vec<&str> =
            overrides.iter().map(String::as_str).chain(["duration_s=13", "dynamics=PointMass"]).collect();
        let mut simulation = start("overtake", &overrides);
        let reasons = reasons(&mut simulation);
        assert!(reasons.contains(&reason), "{reason:?} is not in {reasons:?}");
        let cars = simulation.snapshot().cars;
        assert!(cars[0].station_m < cars[1].station_m, "{reason:?}");
    }
}

#[test]
fn without_the_network_the_literal_rule_meets_the_oncoming_car() {
    for dynamics in BOTH_DYNAMICS {
        let summary = run("overtake-outage", &[dynamics, "platoons.0.overtaking.rule=Literal"]);
        assert!(summary.collisions >= 1, "{dynamics}");
        assert_eq!(
            (summary.manoeuvres.min_oncoming_margin_s, summary.manoeuvres.incident_detection_rate),
            (Some(0.0), Some(0.0))
        );
    }
}

#[test]
fn the_literal_rule_pulls_out_after_its_window_and_aborts_on_a_beacon() {
    let literal = [
        "platoons.0.overtaking.rule=Literal",
        "platoons.2.start_m=2360",
        "positioning=()",
        "radio.power_dbm=30",
    ];
    let mut free = start("overtake", &literal);
    let pulled_out_s =
        course(&mut free).iter().find(|now| now.cars[0].stage == Some(Stage::Confirm)).unwrap().time_s;
    assert_near(pulled_out_s, 3.1 + 4.7, 0.3, "t_w");
    assert!(free.summary().passed());
    let summary = run("overtake-abort", &[&literal[..], &["timeline.1.at_s=10"]].concat());
    assert!(summary.passed(), "{:#?}", summary.expectations);
}

#[test]
fn an_automatic_overtaker_works_its_way_through_two_way_traffic() {
    let fields = "map: \"rural\", duration_s: 300, radio: (power_dbm: 26),
        platoons: [(cars: 1, start_m: 200, start_speed_mps: 17, leader: Constant(speed_mps: 26), overtaking: (automatic: true))],
        traffic: (density_veh_km: 1.5, speed_mps: 18, truck_speed_mps: 16, truck_share: 0.3)";
    let runs = (1..=10).map(|seed| start_with(fields, &[&format!("seed={seed}")]).run());
    let completed = runs
        .inspect(|summary| assert_eq!(summary.collisions, 0))
        .map(|summary| summary.manoeuvres.overtakes_completed);
    assert!(completed.sum::<usize>() >= 8);
}

#[test]
fn whatever_the_target_does_the_car_gets_back_into_its_lane() {
    let cases = [("Careful", 0), ("Careful", 29), ("Literal", 29)];
    for ((rule, speed_mps), at_s) in
        cases.into_iter().flat_map(|case| (8..36).map(move |halves| (case, f64::from(halves) / 2.0)))
    {
        let timeline = format!(
            "timeline=[(at_s: 3, command: Overtake(rule: {rule})), (at_s: 6, command: Impair(Outage)),
             (at_s: {at_s}, command: SetSpeed(car: 1, speed_mps: {speed_mps}, accel_mps2: 3))]"
        );
        let mut simulation = start("overtake", &[&timeline, "dynamics=PointMass", "platoons.2.start_m=9000"]);
        assert_eq!(simulation.run().collisions, 0, "{timeline}");
        let car = simulation.snapshot().cars[0];
        assert!(car.stage.is_none() && car.offset_m < -0.9, "{timeline}: {car:?}");
    }
}

#[test]
fn on_a_road_with_a_lane_to_pass_in_it_changes_lane() {
    let mut simulation =
        start("overtake", &["map=highway", "duration_s=60", "radio.power_dbm=20", "dynamics=PointMass"]);
    assert_eq!(simulation.run().manoeuvres.lane_changes_completed, 2);
    let cars = simulation.snapshot().cars;
    assert!(cars[0].lane == 0 && cars[0].station_m > cars[1].station_m);
}
