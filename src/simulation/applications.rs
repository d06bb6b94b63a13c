//! The list of a run's applications.

use crate::radio::{Dbm, Tech};
use crate::scenario::Scenario;
use crate::sim::{CarId, Census, Chosen, Seed};
use crate::v2x::{Alerts, Application, Applications, Clusters, Network, Roadside, Vcast, WarningRelay};

/// Those that the scenario's sections switch on, and then those that it names.
pub fn applications(scenario: &Scenario, network: &mut Network) -> Applications {
    let Scenario { ref settings, ref road, census, .. } = *scenario;
    let (seed, radio, has_roadside) = (Seed(settings.seed), &settings.radio, settings.roadside.exists());
    let slot_bytes = [settings.beacons.bytes.max(settings.warnings.bytes), settings.roadside.bytes];
    network.reserve_units(census, settings.roadside.units.len(), Dbm(settings.roadside.power_dbm));
    let built_in = [
        when(census.automated > 0, || WarningRelay::new(settings.warnings, census, seed)),
        when(settings.vcast.is_on(), || {
            Vcast::new(settings.vcast, census.cars, radio.max_bytes(), settings.metrics.warm_up())
        }),
        when(has_roadside, || Roadside::new(&settings.roadside, census, road, network, seed)),
        when(radio.tech == Tech::Tdma, || {
            Clusters::new(settings.clusters, radio, slot_bytes, census, has_roadside)
        }),
        when(!settings.alerts.cars.is_empty(), || Alerts::new(&settings.alerts)),
    ];
    let mut applications = Applications::default();
    scenario.applications.iter().for_each(|named| listen_everywhere(network, census, &*named.code));
    built_in
        .into_iter()
        .flatten()
        .chain(scenario.applications.iter().cloned())
        .for_each(|application| applications.add(application, seed));
    applications
}

/// Readies the network for an application that Convoy knows nothing of.
pub fn listen_everywhere(network: &mut Network, census: Census, application: &dyn Application) {
    network.has_custom_code |= application.uses_neighbours();
    // A single collision domain hands frames only to the cars that listen.
    (0..census.radios).for_each(|index| network.radio.listen(CarId::from_index(index)));
}

fn when<A: Application>(is_wanted: bool, make: impl FnOnce() -> A) -> Option<Chosen<dyn Application>> {
    is_wanted.then(|| Chosen::of_type::<A>(Box::new(make()) as Box<dyn Application>))
}
