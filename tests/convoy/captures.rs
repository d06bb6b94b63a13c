//! Captures, as Wireshark's dissectors read them.

use std::collections::BTreeSet;

use crate::support::{Desk, assert_near, course, start};

const EPOCH_S: f64 = 1_767_225_600.0;
const STOP: [&str; 6] = [
    "map=straight",
    "dynamics=PointMass",
    "platoons=[(cars: 3, leader: Constant(speed_mps: 25))]",
    "timeline=[(at_s: 3, command: EmergencyBrake())]",
    "duration_s=4",
    "expect=[]",
];

/// The named fields of each packet that passes a filter, a line each. No packet at all may be malformed.
fn table(settings: &[&str], standard: &str, filter: &str, fields: &[&str]) -> String {
    let (desk, sets) = (Desk::new(), settings.iter().flat_map(|setting| ["--set", setting]));
    desk.json(
        &["platoon", "--pcap", "run.pcap", "--messages", standard]
            .into_iter()
            .chain(sets)
            .collect::<Vec<_>>(),
    );
    assert_eq!(desk.program(&["tshark", "-r", "run.pcap", "-Y", "_ws.malformed || _ws.expert"]), "");
    let words = ["tshark", "-r", "run.pcap", "-Y", filter, "-T", "fields"]
        .into_iter()
        .chain(fields.iter().flat_map(|field| ["-e", field]));
    let table = desk.program(&words.collect::<Vec<_>>());
    assert!(!table.is_empty(), "no packet is {filter}");
    table
}

/// The same, for fields that are numbers.
fn dissect<const N: usize>(
    settings: &[&str],
    standard: &str,
    filter: &str,
    fields: [&str; N],
) -> Vec<[f64; N]> {
    let number = |cell: &str| match cell.strip_prefix("0x") {
        Some(digits) => f64::from(u32::from_str_radix(digits, 16).expect(cell)),
        None => cell.parse().expect(cell),
    };
    let row = |line: &str| line.split('\t').map(number).collect::<Vec<f64>>().try_into().unwrap();
    table(settings, standard, filter, &fields).lines().map(row).collect()
}

/// By the radii of curvature of WGS-84, which hold to millimetres over 200 m.
fn east_and_north_m((origin_lat, origin_lon): (f64, f64), latitude: f64, longitude: f64) -> (f64, f64) {
    let (sine, cosine) = origin_lat.to_radians().sin_cos();
    let squeeze = 1.0 - 0.006_694_38 * sine * sine;
    let normal_m = 6_378_137.0 / squeeze.sqrt();
    let east_deg = (longitude * 1e-7 - origin_lon + 180.0).rem_euclid(360.0) - 180.0;
    (
        east_deg.to_radians() * normal_m * cosine,
        (latitude * 1e-7 - origin_lat).to_radians() * normal_m * (1.0 - 0.006_694_38) / squeeze,
    )
}

#[test]
#[ignore = "needs tshark"]
fn cams_and_denms_tell_the_simulated_motion_anywhere_on_earth() {
    let mut simulation = start("platoon", &STOP);
    let course = [vec![simulation.snapshot()], course(&mut simulation)].concat();
    // A beacon carries the state at the start of its step forward.
    let front_at = |car: f64, time_s: f64| {
        let state = course.iter().rfind(|snapshot| snapshot.time_s <= time_s).unwrap().cars[car as usize];
        let since_s = time_s - state.time_s;
        (
            state.x_m + 2.25 + state.speed_mps * since_s,
            state.y_m,
            state.speed_mps + state.accel_mps2 * since_s,
        )
    };
    // The last road crosses the date line after 53 m.
    for origin in [(48.1, 11.6), (-33.45, -70.66), (0.0, 0.0), (-16.8, 179.9995)] {
        let place = format!("origin=(latitude_deg: {}, longitude_deg: {})", origin.0, origin.1);
        let settings = [&STOP[..], &[&place]].concat();
        let fields = [
            "frame.time_epoch",
            "its.stationID",
            "its.latitude",
            "its.longitude",
            "its.speedValue",
            "its.headingValue",
        ];
        let cams = dissect(&settings, "etsi", "its.messageID == 2", fields);
        assert_eq!(cams.len(), 3 * 40, "they go on beside the DENMs");
        for [time_s, car, latitude, longitude, speed, heading] in cams {
            let ((east_m, north_m), (x_m, y_m, speed_mps)) =
                (east_and_north_m(origin, latitude, longitude), front_at(car, time_s - EPOCH_S));
            assert_near((east_m - x_m).hypot(north_m - y_m), 0.0, 0.02, (origin, time_s));
            assert_near(speed / 100.0, speed_mps, 0.01, time_s);
            assert_eq!(heading, 900.0);
        }
        let fields = ["its.originatingStationID", "its.causeCode", "its.latitude", "its.longitude"];
        for [car, cause, latitude, longitude] in dissect(&settings, "etsi", "its.messageID == 1", fields) {
            assert_eq!((car, cause), (0.0, 99.0));
            assert_near(east_and_north_m(origin, latitude, longitude).0, front_at(0.0, 3.0).0, 0.02, origin);
        }
    }
}

