//! Buildings: how they are read, and what they do to radios and to sight.

use convoy::{AppContext, Application, CallbackResult, CarId, Node, Received, Registry, Simulation, Summary};
use serde::{Deserialize, Serialize};

use super::maps::{BLOCK, Way, crossing, osm, start, town};
use crate::support::{assert_near, course, run};

/// Two cars that stand so far from the middle of a crossing, on the arms `w` and `s`.
fn two_corners(away_m: f64) -> String {
    let car = |arm| {
        format!(
            r#"(cars: 1, route: ["{arm}"], start_m: {}, leader: Constant(speed_mps: 0))"#,
            505.0 - away_m - 2.25
        )
    };
    format!("platoons=[{}, {}]", car("w"), car("s"))
}

fn around_block(polygons: &str, away_m: f64, settings: &[&str]) -> Summary {
    let cars = two_corners(away_m);
    start(
        &town(&crossing("m", &[]), polygons),
        &[&[&cars, "duration_s=20", "radio.path_loss=FreeSpace"], settings].concat(),
    )
    .run()
}

#[test]
fn every_radio_loses_what_the_walls_and_the_metres_inside_cost() {
    // From 30 m the block costs 23.66 dB, which is as much as a weaker sender in the open.
    for tech in ["radio.tech=Dsrc", "radio.tech=LteMode4", "radio.tech=NrMode2"] {
        let mut shares = Vec::new();
        for power_dbm in (-12..28).step_by(4).map(f64::from) {
            let [hidden, open] =
                [(BLOCK, power_dbm), ("", power_dbm - 23.657)].map(|(polygons, power_dbm)| {
                    around_block(polygons, 30.0, &[tech, &format!("radio.power_dbm={power_dbm}")])
                        .link
                        .pdr
                        .unwrap()
                });
            assert_near(hidden, open, 0.02, (tech, power_dbm));
            shares.push(hidden);
        }
        assert!(shares[0] < 0.1 && shares[9] > 0.9, "{tech}: {shares:?}");
    }
    let delivered = |settings: &[&str]| around_block(BLOCK, 50.0, settings).link.pdr.unwrap().round();
    // 119.82 dB with Sommer's loss, 106.90 dB by TR 37.885, and 84.85 dB in free space. A frame needs -85 dBm.
    assert_eq!(["radio.power_dbm=34.5", "radio.power_dbm=35.2"].map(|power| delivered(&[power])), [0.0, 1.0]);
    let urban = ["radio.power_dbm=21.6", "radio.power_dbm=22.2"]
        .map(|power| delivered(&[power, "radio.path_loss=Tr37885Urban"]));
    assert_eq!((urban, delivered(&["radio.buildings.block=false"])), ([0.0, 1.0], 1.0));
    assert!(
        around_block(BLOCK, 50.0, &["radio.tech=Ideal"])
            .notes
            .iter()
            .any(|note| note.contains("do not block"))
    );
}

#[test]
fn a_building_keeps_a_jammer_and_a_flooder_out_of_carrier_sense() {
    for attack in ["Jam(Constant)", "Flood(hz: 300)"] {
        let timeline =
            format!("timeline=[(at_s: 0, command: Attack(attack: {attack}, place: At(x_m: -62, y_m: -62)))]");
        let busy = |polygons| {
            around_block(polygons, 15.0, &[&timeline, "radio.dsrc.energy_detect_dbm=-85"]).link.cbr.unwrap()
        };
        assert!(busy("") > 0.5 && busy(BLOCK) < 0.02, "{attack}: {} and {}", busy(""), busy(BLOCK));
    }
}

#[test]
fn holding_the_loss_of_far_links_changes_no_figure_by_much() {
    let [held, exact] = ["radio.buildings.far_hold=0.1", "radio.buildings.far_hold=0"].map(|hold| {
        run(
            "town",
            &[
                hold,
                "duration_s=10",
                "applications=[]",
                "expect=[]",
                "radio.path_loss=LogDistance(exponent: 2.2)",
            ],
        )
        .link
    });
    assert_near(held.pdr, exact.pdr.unwrap(), 0.002, "pdr");
    assert_near(held.cbr, exact.cbr.unwrap(), 0.001, "busy");
}

