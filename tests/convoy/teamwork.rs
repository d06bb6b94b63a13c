//! Platoons that join, leave, change lane and are cut in on.

use convoy::{CarId, Mode};

use crate::support::{BOTH_DYNAMICS, assert_near, course, run, start, start_with};

/// Five cars, 20 m from nose to nose, and another that drives at their speed in the next lane.
fn with_neighbour(start_m: f64, commands: &str) -> String {
    format!(
        "duration_s: 45, platoons: [(cars: 5, start_m: 200), (cars: 1, lane: 1, start_m: {start_m})],
         timeline: [{commands}]"
    )
}

const CHANGE: &str = "(at_s: 2, command: ChangeLane(side: Left))";

#[test]
fn a_platoon_changes_lane_as_one_and_stays_cooperative() {
    for dynamics in BOTH_DYNAMICS {
        let mut simulation = start_with(&with_neighbour(0.0, CHANGE), &[dynamics]);
        for now in course(&mut simulation) {
            assert!(now.cars[1..5].iter().all(|car| car.mode == Mode::Cooperative), "{dynamics} {now:#?}");
            assert!(now.time_s < 9.0 || now.cars[..5].iter().all(|car| (car.offset_m + 6.75).abs() < 0.1));
        }
        assert_eq!(simulation.summary().manoeuvres.lane_changes_completed, 1);
    }
}

#[test]
fn it_never_changes_with_a_blocker_beside_any_member() {
    for (dynamics, member) in BOTH_DYNAMICS.into_iter().flat_map(|d| (0..5).map(move |member| (d, member))) {
        // The blocker has no radio to speak of.
        let commands = format!("(at_s: 0, command: ImpairCars(cars: [5], impairment: Outage)), {CHANGE}");
        let mut simulation =
            start_with(&with_neighbour(200.0 + 20.0 * f64::from(member), &commands), &[dynamics]);
        assert!(course(&mut simulation).iter().all(|now| now.cars[..5].iter().all(|car| car.lane == 0)));
        let summary = simulation.summary();
        assert_eq!(
            (summary.collisions, summary.manoeuvres.lane_changes_aborted),
            (0, 1),
            "{dynamics} {member}"
        );
    }
}

#[test]
fn a_member_that_cannot_answer_ends_the_poll() {
    for member in 0..5 {
        let commands =
            format!("(at_s: 1, command: ImpairCars(cars: [{member}], impairment: Outage)), {CHANGE}");
        let mut simulation = start_with(&with_neighbour(0.0, &commands), &["duration_s=6"]);
        assert_eq!(simulation.run().manoeuvres.lane_changes_aborted, 1, "{member}");
        assert!(simulation.snapshot().cars[..5].iter().all(|car| car.lane == 0));
    }
}

#[test]
fn an_outage_in_mid_change_splits_the_platoon_without_harm() {
    for tenths in 20..40 {
        let commands = format!("{CHANGE}, (at_s: {}, command: Impair(Outage))", f64::from(tenths) / 10.0);
        let summary = start_with(&with_neighbour(0.0, &commands), &["platoons.0.headway=Adaptive"]).run();
        assert!(
            summary.collisions == 0 && summary.min_gap_m > Some(5.0),
            "{tenths}: {:?}",
            summary.min_gap_m
        );
    }
}

#[test]
fn a_joiner_and_the_car_behind_a_leaver_end_at_the_platoons_gap() {
    for dynamics in BOTH_DYNAMICS {
        let mut simulation = start("platoon-join", &[dynamics]);
        simulation.run();
        let cars = simulation.snapshot().cars;
        let predecessors: Vec<_> = cars.iter().map(|car| car.predecessor.map(|car| car.0)).collect();
        assert_eq!(predecessors, [None, Some(0), None, Some(1), Some(3), Some(4)]);
        for car in [3, 5].map(|index| cars[index]) {
            assert_near(car.gap_m, 3.0 + 0.5 * 25.0, 0.5, (dynamics, car.car));
            assert_eq!((car.mode, car.leader), (Mode::Cooperative, Some(CarId(0))));
        }
    }
}

#[test]
fn a_joiner_hears_the_platoons_emergency_brake() {
    let summary = run("platoon-join", &["timeline.1.command=EmergencyBrake()"]);
    assert_eq!((summary.collisions, summary.notified_cars), (0, 5));
}

