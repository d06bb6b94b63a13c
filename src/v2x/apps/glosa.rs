//! Green-light optimal speed advice (GLOSA): a car that would meet a red light slows down early, and arrives at green.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::road::network::{LaneId, Spell};
use crate::sim::{CallbackResult, CarId, ratio};
use crate::v2x::advice::Advice;
use crate::v2x::app_context::{AppContext, Node, check_setting};
use crate::v2x::application::{Application, Received};
use crate::v2x::messages::intersection::{MapMessage, SpatMessage};

/// An older timing is not used, and an older map is forgotten.
const MAX_SPAT_AGE_S: f64 = 3.0;
const MAX_MAP_AGE_S: f64 = 120.0;

#[derive(Clone, Serialize, Deserialize)]
#[serde(default)]
pub struct Glosa {
    /// From this far before the stop line.
    range_m: f64,
    /// A car aims to be at the line this long after the green has begun.
    after_green_s: f64,
    decel_mps2: f64,
    /// A lower speed is not advised, and the car drives up to the light as usual.
    least_mps: f64,
    #[serde(skip)]
    cars: BTreeMap<CarId, Memory>,
    #[serde(skip)]
    advised: u64,
    /// The sum of the first speeds that were advised.
    #[serde(skip)]
    first_speeds_mps: f64,
}

/// What one car has heard, each with the time at which it was sent.
#[derive(Clone, Default)]
struct Memory {
    maps: Vec<(f64, MapMessage)>,
    timings: Vec<(f64, SpatMessage)>,
    /// The signal for which it was last advised.
    advised_for: Option<usize>,
}

impl Default for Glosa {
    fn default() -> Self {
        Self {
            range_m: 300.0,
            after_green_s: 2.0,
            decel_mps2: 1.0,
            least_mps: 5.0,
            cars: BTreeMap::new(),
            advised: 0,
            first_speeds_mps: 0.0,
        }
    }
}

impl Memory {
    fn forecast(&self, connector: LaneId, now_s: f64) -> Option<(usize, &[Spell])> {
        let (signal, group) = self.maps.iter().find_map(|(_, map)| {
            let mut connections = map.lanes.iter().flat_map(|lane| &lane.connections);
            Some((map.signal, connections.find(|connection| connection.connector == connector)?.group))
        })?;
        let fresh = self
            .timings
            .iter()
            .filter(|(sent_s, spat)| spat.signal == signal && now_s - sent_s <= MAX_SPAT_AGE_S);
        let states = fresh.flat_map(|(sent_s, spat)| spat.groups.iter().map(move |state| (sent_s, state)));
        let newest = states.filter(|(_, state)| state.group == group).max_by(|a, b| a.0.total_cmp(b.0))?;
        Some((signal, &newest.1.spells))
    }
}

/// The speed to change to at a steady rate and then to hold, so as to cover a distance in a time.
fn arriving_mps(speed_mps: f64, distance_m: f64, time_s: f64, rate_mps2: f64) -> Option<f64> {
    let (excess_m, change_mps) = (speed_mps * time_s - distance_m, rate_mps2 * time_s);
    let square = change_mps * change_mps - 2.0 * rate_mps2 * excess_m.abs();
    (square >= 0.0).then(|| speed_mps - (change_mps - square.sqrt()).copysign(excess_m))
}

impl Glosa {
    /// How long the car should take to the line. `None` if it gets there at green anyway, or at no green that is known.
    fn aim_s(&self, spells: &[Spell], now_s: f64, soonest_s: f64) -> Option<f64> {
        let (arrival_s, mut start_s) = (now_s + soonest_s, f64::NEG_INFINITY);
        for run in spells.chunk_by(|a, b| a.light.says_stop() == b.light.says_stop()) {
            let [earliest_s, latest_s] = run[run.len() - 1].ends_s.unwrap_or([f64::INFINITY; 2]);
            // Traffic holds an actuated green, and this car is such traffic.
            if !run[0].light.says_stop()
                && arrival_s < if start_s < now_s { latest_s } else { earliest_s.max(start_s) }
            {
                return Some(start_s + self.after_green_s - now_s).filter(|&aim_s| aim_s > soonest_s);
            }
            start_s = latest_s;
        }
        None
    }
}

impl Application for Glosa {
    fn stop(&mut self, _: &mut AppContext, node: Node) -> CallbackResult {
        if let Node::Car(car) = node {
            self.cars.remove(&car);
        }
        Ok(())
    }

