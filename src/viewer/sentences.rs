//! Commands as sentences, for the event list, the timeline and a film's overlay.

use crate::driving::Headway;
use crate::metrics::short_number;
use crate::radio::{Impairment, Pattern};
use crate::road::Side;
use crate::scenario::{Command, Fault};
use crate::sim::{CarId, Choice};
use crate::v2x::{Attack, Lie, Order, Place, Policy};

pub fn sentence(command: &Command) -> String {
    match command {
        Command::Impair(impairment) => format!("Every link {}", suffers(impairment)),
        Command::ImpairCars { cars, impairment } => {
            format!("Each link of {} {}", listed(cars), suffers(impairment))
        }
        Command::ImpairStretch { from_m, to_m, impairment } => {
            format!("Each link from {from_m:.0} to {to_m:.0} m {}", suffers(impairment))
        }
        Command::ImpairZone { radius_m, impairment, .. } => {
            format!("Each link in a zone {:.0} m across {}", 2.0 * radius_m, suffers(impairment))
        }
        Command::AddUnit { x_m, y_m } => format!("A roadside unit is put up at ({x_m:.0}, {y_m:.0})"),
        Command::SwitchLight { light } => format!("The lights {light} go on to their next phase"),
        Command::Attack { attack, power_dbm, place, .. } => {
            format!("{} starts {} at {power_dbm:.0} dBm", attacker(attack), at(place))
        }
        Command::EndAttack { attacker } => format!("Attacker {attacker} stops"),
        Command::Falsify { car, lie: Lie::Replay { delay_s } } => {
            format!("Car {car} replays its beacons from {delay_s} s ago")
        }
        Command::Falsify { car, lie: Lie::Offset { accel_mps2, speed_mps } } => {
            format!("Car {car} lies by {speed_mps} m/s and {accel_mps2} m/s²")
        }
        Command::Restore => "The network is restored".to_owned(),
        Command::Fault(Fault::LidarDropout { cars: None }) => "Every LiDAR fails".to_owned(),
        Command::Fault(Fault::LidarDropout { cars: Some(cars) }) => {
            format!("The LiDAR of {} fails", listed(cars))
        }
        Command::Fault(Fault::Fog { visibility_m }) => format!("Fog cuts visibility to {visibility_m:.0} m"),
        Command::Fault(Fault::WetRoad { grip }) => format!("The road gets wet, with a grip of {grip}"),
        Command::ClearFaults => "Every fault is over".to_owned(),
        Command::SetPlausibility { platoon, enabled } => {
            format!("Platoon {platoon} switches its check of beacons {}", on_or_off(*enabled))
        }
        Command::SetAeb { platoon, enabled } => {
            format!("Platoon {platoon} switches automatic emergency braking {}", on_or_off(*enabled))
        }
        Command::EmergencyBrake { car, decel_mps2 } => {
            format!("Car {car} is told to brake at {decel_mps2} m/s²")
        }
        Command::Resume => "The hazard is over, and cars drive on".to_owned(),
        Command::SetHeadway { platoon, headway: Headway::Fixed(headway_s) } => {
            format!("Platoon {platoon} changes to a headway of {headway_s} s")
        }
        Command::SetHeadway { platoon, headway: Headway::Adaptive } => {
            format!("Platoon {platoon} changes to an adaptive headway")
        }
        Command::SetController { platoon, controller } => hands_over(*platoon, &Choice::of(controller)),
        Command::UseController { platoon, controller } => hands_over(*platoon, controller),
        Command::Overtake { car, .. } => format!("Car {car} is told to overtake"),
        Command::SetSpeed { car, speed_mps, .. } => {
            format!("Car {car} is told to drive at {}", km_h(*speed_mps))
        }
        Command::Surprise { car, within_s, .. } => format!("Car {car} will change speed within {within_s} s"),
        Command::Join { car, with } => format!("Car {car} is told to join the platoon of car {with}"),
        Command::Leave { car } => format!("Car {car} is told to leave its platoon"),
        Command::ChangeLane { car, side } => {
            format!("The platoon of car {car} is told to move one lane to the {}", named(*side))
        }
        Command::CutIn { ahead_of } => format!("A stranger is told to cut in ahead of car {ahead_of}"),
        Command::SetBeaconing(Policy::Fixed { hz }) => format!("Cars now send beacons at {hz} Hz"),
        Command::SetBeaconing(policy) => {
            format!("Cars now send beacons by the {} policy", Choice::of(policy).name())
        }
        Command::UseBeaconing(policy) => format!("Cars now send beacons by the {} policy", policy.name()),
        Command::Drive { car, accel_mps2, lane } => {
            let how = accel_mps2
                .map_or("by its controller".to_owned(), |mps2| format!("from outside at {mps2:.2} m/s²"));
            format!(
                "Car {car} is driven {how}{}",
                lane.map_or(String::new(), |lane| format!(", toward lane {lane}"))
            )
        }
        Command::EaseWarning { car } => format!("Car {car} tells the drivers behind to close up again"),
        Command::Order { unit, order } => {
            format!(
                "{} orders {}",
                unit.map_or("The roadside".to_owned(), |unit| format!("Unit {unit}")),
                ordered(order)
            )
        }
        Command::SpeedLimit { from_m, to_m, speed_mps, .. } => {
            format!("A limit of {} is set from {from_m:.0} to {to_m:.0} m", km_h(*speed_mps))
        }
        Command::Accident { station_m, .. } => format!("An accident is announced at {station_m:.0} m"),
        Command::ClearSigns => "Every limit and accident is lifted".to_owned(),
        Command::Pedestrian { station_m, from, .. } => {
            format!("A pedestrian crosses from the {} at {station_m:.0} m", named(*from))
        }
        Command::SetUnit { unit, on } => format!("Unit {unit} is switched {}", on_or_off(*on)),
        Command::Obstruct { unit, extra_exponent: 0.0 } => format!("Unit {unit} is no longer obstructed"),
        Command::Obstruct { unit, .. } => format!("Unit {unit} is obstructed"),
        Command::SetBackhaul { on } => {
            format!("The line to the central controller is {}", if *on { "mended" } else { "cut" })
        }
    }
}

