//! Route files and additional files, which may hold the same elements.

use std::collections::HashSet;
use std::path::PathBuf;

use super::definitions::{Definitions, STOPPING_PLACES};
use super::flows::{Refusal, Window, read_flow, read_schedule};
use super::polygons::read_polygon;
use super::programmes::{has_link, read_signal};
use super::values::time_s;
use crate::import::input::xml::{Document, Element, fingerprint, read_whole};
use crate::import::input::{Flaw, Notes};
use crate::mobility::trips::{Flow, Schedule};
use crate::road::landscape::{Building, Landscape};
use crate::road::network::{Light, Priority, RoadNetwork, SignalPhase};
use crate::sim::Error;
use crate::sim::check::MAX_TIME_S;

const BESIDE_M: f64 = 200.0;

#[derive(Default)]
pub struct DemandFiles {
    /// Their times count from the window's start.
    pub flows: Vec<Flow>,
    pub buildings: usize,
    /// By file.
    pub fingerprints: Vec<String>,
    pub notes: Vec<String>,
}

/// One file's elements that wait until every file's definitions are known.
#[derive(Default)]
struct Deferred<'a> {
    routes: Vec<Element<'a>>,
    vehicles: Vec<(Element<'a>, Schedule)>,
    landscape: Landscape,
    notes: Notes,
}

/// Also gives the network the signal programmes and the buildings that the files hold.
pub fn read_demand(
    paths: &[PathBuf],
    network: &mut RoadNetwork,
    window: Window,
    skips_broken_routes: bool,
) -> Result<DemandFiles, Error> {
    let (mut read, mut known, mut documents) = (DemandFiles::default(), Definitions::new(), Vec::new());
    for path in paths {
        let bytes = read_whole(path).map_err(|flaw| flaw.in_file(path))?;
        read.fingerprints.push(fingerprint(&bytes));
        documents.push(Document::decode(bytes));
    }
    let mut files = Vec::new();
    for (path, document) in paths.iter().zip(&documents) {
        let mut file = Deferred::default();
        let walked = match document.root_name() {
            Some(name @ ("net" | "osm" | "OpenDRIVE" | "configuration" | "fcd-export")) => Err(Flaw::new(
                format!("XML that starts with `<{name}>` holds no routes"),
                "name a route file or an additional file",
            )),
            _ => document.walk(|element| file.take(element, [None; 2], (network, &mut known), window)),
        };
        walked.map_err(|flaw| flaw.in_file(path))?;
        files.push(file);
    }
    for (path, file) in paths.iter().zip(&mut files) {
        let added = file
            .routes
            .iter()
            .try_for_each(|route| known.add_routes(network, route, &mut file.notes).map(drop));
        added.map_err(|flaw| flaw.in_file(path))?;
    }
    let mut names = HashSet::new();
    for (path, Deferred { vehicles, landscape, mut notes, .. }) in paths.iter().zip(files) {
        for (element, schedule) in vehicles {
            // Two vehicles of one name would be one in every output.
            if element.get("id").is_some_and(|name| !names.insert((name.to_owned(), element.name == "flow")))
            {
                return Err(element.flaw("an earlier one has this name", "give each its own").in_file(path));
            }
            match read_flow(&element, schedule, (network, &mut known), &mut notes) {
                Ok(flow) => read
                    .flows
                    .extend(flow.map(|flow| Flow { schedule: schedule.since(window.begin_s), ..flow })),
                Err(Refusal::BrokenRoute(_)) if skips_broken_routes => {
                    notes.count(element.line, "vehicles and flows with a broken route were dropped")
                }
                Err(Refusal::BrokenRoute(flaw) | Refusal::Malformed(flaw)) => return Err(flaw.in_file(path)),
            }
        }
        read.buildings += landscape.buildings.len();
        add_landscape(network, landscape, &mut notes);
        read.notes.extend(notes.sentences(path));
    }
    Ok(read)
}

