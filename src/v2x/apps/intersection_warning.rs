//! The intersection collision warning: a car extends its own track and those that it hears to where they cross.
//! Roadside units can pass on the beacons that buildings keep from crossing cars.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::math::DVec2;
use serde::{Deserialize, Serialize};

use crate::sim::{CallbackResult, CarId, ratio};
use crate::v2x::advice::Advice;
use crate::v2x::app_context::{AppContext, Node, NodeState, Transmission, check_setting};
use crate::v2x::application::{Application, Received};
use crate::v2x::neighbours::HeardCar;

/// An older beacon is not carried forward.
const MAX_AGE_S: f64 = 1.0;
/// Tracks cross if the sine of their angle is above this, which is 30°.
const CROSSING: f64 = 0.5;
/// A slower car is no danger, and is in none that braking would lessen.
const LEAST_MPS: f64 = 2.0;
/// A car is in the crossing while it is within half a car's width of the other's track.
const HALF_WIDTH_M: f64 = 1.0;
/// A car does not know its own length.
const OWN_LENGTH_M: f64 = 5.0;
/// A warned driver aims to stop this far before the crossing.
const SHORT_M: f64 = 2.0;
const RELAY_PERIOD_S: f64 = 0.1;
/// The size of a relay's message without any car, and of each car in it.
const RELAY_BYTES: [u32; 2] = [60, 30];

#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub struct IntersectionWarning {
    /// Whether roadside units pass on the beacons of the cars within `relay_m` of them.
    relay: bool,
    relay_m: f64,
    /// Two stays in the crossing that are closer than this count as a collision.
    margin_s: f64,
    /// Of a warned driver.
    reaction_s: f64,
    decel_mps2: f64,
    /// A warning comes this much before the last instant from which the driver could stop.
    early_s: f64,
    #[serde(skip)]
    nodes: BTreeMap<Node, Knowledge>,
    #[serde(skip)]
    counts: Counts,
}

#[derive(Clone, Default)]
struct Knowledge {
    /// For a unit the beacons that it has heard, and for a car those that were passed on. Each has the time it was made.
    tracks: BTreeMap<CarId, (f64, HeardCar)>,
    alarm: Option<Alarm>,
}

#[derive(Clone, Copy)]
struct Alarm {
    about: CarId,
    crossing: DVec2,
    brakes_at_s: f64,
}

#[derive(Clone, Default)]
struct Counts {
    warnings: u64,
    relayed: u64,
    /// Those between two vehicles of a network, whose true ways are known, and those of them that were false.
    judged: u64,
    false_alarms: u64,
    /// Over the true ones.
    distances_m: f64,
}

struct Relayed(Arc<[(f64, HeardCar)]>);

/// A vehicle that keeps its heading.
#[derive(Clone, Copy)]
struct Track {
    position: DVec2,
    forward: DVec2,
    speed_mps: f64,
    accel_mps2: f64,
    length_m: f64,
}

impl Default for IntersectionWarning {
    fn default() -> Self {
        Self {
            relay: false,
            relay_m: 100.0,
            margin_s: 1.0,
            reaction_s: 1.2,
            decel_mps2: 4.5,
            early_s: 1.0,
            nodes: BTreeMap::new(),
            counts: Counts::default(),
        }
    }
}

impl Track {
    fn own(NodeState { x_m, y_m, heading_rad, speed_mps, accel_mps2, .. }: NodeState) -> Self {
        let (position, forward) = (DVec2::new(x_m, y_m), DVec2::from_angle(heading_rad));
        Self { position, forward, speed_mps, accel_mps2, length_m: OWN_LENGTH_M }
    }

    fn heard(car: &HeardCar) -> Self {
        let (forward, speed_mps) = (DVec2::from_angle(car.heading_rad), car.present_speed_mps());
        let position = DVec2::new(car.x_m, car.y_m) + forward * car.age_s * (car.speed_mps + speed_mps) / 2.0;
        Self { position, forward, speed_mps, accel_mps2: car.accel_mps2, length_m: car.length_m }
    }

    /// How far it has to go until it is in a crossing, and until it is out again.
    fn way_m(&self, crossing: DVec2) -> [f64; 2] {
        [-1.0, 1.0].map(|sign| {
            self.forward.dot(crossing - self.position) + sign * (self.length_m / 2.0 + HALF_WIDTH_M)
        })
    }

    /// When it will be in a crossing. `None` if it is past it, or is braking hard enough to stop before it.
    fn stay_s(&self, crossing: DVec2) -> Option<[f64; 2]> {
        let way_m = self.way_m(crossing);
        let stops_short = self.speed_mps.powi(2) < -2.0 * self.accel_mps2 * way_m[0].max(0.0);
        (self.speed_mps >= LEAST_MPS && way_m[1] > 0.0 && !stops_short)
            .then(|| way_m.map(|way_m| way_m / self.speed_mps))
    }
}

