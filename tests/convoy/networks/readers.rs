//! Maps in each format, and files that are broken.

use std::io::Write;

use serde_json::Value;

use super::maps::*;
use crate::bad_input::assert_refused;
use crate::support::{Desk, assert_near, encodings, in_repository};

/// A quarter circle of radius 100 m to the left that climbs at 5 %, with a lane of 4 m each way.
const BEND: &str = r#"<OpenDRIVE><header/>
<road id="r" length="157.0796" junction="-1"><type s="0" type="town"><speed max="36" unit="km/h"/></type>
<planView><geometry s="0" x="0" y="0" hdg="0" length="157.0796"><arc curvature="0.01"/></geometry></planView>
<elevationProfile><elevation s="0" a="0" b="0.05" c="0" d="0"/></elevationProfile>
<lanes><laneSection s="0"><left><lane id="1" type="driving"><width sOffset="0" a="4" b="0" c="0" d="0"/></lane></left>
<right><lane id="-1" type="driving"><width sOffset="0" a="4" b="0" c="0" d="0"/></lane></right></laneSection></lanes></road>
</OpenDRIVE>"#;

fn describe(contents: impl AsRef<[u8]>) -> Value {
    let desk = Desk::new();
    desk.write("map", contents);
    let outcome = desk.convoy(&["map", "map", "--json"]);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    serde_json::from_str(&outcome.stdout).unwrap()
}

#[test]
fn a_map_is_described_alike_in_any_encoding_and_gzipped() {
    for (text, counts, road_km, lane_km) in [
        (crossing("m", &[("Gr", 9.0)]), [4, 4, 5, 1], 2.0, 2.0),
        (crossroads("highway=traffic_signals", ""), [4, 8, 1, 1], 0.8, 1.6),
        (BEND.to_owned(), [1, 2, 0, 0], 0.157, 0.314),
    ] {
        let facts = describe(&text);
        assert_eq!(
            ["roads", "lanes", "junctions", "signals"].map(|key| facts[key].as_u64().unwrap()),
            counts
        );
        assert_near(facts["road_km"].as_f64(), road_km, 0.001, "roads");
        assert_near(facts["lane_km"].as_f64(), lane_km, 0.001, "lanes");
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(text.as_bytes()).unwrap();
        let marked = text.replace('\n', "\r\n") + "<!-- Straße -->";
        encodings(&marked)
            .into_iter()
            .chain([packer.finish().unwrap()])
            .for_each(|bytes| assert_eq!(describe(bytes), facts));
    }
}

