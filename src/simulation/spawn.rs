//! Builds the Bevy world of a scenario, and its cars.

use bevy::math::DVec2;
use bevy::prelude::*;

use super::applications::applications;
use crate::driving::{
    self, Driver, Follower, Interruption, Leader, ManoeuvreSettings, Overtaker, PlatoonManoeuvres,
    TrafficModels,
};
use crate::metrics;
use crate::mobility::{Gates, Starter, demand, parked, trace};
use crate::radio::{Dbm, Obstacle, Radio};
use crate::scenario::Scenario;
use crate::sensing::{self, Fix, Lidar, Perception, Positioning, Surround, Tracker};
use crate::sim::{self, CarId, Fleet, Purpose, Seed, SimTime};
use crate::v2x::beaconing::first_interval;
use crate::v2x::{self, Inbox, Membership, Network, Station};
use crate::vehicle::{
    self, Body, Course, Drivetrain, Footprint, Motion, OffRoadNodes, Posture, Traffic, VehicleSettings,
};

pub fn world(scenario: &Scenario) -> World {
    let (settings, census) = (&scenario.settings, scenario.census);
    let seed = Seed(settings.seed);
    let mut app = App::empty();
    sim::plugin(&mut app);
    let town = scenario.town.as_ref().and_then(|town| town.driven());
    vehicle::plugin(&mut app, town.is_none().then_some(settings.dynamics));
    sensing::plugin(&mut app);
    v2x::plugin(&mut app);
    driving::plugin(
        &mut app,
        town.is_none().then_some(TrafficModels { idm: settings.traffic.idm, mobil: settings.traffic.mobil }),
    );
    metrics::plugin(&mut app, settings.metrics, &settings.platoon_cars());

    let counting = settings.metrics.counting(census);
    let mut radio = Radio::new(&settings.radio, census.radios, counting, seed);
    town.iter().for_each(|town| radio.place_buildings(&town.network.buildings));
    let mut network = Network::new(
        radio,
        Dbm(settings.radio.power_dbm),
        settings.beacons.clone(),
        scenario.policy.clone(),
        settings.warnings,
    );
    network.keeps_neighbours = settings.metrics.awareness
        || town.is_some() && census.automated > 0
        || !settings.alerts.cars.is_empty()
        || scenario.lineups.iter().any(|lineup| scenario.registry.reads_neighbours(&lineup.controller))
        || settings.platoons.iter().any(|platoon| platoon.manoeuvres.passing || platoon.overtaking.automatic);
    let mut spawner = Spawner {
        world: app.world_mut(),
        scenario,
        seed,
        network,
        fleet: Vec::new(),
        traffic: Traffic::default(),
        off_road: OffRoadNodes { first: census.vehicles, motions: Vec::new() },
    };
    spawner.platoons();
    let mut chance = seed.stream(CarId(0), Purpose::Traffic);
    for starter in demand::starters(&scenario.background, &scenario.road, &spawner.traffic, &mut chance) {
        spawner.human(starter);
    }
    (spawner.fleet.len()..census.vehicles).for_each(|_| spawner.pooled());
    for _ in census.vehicles..census.traced {
        spawner.off_road_node(Motion { on_road: false, ..Motion::off_road(DVec2::ZERO, DVec2::X, 0.0) });
    }
    settings.parked.positions().for_each(|position| spawner.parked(position));
    let applications = applications(scenario, &mut spawner.network);
    let listeners = (0..census.automated).chain(census.cars..census.radios).map(CarId::from_index);
    listeners.chain(settings.alerts.cars.iter().copied()).for_each(|car| spawner.network.radio.listen(car));
    let Spawner { network, fleet, mut traffic, off_road, .. } = spawner;
    if let Some(town) = town {
        super::town::plugin(&mut app, scenario, town, &mut traffic);
    }
    if let Some(spool) = scenario.trace.as_ref().and_then(|trace| trace.spool.as_ref()) {
        trace::plugin(&mut app, spool, census.traced - census.vehicles);
    }
    parked::plugin(&mut app, settings.parked, census, seed);
    if scenario.background.open {
        demand::plugin(&mut app, Gates::new(scenario.background.clone(), chance, &traffic));
    }
    app.insert_resource(network)
        .insert_resource(applications)
        .insert_resource(Fleet(fleet))
        .insert_resource(census)
        .insert_resource(scenario.road.clone())
        .insert_resource(off_road)
        .insert_resource(traffic);
    // An app cannot be sent to another thread. Its world can, and holds the schedules.
    std::mem::take(app.world_mut())
}

struct Spawner<'a> {
    world: &'a mut World,
    scenario: &'a Scenario,
    seed: Seed,
    network: Network,
    fleet: Vec<Entity>,
    traffic: Traffic,
    off_road: OffRoadNodes,
}