fn suffers(impairment: &Impairment) -> String {
    match *impairment {
        Impairment::Outage => "goes down".to_owned(),
        Impairment::DenialOfService => "suffers a denial of service".to_owned(),
        Impairment::Congestion => "suffers congestion".to_owned(),
        Impairment::Burst { good_packets, lost_packets } => {
            format!("loses {lost_packets} packets after every {good_packets}, on average")
        }
        Impairment::Loss { probability } => {
            format!("loses {} % of its packets", short_number((1e6 * probability).round() / 1e4))
        }
        Impairment::Delay { delay_s, .. } => format!("delays its packets by {:.0} ms", 1e3 * delay_s),
    }
}

fn attacker(attack: &Attack) -> &'static str {
    match attack {
        Attack::Jam(Pattern::Constant) => "A jammer",
        Attack::Jam(Pattern::Pulsed { .. }) => "A pulsed jammer",
        Attack::Jam(Pattern::Reactive) => "A reactive jammer",
        Attack::Flood { .. } => "A flooder",
    }
}

fn at(place: &Place) -> String {
    match place {
        Place::Roadside { station_m } => format!("by the road at {station_m:.0} m"),
        Place::Driving { station_m, .. } => format!("on the shoulder at {station_m:.0} m"),
        Place::Beside { car } => format!("beside car {car}"),
        Place::At { x_m, y_m } => format!("at {x_m:.0} m east and {y_m:.0} m north"),
    }
}

fn hands_over(platoon: usize, controller: &Choice) -> String {
    format!("Platoon {platoon} is handed over to the {} controller", controller.name())
}

fn ordered(order: &Order) -> String {
    let parts = [
        order.speed_mps.map(km_h),
        order.headway_s.map(|headway_s| format!("a headway of {headway_s} s")),
        order.standstill_gap_m.map(|gap_m| format!("a gap of {gap_m} m at rest")),
    ];
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    if parts.is_empty() { "no change".to_owned() } else { parts.join(" and ") }
}

fn listed(cars: &[CarId]) -> String {
    match cars {
        [car] => format!("car {car}"),
        [one, other] => format!("cars {one} and {other}"),
        _ => format!("{} cars", cars.len()),
    }
}

fn km_h(speed_mps: f64) -> String {
    format!("{:.0} km/h", 3.6 * speed_mps)
}

fn named(side: Side) -> &'static str {
    if side == Side::Left { "left" } else { "right" }
}

fn on_or_off(is_on: bool) -> &'static str {
    if is_on { "on" } else { "off" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_of_the_manual_reads_as_a_sentence() {
        let table = include_str!("../../docs/scenarios.md")
            .split("## Timeline")
            .nth(1)
            .unwrap()
            .split("\n## ")
            .next()
            .unwrap();
        let cells = table.lines().filter_map(|row| row.split('|').nth(1));
        let commands: Vec<_> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
        assert!(commands.len() > 30);
        for command in commands {
            let said = sentence(&crate::sim::ron_text::from_text(command).unwrap());
            assert!(
                said.starts_with(char::is_uppercase) && said.contains(' ') && !said.contains(['(', ':', '_']),
                "{said}"
            );
        }
        assert_eq!(
            sentence(&Command::Impair(Impairment::Loss { probability: 0.3 })),
            "Every link loses 30 % of its packets"
        );
    }
}
