//! The SPATEM and the MAPEM of ETSI TS 103 301, over BTP-B and GeoNetworking.

use bevy::math::DVec2;
use c_its_parser::gn::en302636_4_1 as gn;
use c_its_parser::standards::cdd_2_2_1::etsi_its_cdd as cdd;
use c_its_parser::standards::dsrc_2_2_1::etsi_its_dsrc as dsrc;
use c_its_parser::standards::mapem_2_2_1::mapem_pdu_descriptions::MAPEM;
use c_its_parser::standards::spatem_2_2_1::spatem_pdu_descriptions::SPATEM;
use c_its_parser::{EncodingRules, ItsMessage};
use chrono::{DateTime, Datelike, Timelike};
use rasn::types::{BitString, FixedBitString};

use super::etsi::{Headers, IN_RANGE, PROTOCOL_VERSION, its_ms, single_hop};
use super::units::{Spot, mac_address};
use crate::road::network::{Light, Spell, Turning};
use crate::sim::CarId;
use crate::v2x::intersection::{MapConnection, MapLane, MapMessage, SpatMessage};

const HOUR_MS: f64 = 3.6e6;
/// The time marks for "in more than an hour" and for "unknown".
const FAR_MARK: u16 = 36_000;
const UNKNOWN_MARK: u16 = 36_001;

/// The unit of a traffic light, at the instant that it sends.
pub(super) struct Sender {
    pub antenna: CarId,
    pub spot: Spot,
    pub unix_ms: u64,
    /// The Unix time of the run's start.
    pub epoch_ms: f64,
}

fn bits<const N: usize>(set: usize) -> FixedBitString<N> {
    let mut bits = FixedBitString::<N>::default();
    bits.set(set, true);
    bits
}

impl Sender {
    fn header(&self, message: u8) -> cdd::ItsPduHeader {
        cdd::ItsPduHeader::new(
            cdd::OrdinalNumber1B(PROTOCOL_VERSION),
            cdd::MessageId(message),
            cdd::StationId(self.antenna.0),
        )
    }

    fn headers(&self, class: u8, port: u16) -> Headers {
        let address = gn::Address::new(false, gn::StationType::RoadSideUnit, mac_address(self.antenna));
        let (timestamp, Spot { latitude, longitude, .. }) =
            (gn::Timestamp::from_its_timestamp(its_ms(self.unix_ms)), self.spot);
        let source = gn::LongPositionVector::try_new(address, timestamp, latitude, longitude, false, 0, 0);
        single_hop(source.expect(IN_RANGE), class, port)
    }

    /// Tenths of a second within the hour of UTC.
    fn mark(&self, at_s: f64) -> dsrc::TimeMark {
        let unix_ms = self.epoch_ms + 1e3 * at_s;
        let is_far = unix_ms - self.unix_ms as f64 >= HOUR_MS;
        dsrc::TimeMark(if is_far { FAR_MARK } else { ((unix_ms / 100.0).round() % (HOUR_MS / 100.0)) as u16 })
    }

    /// An amber light clears the way of a green one. It is protected only if that was.
    fn event(&self, Spell { light, ends_s }: Spell, before: Option<Light>) -> dsrc::MovementEvent {
        use dsrc::MovementPhaseState as State;
        let state = match light {
            Light::Go => State::protected_Movement_Allowed,
            Light::GoAndYield => State::permissive_Movement_Allowed,
            Light::Amber if before == Some(Light::Go) => State::protected_clearance,
            Light::Amber => State::permissive_clearance,
            Light::Red => State::stop_And_Remain,
            Light::RedAmber => State::pre_Movement,
            Light::StopThenGo => State::stop_Then_Proceed,
            Light::OffAndYield => State::caution_Conflicting_Traffic,
            Light::Off => State::dark,
        };
        let [earliest, latest] = [0, 1]
            .map(|bound| ends_s.map_or(dsrc::TimeMark(UNKNOWN_MARK), |ends_s| self.mark(ends_s[bound])));
        let timing = dsrc::TimeChangeDetails::new(None, earliest, Some(latest), None, None, None);
        dsrc::MovementEvent::new(state, Some(timing), None, None)
    }
}

