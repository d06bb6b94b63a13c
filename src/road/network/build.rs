//! From a plan to a network.

use std::mem::take;
use std::ops::ControlFlow;
use std::sync::Arc;

use bevy::math::{DVec2, DVec3};

use super::graph::{Connector, Edge, EdgeId, LaneId, NetworkLane, RoadNetwork, Turn};
use super::permissions::Permissions;
use super::plan::{ConnectionPlan, Control, EdgePlan, LaneRef, NetworkPlan, Priority};
use super::shape::Shape;
use super::{conflicts, right_of_way, signal_plans};
use crate::road::buildings::{Buildings, Segment};
use crate::road::landscape::Landscape;
use crate::road::polyline;

/// Coordinates beyond this are moved to the origin, because pictures and radios work in f32.
const FAR_M: f64 = 100_000.0;
const LEAST_LANE_M: f64 = 0.1;
/// The sideways acceleration at which drivers take a bend.
const LATERAL_MPS2: f64 = 3.0;
const LEAST_TURN_MPS: f64 = 2.5;
const CURVE_SEGMENTS: u32 = 10;
/// What a route's planner adds for a turn that must give way, and for one that goes back.
const MINOR_COST_S: f64 = 1.5;
const U_TURN_COST_S: f64 = 5.0;

impl NetworkPlan {
    /// Every index of the plan must be valid, every lane must have a point, and every number must be finite.
    pub fn build(mut self) -> RoadNetwork {
        let file_offset = self.recentre();
        let mut network = RoadNetwork {
            side: self.side,
            earth: self.earth.map(|earth| earth.shifted(-file_offset)),
            file_offset,
            edges: Vec::with_capacity(self.edges.len()),
            lanes: Vec::new(),
            signals: take(&mut self.signals),
            signalled: Vec::new(),
            junctions: Vec::new(),
            landscape: Landscape::default(),
            buildings: Arc::default(),
            edge_of_name: Default::default(),
        };
        self.edges.iter_mut().for_each(|edge| network.add_edge(edge));
        let ids: Vec<_> =
            self.connections.iter_mut().map(|connection| network.add_connector(connection)).collect();
        let mut members = vec![Vec::new(); self.junctions.len()];
        for (connection, id) in self.connections.iter().zip(&ids) {
            members[connection.junction].extend(id.map(|id| (id, connection)));
        }
        for (junction, members) in self.junctions.iter().zip(&members) {
            let connectors: Vec<LaneId> = members.iter().map(|member| member.0).collect();
            conflicts::find(&mut network, &connectors);
            match junction.control {
                Control::AsGiven => right_of_way::copy(&mut network, members, &ids),
                control => right_of_way::derive(&mut network, members, &self.edges, control),
            }
            if junction.control == Control::Lights && !connectors.is_empty() {
                signal_plans::make_up(&mut network, &junction.name, &connectors);
            }
            right_of_way::place_waiting_points(&mut network, &connectors);
        }
        network.signalled = vec![Vec::new(); network.signals.len()];
        ids.iter().flatten().for_each(|&id| network.index_connector(id));
        network.add_landscape(self.landscape);
        RoadNetwork { junctions: self.junctions, ..network }
    }

    fn recentre(&mut self) -> DVec2 {
        let points = self.edges.iter().flat_map(|edge| &edge.lanes).map(|lane| lane.points[0].truncate());
        let (least, most) =
            points.fold((DVec2::MAX, DVec2::MIN), |(least, most), point| (least.min(point), most.max(point)));
        let centre = (least + most) / 2.0;
        if centre.abs().max_element() < FAR_M {
            return DVec2::ZERO;
        }
        let offset = (centre / 1_000.0).round() * 1_000.0;
        let of_lanes =
            self.edges.iter_mut().flat_map(|edge| &mut edge.lanes).flat_map(|lane| &mut lane.points);
        let of_connections = self.connections.iter_mut().flat_map(|connection| &mut connection.points);
        let of_junctions = self.junctions.iter_mut().flat_map(|junction| &mut junction.outline);
        of_lanes.chain(of_connections).chain(of_junctions).for_each(|point| *point -= offset.extend(0.0));
        offset
    }
}

impl RoadNetwork {
    /// Its points are in the frame of the network's file.
    pub fn add_landscape(&mut self, landscape: Landscape) {
        self.landscape.add(landscape, -self.file_offset);
        let all = &mut self.landscape.buildings;
        let mut solid = Buildings::new(all);
        let driven = self.lanes.iter().filter(|lane| lane.permissions != Permissions::NONE);
        for pair in driven.flat_map(|lane| lane.shape.vertices().windows(2)) {
            let _ =
                solid.each_on(&Segment::new(pair[0].point.truncate(), pair[1].point.truncate()), |id, _| {
                    all[id.index()].has_passage = true;
                    ControlFlow::Continue(())
                });
        }
        solid.copy_passages(all);
        self.buildings = Arc::new(solid);
    }

