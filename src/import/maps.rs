//! Reads a road network from a file of any format, which is told by its contents.

use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::input::xml::{Document, fingerprint, read_whole};
use super::input::{Flaw, Notes, unpacked};
use super::map_facts::MapFacts;
use super::{built_in, opendrive, osm, sumo};
use crate::road::network::{DrivingSide, NetworkPlan, Permissions, RoadNetwork};
use crate::sim::Error;

/// Room for the licence that often stands before the root.
const HEAD_BYTES: u64 = 1 << 16;
const MAX_LANES: usize = 2_000_000;
/// Each pair of a junction's connectors is tested for a conflict.
const MAX_CONNECTORS_IN_JUNCTION: usize = 512;
const MAP_ENDINGS: [&str; 4] = [".net.xml", ".osm", ".pbf", ".xodr"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum MapFormat {
    Sumo,
    OpenStreetMap,
    OpenDrive,
}

/// What another tool's file stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    SumoConfiguration,
    Map,
}

pub struct ImportedMap {
    pub format: MapFormat,
    pub network: RoadNetwork,
    pub facts: MapFacts,
    pub fingerprint: String,
}

/// A built-in name wins over a file of the same name.
fn built_in_file(path: &Path) -> Option<&'static [u8]> {
    built_in::file_of(path.to_str()?)
}

/// `None` for one of our own files. A file that cannot be read goes by its name.
pub fn foreign(path: &Path) -> Option<Foreign> {
    if built_in_file(path).is_some() {
        return Some(Foreign::Map);
    }
    let mut head = Vec::new();
    // Reading a pipe here would take its start away from whoever reads it next.
    if path.is_file() {
        let _ = unpacked(path, u64::MAX).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
    }
    let (is_pbf, name) = (osm::is_pbf(&head), path.to_string_lossy().to_lowercase());
    let name = name.trim_end_matches(".gz");
    match Document::decode(head).root_name() {
        Some("configuration" | "sumoConfiguration") => Some(Foreign::SumoConfiguration),
        Some(_) => Some(Foreign::Map),
        None if name.ends_with(".sumocfg") => Some(Foreign::SumoConfiguration),
        None => (is_pbf || MAP_ENDINGS.iter().any(|ending| name.ends_with(ending))).then_some(Foreign::Map),
    }
}

/// `side` serves a format that does not say on which side cars drive.
pub fn read(path: &Path, side: Option<DrivingSide>) -> Result<ImportedMap, Error> {
    let read = || {
        let (bytes, mut notes) = (
            built_in_file(path).map_or_else(|| read_whole(path), |file| Ok(file.to_vec()))?,
            Notes::default(),
        );
        let fingerprint = fingerprint(&bytes);
        let (format, (plan, mut facts)) = plan(bytes, side, &mut notes)?;
        check(&plan)?;
        facts.notes = notes.sentences(path);
        Ok(ImportedMap { format, network: plan.build(), facts, fingerprint })
    };
    read().map_err(|flaw: Flaw| flaw.in_file(path))
}

fn plan(
    bytes: Vec<u8>,
    side: Option<DrivingSide>,
    notes: &mut Notes,
) -> Result<(MapFormat, (NetworkPlan, MapFacts)), Flaw> {
    if osm::is_pbf(&bytes) {
        return Ok((MapFormat::OpenStreetMap, osm::plan(&osm::read_pbf(&bytes)?, side, notes)?));
    }
    let document = Document::decode(bytes);
    let remedy = "name a `.net.xml`, `.osm`, `.osm.pbf` or `.xodr` file";
    match document.root_name() {
        Some("net") => Ok((MapFormat::Sumo, sumo::read_network(&document, notes)?)),
        Some("osm") => Ok((MapFormat::OpenStreetMap, osm::plan(&osm::read_xml(&document)?, side, notes)?)),
        Some("OpenDRIVE") => Ok((MapFormat::OpenDrive, opendrive::read(&document, notes)?)),
        Some(other) => Err(Flaw::new(format!("XML that starts with `<{other}>` is no map"), remedy)),
        None => Err(Flaw::new("it does not start as XML or PBF does", remedy).at(1)),
    }
}

fn check(plan: &NetworkPlan) -> Result<(), Flaw> {
    let lanes = || plan.edges.iter().flat_map(|edge| &edge.lanes);
    if lanes().all(|lane| lane.permissions == Permissions::NONE) {
        return Err(Flaw::new("it has no road for motor vehicles", "export an area that has some"));
    }
    if lanes().count() > MAX_LANES {
        return Err(Flaw::new(
            format!("it has more than {MAX_LANES} lanes"),
            "cut out the part that you need",
        ));
    }
    let mut connectors = vec![0; plan.junctions.len()];
    plan.connections.iter().for_each(|connection| connectors[connection.junction] += 1);
    match connectors.iter().position(|&count| count > MAX_CONNECTORS_IN_JUNCTION) {
        Some(index) => Err(Flaw::new(
            format!("junction `{}` has {} connections", plan.junctions[index].name, connectors[index]),
            format!("split it, so that each part has at most {MAX_CONNECTORS_IN_JUNCTION}"),
        )),
        None => Ok(()),
    }
}
