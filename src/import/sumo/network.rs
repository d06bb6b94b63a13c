//! A `.net.xml` file.

use bevy::math::{DVec2, DVec3};
use bevy::platform::collections::HashMap;

use super::classes::{class_named, permissions};
use super::polygons::read_polygon;
use super::programmes::{has_link, read_signal};
use super::values::{points, words};
use crate::import::input::xml::{Document, Element};
use crate::import::input::{Flaw, Notes};
use crate::import::map_facts::MapFacts;
use crate::road::TransverseMercator;
use crate::road::network::{
    ClassLimits, ConnectionPlan, Control, DrivingSide, EdgePlan, JunctionPlan, LanePlan, LaneRef,
    NetworkPlan, Permissions, Priority, SignalLink, VehicleClass,
};

const LANE_WIDTH_M: f64 = 3.2;
const LEAST_LIMIT_MPS: f64 = 0.1;
const MAX_LANE_M: f64 = 1e7;
/// A connection passes through one or two internal lanes. More than this is a loop.
const MAX_VIAS: usize = 8;
const REBUILD: &str = "build the network again with netconvert";

#[derive(Default)]
struct Reader<'a> {
    plan: NetworkPlan,
    /// By name: the index in the plan, or `None` for an edge within a junction.
    edges: HashMap<String, Option<usize>>,
    /// By index: the names of the junctions at its start and its end.
    ends: Vec<[String; 2]>,
    internal: HashMap<String, LanePlan>,
    /// By the type of an edge.
    class_limits: HashMap<String, ClassLimits>,
    /// By internal lane: the one that follows it.
    second_vias: HashMap<String, String>,
    junctions: Vec<Element<'a>>,
    connections: Vec<Element<'a>>,
    projection: Option<(TransverseMercator, DVec2)>,
}

pub fn read_network(document: &Document, notes: &mut Notes) -> Result<(NetworkPlan, MapFacts), Flaw> {
    let mut reader = Reader::default();
    let root = document.walk(|element| reader.take(element, notes))?;
    reader.plan.side = if root.is_true("lefthand") { DrivingSide::Left } else { DrivingSide::Right };
    reader.connect(notes)?;
    let facts = reader.facts(notes);
    let mut plan = reader.plan;
    if let Some(((projection, offset), edge)) = reader.projection.zip(plan.edges.get(plan.edges.len() / 2)) {
        plan.earth = projection.earth(edge.lanes[0].points[0].truncate(), offset);
    }
    let buildings = plan.landscape.buildings.len();
    Ok((plan, MapFacts { buildings, ..facts }))
}

fn read_lane(lane: &Element, notes: &mut Notes) -> Result<LanePlan, Flaw> {
    if lane.get("changeLeft").or(lane.get("changeRight")).is_some() {
        notes.count(lane.line, "bans on changing lane are not modelled");
    }
    Ok(LanePlan {
        name: lane.need("id")?.to_owned(),
        points: Some(points(lane, "shape")?)
            .filter(|points| !points.is_empty())
            .ok_or_else(|| lane.lacks("shape"))?,
        length_m: Some(lane.need_number("length", 0.0..=MAX_LANE_M)?),
        width_m: lane
            .number("width", -1.0..=1_000.0)?
            .filter(|&width_m| width_m > 0.0)
            .unwrap_or(LANE_WIDTH_M),
        limit_mps: lane.need_number("speed", 0.0..=1e4)?.max(LEAST_LIMIT_MPS),
        permissions: permissions(lane),
    })
}

fn class_limits(edge_type: &Element) -> Result<ClassLimits, Flaw> {
    let mut limits = Vec::new();
    for restriction in edge_type.all("restriction") {
        let limit_mps = restriction.need_number("speed", 0.0..=1e4)?.max(LEAST_LIMIT_MPS);
        limits.extend(class_named(restriction.need("vClass")?).map(|class| (class, limit_mps)));
    }
    Ok(ClassLimits((!limits.is_empty()).then(|| limits.into())))
}

impl<'a> Reader<'a> {
    fn take(&mut self, element: Element<'a>, notes: &mut Notes) -> Result<(), Flaw> {
        match element.name {
            "edge" => self.take_edge(&element, notes)?,
            "junction" if element.get("type") != Some("internal") => self.junctions.push(element),
            "connection" if element.need("from")?.starts_with(':') => {
                let from = format!("{}_{}", element.need("from")?, element.need("fromLane")?);
                self.second_vias.extend(element.get("via").map(|via| (from, via.to_owned())));
            }
            "connection" => self.connections.push(element),
            "tlLogic" => {
                let signal = Some(read_signal(&element, notes)?).filter(|signal| !signal.phases.is_empty());
                let signal = signal.ok_or_else(|| element.flaw("it has no phase", REBUILD))?;
                // The programme that is loaded last runs.
                self.plan.signals.retain(|earlier| earlier.name != signal.name);
                self.plan.signals.push(signal);
            }
            "poly" => read_polygon(&element, None, &mut self.plan.landscape, notes)?,
            "location" => {
                let offset =
                    points(&element, "netOffset")?.first().map_or(DVec2::ZERO, |offset| offset.truncate());
                let definition = element.get("projParameter").filter(|&definition| definition != "!");
                self.projection =
                    definition.and_then(TransverseMercator::parse).map(|projection| (projection, offset));
                if definition.is_some() && self.projection.is_none() {
                    notes.say("its projection is no transverse Mercator, so latitudes and longitudes count from `origin`");
                }
            }
            "type" => _ = self.class_limits.insert(element.need("id")?.to_owned(), class_limits(&element)?),
            // The junctions' requests already say what these do.
            "junction" | "roundabout" | "prohibition" | "param" => {}
            other => notes.name("these elements play no part", other),
        }
        Ok(())
    }