fn intersection_id(signal: usize) -> dsrc::IntersectionReferenceID {
    let region = Some((signal >> 16) as u16).filter(|&region| region > 0).map(dsrc::RoadRegulatorID);
    dsrc::IntersectionReferenceID::new(region, dsrc::IntersectionID(signal as u16))
}

pub(super) fn spatem(sender: &Sender, spat: &SpatMessage) -> Vec<u8> {
    let states = spat.groups.iter().map(|state| {
        let before = [state.before].into_iter().chain(state.spells.iter().map(|spell| Some(spell.light)));
        let events = state.spells.iter().zip(before).map(|(&spell, before)| sender.event(spell, before));
        dsrc::MovementState::new(
            None,
            dsrc::SignalGroupID(state.group.0),
            dsrc::MovementEventList(events.collect()),
            None,
            None,
        )
    });
    let now = DateTime::from_timestamp_millis(sender.unix_ms as i64).unwrap_or_default();
    let intersection = dsrc::IntersectionState::new(
        None,
        intersection_id(spat.signal),
        dsrc::MsgCount(0),
        // The bits for operation in fixed time, and by the traffic.
        dsrc::IntersectionStatusObject(bits(if spat.is_actuated { 6 } else { 5 })),
        Some(dsrc::MinuteOfTheYear((now.ordinal0() * 24 + now.hour()) * 60 + now.minute())),
        Some(dsrc::DSecond((sender.unix_ms % 60_000) as u16)),
        None,
        dsrc::MovementList(states.collect()),
        None,
        None,
    );
    let body = dsrc::SPAT::new(None, None, dsrc::IntersectionStateList(vec![intersection]), None);
    let (etsi, (geonetworking, transport)) =
        (SPATEM::new(sender.header(4), body).into(), sender.headers(1, 2_004));
    ItsMessage::Spatem { geonetworking, transport, etsi }.encode(EncodingRules::UPER).expect(IN_RANGE)
}

/// `locate` gives a point's place on the Earth, and its metres east and north of the sender.
pub(super) fn mapem(sender: &Sender, map: &MapMessage, locate: &dyn Fn(DVec2) -> (Spot, DVec2)) -> Vec<u8> {
    let reference = dsrc::Position3D::new(
        cdd::Latitude(sender.spot.latitude),
        cdd::Longitude(sender.spot.longitude),
        None,
        None,
    );
    let lanes = dsrc::LaneList(map.lanes.iter().map(|own| lane(own, locate)).collect());
    let geometry = dsrc::IntersectionGeometry::new(
        None,
        intersection_id(map.signal),
        dsrc::MsgCount(0),
        reference,
        None,
        None,
        lanes,
        None,
        None,
    );
    // ISO 19091 numbers the parts of a map by their count in the tens, and their place in the ones.
    let [index, parts] = map.part;
    let layer = (2..10).contains(&parts).then(|| dsrc::LayerID((10 * parts + index + 1) as u8));
    let geometries = Some(dsrc::IntersectionGeometryList(vec![geometry]));
    let body = dsrc::MapData::new(None, dsrc::MsgCount(0), None, layer, geometries, None, None, None, None);
    let (etsi, (geonetworking, transport)) =
        (MAPEM::new(sender.header(5), body).into(), sender.headers(2, 2_003));
    ItsMessage::Mapem { geonetworking, transport, etsi }.encode(EncodingRules::UPER).expect(IN_RANGE)
}

