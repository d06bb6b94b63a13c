//! A scenario in a test of your own: cuts the network under a platoon, and checks how it copes.

use convoy::{Command, Impairment, Mode, Scenario, Simulation};

/// In your own crate, this is a `#[test]`.
fn main() -> Result<(), convoy::Error> {
    let scenario =
        Scenario::load("platoon", &["platoons.0.headway=Adaptive", "duration_s=200", "expect=[]"])?;
    for seed in 1..=3 {
        let mut simulation = Simulation::new(&scenario.clone().with_seed(seed));
        simulation.run_until(150.0);
        simulation.send(Command::Impair(Impairment::Outage))?;
        let summary = simulation.run();
        assert_eq!(simulation.snapshot().cars[9].mode, Mode::Fallback);
        assert_eq!(summary.collisions, 0, "with seed {seed}");
    }
    println!("no collision in three seeds");
    Ok(())
}
