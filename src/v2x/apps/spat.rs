//! Traffic lights that broadcast their signal phase and timing (SPaT), and the map of their lanes (MAP).

use std::sync::Arc;

use bevy::math::DVec3;
use serde::{Deserialize, Serialize};

use crate::radio::AccessCategory;
use crate::road::network::{LaneId, RoadNetwork, SignalLink, Turning};
use crate::road::polyline;
use crate::sim::CallbackResult;
use crate::v2x::app_context::{AppContext, Node, Transmission, check_setting};
use crate::v2x::application::Application;
use crate::v2x::messages::intersection::{
    GroupState, Listed, MapConnection, MapLane, MapMessage, SignalGroup, SpatMessage,
};

/// A map shows this much of a lane that leads in, and of one that leads out.
const LANE_M: [f64; 2] = [300.0, 30.0];
const TOLERANCE_M: f64 = 0.3;
/// GeoNetworking carries no more.
const MAX_BYTES: u32 = 1_398;
/// The standard's limits. It keeps the number 255 for a special meaning.
const MAX_NUMBER: usize = 254;
const MAX_POINTS: usize = 63;
const MAX_CONNECTIONS: usize = 16;
const SPAT_TIMER: u64 = 0;
const MAP_TIMER: u64 = 1;

#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub struct Spat {
    hz: f64,
    map_hz: f64,
    /// By signal. `None` until the run has started.
    #[serde(skip)]
    junctions: Option<Arc<[Option<Junction>]>>,
    #[serde(skip)]
    sent: [u64; 2],
}

struct Junction {
    /// By signal group: one of its lights.
    groups: Vec<SignalLink>,
    maps: Vec<MapMessage>,
}

impl Default for Spat {
    fn default() -> Self {
        Self { hz: 10.0, map_hz: 1.0, junctions: None, sent: [0; 2] }
    }
}

/// The number of an item, from 1. A new one is added if there is room.
fn number_of<T>(known: &mut Vec<T>, item: T, is_same: impl Fn(&T, &T) -> bool) -> Option<u8> {
    let index = known.iter().position(|other| is_same(other, &item)).unwrap_or(known.len());
    known.extend((index == known.len() && index < MAX_NUMBER).then_some(item));
    (index < MAX_NUMBER).then_some(index as u8 + 1)
}

impl Junction {
    fn new(network: &RoadNetwork, signal: usize, max_bytes: u32) -> Option<Self> {
        let phases = &network.signals[signal].phases;
        let show_the_same = |a: &SignalLink, b: &SignalLink| {
            phases.iter().all(|phase| phase.lights[a.index] == phase.lights[b.index])
        };
        // A lane between two junctions of one controller is listed twice: as a way out, and as a way in.
        let (mut groups, mut ends, mut connections) = (Vec::new(), Vec::<(LaneId, bool)>::new(), Vec::new());
        for &id in &network.signalled[signal] {
            connections.extend(network[id].connector.as_deref().and_then(|connector| {
                let group = SignalGroup(number_of(&mut groups, connector.signal?, show_the_same)?);
                let from = number_of(&mut ends, (connector.from, true), PartialEq::eq)?;
                let to = number_of(&mut ends, (connector.to, false), PartialEq::eq)?;
                Some((
                    from,
                    MapConnection { connector: id, to, turning: Turning::of(connector, network), group },
                ))
            }));
        }
        let lanes = ends.iter().zip(1..).map(|(&(lane, leads_in), number)| {
            let mut line: Vec<DVec3> =
                network[lane].shape.vertices().iter().map(|vertex| vertex.point).collect();
            if leads_in {
                line.reverse();
            }
            let beyond_m = (polyline::length_m(&line) - LANE_M[usize::from(!leads_in)]).max(0.0);
            let line = polyline::simplified(&polyline::trimmed(&line, [0.0, beyond_m]), TOLERANCE_M);
            let own =
                connections.iter().filter(|connection| connection.0 == number).map(|connection| connection.1);
            MapLane {
                number,
                points: line.into_iter().map(DVec3::truncate).take(MAX_POINTS).collect(),
                connections: own.take(MAX_CONNECTIONS).collect(),
            }
        });
        let (site, parts) = (network.site_of(signal)?, MapLane::share_out(lanes.collect(), max_bytes));
        let map = |(index, lanes): (usize, &Arc<[MapLane]>)| MapMessage {
            signal,
            site,
            part: [index, parts.len()],
            lanes: Arc::clone(lanes),
        };
        Some(Self { groups, maps: parts.iter().enumerate().map(map).collect() })
    }
}

fn max_bytes(context: &AppContext) -> u32 {
    context.network.radio.settings().max_bytes().min(MAX_BYTES)
}

impl Application for Spat {
    fn before_driving(&mut self, context: &mut AppContext) -> CallbackResult {
        let Some(streets) = context.streets.filter(|_| self.junctions.is_none()) else { return Ok(()) };
        let signals = 0..streets.network.signals.len();
        let junctions =
            signals.map(|signal| Junction::new(&streets.network, signal, max_bytes(context))).collect();
        for map in self.junctions.insert(junctions).iter().flatten().map(|junction| &junction.maps[0]) {
            let node = context.switch_on_light(map.signal, map.site);
            for (hz, timer) in [(self.hz, SPAT_TIMER), (self.map_hz, MAP_TIMER)] {
                let first_s = context.random() / hz;
                context.set_timer(node, first_s, timer)?;
            }
        }
        Ok(())
    }

    fn on_timer(&mut self, context: &mut AppContext, node: Node, timer: u64) -> CallbackResult {
        let junction = context.light_of(node).and_then(|signal| self.junctions.as_ref()?[signal].as_ref());
        let Some((junction, streets)) = junction.zip(context.streets) else { return Ok(()) };
        let (MapMessage { signal, site, .. }, max_bytes) = (junction.maps[0].clone(), max_bytes(context));
        let (signals, mut messages) = (&streets.network.signals, Vec::new());
        if timer == MAP_TIMER {
            let each = junction.maps.iter();
            messages.extend(each.map(|map| {
                Transmission::new(map.clone(), MapLane::message_bytes(&map.lanes).min(max_bytes))
            }));
        } else {
            let states = junction.groups.iter().zip(1..).map(|(&link, number)| GroupState {
                group: SignalGroup(number),
                before: streets.lights.shown_before(signals, link),
                spells: streets.lights.forecast(signals, link, context.time_s()),
            });
            let is_actuated = signals[signal].phases.iter().any(|phase| phase.actuated_s.is_some());
            messages.extend(GroupState::share_out(states.collect(), max_bytes).into_iter().map(|groups| {
                let bytes = GroupState::message_bytes(&groups).min(max_bytes);
                Transmission::new(SpatMessage { signal, site, is_actuated, groups }, bytes)
                    .with_access(AccessCategory::Video)
            }));
        }
        self.sent[timer as usize] += messages.len() as u64;
        messages.into_iter().try_for_each(|message| context.send(node, message))?;
        let wait_s = context.jittered_s(if timer == MAP_TIMER { self.map_hz } else { self.hz }.recip());
        context.set_timer(node, wait_s, timer)
    }

    fn figures(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("spats", Some(self.sent[SPAT_TIMER as usize] as f64)),
            ("maps", Some(self.sent[MAP_TIMER as usize] as f64)),
        ]
    }

    fn uses_neighbours(&self) -> bool {
        false
    }

    fn check(&self) -> CallbackResult {
        check_setting("hz", self.hz, 1.0..=10.0).and(check_setting("map_hz", self.map_hz, 0.1..=10.0))
    }
}
