//! The human-like follower and its collision warning, against the values computed from Upretee, 2013.

use convoy::{Mode, Summary};

use crate::support::{assert_near, run, start};

const UNCONNECTED: &str = "platoons.0.connected_share=0";
/// Beacons play no part under ideal hops.
const AS_PUBLISHED: [&str; 2] = ["platoons.0.control.human.standstill_m=4", "beacons.policy=Fixed(hz: 0.01)"];

/// Each car's norm of rate error, the last car's distance from the centre ahead, and the figures.
fn experiment(overrides: &[&str]) -> (Vec<f64>, f64, Summary) {
    let mut simulation = start("shockwave", &[&AS_PUBLISHED, overrides].concat());
    let mut squares = vec![0.0; 100];
    for period in 1.. {
        simulation.run_until(0.1 * f64::from(period));
        let cars = simulation.snapshot().cars;
        (1..100).for_each(|car| squares[car] += (cars[car - 1].speed_mps - cars[car].speed_mps).powi(2));
        if simulation.is_finished() {
            return (
                squares.into_iter().map(f64::sqrt).collect(),
                cars[98].x_m - cars[99].x_m,
                simulation.summary(),
            );
        }
    }
    unreachable!()
}

#[track_caller]
fn assert_norms(norms: &[f64], expected: [f64; 4], tolerance: f64) {
    for (car, expected) in [1, 10, 50, 99].into_iter().zip(expected) {
        assert_near(norms[car], expected, tolerance, car);
    }
}

#[test]
fn a_reaction_time_of_0_3_s_is_string_stable() {
    let (norms, centres_m, summary) = experiment(&[UNCONNECTED, "platoons.0.control.human.reaction_s=0.3"]);
    assert_norms(&norms, [22.29, 13.46, 8.94, 7.53], 0.01);
    assert_near(centres_m, 44.0, 0.01, "at 20 m/s");
    assert_eq!(summary.string_stable, Some(true));
    assert_near(summary.platoons[0].rate_amplification, 7.53 / 22.29, 0.001, "last over first");
}

#[test]
fn one_of_0_7_s_is_not_and_the_last_car_brakes_after_99_of_them() {
    let (norms, _, summary) = experiment(&[UNCONNECTED]);
    assert_near(norms[1], 22.22, 0.01, "first");
    assert_near(norms[10], 96.0, 5.0, "tenth");
    assert_eq!(summary.string_stable, Some(false));
    assert!(norms[50] > 1.5 * norms[10] && summary.platoons[0].string_stability_rate.unwrap() > 1.0);
    assert_near(summary.platoons[0].brake_wave_s, 69.3, 1e-6, "99 × 0.7 s");
    assert_eq!((summary.notify_all_ms, summary.unnotified_cars.len()), (None, 99));
}

#[test]
fn warnings_make_it_stable_again() {
    let (norms, _, summary) = experiment(&[]);
    assert_norms(&norms, [28.90, 11.08, 7.57, 6.39], 0.01);
    assert_near(summary.min_gap_m, 62.3 - 4.5, 0.1, "between bumpers");
    assert_near(summary.platoons[0].brake_wave_s, 10.6, 1e-6, "99 × 0.1 s + 0.7 s");
    assert!(summary.platoons[0].string_stability_rate.unwrap() < 1.0);
}

#[test]
fn behind_five_unconnected_cars_the_sixth_sends_the_warning() {
    let (norms, _, summary) = experiment(&["platoons.0.unconnected=[0, 1, 2, 3, 4]"]);
    assert_near(summary.hazard_at_s, 50.0 + 5.0 * 0.7, 1e-9, "on brake lights");
    assert_norms(&norms, [22.22, 21.7, 8.0, 6.7], 0.1);
    assert!(norms[10..].is_sorted_by(|ahead, behind| behind <= ahead));
}

#[test]
fn the_resume_message_settles_at_the_computed_headway() {
    let timeline = "timeline=[(at_s: 300, command: EaseWarning())]";
    let mut simulation = start(
        "shockwave",
        &[&AS_PUBLISHED[..], &["platoons.0.cars=10", timeline, "duration_s=600"]].concat(),
    );
    for (at_s, headway_s) in [(300.0, 4.2), (600.0, 3.4667)] {
        simulation.run_until(at_s);
        assert_near(simulation.snapshot().cars[9].headway_s, headway_s, 1e-3, at_s);
    }
}

#[test]
fn the_warning_also_travels_by_relay_and_on_vcast_and_an_outage_stops_it() {
    let short = ["platoons.0.cars=30", "duration_s=55"];
    let outage = "timeline=[(at_s: 40, command: Impair(Loss(probability: 1)))]";
    let vcast = ["warnings.route=Vcast", "vcast=(forwarding: ByDistance, hop_m: 400)"];
    // 2 km are five hops: of a few ms each by relay, and of up to 1 to 5 periods on VCAST.
    for (route, range_ms) in [(&["warnings.route=Relay"][..], 1.0..50.0), (&vcast, 100.0..2_000.0)] {
        let notified_ms = run("shockwave", &[&short, route].concat()).notify_all_ms.unwrap();
        assert!(range_ms.contains(&notified_ms), "{route:?}: {notified_ms}");
        let mut cut_off = start("shockwave", &[&short, route, &[outage]].concat());
        assert_eq!(cut_off.run().notify_all_ms, None);
        assert_eq!(cut_off.snapshot().cars[29].mode, Mode::BySight);
    }
}

#[test]
fn a_headway_that_the_drivers_do_not_use_is_noted() {
    let summary = crate::support::run("shockwave", &["platoons.0.headway=Fixed(3)", "duration_s=1"]);
    assert!(summary.notes[0].contains("control.human.headway_s"));
    assert_eq!(summary.string_stable, None, "nothing has disturbed them yet");
}