impl IntersectionWarning {
    pub fn relays(&self) -> bool {
        self.relay
    }

    /// Where a car is about to collide with another, if it is time to warn.
    fn threat(&self, own: &Track, other: &Track) -> Option<DVec2> {
        let sine = Some(own.forward.perp_dot(other.forward)).filter(|sine| sine.abs() > CROSSING)?;
        let crossing =
            own.position + own.forward * (other.position - own.position).perp_dot(other.forward) / sine;
        let ([enters_s, leaves_s], theirs_s) = (own.stay_s(crossing)?, other.stay_s(crossing)?);
        let needed_s = self.reaction_s + own.speed_mps / (2.0 * self.decel_mps2) + self.early_s;
        let overlaps = enters_s < theirs_s[1] + self.margin_s && theirs_s[0] < leaves_s + self.margin_s;
        (overlaps && enters_s > 0.0 && enters_s <= needed_s).then_some(crossing)
    }

    fn watch(&mut self, context: &mut AppContext, car: CarId, knowledge: &mut Knowledge) -> CallbackResult {
        let (node, now_s) = (Node::Car(car), context.time_s());
        let own = Track::own(context.state(node)?);
        knowledge.tracks.retain(|_, (made_s, _)| now_s - *made_s <= MAX_AGE_S);
        let mut heard = if own.speed_mps < LEAST_MPS { Vec::new() } else { context.neighbours(node) };
        heard.retain(|other| other.age_s <= MAX_AGE_S);
        let passed_on =
            knowledge.tracks.values().map(|&(made_s, other)| HeardCar { age_s: now_s - made_s, ..other });
        let is_only_relayed =
            |other: &HeardCar| heard.binary_search_by_key(&other.car, |direct| direct.car).is_err();
        let mut known = heard.iter().copied().chain(passed_on.filter(is_only_relayed));
        if let Some(Alarm { about, crossing, brakes_at_s }) = knowledge.alarm {
            // The alarm outlasts the threat, which the driver's own braking would end at once.
            let other = known.find(|other| other.car == about).map(|other| Track::heard(&other));
            let is_over =
                other.is_some_and(|other| other.speed_mps < LEAST_MPS || other.way_m(crossing)[1] < 0.0);
            let room_m = own.way_m(crossing)[0];
            if is_over || own.speed_mps < LEAST_MPS || room_m < 0.0 {
                knowledge.alarm = None;
            } else if now_s >= brakes_at_s {
                let needed_mps2 = own.speed_mps.powi(2) / (2.0 * (room_m - SHORT_M).max(0.1));
                context.advise(node, Advice::max_accel(-needed_mps2.min(self.decel_mps2)))?;
            }
            return Ok(());
        }
        let threats = known.filter_map(|other| Some((other, self.threat(&own, &Track::heard(&other))?)));
        let Some((other, crossing)) = threats.min_by(|a, b| own.way_m(a.1)[0].total_cmp(&own.way_m(b.1)[0]))
        else {
            return Ok(());
        };
        knowledge.alarm =
            Some(Alarm { about: other.car, crossing, brakes_at_s: now_s + self.reaction_s - 1e-6 });
        self.counts.add(context, [car, other.car], own.way_m(crossing)[0], is_only_relayed(&other));
        context.report(node, format!("is warned of car {} at a crossing", other.car))
    }
}

impl Counts {
    /// Only these figures use the truth.
    fn add(&mut self, context: &AppContext, cars: [CarId; 2], distance_m: f64, is_relayed: bool) {
        (self.warnings, self.relayed) = (self.warnings + 1, self.relayed + u64::from(is_relayed));
        let has_ways = cars.iter().all(|car| car.index() < context.census.vehicles);
        let Some(streets) = context.streets.filter(|_| has_ways) else { return };
        self.judged += 1;
        match streets.are_in_danger(cars[0], cars[1]) {
            true => self.distances_m += distance_m,
            false => self.false_alarms += 1,
        }
    }
}

impl Application for IntersectionWarning {
    fn start(&mut self, context: &mut AppContext, node: Node) -> CallbackResult {
        let is_unit = matches!(node, Node::Unit(_));
        if is_unit && (!self.relay || context.light_of(node).is_some()) {
            return Ok(());
        }
        self.nodes.insert(node, Knowledge::default());
        let first_s = if is_unit { context.random() * RELAY_PERIOD_S } else { return Ok(()) };
        context.set_timer(node, first_s, 0)
    }

    fn stop(&mut self, _: &mut AppContext, node: Node) -> CallbackResult {
        self.nodes.remove(&node);
        Ok(())
    }