    fn on_receive(&mut self, _: &mut AppContext, received: &Received) -> CallbackResult {
        let (map, spat, sent_s) =
            (received.payload::<MapMessage>(), received.payload::<SpatMessage>(), received.sent_s());
        for node in received.receivers().take_while(|_| map.is_some() || spat.is_some()) {
            let Node::Car(car) = node else { continue };
            let Memory { maps, timings, .. } = self.cars.entry(car).or_default();
            if let Some(new) = map {
                maps.retain(|(then_s, old)| {
                    (old.signal, old.part) != (new.signal, new.part) && sent_s - then_s < MAX_MAP_AGE_S
                });
                maps.push((sent_s, new.clone()));
            } else if let Some(new) = spat {
                let is_replaced = |then_s: f64, old: &SpatMessage| {
                    (old.signal, old.groups[0].group) == (new.signal, new.groups[0].group) && then_s <= sent_s
                };
                timings
                    .retain(|(then_s, old)| !is_replaced(*then_s, old) && sent_s - then_s <= MAX_SPAT_AGE_S);
                timings.push((sent_s, new.clone()));
            }
        }
        Ok(())
    }

    fn before_driving(&mut self, context: &mut AppContext) -> CallbackResult {
        // Only for a car's own route, which its navigation knows.
        let Some(streets) = context.streets else { return Ok(()) };
        let (mut cars, now_s) = (std::mem::take(&mut self.cars), context.time_s());
        for (&car, memory) in &mut cars {
            let advice = streets.next_light(car, self.range_m).and_then(|(connector, distance_m)| {
                let ((signal, spells), own) = (memory.forecast(connector, now_s)?, &streets[car]);
                let desired_mps =
                    own.desired_mps(&streets.network[streets.network[connector].connector.as_ref()?.from]);
                let lag_s = (desired_mps - own.speed_mps).max(0.0).powi(2)
                    / (2.0 * own.style.accel_mps2 * desired_mps);
                let aim_s = self.aim_s(spells, now_s, distance_m / desired_mps + lag_s)?;
                let speed_mps = arriving_mps(own.speed_mps, distance_m, aim_s, self.decel_mps2)?;
                (speed_mps >= self.least_mps).then_some((signal, speed_mps))
            });
            let Some((signal, speed_mps)) = advice else { continue };
            if memory.advised_for.replace(signal) != Some(signal) {
                (self.advised, self.first_speeds_mps) = (self.advised + 1, self.first_speeds_mps + speed_mps);
            }
            context.advise(Node::Car(car), Advice::max_speed(speed_mps))?;
        }
        self.cars = cars;
        Ok(())
    }

    fn figures(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("advised", Some(self.advised as f64)),
            ("advised_mps", ratio(self.first_speeds_mps, self.advised)),
        ]
    }

    fn uses_neighbours(&self) -> bool {
        false
    }

    fn check(&self) -> CallbackResult {
        check_setting("range_m", self.range_m, 1.0..=5_000.0)?;
        check_setting("after_green_s", self.after_green_s, 0.0..=60.0)?;
        check_setting("decel_mps2", self.decel_mps2, 0.1..=2.0)?;
        check_setting("least_mps", self.least_mps, 0.5..=50.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::road::network::Light;

    #[test]
    fn the_advised_speed_is_the_one_worked_out_by_hand() {
        assert!((arriving_mps(13.89, 300.0, 32.0, 1.0).unwrap() - 9.00).abs() < 0.005);
        // 4 s from 6 to 10 m/s cover 32 m, and 6 s more at 10 m/s cover 60 m.
        assert_eq!(arriving_mps(6.0, 92.0, 10.0, 1.0), Some(10.0));
        assert_eq!(arriving_mps(14.0, 20.0, 5.0, 1.0), None);
    }

    #[test]
    fn a_car_aims_for_the_first_green_that_it_can_reach() {
        let spells = [(Light::Go, 110.0), (Light::Amber, 113.0), (Light::Red, 130.0), (Light::Go, 150.0)]
            .map(|(light, end_s)| Spell { light, ends_s: Some([end_s; 2]) });
        let aims_s =
            [9.0, 11.0, 31.0, 33.0, 51.0].map(|soonest_s| Glosa::default().aim_s(&spells, 100.0, soonest_s));
        assert_eq!(aims_s, [None, Some(32.0), Some(32.0), None, None]);
    }
}