#[test]
fn cars_follow_an_opendrive_lane_on_their_own_side_and_climb() {
    for (rule, edge, radius_m) in [("RHT", "-r", 102.0), ("LHT", "r", 98.0)] {
        let demand =
            format!(r#"{EVEN_CARS}<trip id="a" depart="0" from="{edge}" to="{edge}" departSpeed="max"/>"#);
        let rows = floating_cars(
            &town(&BEND.replace("junction=", &format!("rule=\"{rule}\" junction=")), &demand),
            &[],
        );
        assert!(rows[0].number("x") < 6.0 && rows[rows.len() - 1].number("y") > 98.0);
        for row in rows {
            let [x, y] = [row.number("x"), 100.0 - row.number("y")];
            assert_near(x.hypot(y), radius_m, 0.02, &row);
            assert_near(row.number("z"), 5.0 * x.atan2(y), 0.02, &row);
            assert_near(row.number("speed"), 10.0, 0.01, &row);
        }
    }
}

#[test]
fn a_banned_turn_is_driven_round_and_a_hole_in_a_way_is_not_bridged() {
    let ban = r#"<relation id="1"><member type="way" ref="1" role="from"/><member type="node" ref="1" role="via"/>
        <member type="way" ref="4" role="to"/><tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>"#;
    let trip = r#"<trip id="a" depart="0" from="1#0" to="-4#0"/>"#;
    // With the ban the car has to turn at the end of another arm.
    for (relations, length_m) in [("", 395.0), (ban, 795.0)] {
        assert_near(
            run(&crossroads("", relations), trip, &[]).traffic.trip_length_m,
            length_m,
            10.0,
            length_m,
        );
    }
    let nodes = [0.0, 100.0, 300.0, 400.0].map(|x| ([x, 0.0], ""));
    let facts =
        describe(osm(&nodes, &[(&[1, 2, 99, 3, 4], "highway=primary"), (&[2, 3], "highway=footway")], ""));
    assert_near(facts["road_km"].as_f64(), 0.2, 0.001, "roads");
    assert!(facts["notes"].to_string().contains("lacks their nodes (1)"));
}

#[test]
fn an_extract_is_the_same_as_xml_and_as_osmium_s_pbf() {
    let [xml, pbf] = ["examples/towns/village.osm", "tests/fixtures/village.osm.pbf"]
        .map(|name| describe(std::fs::read(in_repository(name)).unwrap()));
    assert_eq!(["roads", "junctions", "signals"].map(|key| xml[key].as_u64().unwrap()), [5, 5, 1]);
    assert_eq!((&xml["lanes"], &xml["notes"]), (&pbf["lanes"], &pbf["notes"]));
    assert_near(pbf["road_km"].as_f64(), xml["road_km"].as_f64().unwrap(), 1e-6, "the length");
}

#[test]
fn traffic_on_a_bridge_never_meets_that_below() {
    let nodes = [[-200.0, 0.0], [200.0, 0.0], [0.0, -200.0], [0.0, 200.0]].map(|place| (place, ""));
    let map = osm(&nodes, &[(&[1, 2], "highway=primary bridge=yes"), (&[3, 4], "highway=primary")], "");
    let flows = r#"<flow id="over" from="1#0" to="1#0" period="3" number="20"/><flow id="under" from="2#0" to="2#0" period="3" number="20"/>"#;
    let summary = run(&map, flows, &[]);
    assert_eq!((summary.collisions, summary.traffic.arrived), (0, 40));
    assert!(summary.notes.iter().any(|note| note.contains("bridges over other roads were given a height")));
}

#[test]
fn a_car_on_an_extract_has_its_latitude_and_longitude() {
    let rows = floating_cars(
        &town(&crossroads("", ""), r#"<trip id="a" depart="0" from="1#0" to="1#0" departPos="0"/>"#),
        &[],
    );
    assert_near(rows[0].number("lon"), 10.0 - 200.0 / 111_319.5, 2e-7, "east");
    assert_near(rows[0].number("lat"), -1.6 / 110_574.3, 2e-7, "north");
}

#[test]
fn a_broken_map_is_refused_with_its_line_and_cause() {
    let whole = crossing("m", &[("Gr", 9.0)]);
    for (text, words) in [
        (
            whole.replacen("length=\"500\"", "length=\"500,5\"", 1),
            ["map.xml:6:", "`length` cannot be \"500,5\""],
        ),
        (whole.replace("to=\"n\"", "to=\"nn\""), ["map.xml:18:", "there is no edge `nn`"]),
        (whole.replace("state=\"Gr\"", "state=\"G\""), ["map.xml:18:", "no link 1"]),
        (whole.replace("</net>", ""), ["map.xml:2:", "ends before it is closed"]),
        (whole.replacen("</edge>", "</lane>", 1), ["map.xml:3:", "closed by `</lane>`"]),
        (BEND.replace("<arc curvature=\"0.01\"/>", ""), ["map.xml:3:", "it has no shape"]),
        (BEND.replace("driving", "sidewalk"), ["map.xml", "no road for motor vehicles"]),
        (crossroads("", "").replacen("lat=\"0.0", "lat=\"91.0", 1), ["map.xml:2:", "`lat` cannot be"]),
        (format!("<net>{}", "<a>".repeat(100)), ["map.xml:1:", "nest more than 64"]),
        ("<routes/>".to_owned(), ["map.xml", "`<routes>` is no map"]),
    ] {
        assert_refused(&town(&text, "").convoy(&["run", "scenario.ron"]), &words);
    }
}

#[test]
fn broken_demand_is_refused_with_its_line_and_cause() {
    for (demand, words) in [
        (r#"<trip id="a" depart="0" from="x" to="e"/>"#, "the network has no edge `x`"),
        (r#"<vehicle id="a" depart="0"><route edges="w n"/></vehicle>"#, "leads from edge `w` to `n`"),
        (r#"<trip id="a" depart="soon" from="w" to="e"/>"#, "`depart` cannot be \"soon\""),
        (r#"<trip id="a" type="van" depart="0" from="w" to="e"/>"#, "no vType is called `van`"),
        (r#"<flow id="a" from="w" to="e"/>"#, "does not say how many"),
        (
            r#"<trip id="a" depart="0" from="w" to="e"/><trip id="a" depart="9" from="s" to="n"/>"#,
            "has this name",
        ),
    ] {
        assert_refused(
            &town(&crossing("m", &[]), demand).convoy(&["run", "scenario.ron"]),
            &["demand.xml:2:", words],
        );
    }
    let one_of_two = r#"<vehicle id="a" depart="0"><route edges="w n"/></vehicle><trip id="b" depart="0" from="w" to="e"/>"#;
    let summary = run(&crossing("m", &[]), one_of_two, &["traffic.skip_broken_routes=true"]);
    assert_eq!(summary.traffic.entered, 1);
    assert!(summary.notes[0].contains("broken route were dropped (1, at line 2)"));
}

#[test]
fn a_setting_for_the_other_kind_of_map_is_refused() {
    let desk = town(&crossing("m", &[]), "");
    for setting in [
        "dynamics=Rigid",
        "traffic.density_veh_km=10",
        "platoons.0.lane=1",
        "radio.tech=Tdma",
        "timeline=[(at_s: 1, command: Leave(car: 1))]",
    ] {
        assert_refused(&desk.convoy(&["run", "map.xml", "--set", setting]), &["the map is a network"]);
    }
    for setting in ["traffic.trips_per_hour=10", "platoons.0.route=[\"w\"]", "driving_side=Left"] {
        assert_refused(&desk.convoy(&["run", "platoon", "--set", setting]), &["the map is one road"]);
    }
    assert_refused(
        &desk.convoy(&["run", "map.xml", "--set", "platoons.0.route=[\"w\", \"n\"]"]),
        &["from edge `w` to `n`"],
    );
}