    fn on_receive(&mut self, context: &mut AppContext, received: &Received) -> CallbackResult {
        if !self.relay {
            return Ok(());
        }
        let (beacon, relayed) =
            (received.beacon().map(|heard| [(received.sent_s(), heard)]), received.payload::<Relayed>());
        for node in received.receivers() {
            let news = match (node, &beacon, relayed) {
                (Node::Unit(_), Some(beacon), _) => &beacon[..],
                (Node::Car(_), _, Some(Relayed(tracks))) => tracks,
                _ => continue,
            };
            let Some(Knowledge { tracks, .. }) = self.nodes.get_mut(&node) else { continue };
            for &new in news
                .iter()
                .filter(|new| Node::Car(new.1.car) != node && context.time_s() - new.0 <= MAX_AGE_S)
            {
                let known = tracks.entry(new.1.car).or_insert(new);
                *known = if new.0 > known.0 { new } else { *known };
            }
        }
        Ok(())
    }

    fn on_timer(&mut self, context: &mut AppContext, node: Node, _: u64) -> CallbackResult {
        let (site, now_s) = (Track::own(context.state(node)?).position, context.time_s());
        let Some(Knowledge { tracks, .. }) = self.nodes.get_mut(&node) else { return Ok(()) };
        let away_m = |car: &HeardCar| site.distance(DVec2::new(car.x_m, car.y_m));
        tracks.retain(|_, (made_s, car)| now_s - *made_s <= MAX_AGE_S && away_m(car) <= self.relay_m);
        let mut nearest: Vec<_> =
            tracks.values().copied().filter(|(_, car)| car.speed_mps >= LEAST_MPS).collect();
        nearest.sort_by(|a, b| away_m(&a.1).total_cmp(&away_m(&b.1)));
        nearest.truncate(
            (context.network.radio.settings().max_bytes().saturating_sub(RELAY_BYTES[0]) / RELAY_BYTES[1])
                as usize,
        );
        if nearest.len() > 1 {
            let bytes = RELAY_BYTES[0] + RELAY_BYTES[1] * nearest.len() as u32;
            context.send(node, Transmission::new(Relayed(nearest.into()), bytes))?;
        }
        let wait_s = context.jittered_s(RELAY_PERIOD_S);
        context.set_timer(node, wait_s, 0)
    }

    fn before_driving(&mut self, context: &mut AppContext) -> CallbackResult {
        let mut nodes = std::mem::take(&mut self.nodes);
        for (&node, knowledge) in &mut nodes {
            if let Node::Car(car) = node {
                self.watch(context, car, knowledge)?;
            }
        }
        self.nodes = nodes;
        Ok(())
    }

    fn figures(&self) -> Vec<(&'static str, Option<f64>)> {
        let Counts { warnings, relayed, judged, false_alarms, distances_m } = self.counts;
        vec![
            ("warnings", Some(warnings as f64)),
            ("relayed_warnings", Some(relayed as f64)),
            ("false_alarms", (judged == warnings).then_some(false_alarms as f64)),
            ("false_share", ratio(false_alarms as f64, judged)),
            ("warned_from_m", ratio(distances_m, judged - false_alarms)),
        ]
    }

    fn check(&self) -> CallbackResult {
        check_setting("relay_m", self.relay_m, 1.0..=5_000.0)?;
        check_setting("margin_s", self.margin_s, 0.0..=10.0)?;
        check_setting("reaction_s", self.reaction_s, 0.0..=10.0)?;
        check_setting("decel_mps2", self.decel_mps2, 0.5..=15.0)?;
        check_setting("early_s", self.early_s, 0.0..=10.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_warns_from_52_m_of_a_car_that_will_be_there_too_and_is_not_stopping() {
        // Each is so far from entering the crossing at the origin.
        let coming = |forward: DVec2, way_m: f64, accel_mps2| Track {
            position: -forward * (way_m + 3.5),
            forward,
            speed_mps: 13.89,
            accel_mps2,
            length_m: 5.0,
        };
        let warns = |own_m, their_m, their_mps2| {
            let found = IntersectionWarning::default()
                .threat(&coming(DVec2::X, own_m, 0.0), &coming(DVec2::Y, their_m, their_mps2));
            found.is_some_and(|crossing| crossing.length() < 1e-9)
        };
        assert_eq!([warns(51.9, 52.0, 0.0), warns(52.1, 52.0, 0.0)], [true, false]);
        // The two stays take 7 m each, and 1 s is 13.89 m.
        assert_eq!(
            [warns(40.0, 60.8, 0.0), warns(40.0, 61.0, 0.0), warns(40.0, 19.0, 0.0)],
            [true, false, false]
        );
        // A stop within 40 m takes 2.41 m/s².
        assert_eq!([warns(40.0, 40.0, -2.4), warns(40.0, 40.0, -2.42)], [true, false]);
    }
}
