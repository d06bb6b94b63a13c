//! `convoy map`.

use std::path::Path;
use std::process::ExitCode;

use clap::Args;

use super::terminal::print;
use crate::import::MapFacts;
use crate::import::maps::{self, Foreign};
use crate::import::sumo::{Configuration, Window, read_demand};
use crate::record::quoting::cell;
use crate::record::summary_json;
use crate::road::network::{RoadNetwork, VehicleClass};
use crate::road::{MAP_VERSION, MapSettings};
use crate::scenario::{Kind, Source, ron_file};
use crate::sim::Error;

#[derive(Args)]
pub struct MapArgs {
    /// A built-in map, or a .ron, .net.xml, .sumocfg, .osm, .osm.pbf or .xodr file
    map: String,
    /// Print the description as one JSON object
    #[arg(long)]
    json: bool,
    /// List the edges that cars may use as CSV, to find the names for a platoon's route
    #[arg(long, conflicts_with = "json")]
    edges: bool,
    /// List the traffic lights as CSV, to find the names for the command SwitchLight
    #[arg(long, conflicts_with_all = ["json", "edges"])]
    lights: bool,
}

pub fn describe(args: &MapArgs) -> Result<ExitCode, Error> {
    let path = Path::new(&args.map);
    let (facts, network) = match maps::foreign(path).filter(|_| !Kind::Map.is_builtin(&args.map)) {
        None => (of_one_road(&args.map)?, None),
        Some(Foreign::Map) => maps::read(path, None).map(|map| (map.facts, Some(map.network)))?,
        Some(Foreign::SumoConfiguration) => {
            let (configuration, folder) =
                (Configuration::read(path)?, path.parent().unwrap_or(Path::new("")));
            let mut map = maps::read(&folder.join(&configuration.network), None)?;
            let files: Vec<_> = configuration.additional.iter().map(|name| folder.join(name)).collect();
            let additional = read_demand(
                &files,
                &mut map.network,
                Window { begin_s: 0.0, end_s: 0.0, is_open: true },
                true,
            )?;
            map.facts.notes.extend(additional.notes);
            (
                MapFacts { buildings: map.facts.buildings + additional.buildings, ..map.facts },
                Some(map.network),
            )
        }
    };
    print(&match (network, args.edges || args.lights) {
        (Some(network), true) if args.lights => light_list(&network),
        (Some(network), true) => edge_list(&network),
        (None, true) => {
            return Err(Error::new(
                &args.map,
                "this map is one road, and has no edges or lights",
                "leave `--edges` and `--lights` out",
            ));
        }
        _ if args.json => summary_json(&facts),
        _ => text(&facts),
    })
}

fn of_one_road(name: &str) -> Result<MapFacts, Error> {
    let source = Source::open(Kind::Map, name, Path::new("")).map_err(|invalid| invalid.at(name))?;
    let road = ron_file::read::<MapSettings>(&source, MAP_VERSION)?
        .build()
        .map_err(|invalid| ron_file::locate(&source, &invalid))?;
    let (lanes, road_km) = (road.lanes.forward + road.lanes.backward, road.length_m() / 1e3);
    Ok(MapFacts {
        roads: 1,
        lanes: lanes as usize,
        road_km,
        lane_km: road_km * f64::from(lanes),
        ..MapFacts::default()
    })
}

fn text(facts: &MapFacts) -> String {
    let MapFacts { roads, lanes, junctions, signals, buildings, road_km, lane_km, notes, .. } = facts;
    let notes: String = notes.iter().map(|note| format!("note: {note}\n")).collect();
    format!(
        "roads       {roads}, {road_km:.2} km\nlanes       {lanes}, {lane_km:.2} km\njunctions   {junctions}\n\
         signals     {signals}\nbuildings   {buildings}\n{notes}"
    )
}

fn edge_list(network: &RoadNetwork) -> String {
    let open = network.edges.iter().filter(|edge| edge.permissions.allows(VehicleClass::Passenger));
    let rows = open.filter_map(|edge| {
        let shape = &network[edge.lanes().next()?].shape;
        let [from, to] = [shape.at(0.0), shape.end()];
        let name = name_cell(&edge.name);
        let (lanes, length_m, limit_mps) = (edge.lanes().len(), edge.length_m, edge.limit_mps);
        Some(format!(
            "{name},{lanes},{length_m:.1},{limit_mps:.2},{:.1},{:.1},{:.1},{:.1}\n",
            from.x, from.y, to.x, to.y
        ))
    });
    "edge,lanes,length_m,limit_mps,from_x_m,from_y_m,to_x_m,to_y_m\n".to_owned() + &rows.collect::<String>()
}

fn name_cell(name: &str) -> String {
    // A minus starts the name of many an edge, and is a formula only before anything but a number.
    let is_plain = name.chars().all(|c| c.is_ascii_digit() || "-#.".contains(c));
    if is_plain {
        name.to_owned()
    } else {
        format!("\"{}\"", cell(name).replace('"', "\"\"").replace(char::is_control, " "))
    }
}

fn light_list(network: &RoadNetwork) -> String {
    let rows = network.signals.iter().enumerate().filter_map(|(index, signal)| {
        let (site, cycle_s) =
            (network.site_of(index)?, signal.phases.iter().map(|phase| phase.duration_s).sum::<f64>());
        Some(format!(
            "{},{},{cycle_s:.1},{:.1},{:.1}\n",
            name_cell(&signal.name),
            signal.phases.len(),
            site.x,
            site.y
        ))
    });
    "light,phases,cycle_s,x_m,y_m\n".to_owned() + &rows.collect::<String>()
}
