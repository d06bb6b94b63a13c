//! From an extract to the plan of a network.

use std::collections::BTreeMap;

use bevy::math::{DVec2, DVec3};

use super::bridges;
use super::extract::Extract;
use super::facts::facts;
use super::junctions::{self, Junction};
use super::landscape::landscape;
use super::lanes::{self, Exit};
use super::segments::{self, Directed, LANE_WIDTH_M, Segment};
use super::signs::Signs;
use super::tags::Arrows;
use super::turns::Turns;
use crate::import::input::{Flaw, Notes};
use crate::import::map_facts::MapFacts;
use crate::road::network::{
    ConnectionPlan, Control, DrivingSide, EdgePlan, JunctionPlan, LanePlan, LaneRef, NetworkPlan,
};
use crate::road::polyline;
use crate::road::{Earth, Geodetic};

/// Within this of its middle, the flat world shortens no length by more than 0.1 %.
const MAX_RADIUS_M: f64 = 300_000.0;
/// A sharper turn goes back, which drivers do only where they have no choice.
const U_TURN_RAD: f64 = 2.7;
/// A road that joins at less than this angle is a ramp.
const RAMP_RAD: f64 = 0.7;

struct Builder<'a> {
    signs: Signs<'a>,
    segments: &'a [Segment<'a>],
    plan: NetworkPlan,
    edges: BTreeMap<Directed, usize>,
}

pub fn plan(
    extract: &Extract,
    side: Option<DrivingSide>,
    notes: &mut Notes,
) -> Result<(NetworkPlan, MapFacts), Flaw> {
    let earth = middle_of_roads(extract)?;
    let mut segments = segments::cut(extract, &earth);
    notes.say_count(bridges::lift(&mut segments), "bridges over other roads were given a height, and ramps");
    let arms = junctions::arms_of_nodes(&segments);
    let junctions = junctions::join(extract, &segments, &arms);
    let plan = NetworkPlan { side: side.unwrap_or_default(), earth: Some(earth), ..NetworkPlan::default() };
    let signs = Signs { extract, earth: &earth, segments: &segments, arms: &arms };
    let mut builder = Builder { signs, segments: &segments, plan, edges: BTreeMap::new() };
    let setbacks_m = junctions::setbacks_m(&segments, &junctions);
    let mut outer: Vec<Directed> =
        junctions.iter().flat_map(|junction| junction.arms.iter().copied()).collect();
    outer.sort();
    outer.into_iter().for_each(|arm| builder.add_edge(arm, setbacks_m[arm.segment]));
    let mut turns = Turns::new(&segments, &arms, extract);
    junctions.iter().for_each(|junction| builder.add_junction(junction, &mut turns));
    if side.is_none() {
        notes.say("the file does not say on which side cars drive, so they keep right; `driving_side: Left` changes that");
    }
    let facts = facts(extract, &earth, &junctions, turns.applied.len(), notes);
    Ok((NetworkPlan { landscape: landscape(extract, &earth, notes), ..builder.plan }, facts))
}

fn middle_of_roads(extract: &Extract) -> Result<Earth, Flaw> {
    let nodes = || extract.roads.iter().flat_map(|way| &way.nodes).filter_map(|node| extract.nodes.get(node));
    let first = nodes().next().ok_or_else(|| {
        Flaw::new("it has no road with nodes", "export an area that has roads, with their nodes")
    })?;
    let at =
        |latitude_deg, longitude_deg| Earth::new(Geodetic { latitude_deg, longitude_deg, height_m: 0.0 });
    let rough = at(first.place_deg[0], first.place_deg[1]);
    let (mut least, mut most) = (DVec2::ZERO, DVec2::ZERO);
    for node in nodes() {
        let (point, distance_m) = rough.world_from_geodetic(node.place_deg[0], node.place_deg[1]);
        (least, most) = (least.min(point), most.max(point));
        if distance_m.max(least.distance(most)) > 2.0 * MAX_RADIUS_M {
            return Err(Flaw::new(
                "its roads spread over more than 600 km",
                "cut out the part that you need",
            ));
        }
    }
    let middle = rough.geodetic_from_world((least + most) / 2.0);
    Ok(at(middle.latitude_deg, middle.longitude_deg))
}

fn heading(points: &[DVec3]) -> DVec2 {
    (points[1] - points[0]).truncate().normalize_or(DVec2::X)
}

