//! Builds the headless Bevy app of a scenario, and its cars.

use bevy::math::DVec2;
use bevy::prelude::*;

use super::Scenario;
use crate::driving::{self, Driver, Follower, Leader, Role};
use crate::metrics;
use crate::radio::{Dbm, Obstacle, Radio};
use crate::sensing::{self, Lidar, Perception, Tracker};
use crate::sim::{self, CarId, Fleet, Seed};
use crate::v2x::{self, Inbox, Membership, Network, Station};
use crate::vehicle::{self, Drivetrain, Footprint, Posture, VehicleSettings};

pub fn app(scenario: &Scenario) -> App {
    let settings = &scenario.settings;
    let seed = Seed(settings.seed);
    let mut app = App::empty();
    sim::plugin(&mut app);
    vehicle::plugin(&mut app, settings.dynamics);
    sensing::plugin(&mut app);
    v2x::plugin(&mut app);
    driving::plugin(&mut app);
    metrics::plugin(&mut app, settings.metrics, &settings.platoon_cars());

    let counting = settings.metrics.counting(settings.vehicles(), settings.parked.cars as usize);
    let radio = Radio::new(&settings.radio, settings.cars(), counting, seed);
    let mut network = Network::new(radio, Dbm(settings.radio.power_dbm), settings.beacons, settings.warnings);
    let mut fleet = spawn_platoons(app.world_mut(), scenario, &mut network, seed);
    for position in settings.parked.positions() {
        let car = CarId::from_index(fleet.len());
        let mut station = Station::new(car, Inbox::default(), seed);
        network.radio.place(car, position, position.x);
        let body = VehicleSettings::default().body();
        let footprint = Footprint { centre: position, forward: DVec2::X, half_size_m: body.half_size_m() };
        network.radio.place_obstacle(car, Obstacle { footprint, height_m: body.height_m });
        network.join(&mut station);
        fleet.push(app.world_mut().spawn((car, station, Perception::default())).id());
    }
    app.insert_resource(network)
        .insert_resource(Fleet(fleet))
        .insert_resource(scenario.road.clone())
        .insert_resource(scenario.traffic.clone());
    app
}

fn spawn_platoons(world: &mut World, scenario: &Scenario, network: &mut Network, seed: Seed) -> Vec<Entity> {
    let settings = &scenario.settings;
    let lidar_of = Lidar::factory(settings.lidar, seed);
    let noise_m = settings.lidar.noise_m;
    let mut fleet = Vec::new();
    for ((platoon, lineup), cars) in
        settings.platoons.iter().zip(&scenario.lineups).zip(settings.platoon_cars())
    {
        for &motion in &lineup.motions {
            let car = CarId::from_index(fleet.len());
            let membership = Membership { platoon: cars.clone(), own: car };
            let role = match membership.position() {
                0 => Role::Leader(Box::new(Leader::new(lineup.profile.clone(), platoon.control, noise_m))),
                position => Role::Follower(Box::new(Follower::new(
                    platoon.controller,
                    platoon.headway,
                    platoon.control,
                    platoon.adaptive,
                    position,
                    network.beacon_period(),
                    noise_m,
                ))),
            };
            let mut station = Station::new(car, Inbox::of_member(membership, motion.speed_mps), seed);
            network.join(&mut station);
            let physics = (
                platoon.vehicle.body(),
                motion,
                Posture::default(),
                Drivetrain::new(platoon.vehicle.engine_lag_s),
            );
            let sensors =
                (lidar_of(car), Tracker::new(&settings.estimator, &settings.lidar), Perception::default());
            fleet.push(world.spawn((car, physics, sensors, station, Driver::new(role))).id());
        }
    }
    fleet
}