#[test]
fn an_outage_at_any_point_of_a_join_ends_it_safely() {
    for (dynamics, at_s) in
        BOTH_DYNAMICS.into_iter().flat_map(|d| (2..42).step_by(3).map(move |at_s| (d, at_s)))
    {
        let outage = format!("timeline.1=(at_s: {at_s}, command: Impair(Outage))");
        let mut simulation =
            start("platoon-join", &[dynamics, &outage, "platoons.0.headway=Adaptive", "duration_s=90"]);
        let summary = simulation.run();
        assert_eq!((summary.collisions, summary.manoeuvres.joins_aborted), (0, 1), "{dynamics} {at_s}");
        let joiner = simulation.snapshot().cars[5];
        assert!(joiner.mode == Mode::Leading && joiner.gap_m.is_none_or(|gap_m| gap_m > 30.0), "{joiner:?}");
        assert!(summary.min_gap_m > Some(10.0));
    }
}

#[test]
fn any_member_can_leave_unless_the_one_behind_is_deaf() {
    for car in 0..5 {
        let leave = format!("(at_s: 2, command: Leave(car: {car}))");
        let mut simulation = start_with(&with_neighbour(0.0, &leave), &[]);
        let summary = simulation.run();
        assert_eq!((summary.collisions, summary.manoeuvres.leaves_completed), (0, 1));
        let cars = simulation.snapshot().cars;
        let leader = Some(CarId(u32::from(car == 0)));
        assert!((0..5).all(|other| (cars[other].leader == leader) == (other != car)), "{car}");

        let deaf = format!("(at_s: 0, command: Impair(Outage)), {leave}");
        let summary = start_with(&with_neighbour(0.0, &deaf), &["duration_s=6"]).run();
        assert_eq!(summary.manoeuvres.leaves_aborted, usize::from(car < 4));
    }
}

#[test]
fn a_stranger_who_stays_splits_the_platoon_and_one_who_goes_does_not() {
    // With this seed, the next lane has room for the stranger to go back.
    let fields = "map: \"two-lane\", duration_s: 110, seed: 2, platoons: [(cars: 5, start_m: 300)],
        traffic: (density_veh_km: 4, speed_mps: 27, speed_spread: 0, truck_share: 0, equipped_share: 0),
        timeline: [(at_s: 1, command: CutIn(ahead_of: 3))]";
    for dynamics in BOTH_DYNAMICS {
        for (mobil, splits) in [("traffic.mobil.enabled=false", 1), ("traffic.speed_mps=33", 0)] {
            let summary = start_with(fields, &[dynamics, mobil]).run();
            let seen = &summary.manoeuvres;
            assert_eq!((summary.collisions, seen.cut_ins, seen.splits), (0, 1, splits), "{dynamics} {mobil}");
            assert_eq!(summary.platoons[0].final_cars, 5 - 2 * splits);
        }
    }
}

#[test]
fn no_outage_is_long_enough_to_pass_for_an_answer() {
    let commands = "(at_s: 0, command: Impair(Loss(probability: 1))), (at_s: 90, command: Leave(car: 2)),
        (at_s: 90, command: ChangeLane(side: Left)), (at_s: 90, command: Join(car: 0, with: 5))";
    let seen = start_with(&with_neighbour(0.0, commands), &["duration_s=95", "platoons.0.headway=Adaptive"])
        .run()
        .manoeuvres;
    assert_eq!([seen.leaves_aborted, seen.lane_changes_aborted, seen.joins_aborted], [1; 3]);
}

#[test]
fn two_platoons_that_ask_to_join_each_other_both_give_up() {
    let commands = "(at_s: 2, command: Join(car: 0, with: 5)), (at_s: 2, command: Join(car: 5, with: 0))";
    let summary = start_with(&with_neighbour(100.0, commands), &["platoons.1.cars=3", "duration_s=10"]).run();
    assert_eq!(summary.manoeuvres.joins_aborted, 2);
    assert_near(summary.leader_distance_m, 250.0, 0.1, "it never slowed");
}

#[test]
fn a_set_speed_outlasts_the_leader() {
    let commands = "(at_s: 0, command: SetSpeed(car: 3, speed_mps: 15)), (at_s: 20, command: Leave(car: 0))";
    let mut simulation = start_with(&with_neighbour(1_000.0, commands), &[]);
    assert_eq!(simulation.run().manoeuvres.leaves_completed, 1);
    assert_near(simulation.snapshot().cars[1].speed_mps, 15.0, 0.1, "the new leader");
}
