//! Simulated messages as the bytes of the standards, in UPER.

mod etsi;
mod intersection;
mod j2735;
mod units;

use std::time::Duration;

use bevy::math::DVec2;

use crate::radio::Packet;
use crate::road::Earth;
use crate::sim::{CarId, Census, SimTime};
use crate::v2x::intersection::{MapMessage, SpatMessage};
use crate::v2x::{Awareness, Cancellation, Foreign, Message, Warning};
use crate::vehicle::{Body, VehicleKind};
use etsi::{Event, News};
use units::{Said, Spot, mac_address};

/// The start of a run that no clock paces: 2026-01-01 at 00:00 UTC.
pub const DEFAULT_EPOCH: Duration = Duration::from_secs(1_767_225_600);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Standard {
    /// CAMs, DENMs, SPATEMs and MAPEMs, with BTP and GeoNetworking
    #[default]
    Etsi,
    /// SAE J2735 basic safety messages
    J2735,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Cam,
    Denm,
    Bsm,
    Spatem,
    Mapem,
    /// An outside device's bytes, as it gave them.
    Device,
}

#[derive(Clone, Copy)]
pub struct Codec {
    pub standard: Standard,
    pub earth: Earth,
    pub census: Census,
    /// The Unix time of the run's start.
    pub epoch: Duration,
}

fn kind_of(length_m: f32) -> VehicleKind {
    if f64::from(length_m) >= Body::MAX_LENGTH_M { VehicleKind::Truck } else { VehicleKind::Car }
}

impl Codec {
    pub fn time_of(&self, at: SimTime) -> Duration {
        self.epoch + Duration::from_nanos(at.nanos() as u64)
    }

    fn unix_ms(&self, at: SimTime) -> u64 {
        self.time_of(at).as_millis() as u64
    }

    fn spot(&self, position: DVec2, forward: DVec2) -> Spot {
        let place = self.earth.geodetic_from_world(position);
        let longitude = (place.longitude_deg * 1e7).round() as i32;
        Spot {
            latitude: (place.latitude_deg * 1e7).round() as i32,
            // The standards know the date line only as 180° east.
            longitude: if longitude == -1_800_000_000 { -longitude } else { longitude },
            height_m: place.height_m,
            bearing_deg: self.earth.bearing_deg(&place, forward),
        }
    }

    fn said(&self, car: CarId, Message { beacon, serial, .. }: &Message, at: SimTime) -> Said {
        let (body, forward) = (kind_of(beacon.length_m).body(), beacon.forward.as_dvec2());
        // A traced car has no body, and stays the point that it came as.
        let is_traced = (self.census.vehicles..self.census.traced).contains(&car.index());
        let nose_m = if is_traced { 0.0 } else { body.length_m / 2.0 };
        Said {
            car,
            unix_ms: self.unix_ms(at),
            number: serial.number,
            centre: self.spot(beacon.position, forward),
            front: self.spot(beacon.position + forward * nose_m, forward),
            speed_mps: beacon.speed_mps,
            accel_mps2: beacon.accel_mps2,
            body,
        }
    }

    /// It depends on the warning alone, so that every repeat and relay is the same DENM.
    fn event(&self, warning: &Warning) -> Event {
        let (named, detected_ms) = (warning.ends.unwrap_or(warning.ended()), self.unix_ms(warning.raised_at));
        let news = match warning.ends {
            None if warning.decel_mps2().is_some() => News::EmergencyStop,
            None => News::CollisionRisk,
            Some(ended) if ended.origin == warning.origin => News::Cancellation,
            Some(_) => News::Negation,
        };
        // A negation names the DENM that it contradicts. A cancellation must be newer than that.
        let raised_ms = self.unix_ms(named.raised_at);
        Event {
            origin: named.origin,
            number: named.hazard.0 as u16,
            detected_ms,
            reference_ms: if news == News::Cancellation { detected_ms.max(raised_ms + 1) } else { raised_ms },
            spot: self.spot(warning.position, warning.forward.as_dvec2()),
            teller: kind_of(warning.length_m as f32),
            news,
        }
    }

    fn of_lights(
        &self,
        antenna: CarId,
        site: DVec2,
        message: &Message,
        at: SimTime,
    ) -> Option<(Kind, Vec<u8>)> {
        let (spot, epoch_ms) = (self.spot(site, DVec2::X), 1e3 * self.epoch.as_secs_f64());
        let sender = intersection::Sender { antenna, spot, unix_ms: self.unix_ms(at), epoch_ms };
        if let Some(spat) = message.get::<SpatMessage>() {
            return Some((Kind::Spatem, intersection::spatem(&sender, spat)));
        }
        let local = Earth::new(self.earth.geodetic_from_world(site));
        let locate = |point: DVec2| {
            let place = self.earth.geodetic_from_world(point);
            (self.spot(point, DVec2::X), local.world_from_geodetic(place.latitude_deg, place.longitude_deg).0)
        };
        Some((Kind::Mapem, intersection::mapem(&sender, message.get::<MapMessage>()?, &locate)))
    }

    /// The messages that a packet stands for. A beacon that carries a warning or a cancellation is both a CAM
    /// and a DENM. The roadside's bulletins and records that are passed on are none.
    pub fn encode(&self, Packet { sender, created, payload, .. }: &Packet<Message>) -> Vec<(Kind, Vec<u8>)> {
        if let Some(Foreign(bytes)) = payload.get() {
            return vec![(Kind::Device, bytes.to_vec())];
        }
        if let Some(site) = payload.site().filter(|_| self.standard == Standard::Etsi) {
            return self.of_lights(*sender, site, payload, *created).into_iter().collect();
        }
        // An attacker's junk has no heading.
        if !payload.has_beacon() || payload.beacon.forward.length_squared() == 0.0 {
            return Vec::new();
        }
        let said = self.said(*sender, payload, *created);
        if self.standard == Standard::J2735 {
            return vec![(Kind::Bsm, j2735::bsm(&said, payload.warning.as_deref()))];
        }
        let cancelling = payload.cancellation.as_deref().map(|&Cancellation { warning, at }| Warning {
            raised_at: at,
            ends: Some(warning.ended()),
            ..warning
        });
        let events = cancelling
            .into_iter()
            .chain(payload.warning.as_deref().copied())
            .map(|warning| self.event(&warning));
        let denms = events.map(|event| (Kind::Denm, etsi::denm(&said, &event)));
        let awareness = payload.serial.awareness;
        let cam = (awareness != Awareness::None).then(|| (Kind::Cam, etsi::cam(&said, awareness)));
        denms.chain(cam).collect()
    }

    /// As an Ethernet broadcast, which is how Wireshark expects it.
    pub fn framed(&self, sender: CarId, message: &[u8]) -> Vec<u8> {
        let (ether_type, headers) = match self.standard {
            Standard::Etsi => (0x8947_u16, Vec::new()),
            Standard::J2735 => (0x88DC, j2735::wave_headers(message.len())),
        };
        [&[0xFF; 6][..], &mac_address(sender), &ether_type.to_be_bytes(), &headers, message].concat()
    }
}