    fn take_edge(&mut self, edge: &Element, notes: &mut Notes) -> Result<(), Flaw> {
        let name = edge.need("id")?.to_owned();
        let lanes = edge.all("lane").map(|lane| read_lane(lane, notes)).collect::<Result<Vec<_>, _>>()?;
        let index = match edge.get("function") {
            Some("internal") => {
                self.internal.extend(lanes.into_iter().map(|lane| (lane.name.clone(), lane)));
                return Ok(());
            }
            Some("crossing" | "walkingarea") => {
                notes.count(edge.line, "pedestrian crossings and walking areas were dropped");
                None
            }
            _ if lanes.is_empty() => return Err(edge.flaw("it has no lane", REBUILD)),
            _ => {
                self.ends.push([edge.need("from")?.to_owned(), edge.need("to")?.to_owned()]);
                let of_type = edge.get("type").and_then(|kind| self.class_limits.get(kind));
                let class_limits = of_type.cloned().unwrap_or_default();
                self.plan.edges.push(EdgePlan {
                    name: name.clone(),
                    lanes,
                    class_limits,
                    ..EdgePlan::default()
                });
                Some(self.plan.edges.len() - 1)
            }
        };
        self.edges
            .insert(name, index)
            .map_or(Ok(()), |_| Err(edge.flaw("an earlier edge has this name", "give each its own")))
    }

    /// `None` for a lane within a junction.
    fn lane(&self, connection: &Element, [edge_key, lane_key]: [&str; 2]) -> Result<Option<LaneRef>, Flaw> {
        let (name, lane) = (connection.need(edge_key)?, connection.need_integer(lane_key)?);
        match self.edges.get(name) {
            Some(&Some(edge)) if lane < self.plan.edges[edge].lanes.len() => Ok(Some(LaneRef { edge, lane })),
            Some(Some(_)) => Err(connection.flaw(format_args!("edge `{name}` has no lane {lane}"), REBUILD)),
            Some(None) => Ok(None),
            None => Err(connection.flaw(format_args!("there is no edge `{name}`"), REBUILD)),
        }
    }

    /// The internal lanes of a connection, in order.
    fn vias(&self, connection: &Element) -> Result<Vec<&LanePlan>, Flaw> {
        let names = std::iter::successors(connection.get("via"), |via| {
            self.second_vias.get(*via).map(String::as_str)
        });
        let lane = |name| {
            self.internal
                .get(name)
                .ok_or_else(|| connection.flaw(format_args!("there is no lane `{name}`"), REBUILD))
        };
        names.take(MAX_VIAS).map(lane).collect()
    }

    fn connect(&mut self, notes: &mut Notes) -> Result<(), Flaw> {
        let names =
            self.junctions.iter().map(|junction| junction.need("id")).collect::<Result<Vec<_>, _>>()?;
        let junction_of: HashMap<&str, usize> = names.iter().copied().zip(0..).collect();
        let signal_of: HashMap<&str, usize> =
            self.plan.signals.iter().map(|signal| &*signal.name).zip(0..).collect();
        let (mut plans, mut members) = (Vec::new(), vec![Vec::new(); names.len()]);
        for connection in &self.connections {
            let ends =
                self.lane(connection, ["from", "fromLane"])?.zip(self.lane(connection, ["to", "toLane"])?);
            let Some((from, to)) = ends else { continue };
            let (vias, name) = (self.vias(connection)?, &*self.ends[from.edge][1]);
            let junction = *junction_of
                .get(name)
                .ok_or_else(|| connection.flaw(format_args!("there is no junction `{name}`"), REBUILD))?;
            let signal = match connection.get("tl").map(|name| signal_of.get(name)) {
                Some(Some(&signal)) if connection.get("linkIndex") != Some("-1") => {
                    let index = connection.need_integer("linkIndex")?;
                    if !has_link(&self.plan.signals[signal], index) {
                        return Err(connection
                            .flaw(format_args!("the phases of its light have no link {index}"), REBUILD));
                    }
                    Some(SignalLink { signal, index })
                }
                Some(None) => {
                    notes.count(connection.line, "connections under a railway's signal are always open");
                    None
                }
                _ => None,
            };
            members[junction].push((plans.len(), vias.last().map(|via| &*via.name)));
            plans.push(ConnectionPlan { from, to, junction, signal, ..through(connection, &vias) });
        }
        for (junction, members) in self.junctions.iter().zip(&members) {
            self.copy_requests(junction, members, &mut plans)?;
        }
        let junctions = self.junctions.iter().zip(&names).map(|(junction, &name)| {
            Ok(JunctionPlan {
                name: name.to_owned(),
                control: Control::AsGiven,
                outline: points(junction, "shape")?,
            })
        });
        (self.plan.junctions, self.plan.connections) = (junctions.collect::<Result<_, Flaw>>()?, plans);
        Ok(())
    }

