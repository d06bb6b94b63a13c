//! The commands for roadside units and their controller.

use bevy::prelude::*;

use crate::scenario::Scenario;
use crate::sim::{Chosen, Seed, SimTime};
use crate::v2x::{Application, Applications, Network, Point, Roadside, RoadsideOrder};

pub fn change(world: &mut World, change: impl FnOnce(&mut Roadside, &mut Network)) {
    world.resource_scope(|world, mut applications: Mut<Applications>| {
        if let Some(roadside) = applications.get_mut() {
            change(roadside, &mut world.resource_mut());
        }
    });
}

pub fn decide(world: &mut World, order: RoadsideOrder, now: SimTime) {
    change(world, |roadside, _| roadside.decide(order, now));
}

/// The first unit of a run brings the controller with it.
pub fn put_up(world: &mut World, scenario: &Scenario, at: Point, now: SimTime) {
    let Scenario { ref settings, ref road, census, .. } = *scenario;
    let seed = Seed(settings.seed);
    if world.resource::<Applications>().get::<Roadside>().is_none() {
        let roadside = Roadside::new(&settings.roadside, census, road, &mut world.resource_mut(), seed);
        let code: Box<dyn Application> = Box::new(roadside);
        world.resource_mut::<Applications>().add(Chosen::of_type::<Roadside>(code), seed);
    }
    change(world, |roadside, network| roadside.put_up(at, (census, road), network, now));
}