impl Builder<'_> {
    fn add_edge(&mut self, own: Directed, setbacks_m: [f64; 2]) {
        let segment = &self.segments[own.segment];
        let (road, way) = (&segment.way.road, &segment.way.road.ways[own.direction]);
        if way.lanes == 0 {
            return;
        }
        let line = polyline::trimmed(
            &segment.line_of(own.direction),
            [setbacks_m[own.direction], setbacks_m[1 - own.direction]],
        );
        let name = format!("{}{}#{}", ["", "-"][own.direction], segment.way.id, segment.number);
        let lane = |index: usize| LanePlan {
            name: format!("{name}_{index}"),
            points: polyline::shifted(
                &line,
                self.plan.side.inward_sign() * ((index as f64 + 0.5) * LANE_WIDTH_M - segment.half_width_m()),
            ),
            length_m: None,
            width_m: LANE_WIDTH_M,
            limit_mps: way.limit_mps,
            permissions: road.permissions,
        };
        let lanes = (0..way.lanes).map(lane).collect();
        self.edges.insert(own, self.plan.edges.len());
        self.plan.edges.push(EdgePlan {
            name,
            rank: road.rank,
            is_roundabout: road.is_roundabout,
            lanes,
            ..EdgePlan::default()
        });
    }

    /// From the end of one edge to the start of another, positive away from the kerb.
    fn inward_rad(&self, from: usize, to: usize) -> f64 {
        let [before, after] = [from, to].map(|edge| &self.plan.edges[edge].lanes[0].points);
        self.plan.side.inward_sign() * heading(&before[before.len() - 2..]).angle_to(heading(after))
    }

    fn add_junction(&mut self, junction: &Junction, turns: &mut Turns) {
        let incoming =
            junction.arms.iter().map(|arm| (Directed { direction: 1 - arm.direction, ..*arm }, *arm));
        let mut approaches = Vec::new();
        for (own, back) in incoming {
            let Some(&from) = self.edges.get(&own) else { continue };
            let mut exits: Vec<_> = turns
                .exits(junction, own)
                .iter()
                .filter_map(|exit| self.edges.get(exit))
                .map(|&to| (self.inward_rad(from, to), to))
                .collect();
            if exits.iter().any(|exit| exit.0.abs() < U_TURN_RAD) {
                exits.retain(|exit| exit.0.abs() < U_TURN_RAD);
            }
            exits.extend(
                self.edges.get(&back).filter(|_| exits.is_empty()).map(|&to| (std::f64::consts::PI, to)),
            );
            exits.sort_by(|a, b| a.0.total_cmp(&b.0));
            approaches.push((own, from, exits));
        }
        for (own, from, exits) in &approaches {
            let exit = |&(inward_rad, to): &(f64, usize)| {
                // What comes from the kerb's side has to turn toward the kerb to run along with the road.
                let mut others =
                    approaches.iter().filter(|other| other.1 != *from).flat_map(|other| &other.2);
                let has_ramp =
                    others.any(|other| other.1 == to && other.0 < inward_rad && other.0.abs() < RAMP_RAD);
                Exit { inward_rad, lanes: self.plan.edges[to].lanes.len(), has_ramp }
            };
            let pairs = lanes::assign(
                self.plan.edges[*from].lanes.len(),
                &self.arrows(*own),
                &exits.iter().map(exit).collect::<Vec<_>>(),
            );
            let priority = self
                .signs
                .on_approach(*own, junction)
                .filter(|_| junction.arms.len() > 2 && !junction.has_lights);
            for (&(_, to), pairs) in exits.iter().zip(pairs) {
                self.plan.connections.extend(pairs.into_iter().map(|[before, after]| ConnectionPlan {
                    from: LaneRef { edge: *from, lane: before },
                    to: LaneRef { edge: to, lane: after },
                    junction: self.plan.junctions.len(),
                    priority,
                    ..ConnectionPlan::default()
                }));
            }
        }
        let control =
            if junction.has_lights && junction.arms.len() > 1 { Control::Lights } else { Control::Derived };
        self.plan.junctions.push(JunctionPlan {
            name: junction.nodes[0].to_string(),
            control,
            outline: Vec::new(),
        });
    }

    /// From the kerb inward, and mirrored where cars keep left.
    fn arrows(&self, own: Directed) -> Vec<Arrows> {
        let painted = self.segments[own.segment].way.road.ways[own.direction].arrows.iter();
        match self.plan.side {
            DrivingSide::Right => painted.rev().copied().collect(),
            DrivingSide::Left => {
                painted.map(|arrows| Arrows { left: arrows.right, right: arrows.left, ..*arrows }).collect()
            }
        }
    }
}