    /// `members` has the index of each connection of the junction, with the name of its last internal lane.
    fn copy_requests(
        &self,
        junction: &Element,
        members: &[(usize, Option<&str>)],
        plans: &mut [ConnectionPlan],
    ) -> Result<(), Flaw> {
        let by_request: Vec<Option<usize>> = if members.iter().any(|member| member.1.is_some()) {
            words(junction, "intLanes")
                .map(|lane| Some(members.iter().find(|member| member.1 == Some(lane))?.0))
                .collect()
        } else {
            // Without internal lanes, the requests count the connections of each incoming lane in turn.
            let starts_on = |index: usize, name: &str| {
                self.plan.edges[plans[index].from.edge].lanes[plans[index].from.lane].name == name
            };
            let of_lane = |name| {
                members.iter().filter(move |member| starts_on(member.0, name)).map(|member| Some(member.0))
            };
            words(junction, "incLanes").flat_map(of_lane).collect()
        };
        for request in junction.all("request") {
            let (index, response): (usize, _) = (request.need_integer("index")?, request.need("response")?);
            if response.bytes().any(|bit| bit != b'0' && bit != b'1') {
                return Err(request.refuses("response", "a 0 or a 1 for each link"));
            }
            if let Some(&Some(own)) = by_request.get(index) {
                let foes = response.bytes().rev().zip(&by_request).filter(|(bit, _)| *bit == b'1');
                plans[own].yields_to = foes.filter_map(|(_, foe)| *foe).collect();
            }
        }
        Ok(())
    }

    fn facts(&self, notes: &mut Notes) -> MapFacts {
        let edges = &self.plan.edges;
        let lanes = || edges.iter().flat_map(|edge| &edge.lanes);
        let for_cars = || lanes().filter(|lane| lane.permissions.allows(VehicleClass::Passenger));
        let km = |lane: &LanePlan| lane.length_m.unwrap_or(0.0) / 1e3;
        let mut by_ends: HashMap<[&str; 2], Vec<f64>> = HashMap::new();
        for (edge, [from, to]) in edges.iter().zip(&self.ends) {
            by_ends.entry([from, to]).or_default().push(km(&edge.lanes[0]));
        }
        // An edge has a twin if one of about its length joins the same junctions the other way.
        let road_km = edges.iter().zip(&self.ends).map(|(edge, [from, to])| {
            let (own_km, mut back) =
                (km(&edge.lanes[0]), by_ends.get(&[&**to, &**from]).into_iter().flatten());
            if back.any(|back_km| (back_km - own_km).abs() <= 0.1 * own_km + 0.01) {
                own_km / 2.0
            } else {
                own_km
            }
        });
        let mut facts = MapFacts {
            roads: edges.len(),
            lanes: lanes().count(),
            junctions: self.junctions.len(),
            signals: self.plan.signals.len(),
            road_km: road_km.sum(),
            lane_km: lanes().map(km).sum(),
            ..MapFacts::default()
        };
        facts.detail("car_lanes", for_cars().count());
        facts.detail("car_lane_km", for_cars().map(km).sum::<f64>());
        facts.detail("connections", self.plan.connections.len());
        let unused = lanes().filter(|lane| lane.permissions == Permissions::NONE).count();
        notes.say_count(unused, "lanes that are sidewalks, cycle lanes or railways carry no traffic");
        facts
    }
}

/// What a connection's own attributes and its internal lanes say of it.
fn through(connection: &Element, vias: &[&LanePlan]) -> ConnectionPlan {
    let priority = match connection.get("state") {
        Some("m" | "=" | "o") => Priority::Minor,
        Some("s") => Priority::Stop,
        Some("w") => Priority::AllWayStop,
        _ => Priority::Major,
    };
    let parts: Vec<_> = vias.iter().map(|via| (via.name.clone(), via.length_m.unwrap_or(0.0))).collect();
    ConnectionPlan {
        points: vias.iter().flat_map(|via| via.points.iter().copied()).collect::<Vec<DVec3>>(),
        limit_mps: vias.iter().map(|via| via.limit_mps).reduce(f64::min),
        permissions: Some(
            vias.iter().map(|via| via.permissions).fold(permissions(connection), Permissions::and),
        ),
        priority: Some(priority),
        wait_m: (parts.len() > 1).then(|| parts[0].1),
        parts,
        ..ConnectionPlan::default()
    }
}