impl<'a> Deferred<'a> {
    fn take(
        &mut self,
        element: Element<'a>,
        interval: [Option<f64>; 2],
        (network, known): (&mut RoadNetwork, &mut Definitions),
        window: Window,
    ) -> Result<(), Flaw> {
        let (notes, line) = (&mut self.notes, element.line);
        match element.name {
            "vType" | "vTypeDistribution" => _ = known.add_types(&element, notes)?,
            "route" | "routeDistribution" => self.routes.push(element),
            "vehicle" | "trip" | "flow" => match read_schedule(&element, interval, window)? {
                None => notes.count(line, "vehicles that wait for a passenger were dropped"),
                Some(schedule) if schedule.first_s < window.begin_s && element.name != "flow" => {
                    notes.count(line, "vehicles that depart before the run begins were left out");
                }
                Some(schedule) => {
                    self.vehicles.extend((schedule.first_s < window.end_s).then_some((element, schedule)))
                }
            },
            "interval" => {
                let interval = [time_s(&element, "begin")?, time_s(&element, "end")?];
                element
                    .children
                    .into_iter()
                    .try_for_each(|child| self.take(child, interval, (network, known), window))?;
            }
            "tlLogic" => replace_programme(network, &element, notes)?,
            "person" | "personFlow" | "container" | "containerFlow" => {
                notes.count(line, "persons, containers and their flows were dropped")
            }
            "poly" => {
                let earth = network.earth.map(|earth| earth.shifted(network.file_offset));
                read_polygon(&element, earth, &mut self.landscape, notes)?;
            }
            "poi" => notes.count(line, "points of interest were dropped"),
            "location" => {}
            "include" => return Err(element.flaw("one file cannot include another", "list both files")),
            name if STOPPING_PLACES.contains(&name) => {
                if name == "parkingArea" {
                    notes.count(line, "parking areas never fill up");
                }
                known.add_place(network, &element)?;
            }
            other => notes.name("these elements play no part", other),
        }
        Ok(())
    }
}

/// Polygons that were converted for another network lie far from this one, and would silently block nothing.
fn add_landscape(network: &mut RoadNetwork, landscape: Landscape, notes: &mut Notes) {
    let [low, high] = network.bounds().map(|corner| corner + network.file_offset);
    let is_near = |building: &Building| {
        let [least, most] = building.outline.bounds();
        least.cmplt(high + BESIDE_M).all() && most.cmpgt(low - BESIDE_M).all()
    };
    if !landscape.buildings.is_empty() && !landscape.buildings.iter().any(is_near) {
        notes.say("none of its buildings is near the roads; convert them with `polyconvert --net-file`");
    }
    if !landscape.buildings.is_empty() || !landscape.areas.is_empty() {
        network.add_landscape(landscape);
    }
}

fn replace_programme(network: &mut RoadNetwork, logic: &Element, notes: &mut Notes) -> Result<(), Flaw> {
    let (mut signal, remedy) = (read_signal(logic, notes)?, "use the network for which this file was made");
    let index = network.signals.iter().position(|known| known.name == signal.name);
    let index = index.ok_or_else(|| logic.flaw("the network has no such light", remedy))?;
    if logic.get("programID") == Some("off") {
        signal.phases = vec![switched_off(network, index)];
    } else if signal.phases.is_empty() {
        signal.phases = std::mem::take(&mut network.signals[index].phases);
    }
    let mut links =
        network.signalled[index].iter().filter_map(|&lane| network[lane].connector.as_ref()?.signal);
    if let Some(link) = links.find(|link| !has_link(&signal, link.index)) {
        return Err(logic.flaw(format_args!("a phase has no light for link {}", link.index), remedy));
    }
    network.signals[index] = signal;
    Ok(())
}

/// The junction's own right of way then holds.
fn switched_off(network: &RoadNetwork, signal: usize) -> SignalPhase {
    let mut lights = vec![Light::Off; network.signals[signal].phases[0].lights.len()];
    let connectors = network.signalled[signal].iter().filter_map(|&lane| network[lane].connector.as_ref());
    for link in connectors
        .filter(|connector| connector.priority != Priority::Major)
        .flat_map(|connector| connector.signal)
    {
        lights[link.index] = Light::OffAndYield;
    }
    SignalPhase { lights, duration_s: MAX_TIME_S, actuated_s: None, next: None }
}