    fn add_edge(&mut self, plan: &mut EdgePlan) {
        let (edge, first) = (EdgeId(self.edges.len() as u32), self.lanes.len());
        for (lane, index) in take(&mut plan.lanes).into_iter().zip(0..) {
            let length_m =
                lane.length_m.unwrap_or_else(|| polyline::length_m(&lane.points)).max(LEAST_LANE_M);
            self.lanes.push(NetworkLane {
                length_m,
                limit_mps: lane.limit_mps,
                class_limits: plan.class_limits.clone(),
                shape: Shape::new(&lane.points, length_m, DVec2::X),
                connector: None,
                edge,
                index,
                width_m: lane.width_m,
                permissions: lane.permissions,
                exits: Vec::new(),
                name: lane.name,
            });
        }
        let lanes = &self.lanes[first..];
        self.edge_of_name.insert(plan.name.clone(), edge);
        self.edges.push(Edge {
            name: take(&mut plan.name),
            lanes: first as u32..self.lanes.len() as u32,
            length_m: lanes.iter().map(|lane| lane.length_m).fold(0.0, f64::max),
            limit_mps: lanes.iter().map(|lane| lane.limit_mps).fold(0.0, f64::max),
            permissions: lanes.iter().map(|lane| lane.permissions).fold(Permissions::NONE, Permissions::or),
            turns: Vec::new(),
        });
    }

    /// `None` for one that no motor vehicle may use.
    fn add_connector(&mut self, plan: &mut ConnectionPlan) -> Option<LaneId> {
        let id_of = |end: LaneRef| LaneId(self.edges[end.edge].lanes.start + end.lane as u32);
        let (id, from, to) = (LaneId(self.lanes.len() as u32), id_of(plan.from), id_of(plan.to));
        let (before, after) = (&self[from], &self[to]);
        let permissions =
            before.permissions.and(after.permissions).and(plan.permissions.unwrap_or(Permissions::ALL));
        if permissions == Permissions::NONE {
            return None;
        }
        let points =
            if plan.points.is_empty() { curve(&before.shape, &after.shape) } else { take(&mut plan.points) };
        let length_m = match &plan.parts[..] {
            [] => polyline::length_m(&points),
            parts => parts.iter().map(|part| part.1).sum(),
        };
        let shape = Shape::new(&points, length_m, before.shape.end_heading());
        let turn_rad = before.shape.end_heading().angle_to(after.shape.heading(0.0)).abs();
        // A kink between two lanes that touch is driven as a bend of about a car's length.
        let bend_mps = (LATERAL_MPS2 * length_m.max(5.0) / turn_rad).sqrt().max(LEAST_TURN_MPS);
        let posted_mps = plan.posted_mps.unwrap_or(before.limit_mps.max(after.limit_mps));
        let connector = Connector {
            from,
            to,
            junction: plan.junction,
            priority: plan.priority.unwrap_or_default(),
            signal: plan.signal,
            wait_m: plan.wait_m,
            conflicts: Vec::new(),
            splits: Vec::new(),
            parts: take(&mut plan.parts),
        };
        self.lanes.push(NetworkLane {
            length_m,
            limit_mps: plan.limit_mps.unwrap_or(bend_mps.min(posted_mps)),
            class_limits: after.class_limits.clone(),
            shape,
            connector: Some(Box::new(connector)),
            edge: before.edge,
            index: before.index,
            width_m: before.width_m.min(after.width_m),
            permissions,
            exits: Vec::new(),
            name: String::new(),
        });
        self.lanes[from.index()].exits.push(id);
        Some(id)
    }

    fn index_connector(&mut self, id: LaneId) {
        let lane = &self.lanes[id.index()];
        let Some(connector) = &lane.connector else { return };
        if let Some(link) = connector.signal {
            self.signalled[link.signal].push(id);
        }
        let (before, after) = (&self.lanes[connector.from.index()], &self.lanes[connector.to.index()]);
        let gives_way = connector.signal.is_none() && connector.priority != Priority::Major;
        let goes_back = before.shape.end_heading().dot(after.shape.heading(0.0)) < -0.9;
        let cost_s = lane.length_m / lane.limit_mps
            + MINOR_COST_S * f64::from(gives_way)
            + U_TURN_COST_S * f64::from(goes_back);
        let turn = Turn { to: after.edge, permissions: lane.permissions, cost_s };
        let turns = &mut self.edges[lane.edge.index()].turns;
        match turns.iter_mut().find(|known| (known.to, known.permissions) == (turn.to, turn.permissions)) {
            Some(known) => known.cost_s = known.cost_s.min(cost_s),
            None => turns.push(turn),
        }
    }
}

/// A cubic Bézier curve from the end of one lane to the start of another, which is nearly a circle's arc.
fn curve(before: &Shape, after: &Shape) -> Vec<DVec3> {
    let (start, end, headings) = (before.end(), after.at(0.0), [before.end_heading(), after.heading(0.0)]);
    let (chord, turn_rad) = ((end - start).truncate(), headings[0].angle_to(headings[1]).abs());
    if chord.length() < 0.5 || turn_rad < 0.01 && headings[0].perp_dot(chord).abs() < 0.1 {
        return vec![start, end];
    }
    let handle_m = chord.length() / (3.0 * (turn_rad / 4.0).cos().powi(2));
    let inner = [start + (headings[0] * handle_m).extend(0.0), end - (headings[1] * handle_m).extend(0.0)];
    let at = |t: f64| {
        let u = 1.0 - t;
        start * u.powi(3) + inner[0] * 3.0 * u * u * t + inner[1] * 3.0 * u * t * t + end * t.powi(3)
    };
    (0..=CURVE_SEGMENTS).map(|index| at(f64::from(index) / f64::from(CURVE_SEGMENTS))).collect()
}