/// The street `1#0` runs east along y = 0 to a bend, and `2#0` north from there. The other nodes are the corners of a
/// block within the bend, and of its yard.
fn bend(buildings: &[Way], relations: &str) -> String {
    let points =
        [[-200.0, 0.0], [0.0, 0.0], [0.0, 200.0], [-5.0, 5.0], [-95.0, 5.0], [-95.0, 95.0], [-5.0, 95.0]];
    let yard = [[-8.0, 8.0], [-92.0, 8.0], [-92.0, 92.0], [-8.0, 92.0]];
    let nodes: Vec<_> = points.into_iter().chain(yard).map(|point| (point, "")).collect();
    osm(
        &nodes,
        &[&[(&[1, 2][..], "highway=residential"), (&[2, 3], "highway=residential")], buildings].concat(),
        relations,
    )
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Listener {
    #[serde(skip)]
    heard: bool,
}

impl Application for Listener {
    fn on_receive(&mut self, _: &mut AppContext, received: &Received) -> CallbackResult {
        self.heard |= received.receivers().any(|node| node == Node::Car(CarId(0)));
        Ok(())
    }

    fn figures(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![("heard", Some(self.heard.into()))]
    }
}

/// The walls between two cars on the two streets, found from the cost of a wall at which they no longer hear each other.
fn walls_across(map: &str) -> (usize, Vec<String>) {
    let (desk, registry) = (town(map, ""), Registry::new().application::<Listener>("Listener"));
    let cars = r#"platoons=[(cars: 1, route: ["1#0"], start_m: 150, leader: Constant(speed_mps: 0)), (cars: 1, route: ["2#0"], start_m: 45, leader: Constant(speed_mps: 0))]"#;
    // The open link has 20 dB to spare.
    let runs = [30, 7, 4].map(|wall_db| {
        let loss =
            format!("radio=(path_loss: FreeSpace, buildings: (wall_db: {wall_db}, inside_db_per_m: 0))");
        let settings = [cars, &loss, "duration_s=1", "applications=[Listener]"];
        Simulation::new(&registry.load(desk.path("scenario.ron").to_str().unwrap(), &settings).unwrap()).run()
    });
    (2 * runs.iter().filter(|run| run.apps["Listener"]["heard"] == Some(0.0)).count(), runs[0].notes.clone())
}

#[test]
fn each_way_to_map_a_building_gives_its_walls() {
    let (whole, yard): (&[usize], &[usize]) = (&[4, 5, 6, 7, 4], &[8, 9, 10, 11, 8]);
    let relation = |members: &[(usize, &str)]| {
        let members: String = members
            .iter()
            .map(|(way, role)| format!(r#"<member type="way" ref="{way}" role="{role}"/>"#))
            .collect();
        format!(
            r#"<relation id="1">{members}<tag k="type" v="multipolygon"/><tag k="building" v="yes"/></relation>"#
        )
    };
    for (ways, relations, walls) in [
        (&[(whole, "building=yes")][..], String::new(), 2),
        (&[(&[7, 6, 5, 4, 7], "building=house height=4")], String::new(), 2),
        (&[(whole, "building=no")], String::new(), 0),
        (&[(whole, "building=roof")], String::new(), 0),
        (&[(whole, "building=yes min_height=6 height=12")], String::new(), 0),
        (&[(whole, "building=yes location=underground")], String::new(), 0),
        (
            &[(&[6, 5, 4], ""), (yard, ""), (&[6, 7, 4], "")],
            relation(&[(4, "inner"), (5, "outer"), (3, "outer")]),
            4,
        ),
        (&[(whole, "building=yes")], relation(&[(3, "outer")]), 2),
    ] {
        assert_eq!(walls_across(&bend(ways, &relations)).0, walls, "{ways:?} {relations}");
    }
    let (walls, notes) = walls_across(&bend(&[(&[4, 5, 99, 7, 4], "building=yes")], ""));
    assert!(
        walls == 0
            && notes
                .iter()
                .any(|note| note.contains("outline is not whole were dropped, and block nothing (1)"))
    );
}

#[test]
fn polygons_in_degrees_need_a_projection_and_those_of_another_place_get_a_note() {
    // In this projection the origin is at 0° 10°, where a degree is 110,574.3 m north and 111,319.5 m east.
    let corners = [(-10.0, -10.0), (-60.0, -10.0), (-60.0, -60.0), (-10.0, -60.0)];
    let shape = corners
        .map(|(x, y): (f64, f64)| format!("{:.8},{:.8}", 10.0 + x / 111_319.5, y / 110_574.3))
        .join(" ");
    let (polygon, cars) =
        (format!(r#"<poly id="b" type="building.yes" geo="1" shape="{shape}"/>"#), two_corners(50.0));
    let projected = crossing("m", &[])
        .replace("<net>", r#"<net><location projParameter="+proj=tmerc +lat_0=0 +lon_0=10"/>"#);
    let delivered = |power| {
        start(&town(&projected, &polygon), &[&cars, "duration_s=5", "radio.path_loss=FreeSpace", power])
            .run()
            .link
            .pdr
    };
    assert_eq!(["radio.power_dbm=34.5", "radio.power_dbm=35.2"].map(delivered), [Some(0.0), Some(1.0)]);
    let outcome = town(&crossing("m", &[]), &polygon).convoy(&["run", "scenario.ron", "--set", &cars]);
    crate::bad_input::assert_refused(&outcome, &["demand.xml", "in degrees", "polyconvert"]);
    let far = r#"<poly id="b" type="building" shape="9000,0 9010,0 9010,10"/>"#;
    assert!(
        around_block(far, 50.0, &[]).notes.iter().any(|note| note.contains("none of its buildings is near"))
    );
}

#[test]
fn lidar_loses_the_car_ahead_behind_a_corner() {
    let blind_s = |buildings: &[Way]| {
        let cars = r#"platoons=[(cars: 2, route: ["1#0", "2#0"], start_m: 100, headway: Fixed(4), leader: Constant(speed_mps: 8), start_speed_mps: 8)]"#;
        let states = course(&mut start(
            &town(&bend(buildings, ""), ""),
            &[cars, "duration_s=20", "lidar.field_of_view_deg=180"],
        ));
        states.iter().filter(|state| state.cars[1].estimated_gap_m.is_none()).count() as f64 * 0.025
    };
    let (open_s, hidden_s) = (blind_s(&[]), blind_s(&[(&[4, 5, 6, 7, 4], "building=yes")]));
    assert!(open_s < 0.1 && (1.0..5.0).contains(&hidden_s), "{open_s} s and {hidden_s} s");
}

#[test]
fn a_bridge_clears_the_road_under_it_and_its_ramps_are_gentle() {
    let points = [[-300.0, 0.0], [-20.0, 0.0], [20.0, 0.0], [300.0, 0.0], [0.0, -100.0], [0.0, 100.0]]
        .map(|point| (point, ""));
    let road = "highway=primary oneway=yes";
    let ways: [Way; 4] = [
        (&[1, 2], road),
        (&[2, 3], "highway=primary oneway=yes bridge=yes"),
        (&[3, 4], road),
        (&[5, 6], road),
    ];
    let desk = town(&osm(&points, &ways, ""), r#"<trip id="over" depart="0" from="1#0" to="3#0"/>"#);
    for row in super::maps::floating_cars(&desk, &[]) {
        let expected_m = (5.5 - 0.06 * (row.number("x").abs() - 20.0)).clamp(0.0, 5.5);
        assert_near(row.number_or("z", 0.0), expected_m, 0.2, &row);
    }
}
