//! Cuts the network under a platoon and prints how its last car responds.

use convoy::{Command, Impairment, Scenario, Simulation};

fn main() -> Result<(), convoy::Error> {
    let scenario = Scenario::load("platoon", &["duration_s=200"])?;
    let mut simulation = Simulation::new(&scenario);
    simulation.run_until(150.0);
    simulation.send(Command::Impair(Impairment::Outage))?;
    while !simulation.is_finished() {
        simulation.run_until(simulation.time_s() + 5.0);
        let tail = simulation.snapshot().cars[9];
        println!("{:5.0} s  {:?}, gap {:.1} m", tail.time_s, tail.mode, tail.gap_m.unwrap_or(f64::NAN));
    }
    println!("{} collisions", simulation.summary().collisions);
    Ok(())
}