#[test]
#[ignore = "needs tshark"]
fn the_poles_the_top_speed_and_the_longest_vehicle_fit_their_fields() {
    for latitude in [90.0, -90.0] {
        let place = format!("origin=(latitude_deg: {latitude}, longitude_deg: -180, height_m: 6000)");
        let truck = "platoons=[(cars: 1, vehicle: (kind: Truck), leader: Constant(speed_mps: 100))]";
        let settings = [&STOP[..], &[&place, truck, "duration_s=0.2"]].concat();
        let fields = ["its.latitude", "its.speedValue", "its.altitudeValue", "cam.stationType"];
        for [said, speed, height, kind] in dissect(&settings, "etsi", "its", fields) {
            assert_near(said * 1e-7, latitude, 0.001, "within 100 m");
            assert_eq!([speed, height, kind], [10_000.0, 600_000.0, 8.0]);
        }
    }
}

#[test]
#[ignore = "needs tshark"]
fn basic_safety_messages_travel_in_wave_short_messages() {
    let versions = dissect(&STOP, "j2735", "wsmp.psid == 0x20", ["ieee1609dot2.protocolVersion"]);
    assert!(versions.len() >= 3 * 40 && versions.iter().all(|&version| version == [3.0]));
}

#[test]
#[ignore = "needs tshark"]
fn the_cam_of_a_traced_car_tells_the_traced_point() {
    let file = format!("trace.file={}", crate::support::in_repository("tests/fixtures/trace.xml").display());
    let settings =
        [&file, "platoons=[]", "expect=[]", "duration_s=1", "origin=(latitude_deg: 0, longitude_deg: 0)"];
    let fields = ["frame.time_epoch", "its.latitude", "its.longitude"];
    for [time_s, latitude, longitude] in dissect(&settings, "etsi", "its.stationID == 0", fields) {
        assert_near(
            east_and_north_m((0.0, 0.0), latitude, longitude).0,
            10.0 * (time_s - EPOCH_S),
            0.02,
            time_s,
        );
    }
}

#[test]
#[ignore = "needs tshark"]
fn a_cam_has_the_low_frequency_container_first_and_then_once_500_ms_have_passed() {
    for (policy, stride) in
        [("Fixed(hz: 10)", 5), ("Fixed(hz: 12)", 6), ("Fixed(hz: 3)", 2), ("Fixed(hz: 1)", 1)]
    {
        let policy = format!("beacons.policy={policy}");
        let settings = [&STOP[..], &[&policy]].concat();
        let [all, full] = ["", " && cam.lowFrequencyContainer"].map(|more| {
            let filter = format!("its.messageID == 2 && its.stationID == 1{more}");
            dissect(&settings, "etsi", &filter, ["cam.generationDeltaTime"])
        });
        assert_eq!(full, all.into_iter().step_by(stride).collect::<Vec<_>>(), "{policy}");
    }
}

#[test]
#[ignore = "needs tshark"]
fn no_two_denms_of_a_car_share_a_sequence_number() {
    // GeoNetworking would drop the second as a duplicate.
    let numbers = dissect(&STOP, "etsi", "its.messageID == 1 && its.stationID == 0", ["geonw.seq_num"]);
    let again = [&STOP[..], &["timeline=[(at_s: 1, command: EmergencyBrake(decel_mps2: 3)), (at_s: 2, command: EmergencyBrake())]"]].concat();
    let harder = dissect(&again, "etsi", "its.messageID == 1 && its.stationID == 0", ["geonw.seq_num"]);
    assert!([numbers, harder].iter().all(|numbers| numbers.is_sorted_by(|one, next| one < next)));
}

/// The start of a run, in the milliseconds since 2004 that ITS time counts.
const EPOCH_ITS_MS: f64 = (EPOCH_S - 1_072_915_200.0 + 5.0) * 1e3;
const ACTION: [&str; 5] = [
    "its.stationID",
    "its.originatingStationID",
    "its.sequenceNumber",
    "denm.detectionTime",
    "denm.referenceTime",
];