impl Spawner<'_> {
    fn next_car(&self) -> CarId {
        CarId::from_index(self.fleet.len())
    }

    fn station(
        &mut self,
        membership: Membership,
        cars: u32,
        motion: Option<&Motion>,
        is_on: bool,
    ) -> Station {
        let (lane, speed_mps) = motion.map(|motion| (motion.lane, motion.speed_mps)).unwrap_or_default();
        let Scenario { settings, policy, .. } = self.scenario;
        let inbox = Inbox::new(
            membership,
            lane,
            speed_mps,
            [first_interval(&*policy.code), settings.beacons.expiry()],
        );
        let mut station = Station::new(inbox, cars, policy.clone(), self.seed);
        if is_on {
            self.network.join(&mut station, SimTime::ZERO);
        } else {
            self.network.part(&mut station, SimTime::ZERO);
        }
        station
    }

    fn vehicle(
        &mut self,
        body: Body,
        motion: Motion,
        lag_s: f64,
        station: Option<Station>,
        driver: impl Bundle,
    ) {
        let (car, settings) = (self.next_car(), &self.scenario.settings);
        self.traffic.add(&body, motion);
        let course = Course::keeping(&self.scenario.road.lanes, motion.lane);
        let mut entity =
            self.world.spawn((car, body, motion, course, Posture::default(), Drivetrain::new(lag_s), driver));
        self.fleet.push(entity.id());
        let Some(station) = station else { return self.network.radio.switch(car, false, SimTime::ZERO) };
        entity.insert((station, Perception::default()));
        if settings.positioning.is_noisy() {
            entity.insert(Positioning::new(settings.positioning, settings.lidar.period(), car, self.seed));
        }
    }

    fn platoons(&mut self) {
        let settings = &self.scenario.settings;
        let (lidar_of, noise_m) = (Lidar::factory(settings.lidar, self.seed), settings.lidar.noise_m);
        for (platoon, lineup) in settings.platoons.iter().zip(&self.scenario.lineups) {
            let (leader, passing) =
                (self.next_car(), platoon.manoeuvres.passing || platoon.overtaking.automatic);
            let mut chance = self.seed.stream(leader, Purpose::Equipment);
            let radios = demand::deal(platoon.cars as usize - 1, platoon.connected_share, &mut chance);
            for (motion, position) in lineup.motions.iter().zip(0..) {
                let membership = Membership::at_start(leader, position, platoon.cars);
                let mut parts = (
                    Leader::new(lineup.profile.clone(), platoon.control, noise_m),
                    Follower::new(
                        lineup.controller.clone(),
                        platoon.headway,
                        platoon.control,
                        platoon.adaptive,
                        position,
                        noise_m,
                        platoon.vehicle.body().length_m,
                    ),
                    Overtaker::new(platoon.overtaking, platoon.control.top_speed_mps),
                    PlatoonManoeuvres::new(ManoeuvreSettings { passing, ..platoon.manoeuvres }, platoon.lane),
                );
                if platoon.start_gap_m.is_some() {
                    parts.1.interrupt(Interruption::StartGap);
                }
                let sensors = (
                    lidar_of(membership.own),
                    Tracker::new(&settings.estimator, &settings.lidar),
                    Surround::new(&settings.lidar, membership.own, self.seed),
                );
                let has_radio = (position == 0 || radios[position as usize - 1])
                    && !platoon.unconnected.contains(&position);
                let mut station = self.station(membership, platoon.cars, Some(motion), has_radio);
                let ahead =
                    [(position as usize).saturating_sub(1), 0].map(|position| &lineup.motions[position]);
                station.inbox.know_start_of(ahead, platoon.vehicle.body().length_m);
                let driver = (
                    sensors,
                    Driver::new(parts, platoon.control, membership.predecessor(), motion.speed_mps),
                );
                self.vehicle(
                    platoon.vehicle.body(),
                    *motion,
                    platoon.vehicle.engine_lag_s,
                    Some(station),
                    driver,
                );
            }
        }
    }

    fn human(&mut self, Starter { body, motion, human, equipped }: Starter) {
        // Whether it has a radio is drawn afresh for each trip.
        let plan = &self.scenario.background;
        let may_be_equipped = equipped || plan.open && plan.settings.equipped_share > 0.0;
        let membership = Membership::at_start(self.next_car(), 0, 1);
        let station =
            may_be_equipped.then(|| self.station(membership, 1, Some(&motion), equipped && motion.on_road));
        self.vehicle(body, motion, 0.0, station, human);
    }

    /// A number for the trips over a network.
    fn pooled(&mut self) {
        let (body, motion) = (
            VehicleSettings::default().body(),
            Motion { on_road: false, ..Motion::off_road(DVec2::ZERO, DVec2::X, 0.0) },
        );
        let may_be_equipped = self.scenario.settings.traffic.equipped_share > 0.0;
        let station = may_be_equipped
            .then(|| self.station(Membership::at_start(self.next_car(), 0, 1), 1, None, false));
        self.vehicle(body, motion, 0.0, station, ());
    }

    fn off_road_node(&mut self, motion: Motion) {
        let (car, settings) = (self.next_car(), &self.scenario.settings);
        let station = self.station(Membership::at_start(car, 0, 1), 1, Some(&motion), motion.on_road);
        let mut entity =
            self.world.spawn((car, VehicleSettings::default().body(), station, Perception::default()));
        if settings.positioning.is_noisy() {
            entity.insert(Positioning::new(settings.positioning, settings.lidar.period(), car, self.seed));
        }
        self.fleet.push(entity.id());
        self.off_road.motions.push(motion);
    }

    fn parked(&mut self, position: DVec2) {
        let (car, body) = (self.next_car(), VehicleSettings::default().body());
        if car.index() < self.scenario.census.moving {
            return self.off_road_node(self.scenario.settings.parked.start(position));
        }
        let station = self.station(Membership::at_start(car, 0, 1), 1, None, true);
        self.network.radio.place(car, position, position.x);
        let footprint = Footprint { centre: position, forward: DVec2::X, half_size_m: body.half_size_m() };
        self.network.radio.place_obstacle(car, Some(Obstacle { footprint, height_m: body.height_m }));
        let perception = Perception {
            fix: Fix { position, forward: DVec2::X, station_m: position.x, ..default() },
            ..default()
        };
        self.fleet.push(self.world.spawn((car, station, perception)).id());
    }
}
