//! A fan of level beams from the front bumper, which finds the nearest return in the car's path.

use std::cell::LazyCell;
use std::sync::Arc;

use bevy::math::DVec2;
use bevy::prelude::*;
use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::road::Road;
use crate::sim::check::{Checked, within};
use crate::sim::{CarId, Purpose, Seed, SimTime, Stream};
use crate::vehicle::{Body, Placed, Traffic};

/// The path is the car's own width plus this on each side, bent along the road.
const PATH_MARGIN_M: f64 = 0.4;
pub(super) const RANGE_RATE_VARIANCE_M2PS2: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct LidarSettings {
    pub range_m: f64,
    pub field_of_view_deg: f64,
    pub beam_spacing_deg: f64,
    /// The standard deviation of a range.
    pub noise_m: f64,
    pub period_s: f64,
}

impl Default for LidarSettings {
    fn default() -> Self {
        Self {
            range_m: 150.0,
            field_of_view_deg: 120.0,
            beam_spacing_deg: 0.2,
            noise_m: 0.1,
            period_s: 0.025,
        }
    }
}

impl LidarSettings {
    pub fn check(&self) -> Checked {
        within("range_m", self.range_m, 1.0..=500.0)?;
        within("field_of_view_deg", self.field_of_view_deg, 0.0..=180.0)?;
        within("beam_spacing_deg", self.beam_spacing_deg, 0.02..=10.0)?;
        within("noise_m", self.noise_m, 0.0..=5.0)?;
        within("period_s", self.period_s, 0.001..=0.1)
    }

    pub fn period(&self) -> SimTime {
        SimTime::from_secs(self.period_s)
    }
}

/// One noisy return, reduced to the gap along the lane.
#[derive(Clone, Copy, Debug)]
pub struct Echo {
    pub car: CarId,
    pub gap_m: f64,
    pub gap_rate_mps: f64,
}

#[derive(Component, Clone)]
pub struct Lidar {
    fan: Fan,
    noise_m: f64,
    period: SimTime,
    range_noise: Stream,
    rate_noise: Stream,
}

impl Lidar {
    /// Makes each car's unit. They share one table of beams.
    pub fn factory(settings: LidarSettings, seed: Seed) -> impl Fn(CarId) -> Self {
        let fan = Fan::new(&settings);
        move |car| Self {
            fan: fan.clone(),
            noise_m: settings.noise_m,
            period: settings.period(),
            range_noise: seed.stream(car, Purpose::LidarRange),
            rate_noise: seed.stream(car, Purpose::LidarRangeRate),
        }
    }

    pub fn samples_at(&self, instant: SimTime) -> bool {
        instant.is_multiple_of(self.period)
    }

    pub(super) fn sample(
        &mut self,
        own: &Placed,
        traffic: &Traffic,
        road: &Road,
        visibility_m: Option<f64>,
    ) -> Option<Echo> {
        // Drawn with or without a target, so that the noise at an instant depends on the seed alone.
        let range_noise: f64 = self.range_noise.sample(StandardNormal);
        let rate_noise: f64 = self.rate_noise.sample(StandardNormal);
        let found = if road.is_route {
            self.fan.on_way(own, traffic)
        } else {
            self.fan.nearest_in_path(own, traffic, road)
        };
        let (target, gap_m) =
            found.filter(|&(_, gap_m)| visibility_m.is_none_or(|visible_m| gap_m < visible_m))?;
        let rate_mps = own.speed_of_mps(target) - own.motion.speed_mps;
        Some(Echo {
            car: target.car,
            gap_m: gap_m + self.noise_m * range_noise,
            gap_rate_mps: rate_mps + RANGE_RATE_VARIANCE_M2PS2.sqrt() * rate_noise,
        })
    }
}

#[derive(Clone)]
struct Fan {
    /// Unit vectors in the car's frame, from right to left; the middle one points ahead.
    beams: Arc<[DVec2]>,
    spacing_rad: f64,
    range_m: f64,
}