/// The distinct DENMs that pass a filter: sender, origin, number, and both times in ms of the run.
fn actions(settings: &[&str], filter: &str) -> Vec<[i64; 5]> {
    let rows = dissect(settings, "etsi", &format!("its.messageID == 1 && {filter}"), ACTION);
    let of_run = |[sender, origin, number, detected, reference]: [f64; 5]| {
        [sender, origin, number, detected - EPOCH_ITS_MS, reference - EPOCH_ITS_MS].map(|value| value as i64)
    };
    rows.into_iter().map(of_run).collect::<BTreeSet<_>>().into_iter().collect()
}

#[test]
#[ignore = "needs tshark"]
fn every_repeat_and_relay_of_a_denm_is_the_same_event() {
    assert_eq!(actions(&STOP, "denm.detectionTime"), [0, 1, 2].map(|sender| [sender, 0, 1, 3_000, 3_000]));
    let behind_a_truck =
        "platoons=[(cars: 1, start_m: 200, vehicle: (kind: Truck)), (cars: 1, start_m: 100)]";
    let settings = [&STOP[..], &[behind_a_truck]].concat();
    let kinds = dissect(&settings, "etsi", "its.messageID == 1 && its.stationID == 1", ["denm.stationType"]);
    assert!(kinds.iter().all(|&kind| kind == [8.0]), "{kinds:?}");
}

#[test]
#[ignore = "needs tshark"]
fn on_resume_the_origin_cancels_its_denm_and_nobody_repeats_it() {
    for tech in ["radio.tech=Dsrc", "radio.tech=NrMode2"] {
        let timeline = "timeline=[(at_s: 1, command: EmergencyBrake()), (at_s: 2, command: Resume)]";
        let settings = [&STOP[..], &[timeline, tech]].concat();
        assert_eq!(actions(&settings, "denm.termination"), [[0, 0, 1, 2_000, 2_000]], "{tech}");
        let late = format!("its.messageID == 1 && frame.time_epoch > {}", EPOCH_S + 2.1);
        let terminations = dissect(&settings, "etsi", &late, ["denm.termination"]);
        assert!(terminations.len() >= 5 && terminations.iter().all(|&kind| kind == [0.0]), "{tech}");
    }
}

#[test]
#[ignore = "needs tshark"]
fn a_collision_warning_is_cancelled_by_its_origin_and_negated_by_others() {
    let humans = "platoons=[(cars: 3, controller: Human, leader: Ramp(from_mps: 30, to_mps: 20, accel_mps2: 4, at_s: 1))]";
    let eased_by = |car: u32, filter: &str| {
        let timeline = format!("timeline=[(at_s: 8, command: EaseWarning(car: {car}))]");
        actions(&[&STOP[..], &[humans, &timeline, "duration_s=8.5"]].concat(), filter)
    };
    let [_, origin, number, _, raised_ms] = eased_by(0, "its.causeCode == 97")[0];
    assert_eq!(origin, 0);
    assert_eq!(
        eased_by(0, "denm.termination == 0"),
        [0, 1, 2].map(|sender| [sender, 0, number, 8_000, 8_000])
    );
    assert_eq!(
        eased_by(1, "denm.termination == 1"),
        [1, 2].map(|sender| [sender, 0, number, 8_000, raised_ms])
    );
}

/// How a BSM ends that has one event flag. After the 293 bits of its start and core come 3 for the number of
/// contents, 6 for the ID 0, 8 for the length 3, and then 0 1000 0 and the 13 flags.
const HARD_BRAKING: &str = "000d001000";
const HAZARD_LIGHTS: &str = "000d080000";

#[test]
#[ignore = "needs tshark"]
fn a_bsm_flags_hard_braking_and_tells_a_warning_from_a_beacon() {
    // Wireshark 4.0 hands over the message's bytes, of which a BSM without Part II has 40.
    let endings = |settings: &[&str], car: u32, (from_s, to_s): (f64, f64)| -> Vec<String> {
        let (from_s, to_s) = (EPOCH_S + from_s, EPOCH_S + to_s);
        let filter = format!(
            "eth.src == 02:00:00:00:00:0{car} && frame.time_epoch >= {from_s} && frame.time_epoch < {to_s}"
        );
        let messages =
            table(&[&STOP[..], settings].concat(), "j2735", &filter, &["ieee1609dot2.unsecuredData"]);
        let mut endings: Vec<_> = messages.lines().map(|message| message[80..].to_owned()).collect();
        endings.dedup();
        endings
    };
    let stop =
        ["timeline=[(at_s: 3, command: EmergencyBrake()), (at_s: 9, command: Resume)]", "duration_s=10"];
    assert_eq!(endings(&stop, 0, (0.0, 3.0)), [""]);
    assert_eq!(endings(&stop, 0, (3.0, 10.0)), [HARD_BRAKING, HAZARD_LIGHTS, ""]);
    assert_eq!(endings(&stop, 2, (0.0, 4.0)), ["", HARD_BRAKING]);
    for (decel_mps2, expected) in [(3.5, ""), (4.5, HARD_BRAKING)] {
        let unwarned =
            format!("platoons.0.leader=Ramp(from_mps: 25, to_mps: 5, accel_mps2: {decel_mps2}, at_s: 1)");
        assert_eq!(endings(&["timeline=[]", &unwarned], 0, (3.0, 4.0)), [expected]);
    }
}

