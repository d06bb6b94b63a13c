//! One short trip, written in the ways that people save it.

use proptest::prelude::*;

use super::*;
use crate::driving::SpeedUnit;

const TRIP: [(f64, f64); 3] = [(0.0, 0.0), (1.5, 12.5), (60.0, 2.5)];

fn read_text(text: &str, settings: &CycleSettings) -> Result<Vec<(f64, f64)>, String> {
    read(&Source::from_text("trip.csv", text), settings).map_err(|error| error.to_string())
}

fn assert_is_the_trip(text: &str, settings: &CycleSettings) {
    let samples = read_text(text, settings).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    assert_eq!(samples.len(), TRIP.len(), "{text:?}");
    for (got, expected) in samples.iter().zip(TRIP) {
        assert!(
            (got.0 - expected.0).abs() < 1e-9 && (got.1 - expected.1).abs() < 1e-4,
            "{text:?}: {samples:?}"
        );
    }
}

#[test]
fn every_usual_layout_gives_the_same_trip() {
    for text in [
        "time_s,speed_mps\n0,0\n1.5,12.5\n60,2.5\n",
        "cycSecs,cycMps,cycGrade,cycRoadType\n0,0,0,0\n1.5,12.5,0,0\n60,2.5,0,0",
        "Zeit [s];Geschwindigkeit [km/h]\r\n0;0\r\n1,5;45\r\n\r\n60;9,0\r\n;\r\n",
        "sep=;\nMy trip, 3 May\n\ntime;speed (km/h);\n0;0;\n1,5;45;\n60;9;",
        "\"Speed, km/h\",\"Time, s\"\n\"0\",\"0\"\n\"45,0\",\"1,5\"\n\"9\",\"60\"",
        "TRIP.TXT\tA Schedule\r\n\"Test Time, secs Target Speed, mph\"\t\r\n0\t0\r\n1.5\t27.9617\r\n60\t5.59234\r\n",
        "TRIP.TXT\tA Schedule\nTest Time, secs Target Speed, mph\n0\t0\n1.5\t27.9617\n60\t5.59234",
        "time,speed,accel\nms,km/h,m/s²\n0,0,0\n1500,45,1\n60000,9,-1",
        "time,accel (m/s2),speed (m/s)\n0,0,0\n1.5,1,12.5\n60,-1,2.5",
        "# Time (min)   Speed (m/s)\n  0   0\n  0.025   12.5\n# a stop\n  1   2.5",
        "time,speed_kph\r0:00:00,0\r0:00:01.5,45\r0:01:00,9",
        "time_s,speed_mps,note\n0,0\n1.5,12.5,fast\n1.5,12.5\ntime_s,speed_mps,note\n60,2.5",
    ] {
        assert_is_the_trip(text, &CycleSettings::default());
    }
}

#[test]
fn settings_supply_what_the_header_leaves_open() {
    let kmh = CycleSettings { speed_unit: Some(SpeedUnit::Kmh), ..Default::default() };
    assert_is_the_trip("0,0\n1.5,45\n60,9", &kmh);
    assert_is_the_trip("time,speed\n0,0\n1.5,45\n60,9", &kmh);
    assert!(read_text("time,mph\n0,0\n1,1", &kmh).unwrap_err().contains("header says Mph"));
    let gps = CycleSettings { speed_column: Some("GPS km/h".to_owned()), ..Default::default() };
    assert_is_the_trip("t,wheel km/h,GPS km/h\n0,1,0\n1.5,1,45\n60,1,9", &gps);
}

#[test]
fn what_is_unknown_or_wrong_is_refused_at_its_line() {
    for (text, line, cause) in [
        ("time,speed\n0,0\n1,5", 1, "unit of speed is unknown"),
        ("Up to 60 mph\ntime,speed\n0,0\n1,5", 2, "unit of speed is unknown"),
        ("time,speed (ft/s)\n0,0\n1,5", 1, "unit of speed is unknown"),
        ("time (days),mph\n0,0\n1,5", 1, "unit of time is unknown"),
        ("distance_m,mph\n0,0\n1,5", 1, "unit of time is unknown"),
        ("t,speed_mph,speed_kmh\n0,0,0\n1,5,8", 1, "2 columns could be the speed"),
        ("time,mph\n0,0\n1,5,5", 3, "3 cells"),
        ("time,mph\n0,0\n2,5\n1,5", 4, "goes from 2 s to 1 s"),
        ("time,mph\n0,0\n1,NaN\n2,0", 3, "not a number"),
        ("time,mph\n0,n/a\n1,5\n2,0", 2, "not a number"),
        ("time,mph\nn/a,0\n1,5\n2,0", 2, "not a number"),
        ("time,mph\n,0\n1,5\n2,0", 2, "time is missing"),
        ("time,mph\n０,０\n1,5\n2,0", 2, "not a number"),
        ("time,mph\n0,0\n1,\n2,0", 3, "speed is missing"),
        ("time,mph\n0,0\n1,-5", 3, "speed -5"),
        ("time,mph\n0,0", 2, "only one sample"),
        ("", 1, "no rows"),
    ] {
        let error = read_text(text, &CycleSettings::default()).unwrap_err();
        assert!(
            error.starts_with(&format!("trip.csv:{line}:")) && error.contains(cause),
            "{text:?}: {error}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_text_is_refused_or_gives_a_playable_cycle(body in r#"([0-9]{1,2}|[,;\t\n\n ."é:#-]|mph|time){0,40}"#) {
        if let Ok(samples) = read_text(&format!("time,mph\n{body}"), &CycleSettings::default()) {
            prop_assert!(samples.len() >= 2 && samples.windows(2).all(|pair| pair[0].0 < pair[1].0));
        }
    }
}
