//! Tiny maps, each for one case.

use convoy::{Scenario, Simulation, Summary};

use crate::support::Desk;

pub const TOWN_MPS: f64 = 13.89;
/// The default car, with every driver at the limit.
pub const EVEN_CARS: &str = r#"<vType id="DEFAULT_VEHTYPE" speedDev="0"/>"#;
pub const STRAIGHT_ON: &str = r#"<route id="we" edges="w e"/><route id="sn" edges="s n"/>"#;
/// A building between the arms `w` and `s` of [`crossing`].
pub const BLOCK: &str = r#"<poly id="b" type="building" shape="-10,-10 -60,-10 -60,-60 -10,-60"/>"#;

fn edge(name: &str, ends: &str, shape: &str, length_m: f64) -> String {
    let (from, to) = ends.split_once(' ').unwrap();
    format!(
        "<edge id=\"{name}\" from=\"{from}\" to=\"{to}\">\n<lane id=\"{name}_0\" index=\"0\" speed=\"{TOWN_MPS}\" length=\"{length_m}\" shape=\"{shape}\"/></edge>\n"
    )
}

/// Two one-way roads that cross in a junction of 10 m: `w` to `e`, and `s` to `n`. Each edge is 500 m long. `state` is
/// that of the second road, and `phases` gives the junction lights.
pub fn crossing(state: &str, phases: &[(&str, f64)]) -> String {
    let phase =
        |(lights, duration_s): &(&str, f64)| format!(r#"<phase duration="{duration_s}" state="{lights}"/>"#);
    let logic = format!(
        r#"<tlLogic id="c" type="static" programID="0" offset="0">{}</tlLogic>"#,
        phases.iter().map(phase).collect::<String>()
    );
    let light =
        |index| if phases.is_empty() { String::new() } else { format!(r#"tl="c" linkIndex="{index}""#) };
    let ends: String =
        ["W", "E", "S", "N"].map(|name| format!(r#"<junction id="{name}" type="dead_end"/>"#)).concat();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<net>
<edge id=":c_0" function="internal"><lane id=":c_0_0" index="0" speed="{TOWN_MPS}" length="10" shape="-5,0 5,0"/></edge>
<edge id=":c_1" function="internal"><lane id=":c_1_0" index="0" speed="{TOWN_MPS}" length="10" shape="0,-5 0,5"/></edge>
{}{}{}{}{}
{ends}
<junction id="c" type="priority" incLanes="w_0 s_0" intLanes=":c_0_0 :c_1_0" shape="-5,-5 5,-5 5,5 -5,5">
<request index="0" response="00" foes="10"/><request index="1" response="01" foes="01"/></junction>
<connection from="w" to="e" fromLane="0" toLane="0" via=":c_0_0" state="{}" {}/>
<connection from="s" to="n" fromLane="0" toLane="0" via=":c_1_0" state="{state}" {}/>
</net>
"#,
        edge("w", "W c", "-505,0 -5,0", 500.0),
        edge("e", "c E", "5,0 505,0", 500.0),
        edge("s", "S c", "0,-505 0,-5", 500.0),
        edge("n", "c N", "0,5 0,505", 500.0),
        if phases.is_empty() { "" } else { &logic },
        if state == "w" { "w" } else { "M" },
        light(0),
        light(1),
    )
}

/// A way of an OpenStreetMap file: its nodes, and its tags as `key=value` words.
pub type Way<'a> = (&'a [usize], &'a str);

/// Nodes are in metres east and north of a place on the equator, with their tags, and are numbered from 1.
pub fn osm(nodes: &[([f64; 2], &str)], ways: &[Way], relations: &str) -> String {
    let tags = |words: &str| -> String {
        words
            .split_whitespace()
            .map(|word| word.split_once('=').unwrap())
            .map(|(key, value)| format!(r#"<tag k="{key}" v="{value}"/>"#))
            .collect()
    };
    // The lengths of a degree there, on WGS-84.
    let nodes = nodes.iter().zip(1..).map(|(([x, y], words), id)| {
        format!(
            "<node id=\"{id}\" lat=\"{:.8}\" lon=\"{:.8}\">{}</node>\n",
            y / 110_574.3,
            10.0 + x / 111_319.5,
            tags(words)
        )
    });
    let ways = ways.iter().zip(1..).map(|((nodes, words), id)| {
        format!(
            "<way id=\"{id}\">{}{}</way>\n",
            nodes.iter().map(|node| format!(r#"<nd ref="{node}"/>"#)).collect::<String>(),
            tags(words)
        )
    });
    format!("<osm version=\"0.6\">\n{}{relations}</osm>\n", nodes.chain(ways).collect::<String>())
}

/// Four two-way arms of 200 m. Ways 1 to 4 lead in from the west, the east, the south and the north.
pub fn crossroads(middle: &str, relations: &str) -> String {
    let nodes = [
        ([0.0, 0.0], middle),
        ([-200.0, 0.0], ""),
        ([200.0, 0.0], ""),
        ([0.0, -200.0], ""),
        ([0.0, 200.0], ""),
    ];
    let tags = "highway=residential maxspeed=50";
    osm(&nodes, &[(&[2, 1], tags), (&[3, 1], tags), (&[4, 1], tags), (&[5, 1], tags)], relations)
}

/// A folder with `map.xml`, `demand.xml` and `scenario.ron`, whose traffic has no radios.
pub fn town(map: &str, demand: &str) -> Desk {
    let desk = Desk::new();
    desk.write("map.xml", map);
    desk.write("demand.xml", format!("<routes>\n{demand}\n</routes>\n"));
    desk.write("scenario.ron", r#"(version: 1, map: "map.xml", duration_s: 200, step_s: 0.1, traffic: (routes: ["demand.xml"], equipped_share: 0))"#);
    desk
}

/// Those of `map.xml` that cars may use.
pub fn edge_names(desk: &Desk) -> Vec<String> {
    let edges = desk.convoy(&["map", "map.xml", "--edges"]).stdout;
    edges.lines().skip(1).map(|line| line.split(',').next().unwrap().to_owned()).collect()
}

pub fn start(desk: &Desk, overrides: &[&str]) -> Simulation {
    Simulation::new(&Scenario::load(desk.path("scenario.ron").to_str().unwrap(), overrides).unwrap())
}

pub fn run(map: &str, demand: &str, overrides: &[&str]) -> Summary {
    start(&town(map, demand), overrides).run()
}

/// A row of floating car data.
#[derive(Debug)]
pub struct Row {
    pub time_s: f64,
    tag: String,
}

impl Row {
    pub fn text(&self, key: &str) -> &str {
        self.tag.split_once(&format!(" {key}=\"")).unwrap().1.split('"').next().unwrap()
    }

    pub fn number_or(&self, key: &str, otherwise: f64) -> f64 {
        if self.tag.contains(&format!(" {key}=")) { self.number(key) } else { otherwise }
    }

    pub fn number(&self, key: &str) -> f64 {
        self.text(key).parse().unwrap()
    }
}

pub fn floating_cars(desk: &Desk, overrides: &[&str]) -> Vec<Row> {
    let sets = overrides.iter().flat_map(|setting| ["--set", setting]);
    let arguments: Vec<_> = ["scenario.ron", "--fcd", "fcd.xml", "--force"].into_iter().chain(sets).collect();
    assert_eq!(desk.json(&arguments)["collisions"], 0);
    let (mut rows, mut time_s) = (Vec::new(), 0.0);
    for row in desk.read("fcd.xml").lines().map(|line| Row { time_s: 0.0, tag: line.to_owned() }) {
        if row.tag.contains("<timestep") {
            time_s = row.number("time");
        } else if row.tag.contains("<vehicle") {
            rows.push(Row { time_s, ..row });
        }
    }
    rows
}

/// When a vehicle is first seen on a lane.
pub fn reaches_s(rows: &[Row], vehicle: &str, lane: &str) -> f64 {
    rows.iter()
        .find(|row| row.text("id") == vehicle && row.text("lane") == lane)
        .unwrap_or_else(|| panic!("{vehicle} on {lane}"))
        .time_s
}
