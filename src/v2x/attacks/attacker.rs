//! Outsiders who act through the channel: where they are, and what they send.

use bevy::math::DVec2;
use serde::{Deserialize, Serialize};

use crate::radio::{AccessCategory, Dbm, Jammer, MAX_ATTACKERS, Packet, Pattern, Radio, Service};
use crate::road::Road;
use crate::sim::check::{Checked, MAX_SPEED_MPS, MAX_STATION_M, within, within_world};
use crate::sim::{CarId, SimTime};
use crate::v2x::messages::Message;
use crate::vehicle::Traffic;

/// What an attacker sends.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Attack {
    /// Noise over the whole channel.
    Jam(Pattern),
    /// Junk packets, by the rules of access and at the highest priority.
    Flood {
        /// The packets that it offers each second; 1,000 by default.
        #[serde(default = "default_hz")]
        hz: f64,
        /// Their size; 1,400 by default, or as much of that as a sidelink's slot holds.
        #[serde(default)]
        bytes: Option<u32>,
    },
}

fn default_hz() -> f64 {
    1_000.0
}

pub const DEFAULT_FLOOD_BYTES: u32 = 1_400;

/// Where an attacker is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Place {
    /// Standing beyond the right-hand guard rail.
    Roadside {
        /// Its station.
        station_m: f64,
    },
    /// Driving on the right-hand shoulder.
    Driving {
        /// Its station when the attack starts.
        station_m: f64,
        /// Negative toward station 0.
        speed_mps: f64,
    },
    /// Keeping level with a car, on that shoulder.
    Beside {
        /// The car's number.
        car: CarId,
    },
    /// Standing at a point of the world.
    At {
        /// East of the map's origin.
        x_m: f64,
        /// North of it.
        y_m: f64,
    },
}

impl Place {
    pub(crate) fn check(&self) -> Checked {
        let (station_m, speed_mps) = match *self {
            Self::Roadside { station_m } => (station_m, 0.0),
            Self::Driving { station_m, speed_mps } => (station_m, speed_mps),
            Self::Beside { .. } => return Ok(()),
            Self::At { x_m, y_m } => return within_world(x_m, y_m),
        };
        within("station_m", station_m, 0.0..=MAX_STATION_M)?;
        within("speed_mps", speed_mps, -MAX_SPEED_MPS..=MAX_SPEED_MPS)
    }

    /// Its position `age_s` after its start, given the station, position and heading of a car that it follows.
    pub(crate) fn position(
        self,
        road: &Road,
        age_s: f64,
        pose_of: impl FnOnce(CarId) -> (f64, DVec2, DVec2),
    ) -> DVec2 {
        let (rail_m, ..) = road.lanes.rails_m();
        let (station_m, offset_m) = match self {
            Self::Roadside { station_m } => (station_m, rail_m - 3.0),
            Self::Driving { station_m, speed_mps } => (station_m + speed_mps * age_s, rail_m + 1.2),
            Self::Beside { car } => match pose_of(car) {
                (_, position, forward) if road.is_route => return position + forward.perp() * (rail_m + 1.2),
                (station_m, ..) => (station_m, rail_m + 1.2),
            },
            Self::At { x_m, y_m } => return DVec2::new(x_m, y_m),
        };
        road.line_at(station_m).beside(offset_m)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attacker {
    pub attack: Attack,
    #[serde(rename = "power_dbm")]
    pub power: Dbm,
    pub place: Place,
    #[serde(rename = "since_ns")]
    pub since: SimTime,
}

impl Attacker {
    /// How far its mean power makes the channel busy.
    pub fn reach_m(&self, radio: &Radio<Message>) -> f64 {
        match self.attack {
            Attack::Jam(_) => radio.jammed_range_m(self.power),
            Attack::Flood { .. } => radio.busy_range_m(self.power),
        }
    }
}

#[derive(Clone, Default)]
pub struct Attackers {
    /// Each with the number of packets that it has sent.
    active: [Option<(Attacker, u64)>; MAX_ATTACKERS],
    next_packet: Option<(SimTime, usize)>,
}

impl Attackers {
    pub fn active(&self) -> impl Iterator<Item = (usize, Attacker)> {
        self.active.iter().enumerate().filter_map(|(index, active)| Some((index, (*active)?.0)))
    }

    pub fn set(
        &mut self,
        index: usize,
        attacker: Option<Attacker>,
        radio: &mut Radio<Message>,
        now: SimTime,
    ) {
        let jammer = |attacker: Attacker| match attacker.attack {
            Attack::Jam(pattern) => Some(Jammer { power: attacker.power, pattern }),
            Attack::Flood { .. } => None,
        };
        radio.jam(index, attacker.and_then(jammer), now);
        radio.place_attacker(index, None);
        self.active[index] = attacker.map(|attacker| (attacker, 0));
        self.plan_next_packet();
    }

    pub fn place(&self, radio: &mut Radio<Message>, road: &Road, traffic: &Traffic, now: SimTime) {
        for (index, Attacker { place, since, .. }) in self.active() {
            let position = place.position(road, (now - since).secs(), |car| {
                let motion = &traffic.get(car).motion;
                (motion.place.station_m, motion.position, motion.forward)
            });
            radio.place_attacker(index, Some(position));
        }
    }

    pub fn next_packet_at(&self) -> Option<SimTime> {
        self.next_packet.map(|(at, _)| at)
    }

    pub fn send_next_packet(&mut self, radio: &mut Radio<Message>) {
        if let Some((created, index)) = self.next_packet
            && let Some((Attacker { attack: Attack::Flood { bytes, .. }, power, .. }, sent)) =
                &mut self.active[index]
        {
            *sent += 1;
            radio.send(Packet {
                sender: radio.attacker_antenna(index),
                created,
                bytes: bytes.unwrap_or(DEFAULT_FLOOD_BYTES),
                power: *power,
                category: AccessCategory::Voice,
                window: None,
                service: Service::Lone,
                payload: Message::default(),
            });
        }
        self.plan_next_packet();
    }

    fn plan_next_packet(&mut self) {
        let due = self.active.iter().enumerate().filter_map(|(index, active)| match (*active)? {
            (Attacker { attack: Attack::Flood { hz, .. }, since, .. }, sent) => {
                Some((since + SimTime::from_secs(sent as f64 / hz), index))
            }
            _ => None,
        });
        self.next_packet = due.min();
    }
}