impl Fan {
    fn new(settings: &LidarSettings) -> Self {
        let spacing_rad = settings.beam_spacing_deg.to_radians();
        let each_side = (settings.field_of_view_deg / 2.0 / settings.beam_spacing_deg + 1e-9) as i32;
        let beams = (-each_side..=each_side).map(|k| DVec2::from_angle(f64::from(k) * spacing_rad));
        Self { beams: beams.collect(), spacing_rad, range_m: settings.range_m }
    }

    /// On a network: the next vehicle on the car's way, if its rear is in range and within the fan.
    fn on_way<'a>(&self, own: &Placed, traffic: &'a Traffic) -> Option<(&'a Placed, f64)> {
        let front = own.front?;
        let target = traffic.get(front.car);
        let (ray, range_m) = (target.footprint().rear() - own.footprint().front()).normalize_and_length();
        // Its corners reach into the fan when its middle does not.
        let half_angle_rad =
            self.spacing_rad * (self.beams.len() / 2) as f64 + target.half_size_m.y.atan2(range_m);
        (range_m <= self.range_m && own.motion.forward.angle_to(ray).abs() <= half_angle_rad)
            .then_some((target, front.gap_m))
    }

    /// Casts only the beams that can matter: at each vehicle near the path, nearest first, until
    /// one comes back.
    fn nearest_in_path<'a>(
        &self,
        own: &'a Placed,
        traffic: &'a Traffic,
        road: &Road,
    ) -> Option<(&'a Placed, f64)> {
        let direction = own.motion.lane.direction;
        let origin = own.footprint().front();
        // Round a bend, a target in range can be half a circle's length away by station.
        let reach_m = std::f64::consts::FRAC_PI_2 * self.range_m + Body::MAX_LENGTH_M;
        let mut candidates = (traffic.along(own, direction, reach_m))
            .filter(|(_, other)| own.side_clearance_m(other) < PATH_MARGIN_M);
        candidates.find_map(|(away_m, target)| {
            let hidden = |beam: DVec2, range_m: f64| {
                (traffic.along(own, direction, away_m + Body::MAX_LENGTH_M))
                    .filter(|(_, other)| other.car != target.car)
                    .filter_map(|(_, other)| other.footprint().ray_distance_m(origin, beam))
                    .any(|nearer_m| nearer_m < range_m)
            };
            self.beams_toward(own, target).find_map(|beam| {
                let range_m = target.footprint().ray_distance_m(origin, beam)?;
                if range_m > self.range_m || hidden(beam, range_m) {
                    return None;
                }
                let place = own.motion.place;
                let near_m = place.station_m + direction.sign() * (away_m - target.half_size_m.x);
                let hit = road.road_from_world(origin + beam * range_m, near_m);
                let in_path = (hit.offset_m - place.offset_m).abs() <= own.half_size_m.y + PATH_MARGIN_M;
                let ahead_m = road.lane_distance_m(place, hit.station_m - place.station_m).abs();
                in_path.then_some((target, ahead_m - own.half_size_m.x))
            })
        })
    }

    /// The world directions of the beams that may hit `target`, from the middle of its near end outward.
    fn beams_toward(&self, own: &Placed, target: &Placed) -> impl Iterator<Item = DVec2> {
        let (forward, outline) = (own.motion.forward, target.footprint());
        let near_end = if forward.dot(outline.forward) >= 0.0 { outline.rear() } else { outline.front() };
        let sight = near_end - own.footprint().front();
        let (left_m, ahead_m) = (forward.perp_dot(sight), forward.dot(sight));
        let is_dead_ahead = left_m.abs() < 0.4 * self.spacing_rad * ahead_m;
        let beams_left =
            if is_dead_ahead { 0 } else { (left_m.atan2(ahead_m) / self.spacing_rad).round() as isize };
        let middle = (self.beams.len() / 2) as isize + beams_left;
        // The middle beam nearly always comes back, so the others are counted only when it has not.
        let count = LazyCell::new(move || {
            let extent_m = 2.0 * outline.half_size_m.x + outline.half_size_m.y;
            let distance_m = sight.length();
            let half_angle_rad = (2.0 * extent_m / distance_m).min(std::f64::consts::TAU);
            let in_range = distance_m - extent_m <= self.range_m;
            if in_range { 2 * (half_angle_rad / self.spacing_rad) as isize + 3 } else { 0 }
        });
        (0..)
            .take_while(move |&k| k == 0 || k < *count)
            .map(move |k| if k % 2 == 0 { middle + k / 2 } else { middle - (k + 1) / 2 })
            .filter_map(|index| self.beams.get(usize::try_from(index).ok()?))
            .map(move |&beam| forward.rotate(beam))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::road::Lane;
    use crate::road::tests::{circle, straight};
    use crate::vehicle::{Motion, VehicleKind, VehicleSettings};
    use VehicleKind::{Car, Truck};

    fn traffic(road: &Road, vehicles: &[(VehicleKind, u32, f64)]) -> Traffic {
        let mut traffic = Traffic::default();
        for &(kind, index, station_m) in vehicles {
            let motion = Motion::in_lane(road, Lane { index, ..default() }, station_m, 0.0);
            traffic.add(&VehicleSettings { kind, ..default() }.body(), motion);
        }
        traffic.reindex(road);
        traffic
    }

    /// What the first vehicle sees: a car's number and the gap to it.
    fn seen(
        road: &Road,
        settings: LidarSettings,
        vehicles: &[(VehicleKind, u32, f64)],
    ) -> Option<(u32, f64)> {
        let traffic = traffic(road, vehicles);
        let found = Fan::new(&settings).nearest_in_path(traffic.get(CarId(0)), &traffic, road);
        found.map(|(target, gap_m)| (target.car.0, gap_m))
    }

    #[test]
    fn it_sees_the_nearest_vehicle_of_its_lane_within_range() {
        let vehicles = [(Car, 0, 0.0), (Car, 1, 10.0), (Car, 0, 80.0), (Truck, 0, 40.0)];
        assert_eq!(seen(&straight(), default(), &vehicles), Some((3, 40.0 - 6.0 - 2.25)));
        assert!(seen(&straight(), default(), &[(Car, 0, 0.0), (Car, 0, 154.0)]).is_some());
        assert!(seen(&straight(), default(), &[(Car, 0, 0.0), (Car, 0, 155.0)]).is_none());
    }

    #[test]
    fn in_a_bend_it_keeps_its_own_lane_and_measures_along_it() {
        // The car in the outer lane lies straight ahead; the target is 19° to the left.
        let vehicles = [(Car, 1, 610.0), (Car, 1, 680.0), (Car, 0, 636.0)];
        let (car, gap_m) = seen(&circle(100.0), default(), &vehicles).unwrap();
        assert_eq!(car, 1);
        assert!((gap_m - (70.0 * 1.0175 - 4.5)).abs() < 0.01, "{gap_m}");
        let narrow = LidarSettings { field_of_view_deg: 20.0, ..default() };
        assert_eq!(seen(&circle(100.0), narrow, &vehicles), None);
    }

    #[test]
    fn a_truck_on_the_inside_of_a_bend_hides_the_target() {
        let pair = [(Car, 0, 0.0), (Car, 0, 54.0)];
        assert!(seen(&circle(100.0), default(), &pair).is_some());
        assert_eq!(seen(&circle(100.0), default(), &[pair[0], pair[1], (Truck, 1, 27.0)]), None);
    }

    #[test]
    fn its_noise_has_the_set_deviation_and_no_bias() {
        let road = straight();
        let traffic = traffic(&road, &[(Car, 0, 0.0), (Car, 0, 24.5)]);
        let mut lidar = Lidar::factory(default(), Seed(1))(CarId(0));
        let errors_m: Vec<f64> = (0..20_000)
            .map(|_| lidar.sample(traffic.get(CarId(0)), &traffic, &road, None).unwrap().gap_m - 20.0)
            .collect();
        let mean_m = errors_m.iter().sum::<f64>() / 20_000.0;
        let deviation_m = (errors_m.iter().map(|e| e * e).sum::<f64>() / 20_000.0).sqrt();
        assert!(mean_m.abs() < 0.003 && (deviation_m - 0.1).abs() < 0.002, "{mean_m} {deviation_m}");
    }
}
