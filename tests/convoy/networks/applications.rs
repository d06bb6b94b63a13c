//! Talking lights, speed advice, and the warning at a blind crossroads.

use convoy::Summary;

use super::maps::{BLOCK, EVEN_CARS, STRAIGHT_ON, crossing, floating_cars, reaches_s, start, town};
use crate::support::{assert_near, run};

const OUTAGE: &str = "timeline=[(at_s: 0, command: Impair(Outage))]";
const ADVICE: [&str; 4] =
    ["applications=[Spat, Glosa]", "traffic.equipped_share=1", "radio.path_loss=FreeSpace", "duration_s=100"];

fn figure(summary: &Summary, name: &str) -> Option<f64> {
    summary.apps["IntersectionWarning"][name]
}

#[test]
fn an_advised_car_slows_to_the_worked_speed_and_meets_the_green_without_a_stop() {
    // It is 300 m from the line at 14.1 s, which is 30 s before the green.
    let demand =
        format!(r#"{EVEN_CARS}{STRAIGHT_ON}<vehicle id="v" route="we" depart="0" departSpeed="max"/>"#);
    let desk = town(&crossing("m", &[("rG", 44.1), ("Gr", 40.0)]), &demand);
    let rows = floating_cars(&desk, &ADVICE);
    assert_near(
        rows.iter().find(|row| row.time_s >= 35.0).unwrap().number("speed"),
        9.0,
        0.15,
        "the advised speed",
    );
    assert_near(reaches_s(&rows, "v", ":c_0_0"), 46.1, 0.6, "2 s after the green begins");
    let stops = |more: &[&str]| start(&desk, &[&ADVICE, more].concat()).run().traffic.stops_per_trip;
    assert_eq!([&[][..], &[OUTAGE], &["traffic.equipped_share=0"]].map(stops), [0.0, 1.0, 1.0].map(Some));
    let notes = start(&desk, &["applications=[Glosa]"]).run().notes;
    assert!(notes.iter().any(|note| note.contains("lacks `Spat`")));
}

#[test]
fn advice_ends_when_the_lights_fall_silent_and_follows_a_light_that_is_switched() {
    let demand =
        format!(r#"{EVEN_CARS}{STRAIGHT_ON}<vehicle id="v" route="we" depart="0" departSpeed="max"/>"#);
    let desk = town(&crossing("m", &[("rG", 50.0), ("Gr", 40.0)]), &demand);
    for (command, free_from_s) in [("Impair(Outage)", 23.0), (r#"SwitchLight(light: "c")"#, 20.0)] {
        let rows = floating_cars(
            &desk,
            &[&ADVICE[..], &[&format!("timeline=[(at_s: 20, command: {command})]")]].concat(),
        );
        let speed_mps = |at_s: f64| rows.iter().find(|row| row.time_s >= at_s).unwrap().number("speed");
        assert!(speed_mps(free_from_s - 0.3) < 8.5 && speed_mps(free_from_s + 2.0) > 10.5, "{command}");
    }
}

#[test]
fn advice_cuts_stops_as_more_cars_have_radios_and_not_in_an_outage() {
    let stops = |setting: &str| run("green-wave", &[setting]).traffic.stops_per_trip.unwrap();
    let [none, half, all] = [0.0, 0.5, 1.0].map(|share| stops(&format!("traffic.equipped_share={share}")));
    assert!(none > half + 0.5 && half > all + 0.1, "{none} {half} {all}");
    assert_near(stops(OUTAGE), none, 0.1, "an outage");
}

/// Two cars that get to a crossing together at 50 km/h. The one on the minor road overlooks its sign.
fn meeting(has_block: bool, settings: &[&str]) -> Summary {
    meeting_after(0.0, has_block, settings)
}

fn meeting_after(later_s: f64, has_block: bool, settings: &[&str]) -> Summary {
    let cars = [("we", 0.0), ("sn", later_s)]
        .map(|(route, at_s)| {
            format!(r#"<vehicle id="{route}" route="{route}" depart="{at_s}" departSpeed="max"/>"#)
        })
        .concat();
    let desk = town(
        &crossing("m", &[]),
        &format!("{EVEN_CARS}{STRAIGHT_ON}{cars}{}", if has_block { BLOCK } else { "" }),
    );
    let usual = [
        "traffic.careless_share=1",
        "traffic.equipped_share=1",
        "radio.path_loss=FreeSpace",
        "duration_s=100",
    ];
    start(&desk, &[&usual, settings].concat()).run()
}

#[test]
fn behind_a_block_only_the_relay_warns_in_time() {
    let (unit, relay) =
        ("roadside.units=[(at: (x_m: 7, y_m: 7))]", "applications=[IntersectionWarning(relay: true)]");
    let (seen, unseen) = (meeting(false, &[]), meeting(true, &[]));
    assert_eq!((seen.collisions, seen.traffic.arrived, unseen.collisions), (0, 2, 1));
    let direct = meeting(true, &["applications=[IntersectionWarning]"]);
    let relayed = meeting(true, &[unit, relay]);
    // The radio reaches from 31 m, the warning is due at 52 m, and a car's front is 3.5 m nearer than its middle.
    assert_near(figure(&direct, "warned_from_m"), 31.0 - 3.5 - 1.4, 1.5, "car to car");
    assert_near(figure(&relayed, "warned_from_m"), 52.0 - 0.7, 0.8, "with the relay");
    assert_eq!((direct.collisions, relayed.collisions, relayed.traffic.arrived), (1, 0, 2));
    assert_eq!(
        ["warnings", "relayed_warnings", "false_alarms"].map(|name| figure(&relayed, name)),
        [2.0, 2.0, 0.0].map(Some)
    );
    let cut = meeting(true, &[unit, relay, OUTAGE]);
    assert_eq!((cut.collisions, figure(&cut, "warnings"), figure(&cut, "false_share")), (1, Some(0.0), None));
    let needless = meeting(true, &[unit, relay, "traffic.careless_share=0"]);
    assert_eq!((needless.collisions, figure(&needless, "false_share")), (0, Some(1.0)));
}

#[test]
fn a_wreck_is_towed_away_and_each_later_crash_of_the_same_numbers_counts() {
    let flows = ["we", "sn"]
        .map(|route| format!(r#"<flow id="{route}" route="{route}" period="60" departSpeed="max"/>"#))
        .concat();
    let desk = town(&crossing("m", &[]), &format!("{EVEN_CARS}{STRAIGHT_ON}{flows}{BLOCK}"));
    let summary = start(&desk, &["traffic.careless_share=1", "traffic.wreck_s=10", "duration_s=180"]).run();
    assert_eq!(
        (summary.collisions, summary.traffic.left, summary.traffic.stuck, summary.traffic.arrived),
        (3, 6, 0, 0)
    );
}

#[test]
fn a_warning_of_a_car_that_will_be_long_gone_is_false_and_so_is_one_of_a_car_that_has_left() {
    // The run ends before the warned car has braked, which would put it into the other's way.
    let late =
        meeting_after(6.0, false, &["applications=[IntersectionWarning(margin_s: 10)]", "duration_s=33"]);
    assert_eq!(figure(&late, "false_share"), Some(1.0));
    // The second car leaves the network just before the first is due to be warned.
    let cars = r#"<vehicle id="a" route="we" depart="0" departSpeed="max"/><trip id="b" from="s" to="s" depart="0" departSpeed="max" arrivalPos="447"/>"#;
    let desk = town(&crossing("m", &[]), &format!("{EVEN_CARS}{STRAIGHT_ON}{cars}"));
    let gone = start(&desk, &["applications=[IntersectionWarning]", "traffic.equipped_share=1"]).run();
    assert_eq!(["warnings", "false_alarms"].map(|name| figure(&gone, name)), [Some(1.0); 2]);
}

#[test]
fn lights_do_not_count_as_receivers_and_never_lock_onto_a_beacon() {
    let pairs = |applications| {
        let summary = run("green-wave", &["duration_s=60", "radio.tech=Ideal", applications]);
        summary.link.pdr_by_distance.iter().map(|bin| bin.pairs).sum::<u64>()
    };
    assert_eq!(pairs("applications=[Spat, Glosa(least_mps: 50)]"), pairs("applications=[]"));
    // In one collision domain, a car that sent in step with a light would never hear it.
    let [ideal, shared] = ["radio.tech=Ideal", "radio.tech=SingleDomain"]
        .map(|tech| run("green-wave", &[tech]).traffic.stops_per_trip);
    assert_near(shared, ideal.unwrap(), 0.06, "stops");
}

#[test]
fn settings_that_do_nothing_get_a_note() {
    for (setting, words) in [
        ("roadside.units=[]", "relays nothing"),
        ("roadside.units.0.at.x_m=646000", "far from every road"),
        ("radio=(path_loss: Tr37885Urban, buildings: (wall_db: 3))", "play no part"),
    ] {
        assert!(
            run("blind-corner", &[setting, "duration_s=20"]).notes.iter().any(|note| note.contains(words)),
            "{setting}"
        );
    }
}
