//! Emergency stops: notification time, gaps and TET.

use convoy::{CarId, Mode};

use crate::support::{BOTH_DYNAMICS, assert_near, course, run, start, start_with};

#[test]
fn a_late_brake_gives_the_gap_and_tet_of_the_closed_form() {
    for (late_s, gap_m, tet_s, collisions) in
        [(0.3, 6.5, Some(0.0), 0), (0.4, 3.0, Some(1.749), 0), (0.5, 0.0, None, 1)]
    {
        // Without gains the follower holds its speed until the warning arrives.
        let fields = format!(
            "map: \"straight\", duration_s: 10, radio: (tech: Ideal, ideal: (delay_s: {late_s})),
             platoons: [(cars: 2, leader: Constant(speed_mps: 35), start_gap_m: 17,
                         control: (cacc: (kp: 0, kd: 0, feed_forward: Off)))],
             timeline: [(at_s: 1, command: EmergencyBrake(decel_mps2: 5.88))]"
        );
        for dynamics in BOTH_DYNAMICS {
            let summary = start_with(&fields, &[dynamics]).run();
            let case = (late_s, dynamics);
            assert_near(summary.notify_all_ms, 1e3 * late_s, 1e-6, case);
            assert_near(summary.min_gap_after_hazard_m, gap_m, 0.02, case);
            assert_eq!(summary.collisions, collisions, "{case:?}");
            tet_s.into_iter().for_each(|tet_s| assert_near(summary.tet_s, tet_s, 0.01, case));
        }
    }
}

#[test]
fn the_step_changes_neither_notification_time_nor_gap() {
    // The low power makes the warning take several hops.
    for (dynamics, power) in [(BOTH_DYNAMICS[0], 20), (BOTH_DYNAMICS[0], 5), (BOTH_DYNAMICS[1], 20)] {
        let power = format!("radio.power_dbm={power}");
        let [coarse, finer @ ..] = ["step_s=0.025", "step_s=0.005", "step_s=0.001"]
            .map(|step| run("emergency-brake", &[dynamics, &power, step]));
        for fine in finer {
            assert_near(fine.notify_all_ms, coarse.notify_all_ms.unwrap(), 1.0, dynamics);
            assert_near(fine.min_gap_after_hazard_m, coarse.min_gap_after_hazard_m.unwrap(), 0.2, dynamics);
        }
    }
}

#[test]
fn a_car_that_never_hears_is_reported() {
    let timeline = "timeline=[(at_s: 59, command: ImpairCars(cars: [4], impairment: Loss(probability: 1))),
                              (at_s: 60, command: EmergencyBrake())]";
    let summary = run("emergency-brake", &[timeline]);
    assert_eq!((summary.notify_all_ms, summary.notified_cars), (None, 8));
    assert_eq!(summary.unnotified_cars, [CarId(4)]);
}

#[test]
fn stopped_cars_neither_creep_reverse_nor_chatter() {
    let after_hazard = ["duration_s=90"].as_slice();
    let slowing = "platoons.0.leader=Ramp(from_mps: 10, to_mps: 0, accel_mps2: 1)";
    let after_ramp = ["duration_s=90", "timeline=[]", slowing];
    let without_link = [
        "duration_s=90",
        "timeline=[(at_s: 0, command: Impair(Outage))]",
        slowing,
        "platoons.0.headway=Fixed(1.5)",
    ];
    for overrides in [after_hazard, &after_ramp, &without_link] {
        for dynamics in BOTH_DYNAMICS {
            let course = course(&mut start("emergency-brake", &[overrides, &[dynamics]].concat()));
            for pair in course.windows(2) {
                for (before, after) in pair[0].cars.iter().zip(&pair[1].cars) {
                    assert!(after.station_m > before.station_m - 1e-5, "{dynamics} reversed: {after:?}");
                    if before.time_s > 70.0 {
                        let stands = after.speed_mps == 0.0 && after.accel_mps2 == 0.0;
                        assert!(
                            stands && (after.station_m - before.station_m).abs() < 1e-7,
                            "{dynamics}: {after:?}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn the_platoon_drives_on_after_resume() {
    let timeline = "timeline=[(at_s: 30, command: EmergencyBrake()), (at_s: 40, command: Resume)]";
    for dynamics in BOTH_DYNAMICS {
        let mut simulation = start("emergency-brake", &[timeline, dynamics, "duration_s=100"]);
        assert_eq!(simulation.run().collisions, 0);
        for car in &simulation.snapshot().cars[1..] {
            assert_eq!(car.mode, Mode::Cooperative);
            assert_near(car.gap_m, 3.0 + 0.6 * 35.0, 0.3, dynamics);
        }
    }
}
