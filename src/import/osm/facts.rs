//! What an extract holds, and what was dropped or made up.

use super::extract::{Extract, Sign, Way};
use super::junctions::Junction;
use super::segments;
use crate::import::input::Notes;
use crate::import::map_facts::MapFacts;
use crate::road::Earth;
use crate::road::network::Permissions;
use crate::road::polyline;

pub fn facts(
    extract: &Extract,
    earth: &Earth,
    junctions: &[Junction],
    restrictions_applied: usize,
    notes: &mut Notes,
) -> MapFacts {
    let (mut facts, mut directed_km) = (MapFacts::default(), 0.0);
    for way in &extract.roads {
        let km = segments::runs(extract, way)
            .map(|run| polyline::length_m(&segments::line_through(extract, earth, run)))
            .sum::<f64>()
            / 1e3;
        facts.road_km += km;
        facts.lane_km += km * way.road.lanes() as f64;
        facts.lanes += way.road.lanes();
        directed_km += if way.road.is_one_way() { km } else { 2.0 * km };
    }
    let is_clipped = |nodes: &[i64]| nodes.iter().any(|node| !extract.nodes.contains_key(node));
    let roads_that = |holds: &dyn Fn(&Way) -> bool| extract.roads.iter().filter(|way| holds(way)).count();
    let buildings = || extract.buildings.iter().map(|way| &extract.other_ways[way]);
    let (clipped_roads, clipped_buildings) =
        (roads_that(&|way| is_clipped(&way.nodes)), buildings().filter(|nodes| is_clipped(nodes)).count());
    facts.roads = extract.roads.len();
    facts.junctions = junctions.iter().filter(|junction| junction.arms.len() > 2).count();
    facts.signals = extract.nodes.values().filter(|node| node.sign == Some(Sign::Lights)).count();
    let is_whole = |nodes: &&Vec<i64>| nodes.len() > 3 && nodes.first() == nodes.last() && !is_clipped(nodes);
    facts.buildings = buildings().filter(is_whole).count() + extract.building_relations;
    facts.detail("directed_km", directed_km);
    for (key, count) in [
        ("nodes", extract.nodes.len()),
        ("ways", extract.ways),
        ("one_way_roads", roads_that(&|way| way.road.is_one_way())),
        ("roundabout_roads", roads_that(&|way| way.road.is_roundabout)),
        ("clipped_roads", clipped_roads),
        ("restrictions", extract.all_restrictions),
        ("building_ways", extract.buildings.len()),
        ("clipped_buildings", clipped_buildings),
        ("building_relations", extract.building_relations),
    ] {
        facts.detail(key, count);
    }
    for (count, what) in [
        (extract.other_highways, "service roads, paths and other ways that are no roads were dropped"),
        (
            roads_that(&|way| way.road.permissions == Permissions::NONE),
            "roads that are private or closed to cars were dropped",
        ),
        (
            junctions
                .iter()
                .flat_map(|junction| &junction.nodes)
                .filter(|node| extract.nodes[*node].bars_cars)
                .count(),
            "barriers close their roads",
        ),
        (clipped_roads, "roads end where the extract lacks their nodes"),
        (
            roads_that(&|way| !way.road.has_limit),
            "roads without a readable `maxspeed` have the usual limit of their class",
        ),
        (
            junctions.iter().filter(|junction| junction.has_lights && junction.arms.len() > 1).count(),
            "the file has no timings, so junctions and crossings with lights run a cycle of 90 s",
        ),
        (
            extract.all_restrictions - restrictions_applied,
            "turn restrictions that span several junctions, do not bind cars, or name a road that is not there were dropped",
        ),
        (
            roads_that(&|way| way.road.level < 0),
            "tunnels lie level with the roads that they pass, whose traffic they never meet",
        ),
    ] {
        notes.say_count(count, what);
    }
    facts
}
