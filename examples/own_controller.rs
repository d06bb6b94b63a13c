//! Drives a platoon's followers by a law of your own, which keeps a longer headway without beacons.

use convoy::{CarId, ControlLaw, DriverView, Scenario, Simulation};

struct Wary {
    headway_s: f64,
}

impl ControlLaw for Wary {
    fn accel_mps2(&mut self, view: &DriverView) -> f64 {
        if let Some(decel_mps2) = view.warned_decel_mps2 {
            return -decel_mps2;
        }
        let Some(ahead) = view.ahead else { return 0.0 };
        let heard = view.predecessor.filter(|beacon| beacon.age_s < 0.3);
        let wanted_s = if heard.is_some() { 0.8 } else { 1.6 };
        self.headway_s += (wanted_s - self.headway_s).clamp(-0.005, 0.02);
        let spare_m = ahead.gap_m - 3.0 - self.headway_s * view.speed_mps;
        let feed_forward_mps2 = heard.map_or(0.0, |beacon| 0.7 * beacon.accel_mps2);
        0.3 * spare_m + (ahead.speed_mps - view.speed_mps) + feed_forward_mps2
    }
}

fn main() -> Result<(), convoy::Error> {
    let mut simulation = Simulation::new(&Scenario::load("outage", &["expect=[]"])?);
    for car in 1..10 {
        simulation.set_controller(CarId(car), Wary { headway_s: 0.8 })?;
    }
    let summary = simulation.run();
    println!(
        "{} collisions; the least gap was {:.1} m",
        summary.collisions,
        summary.min_gap_m.unwrap_or(f64::NAN)
    );
    Ok(())
}
