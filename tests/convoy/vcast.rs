//! VCAST against the values that were computed from Upretee, 2013, and against its baseline.

use convoy::Summary;

use crate::support::{assert_near, run, start};

const LOSSLESS: [&str; 2] = ["parked.cars=225", "radio=(tech: Ideal, ideal: (range_m: 100))"];

fn staleness_s(summary: &Summary, hops: usize) -> f64 {
    summary.vcast.by_hops[hops - 1].staleness_s.unwrap()
}

#[test]
fn a_lossless_grid_has_the_computed_staleness_and_cost() {
    let summary = run("vcast", &LOSSLESS);
    for (hops, expected_s) in (1..).zip([0.10, 0.18, 0.33, 0.54, 0.87]) {
        assert_near(staleness_s(&summary, hops), expected_s, 0.1 * expected_s, hops);
    }
    assert_near(summary.vcast.records_per_s, 270.0, 27.0, "suppressed");
    for (setting, cost, tolerance) in
        [("vcast.suppression=false", 670.0, 30.0), ("vcast.forwarding=Everything", 2_250.0, 1.0)]
    {
        let summary = run("vcast", &[&LOSSLESS[..], &[setting, "duration_s=8"]].concat());
        assert_near(summary.vcast.records_per_s, cost, tolerance, setting);
    }
}

#[test]
fn among_625_cars_it_is_fresher_nearby_and_several_times_cheaper() {
    let [vcast, baseline] = ["ByDistance", "Everything"]
        .map(|way| run("vcast", &[&format!("vcast.forwarding={way}"), "duration_s=10"]));
    assert!((1..=4).all(|hops| staleness_s(&vcast, hops) < staleness_s(&baseline, hops)));
    assert!(3.0 * vcast.vcast.records_per_s.unwrap() < baseline.vcast.records_per_s.unwrap());
}

#[test]
fn records_that_do_not_fit_one_frame_take_more() {
    // 400 records of 10 bytes are two frames of at most 2,296, and of 20 bytes four.
    for (bytes, frames) in [(10, 2.0), (20, 4.0)] {
        let size = format!("vcast=(forwarding: Everything, record_bytes: {bytes})");
        let summary =
            run("vcast", &[LOSSLESS[1], "parked.cars=400", &size, "metrics.warm_up_s=2", "duration_s=3"]);
        assert_near(summary.link.packets as f64 / 400.0, 10.0 * frames, 1e-9, bytes);
        assert_near(summary.awareness.beacon_hz, 10.0, 1e-9, bytes);
        assert_near(summary.link.inter_arrival_ms, 100.0, 2.0, bytes);
    }
}

#[test]
fn a_record_that_is_never_renewed_counts_with_its_age() {
    let outage = "timeline=[(at_s: 6, command: Impair(Loss(probability: 1)))]";
    let summary = run("vcast", &[LOSSLESS[1], "parked.cars=25", outage, "duration_s=10"]);
    assert_near(staleness_s(&summary, 1), 4.05, 0.05, "four seconds and half a period");
}

#[test]
fn a_random_walk_keeps_to_its_grid_and_its_speeds() {
    let walk = "parked.walk=Random(min_mps: 20, max_mps: 40, turn_s: 1)";
    let mut simulation = start("vcast", &["parked.cars=25", walk]);
    simulation.run();
    let cars = simulation.snapshot().cars;
    assert_eq!(cars.len(), 25);
    for car in cars {
        assert!([car.x_m, car.y_m].iter().all(|at_m| (0.0..=200.0).contains(at_m)), "{car:?}");
        assert_near(car.odometer_m / 20.0, 30.0, 5.0, car.car);
    }
}

#[test]
fn there_is_no_staleness_before_the_warm_up_is_over() {
    assert_eq!(run("vcast", &["parked.cars=9", "duration_s=1"]).vcast.by_hops, []);
}