const LIGHTS: [&str; 8] = [
    "map=avenue",
    "dynamics=PointMass",
    "platoons=[(cars: 1)]",
    "origin=(latitude_deg: 48, longitude_deg: 11)",
    "applications=[Spat(hz: 1)]",
    "timeline=[]",
    "duration_s=60",
    "expect=[]",
];

#[test]
#[ignore = "needs tshark"]
fn a_spatem_has_the_states_and_times_of_the_programme() {
    let fields =
        ["frame.time_epoch", "dsrc.timeStamp", "dsrc.eventState", "dsrc.minEndTime", "dsrc.maxEndTime"];
    let rows = table(&LIGHTS, "etsi", "its.messageID == 4 && dsrc.id == 0 && btpb.dstport == 2004", &fields);
    assert_near(rows.lines().count() as f64, 60.0, 2.0, "messages");
    for row in rows.lines() {
        let cells: Vec<_> = row.split('\t').collect();
        let at_s = cells[0].parse::<f64>().unwrap() - EPOCH_S;
        assert_near(cells[1].parse::<f64>().unwrap() / 1e3, at_s, 0.003, row);
        // Each road has 25 s of green, 3 s of amber and 32 s of red. The avenue's green begins at 0 s.
        let from_green_at = |begin_s: f64| {
            let spells = [(6, 25.0), (8, 28.0), (3, 60.0), (6, 85.0), (8, 88.0), (3, 120.0), (6, 145.0)];
            let mut left: Vec<_> = spells.map(|(state, end_s)| (state, begin_s + end_s)).into();
            left.retain(|spell| spell.1 > at_s);
            left.truncate(2 + left[1..].iter().position(|spell| spell.0 == 6).unwrap());
            // Those who turn left must give way, so their green is 5 and their amber 7.
            let turning = left.iter().map(|&(state, end_s)| (state - u8::from(state != 3), end_s));
            left.iter().copied().chain(turning).collect::<Vec<_>>()
        };
        let (states, ends): (Vec<_>, Vec<_>) = [from_green_at(-30.0), from_green_at(0.0)]
            .concat()
            .into_iter()
            .map(|(state, end_s)| (state.to_string(), (end_s * 10.0).to_string()))
            .unzip();
        assert_eq!(cells[2..], [states.join(","), ends.join(","), ends.join(",")], "at {at_s} s");
    }
}

#[test]
#[ignore = "needs tshark"]
fn a_mapem_has_the_lanes_where_the_map_has_them() {
    let fields = ["dsrc.lat", "dsrc.long", "dsrc.x", "dsrc.y", "dsrc.laneID", "dsrc.signalGroup"];
    let rows = table(&LIGHTS, "etsi", "its.messageID == 5 && dsrc.id == 1 && btpb.dstport == 2003", &fields);
    let numbers = |cell: &str| cell.split(',').map(|number| number.parse().unwrap()).collect::<Vec<f64>>();
    let cells: Vec<_> = rows.lines().next().unwrap().split('\t').map(numbers).collect();
    let (east_m, north_m) = east_and_north_m((48.0, 11.0), cells[0][0], cells[1][0]);
    // Four lanes lead in, with three ways each, and four lead out. The first comes from the west to the crossing at x = 400.
    assert_eq!((cells[4].len(), cells[5].len()), (8, 12));
    assert_near(east_m + cells[2][0] / 100.0, 400.0 - 7.2, 0.1, "the stop line");
    assert_near(north_m + cells[3][0] / 100.0, -1.6, 0.1, "the middle of the lane");
    assert_near(cells[2][1] / 100.0, -300.0, 0.1, "its length");
}

#[test]
#[ignore = "needs tshark and the reference data"]
fn the_lights_of_real_towns_send_nothing_malformed() {
    for map in
        ["sumo/hamburg/network.net.xml.gz", "sumo/bologna/acosta_buslanes.net.xml.gz", "osm/Helsinki.osm.pbf"]
    {
        let map = format!("map={:?}", crate::support::reference_data(&format!("roads/{map}")));
        let kinds = table(
            &[&LIGHTS[..], &[&map, "duration_s=3"]].concat(),
            "etsi",
            "its.messageID >= 4",
            &["its.messageID"],
        );
        assert_eq!(kinds.lines().collect::<BTreeSet<_>>(), ["4", "5"].into(), "{map}");
    }
}