fn lane(lane: &MapLane, locate: &dyn Fn(DVec2) -> (Spot, DVec2)) -> dsrc::GenericLane {
    let mut last_cm = DVec2::ZERO;
    let nodes = lane.points.iter().map(|&point| {
        let (spot, offset_m) = locate(point);
        let here_cm = (offset_m * 100.0).round();
        let delta = match (here_cm - std::mem::replace(&mut last_cm, here_cm))
            .to_array()
            .map(|cm| i16::try_from(cm as i64))
        {
            [Ok(x), Ok(y)] => dsrc::NodeOffsetPointXY::node_XY6(dsrc::NodeXY32b::new(
                dsrc::OffsetB16(x),
                dsrc::OffsetB16(y),
            )),
            _ => dsrc::NodeOffsetPointXY::node_LatLon(dsrc::NodeLLmD64b::new(
                cdd::Longitude(spot.longitude),
                cdd::Latitude(spot.latitude),
            )),
        };
        dsrc::NodeXY::new(delta, None)
    });
    let leads_out = lane.connections.is_empty();
    let attributes = dsrc::LaneAttributes::new(
        dsrc::LaneDirection(bits(usize::from(leads_out))),
        dsrc::LaneSharing(Default::default()),
        dsrc::LaneTypeAttributes::vehicle(dsrc::LaneAttributesVehicle(BitString::repeat(false, 8))),
        None,
    );
    let nodes = dsrc::NodeListXY::nodes(dsrc::NodeSetXY(nodes.collect()));
    let connections =
        (!leads_out).then(|| dsrc::ConnectsToList(lane.connections.iter().map(connection).collect()));
    dsrc::GenericLane::new(
        dsrc::LaneID(lane.number),
        None,
        None,
        None,
        attributes,
        None,
        nodes,
        connections,
        None,
        None,
    )
}

fn connection(MapConnection { to, turning, group, .. }: &MapConnection) -> dsrc::Connection {
    let bit = match turning {
        Turning::Straight => 0,
        Turning::Left => 1,
        Turning::Right => 2,
        Turning::Back => 3,
    };
    let lane = dsrc::ConnectingLane::new(dsrc::LaneID(*to), Some(dsrc::AllowedManeuvers(bits(bit))));
    dsrc::Connection::new(lane, None, Some(dsrc::SignalGroupID(group.0)), None, None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::road::network::LaneId;
    use crate::v2x::intersection::{GroupState, Listed, SignalGroup};

    #[test]
    fn a_message_takes_the_airtime_of_its_encoding() {
        let spot = Spot { latitude: 0, longitude: 0, height_m: 0.0, bearing_deg: 0.0 };
        let (sender, site) = (Sender { antenna: CarId(1), spot, unix_ms: 0, epoch_ms: 0.0 }, DVec2::ZERO);
        let exit =
            MapConnection { connector: LaneId(0), to: 1, turning: Turning::Left, group: SignalGroup(1) };
        for (entries, each) in [(1, 2), (8, 3), (30, 5)] {
            let spells = vec![Spell { light: Light::Go, ends_s: Some([1.0, 2.0]) }; each];
            let groups = vec![GroupState { group: SignalGroup(1), before: None, spells }; entries];
            let lanes =
                vec![
                    MapLane { number: 1, points: vec![site; each], connections: vec![exit; each - 2] };
                    entries
                ];
            let modelled = [GroupState::message_bytes(&groups), MapLane::message_bytes(&lanes)];
            let encoded = [
                spatem(&sender, &SpatMessage { signal: 0, site, is_actuated: false, groups: groups.into() }),
                mapem(
                    &sender,
                    &MapMessage { signal: 0, site, part: [0, 1], lanes: lanes.into() },
                    &|point| (spot, point),
                ),
            ];
            for (modelled, encoded) in modelled.into_iter().zip(encoded) {
                assert!(
                    (f64::from(modelled) / encoded.len() as f64 - 1.0).abs() < 0.04,
                    "{modelled} for {}",
                    encoded.len()
                );
            }
        }
    }
}
